"""N-ary tables: a hidden variable over the allowed rows, or a diagram where those are too many."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import DEAD, encode_diagram
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.tabulation import index_rows, tabulate, true_cells
from deap_csp.model.relations import WILDCARD_CODE, Table
from deap_csp.pulse import paced, paced_if_many

_SMALL_GRID = 100_000
_FEW_ROWS = 1024


def encode_table(
    builder: NetworkBuilder, table: Table, variables: Sequence[int], axes: Sequence[int]
) -> None:
    """Add a table on three or more distinct variables."""
    domains = [builder.domains[variable] for variable in variables]
    if table.allowed and not table.has_wildcards:
        builder.add_rows(variables, distinct_rows(index_rows(table, domains, axes))[0])
    elif is_small(list(map(len, domains)), _SMALL_GRID):
        encode_grid(builder, variables, tabulate(table, domains, axes))
    else:
        rows = index_rows(table, domains, axes)
        encode_diagram(builder, variables, matcher(builder, variables, rows, table.allowed))


def is_small(sizes: Sequence[int], most_cells: int) -> bool:
    """Whether a grid of this shape has few enough cells, and few enough axes for numpy."""
    return len(sizes) <= 24 and math.prod(sizes) <= most_cells


def encode_grid(builder: NetworkBuilder, variables: Sequence[int], grid: Flags) -> None:
    """Allow the true cells of a grid over the domains of `variables`, which may be flat."""
    sizes = [builder.size(variable) for variable in variables]
    allowed = np.count_nonzero(grid)
    if allowed > _FEW_ROWS and len(variables) > 2:
        layers = reduced_diagram(grid, sizes)
        if 2 * sum(np.count_nonzero(layer != DEAD) for layer in layers) < allowed:
            encode_diagram(builder, variables, layers)
            return
    builder.check_room(8 * int(allowed) * len(sizes))
    builder.add_rows(variables, true_cells(grid, sizes))


def distinct_rows(rows: NDArray[Any]) -> tuple[NDArray[Any], Longs]:
    """The distinct rows, and the place of each given row among them."""
    rows = np.ascontiguousarray(rows)
    whole = rows.view(np.dtype((np.void, rows.itemsize * rows.shape[1]))).ravel()
    _, first, place = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], place


def reduced_diagram(grid: Flags, sizes: list[int]) -> list[Longs]:
    """From the last variable back, merge the prefixes that allow the same completions."""
    states: NDArray[Any] = grid.ravel().astype(np.int8) + np.int8(DEAD)
    layers = []
    for size in paced(reversed(sizes)):
        layer, states = distinct_rows(states.reshape(-1, size))
        layers.append(layer.astype(np.int64))
    return layers[::-1]


def matcher(
    builder: NetworkBuilder, variables: Sequence[int], rows: Ints, allowed: bool
) -> list[Longs]:
    """A diagram whose states are the remainders of the rows that the values so far match."""
    states = [frozenset(map(tuple, rows.tolist()))]
    layers, spent = [], 0
    for depth, variable in enumerate(variables):
        matched = frozenset([(WILDCARD_CODE,) * (len(variables) - depth - 1)])
        hopeless = frozenset() if allowed else matched
        number_of: dict[frozenset[Any], int] = {hopeless: DEAD}
        spent += 8 * len(states) * builder.size(variable)
        builder.check_room(spent)
        layer = np.empty((len(states), builder.size(variable)), dtype=np.int64)
        for state, remainders in paced(enumerate(states)):
            by_head: dict[int, set[Any]] = {WILDCARD_CODE: set()}
            for row in paced_if_many([*remainders]):
                by_head.setdefault(row[0], set()).add(row[1:])
            for head, tails in paced_if_many([*by_head.items()]):
                left = frozenset(tails | by_head[WILDCARD_CODE])
                left = matched if matched <= left else left
                if left not in number_of:
                    spent += 64 * len(left)
                    builder.check_room(spent)
                    number_of[left] = len(number_of) - 1
                layer[state, slice(None) if head == WILDCARD_CODE else head] = number_of[left]
        layers.append(layer)
        states = list(number_of)[1:]
    return layers
