"""What a propagator sees at a node of the tree, and how it narrows its operands.

Narrowing returns False in the place of leaving a variable without values.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Floats, Ints, Longs
from deap_csp.compiler.views import LARGEST
from deap_csp.jit.bits import at, bit, highest_bit, lowest_bit, popcount
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.domains import Domains, remove_bits
from deap_csp.state.system import NO_TABLE, Operand, System, indices_between, value_at
from deap_csp.state.trail import Trail, read, write

WHOLE = 0.01
"""An aim that is no further from an index counts as that index."""


class Store(NamedTuple):
    domains: Domains
    system: System
    # It begins with two cells for each variable: the bounds of an interval's index, and for the
    # others two words of `domains.bits` outside of which they have no values.
    trail: Trail
    hooks: Longs  # [kind, PROPAGATE or NOTICE]: an address
    queues: Ints  # two rings of constraints: the cheap and the costly
    ends: Longs  # [ring, head or tail]
    pending: Flags  # by constraint
    failures: Longs  # by constraint
    tries: Floats  # by variable: how often it was branched on
    failure_rate: Floats  # by variable: the share of those decisions that failed at once
    involvement: Floats  # by variable: its share in the removals that led to failures
    idle: Ints  # by constraint: wakes since it last pruned
    narrowed: Ints  # the intervals whose constraints have yet to hear of it
    is_narrowed: Flags  # by variable
    is_halved: Flags  # by variable: whether a decision cuts its domain in two
    # By variable: for a wide one its interval, and the reverse; else itself. The wide one is only
    # there to be chosen for a decision, and has fewer values as its interval gets narrower.
    twin: Ints
    is_refuted: Flags  # by wide variable, in order: whether a decision on it has been, in this run
    value_heuristic: Ints  # by variable: which of its values a decision prefers
    prices: Floats  # by bit of `domains.bits`: what the value is thought to cost
    # A wide variable has only the first: the index, perhaps fractional, at which to aim.
    scratch: Longs
    state: Any


@inline
def is_interval(store: Store, variable: int) -> bool:
    return variable >= len(store.domains.sizes)


@inline
def first_index(store: Store, variable: int) -> int:
    word = hint = read(store.trail, 2 * variable)
    if is_interval(store, variable):
        return hint
    while store.domains.bits[at(word)] == 0:
        word += 1
    if word != hint:
        write(store.trail, 2 * variable, word)
    before = word - store.domains.first_word[at(variable)]
    return 64 * before + lowest_bit(store.domains.bits[at(word)])


@inline
def last_index(store: Store, variable: int) -> int:
    word = hint = read(store.trail, 2 * variable + 1)
    if is_interval(store, variable):
        return hint
    while store.domains.bits[at(word)] == 0:
        word -= 1
    if word != hint:
        write(store.trail, 2 * variable + 1, word)
    before = word - store.domains.first_word[at(variable)]
    return 64 * before + highest_bit(store.domains.bits[at(word)])


@inline
def words_of(store: Store, variable: int) -> range:
    """The places in `domains.bits` that may hold values of a variable that is no interval."""
    return range(read(store.trail, 2 * variable), read(store.trail, 2 * variable + 1) + 1)


@inline
def index_of(store: Store, variable: int, word: int, bits: int) -> int:
    """The index that the lowest of `bits`, from that word of the variable, stands for."""
    return 64 * (word - store.domains.first_word[at(variable)]) + lowest_bit(bits)


@subroutine
def bounds(store: Store, operand: Operand) -> tuple[int, int]:
    """The least and the most that the operand can be."""
    system, variable = store.system, operand.variable
    if operand.step != 0:
        first = value_at(system, operand, first_index(store, variable))
        last = value_at(system, operand, last_index(store, variable))
        return min(first, last), max(first, last)
    if operand.table == NO_TABLE:
        return operand.offset, operand.offset
    least, most = LARGEST, -LARGEST
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        if bits & ~operand.mask:
            least, most = min(least, operand.offset), max(most, operand.offset)
        bits &= operand.mask
        while bits:
            value = system.data[at(operand.table + index_of(store, variable, word, bits))]
            least, most = min(least, value), max(most, value)
            bits &= bits - 1
    return least, most


@subroutine
def meets(store: Store, operand: Operand, low: int, high: int) -> bool:
    """Whether the operand can lie from `low` to `high`."""
    variable = operand.variable
    if operand.step == 0:
        if operand.table == NO_TABLE:
            return low <= operand.offset <= high
        for word in words_of(store, variable):
            if _bits_between(store, operand, word, low, high):
                return True
        return False
    first, last = indices_between(store.system, operand, low, high)
    first, last = max(first, first_index(store, variable)), min(last, last_index(store, variable))
    if first > last or is_interval(store, variable):
        return first <= last
    start = store.domains.first_word[at(variable)]
    for word in range(first >> 6, (last >> 6) + 1):
        if store.domains.bits[at(start + word)] & _span(word, first, last):
            return True
    return False


@subroutine
def keep(store: Store, operand: Operand, low: int, high: int) -> bool:
    """Leave the operand only its values from `low` to `high`."""
    if operand.step == 0:
        return _sift(store, operand, low, high, True)
    first, last = indices_between(store.system, operand, low, high)
    return keep_indices(store, operand.variable, first, last)


@subroutine
def drop(store: Store, operand: Operand, low: int, high: int) -> bool:
    """Take the values from `low` to `high` away. An interval loses them only at its ends."""
    if operand.step == 0:
        return _sift(store, operand, low, high, False)
    first, last = indices_between(store.system, operand, low, high)
    return drop_indices(store, operand.variable, first, last)


@inline
def keep_indices(store: Store, variable: int, first: int, last: int) -> bool:
    return drop_indices(store, variable, 0, first - 1) and drop_indices(
        store, variable, last + 1, 2 * LARGEST
    )


@subroutine
def drop_indices(store: Store, variable: int, first: int, last: int) -> bool:
    least, most = first_index(store, variable), last_index(store, variable)
    first, last = max(first, least), min(last, most)
    if first > last:
        return True
    if first == least and last == most:
        store.state.emptied = variable
        return False
    if not is_interval(store, variable):
        start = store.domains.first_word[at(variable)]
        for word in range(first >> 6, (last >> 6) + 1):
            lost = store.domains.bits[at(start + word)] & _span(word, first, last)
            if lost:
                remove_bits(store.domains, variable, start + word, lost)
    elif first == least or last == most:
        cell = 2 * variable + (last == most)
        write(store.trail, cell, first - 1 if last == most else last + 1)
        if not store.is_narrowed[at(variable)]:
            store.is_narrowed[at(variable)] = True
            store.narrowed[at(store.state.narrowed)] = variable
            store.state.narrowed += 1
    return True


@inline
def drop_bits(store: Store, variable: int, word: int, lost: int) -> bool:
    """Take `lost`, which may be nothing, out of a word of the variable that holds it."""
    if lost:
        if popcount(lost) == store.domains.sizes[at(variable)]:
            store.state.emptied = variable
            return False
        remove_bits(store.domains, variable, word, lost)
    return True


@inline
def blame_instead(store: Store, number: int) -> bool:
    """Fail in the name of another constraint."""
    store.state.emptied = -2 - number
    return False


@inline
def spend(store: Store, work: int) -> None:
    store.domains.state.work += work


@subroutine
def _sift(store: Store, operand: Operand, low: int, high: int, keeps: bool) -> bool:
    if operand.table == NO_TABLE:
        return (low <= operand.offset <= high) == keeps
    for word in words_of(store, operand.variable):
        inside = _bits_between(store, operand, word, low, high)
        lost = store.domains.bits[at(word)] & ~inside if keeps else inside
        if not drop_bits(store, operand.variable, word, lost):
            return False
    return True


@inline
def _bits_between(store: Store, operand: Operand, word: int, low: int, high: int) -> int:
    bits = store.domains.bits[at(word)]
    inside = bits & ~operand.mask if low <= operand.offset <= high else 0
    bits &= operand.mask
    while bits:
        index = index_of(store, operand.variable, word, bits)
        if low <= store.system.data[at(operand.table + index)] <= high:
            inside |= bit(index)
        bits &= bits - 1
    return inside


@inline
def _span(word: int, first: int, last: int) -> Any:
    """The bits of a domain's word that stand for the indices from `first` to `last`."""
    from_first = np.int64(-1) << max(0, first - 64 * word)
    return from_first & ~(np.int64(-2) << min(63, last - 64 * word))
