"""GAHC: a GA that keeps away from its elite, while the elite climbs by min-conflicts."""

from __future__ import annotations

import random
from dataclasses import dataclass

from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution, Population, with_elites
from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.climbing import mutMinConflicts
from deap_csp.operators.selection import merit, satisfied_shares, selDistantRoulette
from deap_csp.parameters import Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class GahcParameters:
    """Defaults are those of Kanoh et al., sections 4.2 and 4.4."""

    population_size: Positive = 1000
    survival_rate: Probability = 0.5  # N_d / N_p
    climb_threshold: Probability = 0.5  # F_t: the elite climbs only above this fitness
    patience: Positive = 50  # steps without a gain, after which the elite is stuck
    crossover_rate: Probability = 1.0
    mutation_rate: Probability = 1.0  # for each child
    gene_mutation_rate: Probability = 0.01  # for each gene of a child that mutates


def make_toolbox(network: AnyNetwork, parameters: GahcParameters) -> Toolbox:
    toolbox = value_toolbox(network, parameters.gene_mutation_rate)
    toolbox.register("select", selDistantRoulette, network=network)
    toolbox.register(
        "improve", mutMinConflicts, network=network, patience=parameters.patience, budget=None
    )
    return toolbox


def evolve(evolution: Evolution, parameters: GahcParameters) -> None:
    toolbox, budget, size = evolution.toolbox, evolution.budget, parameters.population_size
    n_survivors = max(1, round(parameters.survival_rate * size))

    def breed(population: Population) -> Population:
        shares = satisfied_shares(population, budget.network)
        best = max(map(merit, population))
        place = random.choice([at for at, one in enumerate(population) if merit(one) == best])
        elite, others = population[place], population[:place] + population[place + 1 :]
        if shares[place] > parameters.climb_threshold:
            with budget.phase("climbing"):
                (elite,) = toolbox.improve(toolbox.clone(elite))
            del elite.fitness.values
            evolution.evaluate([elite])
            # The run goes on, so the elite is stuck. It repels the survivors, but is not one.
            chosen = toolbox.select([elite, *others], min(n_survivors, len(others)) + 1)
            survivors = [survivor for survivor in chosen if survivor is not elite]
            survivors, kept = survivors or others or evolution.populate(1), []
        else:
            survivors, kept = toolbox.select([elite, *others], n_survivors), [elite]
        parents = random.choices(survivors, k=size)
        children = evolution.vary(parents, parameters.crossover_rate, parameters.mutation_rate)
        return with_elites(children, kept)

    evolution.run(size, breed)


GAHC = genetic_algorithm(
    make_toolbox,
    evolve,
    summary="GA whose elite climbs by min-conflicts, and repels the rest",
    source="Kanoh, Matsumoto and Nishihara",
    parameters=GahcParameters,
    default_allowance=Allowance(max_generations=100),
)
