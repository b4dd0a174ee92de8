"""The last operand is the result in the row that the others spell, or else a default.

Each operand is a variable's own index, and no variable comes twice. The rows that are still
possible are kept in a sparse set (Ullmann's simple tabular reduction). The default is possible as
long as they are fewer than the cells, so no cell without a row is ever looked at.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.primitives import Entries
from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout, last_is_output
from deap_csp.jit.bits import at, bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.domains import holds
from deap_csp.state.evaluator import Evaluator, gap_to, index_held
from deap_csp.state.store import Store, bounds, drop_bits, index_of, keep, spend, words_of
from deap_csp.state.system import ON_REMOVAL, Posted, System, datum, operand_of
from deap_csp.state.trail import read, remove_from_sparse_set

EVENT = ON_REMOVAL
outputs = last_is_output

_DEFAULT, _COUNT, _ROWS = range(3)  # data: the rows are sorted
_LIMIT, _ORDER = range(2)  # cells: how many rows are live, and all rows with those first


def lay_out(scales: Sequence[Scale], entries: Entries) -> Layout:
    rows = entries.rows[np.lexsort(entries.rows.T[::-1])]
    return Layout(
        data=np.concatenate([[entries.default, len(rows)], rows.ravel()]),
        cells=np.concatenate([[len(rows)], np.arange(len(rows))]),
        scratch=max(scale.size for scale in scales),
    )


@inline
def _entry(system: System, constraint: Posted, row: int, position: int) -> int:
    return datum(system, constraint, _ROWS + row * constraint.count + position)


@inline
def _live_entry(store: Store, constraint: Posted, place: int, position: int) -> int:
    row = read(store.trail, constraint.cell + _ORDER + place)
    return _entry(store.system, constraint, row, position)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, sizes, last = store.system, store.domains.sizes, constraint.count - 1
    cells = 1.0  # exact wherever it comes near the number of rows
    for position in range(last):
        cells *= sizes[at(operand_of(system, constraint, position).variable)]
    result, live = operand_of(system, constraint, last), _strike_rows(store, constraint)
    low, high = bounds(store, result)
    default = datum(system, constraint, _DEFAULT)
    has_default = cells > live and low <= default <= high
    least, most = (default, default) if has_default else (LARGEST, -LARGEST)
    unfit = 0
    for place in range(live):
        value = _live_entry(store, constraint, place, last)
        if low <= value <= high:
            least, most = min(least, value), max(most, value)
        else:
            unfit += 1
    if least > most or not keep(store, result, least, most):
        return False
    for position in range(last):
        size = sizes[at(operand_of(system, constraint, position).variable)]
        # A value goes if all of its cells are unfit rows or, without the default, if no row fits.
        fatal = cells / size if has_default else 0.0
        if size > 1 and unfit >= fatal and not _filter(store, constraint, position, fatal):
            return False
    return True


@inline
def _strike_rows(store: Store, constraint: Posted) -> int:
    """Gives the number of those whose inputs are all still possible."""
    trail, domains, order = store.trail, store.domains, constraint.cell + _ORDER
    live = read(trail, constraint.cell + _LIMIT)
    spend(store, (2 + live) * constraint.count)
    for place in range(live - 1, -1, -1):
        row = read(trail, order + place)
        for position in range(constraint.count - 1):
            index = _entry(store.system, constraint, row, position)
            if not holds(domains, operand_of(store.system, constraint, position).variable, index):
                live = remove_from_sparse_set(trail, constraint.cell + _LIMIT, order, place)
                break
    return live


@inline
def _filter(store: Store, constraint: Posted, position: int, fatal: float) -> bool:
    """Drop the values that have `fatal` unfit rows or, if that is 0, no row that fits."""
    system, counts, last = store.system, store.scratch, constraint.count - 1
    operand, live = operand_of(system, constraint, position), read(store.trail, constraint.cell)
    low, high = bounds(store, operand_of(system, constraint, last))
    for index in range(operand.extent):
        counts[at(index)] = 0
    for place in range(live):
        if (low <= _live_entry(store, constraint, place, last) <= high) == (fatal == 0):
            counts[at(_live_entry(store, constraint, place, position))] += 1
    spend(store, 2 * live + operand.extent)
    for word in words_of(store, operand.variable):
        bits, lost = store.domains.bits[at(word)], 0
        while bits:
            index = index_of(store, operand.variable, word, bits)
            if counts[at(index)] == fatal:
                lost |= bit(index)
            bits &= bits - 1
        if not drop_bits(store, operand.variable, word, lost):
            return False
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    system, last = evaluator.system, constraint.count - 1
    first, end = 0, datum(system, constraint, _COUNT)
    while first < end:
        row, position, excess = (first + end) >> 1, 0, 0
        while position < last and excess == 0:
            held = index_held(evaluator, constraint, position)
            position, excess = position + 1, _entry(system, constraint, row, position) - held
        evaluator.state.work += position
        if excess == 0:
            return gap_to(evaluator, constraint, last, _entry(system, constraint, row, last))
        first, end = (first, row) if excess > 0 else (row + 1, end)
    return gap_to(evaluator, constraint, last, datum(system, constraint, _DEFAULT))
