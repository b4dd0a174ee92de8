"""Coevolution as a solver: children answer the constraints that beat them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from deap.base import Toolbox

from deap_csp.algorithms.evolution import Population
from deap_csp.algorithms.papers import coevolution
from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.arena import Arena, mutDefeated
from deap_csp.operators.encounters import ConstraintPopulation
from deap_csp.parameters import Count
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance

_ENCOUNTER_OPERATORS = ("select", "select_constraint", "encounter", "update")
_ENCOUNTERS_IN_A_SLICE = 2000


@dataclass(frozen=True)
class SolverParameters(coevolution.CoevolutionParameters):
    """With no `repairs`, this is Figure 1 of Karim and Mouhoub."""

    repairs: Count = 20  # the most violated constraints that a child repairs


def make_toolbox(network: AnyNetwork, parameters: SolverParameters) -> Toolbox:
    """The operators of coevolution, and `repair`, which takes a child and the constraints."""
    toolbox = coevolution.make_toolbox(network, parameters)
    toolbox.register("repair", mutDefeated, network=network, repairs=parameters.repairs)
    return toolbox


class Solver(coevolution.Coevolution):
    """Encounters run in a kernel, unless the user has changed one of their operators."""

    def __init__(self, parameters: SolverParameters, budget: Budget, toolbox: Toolbox) -> None:
        super().__init__(parameters, budget, toolbox)
        defaults = make_toolbox(budget.network, parameters)
        vars(self.toolbox).setdefault("repair", defaults.repair)
        self._has_default_encounters = all(
            _call(getattr(self.toolbox, alias)) == _call(getattr(defaults, alias))
            for alias in _ENCOUNTER_OPERATORS
        )
        self._arena: Arena | None = None

    def _start(self, solutions: Population) -> None:
        constraints, parameters = self.constraints, self._parameters
        if not (self._has_default_encounters and self._fits_arena(constraints)):
            return super()._start(solutions)
        assert constraints is not None
        self._arena = Arena(
            solutions, constraints, self.budget.network, parameters.tournament_size, parameters.bias
        )
        for place, solution in enumerate(solutions):
            self._arena.admit(place, solution, by_rank=False)
            self.budget.check()

    def _fits_arena(self, constraints: Any) -> bool:
        shape = self.budget.network.binary.n_edges, self._parameters.history_length
        is_ours = type(constraints) is ConstraintPopulation and len(constraints) > 0
        return is_ours and constraints.histories.shape == shape

    def _compete(self, solutions: Population) -> None:
        if self._arena is None:
            return super()._compete(solutions)
        for left in range(self._parameters.encounters, 0, -_ENCOUNTERS_IN_A_SLICE):
            self._arena.compete(solutions, min(left, _ENCOUNTERS_IN_A_SLICE))
            self.budget.check()

    def _child(self, solutions: Population) -> Any:
        [child] = self.toolbox.repair(super()._child(solutions), self.constraints)
        del child.fitness.values
        return child

    def _admit(self, place: int, child: Any) -> None:
        if self._arena is None:
            return super()._admit(place, child)
        self._arena.admit(place, child, by_rank=True)


def _call(operator: Any) -> list[Any]:
    return [getattr(operator, part, None) for part in ("func", "args", "keywords")]


def run(
    network: AnyNetwork, parameters: SolverParameters, budget: Budget, toolbox: Toolbox
) -> None:
    solver = Solver(parameters, budget, toolbox)
    solver.run(parameters.population_size, solver.breed)


COEVOLUTION = Algorithm(
    summary="solutions evolve against the constraints that beat them most",
    source="Paredis, in Karim and Mouhoub",
    parameters=SolverParameters,
    run=run,
    make_toolbox=make_toolbox,
    has_generations=True,
    default_allowance=Allowance(max_generations=20_000),
)
