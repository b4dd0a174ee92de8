"""From addends of any size and sign to a cost for kernels: a whole number from 0, in 64 bits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.lookups import entries_of, post_lookup, suits_lookup
from deap_csp.compiler.flattening.posting import Poster, span_of
from deap_csp.compiler.goal import CostTables
from deap_csp.compiler.network import Network
from deap_csp.compiler.objective.addends import Addend
from deap_csp.compiler.primitives import Entries, Rows
from deap_csp.compiler.views import LARGEST, BeyondKernels, Scale, View
from deap_csp.model.objective import Rational
from deap_csp.pulse import paced, pulse

_MOST_EXACT, _MOST_ROUNDED = 2**58, 2**52
_MOST_BOUNDED = 5000  # tables, beyond which no bound comes near the cost


class Price(NamedTuple):
    """The addends come to `offset + unit * (tables + views)`, or if rounded to a little more."""

    tables: CostTables  # each on two or three variables
    views: list[View]  # one for each variable, with 0 for its least
    unit: Rational
    offset: Rational
    is_rounded: bool


class _Lifted(NamedTuple):
    """A matrix or a scale, perhaps negated, and then less its least entry."""

    entries: NDArray[Any] | None  # None for 0, 1, 2, ... or, if it falls, the reverse
    least: int
    grain: int  # by which the entries were then divided
    most: int  # after that
    falls: bool = False


class Measured(NamedTuple):
    """The addends come to `offset + unit * n`, for some whole n from 0 to `span`."""

    parts: list[tuple[Rational, tuple[int, ...], _Lifted]]  # each with its factor and variables
    offset: Rational
    unit: Rational
    span: int


def measured(tables: Iterable[Addend], rest: LinearExpr) -> Measured:
    parts: list[tuple[Rational, tuple[int, ...], _Lifted]] = []
    offset, known = rest.constant, {}
    shapes: list[Any] = [(factor, (view.variable,), view.scale) for factor, view in rest.terms]
    for factor, variables, shape in paced([*tables, *shapes]):
        if (key := (id(shape), factor < 0)) not in known:
            known[key] = _lifted(shape, factor < 0)
        lifted = known[key]
        offset += max(factor, -factor) * lifted.least
        if factor and lifted.most:
            parts.append((max(factor, -factor) * lifted.grain, variables, lifted))

    factors = {factor for factor, _, _ in paced(parts)}
    denominator = math.lcm(*{factor.denominator for factor in factors})
    grain = math.gcd(*(int(factor * denominator) for factor in paced(factors))) or 1
    unit: Rational = grain if denominator == 1 else Fraction(grain, denominator)
    span = sum(factor * lifted.most for factor, _, lifted in paced(parts)) // unit
    return Measured(parts, offset, unit, span)


def price_of(poster: Poster, tables: Iterable[Addend], rest: LinearExpr) -> Price:
    parts, offset, unit, span = measured(tables, rest)
    wide = poster.builder.wide
    coarseness = 1 if span < (LARGEST if wide else _MOST_EXACT) else span // _MOST_ROUNDED

    joint, scales, singles = CostTables(), poster.scales, []
    for factor, variables, lifted in paced(parts):
        factor, entries = factor // unit, lifted.entries
        if coarseness > 1 and entries is None:
            if not (factor := factor // coarseness) and lifted.most > coarseness and wide:
                raise BeyondKernels("the objective's numbers could overflow 64 bits")
        elif coarseness > 1 and entries is not None:
            factor, entries = 1, (entries.astype(object) * factor // coarseness).astype(np.int64)
        if len(variables) > 1 and entries is not None:
            joint.scopes.append(variables)
            joint.matrices.append(entries)
            joint.factors.append(factor)
            continue
        if entries is not None:
            scale = scales.of(entries * factor)
        else:
            step = -factor if lifted.falls else factor
            scale = scales.linear(lifted.most + 1, factor * lifted.most * lifted.falls, step)
        singles.append(View(variables[0], scale))
    summed, constant = scales.summed(paced(singles))
    offset += unit * coarseness * (constant + span_of(summed)[0])
    views = [scales.scaled(view, 1, -view.scale.low) for view in paced(summed)]
    return Price(joint, views, unit * coarseness, offset, coarseness > 1)


def _lifted(shape: Scale | NDArray[Any], is_negated: bool) -> _Lifted:
    if isinstance(shape, Scale) and shape.table is None:
        least = -shape.high if is_negated else shape.low
        return _Lifted(None, least, abs(shape.step), shape.size - 1, (shape.step < 0) != is_negated)
    entries = shape.values if isinstance(shape, Scale) else shape
    entries = -entries if is_negated else entries
    least = int(entries.min())
    entries = entries - least
    grain = int(np.gcd.reduce(entries, axis=None)) or 1
    entries = entries // grain
    most = int(entries.max())
    return _Lifted(entries.astype(np.int64) if most < LARGEST else entries, least, grain, most)


def cost_views(poster: Poster, price: Price, hard: Network) -> list[View]:
    """Views that add up to the cost: one for all tables on two variables, and helpers for three."""
    views, known = _with_pairs_summed(poster, price, hard), {}
    for scope, matrix, factor in paced(zip(*vars(price.tables).values())):
        if len(scope) == 2:
            continue
        if id(matrix) not in known:
            known[id(matrix)] = _ranked(matrix)
        pulse()
        rows, costs = known[id(matrix)]
        if isinstance(rows, Rows):
            helper = poster.function_of(scope, rows)
        else:
            helper = post_lookup(poster, scope, rows)
        views.append(poster.scales.scaled(View(helper, poster.scales.of(costs)), factor))
    return views


def _ranked(matrix: NDArray[np.int64]) -> tuple[Rows | Entries, NDArray[np.int64]]:
    """Rows that end in the rank of their cost, and the costs by rank."""
    costs, counts = np.unique(matrix, return_counts=True)
    pulse()
    if suits_lookup(matrix.shape, matrix.size - counts.max()):
        is_listed = matrix != (default := costs[counts.argmax()])
        return entries_of(np.argwhere(is_listed), matrix[is_listed], default)
    cells = np.indices(matrix.shape, dtype=np.int32).reshape(matrix.ndim, -1)
    ranks = costs.searchsorted(matrix.ravel()).astype(np.int32)
    return Rows(np.column_stack([*cells, ranks])), costs


def _with_pairs_summed(poster: Poster, price: Price, hard: Network) -> list[View]:
    """The costs of single variables go with their pairs, since that makes for a better bound."""
    tables = [each for each in zip(*vars(price.tables).values()) if len(each[0]) == 2]
    if not tables:
        return list(price.views)
    if len(tables) <= _MOST_BOUNDED:
        tables = list(_dear_where_forbidden(tables, hard))
    variables = sorted({variable for scope, _, _ in tables for variable in scope})
    position = {variable: place for place, variable in enumerate(variables)}
    tables += [
        ((it.variable,), it.scale.values, 1) for it in paced(price.views) if it.variable in position
    ]
    scopes, matrices, factors = map(list, zip(*tables))
    distinct = dict(zip(map(id, matrices), matrices))
    greatest = {key: int(matrix.max()) for key, matrix in paced(distinct.items())}
    most = sum(factor * greatest[id(matrix)] for _, matrix, factor in tables)
    scopes = [tuple(map(position.__getitem__, scope)) for scope in paced(scopes)]
    total = poster.new_helper(0, max(most, 1), is_listed=False)
    operands = [*map(poster.index, variables), total]
    poster.add("costs", operands, CostTables(scopes, matrices, factors), defines=True)
    return [*(view for view in price.views if view.variable not in position), total]


def _dear_where_forbidden(tables: Iterable[Any], hard: Network) -> Iterator[Any]:
    """A cell that no solution has should not hold the bound down."""
    edge_of, known = {tuple(ends): edge for edge, ends in enumerate(hard.edges.tolist())}, {}
    for scope, matrix, factor in paced(tables):
        if (edge := edge_of.get((min(scope), max(scope)))) is not None:
            is_turned = scope[0] > scope[1]
            if (
                key := (id(matrix), hard.arcs.first_row[hard.edge_arc[edge]], is_turned)
            ) not in known:
                allowed = hard.allowed(edge)
                known[key] = np.where(allowed.T if is_turned else allowed, matrix, matrix.max())
            matrix = known[key]
        yield scope, matrix, factor


def whole_tables(price: Price, users: int) -> CostTables | None:
    """All of the cost as tables, unless it involves a variable beyond the first `users`."""
    if not all(0 <= view.variable < users for view in price.views):
        return None
    return CostTables(
        price.tables.scopes + [(view.variable,) for view in price.views],
        price.tables.matrices + [view.scale.values for view in paced(price.views)],
        price.tables.factors + [1] * len(price.views),
    )
