"""A GA on orders of the variables, with a greedy decoder (Karim and Mouhoub, section III-A)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution
from deap_csp.algorithms.registry import Algorithm
from deap_csp.algorithms.toolboxes import base_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.decoders import cxKeepOrder, evalSaw, expressSaw, initOrder, mutSwap
from deap_csp.parameters import Count, Positive, Probability
from deap_csp.run.budget import Budget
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
    individual, express = partial(initOrder, network), partial(expressSaw, network=network)
    toolbox = base_toolbox(network, individual, express, parameters.tournament_size)
    # SAW's decoder is the paper's. Here each variable left without a value always costs 1.
    penalties = np.ones(network.binary.n_variables, dtype=np.int64)
    toolbox.register("evaluate", evalSaw, network=network, weights=penalties)
    toolbox.register("mate", cxKeepOrder, network=network)
    toolbox.register("mutate", mutSwap, network=network, swaps=parameters.swaps)
    return toolbox


def run(
    network: AnyNetwork, parameters: PermutationParameters, budget: Budget, toolbox: Toolbox
) -> None:
    evolution = Evolution(budget, toolbox, make_toolbox(network, parameters))
    rates = parameters.crossover_rate, parameters.mutation_rate
    evolution.run_elitist(parameters.population_size, *rates, parameters.elites)


PERMUTATION_GA = Algorithm(
    summary="evolves the order in which variables take their first consistent value",
    source="Karim and Mouhoub",
    parameters=PermutationParameters,
    run=run,
    make_toolbox=make_toolbox,
    has_generations=True,
    default_allowance=Allowance(max_evaluations=100_000),
)
