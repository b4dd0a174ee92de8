"""What the moves of walks and annealing need: an evaluator, move tables, the move under way."""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.evaluation.moves import is_candidate
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.records import record
from deap_csp.search.local.move_tables import MoveTables
from deap_csp.search.local.tuning import Tuning
from deap_csp.state.domains import WIDE
from deap_csp.state.evaluator import Evaluator, any_position, cost_of, want
from deap_csp.state.trail import read

NO_PLACE = -1
_PARTNER_TRIES = Tuning.PARTNER_TRIES


class Mover(NamedTuple):
    evaluator: Evaluator
    tables: MoveTables
    move: Any


def new_mover(evaluator: Evaluator, tables: MoveTables) -> Mover:
    move = record(
        variable=0,  # where it begins
        before=0,  # the symbol that that had
        other=0,  # the partner in a swap
        sign=0,  # 1 or -1: in which a block grows
        reach=0,  # from `variable` to the end of the block
        cost=0,  # at the start
        violation=0.0,  # the change in weighted violation
        penalty=0.0,  # what one of that costs
        target=0,  # a cost below it is no further gain
    )
    return Mover(evaluator, tables, move)


@inline
def energy_of(mover: Mover) -> float:
    """What the move has so far made worse."""
    move = mover.move
    change = max(cost_of(mover.evaluator), move.target) - max(move.cost, move.target)
    return change + move.penalty * move.violation


@inline
def draw(mover: Mover, count: int) -> int:
    return any_position(mover.evaluator, count)


@inline
def symbol_held(mover: Mover, variable: int) -> int:
    """That of a wide variable is its index."""
    first, index = mover.tables.first_symbol[at(variable)], read(mover.evaluator.trail, variable)
    return index if first == WIDE else mover.tables.symbols[at(first + index)]


@subroutine
def index_for(mover: Mover, variable: int, symbol: int) -> int:
    """Where the symbol is in the variable's domain, or -1."""
    tables = mover.tables
    first, low, high = tables.first_symbol[at(variable)], 0, tables.sizes[at(variable)]
    if first == WIDE:
        return symbol if symbol < high else -1
    if symbol < high and tables.symbols[at(first + symbol)] == symbol:
        return symbol
    while low < high:
        middle = (low + high) >> 1
        index = tables.by_symbol[at(first + middle)]
        if tables.symbols[at(first + index)] == symbol:
            return index
        if tables.symbols[at(first + index)] < symbol:
            low = middle + 1
        else:
            high = middle
    return -1


@subroutine
def give(mover: Mover, variable: int, symbol: int) -> bool:
    """Queue the change, if the variable can take the symbol or has it."""
    mover.evaluator.state.work += 4
    if symbol == symbol_held(mover, variable):
        return True
    index = index_for(mover, variable, symbol)
    if not is_candidate(mover.tables, variable, index):
        return False
    want(mover.evaluator, variable, index)
    return True


@inline
def exchange(mover: Mover, one: int, other: int) -> bool:
    return give(mover, one, symbol_held(mover, other)) and give(
        mover, other, symbol_held(mover, one)
    )


@subroutine
def cancel(mover: Mover) -> None:
    """Drop the changes that are queued."""
    evaluator, state = mover.evaluator, mover.evaluator.state
    while state.head < state.tail:
        state.tail -= 1
        evaluator.queued[at(evaluator.queue[at(state.tail & (len(evaluator.queue) - 1))])] = False


@inline
def any_place(mover: Mover, direction: int, variable: int) -> int:
    """Where the variable stands in one of its lines of this direction, or `NO_PLACE`."""
    tables = mover.tables
    key = direction * len(tables.sizes) + variable
    first, end = tables.first_place[at(key)], tables.first_place[at(key + 1)]
    return tables.places[at(first + draw(mover, end - first))] if first < end else NO_PLACE


@inline
def differing_place(mover: Mover, place: int) -> int:
    """Another on the same line, with a symbol other than `move.before`; or `NO_PLACE`."""
    tables = mover.tables
    for _ in range(0 if place == NO_PLACE else _PARTNER_TRIES):
        start, end = tables.ends[at(place), 0], tables.ends[at(place), 1]
        other = start + draw(mover, end - start)
        mover.evaluator.state.work += 4
        if symbol_held(mover, tables.members[at(other)]) != mover.move.before:
            return other
    return NO_PLACE
