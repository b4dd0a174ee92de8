"""Moves on an evaluator. A move is made, costed, and then kept or taken back.

Only the constraints whose operands change hear of it, and followers move with their leaders.
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.addresses import NO_ADDRESS, invoke
from deap_csp.jit.bits import at, bit, has_bit, highest_bit
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.jit.sparse_sets import toggle
from deap_csp.state.domains import WIDE
from deap_csp.state.evaluator import NO_LEADER, Evaluator, any_position, violation_of, want
from deap_csp.state.system import Posted, operand_of, value_at
from deap_csp.state.trail import forget, read, restore, write, write_untrailed

RECOUNT, SHIFT, CULPRIT, LEAP = range(4)
NO_VARIABLE = -1
_FURTHEST = 2**32  # no constraint counts for more in the total


@kernel
def count_afresh(state: Evaluator, values: Any) -> int:
    """The total violation of the user's variables at `values`."""
    return start_from(by_reference(state), values)


@subroutine
def start_from(evaluator: Evaluator, values: Any) -> int:
    """Work everything out from the indices of the user's variables, and give the total."""
    trail, state, variables = evaluator.trail, evaluator.state, len(evaluator.leader)
    for variable in range(len(values)):
        write_untrailed(trail, variable, values[variable])
    for constraint in evaluator.system.constraints:
        violation = _recount(evaluator, constraint)
        last = evaluator.queue[at((state.tail - 1) & (len(evaluator.queue) - 1))]
        if state.tail > state.head and last >= len(values):
            # A helper: no constraint that reads it has been counted yet.
            state.tail -= 1
            evaluator.queued[last] = False
            write_untrailed(trail, last, evaluator.wanted[last])
            violation = _recount(evaluator, constraint)
        write_untrailed(trail, variables + constraint.number, violation)
    settle(evaluator)
    forget(trail)
    state.total = state.n_violated = 0
    for number in range(len(evaluator.weights)):
        _refile(evaluator, number, 0)
    state.work += 6 * len(evaluator.system.operands)
    state.checks += len(evaluator.weights)
    return state.total


@inline
def _recount(evaluator: Evaluator, constraint: Posted) -> int:
    return invoke(evaluator.hooks[constraint.kind, RECOUNT], (evaluator, constraint))


@inline
def make_move(
    evaluator: Evaluator, variable: int, index: int, other: int, other_index: int
) -> float:
    """Change one variable, and a second unless that is `NO_VARIABLE`. Gives the change in cost."""
    want(evaluator, variable, index)
    if other != NO_VARIABLE:
        want(evaluator, other, other_index)
    return settle(evaluator)


@inline
def take_back(evaluator: Evaluator) -> None:
    restore(evaluator.trail, 0)


@subroutine
def keep_move(evaluator: Evaluator) -> None:
    trail, variables = evaluator.trail, len(evaluator.leader)
    for entry in range(0, trail.state.top, 2):
        number = trail.journal[at(entry)] - variables
        if 0 <= number < len(evaluator.weights):
            _refile(evaluator, number, trail.journal[at(entry + 1)])
    forget(trail)


@subroutine
def settle(evaluator: Evaluator) -> float:
    """Make the changes that are queued, and those that follow. Gives the weighted change."""
    system, trail, state = evaluator.system, evaluator.trail, evaluator.state
    change, touched, passed = 0.0, 0, 0
    while state.head < state.tail:
        variable = evaluator.queue[at(state.head & (len(evaluator.queue) - 1))]
        state.head += 1
        evaluator.queued[at(variable)] = False
        old, new = read(trail, variable), evaluator.wanted[at(variable)]
        if old == new:
            continue
        write(trail, variable, new)
        first, end = system.first_watch[at(variable)], system.first_watch[at(variable + 1)]
        passed += end - first
        for watch in range(first, end):
            if system.masks[at(watch)] & (bit(old) | bit(new)) == 0:
                continue
            operand = system.watches[at(watch)]
            before, after = value_at(system, operand, old), value_at(system, operand, new)
            if before == after:
                continue
            constraint = system.constraints[at(operand.constraint)]
            shift = evaluator.hooks[constraint.kind, SHIFT]
            if shift == NO_ADDRESS:
                violation = _recount(evaluator, constraint)
            else:
                violation = invoke(shift, (evaluator, constraint, operand, before, after))
            former = violation_of(evaluator, constraint.number)
            if violation != former:
                write(trail, len(evaluator.leader) + constraint.number, violation)
                change += evaluator.weights[at(constraint.number)] * (violation - former)
            touched += 1
    state.checks += touched
    state.work += 10 + passed + 13 * touched
    return change


@inline
def _refile(evaluator: Evaluator, number: int, former: int) -> None:
    """Bring the total and `violated` in line with a constraint's new violation."""
    state, violation = evaluator.state, violation_of(evaluator, number)
    if violation == former:
        return
    unit = evaluator.units[at(number)]
    state.total += min(-(-violation // unit), _FURTHEST) - min(-(-former // unit), _FURTHEST)
    if former == 0 or violation == 0:
        members, places = evaluator.violated, evaluator.place
        state.n_violated = toggle(members, places, state.n_violated, number, former == 0)


@inline
def any_violated(evaluator: Evaluator) -> int:
    return evaluator.violated[at(any_position(evaluator, evaluator.state.n_violated))]


@inline
def other_index(evaluator: Evaluator, size: int, current: int, is_large: bool) -> int:
    """At random. In a large domain it is half of the time a near one, which may lie outside."""
    index = any_position(evaluator, size - 1)
    if is_large and any_position(evaluator, 2):
        scale = any_position(evaluator, highest_bit(size))
        reach = 1 + any_position(evaluator, 1 << scale)
        return current + reach * (2 * any_position(evaluator, 2) - 1)
    return index + (index >= current)


@inline
def is_candidate(tables: Any, variable: int, index: int) -> bool:
    """Whether a move may choose the value. `tables` has `sizes`, `candidates` and `first_word`."""
    first, size = tables.first_word[at(variable)], tables.sizes[at(variable)]
    return 0 <= index < size and (first == WIDE or has_bit(tables.candidates, first, index))


@subroutine
def free_culprit(evaluator: Evaluator, number: int) -> int:
    """A variable that follows no other and bears on the constraint, or else `NO_VARIABLE`."""
    for _ in range(64):
        constraint = evaluator.system.constraints[at(number)]
        culprit = evaluator.hooks[constraint.kind, CULPRIT]
        if culprit == NO_ADDRESS:
            position = any_position(evaluator, constraint.count)
        else:
            position = invoke(culprit, (evaluator, constraint))
        operand = operand_of(evaluator.system, constraint, position)
        evaluator.state.work += 10
        if operand.extent > 1:
            if evaluator.leader[at(operand.variable)] == NO_LEADER:
                return operand.variable
            number = evaluator.leader[at(operand.variable)]
    return NO_VARIABLE
