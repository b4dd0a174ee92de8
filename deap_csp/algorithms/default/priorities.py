"""Priorities as one search after another. Each caps the levels before it at their best so far.

Without a start, `auto` first searches all levels together. It next tries to prove them one by one,
which is far easier than among the lower ones. Then a stage optimises as many as fit in one cost. It
has half of what is left of the limits, or all if it is the last. What remains goes to a new round.
"""

from __future__ import annotations

from deap_csp.algorithms.default.black_box import find_a_solution
from deap_csp.algorithms.registry import Request
from deap_csp.compiler.objective.compiling import compile_stage
from deap_csp.compiler.views import BeyondKernels
from deap_csp.model.levels import Levels
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.run.stage import OptimisingStage


class Tuning:
    """The tuned numbers of the stages."""

    SHARE = 1 / 2  # of what is left of the limits
    FIRST_SHARE, FIRST_WORK = 3 / 4, 2_500_000_000  # for all levels together
    PROVING_SHARE, PROVING_WORK = 1 / 3, 500_000_000  # for one level alone


def descend(budget: Budget, request: Request) -> None:
    """Go on until the optimum is proved, the user's algorithm gives up, or it is stopped."""
    goal, incumbent = budget.goal, budget.incumbent
    if incumbent.cost is None:
        find_a_solution(budget)
        assert incumbent.unvalued is not None
        budget.offer(incumbent.unvalued, 0)
    stages = _Stages(budget, request)
    try:
        if request.algorithm == "auto" and not goal.is_partial:
            if goal.valuation is None and budget.hints.start is None:
                stages.search_all_at_once()
            stages.prove_one_by_one()
        if stages.proved or goal.valuation is not None:
            while stages.run_a_round():
                pass
            return
    except BeyondKernels:
        pass
    _start_from_best(budget)
    request.run(budget)


def _start_from_best(budget: Budget) -> None:
    if budget.incumbent.cost is not None and budget.incumbent.values is not None:
        budget.hints.start_at_solution(budget.incumbent.values)


class _Stages:
    def __init__(self, budget: Budget, request: Request) -> None:
        self._budget, self._request = budget, request
        self._levels = request.problem._valuation().valuations
        self.proved = 0
        """How many of the levels are known to be at their best."""

    def search_all_at_once(self) -> None:
        """A plan that was made for the higher levels alone is slow to mend on the lower ones."""
        stage = _LevelStage(self._budget, self._budget.network, Tuning.FIRST_SHARE)
        stage.proved, stage.most_work = (), Tuning.FIRST_WORK
        self._run(stage)

    def prove_one_by_one(self) -> None:
        for level in range(len(self._levels) - 1):
            if self.proved == level:
                stage = self._stage(level, level + 1, Tuning.PROVING_SHARE)
                stage.most_work = Tuning.PROVING_WORK
                self._run(stage)

    def run_a_round(self) -> bool:
        """Says whether another is worth while."""
        first, goes_on = self.proved, True
        while first < len(self._levels):
            stage = self._stage(first, len(self._levels), Tuning.SHARE)
            goes_on &= self._run(stage) != "finished"
            if self._budget.incumbent.cost is None:
                return False
            first += len(stage.goal.levels)
        return goes_on

    def _stage(self, first: int, end: int, share: float) -> _LevelStage:
        """Of as many of the levels from `first` to before `end` as fit."""
        budget, problem = self._budget, self._request.problem
        attained = budget.goal.values_at(budget.incumbent.cost)[:first] if first else ()
        levels = Levels(self._levels[:end])
        network = compile_stage(problem._variables.domains, problem.constraints, levels, attained)
        is_last = first + len(network.goal.levels) == len(self._levels)
        stage = _LevelStage(budget, network, 1 if is_last else share)
        stage.proved = attained if self.proved == first else None
        return stage

    def _run(self, stage: _LevelStage) -> str:
        reason = stage.outcome_of(self._request.run)
        if reason == "optimal" and stage.proved is not None:
            self.proved += len(stage.goal.levels)
        return reason


class _LevelStage(OptimisingStage):
    most_work = UNLIMITED
    proved: tuple | None = None
    """The levels before it, if they are optimal. Only then does its bound hold for the whole."""

    def share_bound(self) -> None:
        if self.proved is not None:
            values = self.goal.values_at(self.incumbent.lower_bound)
            self._whole.incumbent.prove_bound(self._whole.goal.cost_at((*self.proved, *values)))

    def check(self) -> None:
        super().check()
        if self.work > self.most_work:
            raise Stop("finished")
