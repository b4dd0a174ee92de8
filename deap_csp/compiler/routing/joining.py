"""Several sets of routes as one, in which each vehicle may serve only the stops of its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.routing.routing import UNBOUNDED, Clock, Input, Measure, Quantity, Routing
from deap_csp.pulse import paced


class _Part(NamedTuple):
    """A routing, and the numbers that its own have in the whole."""

    routing: Routing
    stops: range
    vehicles: range
    places: Longs


def joined(routings: Sequence[Routing]) -> Routing:
    """They have one rest. Their first matrices become one, and so on, to be searched as fast."""
    if len(routings) == 1:
        return routings[0]
    parts = _parts_of(routings)
    stops, vehicles, places = (
        parts[-1].stops.stop,
        parts[-1].vehicles.stop,
        parts[-1].places[-1] + 1,
    )
    allowed = np.zeros((stops, vehicles + 1), dtype=np.bool_)
    quantities: list[Quantity] = []
    inputs = []
    for part in parts:
        allowed[np.ix_(part.stops, [*part.vehicles, -1])] = part.routing.allowed
        inputs += [
            _moved(it, part, len(quantities), vehicles, places) for it in paced(part.routing.inputs)
        ]
        quantities += [
            replace(
                it, subject=(part.stops if it.measure <= Measure.AT else part.vehicles)[it.subject]
            )
            for it in paced(part.routing.quantities)
        ]
    # A matrix of the whole is known by that of each part.
    keys = [(number,) * len(parts) for number in range(max(len(it.matrices) for it in routings))]
    clocks = []
    for number in range(max(len(it.clocks) for it in routings)):
        by_place, key = np.tile([[0], [0], [UNBOUNDED]], places), []
        for part in parts:
            for clock in (own := part.routing.clocks[number : number + 1]):
                by_place[:, part.places] = clock[1:]
            key.append(own[0].matrix if own else 0)
        keys += [tuple(key)] * (tuple(key) not in keys)
        clocks.append(Clock(keys.index(tuple(key)), *by_place))
    amounts = np.zeros((max(len(it.amounts) for it in routings), stops), dtype=np.int64)
    for part in parts:
        for whole, own_amounts in zip(amounts, part.routing.amounts):
            whole[part.stops] = own_amounts

    def values_of(routes: Sequence[Sequence[int]]) -> Ints:
        return np.concatenate([part.routing.values_of(_own(part, routes)) for part in parts])

    def stops_of(values: Ints) -> list[list[int]]:
        return [
            [part.stops[stop] for stop in route]
            for part in parts
            for route in part.routing.stops_of(values)
        ]

    return Routing(
        starts=np.concatenate([it.places[it.routing.starts] for it in parts]),
        ends=np.concatenate([it.places[it.routing.ends] for it in parts]),
        allowed=allowed,
        penalties=[penalty for it in routings for penalty in it.penalties],
        matrices=[_matrix_of(parts, key, places) for key in keys],
        amounts=list(amounts),
        clocks=clocks,
        quantities=quantities,
        rest=routings[0].rest,
        inputs=inputs,
        variables=np.concatenate([it.variables for it in routings]),
        values_of=values_of,
        stops_of=stops_of,
    )


def _parts_of(routings: Sequence[Routing]) -> list[_Part]:
    def ranges(sizes: list[int], first: int = 0) -> list[range]:
        return [range(it, it + size) for it, size in zip(accumulate(sizes, initial=first), sizes)]

    stops = ranges([len(it.allowed) for it in routings])
    vehicles = ranges([len(it.starts) for it in routings])
    counts = [max(it.starts.max(), it.ends.max()) + 1 - len(it.allowed) for it in routings]
    places = (
        np.array([*own, *depots]) for own, depots in zip(stops, ranges(counts, stops[-1].stop))
    )
    return list(map(_Part, routings, stops, vehicles, places))


def _moved(own: Input, part: _Part, first_quantity: int, vehicles: int, places: int) -> Input:
    indices = None
    if own.indices is not None:
        is_next = part.routing.quantities[own.quantity].measure is Measure.NEXT
        indices = np.zeros(places if is_next else vehicles + 1, dtype=np.int32)
        indices[part.places if is_next else [*part.vehicles, -1]] = own.indices
    return own._replace(quantity=own.quantity + first_quantity, indices=indices)


def _matrix_of(parts: list[_Part], key: tuple[int, ...], places: int) -> Longs:
    """The places of two parts are further apart than any of one, and so are not neighbours."""
    nothing = [np.zeros((1, 1), dtype=np.int64)]
    blocks = [part.routing.matrices[it : it + 1] or nothing for part, it in zip(parts, key)]
    matrix = np.full((places, places), max(block.max() for [block] in blocks) + 1)
    for part, [block] in zip(parts, blocks):
        matrix[np.ix_(part.places, part.places)] = block
    return matrix


def _own(part: _Part, routes: Sequence[Sequence[int]]) -> list[list[int]]:
    return [
        [stop - part.stops.start for stop in routes[vehicle] if int(stop) in part.stops]
        for vehicle in part.vehicles
    ]
