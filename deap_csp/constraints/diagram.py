"""The operands spell a path through a layered diagram: an unrolled automaton, or an MDD.

Each operand is a variable's own index. A change revises its own layer, and then only the layers
next to one that lost a state.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.primitives import Layers
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at, bit, has_bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, index_held, violation_of
from deap_csp.state.store import Store, drop_bits, index_of, spend, words_of
from deap_csp.state.system import ON_REMOVAL, Operand, Posted, System, datum, operand_of
from deap_csp.state.trail import read, write, write_untrailed

EVENT = ON_REMOVAL

# Data: a header, where each layer's table begins, the viable states before each layer and after
# the last, and the tables. Cells and tallies also begin with such sets of states.
_WORDS, _TABLES = range(2)


def lay_out(scales: Sequence[Scale], diagram: Layers) -> Layout:
    count, words = len(scales), words_for(max(map(len, diagram.viable)))
    flags = np.zeros((count + 1, 64 * words), dtype=np.bool_)
    for row, viable in zip(flags, diagram.viable):
        row[: len(viable)] = viable
    flags[0, 1:] = False
    sets = np.packbits(flags, bitorder="little").view(np.int64)
    tables = {id(table): table for table in diagram.tables}
    starts = np.cumsum([_TABLES + count + len(sets), *(table.size for table in tables.values())])
    start_of = dict(zip(tables, starts))
    header = [words, *(start_of[id(table)] for table in diagram.tables)]
    data = np.concatenate([header, sets, *(table.ravel() for table in tables.values())])
    # After the sets: the height of the stack of layers to revise, its items, and a flag for each.
    cells = np.concatenate([sets, [count], np.arange(count), np.ones(count, dtype=np.int64)])
    widest = words_for(max(scale.size for scale in scales))
    return Layout(data, cells, tallies=len(sets) + count, scratch=words + widest)


@inline
def _successors(system: System, constraint: Posted, layer: int, state: int) -> int:
    """Where in `system.data` the next state for each value begins."""
    size = operand_of(system, constraint, layer).extent
    return constraint.constants + datum(system, constraint, _TABLES + layer) + state * size


@inline
def _after_sets(system: System, constraint: Posted) -> int:
    return constraint.cell + (constraint.count + 1) * datum(system, constraint, _WORDS)


@inline
def _schedule(store: Store, constraint: Posted, layer: int) -> None:
    trail, stack = store.trail, _after_sets(store.system, constraint)
    flag = stack + 1 + constraint.count + layer
    if 0 <= layer < constraint.count and not read(trail, flag):
        write_untrailed(trail, flag, 1)
        write_untrailed(trail, stack + 1 + read(trail, stack), layer)
        write_untrailed(trail, stack, read(trail, stack) + 1)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    _schedule(store, constraint, operand.position)
    return True


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    trail, stack = store.trail, _after_sets(store.system, constraint)
    while read(trail, stack):
        layer = read(trail, stack + read(trail, stack))
        write_untrailed(trail, stack, read(trail, stack) - 1)
        write_untrailed(trail, stack + 1 + constraint.count + layer, 0)
        if not _revise(store, constraint, layer):
            return False
    return True


@inline
def _revise(store: Store, constraint: Posted, layer: int) -> bool:
    """The scratch gathers the states that are reached, and then the values that lead to one."""
    trail, system, found = store.trail, store.system, store.scratch
    words = datum(system, constraint, _WORDS)
    variable = operand_of(system, constraint, layer).variable
    before, after = constraint.cell + layer * words, constraint.cell + (layer + 1) * words
    first_word, domain = store.domains.first_word[at(variable)], words_of(store, variable)
    for word in range(words + domain.stop - first_word):
        found[at(word)] = 0
    for group in range(words):
        states, stuck = read(trail, before + group), 0
        while states:
            state = 64 * group + lowest_bit(states)
            states ^= bit(state)
            successors, goes_on = _successors(system, constraint, layer, state), False
            for word in domain:
                bits = store.domains.bits[at(word)]
                while bits:
                    index = index_of(store, variable, word, bits)
                    bits ^= bit(index)
                    target = system.data[at(successors + index)]
                    if target >= 0 and has_bit(trail.cells, after, target):
                        found[at(target >> 6)] |= bit(target)
                        found[at(words + (index >> 6))] |= bit(index)
                        goes_on = True
            stuck |= 0 if goes_on else bit(state)
            spend(store, 2 + store.domains.sizes[at(variable)])
        if stuck:
            write(trail, before + group, read(trail, before + group) ^ stuck)
            _schedule(store, constraint, layer - 1)
    for word in domain:
        lost = store.domains.bits[at(word)] & ~found[at(words + word - first_word)]
        if not drop_bits(store, variable, word, lost):
            return False
    for group in range(words):
        if found[at(group)] != read(trail, after + group):
            write(trail, after + group, found[at(group)])
            _schedule(store, constraint, layer + 1)
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """How many values must change, if each is changed only when no path can take it."""
    system, words = evaluator.system, datum(evaluator.system, constraint, _WORDS)
    for word in range(words):
        start = datum(system, constraint, _TABLES + constraint.count + word)
        write_untrailed(evaluator.trail, constraint.cell + word, start)
    breaks = 0
    for layer in range(constraint.count):
        write_untrailed(evaluator.trail, _after_sets(system, constraint) + layer, 0)
        breaks += _advance(evaluator, constraint, layer)[0]
    return breaks


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    breaks = violation_of(evaluator, constraint.number)
    for layer in range(operand.position, constraint.count):
        change, goes_further = _advance(evaluator, constraint, layer)
        breaks += change
        if not goes_further:
            break
    return breaks


@subroutine
def _advance(evaluator: Evaluator, constraint: Posted, layer: int) -> tuple[int, bool]:
    """Renew the states after a layer. Gives the change in breaks, and whether those changed."""
    trail, words = evaluator.trail, datum(evaluator.system, constraint, _WORDS)
    index = index_held(evaluator, constraint, layer)
    size = operand_of(evaluator.system, constraint, layer).extent
    is_break = not _reach(evaluator, constraint, layer, index, index + 1)
    if is_break:
        _reach(evaluator, constraint, layer, 0, size)
    flag = _after_sets(evaluator.system, constraint) + layer
    change, differs = is_break - read(trail, flag), False
    if change:
        write(trail, flag, is_break)
    for word in range(words):
        cell = constraint.cell + (layer + 1) * words + word
        if read(trail, cell) != evaluator.scratch[at(word)]:
            write(trail, cell, evaluator.scratch[at(word)])
            differs = True
    return change, differs


@inline
def _reach(evaluator: Evaluator, constraint: Posted, layer: int, first: int, end: int) -> bool:
    """Put in the scratch the viable states to which these values lead. False if there is none."""
    system, words = evaluator.system, datum(evaluator.system, constraint, _WORDS)
    viable = constraint.constants + _TABLES + constraint.count + (layer + 1) * words
    any_found = False
    for word in range(words):
        evaluator.scratch[at(word)] = 0
    for group in range(words):
        states = read(evaluator.trail, constraint.cell + layer * words + group)
        while states:
            successors = _successors(system, constraint, layer, 64 * group + lowest_bit(states))
            states ^= bit(lowest_bit(states))
            for index in range(first, end):
                target = system.data[at(successors + index)]
                if target >= 0 and has_bit(system.data, viable, target):
                    evaluator.scratch[at(target >> 6)] |= bit(target)
                    any_found = True
            evaluator.state.work += 4 + end - first
    return any_found


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """A break, or a value shortly before it."""
    flags = _after_sets(evaluator.system, constraint)
    layer = any_position(evaluator, constraint.count)
    for _ in range(constraint.count):
        if read(evaluator.trail, flags + layer):
            break
        layer = layer + 1 if layer + 1 < constraint.count else 0
    while layer > 0 and any_position(evaluator, 3):
        layer -= 1
    return layer
