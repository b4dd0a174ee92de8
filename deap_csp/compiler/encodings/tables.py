"""N-ary tables: a hidden variable over the allowed rows, or a diagram where those are too many."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import encode_diagram, next_layer
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.rewriting.automata import DEAD, Remainders
from deap_csp.compiler.tabulation import index_rows, tabulate, true_cells
from deap_csp.model.relations import WILDCARD_CODE, Table
from deap_csp.pulse import paced

_SMALL_GRID = 100_000
_FEW_ROWS = 1024
_BYTES_A_REMAINDER = 64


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
    states, layers, spent = np.zeros(1, dtype=np.int64), [], 0
    table = Remainders(
        map(tuple, rows.tolist()),
        lambda _, members: builder.check_room(spent + _BYTES_A_REMAINDER * members),
        WILDCARD_CODE,
    )
    for depth, variable in enumerate(variables, 1):
        spent += 8 * len(states) * builder.size(variable)
        builder.check_room(spent)
        reached = np.empty((len(states), builder.size(variable)), dtype=np.int64)
        for targets, state in paced(zip(reached, states.tolist())):
            for index, target in table.step(state).items():
                targets[slice(None) if index == WILDCARD_CODE else index] = target
        matched = table.number([(WILDCARD_CODE,) * (len(variables) - depth)])
        states, layer = next_layer(reached, reached != (DEAD if allowed else matched))
        layers.append(layer)
    return layers
