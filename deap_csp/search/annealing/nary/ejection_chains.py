"""Ejection chains (Glover) extend a move while it is too costly. All steps are kept, or none.

Each function makes changes, or returns False.
"""

from __future__ import annotations

from deap_csp.evaluation.moves import NO_VARIABLE, free_culprit, is_candidate, settle
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.annealing.nary.tuning import Tuning
from deap_csp.search.local.move_tables import NO_ROW
from deap_csp.search.local.mover import (
    Mover,
    cancel,
    draw,
    energy_of,
    exchange,
    give,
    index_for,
    symbol_held,
)
from deap_csp.state.evaluator import violation_of, want
from deap_csp.state.trail import read

GROW, CROSS, REPAIR = range(3)
_NOTHING = -1
_CHAIN_TRIES, _REPAIR_VALUES = Tuning.CHAIN_TRIES, Tuning.REPAIR_VALUES


@inline
def extend_chain(mover: Mover, chain: int, direction: int) -> bool:
    if chain == GROW:
        return _grow(mover, direction)
    violated = _newly_violated(mover)
    if violated == _NOTHING:
        return False
    return _cross(mover, violated, direction) if chain == CROSS else _repair(mover, violated)


@inline
def _in_row(mover: Mover, direction: int, variable: int, other: int) -> bool:
    """Whether the variable is in the other's row, or in none, as one with a single value is."""
    rows = mover.tables.rows
    if not 0 <= variable < rows.shape[1]:
        return False
    row = rows[at(direction), at(variable)]
    return row == rows[at(direction), at(other)] or row == NO_ROW


@subroutine
def _grow(mover: Mover, direction: int) -> bool:
    """The next variable of the row is changed or swapped as the first was."""
    move, state = mover.move, mover.evaluator.state
    while state.head == state.tail:
        move.reach += move.sign * mover.tables.strides[at(direction)]
        variable, other = move.variable + move.reach, move.other + move.reach
        if not _in_row(mover, direction, variable, move.variable):
            return False
        if move.other == NO_VARIABLE:
            is_possible = give(mover, variable, symbol_held(mover, move.variable))
        else:
            is_possible = _in_row(mover, direction, other, move.other) and exchange(
                mover, variable, other
            )
        if not is_possible:
            return False
    move.violation += settle(mover.evaluator)
    return True


@subroutine
def _newly_violated(mover: Mover) -> int:
    """A random constraint that the move has left more violated."""
    evaluator, trail = mover.evaluator, mover.evaluator.trail
    violated, seen = _NOTHING, 0
    for entry in range(0, trail.state.top, 2):
        number = trail.journal[at(entry)] - len(evaluator.leader)
        if 0 <= number < len(evaluator.weights):  # noqa: SIM102
            if violation_of(evaluator, number) > trail.journal[at(entry + 1)]:
                seen += 1
                violated = number if draw(mover, seen) == 0 else violated
    evaluator.state.work += trail.state.top // 2
    return violated


@inline
def _is_unmoved(mover: Mover, variable: int) -> bool:
    trail = mover.evaluator.trail
    return variable != NO_VARIABLE and trail.saved_in[at(variable)] != trail.state.epoch


@subroutine
def _cross(mover: Mover, violated: int, direction: int) -> bool:
    """After a swap between two rows, they swap at another place too, where that helps."""
    evaluator, move, rows = mover.evaluator, mover.move, mover.tables.rows
    violation = violation_of(evaluator, violated)
    for _ in range(_CHAIN_TRIES):
        variable = free_culprit(evaluator, violated)
        if not _is_unmoved(mover, variable):
            continue
        is_own = rows[at(direction), at(variable)] == rows[at(direction), at(move.variable)]
        own, theirs = (move.variable, move.other) if is_own else (move.other, move.variable)
        other = variable + theirs - own
        if not (_in_row(mover, direction, other, theirs) and exchange(mover, variable, other)):
            cancel(mover)
        elif evaluator.state.head < evaluator.state.tail:
            indices = read(evaluator.trail, variable), read(evaluator.trail, other)
            move.violation += settle(evaluator)
            if violation_of(evaluator, violated) < violation:
                return True
            want(evaluator, variable, indices[0])
            want(evaluator, other, indices[1])
            move.violation += settle(evaluator)
    return False


@subroutine
def _repair(mover: Mover, violated: int) -> bool:
    """A variable of the constraint takes the cheapest value that helps, of a few."""
    evaluator, move, variable = mover.evaluator, mover.move, NO_VARIABLE
    for _ in range(_CHAIN_TRIES):
        if not _is_unmoved(mover, variable):
            variable = free_culprit(evaluator, violated)
    if not _is_unmoved(mover, variable):
        return False
    violation, current = violation_of(evaluator, violated), read(evaluator.trail, variable)
    best, least = current, 0.0
    for trial in range(min(mover.tables.sizes[at(variable)], _REPAIR_VALUES)):
        index = _trial_index(mover, variable, trial, current, violation)
        if index != current and is_candidate(mover.tables, variable, index):
            want(evaluator, variable, index)
            move.violation += settle(evaluator)
            energy, helps = energy_of(mover), violation_of(evaluator, violated) < violation
            if helps and (best == current or energy < least):
                best, least = index, energy
    want(evaluator, variable, best)
    move.violation += settle(evaluator)
    return True


@inline
def _trial_index(mover: Mover, variable: int, trial: int, current: int, violation: int) -> int:
    """Of many values: those just far enough, those that the move has left and taken, and any."""
    size, move = mover.tables.sizes[at(variable)], mover.move
    if size <= _REPAIR_VALUES:
        return trial
    if trial < 2:
        return current + violation * (2 * trial - 1)
    if trial < 4:
        symbol = move.before if trial == 2 else symbol_held(mover, move.variable)
        return index_for(mover, variable, symbol)
    return draw(mover, size)
