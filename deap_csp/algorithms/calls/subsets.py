"""Tests many subsets of some constraints on one network, so that each gains from those before."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from deap_csp.compiler.guarded import ALWAYS, Guarded
from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.network import Flags
from deap_csp.run.budget import Budget
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.counting.descent import descent_on

if TYPE_CHECKING:
    from deap_csp.search.learning.solver import Solver
    from deap_csp.search.local.switched import SwitchedWalk

_FIRST_TURN = 500_000
_BEFORE_LEARNING = 40_000_000  # on one test: where the others do, it is never set up or compiled
Verdict = list[int] | bool | None
"""Constraints that conflict; True if there is a solution; None while neither is known."""


class Subsets:
    """A proof names the constraints that it used. A solution is sought near the last one.

    That solution broke one constraint, and a few moves usually pass the fault on to the one that is
    now left out: the model rotation of Marques-Silva and Lynce, with any number of moves.
    """

    def __init__(self, made: Guarded, numbers: Sequence[int], budget: Budget) -> None:
        """`numbers` are what the caller calls the constraints of `made`."""
        self.numbers, self._made, self._budget = np.array(numbers), made, budget
        self._descent = descent_on(made.network)
        self._of_causes = np.concatenate([made.of_edges, made.of_primitives])
        self._of_rows = self._of_causes[self._descent.rows.causes if self._descent else []]

    @cached_property
    def _walk(self) -> SwitchedWalk:
        from deap_csp.search.local.switched import SwitchedWalk

        return SwitchedWalk(self._made.network)

    @cached_property
    def _solver(self) -> Solver | None:
        from deap_csp.search.learning.encoding.formula import Unencodable
        from deap_csp.search.learning.encoding.network import Guards
        from deap_csp.search.learning.solver import Solver

        network, of_primitives, of_edges = self._made
        try:
            return Solver(network, Guards(of_primitives.tolist(), of_edges.tolist()))
        except Unencodable:
            return None

    def test(self, numbers: Sequence[int], most_work: int, conflicts: bool = False) -> Verdict:
        """`conflicts` if that is known, and only the constraints to blame are sought."""
        is_on = np.append(np.isin(self.numbers, numbers), True)  # the last is for ALWAYS
        searches = [self._count(is_on), *[self._seek(is_on)] * (not conflicts), self._learn(is_on)]
        work = 0
        while searches and work < most_work:
            for search in searches[:]:
                self._budget.check()
                spent, verdict = next(search, (0, None))
                if verdict is not None:
                    return verdict
                if not spent:
                    searches.remove(search)
                work += spent
        return None

    def _count(self, is_on: Flags) -> Iterator[tuple[int, Verdict]]:
        if (descent := self._descent) is None:
            return
        descent.keep_only(is_on[self._of_rows])
        yield 1, self._blamed(descent.recall())
        for work in _turns():
            if descent.is_feasible:
                return
            yield work, self._blamed(descent.advance(work))

    def _blamed(self, causes: set[int] | None) -> list[int] | None:
        if causes is None:
            return None
        guards = np.unique(self._of_causes[list(causes)])
        return self.numbers[guards[guards != ALWAYS]].tolist()

    def _seek(self, is_on: Flags) -> Iterator[tuple[int, Verdict]]:
        if (made := self._made).network.resources or not fits_per_value(made.network):
            return
        walk = self._walk
        walk.keep_only(is_on[np.concatenate([made.of_primitives, made.of_edges])])
        for work in _turns():
            yield work, walk.finds_solution(work) or None

    def _learn(self, is_on: Flags) -> Iterator[tuple[int, Verdict]]:
        """It keeps its clauses and its values from one test to the next."""
        yield _FIRST_TURN, None  # by which the others have answered most tests
        for _ in range(0 if "_solver" in vars(self) else _BEFORE_LEARNING // WORK_PER_SLICE):
            yield WORK_PER_SLICE, None
        if (solver := self._solver) is None:
            return
        guards = np.intersect1d(np.flatnonzero(is_on[:-1]), self._of_causes)
        solver.solve(self._budget, guards.tolist(), work=0)
        for work in _turns():
            values, core = solver.go_on(self._budget, work)
            if values is not None and "_walk" in vars(self):
                self._walk.start[:] = values[: len(self._walk.start)]
            if core is not None:
                yield work, self.numbers[guards[core]].tolist()
            yield work, values is not None or None


def _turns() -> Iterator[int]:
    work = _FIRST_TURN
    while True:
        yield work
        work = min(2 * work, WORK_PER_SLICE)
