"""The slow quantities of a route that has changed, and what the rest makes of them."""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.routing.routing import Measure
from deap_csp.evaluation.moves import keep_move, settle, take_back
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.routing.plan import link, set_excess, start_of, unlink
from deap_csp.search.routing.tables import NOBODY, REST, SLOW
from deap_csp.search.routing.walker import Walker
from deap_csp.state.evaluator import cost_of, want

VEHICLE, POSITION, NEXT, AT, USED, TOTAL, PEAK, DISTANCE, BACK, DURATION = map(int, Measure)


@inline
def _tell(walker: Walker, number: int, value: int) -> None:
    own = walker.slow.quantities[at(number)]
    if own.extent:
        index = (
            value - own.low if own.indices == NOBODY else walker.slow.data[at(own.indices + value)]
        )
        want(walker.evaluator, own.variable, min(max(index, 0), own.extent - 1))


@inline
def _report(walker: Walker, number: int, value: int) -> None:
    _tell(walker, number, value)
    walker.state.slow_excess += max(0, value - walker.slow.quantities[at(number)].most)
    walker.state.route_price += walker.slow.prices[at(number)] * value


@subroutine
def _measure(walker: Walker, vehicle: int) -> None:
    """Leaves the route's excess and price in the state, and its inputs queued."""
    walker.state.slow_excess, walker.state.route_price = 0, 0.0
    for family in walker.slow.families:
        if family.measure in (AT, BACK, DURATION):
            value = _follow_clock(walker, family, vehicle)
        else:
            value = _follow_route(walker, family, vehicle)
        if family.measure > AT:
            _report(walker, family.first + vehicle, value)
        walker.plan.state.work += 4 * (2 + walker.plan.routes[at(vehicle)].stops)


@inline
def _follow_route(walker: Walker, family: Any, vehicle: int) -> int:
    tables, nexts, data = walker.tables, walker.plan.nexts, walker.slow.data
    before, count = start_of(tables, vehicle), walker.plan.routes[at(vehicle)].stops
    measure, total, peak = family.measure, 0, 0
    for position in range(count + (measure == DISTANCE and count > 0)):
        stop = nexts[at(before)]
        if measure == DISTANCE:
            cell = tables.places[at(before)] * tables.width + tables.places[at(stop)]
            total += data[at(family.source + cell)]
        elif measure in (TOTAL, PEAK):
            total += data[at(family.source + stop)]
            peak = max(peak, total)
        elif measure < AT:
            value = tables.places[at(nexts[at(stop)])] if measure == NEXT else position
            _report(walker, family.first + stop, vehicle if measure == VEHICLE else value)
        before = stop
    return int(count > 0) if measure == USED else peak if measure == PEAK else total


@inline
def _follow_clock(walker: Walker, family: Any, vehicle: int) -> int:
    """It may leave later by what it waits in all, if that makes no stop late, or later."""
    tables, data, width = walker.tables, walker.slow.data, walker.tables.width
    service, earliest, latest = family.source, family.source + width, family.source + 2 * width
    node, count = start_of(tables, vehicle), walker.plan.routes[at(vehicle)].stops
    place = tables.places[at(node)]
    leaves = time = data[at(earliest + place)]
    waited, delay = 0, data[at(latest + place)] - leaves
    for position in range(count + (count > 0)):
        node = walker.plan.nexts[at(node)]
        following = tables.places[at(node)]
        travel = data[at(latest + (place + 1) * width + following)]
        arrives = time + data[at(service + place)] + travel
        place, time = following, max(arrives, data[at(earliest + following)])
        waited += time - arrives
        delay = min(delay, waited + max(0, data[at(latest + place)] - time))
        if family.measure == AT and position < count:
            _report(walker, family.first + node, time)
    return time - leaves - min(delay, waited) if family.measure == DURATION else time


@inline
def tell_if_left_out(walker: Walker, stop: int) -> None:
    if walker.plan.vehicles[at(stop)] == NOBODY:
        for family in walker.slow.families:
            if family.measure <= AT:
                value = len(walker.plan.routes) if family.measure == VEHICLE else 0
                _tell(walker, family.first + stop, stop if family.measure == NEXT else value)


@subroutine
def bring_up_to_date(walker: Walker) -> None:
    """The slow excess and price, and the rest's violation and cost."""
    state, plan, evaluator = walker.state, walker.plan, walker.evaluator
    for entry in range(0, state.journalled * (len(walker.slow.families) > 0), 2):
        tell_if_left_out(walker, walker.journal[at(entry)])
    for place in range(state.n_unmeasured):
        vehicle = walker.unmeasured[at(place)]
        _measure(walker, vehicle)
        set_excess(plan, vehicle, SLOW, state.slow_excess)
        plan.state.price += state.route_price - walker.slow_prices[at(vehicle)]
        walker.slow_prices[at(vehicle)] = state.route_price
        plan.routes[at(vehicle)].is_unmeasured = False
    state.n_unmeasured = 0
    settle(evaluator)
    keep_move(evaluator)
    plan.totals[REST] = evaluator.state.total
    state.rest_cost = cost_of(evaluator) if walker.slow.has_cost else 0


@subroutine
def slow_loss(walker: Walker, stop: int, after: int) -> float:
    """What a stop would add there, beyond its fast cost. All must be up to date, and stays so."""
    state, plan, evaluator = walker.state, walker.plan, walker.evaluator
    vehicle = plan.vehicles[at(after)]
    link(walker.tables, plan, stop, after)
    _measure(walker, vehicle)
    unlink(walker.tables, plan, stop)
    plan.routes[at(vehicle)].is_stale = False
    loss = walker.weights[REST] * settle(evaluator)
    loss += walker.weights[SLOW] * (state.slow_excess - plan.excesses[vehicle, SLOW])
    loss += cost_of(evaluator) - state.rest_cost if walker.slow.has_cost else 0
    take_back(evaluator)
    return loss + state.route_price - walker.slow_prices[at(vehicle)]
