"""The choice among the searches that improve one assignment."""

from __future__ import annotations

import math
from collections import deque
from typing import Any

from deap_csp.compiler.network import Ints
from deap_csp.evaluation.evaluators import violation_and_cost
from deap_csp.run.bandit import Bandit, fading_after
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.registry import IMPROVERS, suiting
from deap_csp.run.tuning import Tuning


class Improvers:
    """On the best solution a search is judged by its gains, and on others by how far up it gets."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self.kinds: dict[str, type[Improver]] = {}
        for kind in suiting(IMPROVERS, budget):
            self.kinds.setdefault(kind.name, kind)
        self.keep_to(*self.kinds)
        self._recent: deque[tuple[int, int]] = deque(maxlen=Tuning.RANKED_AMONG)
        self._cooling = 0  # the work of the next one, if the last set a record
        self._pace = 0.0  # the seconds that a unit of its work took

    def keep_to(self, *names: str) -> None:
        self._on_best, self._on_others = (Bandit(names, Tuning.EVENLY) for _ in range(2))

    def improve(self, values: Any) -> Ints:
        budget, incumbent, before = self._budget, self._budget.incumbent, self._judged(values)
        is_best = incumbent.cost is None or before <= (0, incumbent.upper_bound + 1)
        bandit = self._on_best if is_best else self._on_others
        kind = self._next_of(bandit)
        work = Tuning.FIRST_TURN + int(budget.work * (kind.turn if is_best else Tuning.SHORT_TURN))
        if is_best and kind.cools:
            work = self._fitted(max(work, self._cooling), bandit.shares()[kind.name])
        improver = budget.shared(kind)
        started, clock, record = budget.work, budget.seconds, incumbent.upper_bound
        best = improver.improve(values, work)
        after, spent = self._judged(best), budget.work - started + 1
        if is_best:
            gain = before[1] - after[1] if before[0] == after[0] else before[0] - after[0]
            gain = min(max(0, gain), 1 + after[1] // Tuning.EASY_GAIN)
            bandit.learn(kind.name, gain, spent, fading_after(spent, Tuning.MEMORY * budget.work))
            if kind.cools:
                self._cooling = work * Tuning.COOLING_GROWTH if after < before else work // 2
                self._pace = (budget.seconds - clock) / work
        else:
            is_record = incumbent.upper_bound < record
            rank = 0 if is_record else 1 + sum(it <= after for it in self._recent)
            bandit.learn(kind.name, (after < before) / (1 + rank) ** 2, spent)
            self._recent.append(after)
        return best

    def _next_of(self, bandit: Bandit[str]) -> type[Improver]:
        budget = self._budget
        may_wait = len(bandit.debt) > 1 and budget.incumbent.cost is not None
        for kind in map(self.kinds.__getitem__, bandit.debt):
            if may_wait and bandit is self._on_best and budget.work < kind.head_start(budget):
                return kind
        while True:
            kind = self.kinds[bandit.choose()]
            if not may_wait or budget.work >= kind.work_before(budget):
                return kind
            bandit.learn(kind.name, 0, Tuning.FIRST_TURN + budget.work // Tuning.WAITING)

    def _fitted(self, work: int, share: float) -> int:
        """A cooling that the time limit cuts off is lost, and the last had best be the longest."""
        left = (
            Tuning.OF_SECONDS * self._budget.seconds_left / self._pace if self._pace else math.inf
        )
        is_winning = work == self._cooling and share > Tuning.WINNING
        is_last = left < (Tuning.COOLING_GROWTH if is_winning else 1) * work
        return max(int(left), Tuning.FIRST_TURN) if is_last else work

    def _judged(self, values: Any) -> tuple[int, int]:
        return violation_and_cost(self._budget.goal.priced, values)
