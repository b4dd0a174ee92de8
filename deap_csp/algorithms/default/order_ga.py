"""`order-ga`: a steady-state GA on orders, whose children are improved by a walk.

It runs in epochs, each some times as long as the last, with a larger population and longer walks.
Members keep a distance that shrinks to nothing as the epoch ends: Constantino and Segura, "A
parallel memetic algorithm with explicit management of diversity for the job shop scheduling
problem".
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from statistics import fmean
from typing import Any

from deap import base, tools

from deap_csp.algorithms.default.encodings import encoding_for
from deap_csp.algorithms.default.orders import order_of
from deap_csp.algorithms.evolution import Evolution, Population, fittest
from deap_csp.algorithms.registry import Algorithm, find_algorithm
from deap_csp.algorithms.toolboxes import base_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.objectives import initWithObjective
from deap_csp.parameters import Positive
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.run.spans import Span


class Tuning:
    """The tuned numbers of the GA on orders."""

    FIRST_EPOCH, EPOCH_FOR_A_GENE, GROWTH = 1_000_000, 20_000, 8  # in work
    # The population is the root of the least walks that an epoch has room for, over this.
    WALKS_FOR_A_PAIR, SMALLEST_POPULATION, LARGEST_POPULATION = 3, 3, 30
    GENERATIONS = 12  # children for each member
    TOURNAMENT = 2
    DISTANCE = 0.4  # that members keep at first, as a share of that between founders


@dataclass(frozen=True)
class OrderGaParameters:
    """It needs no tuning: this is for measuring what the population is worth."""

    population_size: Positive | None = None  # None: it grows with the run; 1: one walk


def make_toolbox(network: AnyNetwork, _: Any = None) -> base.Toolbox:
    if not network.derived(order_of).size:
        return _memetic().make_toolbox(network, _memetic().parameters())
    return _toolbox_on_orders(network)


def _memetic() -> Any:
    """It stands in where there is nothing to put in order."""
    return find_algorithm("memetic")


def _toolbox_on_orders(network: AnyNetwork) -> base.Toolbox:
    encoding = encoding_for(network)
    individual: Any = partial(encoding.individual, network)
    if network.goal is not None:
        individual = partial(initWithObjective, individual, network)
    toolbox = base_toolbox(network, individual, partial(encoding.express, network=network))
    toolbox.register("evaluate", encoding.evaluate, network=network, budget=None)
    toolbox.register("select", tools.selTournament, tournsize=Tuning.TOURNAMENT)
    toolbox.register("mate", encoding.mate, network=network)
    toolbox.register("mutate", encoding.mutate, network=network)
    toolbox.register("improve", encoding.improve, network=network, budget=None)
    return toolbox


def run(
    network: AnyNetwork, parameters: OrderGaParameters, budget: Budget, toolbox: base.Toolbox
) -> None:
    if not network.derived(order_of).size:
        _memetic().run(network, _memetic().parameters(), budget, toolbox)
        return
    if budget.goal is not None:
        budget.end_when_stale()
    deque(Epochs(budget, toolbox, parameters.population_size).generations(), maxlen=0)


class Epochs:
    """Without a toolbox it is a member of a portfolio, and pauses within its walks too."""

    def __init__(
        self, budget: Budget, toolbox: base.Toolbox | None = None, size: int | None = None
    ) -> None:
        self._budget, self._given_size = budget, size
        self._encoding = encoding = encoding_for(budget.network)
        self._genome_of = partial(encoding.genome_of, network=budget.network)
        own, self._pauses = _toolbox_on_orders(budget.network), toolbox is None
        self._evolution = Evolution(budget, toolbox or own, own)
        self._toolbox = self._evolution.toolbox
        self.search = encoding.search(budget) if self._pauses else budget.shared(encoding.search)
        self.search.next_span = lambda: self._epoch.part(1 / self._walks)
        self._epoch, self._size, self._walks, self._founders = Span(self.search, 0), 1, 1, 0
        self._work = (size or 1) * (Tuning.FIRST_EPOCH + Tuning.EPOCH_FOR_A_GENE * self.search.size)
        self._first_distance, self._gains = 0.0, -1
        self.idle = 0
        """The last epochs in a row, in which the run has gained nothing."""

    def generations(self) -> Iterator[None]:
        return self._evolution.generations(1, self._breed)

    def _breed(self, population: Population) -> Generator[None, None, Population]:
        toolbox, self.search.is_refining = self._toolbox, False
        if self._epoch.progress >= 1:
            champion = self._begin_epoch(population)
            return fittest([(yield from self._improved(champion)), champion], 1)
        if self._founders < self._size:
            self._founders += 1
            population = [*population, (yield from self._improved(*self._evolution.populate(1)))]
            if self._founders == self._size:
                pairs = pairwise(map(self._genome_of, population))
                apart = fmean(self._encoding.distance(*pair) for pair in pairs)
                self._first_distance = Tuning.DISTANCE * apart
            return population
        [first] = toolbox.select(population, 1)
        others, child = [each for each in population if each is not first], toolbox.clone(first)
        if others:
            self.search.is_refining = True
            child = toolbox.mate(child, toolbox.clone(*toolbox.select(others, 1)))[0]
        if list(child) == list(first):
            (child,) = toolbox.mutate(child)
        return self._with(population, (yield from self._improved(child)))

    def _begin_epoch(self, population: Population) -> Any:
        """The one that no longer one could follow takes all the time. Gives its first founder."""
        budget, self._epoch = self._budget, Span(self.search, self._work)
        self._work *= Tuning.GROWTH
        rest = Span(self.search, budget.seconds_left, is_timed=True)
        if rest.work < self._epoch.work + self._work:
            self._epoch = rest
        walks = self._epoch.work / self.search.least_walk
        size = min(Tuning.LARGEST_POPULATION, int(math.sqrt(walks / Tuning.WALKS_FOR_A_PAIR)))
        self._size = self._given_size or (size if size >= Tuning.SMALLEST_POPULATION else 1)
        self._walks = 1 if self._size == 1 else self._size * Tuning.GENERATIONS
        self._founders, gains = 1, len(budget.incumbent.history)
        self.idle, self._gains = self.idle + 1 if gains == self._gains else 0, gains
        return fittest([*self._from_incumbent(population[0]), *population], 1)[0]

    def _from_incumbent(self, like: Any) -> Population:
        """It may be the user's start, or the find of another search."""
        budget, twin = self._budget, self._toolbox.clone(like)
        known = budget.hints.take_first(), budget.incumbent.values, budget.incumbent.unvalued
        if (values := next((each for each in known if each is not None), None)) is None:
            return []
        del twin.fitness.values
        twin = self._encoding.with_genome(twin, self.search.genome_of(values))
        return self._evolution.evaluate([twin])

    def _improved(self, individual: Any) -> Generator[None, None, Any]:
        child = self._toolbox.clone(individual)
        if self._pauses:
            walk = self.search.walk(self._genome_of(child), self.search.next_span())
            self._encoding.with_genome(child, (yield from walk))
        else:
            (child,) = self._toolbox.improve(child)
        del child.fitness.values
        return self._evolution.evaluate([child])[0]

    def _with(self, population: Population, child: Any) -> Population:
        """It replaces the worst; or the nearest, if some are too near and it beats them all."""
        own = self._genome_of(child)
        apart = [self._encoding.distance(own, self._genome_of(each)) for each in population]
        least = self._first_distance * max(0.0, 1 - self._epoch.progress)
        near = [each for each, distance in zip(population, apart) if distance <= least]
        ranked = fittest(population, len(population))
        rival = population[apart.index(min(apart))] if near else ranked[-1]
        if any(each.fitness > child.fitness for each in near or [rival]):
            return population
        return [child if each is rival else each for each in population]


ORDER_GA = Algorithm(
    summary="GA on the order of tasks or of stops, with tabu search and annealing",
    source="Nowicki and Smutnicki; Valls and others; Christiaens and Vanden Berghe",
    parameters=OrderGaParameters,
    run=run,
    make_toolbox=make_toolbox,
    optimises=True,
    has_generations=True,
    takes_specialists=True,
    default_allowance=Allowance(max_evaluations=20_000_000),
)
