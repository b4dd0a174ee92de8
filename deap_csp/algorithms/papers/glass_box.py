"""Glass-Box: a small GA on value vectors that repairs every child."""

from __future__ import annotations

from dataclasses import dataclass

from deap import algorithms
from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution, Population, fittest, with_elites
from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.glass_box import NewValue, mutGlassBox
from deap_csp.operators.variation import cxOnePointGenes
from deap_csp.parameters import Count, Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class GlassBoxParameters:
    """Cebrián and Dotú, section 6, give the repair rule and no settings: these are our reading."""

    population_size: Positive = 50
    crossover_rate: Probability = 1.0
    mutation_rate: Probability = 1.0  # for each child
    gene_mutation_rate: Probability = 0.1  # for each gene of a child that mutates
    tournament_size: Positive = 2
    elites: Count = 1
    new_value: NewValue = "least-conflicting"


def make_toolbox(network: AnyNetwork, parameters: GlassBoxParameters) -> Toolbox:
    toolbox = value_toolbox(network, parameters.gene_mutation_rate, parameters.tournament_size)
    toolbox.register("mate", cxOnePointGenes, sizes=network.sizes)
    toolbox.register("improve", mutGlassBox, network=network, new_value=parameters.new_value)
    return toolbox


def evolve(evolution: Evolution, parameters: GlassBoxParameters) -> None:
    toolbox, improve = evolution.toolbox, evolution.watched(evolution.toolbox.improve)
    rates = parameters.crossover_rate, parameters.mutation_rate

    def breed(parents: Population) -> Population:
        varied = algorithms.varAnd(toolbox.select(parents, len(parents)), toolbox, *rates)
        children = [improve(child)[0] for child in varied]
        for child in children:
            del child.fitness.values
        return with_elites(evolution.evaluate(children), fittest(parents, parameters.elites))

    evolution.run(parameters.population_size, breed)


GLASS_BOX = genetic_algorithm(
    make_toolbox,
    evolve,
    summary="GA that repairs the violated constraints of every child",
    source="Marchiori, in Cebrián and Dotú",
    parameters=GlassBoxParameters,
    default_allowance=Allowance(max_evaluations=100_000),
)
