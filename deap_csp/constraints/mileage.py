"""The last operand is the distance of all vehicles together. It is implied, and only bounds that.

The others are those of `chains`, and the parameter is a `Dimension` without outputs. Each stop is
left once and entered once, so the matrix can be reduced by rows and then by columns, as in Little,
Murty, Sweeney and Karel, "An algorithm for the traveling salesman problem".
"""

from __future__ import annotations

from deap_csp.constraints import dimensions
from deap_csp.constraints.chains import (
    BROKEN,
    IS_FIRST,
    IS_SURE,
    MOST_PAIRED,
    NEXT,
    OPEN,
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
from deap_csp.constraints.dimensions import FAR, FINISH, SPARE, START, given, transit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import ON_REMOVAL, Posted, operand_of

EVENT = ON_REMOVAL
IS_COSTLY = True
lay_out = dimensions.lay_out

# Of a stop: what is taken off its row and its column, and its legs from and to a depot after that.
_ROW, _COLUMN, _OUT, _HOME = range(SPARE, SPARE + 4)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, facts = store.system, store.scratch
    (stops, vehicles), chains = sizes_of(system, constraint), read_chains(store, constraint)
    if not 0 < chains <= MOST_PAIRED:
        return chains != BROKEN
    spend(store, 8 * stops * (chains + vehicles))
    least = firsts = lasts = routes = 0
    for stop in range(stops):
        least = min(FAR, least + _reduce_row(store, constraint, stop))
    for stop in range(stops):
        least = min(FAR, least + _reduce_column(store, constraint, stop))
        if fact(facts, stop, IS_SURE):
            firsts += fact(facts, stop, IS_FIRST)
            lasts += fact(facts, stop, NEXT) == stops
            routes = max(1, firsts, lasts)
    homes, longest_home = _shortest_legs(store, stops, _HOME, routes)
    least += homes + _shortest_legs(store, stops, _OUT, routes)[0]
    total = operand_of(system, constraint, constraint.count - 1)
    if not keep(store, total, least, FAR):
        return False
    slack = bounds(store, total)[1] - least
    for tail in range(stops):
        successor = successor_of(store, constraint, tail)
        if fact(facts, tail, NEXT) != OPEN:
            continue
        for head in range(stops):
            if may_follow(store, constraint, tail, head):
                paid = fact(facts, tail, _ROW) + fact(facts, head, _COLUMN)
                is_dear = transit(system, constraint, tail, head) - paid > slack
                if is_dear and not rule_out(store, successor, head):
                    return False
        is_dear = fact(facts, tail, _HOME) - longest_home > slack
        if is_dear and fact(facts, tail, IS_SURE) and not rule_out(store, successor, stops):
            return False
    return True


@inline
def _reduce_row(store: Store, constraint: Posted, stop: int) -> int:
    system, facts = store.system, store.scratch
    (stops, vehicles), after = sizes_of(system, constraint), fact(facts, stop, NEXT)
    may_end = can_be(store, successor_of(store, constraint, stop), stops)
    out = home = FAR
    for vehicle in range(vehicles if may_end or is_head(store, stop) else 0):
        if can_be(store, vehicle_of(store, constraint, stop), vehicle):
            start = given(system, constraint, vehicle, START)
            end = given(system, constraint, vehicle, FINISH)
            out = min(out, transit(system, constraint, start, stop))
            home = min(home, transit(system, constraint, stop, end))
    home = home if may_end else FAR
    least = transit(system, constraint, stop, after) if 0 <= after < stops else home
    for head in range(stops if after == OPEN else 0):
        if may_follow(store, constraint, stop, head):
            least = min(least, transit(system, constraint, stop, head))
    least = least if fact(facts, stop, IS_SURE) else 0
    note(facts, stop, _ROW, least)
    note(facts, stop, _HOME, home - least)
    note(facts, stop, _OUT, out if is_head(store, stop) else FAR)
    return least


@inline
def _reduce_column(store: Store, constraint: Posted, stop: int) -> int:
    facts, least = store.scratch, 0
    if is_head(store, stop) and fact(facts, stop, IS_SURE):
        least = fact(facts, stop, _OUT)
        for tail in range(sizes_of(store.system, constraint)[0]):
            if fact(facts, tail, NEXT) == OPEN and may_follow(store, constraint, tail, stop):
                leg = transit(store.system, constraint, tail, stop)
                least = min(least, leg - fact(facts, tail, _ROW))
    note(facts, stop, _COLUMN, least)
    note(facts, stop, _OUT, fact(facts, stop, _OUT) - least)
    return least


@subroutine
def _shortest_legs(store: Store, stops: int, field: int, count: int) -> tuple[int, int]:
    """The sum of the `count` least of a fact, and the greatest of those."""
    total, last, last_stop = 0, 0, OPEN
    for _ in range(count):
        best, best_stop = FAR, OPEN
        for stop in range(stops):
            leg = fact(store.scratch, stop, field)
            if leg < best and (leg > last or (leg == last and stop > last_stop)):
                best, best_stop = leg, stop
        total, last, last_stop = min(FAR, total + best), best, best_stop
    return total, last
