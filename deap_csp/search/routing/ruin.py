"""The first half of a trial: stops are taken out, or moved as they are.

Christiaens and Vanden Berghe, "Slack induction by string removals for vehicle routing problems".
"""

from __future__ import annotations

from deap_csp.evaluation.moves import any_violated, free_culprit
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.routing.plan import count_stops, start_of
from deap_csp.search.routing.tables import NOBODY
from deap_csp.search.routing.tuning import Tuning
from deap_csp.search.routing.walker import (
    Walker,
    draw,
    happens,
    is_touched,
    make_pending,
    put_after,
    take_out,
)

_REMOVED, _LONGEST_STRING, _AT_FAULT = Tuning.REMOVED, Tuning.LONGEST_STRING, Tuning.AT_FAULT
_SPLIT, _SPLIT_GROWTH, _WITH_PARTNERS = Tuning.SPLIT, Tuning.SPLIT_GROWTH, Tuning.WITH_PARTNERS


@inline
def any_seed(walker: Walker) -> int:
    """A stop, which is at times one of a broken rule of the rest."""
    stops, evaluator = count_stops(walker.tables), walker.evaluator
    if evaluator.state.n_violated and happens(walker, _AT_FAULT):
        variable = free_culprit(evaluator, any_violated(evaluator))
        node = walker.targets.owners[variable]
        node = walker.plan.nexts[at(node)] if node >= stops else node
        if 0 <= node < stops:
            return node
    return draw(walker, stops)


@subroutine
def remove_strings(walker: Walker, seed: int) -> None:
    """One from each of some routes that pass near the seed. Stops that are left out count too."""
    plan, targets = walker.plan, walker.targets
    longest = max(1, min(_LONGEST_STRING, plan.state.served // max(1, plan.state.used)))
    strings = 1 + draw(walker, max(1, 4 * _REMOVED // (1 + longest) - 1))
    idle = 1 + draw(walker, 2 * _REMOVED)
    # On a long route, strings that are near in space can be far apart in the order.
    is_long = plan.state.served > 5 * _LONGEST_STRING * plan.state.used
    for stop in targets.neighbours[at(seed)]:
        vehicle = plan.vehicles[at(stop)]
        if vehicle == NOBODY and idle and walker.marks[at(stop)] != walker.state.trial:
            make_pending(walker, stop)
            idle -= 1
        elif vehicle != NOBODY and (stop == seed or is_long or not is_touched(walker, vehicle)):
            count = plan.routes[at(vehicle)].stops
            _remove_string(walker, stop, 1 + draw(walker, min(count, longest)), count)
            strings -= 1
            if strings == 0:
                break
    place = 0
    if len(targets.partners) and happens(walker, _WITH_PARTNERS):
        while place < min(walker.state.n_pending, 3 * _REMOVED):
            stop, place = walker.pending[at(place)], place + 1
            for partner in range(
                targets.first_partner[at(stop)], targets.first_partner[at(stop + 1)]
            ):
                make_pending(walker, targets.partners[at(partner)])


@inline
def _remove_string(walker: Walker, stop: int, length: int, count: int) -> None:
    plan, stops, kept = walker.plan, count_stops(walker.tables), 0
    if 1 < length < count and happens(walker, _SPLIT):
        kept = 1
        while length + kept < count and happens(walker, _SPLIT_GROWTH):
            kept += 1
    first = last = stop
    backward = draw(walker, length + kept)
    for grown in range(length + kept - 1):
        before, following = plan.previous[at(first)], plan.nexts[at(last)]
        goes_back = before < stops and (grown < backward or following >= stops)
        first, last = (before, last) if goes_back else (first, following)
    gap = 1 + draw(walker, max(1, length - 1))
    for place in range(length + kept):
        following = plan.nexts[at(first)]
        if not gap <= place < gap + kept:
            make_pending(walker, first)
        first = following


@inline
def _lift(walker: Walker, after: int, most: int, place: int) -> int:
    """Take out the stops that follow a node, into `positions` from `place` on. Gives their end."""
    end = place + most
    while place < end and walker.plan.nexts[at(after)] < count_stops(walker.tables):
        walker.positions[at(place)] = walker.plan.nexts[at(after)]
        take_out(walker, walker.positions[at(place)])
        place += 1
    return place


@inline
def _drop(walker: Walker, after: int, first: int, end: int, is_reversed: bool) -> None:
    for place in range(first, end):
        put_after(
            walker, walker.positions[at(place if is_reversed else first + end - 1 - place)], after
        )


@inline
def _any_length(walker: Walker) -> int:
    """Mostly short, and at times the whole rest of a route."""
    way = draw(walker, 4)
    return count_stops(walker.tables) if way == 0 else 1 + draw(walker, 1 << 2 * way - 2)


@subroutine
def exchange(walker: Walker, seed: int, swaps_vehicles: bool) -> None:
    """Swap two strings, move one or reverse one: that includes 2-opt, 2-opt* and Or-opt.

    With `swaps_vehicles`, the strings are the seed's whole route and that of another vehicle.
    """
    tables, plan, stops = walker.tables, walker.plan, count_stops(walker.tables)
    near = walker.targets.neighbours[at(seed)]
    other = near[at(draw(walker, 1 + draw(walker, len(near))))]
    if walker.state.is_blind:
        other = draw(walker, stops)
    if swaps_vehicles or plan.vehicles[at(other)] == NOBODY or not draw(walker, 10):
        other = start_of(tables, draw(walker, len(plan.routes)))
    vehicle = plan.vehicles[at(seed)]
    if vehicle == NOBODY:
        put_after(walker, seed, other)
        return
    if tables.allowed[seed, len(plan.routes)] and not swaps_vehicles and not draw(walker, 5):
        take_out(walker, seed)
        return
    origin = start_of(tables, vehicle) if swaps_vehicles else plan.previous[at(seed)]
    is_within = plan.vehicles[at(other)] == vehicle
    middle = end = _lift(walker, origin, stops if swaps_vehicles else _any_length(walker), 0)
    if plan.vehicles[at(other)] == NOBODY or (is_within and not draw(walker, 3)):
        other = origin
    if not is_within and (swaps_vehicles or draw(walker, 2)):
        end = _lift(walker, other, stops if swaps_vehicles else _any_length(walker), middle)
    _drop(walker, origin, middle, end, False)
    _drop(walker, other, 0, middle, not swaps_vehicles and (other == origin or not draw(walker, 4)))
