"""What the papers' GAs share: an `Evolution` on a toolbox, and the elitist loop."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from deap_csp.algorithms.evolution import Evolution
from deap_csp.algorithms.registry import Algorithm


def run_elitist(evolution: Evolution, parameters: Any) -> None:
    rates = parameters.crossover_rate, parameters.mutation_rate
    evolution.run_elitist(parameters.population_size, *rates, parameters.elites)


def genetic_algorithm(
    make_toolbox: Any, evolve: Callable[[Evolution, Any], None] = run_elitist, **fields: Any
) -> Algorithm:
    """`evolve` runs on the user's toolbox, in which `make_toolbox` fills what is missing."""

    def run(network: Any, parameters: Any, budget: Any, toolbox: Any) -> None:
        evolve(Evolution(budget, toolbox, make_toolbox(network, parameters)), parameters)

    return Algorithm(run=run, make_toolbox=make_toolbox, has_generations=True, **fields)
