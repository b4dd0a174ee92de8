"""Routes as one permutation, outside the kernels: decoded, mixed and compared.

The genes are the stops, and after those in number one for each vehicle. A vehicle's gene is
followed by its stops, and the stops before the first such gene are left out.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.chance import new_seed
from deap_csp.search.routing.annealing import FILL, LOAD, MUTATE, load, write_genes
from deap_csp.search.routing.instance import Instance
from deap_csp.search.routing.tables import FOR_DISTANCE, NOBODY


class Genome(NamedTuple):
    order: Longs
    choices: Longs  # an index for each of the other variables that are searched
    stops: int


class Decoder:
    """It has arrays of its own, so a thread needs one for itself."""

    def __init__(self, network: AnyNetwork) -> None:
        self.instance = instance = network.derived(Instance)
        self.walker = instance.new_walker()

    def judge(self, genome: Genome, way: int = LOAD, seed: int = 0) -> tuple[int, float]:
        """Its violation and its cost. It becomes the present and the best plan."""
        walker, state = self.walker, self.walker.state
        walker.generator[0], walker.weights[:] = seed, walker.first_weights
        state.guidance = float(not self.instance.tables.rates[:, FOR_DISTANCE].all())
        state.is_blind = way == MUTATE and self.instance.is_black_box
        load(walker, genome.order, genome.choices, way)
        return state.best_violation, state.best_cost

    def best(self) -> Genome:
        return self.genome_at(self.walker.best)

    def genome_at(self, nexts: Longs) -> Genome:
        """The choices follow the nexts of all nodes."""
        instance = self.instance
        order = np.zeros(instance.stops + instance.fleet, np.int64)
        write_genes(nexts, instance.stops, order)
        return Genome(order, nexts[len(instance.tables.places) :].copy(), instance.stops)

    def values(self) -> Ints:
        """Of the user's variables, in the present plan."""
        routing, nexts = self.instance.routing, self.walker.plan.nexts
        values = self.walker.evaluator.trail.cells[: routing.rest.n_variables].astype(
            routing.rest.sizes.dtype
        )
        values[routing.variables] = routing.values_of(routes_of(self.genome_at(nexts)))
        return values

    def genome_of(self, values: Any, known: Any) -> Genome:
        """`known` are the same values, or -1."""
        choices = np.asarray(values, dtype=np.int64)[self.instance.targets.choices]
        routes = self.instance.routing.stops_of(np.asarray(known, dtype=np.int64))
        return self.filled(routes, choices, LOAD)

    def filled(self, routes: Sequence[Sequence[int]], choices: Longs, way: int = FILL) -> Genome:
        """With the stops that they lack put in."""
        self.judge(genome_with(routes, choices, self.instance.stops), way, new_seed())
        return self.best()

    def created(self) -> Genome:
        choices = np.random.default_rng(new_seed()).integers(self.instance.targets.sizes)
        return self.filled([[]] * self.instance.fleet, choices)

    def mutated(self, genome: Genome) -> Genome:
        sizes, chance = self.instance.targets.sizes, np.random.default_rng(new_seed())
        is_changed = chance.random(len(sizes)) < 1 / (1 + len(sizes))
        choices = np.where(is_changed, chance.integers(sizes), genome.choices)
        self.judge(genome._replace(choices=choices), MUTATE, new_seed())
        return self.best()

    def crossed(self, first: Genome, second: Genome) -> Genome:
        """Some neighbouring routes of the second replace those of the first that are most alike.

        Nagata and Kobayashi, "A memetic algorithm for the pickup and delivery problem with time
        windows using selective route exchange crossover". Of a single route it takes a stretch.
        """
        instance, chance = self.instance, np.random.default_rng(new_seed())
        own, other = routes_of(first), routes_of(second)
        choices = np.where(chance.random(len(first.choices)) < 0.5, first.choices, second.choices)
        used = [vehicle for vehicle, route in enumerate(other) if route]
        if len(used) < 2:
            return self.filled(_with_stretch(own, [*chain(*other)], chance), choices)
        apart = instance.layout.matrix[chance.integers(instance.stops)]
        used.sort(key=lambda vehicle: apart[other[vehicle]].mean())
        given = used[: chance.integers(1, len(used) // 2 + 1)]
        taken = {stop for vehicle in given for stop in other[vehicle]}
        shares = [len(taken.intersection(route)) / (len(route) or 1) for route in own]
        routes = [[stop for stop in route if stop not in taken] for route in own]
        kinds = instance.tables.vehicles.kind.tolist()
        ranked = sorted(
            range(instance.fleet),
            key=lambda it: -shares[it] if shares[it] > 0.5 else len(routes[it]),
        )
        for vehicle in given:
            ranked.remove(taker := next(it for it in ranked if kinds[it] == kinds[vehicle]))
            routes[taker] = other[vehicle]
        return self.filled(routes, choices)


def _with_stretch(routes: list[list[int]], donor: list[int], chance: Any) -> list[list[int]]:
    """A stretch of the donor follows its first stop, wherever that is."""
    first, end = np.sort(chance.integers(len(donor) + 1, size=2))
    head, stretch = donor[first : first + 1], donor[first + 1 : end]
    moved = set(stretch)
    return [
        [it for stop in route if stop not in moved for it in [stop, *stretch * ([stop] == head)]]
        for route in routes
    ]


def genome_with(routes: Sequence[Sequence[int]], choices: Longs, stops: int) -> Genome:
    served = [gene for vehicle, route in enumerate(routes) for gene in (stops + vehicle, *route)]
    left_out = np.setdiff1d(np.arange(stops), served)
    return Genome(np.concatenate([left_out, served], dtype=np.int64), choices, stops)


def routes_of(genome: Genome) -> list[list[int]]:
    genes, cuts = genome.order.tolist(), np.flatnonzero(genome.order >= genome.stops).tolist()
    routes = {genes[first]: genes[first + 1 : end] for first, end in zip(cuts, [*cuts[1:], None])}
    return [routes[vehicle] for vehicle in sorted(routes)]


def distance(genome: Genome, other: Genome) -> float:
    """The share of the stops whose next one is not beside them in the other."""
    (nexts, _), (following, before) = _beside(genome), _beside(other)
    return float(np.mean((nexts != following) & (nexts != before)))


def _beside(genome: Genome) -> tuple[Longs, Longs]:
    """By stop, with NOBODY for any depot."""
    padded = np.concatenate(
        [[NOBODY], np.where(genome.order < genome.stops, genome.order, NOBODY), [NOBODY]]
    )
    places = np.argsort(genome.order)[: genome.stops] + 1
    return padded[places + 1], padded[places - 1]


def decoder_for(network: AnyNetwork) -> Decoder:
    return network.derived_for_thread(Decoder)
