"""The operands are an index from 0, the items, and the item at that index.

If all values lie within 64 of each other it is arc consistent, and otherwise it keeps bounds.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout, last_is_output
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, gap_to, held
from deap_csp.state.store import (
    Store,
    bounds,
    drop,
    drop_bits,
    index_of,
    is_interval,
    keep,
    meets,
    spend,
    words_of,
)
from deap_csp.state.system import NO_TABLE, ON_REMOVAL, Operand, Posted, datum, operand_of, value_at

EVENT = ON_REMOVAL
outputs = last_is_output

_LOWEST, _FITS_A_WORD = range(2)


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    low, high = min(scale.low for scale in scales[1:]), max(scale.high for scale in scales[1:])
    return Layout([low, high - low < 64])


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    """An item that the index cannot choose does not matter."""
    item = operand.position - 1
    is_item = 0 <= item < constraint.count - 2
    return not is_item or meets(store, operand_of(store.system, constraint, 0), item, item)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, lowest = store.system, datum(store.system, constraint, _LOWEST)
    index = operand_of(system, constraint, 0)
    result = operand_of(system, constraint, constraint.count - 1)
    by_values = datum(system, constraint, _FITS_A_WORD)
    low, high = bounds(store, result)
    wanted = _as_word(store, result, lowest) if by_values else 0
    least, most, offered = LARGEST, -LARGEST, 0
    for word in words_of(store, index.variable):
        bits, lost = store.domains.bits[at(word)], 0
        while bits:
            choice = value_at(system, index, index_of(store, index.variable, word, bits))
            item = operand_of(system, constraint, 1 + choice)
            first, last = bounds(store, item)
            if by_values:
                shared = _as_word(store, item, lowest) & wanted
                is_possible, offered = shared != 0, offered | shared
            else:
                is_possible = meets(store, result, first, last) and meets(store, item, low, high)
            if is_possible:
                least, most = min(least, first), max(most, last)
            else:
                lost |= bits & -bits
            bits &= bits - 1
            spend(store, 12)
        if not drop_bits(store, index.variable, word, lost):
            return False
    if not keep(store, result, least, most):
        return False
    if not _drop_each(store, result, wanted & ~offered, lowest):
        return False

    first, last = bounds(store, index)
    if first < last:
        return True
    chosen = operand_of(system, constraint, 1 + first)
    if by_values:
        return _drop_each(store, chosen, _as_word(store, chosen, lowest) & ~wanted, lowest)
    return keep(store, chosen, low, high)


@subroutine
def _as_word(store: Store, operand: Operand, lowest: int) -> int:
    """A bit for each value that the operand can take, counted from `lowest`."""
    variable, values = operand.variable, 0
    if operand.extent == 1 or is_interval(store, variable):
        first, last = bounds(store, operand)
        for value in range(first, last + 1):
            values |= bit(value - lowest)
        return values
    if operand.table == NO_TABLE and operand.step == 1:
        own = store.domains.bits[at(store.domains.first_word[at(variable)])]
        return own << (operand.offset - lowest)
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        while bits:
            index = index_of(store, variable, word, bits)
            values |= bit(value_at(store.system, operand, index) - lowest)
            bits &= bits - 1
    return values


@inline
def _drop_each(store: Store, operand: Operand, values: int, lowest: int) -> bool:
    while values:
        value = lowest + lowest_bit(values)
        if not drop(store, operand, value, value):
            return False
        values ^= bit(lowest_bit(values))
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    chosen = held(evaluator, constraint, 1 + held(evaluator, constraint, 0))
    return gap_to(evaluator, constraint, constraint.count - 1, chosen)


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    choice = any_position(evaluator, 3)
    return (0, 1 + held(evaluator, constraint, 0), constraint.count - 1)[choice]
