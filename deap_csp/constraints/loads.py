"""A dimension without a matrix: each stop adds its amount, which may be below 0.

Its outputs are a vehicle's total, its peak and whether it is used, and a stop's level if all
amounts are 1. The chains are packed into the vehicles as items into bins.
"""

from __future__ import annotations

from deap_csp.constraints import dimensions
from deap_csp.constraints.chains import (
    BROKEN,
    HEAD,
    IS_FIRST,
    IS_SURE,
    MOST_PAIRED,
    NEXT,
    OPEN,
    OWNER,
    can_be,
    fact,
    is_head,
    may_follow,
    note,
    read_chains,
    rule_out,
    sizes_of,
    successor_of,
    vehicle_of,
)
from deap_csp.constraints.dimensions import (
    AMOUNT,
    END,
    FAR,
    LEVEL,
    PEAK,
    SPARE,
    USED,
    given,
    keep_measured,
    keep_output,
    output_bounds,
)
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, keep, spend
from deap_csp.state.system import ON_REMOVAL, Posted

EVENT = ON_REMOVAL
IS_COSTLY = True
lay_out, recount, shift, culprit = (
    dimensions.lay_out,
    dimensions.recount,
    dimensions.shift,
    dimensions.culprit,
)

# Of a chain, at its head: its sum, its highest running sum, and the most that it can share a
# vehicle with, itself included. Of a vehicle: the most that its total can be.
_LOAD, _CREST, _ROOM, _LIMIT = range(SPARE, SPARE + 4)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    chains, needed = read_chains(store, constraint), 0
    if chains <= 0:
        return chains != BROKEN and keep_measured(store, constraint)
    for head in range(stops):
        if is_head(store, head):
            if not _add_up(store, constraint, head):
                return False
            load = fact(facts, head, _LOAD)
            needed += load if fact(facts, head, IS_SURE) else min(0, load)
    for vehicle in range(vehicles):
        if not _pack(store, constraint, vehicle):
            return False
        needed -= fact(facts, vehicle, _LIMIT)
    spend(store, 6 * stops * vehicles + 2 * stops * min(chains, MOST_PAIRED))
    for tail in range(stops if chains <= MOST_PAIRED else 0):
        own = fact(facts, tail, HEAD)
        room = fact(facts, own, _ROOM) - max(0, fact(facts, own, _LOAD))
        for head in range(stops if fact(facts, tail, NEXT) == OPEN else 0):
            is_too_much = is_head(store, head) and max(0, fact(facts, head, _LOAD)) > room
            if is_too_much and may_follow(store, constraint, tail, head):  # noqa: SIM102
                if not rule_out(store, successor_of(store, constraint, tail), head):
                    return False
    return needed <= 0


@inline
def _add_up(store: Store, constraint: Posted, head: int) -> bool:
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    stop, load, crest = head, 0, 0
    is_known = fact(facts, head, IS_FIRST) or fact(facts, head, OWNER) == vehicles
    while 0 <= stop < stops:
        if not keep_output(store, constraint, stop, LEVEL, load, load if is_known else FAR):
            return False
        load += given(store.system, constraint, stop, AMOUNT)
        crest, stop = max(crest, load), fact(facts, stop, NEXT)
    note(facts, head, _LOAD, load)
    note(facts, head, _CREST, crest)
    note(facts, head, _ROOM, -FAR)
    return True


@subroutine
def _pack(store: Store, constraint: Posted, vehicle: int) -> bool:
    stops, facts = sizes_of(store.system, constraint)[0], store.scratch
    least = most = fall = rise = sure = possible = 0
    for head in range(stops):
        if is_head(store, head) and can_be(store, vehicle_of(store, constraint, head), vehicle):
            load, is_on = fact(facts, head, _LOAD), fact(facts, head, OWNER) == vehicle
            least += load if is_on else min(0, load)
            most += load if is_on else max(0, load)
            fall, rise = fall + min(0, load), rise + fact(facts, head, _CREST)
            sure, possible = max(sure, int(is_on)), 1
    if not (
        keep_output(store, constraint, vehicle, USED, sure, possible)
        and keep_output(store, constraint, vehicle, END, least, most)
        and keep_output(store, constraint, vehicle, PEAK, least, rise)
    ):
        return False
    low, high = output_bounds(store, constraint, vehicle, END)
    top = output_bounds(store, constraint, vehicle, PEAK)[1]
    high, is_idle = min(high, top, most), output_bounds(store, constraint, vehicle, USED)[1] == 0
    note(facts, vehicle, _LIMIT, high)
    for head in range(stops):
        choice = vehicle_of(store, constraint, head)
        if not (is_head(store, head) and can_be(store, choice, vehicle)):
            continue
        gain, loss = max(0, fact(facts, head, _LOAD)), min(0, fact(facts, head, _LOAD))
        peak = fact(facts, head, _CREST) + (0 if fact(facts, head, IS_FIRST) else fall - loss)
        note(facts, head, _ROOM, max(fact(facts, head, _ROOM), high - fall))
        if fact(facts, head, OWNER) == vehicle:
            holds = keep_output(store, constraint, vehicle, PEAK, peak, FAR)
        elif is_idle or least + gain > high or most + loss < low or peak > top:
            holds = rule_out(store, choice, vehicle)
        else:
            is_needed = most - gain < low or least - loss > high
            holds = not is_needed or keep(store, choice, vehicle, vehicle)
        if not holds:
            return False
    return True
