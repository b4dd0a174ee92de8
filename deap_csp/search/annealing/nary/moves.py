"""The basic moves. Each function queues changes around `move.variable`, or returns False."""

from __future__ import annotations

from deap_csp.evaluation.moves import is_candidate, other_index
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.annealing.nary.tuning import Tuning
from deap_csp.search.local.mover import (
    NO_PLACE,
    Mover,
    any_place,
    differing_place,
    draw,
    exchange,
    give,
    symbol_held,
)
from deap_csp.state.evaluator import NO_LEADER, held, send, want
from deap_csp.state.system import Posted, operand_of
from deap_csp.state.trail import read

CHANGE, SWAP, REVERSE, INSERT, RERANK, RELABEL, MERGE, REROUTE, UNCROSS = range(9)
_MOVE_TRIES, _NEAR_FROM = Tuning.MOVE_TRIES, Tuning.NEAR_FROM
_LONGEST_INSERTION = Tuning.LONGEST_INSERTION


@inline
def start_move(mover: Mover, basic: int, direction: int) -> bool:
    if basic == CHANGE:
        return _change(mover)
    if basic >= REROUTE:
        tours = mover.tables.tours
        tour = mover.evaluator.system.constraints[at(tours[at(draw(mover, len(tours)))])]
        return _reroute(mover, tour) if basic == REROUTE else _uncross(mover, tour)
    place = any_place(mover, direction, mover.move.variable)
    other = differing_place(mover, place)
    if other == NO_PLACE:
        return False
    mover.move.other = mover.tables.members[at(other)]
    if basic == SWAP:
        return exchange(mover, mover.move.variable, mover.move.other)
    if basic in (REVERSE, INSERT):
        return _reorder(mover, place, other, basic == REVERSE)
    return _map_symbols(mover, place, basic)


@subroutine
def _change(mover: Mover) -> bool:
    variable = mover.move.variable
    size, current = mover.tables.sizes[at(variable)], read(mover.evaluator.trail, variable)
    for _ in range(_MOVE_TRIES):
        index = other_index(mover.evaluator, size, current, size > _NEAR_FROM)
        if is_candidate(mover.tables, variable, index):
            want(mover.evaluator, variable, index)
            return True
    return False


@subroutine
def _reorder(mover: Mover, place: int, other: int, reverses: bool) -> bool:
    """Reverse the stretch, or move a few values to its other end while the rest close up."""
    members, first, length = mover.tables.members, min(place, other), abs(place - other) + 1
    turn = 1 + draw(mover, min(_LONGEST_INSERTION, length - 1)) * draw(mover, 2)
    turn = turn if place < other else length - turn
    for step in range(length):
        rotated = step + turn - length * (step + turn >= length)
        source = length - 1 - step if reverses else rotated
        symbol = symbol_held(mover, members[at(first + source)])
        if not give(mover, members[at(first + step)], symbol):
            return False
    return True


@subroutine
def _map_symbols(mover: Mover, place: int, basic: int) -> bool:
    """Along a line, one symbol becomes another.

    That one stays (`MERGE`), becomes the first (`RELABEL`), or shifts with all between (`RERANK`).
    """
    tables, old, new = mover.tables, mover.move.before, symbol_held(mover, mover.move.other)
    start, end = tables.ends[at(place), 0], tables.ends[at(place), 1]
    mover.evaluator.state.work += end - start
    for variable in tables.members[start:end]:
        symbol = symbol_held(mover, variable)
        if symbol == old:
            symbol = new
        elif basic == RELABEL and symbol == new:
            symbol = old
        elif basic == RERANK and min(old, new) <= symbol <= max(old, new):
            symbol += 1 if new < old else -1
        else:
            continue
        if not give(mover, variable, symbol):
            return False
    return True


@subroutine
def _link(mover: Mover, tour: Posted, place: int, successor: int) -> bool:
    evaluator, operand = mover.evaluator, operand_of(mover.evaluator.system, tour, place)
    evaluator.state.work += 6
    if operand.extent == 1 or evaluator.leader[at(operand.variable)] != NO_LEADER:
        return held(evaluator, tour, place) == successor
    send(evaluator, operand, successor)
    return True


@subroutine
def _reroute(mover: Mover, tour: Posted) -> bool:
    """Or-opt: a short path moves to elsewhere. A place may also join the tour, or leave it."""
    evaluator = mover.evaluator
    start, target = draw(mover, tour.count), draw(mover, tour.count)
    first, beyond = held(evaluator, tour, start), held(evaluator, tour, target)
    if first == start or target == start:
        return False
    last = first
    if beyond == target:  # it is off the tour: it comes before `first`, or in its place
        case, after = draw(mover, 3), held(evaluator, tour, first)
        if case == 0:
            return _link(mover, tour, start, target) and _link(mover, tour, target, first)
        if case == 1 and not _link(mover, tour, target, after):
            return False
        successor = target if case == 1 else after
        return _link(mover, tour, start, successor) and _link(mover, tour, first, first)
    for _ in range(draw(mover, _LONGEST_INSERTION)):
        if last != target:
            last = held(evaluator, tour, last)
    return (
        last != target
        and _link(mover, tour, start, held(evaluator, tour, last))
        and _link(mover, tour, target, first)
        and _link(mover, tour, last, beyond)
    )


@subroutine
def _uncross(mover: Mover, tour: Posted) -> bool:
    """2-opt: a path is walked the other way."""
    evaluator, start = mover.evaluator, draw(mover, tour.count)
    first = last = held(evaluator, tour, start)
    after = held(evaluator, tour, first)
    for _ in range(1 + draw(mover, tour.count // 2)):
        if after == start:
            break
        if not _link(mover, tour, after, last):
            return False
        last, after = after, held(evaluator, tour, after)
    return last != first and _link(mover, tour, start, last) and _link(mover, tour, first, after)
