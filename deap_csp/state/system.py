"""Native constraints and their operands, as kernels see them."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

from deap_csp.compiler.network import Ints, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline

# What happened to a variable. Each includes those before it.
ON_REMOVAL, ON_BOUNDS, ON_FIXING = range(3)
NO_TABLE = -1

Posted: TypeAlias = Any
"""A record with the `POSTED_FIELDS`."""
POSTED_FIELDS = (
    "number",
    "kind",
    "first",  # its operands are first:first + count
    "count",
    "constants",  # where its constants begin in `System.data`
    "cell",  # where its cells begin in the trail
    "is_costly",  # it runs only when the cheap ones have nothing more to do
    "is_implied",  # others reject what it rejects, so it may be skipped
    "output",  # in a walk: the position of an operand that it works out, or -1
)
Operand: TypeAlias = Any
"""A record with the `OPERAND_FIELDS`: a view in the scope of a constraint."""
OPERAND_FIELDS = (
    "variable",
    "table",  # where its scale's table begins in `System.data`, or NO_TABLE
    "offset",
    "step",
    "mask",
    "extent",  # how many indices its variable had at first; 1 for a constant
    "event",  # the least that makes it worth waking the constraint
    "constraint",
    "position",
)


class System(NamedTuple):
    """Variables from `len(arcs.sizes)` on are intervals."""

    constraints: Any
    operands: Any
    first_watch: Ints  # by variable
    watches: Any  # the operands again, by variable, without the constant ones
    masks: Longs  # by watch: its operand's mask, packed closely since most watches end there
    data: Longs


@inline
def operand_of(system: System, constraint: Posted, position: int) -> Operand:
    return system.operands[at(constraint.first + position)]


@inline
def datum(system: System, constraint: Posted, place: int) -> int:
    """One of the constants that the constraint's kind laid out."""
    return system.data[at(constraint.constants + place)]


@inline
def value_at(system: System, operand: Operand, index: int) -> int:
    """What the operand is when its variable has this index."""
    if operand.table == NO_TABLE:
        return operand.offset + operand.step * index
    return system.data[at(operand.table + index)]


@inline
def indices_between(system: System, operand: Operand, low: int, high: int) -> tuple[int, int]:
    """The first and last index at which a rising or falling operand lies from `low` to `high`."""
    step = operand.step
    if step < 0:
        low, high = -high, -low
    if operand.table != NO_TABLE:
        first = count_up_to(system, operand.table, operand.extent, step, low - 1)
        return first, count_up_to(system, operand.table, operand.extent, step, high) - 1
    offset = operand.offset if step > 0 else -operand.offset
    if step == 1 or step == -1:
        return low - offset, high - offset
    return -((offset - low) // abs(step)), (high - offset) // abs(step)


@inline
def count_up_to(system: System, start: int, length: int, sign: int, bound: int) -> int:
    """By binary search: how many of these data, which rise once signed, are at most `bound`."""
    first, end = 0, length
    while first < end:
        middle = (first + end) >> 1
        if sign * system.data[at(start + middle)] > bound:
            end = middle
        else:
            first = middle + 1
    return first
