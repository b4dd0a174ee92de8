"""Relations that are listed: edges, tables, diagrams and tables of costs."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.goal import CostTables
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.primitives import Entries, Layers, Rows
from deap_csp.compiler.views import Scales, View
from deap_csp.model.relations import WILDCARD_CODE
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding.arithmetic import require_equal, sum_
from deap_csp.search.learning.encoding.formula import OPENING, Term, extend
from deap_csp.search.learning.encoding.views import Views
from deap_csp.search.learning.state import FALSE, TRUE

_MOST_CELLS, _MOST_LINES = 2**18, 10_000  # of a table that is covered by boxes


class Cover(NamedTuple):
    """Clauses for any scope. A code is twice a place among `_literals`, plus 1 if it is negated."""

    codes: Longs
    has_equals: list[bool]  # by axis


def cover_of(allowed: Flags) -> Cover:
    """A clause for each box of forbidden cells: a whole line along one axis, grown on the others.

    So a comparison is stated on bounds, a difference on values, and the rest by its supports.
    """
    starts = np.cumsum([3, *(2 * size + 1 for size in allowed.shape)]).tolist()
    clauses: dict[tuple[int, ...], None] = {}
    has_equals = [False] * allowed.ndim
    for axis in range(allowed.ndim):
        for box in _boxes(allowed, axis):
            codes = []
            for own, (mask, size, start) in enumerate(zip(box, allowed.shape, starts)):
                found = _outside(mask, size, start)
                has_equals[own] |= any(code >> 1 > start + size for code in found)
                codes += found
            clauses[(0, 2, 4, *codes)] = None
    return Cover(np.array([code for own in clauses for code in own], np.int64), has_equals)


def _boxes(allowed: Flags, axis: int) -> Iterator[list[int]]:
    """Each as a set of bits for each axis."""
    lines = np.moveaxis(~allowed, axis, -1)
    shape, packed = lines.shape[:-1], np.packbits(lines, axis=-1, bitorder="little")
    masks = [int.from_bytes(row, "little") for row in packed.reshape(-1, packed.shape[-1])]
    strides = [math.prod(shape[own + 1 :]) for own in range(len(shape))]
    is_covered = [False] * len(masks)
    for line, point in paced(enumerate(product(*map(range, shape)))):
        if not (mask := masks[line]) or is_covered[line]:
            continue
        members, box = [line], []
        for size, stride, index in zip(shape, strides, point):
            steps = [0]
            for side in (range(-index, 0), range(size - 1 - index, 0, -1)):
                if all(masks[it + step * stride] & mask == mask for step in side for it in members):
                    steps += side
            members = [it + step * stride for step in steps for it in members]
            box.append((1 << len(steps)) - 1 << index + min(steps))
        for member in members:
            is_covered[member] |= masks[member] == mask
        yield [*box[:axis], mask, *box[axis:]]


def _outside(mask: int, size: int, start: int) -> list[int]:
    """The codes of a clause that an index is not in a set. Its ladder is from `start`."""
    first, end, others = (mask & -mask).bit_length() - 1, mask.bit_length(), size - mask.bit_count()
    if end - first == 1 and 0 < first < size - 1:
        return [2 * (start + size + 1 + first) + 1]
    if end - first == size - others:
        return [2 * (start + first) + 1] * (first > 0) + [2 * (start + end)] * (end < size)
    return [2 * (start + size + 1 + index) for index in range(size) if not mask >> index & 1]


def require_cover(views: Views, variables: Sequence[int], cover: Cover) -> None:
    formula, parts = views.formula, [np.array([*OPENING, views.formula.guard ^ 1])]
    for variable, has_equals in zip(variables, cover.has_equals):
        ladder = formula.ladder(views.index(variable).variable)
        parts += [ladder, views.equals(variable) if has_equals else ladder[1:]]
    formula.afford(len(cover.codes))
    extend(formula.cells, np.concatenate(parts)[cover.codes >> 1] ^ cover.codes & 1)


def table(views: Views, operands: Sequence[View], relation: Rows) -> None:
    variables, rows = [view.variable for view in operands], relation.indices
    if relation.sum is not None:
        scales, *ends = relation.sum
        sum_(views, list(map(View, [*variables, 0], scales)), (ends[0], ends[1]))
        return
    if relation not in views.covers:
        views.covers[relation] = _cover_if_dense(rows, [view.scale.size for view in operands])
    if (cover := views.covers[relation]) is not None:
        require_cover(views, variables, cover)
        return
    formula, chosen = views.formula, views.formula.new_literals(len(rows))
    formula.require(*chosen.tolist())
    for variable, column in paced(zip(variables, rows.T)):
        equals, is_named = views.equals(variable), column != WILDCARD_CODE
        formula.define_each(chosen[is_named] ^ 1, equals[column[is_named]])
        any_value = formula.any_of(chosen[~is_named].tolist())
        formula.define_supports(
            equals, chosen[is_named], column[is_named], any_value, *formula.unless()
        )


def _cover_if_dense(rows: Ints, sizes: list[int]) -> Cover | None:
    """A table with few rows for its cells is better off with a literal for each row."""
    cells, has_wildcards = math.prod(sizes), (rows == WILDCARD_CODE).any()
    is_large = cells > _MOST_CELLS or sum(cells // size for size in sizes) > _MOST_LINES
    if is_large or (has_wildcards and len(rows) > 1000):
        return None
    allowed = np.zeros(sizes, dtype=np.bool_)
    if has_wildcards:
        for row in rows.tolist():
            allowed[tuple(slice(None) if it == WILDCARD_CODE else it for it in row)] = True
    else:
        allowed[tuple(rows.T)] = True
    spread = cells / allowed.sum()
    is_dense = len(sizes) <= 2 or spread <= (2 * max(sizes) if len(sizes) == 3 else 2)
    return cover_of(allowed) if is_dense else None


def diagram(views: Views, operands: Sequence[View], layers: Layers) -> None:
    """A literal for each state, and for each pair of states that some values join."""
    formula, states, literals = views.formula, np.zeros(1, np.int64), np.array([TRUE])
    for view, steps, viable in paced(zip(operands, layers.tables, layers.viable[1:])):
        equals, targets = views.equals(view.variable), steps[states]
        sources, indices = np.nonzero(np.append(viable, False)[targets])
        states, ends = np.unique(targets[sources, indices], return_inverse=True)
        pairs, arc_of = np.unique(sources * len(states) + ends, return_inverse=True)
        tails, heads = np.divmod(pairs, max(1, len(states)))
        arcs, following = formula.new_literals(len(pairs)), formula.new_literals(len(states))
        formula.define_each(arcs ^ 1, literals[tails])
        formula.define_each(arcs ^ 1, following[heads])
        formula.define_each(literals[sources] ^ 1, equals[indices] ^ 1, arcs[arc_of])
        formula.define_supports(arcs, equals[indices], arc_of)
        formula.define_supports(following, arcs, heads)
        formula.require_supports(literals, arcs, tails)
        formula.require_supports(equals, arcs[arc_of], indices)
        literals = following


def lookup(views: Views, operands: Sequence[View], entries: Entries) -> None:
    formula, (*columns, results) = views.formula, entries.rows.T
    *keys, outcomes = (views.equals(view.variable) for view in operands)
    matches = [equals[column] for equals, column in zip(keys, columns)]
    chosen = formula.new_literals(len(results))
    formula.define_each(chosen, *(match ^ 1 for match in matches))
    for match in matches:
        formula.define_each(chosen ^ 1, match)
    formula.require_each(chosen ^ 1, outcomes[results])
    is_default = np.arange(len(outcomes)) == entries.default
    formula.require_supports(np.where(is_default, FALSE, outcomes), chosen, results)


def costs(views: Views, operands: Sequence[View], tables: CostTables) -> None:
    formula, terms, scales = views.formula, [-views.term(operands[-1])], Scales()
    formula.afford(10 * sum(matrix.size for matrix in tables.matrices))
    for scope, matrix, factor in paced(zip(tables.scopes, tables.matrices, tables.factors)):
        variables = [operands[position].variable for position in scope]
        if len(scope) == 1:
            terms.append(views.term(View(variables[0], scales.of(matrix))).scaled(factor))
        else:
            terms.append(_entry_of(views, variables, matrix).scaled(factor))
    require_equal(formula, terms)


def _entry_of(views: Views, variables: Sequence[int], matrix: Any) -> Term:
    formula, least = views.formula, int(matrix.min())
    steps, ranks = np.unique(matrix - least, return_inverse=True)
    entry, ranks = formula.new_variable(int(steps[-1]) + 1), ranks.reshape(matrix.shape)
    from_, up_to = (
        np.array([formula.at_least(entry, step + it) ^ it for step in steps.tolist()])
        for it in (0, 1)
    )
    down, across = map(views.equals, variables)
    for equals, axis in ((down, 1), (across, 0)):
        formula.define_each(equals ^ 1, from_[ranks.min(axis)])
        formula.define_each(equals ^ 1, up_to[ranks.max(axis)])
    for bounds, known in ((from_, ranks.min(1)), (up_to, ranks.max(1))):
        rows, columns = np.nonzero(ranks != known[:, None])
        formula.define_each(down[rows] ^ 1, across[columns] ^ 1, bounds[ranks[rows, columns]])
    return entry.scaled(1, least)
