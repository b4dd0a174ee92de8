"""A dimension with a matrix: a distance, or a clock. No entry and no amount is below 0.

Its outputs are a stop's level, and a vehicle's end and duration. Dijkstra's algorithm over the
chains finds the least level at each stop, and the greatest from which a route can still be ended.
"""

from __future__ import annotations

from deap_csp.constraints import dimensions
from deap_csp.constraints.chains import (
    BEFORE,
    BROKEN,
    IS_FIRST,
    IS_SURE,
    MOST_PAIRED,
    NEXT,
    OPEN,
    OWNER,
    TAIL,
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
    BASE,
    DURATION,
    EARLIEST,
    END,
    FAR,
    FINISH,
    LEVEL,
    SPARE,
    START,
    given,
    keep_measured,
    keep_output,
    output_bounds,
    transit,
)
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, keep, spend
from deap_csp.state.system import ON_REMOVAL, Posted
from deap_csp.state.trail import read, write_untrailed

EVENT = ON_REMOVAL
IS_COSTLY = True
lay_out, recount, shift, culprit = (
    dimensions.lay_out,
    dimensions.recount,
    dimensions.shift,
    dimensions.culprit,
)

# Of a stop: its least and greatest level, the greatest if it is the last, and its shortest way on.
# Of a chain, at its head: whether it has its labels, and the transits within it.
_LOW, _DUE, _DUE_IF_LAST, _ONWARD, _IS_DONE, _SPAN = range(SPARE, SPARE + 6)
_LIMIT = SPARE + 6  # of a vehicle: the greatest end
_MOST_LONG_RUNS = 8  # on many chains: enough to find at the root a stop that none can serve


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    stops, vehicles = sizes_of(store.system, constraint)
    chains = read_chains(store, constraint)
    if chains <= 0:
        return chains != BROKEN and keep_measured(store, constraint)
    if chains > MOST_PAIRED:
        if read(store.trail, constraint.cell) >= _MOST_LONG_RUNS:
            return True
        write_untrailed(store.trail, constraint.cell, read(store.trail, constraint.cell) + 1)
    spend(store, 12 * stops * (chains + vehicles))
    _label_from_depots(store, constraint)
    _label_forwards(store, constraint)
    _label_backwards(store, constraint)
    for head in range(stops):
        if is_head(store, head) and not _narrow_chain(store, constraint, head):
            return False
    vehicle = 0
    while vehicle < vehicles and _narrow_vehicle(store, constraint, vehicle):
        vehicle += 1
    return vehicle == vehicles


@inline
def _label_from_depots(store: Store, constraint: Posted) -> None:
    system, facts = store.system, store.scratch
    stops, vehicles = sizes_of(system, constraint)
    for vehicle in range(vehicles):
        note(facts, vehicle, _LIMIT, output_bounds(store, constraint, vehicle, END)[1])
    for stop in range(stops):
        low, due, onward = FAR, -FAR, FAR
        may_end = can_be(store, successor_of(store, constraint, stop), stops)
        for vehicle in range(vehicles if may_end or is_head(store, stop) else 0):
            if can_be(store, vehicle_of(store, constraint, stop), vehicle):
                start = given(system, constraint, vehicle, START)
                way = transit(system, constraint, start, stop)
                low = min(low, given(system, constraint, vehicle, BASE) + way)
                if may_end:
                    end = given(system, constraint, vehicle, FINISH)
                    way = transit(system, constraint, stop, end)
                    due, onward = max(due, fact(facts, vehicle, _LIMIT) - way), min(onward, way)
        note(facts, stop, _LOW, low)
        note(facts, stop, _DUE, due)
        note(facts, stop, _DUE_IF_LAST, due)
        note(facts, stop, _ONWARD, onward)
        note(facts, stop, _IS_DONE, not is_head(store, stop))


@inline
def _label_forwards(store: Store, constraint: Posted) -> None:
    system, facts, stops = store.system, store.scratch, sizes_of(store.system, constraint)[0]
    while True:
        head, level = OPEN, 2 * FAR
        for stop in range(stops):
            if not fact(facts, stop, _IS_DONE) and fact(facts, stop, _LOW) < level:
                head, level = stop, fact(facts, stop, _LOW)
        if head == OPEN:
            return
        stop, span, is_in_time = head, 0, True
        while True:
            level = max(level, given(system, constraint, stop, EARLIEST))
            note(facts, stop, _LOW, level)
            is_in_time = is_in_time and level <= output_bounds(store, constraint, stop, LEVEL)[1]
            if stop == fact(facts, head, TAIL):
                break
            way = transit(system, constraint, stop, fact(facts, stop, NEXT))
            stop, level, span = fact(facts, stop, NEXT), level + way, span + way
        note(facts, head, _IS_DONE, True)
        note(facts, head, _SPAN, span)
        for other in range(stops if is_in_time and fact(facts, stop, NEXT) == OPEN else 0):
            if not fact(facts, other, _IS_DONE) and may_follow(store, constraint, stop, other):
                arrival = level + transit(system, constraint, stop, other)
                note(facts, other, _LOW, min(fact(facts, other, _LOW), arrival))


