"""Operators whose genes are routes, written as one permutation.

With n stops, the genes below n are the stops, and gene n + v begins the route of vehicle v. The
stops before the first such gene are left out. Any permutation will do: the decoder finds a place
for each stop that must be served, or that its vehicle may not serve. An individual also carries
`choices`, for the problem's other variables.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError
from deap_csp.operators.genes import checked_permutation, store
from deap_csp.operators.individual import Genes, Individual, individual_of
from deap_csp.operators.objectives import fitness_of
from deap_csp.parameters import Positive, checked
from deap_csp.run.budget import Budget
from deap_csp.search.routing.engine import RouteSearch
from deap_csp.search.routing.genomes import Genome, decoder_for
from deap_csp.search.routing.instance import Instance


def initRoutes(network: AnyNetwork) -> Individual:
    """Cheapest insertion of the stops, in a random order or by distance, load or window."""
    genome = decoder_for(network).created()
    return with_genome(Individual(genome.order.tolist()), genome)


def expressRoutes(individual: Genes, network: AnyNetwork) -> Genes:
    """The decoder: the value vector of the routes."""
    return _expressed(individual, network)[0]


def evalRoutes(
    individual: Genes, network: AnyNetwork, budget: Budget | None = None
) -> tuple[Any, ...]:
    """As `evalObjective` on the decoded values, or as `evalViolations` without an objective."""
    return fitness_of(*_expressed(individual, network), network, budget)


def cxRoutes(first: Genes, second: Genes, network: AnyNetwork) -> tuple[Genes, Genes]:
    """Selective route exchange: each child takes some neighbouring routes of the other parent.

    Nagata and Kobayashi, "A memetic algorithm for the pickup and delivery problem with time windows
    using selective route exchange crossover".
    """
    decoder, parents = decoder_for(network), [genome_of(it, network) for it in (first, second)]
    one, other = decoder.crossed(*parents), decoder.crossed(*parents[::-1])
    return with_genome(first, one), with_genome(second, other)


def mutRoutes(individual: Genes, network: AnyNetwork) -> tuple[Genes]:
    """One random move: a string of stops is moved, reversed or swapped with another."""
    return (with_genome(individual, decoder_for(network).mutated(genome_of(individual, network))),)


def mutImproveRoutes(
    individual: Genes, network: AnyNetwork, work: int | None = None, budget: Budget | None = None
) -> tuple[Genes]:
    """A walk that never ends worse: ruin and recreate, or chained Lin-Kernighan on a single tour.

    `work` is in units of about two nanoseconds; by default a walk takes some milliseconds, or what
    `solve` allots.
    """
    genome = genome_of(individual, network)
    search = (budget or Budget(network, optimises=True)).shared(RouteSearch)
    work = None if work is None else checked("work", work, Positive)
    return (with_genome(individual, search.improve(genome, work, budget is not None)),)


def _expressed(individual: Genes, network: AnyNetwork) -> tuple[Individual, int]:
    """With the decoder's own measure of their violation."""
    decoder = decoder_for(network)
    violation, _ = decoder.judge(genome_of(individual, network))
    return individual_of(decoder.values()), int(violation)


def genome_of(individual: Any, network: AnyNetwork) -> Genome:
    """Checked, since kernels trust it."""
    instance = network.derived(Instance)
    order = checked_permutation(individual, instance.stops + instance.fleet)
    sizes = instance.targets.sizes
    choices = np.array(getattr(individual, "choices", 0 * sizes), dtype=np.int64)
    if choices.shape != sizes.shape or not ((choices >= 0) & (choices < sizes)).all():
        raise InputError("the individual's choices are those of another problem")
    return Genome(order, choices, instance.stops)


def with_genome(individual: Any, genome: Genome) -> Any:
    with suppress(AttributeError):  # a bare list has only the order
        individual.choices = genome.choices
    return store(individual, Individual(genome.order.astype(np.int32).tobytes()))
