"""Walks that are told how long to take, as an annealing must be."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from functools import partial
from typing import Any

from deap_csp.compiler.network import Ints
from deap_csp.model.levels import LexicographicCost
from deap_csp.run.budget import Budget
from deap_csp.run.limits import WORK_PER_SLICE, Stop
from deap_csp.run.tuning import Tuning


class Span:
    """A stretch of a search, which lasts for so much of its work or for so many seconds."""

    def __init__(self, search: Walks, length: float, is_timed: bool = False) -> None:
        self._search, self._length, self._is_timed = search, length, is_timed
        self._start = self._now()

    def _now(self) -> float:
        return self._search.budget.seconds if self._is_timed else self._search.work

    @property
    def work(self) -> float:
        """Of seconds, an estimate."""
        return max(0.0, self._length) * (Tuning.WORK_A_SECOND if self._is_timed else 1)

    @property
    def progress(self) -> float:
        return (self._now() - self._start) / self._length if self._length > 0 else 1.0

    def slice(self) -> int:
        """The work for one call of a kernel: a cooling takes many."""
        return int(min(WORK_PER_SLICE, max(self.work / Tuning.LEAST_STEPS, Tuning.LEAST_SLICE)))

    def part(self, share: float) -> Span:
        """One that begins now, and ends with this at the latest."""
        return Span(self._search, self._length * min(share, 1 - self.progress), self._is_timed)


class Walks(ABC):
    """What `order-ga` needs of the search that improves its children."""

    def __init__(self, budget: Budget, size: int, least_walk: float) -> None:
        self.budget, self.size, self.work = budget, size, 0
        self.least_walk = least_walk
        """The work below which a longer walk is worth more than a population."""
        self.is_refining = False
        """Whether it begins at a child of good parents, which a hot walk would forget."""
        self.next_span: Callable[[], Span] = partial(Span, self, min(least_walk, WORK_PER_SLICE))
        self._first_cost: LexicographicCost | None = None

    @abstractmethod
    def walk(self, genome: Any, span: Span) -> Generator[None, None, Any]:
        """The best on a walk, with a pause after each slice."""

    @abstractmethod
    def best(self) -> Any:
        """Of the walk so far."""

    @abstractmethod
    def genome_of(self, values: Any) -> Any:
        """From the values of the user's variables."""

    def improve(self, genome: Any, work: int | None, is_in_run: bool) -> Any:
        """A whole walk. Outside a run, an optimum only ends the walk."""
        walk = self.walk(genome, self.next_span() if work is None else Span(self, work))
        try:
            while True:
                next(walk)
        except StopIteration as end:
            return end.value
        except Stop:
            if is_in_run:
                raise
            return self.best()

    def book(self, evaluations: int, work: int) -> None:
        if evaluations:
            self.budget.reserve_evaluations(evaluations)
        if work:
            self.work += work
            self.budget.spend(work)

    def ask(self, solution: Ints) -> float:
        """Its cost, where only Python knows that."""
        budget = self.budget
        cost = budget.incumbent.cost_of(solution, None, budget.reserve_evaluations)
        if cost is not None:
            budget.offer(solution, 0, cost)
        budget.check()
        if isinstance(cost, LexicographicCost):
            self._first_cost = self._first_cost or cost
            return cost.blended(self._first_cost)
        return math.inf if cost is None else float(cost)
