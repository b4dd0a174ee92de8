"""SAW: stepwise adaptation of the weights of the variables that stay without a value."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Literal

import numpy as np
from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution, Population, fittest
from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.algorithms.toolboxes import base_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.decoders import (
    ValueOrder,
    adaptWeights,
    cxKeepOrder,
    evalSaw,
    expressSaw,
    initOrder,
    mutSwap,
)
from deap_csp.parameters import Between, Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class SawParameters:
    """Permutations under swap mutation. The period is from Cebrián and Dotú, footnote 1."""

    population_size: Positive = 1
    children: Positive = 5
    survival: Literal["plus", "comma"] = "plus"  # whether parents compete with their children
    crossover_rate: Probability = 0.0
    swaps: Positive = 1
    tournament_size: Positive = 2
    weight_period: Positive = 25  # evaluations
    weight_step: Annotated[int, Between(0, 1_000_000)] = 1
    value_order: ValueOrder = "first"


def make_toolbox(network: AnyNetwork, parameters: SawParameters) -> Toolbox:
    decoder = {"network": network, "value_order": parameters.value_order}
    express = partial(expressSaw, network=network, value_order=parameters.value_order)
    weights = np.ones(network.binary.n_variables, dtype=np.int64)
    individual = partial(initOrder, network)
    toolbox = base_toolbox(network, individual, express, parameters.tournament_size)
    toolbox.register("evaluate", evalSaw, weights=weights, **decoder)
    toolbox.register("adapt", adaptWeights, weights=weights, step=parameters.weight_step, **decoder)
    toolbox.register("mate", cxKeepOrder, network=network)
    toolbox.register("mutate", mutSwap, network=network, swaps=parameters.swaps)
    return toolbox


def evolve(evolution: Evolution, parameters: SawParameters) -> None:
    toolbox, size, period = evolution.toolbox, parameters.population_size, parameters.weight_period
    budget, is_plus, adapted_at = evolution.budget, parameters.survival == "plus", 0

    def breed(parents: Population) -> Population:
        nonlocal adapted_at
        if budget.evaluations - adapted_at >= period:
            adapted_at = budget.evaluations
            toolbox.adapt(fittest(parents, 1)[0])
            for parent in parents:
                del parent.fitness.values
            evolution.evaluate(parents)
        chosen = toolbox.select(parents, parameters.children)
        children = evolution.vary(chosen, parameters.crossover_rate, 1)
        return fittest(children + parents if is_plus else children, size)

    # A user's `evaluate` may hold the same array, so the run changes it in place and restores it.
    weights = getattr(toolbox.adapt, "keywords", {}).get("weights", [])
    before = copy(weights)
    try:
        evolution.run(size, breed)
    finally:
        weights[:] = before


SAW = genetic_algorithm(
    make_toolbox,
    evolve,
    summary="evolves a variable order, and raises the weights of variables left without a value",
    source="Eiben and van der Hauw, as described in Cebrián and Dotú",
    parameters=SawParameters,
    default_allowance=Allowance(max_evaluations=100_000),
)
