"""Counting and listing the solutions, by which a small space is exhausted."""

from __future__ import annotations

from collections.abc import Iterator

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import Budget
from deap_csp.search.black_box.tuning import Tuning
from deap_csp.search.mac import descent
from deap_csp.search.mac.parts import for_dives
from deap_csp.search.mac.tree import Mac


def each_solution(search: Mac, budget: Budget) -> Iterator[Ints]:
    search.tree.branch.state.goal = descent.EACH_SOLUTION
    while (outcome := search.step(budget)) != descent.EXHAUSTED:
        if outcome == descent.SOLVED:
            yield search.tree.scores.fixed[: budget.network.n_variables].copy()


class Census:
    """Counts the solutions of a problem that has one, in step with the run's evaluations."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._is_complete = budget, False
        self._mac = for_dives(budget.network, budget)
        self._mac.tree.branch.state.goal = descent.COUNT

    def is_at_most(self, most: int) -> bool:
        """Whether it is known by now that there are no more solutions than this."""
        state = self._mac.tree.branch.state
        allowed = Tuning.FIRST_COUNTING + Tuning.COUNTING * self._budget.evaluations
        while not self._is_complete and state.solutions <= most and self._mac.work < allowed:
            outcome = self._mac.step(self._budget, Tuning.FIRST_COUNTING // 4)
            self._is_complete = outcome == descent.EXHAUSTED
            if outcome == descent.LEAF:  # it has too many solutions to be counted in the kernel
                state.solutions = 2**61
        return self._is_complete and max(1, int(state.solutions)) <= most
