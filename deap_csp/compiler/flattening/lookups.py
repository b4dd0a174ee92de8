"""Tables of a few rows and a default, whose cells are too many to list."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.flattening.columns import NO_VARIABLE, Columns, Listing, Values
from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.primitives import Entries
from deap_csp.compiler.tabulation import axes_of, index_rows
from deap_csp.model.arithmetic import Column
from deap_csp.model.cost_function import CELLS_A_ROW, CostFunction
from deap_csp.model.domain import Domain
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import Argument, Call
from deap_csp.model.relations import Table
from deap_csp.pulse import paced

_FEW_CELLS, _MANY_CELLS = 2**12, 2**20


def suits_lookup(sizes: Sequence[int], rows: int) -> bool:
    """Whether a function of several variables is better given by its rows than by its cells."""
    return len(sizes) > 1 and math.prod(sizes) > max(
        _FEW_CELLS, min(CELLS_A_ROW * rows, _MANY_CELLS)
    )


def entries_of(rows: NDArray[Any], results: NDArray[Any], default: int) -> tuple[Entries, Any]:
    """With the rank of each result in its place; and the results, by rank."""
    by_rank, ranks = np.unique(
        np.append(results, np.array([default], dtype=results.dtype)), return_inverse=True
    )
    table = np.column_stack([rows, ranks[:-1]])[ranks[:-1] != ranks[-1]]
    return Entries(table.astype(np.int32), int(ranks[-1])), by_rank


def post_lookup(poster: Poster, variables: Sequence[int], entries: Entries) -> int:
    """A helper whose index is the rank of the result."""
    helper = poster.builder.add_helper(int(entries.rows[:, -1].max(initial=entries.default)) + 1)
    poster.add("lookup", map(poster.index, [*variables, helper]), entries, defines=True)
    return helper


class Lookups:
    def __init__(self, poster: Poster, columns: Columns) -> None:
        self._poster, self._columns = poster, columns
        self._known: dict[Hashable, Any] = {}

    def of(self, function: CostFunction | Table, operands: Sequence[Listing]) -> Listing:
        """The cost, or 1 where a table without wildcards holds and else 0."""
        values_of: dict[int, Values] = {}
        distinct, axes = axes_of([self._on_own_variable(it, values_of) for it in paced(operands)])
        if (key := (function, axes, *(it.values for it in distinct))) not in self._known:
            self._known[key] = _entries_over(function, [it.values.domain for it in distinct], axes)
        entries, results = self._known[key]
        if len(results) == 1:
            return Listing(NO_VARIABLE, results)
        if (made := (entries, *values_of)) not in self._known:
            self._known[made] = post_lookup(self._poster, list(values_of), entries)
        return Listing(self._known[made], results)

    def _on_own_variable(self, listing: Listing, values_of: dict[int, Values]) -> Listing:
        """With an index for each value, through a helper if need be. `values_of` takes note."""
        variable, values = listing
        if len(values) > 1:
            if values not in self._known:
                self._known[values] = dict(zip(values.domain, values.domain))
            merged = self._known[values]  # 1 and 1.0 are one value to a table
            if len(merged) < len(values) or values_of.get(variable, values) is not values:
                tree = Call(Lookup(merged), (Argument(0),))
                variable, values = self._columns.apply(tree, [listing], apart=True)
        if len(values) > 1:
            values_of[variable] = values
        return Listing(variable, values)


def _entries_over(
    function: CostFunction | Table, domains: Sequence[Domain], axes: Sequence[int]
) -> tuple[Entries, Values]:
    """On the indices of those domains that have several values."""
    if isinstance(function, Table):
        rows = np.unique(index_rows(function, domains, axes), axis=0)
        results, default = np.full(len(rows), int(function.allowed)), int(not function.allowed)
    else:
        numbers = range(len(function.rows))  # one more column, to tell which rows are left
        table = Table(np.column_stack([function.rows, numbers]))
        numbered = index_rows(table, [*domains, Domain(numbers)], [*axes, len(domains)])
        rows, results, default = numbered[:, :-1], function.costs[numbered[:, -1]], function.default
    if len(rows) == math.prod(map(len, domains)):
        default = results[0]
    entries, by_rank = entries_of(rows[:, [len(it) > 1 for it in domains]], results, default)
    return entries, Values(Column.of(by_rank))
