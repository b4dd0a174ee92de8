"""The last operand is the number of different symbols that the others, the items, take.

An item's symbol is its value. The parameters are the exempt values: an item that takes one has a
symbol that no other can have. A largest matching bounds the number from above, and items with no
symbol in common from below.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import RESULT, Layout, last_is_output, note_result
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, held
from deap_csp.state.store import (
    Store,
    bounds,
    drop,
    drop_bits,
    first_index,
    index_of,
    is_interval,
    keep,
    last_index,
    spend,
    words_of,
)
from deap_csp.state.system import (
    NO_TABLE,
    ON_REMOVAL,
    Operand,
    Posted,
    System,
    count_up_to,
    datum,
    operand_of,
    value_at,
)
from deap_csp.state.trail import read, remove_from_sparse_set, write, write_untrailed

EVENT = ON_REMOVAL
IS_COSTLY = True
outputs = last_is_output

# Data. Symbols may lie far apart, so they are hashed into buckets.
_LOWEST, _FIRST_OWN, _SPAN, _BUCKETS, _MOST, _EXEMPTIONS, _EXEMPT = range(7)
# Cells, and then rows of cells. `_ORDER` has the open items first, and the last to be fixed next.
_OPEN, _IS_CLOSED, _ROWS = range(3)
_ORDER, _STRUCK_FROM, _MATCHED_INDEX, _SHARED_INDEX = range(4)
# Rows of scratch: three by entry of a matched symbol, and four by item. Then each bucket's entry.
_SYMBOL, _NEXT, _OWNER, _ENTRY, _PARENT, _PARENTS_INDEX, _QUEUE, _HEADS = range(8)
_SYMBOLS = RESULT + 1  # tallies: each item's symbol, and then the items in each bucket
_NONE = -1
_FEW_VALUES = 128  # an item with more is trimmed at its ends, as long as a symbol is still to come


def lay_out(scales: Sequence[Scale], exempt: frozenset[int]) -> Layout:
    *items, number = scales
    count = len(items)
    lowest, first_own = min(it.low for it in items), max(it.high for it in items) + 1
    span = first_own - lowest + count * bool(exempt)
    enough = 4 * max(count, min(1024, sum(it.size for it in items)))
    buckets = min(span, _prime_from(enough))
    data = [lowest, first_own, span, buckets, number.high, len(exempt), *sorted(exempt)]
    cells = [count, False, *range(count), *[count] * count, *[0] * (2 * count)]
    return Layout(data, cells, _SYMBOLS + count + buckets, _HEADS * count + buckets)


def _prime_from(least: int) -> int:
    return next(
        it for it in itertools.count(least) if all(it % by for by in range(2, math.isqrt(it) + 1))
    )


@inline
def _symbol_of(system: System, constraint: Posted, position: int, value: int) -> int:
    exemptions = datum(system, constraint, _EXEMPTIONS)
    rank = count_up_to(system, constraint.constants + _EXEMPT, exemptions, 1, value)
    if rank and datum(system, constraint, _EXEMPT + rank - 1) == value:
        return datum(system, constraint, _FIRST_OWN) + position
    return value


@inline
def _bucket_of(system: System, constraint: Posted, symbol: int) -> int:
    rank, buckets = symbol - datum(system, constraint, _LOWEST), datum(system, constraint, _BUCKETS)
    return rank if rank < buckets else rank % buckets


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    items = constraint.count - 1
    number, remaining = operand_of(store.system, constraint, items), _sort_out(store, constraint)
    low, high = bounds(store, number)
    taken = _enter_fixed(store, constraint, remaining)
    matched, is_complete = taken + remaining, True
    if not _have_ample_values(store, constraint, remaining):
        enough = min(high + 1, datum(store.system, constraint, _MOST))
        matched, is_complete = _matching(store, constraint, remaining, taken, enough)
    spend(store, 3 * items + datum(store.system, constraint, _BUCKETS) // 16)
    if not keep(store, number, taken, matched):
        return False
    if matched > high:
        return _hold_down(store, constraint, remaining, high)
    return matched > low or not is_complete or _strike_taken(store, constraint, remaining)


@inline
def _cell(constraint: Posted, row: int, place: int) -> int:
    return constraint.cell + _ROWS + row * (constraint.count - 1) + place


@inline
def _spot(constraint: Posted, row: int, place: int) -> int:
    return at(row * (constraint.count - 1) + place)


@inline
def _item_at(store: Store, constraint: Posted, place: int) -> int:
    return read(store.trail, _cell(constraint, _ORDER, place))


@inline
def _symbol_at(store: Store, constraint: Posted, item: Operand, index: int) -> int:
    return _symbol_of(store.system, constraint, item.position, value_at(store.system, item, index))


@inline
def _head_of(store: Store, constraint: Posted, symbol: int) -> int:
    return _spot(constraint, _HEADS, _bucket_of(store.system, constraint, symbol))


@subroutine
def _index_from(store: Store, variable: int, index: int) -> int:
    """The least index from this one on that the variable has, or `_NONE`."""
    spend(store, 3)
    if is_interval(store, variable):
        index = max(index, first_index(store, variable))
        return index if index <= last_index(store, variable) else _NONE
    start, wanted = store.domains.first_word[at(variable)], np.int64(-1) << (index & 63)
    for word in range(start + (index >> 6), read(store.trail, 2 * variable + 1) + 1):
        if store.domains.bits[at(word)] & wanted:
            return 64 * (word - start) + lowest_bit(store.domains.bits[at(word)] & wanted)
        wanted = np.int64(-1)
    return _NONE


@inline
def _sort_out(store: Store, constraint: Posted) -> int:
    """Put the items that have become fixed behind the open ones, and count those."""
    trail, system, order = store.trail, store.system, _cell(constraint, _ORDER, 0)
    remaining = read(trail, constraint.cell + _OPEN)
    for place in range(remaining - 1, -1, -1):
        item = operand_of(system, constraint, _item_at(store, constraint, place))
        first, last = first_index(store, item.variable), last_index(store, item.variable)
        if value_at(system, item, first) != value_at(system, item, last):
            continue
        least, most = bounds(store, item)
        if least == most:
            remaining = remove_from_sparse_set(trail, constraint.cell + _OPEN, order, place)
    return remaining


@inline
def _fixed_symbol(store: Store, constraint: Posted, place: int) -> int:
    item = operand_of(store.system, constraint, _item_at(store, constraint, place))
    return _symbol_at(store, constraint, item, first_index(store, item.variable))


@subroutine
def _enter_fixed(store: Store, constraint: Posted, remaining: int) -> int:
    """Leave in the buckets just the symbols of the fixed items, and count them."""
    for bucket in range(datum(store.system, constraint, _BUCKETS)):
        store.scratch[_spot(constraint, _HEADS, bucket)] = _NONE
    entries = 0
    for place in range(remaining, constraint.count - 1):
        symbol = _fixed_symbol(store, constraint, place)
        entries += _entry_of(store, constraint, symbol, entries) == entries
    return entries


@inline
def _entry_of(store: Store, constraint: Posted, symbol: int, entries: int) -> int:
    """A symbol that has none gets the next after the `entries` so far, with no owner."""
    scratch, head = store.scratch, _head_of(store, constraint, symbol)
    entry = scratch[head]
    while entry != _NONE:
        if scratch[_spot(constraint, _SYMBOL, entry)] == symbol:
            return entry
        entry = scratch[_spot(constraint, _NEXT, entry)]
    scratch[_spot(constraint, _SYMBOL, entries)] = symbol
    scratch[_spot(constraint, _OWNER, entries)] = _NONE
    scratch[_spot(constraint, _NEXT, entries)] = scratch[head]
    scratch[head] = entries
    return entries


@inline
def _have_ample_values(store: Store, constraint: Posted, remaining: int) -> bool:
    """Whether each open item has a value for every item but those whose symbols it has lost."""
    for place in range(remaining):
        position = _item_at(store, constraint, place)
        item = operand_of(store.system, constraint, position)
        if item.table != NO_TABLE or is_interval(store, item.variable):
            return False
        rivals = read(store.trail, _cell(constraint, _STRUCK_FROM, position))
        if store.domains.sizes[item.variable] < rivals:
            return False
        store.scratch[_spot(constraint, _PARENT, position)] = _NONE
    return True


@inline
def _matching(
    store: Store, constraint: Posted, remaining: int, matched: int, enough: int
) -> tuple[int, bool]:
    """How many symbols are matched, and whether every item had its try before there were enough."""
    spend(store, 8 * remaining)
    for place in range(remaining):
        matched += _match_as_before(store, constraint, _item_at(store, constraint, place), matched)
    for place in range(remaining):
        position = _item_at(store, constraint, place)
        if store.scratch[_spot(constraint, _ENTRY, position)] == _NONE:
            if matched >= enough:
                return matched, False
            matched += _augment(store, constraint, position, matched)
    return matched, True


@inline
def _match(store: Store, constraint: Posted, position: int, index: int, entry: int) -> None:
    store.scratch[_spot(constraint, _ENTRY, position)] = entry
    store.scratch[_spot(constraint, _OWNER, entry)] = position
    write_untrailed(store.trail, _cell(constraint, _MATCHED_INDEX, position), index)


@inline
def _match_as_before(store: Store, constraint: Posted, position: int, entries: int) -> bool:
    item = operand_of(store.system, constraint, position)
    store.scratch[_spot(constraint, _ENTRY, position)] = _NONE
    store.scratch[_spot(constraint, _PARENT, position)] = _NONE
    index = read(store.trail, _cell(constraint, _MATCHED_INDEX, position))
    index = _index_from(store, item.variable, index)
    if index == _NONE:
        return False
    is_new = (
        _entry_of(store, constraint, _symbol_at(store, constraint, item, index), entries) == entries
    )
    if is_new:
        _match(store, constraint, position, index, entries)
    return is_new


@subroutine
def _augment(store: Store, constraint: Posted, root: int, entries: int) -> bool:
    """Match one more item. If that fails, all that were reached keep a parent."""
    scratch, head, tail = store.scratch, 0, 1
    scratch[_spot(constraint, _QUEUE, 0)] = scratch[_spot(constraint, _PARENT, root)] = root
    while head < tail:
        position, head = scratch[_spot(constraint, _QUEUE, head)], head + 1
        item = operand_of(store.system, constraint, position)
        index = first_index(store, item.variable)
        while index != _NONE:
            symbol = _symbol_at(store, constraint, item, index)
            entry = _entry_of(store, constraint, symbol, entries)
            if entry == entries:
                _pass_back(store, constraint, position, index, entry)
                for place in range(tail):
                    reached = scratch[_spot(constraint, _QUEUE, place)]
                    scratch[_spot(constraint, _PARENT, reached)] = _NONE
                return True
            owner = scratch[_spot(constraint, _OWNER, entry)]
            if owner != _NONE and scratch[_spot(constraint, _PARENT, owner)] == _NONE:
                scratch[_spot(constraint, _PARENT, owner)] = position
                scratch[_spot(constraint, _PARENTS_INDEX, owner)] = index
                scratch[_spot(constraint, _QUEUE, tail)], tail = owner, tail + 1
            index = _index_from(store, item.variable, index + 1)
    return False


@inline
def _pass_back(store: Store, constraint: Posted, position: int, index: int, entry: int) -> None:
    """The item takes a new entry, and leaves its own to its parent, and so on up to the root."""
    while entry != _NONE:
        left = store.scratch[_spot(constraint, _ENTRY, position)]
        _match(store, constraint, position, index, entry)
        entry, index = left, store.scratch[_spot(constraint, _PARENTS_INDEX, position)]
        position = store.scratch[_spot(constraint, _PARENT, position)]


@inline
def _strike_taken(store: Store, constraint: Posted, remaining: int) -> bool:
    """An item that every largest matching needs must bring a new symbol."""
    for place in range(remaining):
        position = _item_at(store, constraint, place)
        item = operand_of(store.system, constraint, position)
        cell = _cell(constraint, _STRUCK_FROM, position)
        end = read(store.trail, cell)
        if end == remaining or store.scratch[_spot(constraint, _PARENT, position)] != _NONE:
            continue
        spend(store, 6 * (end - remaining))
        for fixed in range(remaining, end):
            symbol = _fixed_symbol(store, constraint, fixed)
            if not drop(store, item, symbol, symbol):
                return False
        if not is_interval(store, item.variable):  # which may only later have one at an end
            write(store.trail, cell, remaining)
    return True


@subroutine
def _hold_down(store: Store, constraint: Posted, remaining: int, high: int) -> bool:
    """Items that share no bucket each bring a symbol. If those are enough, no other may come."""
    if read(store.trail, constraint.cell + _IS_CLOSED):
        return True
    taken = least = _enter_fixed(store, constraint, remaining)
    lowest, highest = LARGEST, -LARGEST  # of the symbols that are claimed
    for entry in range(taken):
        symbol = store.scratch[_spot(constraint, _SYMBOL, entry)]
        lowest, highest = min(lowest, symbol), max(highest, symbol)
    size = 1 if taken < high else 0
    while size:  # those with few values come first, since they are in the way of few others
        smallest, largest, size = size, size + size // 2, 0
        for place in range(remaining):
            item = operand_of(store.system, constraint, _item_at(store, constraint, place))
            own = 0 if is_interval(store, item.variable) else store.domains.sizes[item.variable]
            if own > largest:
                size = min(size, own) if size else own
            elif own >= smallest and _claims_buckets(store, constraint, item):
                first, last = bounds(store, item)
                least, lowest, highest = least + 1, min(lowest, first), max(highest, last)
        spend(store, 2 * remaining)
    if not keep(store, operand_of(store.system, constraint, constraint.count - 1), least, high):
        return False
    for place in range(remaining if least == high else 0):
        item = operand_of(store.system, constraint, _item_at(store, constraint, place))
        is_own_symbol = datum(store.system, constraint, _EXEMPTIONS) == 0
        if is_own_symbol and not keep(store, item, lowest, highest):
            return False
        if is_interval(store, item.variable):
            continue
        is_worth_it = taken == high or store.domains.sizes[item.variable] <= _FEW_VALUES
        if is_worth_it and not _keep_claimed(store, constraint, item):
            return False
    if taken == high:
        write(store.trail, constraint.cell + _IS_CLOSED, 1)
    return True


@inline
def _keep_claimed(store: Store, constraint: Posted, item: Operand) -> bool:
    spend(store, 3 * store.domains.sizes[item.variable])
    for word in words_of(store, item.variable):
        bits = lost = store.domains.bits[at(word)]
        while bits:
            index = index_of(store, item.variable, word, bits)
            if _is_claimed(store, constraint, item, index):
                lost ^= bit(index)
            bits &= bits - 1
        if not drop_bits(store, item.variable, word, lost):
            return False
    return True


@inline
def _is_claimed(store: Store, constraint: Posted, item: Operand, index: int) -> bool:
    symbol = _symbol_at(store, constraint, item, index)
    return store.scratch[_head_of(store, constraint, symbol)] != _NONE


@inline
def _claims_buckets(store: Store, constraint: Posted, item: Operand) -> bool:
    """Those of all its symbols, unless one of them is claimed."""
    variable, hint = item.variable, _cell(constraint, _SHARED_INDEX, item.position)
    index = _index_from(store, variable, read(store.trail, hint))
    if index != _NONE and _is_claimed(store, constraint, item, index):
        return False
    index = first_index(store, variable)
    while index != _NONE:
        if _is_claimed(store, constraint, item, index):
            write_untrailed(store.trail, hint, index)
            return False
        index = _index_from(store, variable, index + 1)
    index = first_index(store, variable)
    while index != _NONE:
        store.scratch[_head_of(store, constraint, _symbol_at(store, constraint, item, index))] = 0
        index = _index_from(store, variable, index + 1)
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    system, items, number = evaluator.system, constraint.count - 1, 0
    for tally in range(items + datum(system, constraint, _BUCKETS)):
        write_untrailed(evaluator.trail, constraint.cell + _SYMBOLS + tally, 0)
    for position in range(items):
        symbol = _symbol_of(system, constraint, position, held(evaluator, constraint, position))
        number += _is_alone(evaluator, constraint, position, symbol, 1, position)
    return note_result(evaluator, constraint, number)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    position, items = operand.position, constraint.count - 1
    number = read(evaluator.trail, constraint.cell + RESULT)
    if position < items:
        for value, change in ((old, -1), (new, 1)):
            symbol = _symbol_of(evaluator.system, constraint, position, value)
            number += change * _is_alone(evaluator, constraint, position, symbol, change, items)
    return note_result(evaluator, constraint, number)


@inline
def _tally_of(evaluator: Evaluator, constraint: Posted, symbol: int) -> int:
    bucket = _bucket_of(evaluator.system, constraint, symbol)
    return constraint.cell + _SYMBOLS + constraint.count - 1 + bucket


@inline
def _is_alone(
    evaluator: Evaluator, constraint: Posted, position: int, symbol: int, change: int, counted: int
) -> bool:
    """The item takes the symbol, or leaves it. Says whether no other of the `counted` has it."""
    trail, system = evaluator.trail, evaluator.system
    tally = _tally_of(evaluator, constraint, symbol)
    holders = read(trail, tally)
    write(trail, tally, holders + change)
    write(trail, constraint.cell + _SYMBOLS + position, symbol)
    if min(holders, holders + change) == 0:
        return True
    if datum(system, constraint, _SPAN) == datum(system, constraint, _BUCKETS):
        return False
    for other in range(counted):
        evaluator.state.work += 1
        if other != position and read(trail, constraint.cell + _SYMBOLS + other) == symbol:
            return False
    return True


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """An item that shares its symbol can raise the number, and one that is alone can lower it."""
    trail, items = evaluator.trail, constraint.count - 1
    position, is_shared = any_position(evaluator, items), any_position(evaluator, 2) == 1
    for _ in range(items):
        symbol = read(trail, constraint.cell + _SYMBOLS + position)
        if (read(trail, _tally_of(evaluator, constraint, symbol)) > 1) == is_shared:
            break
        position = position + 1 if position + 1 < items else 0
        evaluator.state.work += 1
    return position
