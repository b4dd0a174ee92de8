"""GA-GRASP: a GA on the order in which a greedy decoder assigns the variables."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Literal

from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution, Population, fittest
from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.algorithms.toolboxes import base_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.decoders import ValueOrder, evalGrasp, expressGrasp, rank_sizes
from deap_csp.operators.variation import cxOnePointGenes, initGenes, mutUniformGenes
from deap_csp.parameters import Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class GaGraspParameters:
    """Defaults are those of Cebrián and Dotú, sections 4 and 8."""

    population_size: Positive = 1000
    crossover_rate: Probability = 1.0
    mutation_rate: Probability = 1.0  # for each child
    gene_mutation_rate: Probability = 0.3  # for each gene of a child that mutates
    tournament_size: Positive = 2
    value_order: ValueOrder = "first"
    ties: Literal["children", "parents"] = "children"  # who survives, among equals
    evaluate_after_crossover: bool = True  # as well as after mutation: footnote 2
    restart_after: Positive | None = None  # generations in which the best fitness did not fall


def make_toolbox(network: AnyNetwork, parameters: GaGraspParameters) -> Toolbox:
    sizes, order = rank_sizes(network), parameters.value_order
    express = partial(expressGrasp, network=network, value_order=order)
    toolbox = base_toolbox(network, partial(initGenes, sizes), express, parameters.tournament_size)
    toolbox.register("evaluate", evalGrasp, network=network, value_order=order)
    toolbox.register("mate", cxOnePointGenes, sizes=sizes)
    toolbox.register("mutate", mutUniformGenes, sizes=sizes, indpb=parameters.gene_mutation_rate)
    return toolbox


def evolve(evolution: Evolution, parameters: GaGraspParameters) -> None:
    size, cxpb = parameters.population_size, parameters.crossover_rate
    stalled = 0

    def breed(parents: Population) -> Population:
        nonlocal stalled
        if stalled == parameters.restart_after:
            stalled = 0
            return evolution.populate(size)
        chosen = evolution.toolbox.select(parents, size)
        if parameters.evaluate_after_crossover:
            children = evolution.vary(evolution.vary(chosen, cxpb, 0), 0, parameters.mutation_rate)
        else:
            children = evolution.vary(chosen, cxpb, parameters.mutation_rate)
        everyone = children + parents if parameters.ties == "children" else parents + children
        survivors = fittest(everyone, size)
        stalled = 0 if survivors[0].fitness > fittest(parents, 1)[0].fitness else stalled + 1
        return survivors

    evolution.run(size, breed)


GA_GRASP = genetic_algorithm(
    make_toolbox,
    evolve,
    summary="GA on the variable order of a greedy dom/deg decoder",
    source="Cebrián and Dotú",
    parameters=GaGraspParameters,
    default_allowance=Allowance(max_evaluations=100_000),
)
