"""What the kinds on routes share: their first operands, and the chains that those form.

The operands begin with each stop's successor, and then each stop's vehicle. The number of stops
stands for no successor, and that of vehicles for no vehicle. Both numbers begin the data. A *chain*
is a longest run of stops whose successors are fixed, from its *head* to its *tail*.
"""

from __future__ import annotations

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at, has_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, held
from deap_csp.state.store import Store, bounds, drop, meets, spend
from deap_csp.state.system import NO_TABLE, Operand, Posted, System, datum, operand_of

OPEN = -1
BROKEN = -1
MOST_PAIRED = 300  # chains, beyond which a propagator does not look at each pair of them

# The scratch has a row for each number of a stop or a vehicle, with these facts of the stop,
NEXT, OWNER, BEFORE, HEAD, TAIL, IS_SURE, IS_FIRST, LINK, IS_PLACED = range(9)
FIRST_STOP = 9  # this of the vehicle,
OWN = 10  # and from here on a kind's own.
_WIDTH = 24


def scratch_for(stops: int, vehicles: int) -> int:
    return _WIDTH * (max(stops, vehicles) + 1)


@inline
def fact(facts: Longs, row: int, field: int) -> int:
    return facts[at(_WIDTH * row + field)]


@inline
def note(facts: Longs, row: int, field: int, value: int) -> None:
    facts[at(_WIDTH * row + field)] = value


@inline
def sizes_of(system: System, constraint: Posted) -> tuple[int, int]:
    """How many stops and how many vehicles there are."""
    return datum(system, constraint, 0), datum(system, constraint, 1)


@inline
def successor_of(store: Store, constraint: Posted, stop: int) -> Operand:
    return operand_of(store.system, constraint, stop)


@inline
def vehicle_of(store: Store, constraint: Posted, stop: int) -> Operand:
    return operand_of(store.system, constraint, datum(store.system, constraint, 0) + stop)


@inline
def can_be(store: Store, operand: Operand, value: int) -> bool:
    """For an operand that is no interval."""
    if operand.table != NO_TABLE or operand.step != 1:
        return meets(store, operand, value, value)
    index, first = value - operand.offset, store.domains.first_word[at(operand.variable)]
    return 0 <= index < operand.extent and has_bit(store.domains.bits, first, index)


@inline
def rule_out(store: Store, operand: Operand, value: int) -> bool:
    return not can_be(store, operand, value) or drop(store, operand, value, value)


@inline
def is_head(store: Store, stop: int) -> bool:
    return fact(store.scratch, stop, BEFORE) == OPEN


@inline
def may_follow(store: Store, constraint: Posted, tail: int, head: int) -> bool:
    """Whether one chain can go on with another."""
    is_other = is_head(store, head) and fact(store.scratch, tail, HEAD) != head
    return is_other and can_be(store, successor_of(store, constraint, tail), head)


@subroutine
def read_chains(store: Store, constraint: Posted) -> int:
    """Gives how many chains there are; 0 if all is fixed; or BROKEN if they join or loop.

    NEXT and OWNER are OPEN unless they are fixed. A stop IS_SURE if it must be visited, and a head
    IS_FIRST if it can follow no stop. Only a head has a TAIL.
    """
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    is_fixed, chains, chained = True, 0, 0
    spend(store, 16 * stops)
    for stop in range(stops):
        note(facts, stop, BEFORE, OPEN)
    for stop in range(stops):
        after, most = bounds(store, successor_of(store, constraint, stop))
        owner, last = bounds(store, vehicle_of(store, constraint, stop))
        note(facts, stop, NEXT, after if after == most else OPEN)
        note(facts, stop, OWNER, owner if owner == last else OPEN)
        note(facts, stop, IS_SURE, last < vehicles)
        is_fixed = is_fixed and after == most and owner == last
        if after == most and after < stops:
            if not is_head(store, after):
                return BROKEN
            note(facts, after, BEFORE, stop)
    for head in range(stops):
        stop = head if is_head(store, head) else OPEN
        chains += stop == head
        while 0 <= stop < stops:
            note(facts, stop, HEAD, head)
            note(facts, head, TAIL, stop)
            stop, chained = fact(facts, stop, NEXT), chained + 1
    if chained < stops:
        return BROKEN
    for head in range(stops):
        tail = 0 if is_head(store, head) and not is_fixed else stops
        while tail < stops and not may_follow(store, constraint, tail, head):
            tail += 1
        note(facts, head, IS_FIRST, is_head(store, head) and tail == stops)
        spend(store, 2 * tail if is_head(store, head) and not is_fixed else 0)
    return 0 if is_fixed else chains


@inline
def read_held(evaluator: Evaluator, constraint: Posted) -> None:
    """NEXT and OWNER, in a walk."""
    stops = datum(evaluator.system, constraint, 0)
    for stop in range(stops):
        note(evaluator.scratch, stop, NEXT, held(evaluator, constraint, stop))
        note(evaluator.scratch, stop, OWNER, held(evaluator, constraint, stops + stop))
    evaluator.state.work += 10 * stops


@subroutine
def trace_routes(facts: Longs, stops: int, vehicles: int) -> None:
    """From any NEXT and OWNER to a route for each vehicle, as the model's `Plan` finds them.

    It goes from the vehicle's FIRST_STOP along each LINK, until the number of stops.
    """
    for vehicle in range(vehicles):
        note(facts, vehicle, FIRST_STOP, stops)
    for stop in range(stops):
        note(facts, stop, BEFORE, OPEN)
        note(facts, stop, IS_PLACED, False)
    for stop in range(stops):
        after = fact(facts, stop, NEXT)
        is_link = after < stops and fact(facts, after, OWNER) == fact(facts, stop, OWNER)
        note(facts, stop, LINK, after if is_link else stops)
        if is_link:
            note(facts, after, BEFORE, stop)
    for head in range(stops):
        vehicle, stop = fact(facts, head, OWNER), head
        is_candidate = vehicle < vehicles and fact(facts, head, BEFORE) == OPEN
        if is_candidate and fact(facts, vehicle, FIRST_STOP) == stops:
            note(facts, vehicle, FIRST_STOP, head)
            while stop < stops:
                note(facts, stop, IS_PLACED, True)
                after = fact(facts, stop, LINK)
                if after < stops and fact(facts, after, IS_PLACED):
                    note(facts, stop, LINK, stops)
                stop = fact(facts, stop, LINK)
