"""Solutions and constraints as two competing populations (Karim and Mouhoub, Figure 1)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

from deap import algorithms, tools
from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution, Population
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.encounters import (
    ConstraintPopulation,
    clone_solution,
    evalEncounter,
    initConstraints,
    selLinearRanking,
    set_history,
    updateHistories,
)
from deap_csp.operators.selection import merit
from deap_csp.operators.variation import cxOnePointGenes
from deap_csp.parameters import Between, Count, Positive, Probability
from deap_csp.run.budget import Budget


@dataclass(frozen=True)
class CoevolutionParameters:
    """Defaults are those of Karim and Mouhoub, section VI-A, but for the rate of mutation."""

    population_size: Positive = 50
    history_length: Annotated[int, Between(1, 1000)] = 10
    encounters: Count = 20  # in each generation
    crossover_rate: Probability = 0.9
    gene_mutation_rate: Probability | None = None  # None: 1 / n; the paper tries 0.01 and 0.2
    tournament_size: Positive = 2
    bias: Annotated[float, Between(1, 2)] = 2.0  # of the linear ranking of constraints


def make_toolbox(network: AnyNetwork, parameters: CoevolutionParameters) -> Toolbox:
    """Beside the usual operators: `constraints`, `select_constraint`, `encounter` and `update`."""
    toolbox = value_toolbox(network, parameters.gene_mutation_rate)
    toolbox.register("clone", clone_solution)
    toolbox.register("select", tools.selTournament, tournsize=parameters.tournament_size)
    toolbox.register("mate", cxOnePointGenes, sizes=network.sizes)
    toolbox.register(
        "constraints",
        initConstraints,
        network=network,
        history_length=parameters.history_length,
        budget=None,
    )
    toolbox.register("select_constraint", selLinearRanking, bias=parameters.bias)
    toolbox.register("encounter", evalEncounter, network=network)
    toolbox.register("update", updateHistories)
    return toolbox


class Coevolution(Evolution):
    """One run. Selection sees only the histories.

    `evaluate` runs once on each new individual, to notice a solution and to fill the logbook.
    """

    def __init__(self, parameters: CoevolutionParameters, budget: Budget, toolbox: Toolbox) -> None:
        super().__init__(budget, toolbox, make_toolbox(budget.network, parameters))
        self._parameters = parameters
        self._evaluations: list[float] = []  # by place in the population
        self.constraints: ConstraintPopulation | None = None

    def populate(self, size: int) -> Population:
        solutions = super().populate(size)
        self._evaluations = [solution.fitness.values[0] for solution in solutions]
        self.constraints = self.toolbox.constraints(solutions)
        self._start(solutions)
        return solutions

    def breed(self, solutions: Population) -> Population:
        """Hold a generation's encounters, then put one child in the place of the worst solution."""
        self._compete(solutions)
        [child] = self.evaluate([self._child(solutions)])
        merits = list(map(merit, solutions))
        worst = merits.index(min(merits))
        solutions[worst], self._evaluations[worst] = child, child.fitness.values[0]
        self._admit(worst, child)
        return solutions

    def record(self, population: Population) -> None:
        self._log(self._evaluations)

    def _start(self, solutions: Population) -> None:
        for solution in solutions:
            self._meet(solution, tools.selRandom(self.constraints, self._parameters.history_length))

    def _compete(self, solutions: Population) -> None:
        toolbox = self.toolbox
        for _ in range(self._parameters.encounters):
            [solution] = toolbox.select(solutions, 1)
            [constraint] = toolbox.select_constraint(self.constraints, 1)
            toolbox.update(solution, constraint, toolbox.encounter(solution, constraint))
            self.budget.check()

    def _child(self, solutions: Population) -> Any:
        parents = self.toolbox.select(solutions, 2)
        return algorithms.varAnd(parents, self.toolbox, self._parameters.crossover_rate, 1)[0]

    def _admit(self, place: int, child: Any) -> None:
        length = self._parameters.history_length
        self._meet(child, self.toolbox.select_constraint(self.constraints, length))

    def _meet(self, solution: Any, constraints: list[Any]) -> None:
        # A newcomer's encounters leave the constraints' histories alone, as in Paredis's method.
        set_history(solution, [self.toolbox.encounter(solution, other) for other in constraints])
        self.budget.check()
