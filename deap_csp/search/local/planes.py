"""The conflicts of every value of a small dense network, as bit-sliced counters.

Plane p holds, for each variable, a word with bit p of each value's count. A move then adds to
and takes from all the counters in a few vector operations, without a branch.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.bits import at, bit
from deap_csp.jit.decorators import inline
from deap_csp.jit.vectors import (
    LANES,
    aligned,
    common,
    differing,
    load_block,
    nonzero_lanes,
    store_block,
)
from deap_csp.state.dense import dense_rows, dense_width


class Planes(NamedTuple):
    """Words have 32 bits where the domains fit, which halves the work."""

    rows: Any  # as `dense_rows`, and then one row that allows everything
    first_row: Longs
    edge_between: Ints
    counts: Any  # by block of variables, then plane, then variable
    chosen: Any  # by variable: the bit of its value
    depth: tuple[int, ...]  # an item for each plane: a tuple's length is a constant to LLVM


def new_planes(network: Network) -> Planes | None:
    """Empty counters, or None if the network does not suit them."""
    tables = network.derived(_tables)
    if tables is None:
        return None
    width, word = dense_width(network), tables[0].dtype
    depth = 5 if network.degrees.max() < 2**5 else 9
    return Planes(*tables, aligned(depth * width, word), aligned(width, word), (0,) * depth)


def _tables(network: Network) -> tuple[Any, Longs, Ints] | None:
    dense, first_row = network.derived(dense_rows)
    if not len(dense):
        return None
    word = np.int32 if network.sizes.max() <= 32 else np.int64
    rows = aligned(len(dense) + dense_width(network), word, fill=-1)
    rows[: len(dense)] = dense.astype(word)
    edge_between = np.zeros((network.n_variables,) * 2, dtype=np.int32)
    edge_between[network.arcs.target[network.arcs.reverse], network.arcs.target] = network.arcs.edge
    return rows, first_row, edge_between


@inline
def recount(planes: Planes, values: Ints) -> None:
    """Count the conflicts with `values` from nothing."""
    width = len(planes.chosen)
    for word in range(len(planes.counts)):
        planes.counts[word] = 0
    for variable in range(len(values)):
        planes.chosen[variable] = bit(values[variable])
        row = planes.first_row[variable] + values[variable] * width
        for block in range(0, width, LANES):
            nothing = load_block(planes.rows, len(planes.rows) - LANES)
            _replace_row(planes, block, nothing, load_block(planes.rows, row + block))


@inline
def shift(planes: Planes, variable: int, old: int, new: int, start: int) -> tuple[int, int]:
    """Count a move for the 64 variables from `start`.

    Returns a bit for each of them whose edge to `variable` changes, and for each that `new` suits.
    """
    width, first = len(planes.chosen), planes.first_row[at(variable)]
    flipped, satisfied = 0, 0
    for block in range(start, min(start + 64, width), LANES):
        before = load_block(planes.rows, first + old * width + block)
        after = load_block(planes.rows, first + new * width + block)
        chosen = load_block(planes.chosen, block)
        flipped |= nonzero_lanes(common(differing(before, after), chosen)) << (block & 63)
        satisfied |= nonzero_lanes(common(after, chosen)) << (block & 63)
        _replace_row(planes, block, before, after)
    return flipped, satisfied


@inline
def _replace_row(planes: Planes, block: int, before: Any, after: Any) -> None:
    """One more where only `before` allows a value, one less where only `after` does."""
    carry = differing(before, after)
    for plane in range(len(planes.depth)):
        place = block * len(planes.depth) + plane * LANES
        bits = load_block(planes.counts, place)
        store_block(planes.counts, place, differing(bits, carry))
        carry = common(carry, differing(bits, after))


@inline
def cheapest(planes: Planes, variable: int, choices: int) -> tuple[int, int]:
    """The fewest conflicts among the values in `choices`, and the values that have so few."""
    first = (variable & -LANES) * len(planes.depth) + (variable & (LANES - 1))
    fewest = 0
    for plane in range(len(planes.depth) - 1, -1, -1):
        lower = choices & ~planes.counts[at(first + plane * LANES)]
        fewest += (lower == 0) << plane
        choices = lower if lower else choices
    return fewest, choices
