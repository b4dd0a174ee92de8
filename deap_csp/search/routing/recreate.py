"""The second half of a trial: each stop that is pending goes where it adds least.

Where other rules depend on it, its cheapest positions are priced by those too, in turn.
"""

from __future__ import annotations

import math

from deap_csp.jit.bits import at
from deap_csp.jit.chance import uniform
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.routing.measuring import bring_up_to_date, slow_loss
from deap_csp.search.routing.plan import (
    between,
    count_stops,
    joined,
    refresh,
    segment_of,
    start_of,
    warp_of,
)
from deap_csp.search.routing.tables import (
    FIXED,
    FOR_DISTANCE,
    FOR_DURATION,
    LOADS,
    NOBODY,
    RANGE,
    WARP,
)
from deap_csp.search.routing.tuning import Tuning
from deap_csp.search.routing.walker import (
    Walker,
    draw,
    happens,
    is_pending,
    put_after,
    refresh_touched,
)

_SCANNED, _FEW_STOPS, _LONG_ROUTE = Tuning.SCANNED, Tuning.FEW_STOPS, Tuning.LONG_ROUTE
_BLINK, _PRICED, _SHARED_LOSS = Tuning.BLINK, Tuning.PRICED, Tuning.SHARED_LOSS
FAST, EXPECTED = range(2)


@subroutine
def recreate(walker: Walker, is_thorough: bool) -> None:
    """A thorough one tries every route, and overlooks nothing."""
    state, pending = walker.state, walker.pending
    refresh_touched(walker)
    _sort_pending(walker)
    state.is_thorough = is_thorough
    for place in range(state.n_pending):
        stop = pending[at(place)]
        walker.marks[at(stop)] = 0
        after = _best_position(walker, stop)
        if after != NOBODY:
            put_after(walker, stop, after)
            refresh(walker.tables, walker.plan, walker.plan.vehicles[at(after)])


