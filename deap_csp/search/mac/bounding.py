"""Branch and bound: after each solution the search goes on, for cheaper ones only."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import UNLIMITED, Budget
from deap_csp.search.mac import descent
from deap_csp.search.mac.parts import PartSearch, Solution
from deap_csp.search.mac.relaxed import follow_until, promise_of, try_relaxation
from deap_csp.search.mac.restarts import HOPELESS, Techniques
from deap_csp.search.mac.strategies import Style, adopt, optimising_styles
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.varying import VaryingMac

_PROBING = 0.1  # work on probes, for each unit on runs
_PROBE_FAILURES = 30
_RELAXED_SHARE, _RELAXED_WORK = 16, 1e9  # for a style whose relaxation leaves no gap
_REACHES = (0.05, 0.9, 0.25, 0.7, 0.01)


class Bounding(Mac):
    """Makes a search of a priced network obey the budget's ceiling, and give it its bound."""

    def step(self, budget: Budget, *arguments: int, **keywords: int) -> int:
        assert self.store is not None
        self.store.state.ceiling = budget.ceiling
        self.tree.branch.state.goal = descent.EACH_SOLUTION
        outcome = super().step(budget, *arguments, **keywords)
        if self.tree.branch.state.depth == 0:
            budget.prove_bound(self.least_cost)
        return outcome

    def stop_if_decided(self, budget: Budget, outcome: int) -> None:
        if outcome == descent.SOLVED:
            solution = self.tree.scores.fixed
            self.follow(solution)
            budget.offer(solution[: self.whole.n_variables], 0, self.least_cost)
        if outcome == descent.EXHAUSTED:
            budget.prove_unsatisfiable()


class BoundingMac(Bounding, VaryingMac):
    """The tree of `auto`, on a network with a goal. Between its runs it probes for a bound."""

    def __init__(self, budget: Budget, techniques: Techniques | None = None) -> None:
        assert budget.goal is not None
        super().__init__(budget.goal.priced, techniques)
        self.styles = optimising_styles()
        self._budget, self._parts = budget, PartSearch(budget)
        self._best: Solution | None = None
        self._reach = 0.5  # how far from the bound to the best cost the next probe asks
        self._probes = 0

    @property
    def total_work(self) -> int:
        return self.work + self._parts.work

    def _suits(self, style: Style) -> bool:
        if style.focus == "relaxed":
            return try_relaxation(self, self._budget)
        return super()._suits(style)

    def step(self, budget: Budget, *arguments: int, **keywords: int) -> int:
        if self._style is not None and self._style.focus == "relaxed":
            # Its nodes may be very dear, so its run must not hold up the others without reason.
            worth = 0.02 + promise_of(self, budget.ceiling) ** 3
            self._style.share = _RELAXED_SHARE * worth
            if not self._runs:  # there is no estimate yet, and its first dive may be long
                self.work_left = HOPELESS
            follow_until(self, self._run_start + int(worth * (_RELAXED_WORK + self._run_start)))
        return super().step(budget, *arguments, **keywords)

    def _begin_run(self) -> None:
        while self._parts.work < _PROBING * self.work and self._probe():
            pass
        super()._begin_run()

    def _probe(self) -> bool:
        """Ask for a far better solution. Either answer narrows the gap; False if there is none."""
        budget, least = self._budget, int(self._budget.least_cost or 0)
        if budget.best is None or least >= budget.ceiling:
            return False
        style = self.styles[self._probes % len(self.styles)]
        adopt(self._parts, style, self._guide())
        ceiling = least + int(self._reach * (budget.ceiling - least))
        self._probes += 1
        outcome = self._parts.search_all(ceiling, _PROBE_FAILURES + 2 * self._probes)
        is_decided = outcome.is_exhausted or outcome.best is not None
        if outcome.is_exhausted and outcome.best is None:
            budget.prove_bound(ceiling + 1)
        if not is_decided:
            self._reach = _REACHES[self._probes % len(_REACHES)]
        return is_decided

    def _guide(self) -> Ints:
        """The best solution, with its helpers."""
        best = self._budget.best
        if best is None or self._budget.best_cost is None:
            return super()._guide()
        if self._best is None or not np.array_equal(self._best.values[: len(best)], best):
            self._best = self._parts.completed(best, UNLIMITED)
        return best if self._best is None else self._best.values