@inline
def _label_backwards(store: Store, constraint: Posted) -> None:
    system, facts, stops = store.system, store.scratch, sizes_of(store.system, constraint)[0]
    for stop in range(stops):
        note(facts, stop, _IS_DONE, 0 <= fact(facts, stop, NEXT) < stops)
    while True:
        stop, level = OPEN, -2 * FAR
        for tail in range(stops):
            if not fact(facts, tail, _IS_DONE) and fact(facts, tail, _DUE) > level:
                stop, level = tail, fact(facts, tail, _DUE)
        if stop == OPEN:
            return
        note(facts, stop, _IS_DONE, True)
        while True:
            level = min(level, output_bounds(store, constraint, stop, LEVEL)[1])
            level = level if level >= fact(facts, stop, _LOW) else -FAR
            note(facts, stop, _DUE, level)
            if is_head(store, stop):
                break
            level -= transit(system, constraint, fact(facts, stop, BEFORE), stop)
            stop = fact(facts, stop, BEFORE)
        for other in range(stops if level > -FAR else 0):
            if not fact(facts, other, _IS_DONE) and may_follow(store, constraint, other, stop):
                due = level - transit(system, constraint, other, stop)
                note(facts, other, _DUE, max(fact(facts, other, _DUE), due))


@inline
def _narrow_chain(store: Store, constraint: Posted, head: int) -> bool:
    system, facts = store.system, store.scratch
    stops, vehicles = sizes_of(system, constraint)
    tail, choice = fact(facts, head, TAIL), vehicle_of(store, constraint, head)
    if fact(facts, head, _DUE) == -FAR:
        is_out = keep(store, choice, vehicles, vehicles)
        return is_out and keep_output(store, constraint, head, LEVEL, 0, 0)
    stop, is_sure = head, fact(facts, head, IS_SURE)
    is_known = fact(facts, head, IS_FIRST) and fact(facts, head, OWNER) != OPEN
    while 0 <= stop < stops:
        low = fact(facts, stop, _LOW)
        high = low if is_known else fact(facts, stop, _DUE)
        if not keep_output(store, constraint, stop, LEVEL, low if is_sure else 0, high):
            return False
        stop = fact(facts, stop, NEXT)
    successor, level = successor_of(store, constraint, tail), fact(facts, tail, _LOW)
    for other in range(stops if fact(facts, tail, NEXT) == OPEN else 0):
        if may_follow(store, constraint, tail, other):
            way = transit(system, constraint, tail, other)
            if level + way <= fact(facts, other, _DUE):
                note(facts, tail, _ONWARD, min(fact(facts, tail, _ONWARD), way))
            elif not rule_out(store, successor, other):
                return False
    may_end = not is_sure or level <= fact(facts, tail, _DUE_IF_LAST)
    return may_end or rule_out(store, successor, stops)


@subroutine
def _narrow_vehicle(store: Store, constraint: Posted, vehicle: int) -> bool:
    system, facts, stops = store.system, store.scratch, sizes_of(store.system, constraint)[0]
    start, end = (
        given(system, constraint, vehicle, START),
        given(system, constraint, vehicle, FINISH),
    )
    base, limit = given(system, constraint, vehicle, BASE), fact(facts, vehicle, _LIMIT)
    longest = min(limit - base, output_bounds(store, constraint, vehicle, DURATION)[1])
    away, back, is_known, is_possible = 0, base, False, False
    for is_on in (True, False):  # first the chains that it has, and then those that it may have
        for head in range(stops):
            choice = vehicle_of(store, constraint, head)
            if not is_head(store, head) or (fact(facts, head, OWNER) == vehicle) != is_on:
                continue
            if not can_be(store, choice, vehicle):
                continue
            tail, is_first = fact(facts, head, TAIL), fact(facts, head, IS_FIRST)
            is_last, is_possible = fact(facts, tail, NEXT) == stops, True
            out = transit(system, constraint, start, head) if is_first else 0
            home = transit(system, constraint, tail, end) if is_last else fact(facts, tail, _ONWARD)
            length = out + fact(facts, head, _SPAN) + home
            arrival = max(fact(facts, tail, _LOW) + home, given(system, constraint, end, EARLIEST))
            if away + length > longest or arrival > limit or base + out > fact(facts, head, _DUE):
                if not rule_out(store, choice, vehicle):
                    return False
            elif is_on:
                away, back = away + length, max(back, arrival)
                is_known = is_known or (is_first != 0 and is_last)
    back = max(back, base + away)
    is_known = is_known or not is_possible
    if not keep_output(store, constraint, vehicle, END, back, back if is_known else FAR):
        return False
    return keep_output(store, constraint, vehicle, DURATION, away, back - base if is_known else FAR)
