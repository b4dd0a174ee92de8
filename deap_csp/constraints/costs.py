"""The last operand is the sum of cost tables on one or two of the others, which are indices.

The parameters are `CostTables` whose scopes are positions. The lower bound is that of partial
forward checking (Freuder and Wallace, "Partial constraint satisfaction") and, where few variables
are open, of directional arc consistency (Cooper and Schiex, "Arc consistency for soft
constraints").
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.goal import CostTables
from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import RESULT, Layout, last_is_output, note_result
from deap_csp.jit.bits import at, bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.pulse import paced
from deap_csp.state.evaluator import Evaluator, index_held
from deap_csp.state.store import (
    Store,
    bounds,
    drop_bits,
    first_index,
    index_of,
    keep,
    spend,
    words_of,
)
from deap_csp.state.system import ON_REMOVAL, Operand, Posted, System, datum, operand_of
from deap_csp.state.trail import read, write

EVENT = ON_REMOVAL
IS_COSTLY = True
outputs = last_is_output

# Data: two items for each position, the cost of each value, the links, and the matrices.
_FIRST_VALUE, _FIRST_LINK = range(2)
_OTHER, _MATRIX, _FACTOR, _LINK = range(4)  # a link's matrix has its own position's values down
# Cells: the cost among the closed variables; then for each position its size when last seen, or
# _CLOSED, and for the last its upper bound; then each value's cost against the closed variables.
_SETTLED, _SEEN = range(2)
_CLOSED = 0
# Scratch: two items for each position, and for each of its values that is left, three.
_INDEX, _COST, _SHIFTED, _ENTRY = range(4)
_MOST_TO_SHIFT = 60_000  # values times links, beyond which forward checking must do


def lay_out(scales: Sequence[Scale], tables: CostTables) -> Layout:
    count = len(scales)
    first_value = np.cumsum([0, *(scale.size for scale in scales[:-1])])
    unary = np.zeros(first_value[-1], dtype=np.int64)
    links, matrices, end = [], [], 0
    starts: dict[int, int] = {}
    for scope, matrix, factor in paced(zip(tables.scopes, tables.matrices, tables.factors)):
        if len(scope) == 1:
            unary[first_value[scope[0]] : first_value[scope[0] + 1]] += factor * matrix
            continue
        if id(matrix) not in starts:
            starts[id(matrix)], end = end, end + 2 * matrix.size
            matrices += [matrix.ravel(), matrix.T.ravel()]
        start = starts[id(matrix)]
        links += [*scope, start, factor, scope[1], scope[0], start + matrix.size, factor]
    rows = np.array(links, dtype=np.int64).reshape(-1, 1 + _LINK)
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    links_start = 2 * count + len(unary)
    rows[:, 1 + _MATRIX] += links_start + _LINK * len(rows)
    first_link = links_start + _LINK * np.searchsorted(rows[:, 0], np.arange(count))
    header = np.column_stack([first_value, first_link]).ravel()
    return Layout(
        data=np.concatenate([header, unary, rows[:, 1:].ravel(), *matrices]),
        cells=np.concatenate([[0], np.full(count, -1), unary]),
        tallies=1,
        scratch=2 * count + _ENTRY * len(unary),
    )


@inline
def _first_value(system: System, constraint: Posted, position: int) -> int:
    return datum(system, constraint, 2 * position + _FIRST_VALUE)


@inline
def _links(system: System, constraint: Posted, position: int) -> range:
    """Sorted by the other position."""
    first = datum(system, constraint, 2 * position + _FIRST_LINK)
    return range(first, datum(system, constraint, 2 * position + 2 + _FIRST_LINK), _LINK)


@inline
def _row(system: System, constraint: Posted, link: int, index: int) -> int:
    """Where the costs of the other position's values begin."""
    other = operand_of(system, constraint, datum(system, constraint, link + _OTHER))
    return datum(system, constraint, link + _MATRIX) + index * other.extent


@inline
def _counts(system: System, constraint: Posted, position: int) -> int:
    """The cell of the cost of the position's first value."""
    return constraint.cell + _SEEN + constraint.count + _first_value(system, constraint, position)


@inline
def _entries(store: Store, constraint: Posted, position: int) -> range:
    first = 2 * constraint.count + _ENTRY * _first_value(store.system, constraint, position)
    return range(first, first + _ENTRY * store.scratch[at(2 * position)], _ENTRY)