@inline
def _sort_pending(walker: Walker) -> None:
    """At random, or by one of the keys: Shell's sort, since all stops may be pending."""
    pending, count, ways = walker.pending, walker.state.n_pending, len(walker.targets.sort_keys)
    for place in range(1, count):
        other = draw(walker, place + 1)
        pending[at(place)], pending[at(other)] = pending[at(other)], pending[at(place)]
    way = draw(walker, ways + ways // 2 + 1)
    gap = count // 4 + 1 if way < ways else 0
    while gap:
        keys = walker.targets.sort_keys[at(way)]
        for place in range(gap, count):
            stop, hole = pending[at(place)], place
            while hole >= gap and keys[at(pending[at(hole - gap)])] > keys[at(stop)]:
                pending[at(hole)], hole = pending[at(hole - gap)], hole - gap
            pending[at(hole)] = stop
        gap = gap // 3 + (gap == 2)
    walker.plan.state.work += 12 * count


@inline
def _best_position(walker: Walker, stop: int) -> int:
    """The node that it should follow, or NOBODY if it is better left out."""
    tables, plan, targets, state = walker.tables, walker.plan, walker.targets, walker.state
    is_optional = tables.allowed[stop, len(plan.routes)]
    limit = tables.penalties[at(stop)] * state.eagerness if is_optional else math.inf
    state.is_listing, has_partners = targets.is_guided[at(stop)], False
    for partner in range(targets.first_partner[at(stop)], targets.first_partner[at(stop + 1)]):
        state.is_listing &= not is_pending(walker, targets.partners[at(partner)])
        has_partners = True
    state.least = math.inf if state.is_listing else limit
    state.position = NOBODY
    state.n_positions = 0
    state.stamp += 1
    for partner in range(targets.first_partner[at(stop)], targets.first_partner[at(stop + 1)]):
        _try_route(walker, stop, plan.vehicles[at(targets.partners[at(partner)])])
    favoured = state.n_positions
    is_whole = state.is_thorough or count_stops(tables) <= _FEW_STOPS
    for place in range(0 if is_whole else state.n_touched):
        _try_route(walker, stop, walker.touched[at(place)])
    for rank in range(1, 0 if is_whole else min(_SCANNED, targets.neighbours.shape[1])):
        _try_route(walker, stop, plan.vehicles[at(targets.neighbours[at(stop), at(rank)])])
    if is_whole or (state.position == NOBODY and not is_optional):
        for vehicle in range(len(plan.routes)):
            if plan.routes[at(vehicle)].stops:
                _try_route(walker, stop, vehicle)
    for kind in range(len(targets.first_of_kind) - 1 if plan.state.used < len(plan.routes) else 0):
        _try_route(walker, stop, _spare_vehicle(walker, kind))
    plan.state.work += 20 + 2 * _SCANNED
    if state.is_listing:
        return _best_of_listed(walker, stop, limit, favoured, has_partners)
    return state.position


@inline
def _spare_vehicle(walker: Walker, kind: int) -> int:
    """One of the kind that has no stop, or NOBODY. The one that was found last is asked first."""
    targets, routes = walker.targets, walker.plan.routes
    first, count = targets.first_of_kind[at(kind)], targets.first_of_kind[at(kind + 1)]
    cell, count = at(len(walker.marks) - 1 - kind), count - first
    place = draw(walker, count) if walker.state.is_listing else walker.marks[cell]
    for _ in range(count):
        if routes[at(targets.fleet[at(first + place)])].stops == 0:
            walker.marks[cell] = place
            return targets.fleet[at(first + place)]
        place = place + 1 if place + 1 < count else 0
        walker.plan.state.work += 1
    return NOBODY


@inline
def _try_route(walker: Walker, stop: int, vehicle: int) -> None:
    cell = at(count_stops(walker.tables) + vehicle)
    if vehicle != NOBODY and walker.marks[cell] != walker.state.stamp:
        walker.marks[cell] = walker.state.stamp
        if walker.tables.allowed[at(stop), at(vehicle)]:
            _scan_route(walker, stop, vehicle)


@subroutine
def _scan_route(walker: Walker, stop: int, vehicle: int) -> None:
    tables, plan, state = walker.tables, walker.plan, walker.state
    route, base = plan.routes[at(vehicle)], 0.0
    for load in range(tables.first_peak):
        excess = plan.loads[at(vehicle), at(load)] - tables.capacities[at(vehicle), at(load)]
        added = max(0, excess + tables.amounts[at(stop), at(load)]) - max(0, excess)
        base += walker.weights[at(LOADS + load)] * added
    if route.stops == 0:
        base += tables.rates[at(vehicle), FIXED] * state.thrift
    plan.state.work += 8
    if base >= state.least and not state.is_listing:
        return
    rate = tables.rates[at(vehicle), FOR_DISTANCE] + state.guidance
    rate *= state.thrift if route.stops == 0 else 1.0
    near, row = walker.targets.neighbours[at(stop)], stop * tables.width
    is_long = route.stops > _LONG_ROUTE and not state.is_thorough
    count = 2 * min(_SCANNED, len(near)) if is_long else route.stops + 1
    following = start_of(tables, vehicle)
    for tried in range(count):
        node = following
        if is_long:  # on each side of a neighbour; and in the stop's own place, at both ends
            node = near[at(tried >> 1)] if tried > 1 else start_of(tables, vehicle) + tried
            if plan.vehicles[at(node)] != vehicle:
                continue
            node = plan.previous[at(node)] if tried & 1 else node
        following = plan.nexts[at(node)]
        inward = tables.reversed_distances[at(row + tables.places[at(node)])]
        outward = tables.distances[at(row + tables.places[at(following)])]
        loss = base + rate * (inward + outward - plan.legs[at(node)])
        if loss < state.least or state.is_listing:
            _consider(walker, stop, node, loss, inward, outward)
    plan.state.work += 2 * count


@inline
def _consider(walker: Walker, stop: int, node: int, loss: float, inward: int, outward: int) -> None:
    """`loss` is that of the distance and the totals."""
    tables, plan, state = walker.tables, walker.plan, walker.state
    vehicle = plan.vehicles[at(node)]
    route, excesses = plan.routes[at(vehicle)], plan.excesses[at(vehicle)]
    distance = route.distance + inward + outward - plan.legs[at(node)]
    excess = distance - tables.vehicles[at(vehicle)].range
    loss += walker.weights[RANGE] * (max(0, excess) - excesses[RANGE])
    if len(tables.windows):
        following = plan.nexts[at(node)]
        if len(tables.times):
            inward = between(tables, tables.times, node, stop)
            outward = between(tables, tables.times, stop, following)
        head = joined(
            segment_of(plan.heads[at(node)]), inward, segment_of(tables.windows[at(stop)])
        )
        whole = joined(head, outward, segment_of(plan.tails[at(following)]))
        loss += walker.weights[WARP] * (warp_of(tables, vehicle, whole) - excesses[WARP])
        loss += tables.rates[at(vehicle), FOR_DURATION] * (whole[0] - whole[1] - route.duration)
        plan.state.work += 5
    for load in range(tables.first_peak, plan.loads.shape[1]):
        peaks = plan.peaks[at(node), at(load)]
        peak = max(peaks[1], peaks[2] + tables.amounts[at(stop), at(load)])
        excess = max(0, peak - tables.capacities[at(vehicle), at(load)])
        loss += walker.weights[at(LOADS + load)] * (excess - excesses[at(LOADS + load)])
    plan.state.work += 4
    if state.is_listing:
        place = at(state.n_positions)
        walker.positions[place] = node
        walker.losses[FAST, place] = walker.losses[EXPECTED, place] = loss
        state.n_positions += 1
    if loss < state.least and (state.is_thorough or not happens(walker, _BLINK)):
        state.least, state.position = loss, node


@inline
def _best_of_listed(
    walker: Walker, stop: int, limit: float, favoured: int, has_partners: bool
) -> int:
    """The first `favoured` positions are on the routes of its partners, and are asked first."""
    state, losses, vehicles = walker.state, walker.losses, walker.plan.vehicles
    bring_up_to_date(walker)
    # Little is gained by serving a stop, but where it mends a rule that it shares.
    best, floor = NOBODY, -math.inf if has_partners or limit < math.inf else 0.0
    for asked in range(_PRICED + favoured):
        chosen, least, end = NOBODY, math.inf, favoured if asked < favoured else state.n_positions
        for place in range(end):
            if losses[EXPECTED, at(place)] < least and losses[FAST, at(place)] + floor < limit:
                chosen, least = place, losses[EXPECTED, at(place)]
        walker.plan.state.work += end
        if chosen == NOBODY:
            if asked < favoured:
                continue
            break
        node, losses[EXPECTED, at(chosen)] = walker.positions[at(chosen)], math.inf
        loss = slow_loss(walker, stop, node)
        if loss < 0 or asked >= favoured:
            floor = min(loss, 0.0) if floor == -math.inf else min(floor, loss)
        if losses[FAST, at(chosen)] + loss < limit:
            best, limit = node, losses[FAST, at(chosen)] + loss
        share = (
            _SHARED_LOSS * (loss - floor) * uniform(walker.generator) if floor > -math.inf else 0.0
        )
        for place in range(favoured, state.n_positions):
            if vehicles[at(walker.positions[at(place)])] == vehicles[at(node)]:
                losses[EXPECTED, at(place)] += share
    return best
