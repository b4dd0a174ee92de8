"""Routes as linked lists, with what each exceeds and costs kept up to date.

Lateness is time warp, in segments that join in constant time: Vidal, Crainic, Gendreau and Prins,
"A hybrid genetic algorithm with adaptive diversity management for a large class of vehicle routing
problems with time-windows".
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.records import record, records
from deap_csp.search.routing.tables import (
    FIXED,
    FOR_DISTANCE,
    FOR_DURATION,
    FORBIDDEN,
    LOADS,
    NOBODY,
    RANGE,
    SEGMENT_FIELDS,
    WARP,
    Tables,
)

Segment = tuple[int, int, int, int]
_ROUTE_FIELDS = "stops", "distance", "duration", "is_stale", "is_unmeasured", "stamp"


class Plan(NamedTuple):
    nexts: Longs  # by node
    previous: Longs
    vehicles: Longs  # by node, or NOBODY
    legs: Longs  # by node: the distance to the next
    heads: Any  # by node: the segment from the start up to it
    tails: Any  # and from it to the end
    peaks: Longs  # [node, load, the running sum there, its highest until there or from there on]
    routes: Any
    loads: Longs  # [vehicle, load]
    prices: Floats  # by vehicle
    excesses: Longs  # [vehicle, kind]
    totals: Longs  # by kind of excess
    state: Any


def new_plan(tables: Tables) -> Plan:
    nodes, (fleet, loads) = len(tables.places), tables.capacities.shape
    segments = [np.zeros((len(tables.windows), len(SEGMENT_FIELDS))) for _ in range(2)]
    return Plan(
        nexts=np.zeros(nodes, dtype=np.int64),
        previous=np.zeros(nodes, dtype=np.int64),
        vehicles=np.zeros(nodes, dtype=np.int64),
        legs=np.zeros(nodes, dtype=np.int64),
        heads=records(SEGMENT_FIELDS, segments[0]),
        tails=records(SEGMENT_FIELDS, segments[1]),
        peaks=np.zeros((nodes, loads, 3), dtype=np.int64),
        routes=records(_ROUTE_FIELDS, np.zeros((fleet, len(_ROUTE_FIELDS)))),
        loads=np.zeros((fleet, loads), dtype=np.int64),
        prices=np.zeros(fleet),
        excesses=np.zeros((fleet, LOADS + loads), dtype=np.int64),
        totals=np.zeros(LOADS + loads, dtype=np.int64),
        state=record(price=0.0, distance=0, served=0, used=0, work=0),
    )


@inline
def count_stops(tables: Tables) -> int:
    return len(tables.penalties)


@inline
def start_of(tables: Tables, vehicle: int) -> int:
    """Its node. That of its end is the next number."""
    return count_stops(tables) + 2 * vehicle


@inline
def between(tables: Tables, matrix: Longs, first: int, second: int) -> int:
    return matrix[at(tables.places[at(first)] * tables.width + tables.places[at(second)])]


@inline
def segment_of(own: Any) -> Segment:
    return own.duration, own.warp, own.early, own.late


@inline
def joined(first: Segment, travel: int, second: Segment) -> Segment:
    reach = first[0] - first[1] + travel
    wait, warp = max(second[2] - reach - first[3], 0), max(first[2] + reach - second[3], 0)
    early, late = max(second[2] - reach, first[2]) - wait, min(second[3] - reach, first[3]) + warp
    return first[0] + second[0] + travel + wait, first[1] + second[1] + warp, early, late


@inline
def warp_of(tables: Tables, vehicle: int, whole: Segment) -> int:
    return whole[1] + max(0, whole[0] - whole[1] - tables.vehicles[at(vehicle)].shift)


@subroutine
def clear(tables: Tables, plan: Plan) -> None:
    """Leave every stop out."""
    state, fleet = plan.state, len(plan.routes)
    state.price, state.distance, state.served, state.used = 0.0, 0, 0, 0
    for kind in range(len(plan.totals)):
        plan.totals[at(kind)] = 0
    for stop in range(count_stops(tables)):
        plan.vehicles[at(stop)], plan.nexts[at(stop)] = NOBODY, stop
        state.price += tables.penalties[at(stop)]
        plan.totals[FORBIDDEN] += not tables.allowed[stop, fleet]
    for vehicle in range(fleet):
        start, route = start_of(tables, vehicle), plan.routes[at(vehicle)]
        plan.nexts[at(start)] = start + 1
        plan.previous[at(start + 1)] = start
        plan.legs[at(start)] = 0
        plan.vehicles[at(start)] = plan.vehicles[at(start + 1)] = vehicle
        route.stops, route.distance, route.is_unmeasured, plan.prices[at(vehicle)] = 0, 0, False, 0
        for kind in range(len(plan.totals)):
            plan.excesses[vehicle, kind] = 0
        for load in range(plan.loads.shape[1]):
            plan.loads[vehicle, load] = 0
        refresh(tables, plan, vehicle)


@inline
def link(tables: Tables, plan: Plan, stop: int, after: int) -> None:
    """Its route is stale until `refresh`."""
    following, vehicle = plan.nexts[at(after)], plan.vehicles[at(after)]
    plan.nexts[at(after)] = plan.previous[at(following)] = stop
    plan.previous[at(stop)] = after
    plan.nexts[at(stop)] = following
    plan.vehicles[at(stop)] = vehicle
    inward = between(tables, tables.reversed_distances, stop, after)
    outward = between(tables, tables.distances, stop, following)
    _count(tables, plan, stop, vehicle, 1, inward + outward - plan.legs[at(after)])
    plan.legs[at(after)], plan.legs[at(stop)] = inward, outward


@inline
def unlink(tables: Tables, plan: Plan, stop: int) -> None:
    before = plan.previous[at(stop)]
    following = plan.nexts[at(stop)]
    vehicle = plan.vehicles[at(stop)]
    plan.nexts[at(before)], plan.previous[at(following)] = following, before
    plan.nexts[at(stop)], plan.vehicles[at(stop)] = stop, NOBODY
    is_last = plan.routes[at(vehicle)].stops == 1
    leg = 0 if is_last else between(tables, tables.distances, before, following)
    _count(tables, plan, stop, vehicle, -1, leg - plan.legs[at(before)] - plan.legs[at(stop)])
    plan.legs[at(before)] = leg


@inline
def _count(tables: Tables, plan: Plan, stop: int, vehicle: int, sign: int, distance: int) -> None:
    route, state = plan.routes[at(vehicle)], plan.state
    state.used += sign * (route.stops + min(sign, 0) == 0)
    route.stops += sign
    route.distance += distance
    route.is_stale = True
    state.served, state.distance = state.served + sign, state.distance + distance
    state.price -= sign * tables.penalties[at(stop)]
    allowed = tables.allowed[at(stop)]
    plan.totals[FORBIDDEN] += sign * (int(allowed[len(allowed) - 1]) - int(allowed[at(vehicle)]))
    for load in range(plan.loads.shape[1]):
        plan.loads[at(vehicle), at(load)] += sign * tables.amounts[at(stop), at(load)]
    state.work += 10


@inline
def set_excess(plan: Plan, vehicle: int, kind: int, excess: int) -> None:
    excess = max(excess, 0)
    plan.totals[at(kind)] += excess - plan.excesses[at(vehicle), at(kind)]
    plan.excesses[at(vehicle), at(kind)] = excess


@subroutine
def refresh(tables: Tables, plan: Plan, vehicle: int) -> None:
    route, start = plan.routes[at(vehicle)], start_of(tables, vehicle)
    route.is_stale, route.duration = False, 0
    if len(tables.windows):
        whole = _join_segments(tables, plan, start)
        route.duration = (whole[0] - whole[1]) * (route.stops > 0)
        set_excess(plan, vehicle, WARP, warp_of(tables, vehicle, whole) * (route.stops > 0))
        plan.state.work += 5 * route.stops
    for load in range(plan.loads.shape[1]):
        amount = plan.loads[at(vehicle), at(load)]
        if load >= tables.first_peak:
            amount = _sum_peaks(tables, plan, start, load)
            plan.state.work += 3 * route.stops
        set_excess(plan, vehicle, LOADS + load, amount - tables.capacities[at(vehicle), at(load)])
    set_excess(plan, vehicle, RANGE, route.distance - tables.vehicles[at(vehicle)].range)
    rates = tables.rates[at(vehicle)]
    price = rates[FIXED] * (route.stops > 0) + rates[FOR_DISTANCE] * route.distance
    price += rates[FOR_DURATION] * route.duration
    plan.state.price += price - plan.prices[at(vehicle)]
    plan.prices[at(vehicle)] = price
    plan.state.work += 10


@inline
def _store(own: Any, segment: Segment) -> None:
    own.duration, own.warp, own.early, own.late = segment


@inline
def _join_segments(tables: Tables, plan: Plan, start: int) -> Segment:
    """Both directions in one loop, as neither waits for the other."""
    first, last = start, start + 1
    head, tail = segment_of(tables.windows[at(first)]), segment_of(tables.windows[at(last)])
    while True:
        _store(plan.heads[at(first)], head)
        _store(plan.tails[at(last)], tail)
        if last == start:
            return head
        following, before = plan.nexts[at(first)], plan.previous[at(last)]
        forth, back = plan.legs[at(first)], plan.legs[at(before)]
        if len(tables.times):
            forth = between(tables, tables.times, first, following)
            back = between(tables, tables.times, before, last)
        head = joined(head, forth, segment_of(tables.windows[at(following)]))
        tail = joined(segment_of(tables.windows[at(before)]), back, tail)
        first, last = following, before


@inline
def _sum_peaks(tables: Tables, plan: Plan, start: int, load: int) -> int:
    node, total, peak = start, 0, 0
    while node != start + 1:
        total += tables.amounts[at(node), at(load)] if node != start else 0
        peak = max(peak, total)
        plan.peaks[at(node), at(load), 0], plan.peaks[at(node), at(load), 1] = total, peak
        node = plan.nexts[at(node)]
    while node != start:
        node = plan.previous[at(node)]
        total = plan.peaks[at(node), at(load), 2] = max(total, plan.peaks[at(node), at(load), 0])
    return peak
