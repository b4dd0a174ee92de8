"""The truth of a relation over whole domains.

Throughout, `domains` are those of the scope's distinct variables, one for each axis of the
result, and `axes` gives the axis of each position of the scope.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.network import Flags, Ints
from deap_csp.compiler.rewriting.times import evaluate_over
from deap_csp.errors import InputError
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.predicate import Predicate
from deap_csp.model.relations import (
    COMPARISONS,
    WILDCARD_CODE,
    AllDifferent,
    Linear,
    Relation,
    Table,
)
from deap_csp.model.values import ABSENT, exact, likeness, plain, whole_numbers
from deap_csp.pulse import paced

Item = TypeVar("Item")


def axes_of(scope: Sequence[Item]) -> tuple[tuple[Item, ...], tuple[int, ...]]:
    """The distinct items of a scope, and the axis of each of its positions."""
    axis_of = dict(zip(dict.fromkeys(scope), itertools.count()))
    return tuple(axis_of), tuple(map(axis_of.__getitem__, scope))


def tabulate(relation: Relation, domains: Sequence[Domain], axes: Sequence[int]) -> Flags:
    """Whether `relation` holds, for each combination of values."""
    shape = tuple(map(len, domains))
    if isinstance(relation, Table):
        return _table_grid(relation, domains, axes)
    if isinstance(relation, Expression):
        scope = [domains[axis] for axis in axes]
        return spread(evaluate_over(relation.tree, scope, axes).truth, shape)
    if isinstance(relation, Linear):
        terms, bound = integer_terms(relation, domains, axes)
        total = sum(along(term, axis, len(shape)) for axis, term in enumerate(terms))
        return spread(COMPARISONS[relation.operator](total, bound), shape)
    if isinstance(relation, AllDifferent) and len(axes) == len(domains) == 2:
        return _twins(relation, *domains)[:, None] != np.arange(shape[1])
    return call_on_all(relation, domains, axes).reshape(shape)


def listed_pairs(
    relation: Relation, down: Domain, across: Domain, axes: Sequence[int]
) -> tuple[Ints, Ints, bool] | None:
    """The pairs that a binary relation allows or forbids, if it is known by such a list."""
    if isinstance(relation, Table) and not relation.has_wildcards:
        rows = index_rows(relation, [down, across], axes)
        return rows[:, 0], rows[:, 1], relation.allowed
    if isinstance(relation, AllDifferent) and len(axes) == 2:
        twins = _twins(relation, down, across)
        return np.flatnonzero(twins >= 0).astype(np.int32), twins[twins >= 0], False
    return None


def check_calls(relation: Relation, domains: Sequence[Domain]) -> None:
    """Refuse a relation that can only be called, if it has too many combinations to try."""
    if isinstance(relation, (Table, Expression, Linear, AllDifferent)):
        return
    calls = math.prod(map(len, domains))
    try:
        amount = f"{calls:,}" if calls < 10**15 else f"about 10^{math.log10(calls):.0f}"
        limits.check("predicate_calls", calls, f"it would be called {amount} times")
    except InputError as error:
        term = relation.as_term(domains) if isinstance(relation, Predicate) else None
        raise InputError(
            "the predicate is too wide to enumerate. Write it with the terms that add_variable "
            f"returns, as in add_constraint({term or 'sum(x[i] == 1 for i in names) >= 3'}); "
            "or use Linear, Table, AllDifferent or predicates on fewer variables "
            f"({error})"
        ) from None


def along(values: NDArray[Any], axis: int, dimensions: int) -> NDArray[Any]:
    """A vector, shaped to run along one axis of a grid."""
    return values.reshape((1,) * axis + (len(values),) + (1,) * (dimensions - axis - 1))


def spread(values: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    """`values` on the whole grid, though they may not depend on every axis."""
    values = np.asarray(values)
    if values.shape == shape:
        return values
    return np.broadcast_to(values, shape) if shape else values.reshape(())


def true_cells(grid: Flags, sizes: Sequence[int]) -> Ints:
    """A row of indices for each. The grid may be flat."""
    cells = np.flatnonzero(grid)
    rows = np.empty((len(cells), len(sizes)), dtype=np.int32)
    for axis in reversed(range(len(sizes))):
        cells, rows[:, axis] = np.divmod(cells, sizes[axis])
    return rows


def distinct_values(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Those that are not the same, even if equal; and the place of each given one among them."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)
    first_of: dict[Any, int] = {}
    firsts = [first_of.setdefault(likeness(value), at) for at, value in enumerate(paced(values))]
    kept, places = np.unique(np.array(firsts, dtype=np.int64), return_inverse=True)
    return values[kept], places


def index_rows(table: Table, domains: Sequence[Domain], axes: Sequence[int]) -> Ints:
    """The table's rows that the domains can match, as value indices with -1 for any value."""
    rows = np.full((len(table.codes), len(domains)), WILDCARD_CODE, dtype=np.int32)
    positions = {
        domain: _positions(table.symbols, domain, WILDCARD_CODE) for domain in paced({*domains})
    }
    filled = set()
    for codes, axis in zip(table.codes.T, axes):
        column = positions[domains[axis]][codes]
        if axis in filled:
            before = rows[:, axis]
            agreed = np.where((column == before) | (column == WILDCARD_CODE), before, ABSENT)
            column = np.where(before == WILDCARD_CODE, column, agreed)
        rows[:, axis] = column
        filled.add(axis)
    return rows if rows.min(initial=0) > ABSENT else rows[(rows > ABSENT).all(axis=1)]


