"""What an edge says that a linear programme can use: a function, or a few implications."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Longs, Network
from deap_csp.pulse import paced

_MOST_CELLS = 2**23  # of all the distinct relations that are looked at
_MOST_IMPLICATIONS = 2


class Reading(NamedTuple):
    """An edge from one end, its source."""

    images: Longs | None  # the other end's index for each of the source's, if it is a function
    implications: list[tuple[Flags, Flags]] | None  # (if the source is in, the other is in)
    supported: Flags  # by index of the source


def read_edges(core: Network) -> Iterator[tuple[int, int, int, Reading]]:
    """Each edge that has something to say, with its source, its other end and its reading."""
    shapes = np.column_stack([core.arcs.first_row[core.edge_arc], core.sizes[core.edges]])
    order = np.lexsort(shapes.T)
    starts = np.flatnonzero(np.diff(shapes[order], axis=0, prepend=-1).any(axis=1))
    cells = 0
    for start, end in paced(zip(starts, [*starts[1:], len(order)])):
        cells += 2048 + int(shapes[order[start], 1:].prod())
        if cells > _MOST_CELLS:
            return
        for source, reading in best_readings(core.allowed(order[start])):
            alike = order[start:end]
            for edge, ends in zip(alike.tolist(), core.edges[alike].tolist()):
                yield edge, ends[source], ends[1 - source], reading


def best_readings(allowed: Flags) -> list[tuple[int, Reading]]:
    """One or none, with the axis of its source."""
    both = [_reading(allowed), _reading(allowed.T)]
    functions = [(end, it) for end, it in enumerate(both) if it.images is not None]
    others = [(end, it) for end, it in enumerate(both) if it.implications]
    return functions[:1] or sorted(others, key=lambda each: len(each[1].implications or ()))[:1]


def _reading(allowed: Flags) -> Reading:
    supports = allowed.sum(axis=1)
    images = allowed.argmax(axis=1) if supports.max() == 1 else None
    unread = (supports > 0) & (supports < allowed.shape[1])
    implications: list[tuple[Flags, Flags]] = []
    while unread.any():
        if len(implications) == _MOST_IMPLICATIONS:
            return Reading(images, None, supports > 0)
        consequence = allowed[unread.argmax()]
        implications.append((np.logical_not(allowed[:, ~consequence].any(axis=1)), consequence))
        unread &= (allowed != consequence).any(axis=1)
    return Reading(images, implications, supports > 0)
