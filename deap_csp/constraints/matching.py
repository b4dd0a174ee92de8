"""What `alldifferent` implies: a symbol stays only if some matching gives it to that operand."""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.views import Scale
from deap_csp.constraints import bipartite
from deap_csp.constraints.bipartite import MATCHED, MEMBER, NO_MATCHING, OPTIONS, row_at
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, drop, index_of, spend, words_of
from deap_csp.state.system import NO_TABLE, ON_REMOVAL, Operand, Posted, datum, operand_of, value_at
from deap_csp.state.trail import read, write_untrailed

EVENT = ON_REMOVAL
IS_COSTLY = True

_WORDS = 0  # data: the length of a set of symbols
# Cells: by position, its symbol in the last matching, which is a good start for the next.


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    count, words = len(scales), words_for(max(scale.high for scale in scales) + 1)
    return Layout([words], [0] * count, scratch=bipartite.scratch_size(count, words))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    sets, words, count = store.scratch, datum(store.system, constraint, _WORDS), 0
    for position in range(constraint.count):
        operand = operand_of(store.system, constraint, position)
        if operand.extent > 1 and store.domains.sizes[at(operand.variable)] > 1:
            row, count = row_at(count, words), count + 1
            sets[at(row + MEMBER)] = position
            sets[at(row + MATCHED)] = read(store.trail, constraint.cell + position)
            _gather(store, operand, row + OPTIONS, words)
    spend(store, constraint.count + 12 * count * words)
    looks = bipartite.find_unmatchable(sets, count, words)
    if looks == NO_MATCHING:
        return False
    spend(store, 2 * looks * words)
    for place in range(count):
        row = row_at(place, words)
        operand = operand_of(store.system, constraint, sets[at(row + MEMBER)])
        write_untrailed(store.trail, constraint.cell + operand.position, sets[at(row + MATCHED)])
        for word in range(words):
            barred = sets[at(row + OPTIONS + word)]
            while barred:
                symbol = 64 * word + lowest_bit(barred)
                if not drop(store, operand, symbol, symbol):
                    return False
                barred &= barred - 1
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
