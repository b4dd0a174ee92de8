"""Which symbols a member can have in a matching that gives each member one of its own.

Régin, "A filtering algorithm for constraints of difference in CSPs". The strongly connected
components are found on sets of symbols, as what one member reaches and what reaches it.

All is inlined, so a caller whose sets have one word pays nothing for the loops over words.
"""

from __future__ import annotations

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at, bit, has_bit, lowest_bit
from deap_csp.jit.decorators import inline

# The scratch: three sets of symbols, the row of each symbol's owner, and a row for each member.
_TAKEN, _AHEAD, _BEHIND, _OWNERS = range(4)
# A row: the caller's name for the member, its symbol, its parent in a search, an item of a list of
# rows, and the set of its options.
MEMBER, MATCHED, _PARENT, _LISTED, OPTIONS = range(5)
NO_MATCHING = -1


def scratch_size(count: int, words: int) -> int:
    return words * (_OWNERS + 64) + count * (OPTIONS + words)


@inline
def row_at(place: int, words: int) -> int:
    return words * (_OWNERS + 64) + place * (OPTIONS + words)


@inline
def _listed(place: int, words: int) -> int:
    return at(row_at(place, words) + _LISTED)


@inline
def find_unmatchable(sets: Longs, count: int, words: int) -> int:
    """Leave each row only the `OPTIONS` that no matching gives it. `MATCHED` is a hint at first.

    Gives the number of rows that it looked at for the components, or `NO_MATCHING`.
    """
    if not _match(sets, count, words):
        return NO_MATCHING
    ahead, behind, looks, free = words * _AHEAD, words * _BEHIND, 0, 0
    for place in range(count):
        row = sets[_listed(place, words)] = row_at(place, words)
        for word in range(words):
            free |= sets[at(row + OPTIONS + word)] & ~sets[at(word)]
    # First those who can make way for a free symbol, and then one component of the rest at a time.
    while count > 0:
        symbol = sets[at(sets[_listed(0, words)] + MATCHED)]
        for word in range(words):
            own = bit(symbol) if word == symbol >> 6 else 0
            sets[at(ahead + word)] = -1 if free else own
            sets[at(behind + word)] = ~sets[at(word)] if free else own
        if not free:
            looks += count * _close(sets, count, words, _AHEAD)
        looks += count * _close(sets, count, words, _BEHIND)
        for place in range(count - 1, -1, -1):
            row = sets[_listed(place, words)]
            symbol = sets[at(row + MATCHED)]
            if has_bit(sets, behind, symbol) and has_bit(sets, ahead, symbol):
                for word in range(words):
                    component = sets[at(ahead + word)] & sets[at(behind + word)]
                    sets[at(row + OPTIONS + word)] &= ~component
                count -= 1
                sets[_listed(place, words)] = sets[_listed(count, words)]
        free = 0
    return looks


@inline
def _match(sets: Longs, count: int, words: int) -> bool:
    """Keep the hints that still hold, and find the others a symbol."""
    for word in range(words):
        sets[at(words * _TAKEN + word)] = 0
    for place in range(count):
        row = row_at(place, words)
        symbol = sets[at(row + MATCHED)]
        if has_bit(sets, row + OPTIONS, symbol) and not has_bit(sets, _TAKEN, symbol):
            sets[at(symbol >> 6)] |= bit(symbol)
            sets[at(words * _OWNERS + symbol)] = row
        else:
            sets[at(row + MATCHED)] = NO_MATCHING
    for place in range(count):
        row = row_at(place, words)
        if sets[at(row + MATCHED)] == NO_MATCHING and not _augment(sets, words, row):
            return False
    return True


@inline
def _augment(sets: Longs, words: int, start: int) -> bool:
    """Search breadth first for a chain of members that can each move on, to make room."""
    seen, owners, head, tail = words * _AHEAD, words * _OWNERS, 0, 1
    for word in range(words):
        sets[at(seen + word)] = 0
    sets[_listed(0, words)] = start
    while head < tail:
        row, head = sets[_listed(head, words)], head + 1
        for word in range(words):
            fresh = sets[at(row + OPTIONS + word)] & ~sets[at(seen + word)]
            if fresh & ~sets[at(word)]:
                symbol = 64 * word + lowest_bit(fresh & ~sets[at(word)])
                sets[at(word)] |= bit(symbol)
                while symbol != NO_MATCHING:
                    sets[at(owners + symbol)] = row
                    symbol, sets[at(row + MATCHED)] = sets[at(row + MATCHED)], symbol
                    row = sets[at(row + _PARENT)]
                return True
            sets[at(seen + word)] |= fresh
            while fresh:
                owner = sets[at(owners + 64 * word + lowest_bit(fresh))]
                sets[at(owner + _PARENT)], sets[_listed(tail, words)] = row, owner
                tail, fresh = tail + 1, fresh & (fresh - 1)
    return False


@inline
def _close(sets: Longs, count: int, words: int, side: int) -> int:
    """Grow a set by the options of its owners, or by the symbols whose owners have one in it.

    Gives the number of passes. They have no branches, which would often be mispredicted.
    """
    known, passes, grown, all_in = words * side, 0, 1, 0
    while grown and not all_in:
        passes, grown, all_in = passes + 1, 0, 1
        for place in range(count):
            row = sets[_listed(place, words)]
            symbol = sets[at(row + MATCHED)]
            own = at(known + (symbol >> 6 if words > 1 else 0))
            is_in, common = (sets[own] >> (symbol & 63)) & 1, 0
            for word in range(words):
                options = sets[at(row + OPTIONS + word)]
                common |= options & sets[at(known + word)]
                if side == _AHEAD:
                    grown |= options & -is_in & ~sets[at(known + word)]
                    sets[at(known + word)] |= options & -is_in
            all_in &= is_in if side == _AHEAD else common != 0
            if side == _BEHIND:
                grown |= (common != 0) & ~is_in
                sets[own] |= bit(symbol) * (common != 0)
    return passes