@inline
def _is_open(store: Store, constraint: Posted, position: int) -> bool:
    return read(store.trail, constraint.cell + _SEEN + position) != _CLOSED


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    """It need not hear of its own removals, unless they fix a variable."""
    seen = read(store.trail, constraint.cell + _SEEN + operand.position)
    if operand.position == constraint.count - 1:
        return seen != bounds(store, operand)[1]
    return seen != store.domains.sizes[at(operand.variable)]


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, trail, last = store.system, store.trail, constraint.count - 1
    for position in range(last):
        variable = operand_of(system, constraint, position).variable
        if _is_open(store, constraint, position) and store.domains.sizes[at(variable)] == 1:
            _close(store, constraint, position, first_index(store, variable))
    total = operand_of(system, constraint, last)
    checked = read(trail, constraint.cell + _SETTLED)
    is_fixed, effort, most = True, 0, bounds(store, total)[1]
    for position in range(last):
        if _is_open(store, constraint, position):
            is_fixed, checked = False, checked + _list_values(store, constraint, position)
            effort += store.scratch[at(2 * position)] * len(_links(system, constraint, position))
    spend(store, 3 * last)
    if is_fixed or checked > most:
        return keep(store, total, checked, checked)

    least = checked
    for position in range(last - 1, -1, -1):
        if _is_open(store, constraint, position):
            least += _take_least(store, constraint, position)
            if least > most:
                return False
            if effort <= _MOST_TO_SHIFT:
                _shift_to_earlier(store, constraint, position)
    for position in range(last):
        is_open = _is_open(store, constraint, position)
        if is_open and not _prune(store, constraint, position, most - checked, most - least):
            return False
    write(trail, constraint.cell + _SEEN + last, most)
    return keep(store, total, least, most)


@inline
def _close(store: Store, constraint: Posted, position: int, index: int) -> None:
    """Charge the values of the open neighbours for what they cost beside this one."""
    system, trail, work = store.system, store.trail, 0
    own = read(trail, _counts(system, constraint, position) + index)
    write(trail, constraint.cell + _SETTLED, read(trail, constraint.cell + _SETTLED) + own)
    write(trail, constraint.cell + _SEEN + position, _CLOSED)
    for link in _links(system, constraint, position):
        other = datum(system, constraint, link + _OTHER)
        work += 1
        if not _is_open(store, constraint, other):
            continue
        variable = operand_of(system, constraint, other).variable
        row, counts = _row(system, constraint, link, index), _counts(system, constraint, other)
        factor = datum(system, constraint, link + _FACTOR)
        for word in words_of(store, variable):
            bits = store.domains.bits[at(word)]
            while bits:
                value = index_of(store, variable, word, bits)
                bits &= bits - 1
                cost = factor * datum(system, constraint, row + value)
                if cost:
                    write(trail, counts + value, read(trail, counts + value) + cost)
        work += 5 + 2 * store.domains.sizes[at(variable)]
    spend(store, work)


@inline
def _list_values(store: Store, constraint: Posted, position: int) -> int:
    """Copy the values that are left, and their costs less the least. Gives that least."""
    scratch, variable = store.scratch, operand_of(store.system, constraint, position).variable
    scratch[at(2 * position)] = store.domains.sizes[at(variable)]
    entries, least = _entries(store, constraint, position), LARGEST
    entry, counts = entries.start, _counts(store.system, constraint, position)
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        while bits:
            index = index_of(store, variable, word, bits)
            cost = read(store.trail, counts + index)
            scratch[at(entry + _INDEX)], scratch[at(entry + _COST)] = index, cost
            entry, least, bits = entry + _ENTRY, min(least, cost), bits & (bits - 1)
    for entry in entries:
        scratch[at(entry + _COST)] -= least
    scratch[at(2 * position + 1)] = least
    spend(store, 20 + 4 * len(entries))
    return least


