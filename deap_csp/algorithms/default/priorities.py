"""Priorities that are too large for one cost, as one search after another.

Each stage caps the levels before it at their best so far, and optimises as many more as fit. It has
half of what is left of the limits, or all if it is the last. What remains goes to another round.
"""

from __future__ import annotations

from deap_csp.algorithms.default.black_box import find_a_solution
from deap_csp.algorithms.registry import Request
from deap_csp.compiler.objective.compiling import compile_stage
from deap_csp.compiler.views import BeyondKernels
from deap_csp.run.budget import Budget
from deap_csp.run.stage import OptimisingStage


def descend(budget: Budget, request: Request) -> None:
    """Go on until the optimum is proved, the user's algorithm gives up, or it is stopped."""
    problem, goal, incumbent = request.problem, budget.goal, budget.incumbent
    if incumbent.cost is None:
        find_a_solution(budget)
        assert incumbent.unvalued is not None
        budget.offer(incumbent.unvalued, 0)
    proved, has_given_up = 0, False
    while not has_given_up:
        first = proved
        while first < len(goal.levels):
            attained = goal.values_at(incumbent.cost)[:first] if first else ()
            try:
                network = compile_stage(
                    problem._variables.domains, problem.constraints, goal.valuation, attained
                )
            except BeyondKernels:
                request.run(budget)
                return
            end = first + len(network.goal.levels)
            stage = _LevelStage(budget, network, 1 if end == len(goal.levels) else 0.5)
            stage.proved = attained if proved == first else None
            reason = stage.outcome_of(request.run)
            if incumbent.cost is None:
                return
            if reason == "optimal" and proved == first:
                proved = end
            first, has_given_up = end, has_given_up or reason == "finished"


class _LevelStage(OptimisingStage):
    proved: tuple | None = None
    """The levels before it, if they are optimal. Only then does its bound hold for the whole."""

    def share_bound(self) -> None:
        if self.proved is not None:
            values = self.goal.values_at(self.incumbent.lower_bound)
            self._whole.incumbent.prove_bound(self._whole.goal.cost_at((*self.proved, *values)))
