"""From linear constraints and maxima to milestones, windows and precedences."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.scheduling.linear import Band, Sums, Total, quotient
from deap_csp.compiler.scheduling.schedule import FURTHEST, Anchor, Precedence
from deap_csp.compiler.scheduling.timing import Reading, Timing, window_of
from deap_csp.compiler.views import View
from deap_csp.pulse import paced

_LONGEST_STRIDE = 2**20  # so that no index overflows, however late its task is


class Precedences:
    def __init__(self, network: NaryNetwork, timing: Timing, sums: Sums) -> None:
        self._network, self._timing, self._sums = network, timing, sums
        self.found: list[Precedence] = []
        self.covered: set[int] = set()
        """The primitives that the windows and the precedences enforce."""
        self.covered_edges: set[int] = set()
        bands = [it for it in sums.bands() if len(timing.unknown(it.total)) <= 2]
        self._find_milestones([it for it in paced(bands) if timing.unknown(it.total)])
        for band in paced(bands):
            if (reading := timing.read(band.total)) and self._enforce(reading, band.low, band.high):
                self.covered.update([band.primitive] if band.primitive is not None else [])
                self.covered_edges.update([band.edge] if band.edge is not None else [])
        for edge, ends in enumerate(paced(network.core.edges.tolist())):
            if self._is_window(edge, *ends):
                self.covered_edges.add(edge)

    def _find_milestones(self, bands: list[Band]) -> None:
        """A variable becomes a task of its own only if no task settles it."""
        primitives = self._network.primitives
        steps: list[tuple[Callable[[Any], bool], list[Any]]] = [
            (self._anchor, [band for band in bands if band.low == band.high]),
            (self._add_maximum, [it for it in primitives if it.kind == "maximum" and it.defines]),
            (self._add_milestone, bands),
        ]
        while any(_took_some(*step) for step in steps):
            pass

    def _solved_for_unknown(self, band: Band) -> tuple[View, Any, int, Any, list[Any]] | None:
        """Its one other variable's view and factor; its one task, slope and rest by mode."""
        timing, (terms, constant) = self._timing, band.total
        unknown = timing.unknown(band.total)
        own = [term for term in terms if term[1].variable in unknown]
        if len(own) != 1 or not 0 <= own[0][1].variable < self._network.n_variables:
            return None
        if own[0][1].scale.size == 1:  # an edge keeps such a variable, which measures no time
            return None
        reading = timing.read(Total([term for term in terms if term is not own[0]], constant))
        if reading is None or len(reading.slopes) != 1:
            return None
        [(task, slope)], [(factor, view)] = reading.slopes.items(), own
        rests = timing.by_mode(reading, task)
        return None if rests is None else (view, factor, task, slope, rests[0])

    def _anchor(self, band: Band) -> bool:
        """Such as a variable for the end of a task."""
        if (solved := self._solved_for_unknown(band)) is None or solved[0].scale.table is not None:
            return False
        (variable, scale), factor, task, slope, rests = solved
        step = factor * scale.step
        stride = quotient(-slope, step)
        bases: Any = [quotient(band.low - rest - factor * scale.offset, step) for rest in rests]
        if not all(type(it) is int and abs(it) < FURTHEST for it in (stride, *bases)):
            return False
        if abs(stride) > _LONGEST_STRIDE:
            return False
        if not self._timing.narrow(
            task, [window_of(stride, it, 0, scale.size - 1) for it in bases]
        ):
            return False
        self._timing.anchors[variable] = Anchor(task, int(stride), bases)
        return True

    def _add_milestone(self, band: Band) -> bool:
        if (solved := self._solved_for_unknown(band)) is None:
            return False
        view, factor, _, slope, _ = solved
        # Its origin of time is that of the task, if their domains begin alike.
        terms = [it for it in band.total.terms if it[1].variable in self._timing.anchors]
        reading = self._timing.read(Total(terms, 0))
        assert reading is not None
        return self._add_variable(
            view, quotient(-slope, factor), quotient(-reading.constant, factor)
        )

    def _add_variable(self, view: View, slope: Any, zero: Any) -> bool:
        """A milestone at whose start t the view is about `slope * t + zero`."""
        timing, (variable, scale) = self._timing, view
        if scale.table is not None:
            times = [quotient(value - zero, slope) for value in paced(scale.table.tolist())]
            is_sound = all(type(it) is int and abs(it) < FURTHEST for it in times)
            return (
                is_sound and scale.is_injective and timing.add_variable(variable, np.array(times))
            )
        stride, first = quotient(slope, scale.step), (scale.offset - zero) // slope
        if type(step := quotient(1, stride)) is int:
            return timing.add_variable(variable, range(first, first + step * scale.size, step))
        if type(stride) is not int or abs(stride) > _LONGEST_STRIDE:
            return False
        base = -((scale.offset - zero) // scale.step)  # of its values, only those on the axis
        low, high = window_of(stride, base, 0, scale.size - 1)
        if max(-low, high) >= FURTHEST:
            return False
        task = timing.add_task(math.ceil(low), math.floor(high))
        timing.anchors[variable] = Anchor(task, stride, [base])
        return True

    def _add_maximum(self, primitive: Any) -> bool:
        """The latest of some times, or a lateness, is a milestone that follows them all."""
        timing, (*operands, result) = self._timing, primitive.operands
        slopes: set[Any] = set()
        parts: list[tuple[int, Any]] = []
        for view in operands:
            reading = timing.read(self._sums.total_of([view]))
            if (
                reading is None
                or len(reading.slopes) > 1
                or (reading.tables and not reading.slopes)
            ):
                return False
            for task, slope in reading.slopes.items():
                slopes.add(slope)
                parts.append((task, timing.by_mode(reading, task)))
        if len(slopes) != 1 or (slope := slopes.pop()) < 0 or any(it is None for _, it in parts):
            return False
        # Its start is exact only if every operand is a whole number of units.
        constants = [view.scale.low for view in operands if view.is_constant]
        rests = [result.scale.low, *constants, *(rest for _, it in parts for rest in it[0])]
        if type(slope) is not int or any(it % slope or abs(it) >= FURTHEST for it in rests):
            return False
        if not self._add_variable(result, slope, 0):
            return False
        latest = len(timing.tasks) - 1
        timing.tasks[latest].is_maximum = True
        for task, [lags] in parts:
            self.found.append(Precedence(task, latest, [lag // slope for lag in lags], [0]))
        return True

    def _enforce(self, reading: Reading, low: Any, high: Any) -> bool:
        timing = self._timing
        slopes: dict[int, Any] = reading.slopes
        if not slopes:
            tables = reading.tables.values()
            least, most = (reading.constant + sum(map(end, tables)) for end in (min, max))
            return low <= least and most <= high
        if len(slopes) > 2 or (rests := timing.by_mode(reading, *slopes)) is None:
            return False
        if len(slopes) == 1:
            [(task, slope)] = slopes.items()
            return timing.narrow(task, [window_of(slope, it, low, high) for it in rests[0]])
        (one, slope), (other, other_slope) = slopes.items()
        if slope != -other_slope:
            return False
        if slope > 0:
            one, other, rests = other, one, rests[::-1]
        slope, (first, second) = abs(slope), rests  # it is slope * (other - one) + first + second
        forward = self._precede(
            one, other, [low - it for it in first], [-it for it in second], slope
        )
        backward = self._precede(other, one, [it - high for it in second], first, slope)
        return forward and backward

    def _precede(
        self, before: int, after: int, lags: Sequence[Any], leads: Sequence[Any], slope: Any
    ) -> bool:
        earlier, later = self._timing.tasks[before], self._timing.tasks[after]
        shift = leads[0]
        lags, leads = [it + shift for it in lags], [it - shift for it in leads]
        lags, leads = ([-(-it // slope) for it in part] for part in (lags, leads))
        most = max([mode.latest + lag for mode, lag in zip(earlier.modes, lags)])
        if most <= min([mode.earliest - lead for mode, lead in zip(later.modes, leads)]):
            return True
        if later.is_maximum or max(map(abs, [*lags, *leads])) >= FURTHEST:
            return False
        self.found.append(Precedence(before, after, lags, leads))
        return True

    def _is_window(self, edge: int, first: int, second: int) -> bool:
        """Whether it gives a start a window for each mode, which the task then keeps."""
        timing = self._timing
        is_turned = second in timing.anchors
        anchor = timing.anchors.get(second if is_turned else first)
        if anchor is None or anchor.indices is not None:
            return False
        if timing.tasks[anchor.task].choice != (first if is_turned else second):
            return False
        allowed, windows = self._network.core.allowed(edge), []
        for row, base in zip(allowed if is_turned else allowed.T, anchor.bases):
            indices = np.flatnonzero(row).tolist()
            if indices and indices[-1] - indices[0] >= len(indices):
                return False
            windows.append(
                window_of(anchor.stride, base, indices[0], indices[-1]) if indices else (1, 0)
            )
        return timing.narrow(anchor.task, windows)


def _took_some(take: Callable[[Any], bool], pending: list[Any]) -> bool:
    """What stays is reversed, so that a chain is followed at once whichever way it was stated."""
    left = [item for item in paced(pending) if not take(item)]
    has_taken, pending[:] = len(left) < len(pending), left[::-1]
    return has_taken
