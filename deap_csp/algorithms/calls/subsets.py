"""Tests many subsets of some constraints on one network, so that each gains from those before."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from deap_csp.compiler.guarded import ALWAYS, Guarded
from deap_csp.compiler.network import Flags
from deap_csp.run.budget import Budget
from deap_csp.run.limits import WORK_PER_SLICE
from deap_csp.search.counting.descent import descent_on

if TYPE_CHECKING:
    from deap_csp.search.local.switched import SwitchedWalk

_FIRST_TURN = 500_000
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

    def test(self, numbers: Sequence[int], most_work: int, conflicts: bool = False) -> Verdict:
        """`conflicts` if that is known, and only the constraints to blame are sought."""
        is_on = np.append(np.isin(self.numbers, numbers), True)  # the last is for ALWAYS
        searches = [self._count(is_on)] + ([] if conflicts else [self._seek(is_on)])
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
        made, walk = self._made, self._walk
        walk.keep_only(is_on[np.concatenate([made.of_primitives, made.of_edges])])
        for work in _turns():
            yield work, walk.finds_solution(work) or None


def _turns() -> Iterator[int]:
    work = _FIRST_TURN
    while True:
        yield work
        work = min(2 * work, WORK_PER_SLICE)
