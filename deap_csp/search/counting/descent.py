"""Multipliers that refute the rows of a network, from the point that violates them least.

At that point the violations themselves are such multipliers, unless all are 0. It is approached by
Beck and Teboulle's FISTA, with the restarts of O'Donoghue and Candès and the diagonal scaling of
Pock and Chambolle. A step is two sparse products, so there is nothing to compile or to factorise.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csc_array, diags_array, vstack

from deap_csp.collector import resting_collector
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Floats
from deap_csp.compiler.relaxing.certificates import TracedRows, refutes
from deap_csp.compiler.relaxing.programme import Programme, lay_out_programme
from deap_csp.compiler.views import BeyondKernels
from deap_csp.pulse import pulse
from deap_csp.search.counting.tuning import Tuning


@resting_collector()
def descent_on(network: NaryNetwork) -> Descent | None:
    """None if it has no rows, or too many."""
    try:
        rows = TracedRows(network)
    except BeyondKernels:
        return None
    if all(view.is_constant for each in rows.ranges for view in each.views):
        return None
    if (laid_out := lay_out_programme([], rows.ranges)) is None:
        return None
    programme, examples, units = laid_out
    return Descent(rows, programme, np.array([float(it.scale.size) for it in examples]), units)


class Descent:
    """After the rows comes one for each variable with a choice for each value: they add up to 1."""

    def __init__(self, rows: TracedRows, given: Programme, sizes: Floats, units: Floats) -> None:
        self.rows, self._given, self._units = rows, given, units
        self.steps = self.work = 0
        self.is_feasible = False
        choices, is_ranged = np.diff(given.first_choice), given.widths > 0
        self._masses = np.where(is_ranged, (sizes - 1) / np.maximum(given.widths, 1), 1.0)
        shape = len(units), len(given.costs)
        stated = csc_array((given.entries, given.entry_row, given.first_entry), shape).tocsr()
        owners = np.repeat(np.arange(len(sizes)), choices)
        whole = csc_array((np.ones(shape[1]), owners, np.arange(shape[1] + 1))).tocsr()
        self._by_choice = stated.T.tocsr()
        self._matrix = matrix = vstack([stated, whole[np.flatnonzero(~is_ranged)]], format="csr")
        self._weights = 1 / np.maximum(abs(matrix).sum(axis=1), 1e-9)
        strides = 1 / np.maximum(abs(matrix).sum(axis=0), 1e-9)
        self._back = (diags_array(strides) @ matrix.T @ diags_array(self._weights)).tocsr()
        self._lows, self._highs = np.ones((2, matrix.shape[0]))
        self._most = self._masses[owners]
        self._point = self._most / choices[owners]
        self._work_of_a_step = Tuning.WORK_OF_A_STEP + matrix.nnz + 2 * sum(matrix.shape)
        self._multipliers = np.zeros(len(units))  # the last that refuted the rows
        self.keep_only(np.ones(len(units), dtype=np.bool_))

    def keep_only(self, is_on: Flags) -> None:
        """Go on with these rows alone."""
        self._lows[: len(is_on)] = np.where(is_on, self._given.lows, -np.inf)
        self._highs[: len(is_on)] = np.where(is_on, self._given.highs, np.inf)
        self._is_on, self._ahead, self._run, self.is_feasible = is_on, self._point, 0, False

    def recall(self) -> set[int] | None:
        """As `advance`, if what is left of the last proof still is one."""
        return self._causes_if_refuted(self._multipliers * self._is_on)

    def advance(self, work: int) -> set[int] | None:
        """Descend for about this much work. Gives the causes of a proof, if it finds one."""
        end = self.work + work
        while self.work < end and not self.is_feasible:
            for _ in range(Tuning.STEPS_BETWEEN_CHECKS):
                self._step()
            excess = self._excess(self._point)
            if causes := self._causes_if_refuted((excess * self._weights)[: len(self._units)]):
                return causes
            self.is_feasible = abs(excess).max() < Tuning.FEASIBLE
        return None

    def _excess(self, point: Floats) -> Floats:
        levels = self._matrix @ point
        return levels - np.minimum(np.maximum(levels, self._lows), self._highs)

    def _step(self) -> None:
        pulse()
        point = self._ahead - self._back @ self._excess(self._ahead)
        np.minimum(np.maximum(point, 0, out=point), self._most, out=point)
        move = point - self._point
        is_uphill = np.einsum("i,i", self._ahead - point, move) > 0
        self._run = 0 if is_uphill else self._run + 1
        self._point, self._ahead = point, point + move * (self._run / (self._run + 3))
        self.steps, self.work = self.steps + 1, self.work + self._work_of_a_step

    def _causes_if_refuted(self, multipliers: Floats) -> set[int] | None:
        """The fewer rows a proof has, the more it tells."""
        sizes = abs(multipliers)
        for share in Tuning.NEGLIGIBLE:
            kept = np.where(sizes > share * sizes.max(), multipliers, 0.0)
            if self._shortfall(kept) > 0:
                rows = np.flatnonzero(kept)
                scaled = kept[rows] / self._units[rows]
                whole = map(int, (scaled / abs(scaled).max() * 2.0**100).tolist())
                if refutes(self.rows.ranges, dict(zip(rows.tolist(), whole))):
                    self._multipliers = kept
                    return {self.rows.causes[row] for row in rows.tolist()}
        return None

    def _shortfall(self, multipliers: Floats) -> float:
        """What `refutes` works out, but roughly, and less a margin for that."""
        given, self.work = self._given, self.work + self._work_of_a_step // 2
        least = np.minimum.reduceat(self._by_choice @ multipliers, given.first_choice[:-1])
        asked = multipliers * np.where(multipliers > 0, given.highs, given.lows)
        return float((least * self._masses).sum() - asked.sum() - 1e-12 * abs(asked).sum())
