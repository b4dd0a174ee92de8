"""A GA on orders of the variables, with a greedy decoder (Karim and Mouhoub, section III-A)."""

from __future__ import annotations

from dataclasses import dataclass

from deap.base import Toolbox

from deap_csp.algorithms.papers import saw
from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.parameters import Count, Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class PermutationParameters:
    """The size, crossover rate and tournament are those of the paper's other GA."""

    population_size: Positive = 50
    crossover_rate: Probability = 0.9
    mutation_rate: Probability = 1.0  # for each child
    swaps: Positive = 1
    tournament_size: Positive = 2
    elites: Count = 1


def make_toolbox(network: AnyNetwork, parameters: PermutationParameters) -> Toolbox:
    """SAW's decoder is the paper's. Without `adapt`, each variable left without a value costs 1."""
    settings = saw.SawParameters(swaps=parameters.swaps, tournament_size=parameters.tournament_size)
    toolbox = saw.make_toolbox(network, settings)
    toolbox.unregister("adapt")
    return toolbox


PERMUTATION_GA = genetic_algorithm(
    make_toolbox,
    summary="evolves the order in which variables take their first consistent value",
    source="Karim and Mouhoub",
    parameters=PermutationParameters,
    default_allowance=Allowance(max_evaluations=100_000),
)
