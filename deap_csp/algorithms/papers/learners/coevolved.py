"""Weights from the coevolutionary GA (Karim and Mouhoub, section V)."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from deap.base import Toolbox

from deap_csp.algorithms.evolution import Population
from deap_csp.algorithms.papers.coevolution import Coevolution, CoevolutionParameters, make_toolbox
from deap_csp.algorithms.papers.learners.base import WeightLearner, with_mac
from deap_csp.compiler.network import Floats, Network
from deap_csp.parameters import Count, Probability
from deap_csp.run.budget import Budget


class _LastGeneration(Exception):
    """Leaves the evolution, which otherwise lasts as long as the budget."""


@dataclass(frozen=True)
class CoevolutionLearner(WeightLearner, CoevolutionParameters):
    """A constraint weighs the more, the more of its latest encounters with solutions it won."""

    gene_mutation_rate: Probability = 0.01
    generations: Count = 15  # the paper tries 2 to 15

    def learn(
        self, network: Network, weights: Floats, budget: Budget, toolbox: Toolbox | None = None
    ) -> None:
        coevolution = Coevolution(self, budget, toolbox or make_toolbox(budget.network, self))
        last = budget.generations + self.generations

        def breed(solutions: Population) -> Population:
            if budget.generations == last:
                raise _LastGeneration
            return coevolution.breed(solutions)

        try:
            with suppress(_LastGeneration):
                coevolution.run(self.population_size, breed)
        finally:
            if coevolution.constraints is not None:
                weights[:] = coevolution.constraints.weights()


COEVO_MAC = with_mac(
    CoevolutionLearner,
    summary="MAC with weights from a competition between solutions and constraints",
    source="Karim and Mouhoub",
    make_toolbox=make_toolbox,
    has_generations=True,
)
