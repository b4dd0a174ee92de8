"""The nearest nodes of each, to which the moves keep."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from deap_csp.compiler.network import Floats, Longs
from deap_csp.pulse import paced

_ROWS = 256  # of a matrix at a time


def nearest(nodes: int, count: int, apart: Callable[[Longs], Floats]) -> Longs:
    """`apart` gives some nodes' distances to all."""
    count, ranked = min(count, nodes), []
    for first in paced(range(0, nodes, _ROWS)):
        rows = apart(np.arange(first, min(first + _ROWS, nodes)))
        some = np.argpartition(rows, count - 1, axis=1)[:, :count]
        ranks = np.argsort(np.take_along_axis(rows, some, axis=1), axis=1, kind="stable")
        ranked.append(np.take_along_axis(some, ranks, axis=1))
    return np.vstack(ranked)
