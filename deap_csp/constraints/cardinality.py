"""What several counts on one scope imply: each operand has a class, and each class a range.

Régin, "Generalized arc consistency for global cardinality constraint". The classes are few, so the
flow's residual graph is kept on them alone, with a word for the successors of each.
Its parameters are the least and the most members of each class.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, drop, index_of, spend, words_of
from deap_csp.state.system import ON_REMOVAL, Posted, datum, operand_of, value_at
from deap_csp.state.trail import read, write_untrailed

EVENT = ON_REMOVAL
IS_COSTLY = True

_CLASSES, _ENDS = range(2)  # data
# Cells: by position, its class in the last flow, which is a good start for the next.
# Scratch: three parts by class, and then by position the set of its classes.
_MEMBERS, _NEXT, _PARENT, _OPTIONS = range(0, 256, 64)


def lay_out(scales: Sequence[Scale], ends: tuple[tuple[int, int], ...]) -> Layout:
    data = [len(ends), *(end for both in ends for end in both)]
    return Layout(data, [0] * len(scales), scratch=_OPTIONS + len(scales))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    sets, classes = store.scratch, datum(store.system, constraint, _CLASSES)
    _gather(store, constraint, classes)
    while True:
        over = under = spare = room = 0
        for own in range(classes):
            members, least = sets[_MEMBERS + own], datum(store.system, constraint, _ENDS + 2 * own)
            most = datum(store.system, constraint, _ENDS + 2 * own + 1)
            over, under = over | bit(own) * (members > most), under | bit(own) * (members < least)
            spare, room = spare | bit(own) * (members > least), room | bit(own) * (members < most)
            sets[_NEXT + own] = 0
        for position in range(constraint.count):
            sets[at(_NEXT + read(store.trail, constraint.cell + position))] |= sets[
                at(_OPTIONS + position)
            ]
        spend(store, constraint.count + 4 * classes)
        if not over | under:
            break
        if not _augment(store, constraint, over if over else spare, room if over else under):
            return False

    # A member may go to a class from which a way leads back, directly or through the sink.
    for own in range(classes):
        sets[_NEXT + own] |= bit(own) | spare * ((room >> own) & 1)
    for middle in range(classes):
        for own in range(classes):
            sets[_NEXT + own] |= sets[_NEXT + middle] * ((sets[_NEXT + own] >> middle) & 1)
    spend(store, classes * classes + 2 * constraint.count)
    for position in range(constraint.count):
        held, options = read(store.trail, constraint.cell + position), sets[_OPTIONS + position]
        while options:
            other, options = lowest_bit(options), options & (options - 1)
            if not sets[at(_NEXT + other)] & bit(held):
                operand = operand_of(store.system, constraint, position)
                if not drop(store, operand, other, other):
                    return False
    return True


@inline
def _gather(store: Store, constraint: Posted, classes: int) -> None:
    sets = store.scratch
    for own in range(classes):
        sets[_MEMBERS + own] = 0
    for position in range(constraint.count):
        operand, options = operand_of(store.system, constraint, position), 0
        for word in words_of(store, operand.variable):
            bits = store.domains.bits[at(word)]
            while bits:
                index = index_of(store, operand.variable, word, bits)
                options |= bit(value_at(store.system, operand, index))
                bits &= bits - 1
        held = read(store.trail, constraint.cell + position)
        if not options & bit(held):
            held = lowest_bit(options)
            write_untrailed(store.trail, constraint.cell + position, held)
        sets[at(_OPTIONS + position)] = options
        sets[at(_MEMBERS + held)] += 1
        spend(store, 2 + store.domains.sizes[at(operand.variable)])


@inline
def _augment(store: Store, constraint: Posted, sources: int, targets: int) -> bool:
    """Along a chain of classes from a source to a target, move one member of each to the next."""
    sets, seen, pending = store.scratch, sources, sources
    while not seen & targets:
        if not pending:
            return False
        own, pending = lowest_bit(pending), pending & (pending - 1)
        fresh = sets[_NEXT + own] & ~seen
        seen, pending = seen | fresh, pending | fresh
        while fresh:
            sets[_PARENT + lowest_bit(fresh)], fresh = own, fresh & (fresh - 1)
    own = lowest_bit(seen & targets)
    sets[_MEMBERS + own] += 1
    while not sources & bit(own):
        parent, position = sets[_PARENT + own], 0
        while not (
            read(store.trail, constraint.cell + position) == parent
            and sets[at(_OPTIONS + position)] & bit(own)
        ):
            position += 1
        write_untrailed(store.trail, constraint.cell + position, own)
        spend(store, position)
        own = parent
    sets[_MEMBERS + own] -= 1
    return True