def factors_of(linear: Linear, width: int, axes: Sequence[int]) -> list[Any]:
    """That of each distinct variable."""
    factors: list[Any] = [0] * width
    for coefficient, axis in zip(linear.coefficients, axes):
        factors[axis] += coefficient
    return factors


def integer_terms(
    linear: Linear, domains: Sequence[Domain], axes: Sequence[int]
) -> tuple[list[NDArray[Any]], int]:
    """What each value of each variable adds to the sum, and the bound, scaled to integers."""
    terms = [
        [factor * exact(value) for value in paced(domain)]
        for factor, domain in paced(zip(factors_of(linear, len(domains), axes), domains))
    ]
    (*scaled, [bound]), _ = whole_numbers(*terms, [linear.bound])
    reach = abs(bound) + sum(max(map(abs, term), default=0) for term in scaled)
    return [np.array(term, dtype=np.int64 if reach < 2**61 else object) for term in scaled], bound


def _positions(values: Sequence[Any], domain: Domain, *extra: int) -> Ints:
    return np.array([*map(domain.positions.__getitem__, paced(values)), *extra], dtype=np.int32)


def _twins(relation: AllDifferent, down: Domain, across: Domain) -> Ints:
    """For each value of `down`, the position in `across` of the value that it rules out."""
    values = list(map(plain, down))
    index = dict(zip(map(plain, across), itertools.count()))
    twins = [ABSENT if value in relation.exempt else index.get(value, ABSENT) for value in values]
    return np.array(twins, dtype=np.int32)


def _table_grid(table: Table, domains: Sequence[Domain], axes: Sequence[int]) -> Flags:
    grid = np.full(tuple(map(len, domains)), not table.allowed)
    rows = index_rows(table, domains, axes)
    if table.has_wildcards or not domains:
        for row in paced(rows.tolist()):
            cells = tuple(slice(None) if index == WILDCARD_CODE else index for index in row)
            grid[cells] = table.allowed
    else:
        grid[tuple(rows.T)] = table.allowed
    return grid


def call_on_all(relation: Relation, domains: Sequence[Domain], axes: Sequence[int]) -> Flags:
    """The grid of a relation that can only be called, flat: it may have any number of axes."""

    def combinations() -> Any:
        distinct = paced(itertools.product(*domains))
        if len(axes) == len(domains):
            return distinct
        return ([values[axis] for axis in axes] for values in distinct)

    def grid_of(truths: Any) -> Flags:
        return np.fromiter(truths, dtype=np.bool_, count=math.prod(map(len, domains)))

    if isinstance(relation, Predicate):
        # If the quick way fails, the slow way below finds the values to blame.
        with suppress(Exception):
            return grid_of(itertools.starmap(relation.function, combinations()))
    return grid_of(map(relation.holds, combinations()))
