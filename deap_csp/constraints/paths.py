"""The stops of each vehicle form one path, and a stop without a vehicle is on none.

The operands are those of `chains`, and the parameter is the `Depots`.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.primitives import Depots
from deap_csp.compiler.views import Scale
from deap_csp.constraints.chains import (
    BEFORE,
    BROKEN,
    FIRST_STOP,
    HEAD,
    IS_FIRST,
    IS_PLACED,
    IS_SURE,
    LINK,
    MOST_PAIRED,
    NEXT,
    OPEN,
    OWN,
    OWNER,
    TAIL,
    can_be,
    fact,
    is_head,
    may_follow,
    note,
    read_chains,
    read_held,
    rule_out,
    scratch_for,
    sizes_of,
    successor_of,
    trace_routes,
    vehicle_of,
)
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position
from deap_csp.state.store import Store, keep, spend
from deap_csp.state.system import ON_REMOVAL, Posted
from deap_csp.state.trail import read, write

EVENT = ON_REMOVAL

_LAST_STOP = OWN  # of a vehicle
# Cells: by stop, whether the others have lost it as a successor.


def lay_out(scales: Sequence[Scale], depots: Depots) -> Layout:
    sizes = depots.stops, len(depots.starts)
    return Layout(sizes, [0] * depots.stops, scratch=scratch_for(*sizes))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    chains = read_chains(store, constraint)
    if chains == BROKEN or not (_link(store, constraint) and _find_ends(store, constraint)):
        return False
    for head in range(stops):
        if is_head(store, head) and not _share_vehicle(store, constraint, head):
            return False
    for tail in range(stops if chains <= MOST_PAIRED else 0):
        mine, successor = fact(facts, tail, OWNER), successor_of(store, constraint, tail)
        for head in range(stops if fact(facts, tail, NEXT) == OPEN else 0):
            theirs = fact(facts, head, OWNER)
            if max(mine, theirs) != OPEN and may_follow(store, constraint, tail, head):
                other = vehicle_of(store, constraint, tail if mine == OPEN else head)
                is_shared = can_be(store, other, theirs if mine == OPEN else mine)
                if not (is_shared or rule_out(store, successor, head)):
                    return False
    spend(store, 2 * stops * min(chains, MOST_PAIRED) + 3 * stops * vehicles)
    return True


@inline
def _link(store: Store, constraint: Posted) -> bool:
    """No stop follows two, or closes its own chain, or follows or leads one that is left out."""
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    for stop in range(stops):
        successor, is_out = successor_of(store, constraint, stop), False
        if fact(facts, stop, OWNER) == vehicles:
            is_out = True
            if not (is_head(store, stop) and keep(store, successor, stops, stops)):
                return False
        if not rule_out(store, successor, fact(facts, stop, HEAD)):
            return False
        if (is_out or not is_head(store, stop)) and not read(store.trail, constraint.cell + stop):
            write(store.trail, constraint.cell + stop, 1)
            spend(store, 10 * stops)
            for other in range(stops):
                rival = successor_of(store, constraint, other)
                if other != fact(facts, stop, BEFORE) and not rule_out(store, rival, stop):
                    return False
    return True


@inline
def _find_ends(store: Store, constraint: Posted) -> bool:
    """Each vehicle has one first stop and one last stop at most."""
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    firsts = lasts = 0
    for vehicle in range(vehicles):
        note(facts, vehicle, FIRST_STOP, OPEN)
        note(facts, vehicle, _LAST_STOP, OPEN)
    for stop in range(stops):
        if fact(facts, stop, IS_SURE):
            is_first, is_last = fact(facts, stop, IS_FIRST), fact(facts, stop, NEXT) == stops
            firsts, lasts, owner = firsts + is_first, lasts + is_last, fact(facts, stop, OWNER)
            if is_first and owner != OPEN:
                note(facts, owner, FIRST_STOP, stop)
            if is_last and owner != OPEN:
                note(facts, owner, _LAST_STOP, stop)
    for stop in range(stops):
        owner = fact(facts, stop, OWNER)
        if fact(facts, stop, IS_SURE) and fact(facts, stop, NEXT) == OPEN:
            is_taken = lasts == vehicles or (
                owner != OPEN and fact(facts, owner, _LAST_STOP) != OPEN
            )
            if is_taken and not rule_out(store, successor_of(store, constraint, stop), stops):
                return False
    return max(firsts, lasts) <= vehicles


@inline
def _share_vehicle(store: Store, constraint: Posted, head: int) -> bool:
    """The stops of a chain have one vehicle, whose route must have room for it."""
    (stops, vehicles), facts = sizes_of(store.system, constraint), store.scratch
    tail = fact(facts, head, TAIL)
    for vehicle in range(vehicles + 1):
        if vehicle == vehicles:
            fits = head == tail and can_be(store, successor_of(store, constraint, head), stops)
        else:
            first, last = fact(facts, vehicle, FIRST_STOP), fact(facts, vehicle, _LAST_STOP)
            fits = last in (OPEN, tail) or fact(facts, tail, NEXT) != stops
            if first != OPEN and first != head:
                fits = fits and fact(facts, first, TAIL) != last
                fits = fits and not fact(facts, head, IS_FIRST)
        stop = head
        while fits and 0 <= stop < stops:
            fits = can_be(store, vehicle_of(store, constraint, stop), vehicle)
            stop = fact(facts, stop, NEXT)
        stop = head
        while not fits and 0 <= stop < stops:
            if not rule_out(store, vehicle_of(store, constraint, stop), vehicle):
                return False
            stop = fact(facts, stop, NEXT)
    return True


@inline
def _is_astray(evaluator: Evaluator, stop: int, stops: int, vehicles: int) -> bool:
    facts = evaluator.scratch
    if fact(facts, stop, OWNER) == vehicles:
        return fact(facts, stop, NEXT) != stops
    return not fact(facts, stop, IS_PLACED) or fact(facts, stop, LINK) != fact(facts, stop, NEXT)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """How many stops are off their vehicle's route, or lead off it."""
    stops, vehicles = sizes_of(evaluator.system, constraint)
    read_held(evaluator, constraint)
    trace_routes(evaluator.scratch, stops, vehicles)
    astray = 0
    for stop in range(stops):
        astray += _is_astray(evaluator, stop, stops, vehicles)
    return astray


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """Half of the time, the successor or the vehicle of a stop that is astray."""
    stops, vehicles = sizes_of(evaluator.system, constraint)
    stop = any_position(evaluator, stops)
    if any_position(evaluator, 2) and recount(evaluator, constraint):
        while not _is_astray(evaluator, stop, stops, vehicles):
            stop = (stop + 1) % stops
    return stop + stops * any_position(evaluator, 2)