@inline
def _take_least(store: Store, constraint: Posted, position: int) -> int:
    """Take out what all of its values cost by now, and tell the branching which are cheap."""
    scratch, least = store.scratch, LARGEST
    for entry in _entries(store, constraint, position):
        least = min(least, scratch[at(entry + _COST)])
    variable = operand_of(store.system, constraint, position).variable
    for entry in _entries(store, constraint, position):
        scratch[at(entry + _COST)] -= least
        if len(store.prices):
            place = 64 * store.domains.first_word[at(variable)] + scratch[at(entry + _INDEX)]
            store.prices[at(place)] = scratch[at(entry + _COST)]
    return least


@subroutine
def _shift_to_earlier(store: Store, constraint: Posted, position: int) -> None:
    """Each value of an earlier neighbour takes over the least that it forces on this position."""
    system, scratch, work = store.system, store.scratch, 0
    own = _entries(store, constraint, position)
    for link in _links(system, constraint, position):
        other = datum(system, constraint, link + _OTHER)
        work += 1
        if other > position:
            break
        if not _is_open(store, constraint, other):
            continue
        theirs = _entries(store, constraint, other)
        factor = datum(system, constraint, link + _FACTOR)
        matrix = constraint.constants + datum(system, constraint, link + _MATRIX)
        width = operand_of(system, constraint, other).extent
        for entry in own:
            scratch[at(entry + _SHIFTED)] = 0
        for their in theirs:
            column, forced = matrix + scratch[at(their + _INDEX)], LARGEST
            for entry in own:
                cost = factor * system.data[at(column + width * scratch[at(entry + _INDEX)])]
                forced, work = min(forced, cost + scratch[at(entry + _COST)]), work + 1
                if forced == 0:
                    break
            if forced:
                scratch[at(their + _COST)] += forced
                for entry in own:
                    cost = factor * system.data[at(column + width * scratch[at(entry + _INDEX)])]
                    scratch[at(entry + _SHIFTED)] = max(
                        scratch[at(entry + _SHIFTED)], forced - cost
                    )
                work += len(own)
        for entry in own:
            scratch[at(entry + _COST)] -= scratch[at(entry + _SHIFTED)]
        work += 10 + len(own) + 3 * len(theirs)
    spend(store, work)


@inline
def _prune(store: Store, constraint: Posted, position: int, room: int, shifted_room: int) -> bool:
    """A value goes if it is too dear by either bound."""
    scratch, variable = store.scratch, operand_of(store.system, constraint, position).variable
    counts = _counts(store.system, constraint, position)
    for entry in _entries(store, constraint, position):
        index = scratch[at(entry + _INDEX)]
        surplus = read(store.trail, counts + index) - scratch[at(2 * position + 1)]
        if surplus > room or scratch[at(entry + _COST)] > shifted_room:
            word = store.domains.first_word[at(variable)] + (index >> 6)
            if not drop_bits(store, variable, word, bit(index)):
                return False
    size = store.domains.sizes[at(variable)]
    if size > 1:
        write(store.trail, constraint.cell + _SEEN + position, size)
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    system, total = evaluator.system, 0
    for position in range(constraint.count - 1):
        index = index_held(evaluator, constraint, position)
        total += _own_cost(system, constraint, position, index)
        for link in _links(system, constraint, position):
            if datum(system, constraint, link + _OTHER) > position:
                break
            total += _link_cost(evaluator, constraint, link, index)
        evaluator.state.work += len(_links(system, constraint, position))
    return note_result(evaluator, constraint, total)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    system, position = evaluator.system, operand.position
    total = read(evaluator.trail, constraint.cell + RESULT)
    if position < constraint.count - 1:
        total += _own_cost(system, constraint, position, new)
        total -= _own_cost(system, constraint, position, old)
        for link in _links(system, constraint, position):
            total += _link_cost(evaluator, constraint, link, new)
            total -= _link_cost(evaluator, constraint, link, old)
        evaluator.state.work += 2 * len(_links(system, constraint, position))
    return note_result(evaluator, constraint, total)


@inline
def _own_cost(system: System, constraint: Posted, position: int, index: int) -> int:
    first = 2 * constraint.count + _first_value(system, constraint, position)
    return datum(system, constraint, first + index)


@inline
def _link_cost(evaluator: Evaluator, constraint: Posted, link: int, index: int) -> int:
    system = evaluator.system
    theirs = index_held(evaluator, constraint, datum(system, constraint, link + _OTHER))
    cost = datum(system, constraint, _row(system, constraint, link, index) + theirs)
    return cost * datum(system, constraint, link + _FACTOR)
