"""Allowed rows of indices, with wildcards, filtered by compact-table.

Demeulenaere et al., "Compact-Table: efficiently filtering table constraints with reversible sparse
bit-sets". Each operand is a variable's own index, and no variable comes twice.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.primitives import Rows
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.model.relations import WILDCARD_CODE
from deap_csp.state.evaluator import Evaluator, index_held, leads, want
from deap_csp.state.store import Store, drop_bits, index_of, spend, words_of
from deap_csp.state.system import ON_REMOVAL, Operand, Posted, System, datum, operand_of
from deap_csp.state.trail import read, remove_from_sparse_set, write, write_untrailed

EVENT = ON_REMOVAL

# Data: a header, four items for each column, the rows, and a set of rows for each value.
_WORDS, _ROWS, _COLUMNS = range(3)
_SUPPORTS, _SEEN, _RESIDUES, _HAS_WILDCARD = range(4)
# Cells: how many words have live rows, whether it has run, the words, their order; then by column
# its size and domain when last seen, and for each value the word in which it last had a support.
_LIMIT, _HAS_RUN, _LIVE = range(3)
_MOST_CELLS = 2**22  # rows times inputs, up to which short rows are checked for a function


def lay_out(scales: Sequence[Scale], table: Rows) -> Layout:
    rows, words = table.indices, words_for(len(table.indices))
    header = [words, _COLUMNS + 4 * len(scales)]
    data: list[Any] = [rows.ravel()]
    cells: list[Any] = [[words, 0], _first_bits(len(rows)), np.arange(words)]
    data_end, cell_end = header[_ROWS] + rows.size, _LIVE + 2 * words
    for scale, column in zip(scales, rows.T):
        seen = 1 + words_for(scale.size)
        header += [data_end, cell_end, cell_end + seen, (column == WILDCARD_CODE).any()]
        data.append(_supports(column, scale.size).ravel())
        cells += [[scale.size], _first_bits(scale.size), np.zeros(scale.size, dtype=np.int64)]
        data_end, cell_end = data_end + scale.size * words, cell_end + seen + scale.size
    return Layout(np.concatenate([header, *data]), np.concatenate(cells), scratch=words)


def _first_bits(count: int) -> Longs:
    return np.packbits(np.arange(64 * words_for(count)) < count, bitorder="little").view(np.int64)


def _supports(column: Longs, size: int) -> Longs:
    sets, row = np.zeros((size + 1, words_for(len(column))), dtype=np.int64), np.arange(len(column))
    np.bitwise_or.at(sets, (column, row >> 6), np.int64(1) << (row & 63))
    return sets[:size] | sets[WILDCARD_CODE]


def outputs(scales: Sequence[Scale], table: Rows) -> Iterable[Sequence[int]]:
    rows, positions = table.indices, range(len(scales))
    if (rows == WILDCARD_CODE).any():
        yield from ([output] for output in positions if _is_function(scales, rows, output))
        return
    for key in positions:
        if len(np.unique(rows[:, key])) == len(rows):
            yield [position for position in positions if position != key]
    for output in positions:
        # Most values of the others must have a row, or the output would seldom follow.
        grid = np.prod([float(scales[other].size) for other in positions if other != output])
        inputs = np.delete(rows, output, axis=1)
        if len(rows) <= grid <= 2 * len(rows) and len(np.unique(inputs, axis=0)) == len(rows):
            yield [output]


def _is_function(scales: Sequence[Scale], rows: Ints, output: int) -> bool:
    """Whether short rows give at most one output for any inputs, and one for most."""
    shape = [scale.size for position, scale in enumerate(scales) if position != output]
    if (rows[:, output] == WILDCARD_CODE).any() or math.prod(shape) * len(rows) > _MOST_CELLS:
        return False
    results = np.full(shape, WILDCARD_CODE)
    for row in rows.tolist():
        result = row.pop(output)
        cells = results[(*(slice(None) if it == WILDCARD_CODE else it for it in row), ...)]
        if ((cells != WILDCARD_CODE) & (cells != result)).any():
            return False
        cells[...] = result
    return bool(2 * np.count_nonzero(results != WILDCARD_CODE) >= results.size)


@inline
def _column(system: System, constraint: Posted, position: int, item: int) -> int:
    return datum(system, constraint, _COLUMNS + 4 * position + item)


@inline
def _rows_with(system: System, constraint: Posted, position: int, index: int) -> int:
    """Where in `system.data` the set of the rows that have this value begins."""
    words = datum(system, constraint, _WORDS)
    return constraint.constants + _column(system, constraint, position, _SUPPORTS) + index * words


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    """It need not hear of its own removals."""
    seen = constraint.cell + _column(store.system, constraint, operand.position, _SEEN)
    return read(store.trail, seen) != store.domains.sizes[at(operand.variable)]


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    trail, system = store.trail, store.system
    changes, changed, lost_rows = 0, -1, False
    for position in range(constraint.count):
        variable = operand_of(system, constraint, position).variable
        seen = constraint.cell + _column(system, constraint, position, _SEEN)
        if read(trail, seen) != store.domains.sizes[at(variable)]:
            changes, changed = changes + 1, position
            lost_rows |= _strike_rows(store, constraint, position, variable, seen)
            if read(trail, constraint.cell + _LIMIT) == 0:
                return False
            _see(store, variable, seen)
    if not read(trail, constraint.cell + _HAS_RUN):
        write(trail, constraint.cell + _HAS_RUN, 1)
        changes, lost_rows = 0, True
    for position in range(constraint.count if lost_rows else 0):
        variable = operand_of(system, constraint, position).variable
        if store.domains.sizes[at(variable)] > 1 and (changes != 1 or position != changed):
            _filter(store, constraint, position, variable)
    return True


@inline
def _see(store: Store, variable: int, seen: int) -> None:
    first = store.domains.first_word[at(variable)]
    write(store.trail, seen, store.domains.sizes[at(variable)])
    for word in range(first, store.domains.first_word[at(variable + 1)]):
        write(store.trail, seen + 1 + word - first, store.domains.bits[at(word)])


@inline
def _strike_rows(store: Store, constraint: Posted, position: int, variable: int, seen: int) -> bool:
    """Go by the values that were lost, or by those that are left if they are fewer."""
    trail, system, domains, mask = store.trail, store.system, store.domains, store.scratch
    live, limit = constraint.cell + _LIVE, read(trail, constraint.cell + _LIMIT)
    order = live + datum(system, constraint, _WORDS)
    size, first = domains.sizes[at(variable)], domains.first_word[at(variable)]
    by_loss = read(trail, seen) < 2 * size and not _column(
        system, constraint, position, _HAS_WILDCARD
    )
    for place in range(limit):
        mask[at(place)] = 0
    for word in range(first, domains.first_word[at(variable + 1)]):
        bits = domains.bits[at(word)]
        if by_loss:
            bits ^= read(trail, seen + 1 + word - first)
        while bits:
            rows = _rows_with(system, constraint, position, index_of(store, variable, word, bits))
            for place in range(limit):
                mask[at(place)] |= system.data[at(rows + read(trail, order + place))]
            bits &= bits - 1
            spend(store, 2 + limit)

    lost_rows = False
    for place in range(limit - 1, -1, -1):
        word = read(trail, order + place)
        kept = read(trail, live + word) & (~mask[at(place)] if by_loss else mask[at(place)])
        if kept != read(trail, live + word):
            write(trail, live + word, kept)
            lost_rows = True
            if kept == 0:
                remove_from_sparse_set(trail, constraint.cell + _LIMIT, order, place)
    return lost_rows


@inline
def _filter(store: Store, constraint: Posted, position: int, variable: int) -> None:
    trail, system = store.trail, store.system
    live, limit = constraint.cell + _LIVE, read(trail, constraint.cell + _LIMIT)
    order = live + datum(system, constraint, _WORDS)
    residues = constraint.cell + _column(system, constraint, position, _RESIDUES)
    size = store.domains.sizes[at(variable)]
    for word in words_of(store, variable):
        bits, lost = store.domains.bits[at(word)], 0
        while bits:
            index = index_of(store, variable, word, bits)
            rows, place = _rows_with(system, constraint, position, index), 0
            residue = read(trail, residues + index)
            while read(trail, live + residue) & system.data[at(rows + residue)] == 0:
                if place == limit:
                    lost |= bit(index)
                    break
                residue, place = read(trail, order + place), place + 1
            write_untrailed(trail, residues + index, residue)
            bits &= bits - 1
            spend(store, 2 + place)
        drop_bits(store, variable, word, lost)  # a live row supports some value
    if store.domains.sizes[at(variable)] != size:
        _see(store, variable, constraint.cell + _column(system, constraint, position, _SEEN))


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """How many operands must change to reach a row, counted up to three."""
    system, fewest, has_followed = evaluator.system, 3, constraint.output < 0
    for word in range(datum(system, constraint, _WORDS)):
        exact = within_one = within_two = by_inputs = -1
        any_row = 0
        for position in range(constraint.count):
            index = index_held(evaluator, constraint, position)
            rows = system.data[at(_rows_with(system, constraint, position, index) + word)]
            within_two = (within_two & rows) | within_one
            within_one = (within_one & rows) | exact
            exact &= rows
            any_row |= rows
            if not has_followed and not leads(evaluator, constraint, position):
                by_inputs &= rows
        if exact:
            return 0
        fewest = min(fewest, 1 if within_one & any_row else 2 if within_two & any_row else 3)
        if not has_followed and by_inputs:
            has_followed = True
            _follow_row(evaluator, constraint, 64 * word + lowest_bit(by_inputs))
    evaluator.state.work += constraint.count * datum(system, constraint, _WORDS)
    return fewest


@inline
def _follow_row(evaluator: Evaluator, constraint: Posted, row: int) -> None:
    start = datum(evaluator.system, constraint, _ROWS) + row * constraint.count
    for position in range(constraint.count):
        if leads(evaluator, constraint, position):
            variable = operand_of(evaluator.system, constraint, position).variable
            want(evaluator, variable, datum(evaluator.system, constraint, start + position))
