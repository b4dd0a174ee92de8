"""Operators whose genes are an order of tasks. A serial decoder turns that into a schedule.

The genes are a permutation, and any permutation will do, since a task is placed after its
predecessors wherever it stands. An individual also carries `choices`, of resources and other
values, and `waits`. Without those, each task takes the resource on which it ends first.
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
from deap_csp.randomness import source
from deap_csp.run.budget import Budget
from deap_csp.search.scheduling.engine import ScheduleSearch
from deap_csp.search.scheduling.genomes import Genome, decoder_for
from deap_csp.search.scheduling.instance import Instance
from deap_csp.search.scheduling.tables import FAR


def initSchedule(network: AnyNetwork) -> Individual:
    """An order by the dispatch rule "earliest due date", on dates that are shifted at random."""
    genome = decoder_for(network).dispatched(source().random() ** 2)
    return with_genome(Individual(genome.order.tolist()), genome)


def expressSchedule(individual: Genes, network: AnyNetwork) -> Genes:
    """The decoder: the value vector in which each task in turn starts as early as it fits.

    Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited".
    """
    return _expressed(individual, network)[0]


def evalSchedule(
    individual: Genes, network: AnyNetwork, budget: Budget | None = None
) -> tuple[Any, ...]:
    """As `evalObjective` on the decoded values, or as `evalViolations` without an objective."""
    return fitness_of(*_expressed(individual, network), network, budget)


def cxSchedule(first: Genes, second: Genes, network: AnyNetwork) -> tuple[Genes, Genes]:
    """Each child keeps every pair of tasks in the order on which the parents agree."""
    decoder, parents = decoder_for(network), [genome_of(it, network) for it in (first, second)]
    one, other = decoder.crossed(*parents), decoder.crossed(*parents[::-1])
    return with_genome(first, one), with_genome(second, other)


def mutSchedule(individual: Genes, network: AnyNetwork) -> tuple[Genes]:
    """One random move: of a task or a whole job in the order, to another resource, or a wait."""
    return (with_genome(individual, decoder_for(network).mutated(genome_of(individual, network))),)


def mutImproveSchedule(
    individual: Genes, network: AnyNetwork, work: int | None = None, budget: Budget | None = None
) -> tuple[Genes]:
    """A walk that never ends worse: tabu search on critical blocks, or else annealing.

    Under capacities each step is a forward-backward improvement. `work` is in units of about two
    nanoseconds; by default a walk takes some milliseconds, or what `solve` allots.
    """
    genome = genome_of(individual, network)
    search = (budget or Budget(network, optimises=True)).shared(ScheduleSearch)
    work = None if work is None else checked("work", work, Positive)
    return (with_genome(individual, search.improve(genome, work, budget is not None)),)


def _expressed(individual: Genes, network: AnyNetwork) -> tuple[Individual, int]:
    """With the decoder's own measure of their violation."""
    decoder = decoder_for(network)
    violation, _ = decoder.judge(genome_of(individual, network))
    return individual_of(decoder.values(decoder.walker.trial)), int(violation)


def genome_of(individual: Any, network: AnyNetwork) -> Genome:
    """Checked, since kernels trust it."""
    instance = network.derived(Instance)
    order, bounds = checked_permutation(individual, len(instance.movable)), instance.open_choices
    choices = np.asarray(getattr(individual, "choices", bounds), dtype=np.int64)
    waits = np.asarray(getattr(individual, "waits", instance.first_waits), dtype=np.int64)
    fits = choices.shape == bounds.shape and waits.shape == instance.first_waits.shape
    if not (fits and (bounds <= choices).all() and (choices < network.sizes).all()):
        raise InputError("the individual's choices or waits are those of another problem")
    return Genome(order, choices, np.where(instance.is_maximum, -FAR, waits.clip(-FAR, FAR >> 16)))


def with_genome(individual: Any, genome: Genome) -> Any:
    with suppress(AttributeError):  # a bare list has only the order
        individual.choices, individual.waits = genome.choices, genome.waits
    return store(individual, Individual(genome.order.astype(np.int32).tobytes()))
