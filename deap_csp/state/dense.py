"""A second layout for a small dense network, in which a value meets all variables at once."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Longs, Network
from deap_csp.jit.vectors import LANES, aligned

_DENSE_BYTES = 2**21  # beyond a core's own cache, the shared rows are quicker


def dense_width(network: Network) -> int:
    """The number of variables, rounded up to whole blocks."""
    return -(-network.n_variables // LANES) * LANES


def dense_rows(network: Network) -> tuple[Longs, Longs]:
    """For each value, a word for each variable with what it allows there; and where each
    variable's values begin. The first is empty if the network does not suit this layout.
    """
    arcs, count, width = network.arcs, network.n_variables, dense_width(network)
    first = np.concatenate([[0], np.cumsum(arcs.sizes, dtype=np.int64)])
    worthwhile = 8 * first[-1] * width <= _DENSE_BYTES and 16 * len(arcs.target) >= count * width
    if not worthwhile or arcs.words.max(initial=0) != 1:
        return np.zeros(0, dtype=np.int64), first
    dense = aligned(first[-1] * width, np.int64, fill=-1)
    for source in range(count):
        out = slice(arcs.first_arc[source], arcs.first_arc[source + 1])
        rows = arcs.rows[np.arange(arcs.sizes[source])[:, None] + arcs.first_row[out]]
        dense.reshape(-1, width)[first[source] : first[source + 1], arcs.target[out]] = rows
    return dense, first * width
