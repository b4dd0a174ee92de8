"""What `alldifferent` implies: a symbol stays only if some matching gives it to that operand.

Régin, "A filtering algorithm for constraints of difference in CSPs". The strongly connected parts
are found on sets of symbols, as what one operand reaches and what reaches it.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Kind, Layout
from deap_csp.jit.bits import at, bit, has_bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, drop, index_of, spend, words_of
from deap_csp.state.system import NO_TABLE, ON_REMOVAL, Operand, Posted, datum, operand_of, value_at
from deap_csp.state.trail import read, write_untrailed

# Data. The scratch holds sets of symbols: three to work with, and the options of each operand.
# Then come the positions that are not fixed, two lists for a search, and each symbol's owner.
_WORDS, _MEMBERS, _FRONTIER, _CAME_FROM, _OWNER = range(5)
_TAKEN, _AHEAD, _BEHIND, _OPTIONS = range(4)
# Cells: by position, its symbol in the last matching, which is a good start for the next.


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    count, words = len(scales), words_for(max(scale.high for scale in scales) + 1)
    starts = [words * (_OPTIONS + count) + count * part for part in range(4)]
    return Layout([words, *starts], [0] * count, scratch=starts[-1] + 64 * words)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    sets, words = store.scratch, datum(store.system, constraint, _WORDS)
    members, count = datum(store.system, constraint, _MEMBERS), 0
    for position in range(constraint.count):
        operand = operand_of(store.system, constraint, position)
        if operand.extent > 1 and store.domains.sizes[at(operand.variable)] > 1:
            _gather(store, operand, words * (_OPTIONS + position), words)
            sets[at(members + count)] = position
            count += 1
    spend(store, constraint.count + 12 * count * words)
    if not _match(store, constraint, count):
        return False

    # First those who can make way for a free symbol, and then one part of the rest at a time.
    for word in range(words):
        sets[at(words * _BEHIND + word)], sets[at(words * _AHEAD + word)] = ~sets[at(word)], -1
    while count > 0:
        _close(store, constraint, count, _BEHIND)
        for place in range(count - 1, -1, -1):
            position = sets[at(members + place)]
            symbol = read(store.trail, constraint.cell + position)
            if has_bit(sets, words * _BEHIND, symbol) and has_bit(sets, words * _AHEAD, symbol):
                if not _keep_within_part(store, constraint, position):
                    return False
                count -= 1
                sets[at(members + place)] = sets[at(members + count)]
        if count > 0:
            symbol = read(store.trail, constraint.cell + sets[at(members)])
            for word in range(words):
                own = bit(symbol) if word == symbol >> 6 else 0
                sets[at(words * _AHEAD + word)] = sets[at(words * _BEHIND + word)] = own
            _close(store, constraint, count, _AHEAD)
    return True


@inline
def _gather(store: Store, operand: Operand, start: int, words: int) -> None:
    sets, variable = store.scratch, operand.variable
    for word in range(words):
        sets[at(start + word)] = 0
    is_index = operand.table == NO_TABLE and operand.step == 1 and operand.offset == 0
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        if is_index:
            sets[at(start + word - store.domains.first_word[at(variable)])], bits = bits, 0
        while bits:
            symbol = value_at(store.system, operand, index_of(store, variable, word, bits))
            sets[at(start + (symbol >> 6))] |= bit(symbol)
            bits &= bits - 1
            spend(store, 1)


@inline
def _match(store: Store, constraint: Posted, count: int) -> bool:
    """Give each member a symbol of its own, and note those that are taken."""
    system, sets, words = store.system, store.scratch, datum(store.system, constraint, _WORDS)
    members, owner = datum(system, constraint, _MEMBERS), datum(system, constraint, _OWNER)
    for word in range(words):
        sets[at(words * _TAKEN + word)] = 0
    unmatched = 0
    for place in range(members, members + count):
        position = sets[at(place)]
        symbol = read(store.trail, constraint.cell + position)
        if has_bit(sets, words * (_OPTIONS + position), symbol) and not has_bit(sets, 0, symbol):
            sets[at(symbol >> 6)] |= bit(symbol)
            sets[at(owner + symbol)] = position
        else:
            sets[at(place)], sets[at(members + unmatched)] = sets[at(members + unmatched)], position
            unmatched += 1
    for place in range(members, members + unmatched):
        if not _augment(store, constraint, sets[at(place)]):
            return False
    return True


@inline
def _augment(store: Store, constraint: Posted, start: int) -> bool:
    """Search breadth first for a chain of members that can each move on, to make room."""
    system, sets, words = store.system, store.scratch, datum(store.system, constraint, _WORDS)
    head = tail = datum(system, constraint, _FRONTIER)
    came_from, owner = datum(system, constraint, _CAME_FROM), datum(system, constraint, _OWNER)
    for word in range(words):
        sets[at(words * _AHEAD + word)] = 0
    sets[at(tail)] = start
    while head <= tail:
        position, head = sets[at(head)], head + 1
        for word in range(words):
            fresh = (
                sets[at(words * (_OPTIONS + position) + word)] & ~sets[at(words * _AHEAD + word)]
            )
            if fresh & ~sets[at(word)]:
                symbol = 64 * word + lowest_bit(fresh & ~sets[at(word)])
                sets[at(word)] |= bit(symbol)
                while True:
                    former = read(store.trail, constraint.cell + position)
                    write_untrailed(store.trail, constraint.cell + position, symbol)
                    sets[at(owner + symbol)] = position
                    if position == start:
                        return True
                    position, symbol = sets[at(came_from + position)], former
            sets[at(words * _AHEAD + word)] |= fresh
            while fresh:
                tail += 1
                sets[at(tail)] = sets[at(owner + 64 * word + lowest_bit(fresh))]
                sets[at(came_from + sets[at(tail)])] = position
                fresh &= fresh - 1
    return False


@subroutine
def _close(store: Store, constraint: Posted, count: int, side: int) -> None:
    """Grow a set by the options of its owners, or by the symbols whose owners have one in it."""
    sets, words = store.scratch, datum(store.system, constraint, _WORDS)
    members, has_grown = datum(store.system, constraint, _MEMBERS), True
    while has_grown:
        has_grown = False
        spend(store, 2 * count * words)
        for place in range(members, members + count):
            symbol = read(store.trail, constraint.cell + sets[at(place)])
            options = words * (_OPTIONS + sets[at(place)])
            if has_bit(sets, words * side, symbol) == (side == _BEHIND):
                continue
            for word in range(words):
                known = sets[at(words * side + word)]
                if side == _AHEAD and sets[at(options + word)] & ~known:
                    sets[at(words * side + word)], has_grown = (
                        known | sets[at(options + word)],
                        True,
                    )
                elif side == _BEHIND and sets[at(options + word)] & known:
                    sets[at(words * side + (symbol >> 6))] |= bit(symbol)
                    has_grown = True


@inline
def _keep_within_part(store: Store, constraint: Posted, position: int) -> bool:
    sets, words = store.scratch, datum(store.system, constraint, _WORDS)
    operand = operand_of(store.system, constraint, position)
    for word in range(words):
        part = sets[at(words * _AHEAD + word)] & sets[at(words * _BEHIND + word)]
        barred = sets[at(words * (_OPTIONS + position) + word)] & ~part
        while barred:
            symbol = 64 * word + lowest_bit(barred)
            if not drop(store, operand, symbol, symbol):
                return False
            barred ^= bit(symbol)
    return True


KIND = Kind(propagate, None, ON_REMOVAL, is_costly=True, lay_out=lay_out)
