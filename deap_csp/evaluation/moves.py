"""Moves on a ledger. A move is made, costed, and then kept or taken back.

Only the constraints whose operands change hear of it, and followers move with their leaders.
"""

from __future__ import annotations

from typing import Any

from deap_csp.native.addresses import NO_ADDRESS, invoke
from deap_csp.native.bits import at, bit
from deap_csp.native.jit import inline, kernel, subroutine
from deap_csp.native.references import by_reference
from deap_csp.state.ledger import NO_LEADER, Ledger, any_position, violation_of, want
from deap_csp.state.memory import forget, jot, read, restore, write
from deap_csp.state.system import Posted, operand_of, value_at

RECOUNT, SHIFT, CULPRIT, LEAP = range(4)
NO_VARIABLE = -1
_FURTHEST = 2**32  # no constraint counts for more in the total


@kernel
def count_afresh(state: Ledger, values: Any) -> int:
    """The total violation of the user's variables at `values`."""
    return start_from(by_reference(state), values)


@subroutine
def start_from(ledger: Ledger, values: Any) -> int:
    """Work everything out from the indices of the user's variables, and give the total."""
    memory, state, variables = ledger.memory, ledger.state, len(ledger.leader)
    for variable in range(len(values)):
        jot(memory, variable, values[variable])
    for constraint in ledger.system.constraints:
        violation = _recount(ledger, constraint)
        last = ledger.queue[at((state.tail - 1) & (len(ledger.queue) - 1))]
        if state.tail > state.head and last >= len(values):
            # A helper: no constraint that reads it has been counted yet.
            state.tail -= 1
            ledger.queued[last] = False
            jot(memory, last, ledger.wanted[last])
            violation = _recount(ledger, constraint)
        jot(memory, variables + constraint.number, violation)
    settle(ledger)
    forget(memory)
    state.total = state.faults = 0
    for number in range(len(ledger.weights)):
        _refile(ledger, number, 0)
    state.work += 6 * len(ledger.system.operands)
    state.checks += len(ledger.weights)
    return state.total


@inline
def _recount(ledger: Ledger, constraint: Posted) -> int:
    return invoke(ledger.hooks[constraint.kind, RECOUNT], (ledger, constraint))


@inline
def make_move(ledger: Ledger, variable: int, index: int, other: int, other_index: int) -> float:
    """Change one variable, and a second unless that is `NO_VARIABLE`. Gives the change in cost."""
    want(ledger, variable, index)
    if other != NO_VARIABLE:
        want(ledger, other, other_index)
    return settle(ledger)


@inline
def take_back(ledger: Ledger) -> None:
    restore(ledger.memory, 0)


@subroutine
def keep_move(ledger: Ledger) -> None:
    memory, variables = ledger.memory, len(ledger.leader)
    for entry in range(0, memory.state.top, 2):
        number = memory.journal[at(entry)] - variables
        if 0 <= number < len(ledger.weights):
            _refile(ledger, number, memory.journal[at(entry + 1)])
    forget(memory)


@subroutine
def settle(ledger: Ledger) -> float:
    """Make the changes that are queued, and those that follow. Gives the weighted change."""
    system, memory, state = ledger.system, ledger.memory, ledger.state
    change, touched, passed = 0.0, 0, 0
    while state.head < state.tail:
        variable = ledger.queue[at(state.head & (len(ledger.queue) - 1))]
        state.head += 1
        ledger.queued[at(variable)] = False
        old, new = read(memory, variable), ledger.wanted[at(variable)]
        if old == new:
            continue
        write(memory, variable, new)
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
            shift = ledger.hooks[constraint.kind, SHIFT]
            if shift == NO_ADDRESS:
                violation = _recount(ledger, constraint)
            else:
                violation = invoke(shift, (ledger, constraint, operand, before, after))
            former = violation_of(ledger, constraint.number)
            if violation != former:
                write(memory, len(ledger.leader) + constraint.number, violation)
                change += ledger.weights[at(constraint.number)] * (violation - former)
            touched += 1
    state.checks += touched
    state.work += 10 + passed + 13 * touched
    return change


@inline
def _refile(ledger: Ledger, number: int, former: int) -> None:
    """Bring the total and the faults in line with a constraint's new violation."""
    state, violation, unit = ledger.state, violation_of(ledger, number), ledger.units[at(number)]
    if violation == former:
        return
    state.total += min(-(-violation // unit), _FURTHEST) - min(-(-former // unit), _FURTHEST)
    if former == 0:
        ledger.faults[at(state.faults)], ledger.place[at(number)] = number, state.faults
        state.faults += 1
    elif violation == 0:
        state.faults -= 1
        last, place = ledger.faults[at(state.faults)], ledger.place[at(number)]
        ledger.faults[at(place)], ledger.place[at(last)] = last, place


@subroutine
def free_culprit(ledger: Ledger, number: int) -> int:
    """A variable that follows no other and bears on the constraint, or else `NO_VARIABLE`."""
    for _ in range(64):
        constraint = ledger.system.constraints[at(number)]
        culprit = ledger.hooks[constraint.kind, CULPRIT]
        if culprit == NO_ADDRESS:
            position = any_position(ledger, constraint.count)
        else:
            position = invoke(culprit, (ledger, constraint))
        operand = operand_of(ledger.system, constraint, position)
        ledger.state.work += 10
        if operand.extent > 1:
            if ledger.leader[at(operand.variable)] == NO_LEADER:
                return operand.variable
            number = ledger.leader[at(operand.variable)]
    return NO_VARIABLE
