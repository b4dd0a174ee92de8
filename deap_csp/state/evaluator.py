"""A complete assignment, and the violation of each constraint under it."""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.compiler.network import Flags, Floats, Ints, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.system import (
    NO_TABLE,
    Operand,
    Posted,
    System,
    indices_between,
    operand_of,
    value_at,
)
from deap_csp.state.trail import Trail, read

NO_LEADER = -1


class Evaluator(NamedTuple):
    system: System
    rows: Longs  # the relations of the edges
    trail: Trail  # it begins with each variable's index, and then each constraint's violation
    hooks: Longs  # [kind, RECOUNT, SHIFT or CULPRIT]: an address
    leader: Ints  # by variable: the constraint that works it out, or NO_LEADER
    wanted: Longs  # by variable: the index that it is about to take
    queue: Ints  # a ring of the variables that are about to change
    queued: Flags
    units: Longs  # by constraint: the violation that counts as one
    weights: Floats  # by constraint
    violated: Ints  # the violated constraints, in no order
    place: Ints  # by constraint: where it is in `violated`
    scratch: Longs
    generator: Longs
    state: Any


@inline
def index_held(evaluator: Evaluator, constraint: Posted, position: int) -> int:
    return read(evaluator.trail, operand_of(evaluator.system, constraint, position).variable)


@inline
def held(evaluator: Evaluator, constraint: Posted, position: int) -> int:
    """The value of an operand."""
    operand = operand_of(evaluator.system, constraint, position)
    return value_at(evaluator.system, operand, read(evaluator.trail, operand.variable))


@inline
def violation_of(evaluator: Evaluator, constraint: int) -> int:
    return read(evaluator.trail, len(evaluator.leader) + constraint)


@inline
def cost_of(evaluator: Evaluator) -> int:
    """On a priced network."""
    return read(evaluator.trail, len(evaluator.leader) - 1)


@inline
def leads(evaluator: Evaluator, constraint: Posted, position: int) -> bool:
    """Whether the constraint works out the variable of this operand."""
    operand = operand_of(evaluator.system, constraint, position)
    return evaluator.leader[at(operand.variable)] == constraint.number and operand.extent > 1


@inline
def want(evaluator: Evaluator, variable: int, index: int) -> None:
    """Queue a change."""
    evaluator.wanted[at(variable)] = index
    if index != read(evaluator.trail, variable) and not evaluator.queued[at(variable)]:
        evaluator.queued[at(variable)] = True
        evaluator.queue[at(evaluator.state.tail & (len(evaluator.queue) - 1))] = variable
        evaluator.state.tail += 1


@inline
def gap_to(evaluator: Evaluator, constraint: Posted, position: int, value: int) -> int:
    """How far an operand is from `value`. If the constraint leads it, it is sent there."""
    if leads(evaluator, constraint, position):
        send(evaluator, operand_of(evaluator.system, constraint, position), value)
    return abs(held(evaluator, constraint, position) - value)


@subroutine
def send(evaluator: Evaluator, operand: Operand, value: int) -> None:
    """Have the operand take `value`, or one near it."""
    system, nearest = evaluator.system, 0
    if operand.step != 0:
        nearest = min(max(indices_between(system, operand, value, value)[0], 0), operand.extent - 1)
    elif operand.table != NO_TABLE:
        for index in range(operand.extent):
            gap = abs(value_at(system, operand, index) - value)
            if gap < abs(value_at(system, operand, nearest) - value):
                nearest = index
    want(evaluator, operand.variable, nearest)


@inline
def any_position(evaluator: Evaluator, count: int) -> int:
    return below(evaluator.generator, count)
