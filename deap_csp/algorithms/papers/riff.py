"""Riff's two GAs, which differ only in their operators: `arc` and `asexual`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from deap.base import Toolbox

from deap_csp.algorithms.papers.generational import genetic_algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.arc import SecondChild, cxArc, evalArc, mutArc
from deap_csp.operators.asexual import Choice, cxAsexual
from deap_csp.parameters import Count, Positive, Probability
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class _SharedParameters:
    population_size: Positive = 20
    crossover_rate: Probability = 0.9  # p_c
    mutation_rate: Probability = 1.0  # for each child
    gene_mutation_rate: Probability = 0.1  # p_m, for each gene of a child that mutates
    tournament_size: Positive = 2
    elites: Count = 1


@dataclass(frozen=True)
class ArcParameters(_SharedParameters):
    """The paper states no settings: these are our reading."""

    second_child: SecondChild = "mirrored"


@dataclass(frozen=True)
class AsexualParameters(_SharedParameters):
    """(#, r, b) is the member of the family that Riff compares with."""

    n: Positive | Literal["#"] = "#"  # how many genes change
    p: Choice = "r"  # which: random, or biased to those in conflict
    g: Choice = "b"  # to what: random, or biased to the fewest conflicts


def make_arc_toolbox(network: AnyNetwork, parameters: ArcParameters) -> Toolbox:
    toolbox = _shared_toolbox(network, parameters)
    toolbox.register("mate", cxArc, network=network, second_child=parameters.second_child)
    toolbox.register("mutate", mutArc, network=network, indpb=parameters.gene_mutation_rate)
    return toolbox


def make_asexual_toolbox(network: AnyNetwork, parameters: AsexualParameters) -> Toolbox:
    toolbox = _shared_toolbox(network, parameters)
    n, p, g = parameters.n, parameters.p, parameters.g
    toolbox.register("mate", cxAsexual, network=network, n=n, p=p, g=g)
    return toolbox


def _shared_toolbox(network: AnyNetwork, parameters: _SharedParameters) -> Toolbox:
    toolbox = value_toolbox(network, parameters.gene_mutation_rate, parameters.tournament_size)
    toolbox.register("evaluate", evalArc, network=network)
    return toolbox


ARC = genetic_algorithm(
    make_arc_toolbox,
    summary="GA whose crossover and mutation follow the constraint graph",
    source="Riff",
    parameters=ArcParameters,
    default_allowance=Allowance(max_generations=500),
)
ASEXUAL = genetic_algorithm(
    make_asexual_toolbox,
    summary="GA with an asexual (n, p, g) operator in the place of crossover",
    source="Eiben et al., in Riff",
    parameters=AsexualParameters,
    default_allowance=Allowance(max_generations=1500),
)
