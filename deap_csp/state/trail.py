"""Integer cells whose writes can be taken back: by the tree, and by a walk that tries a move."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record


class Trail(NamedTuple):
    cells: Longs
    saved_in: Longs  # by cell: the last epoch in which it was saved
    journal: Longs  # pairs of a cell and its former value; a cell is saved once in an epoch
    state: Any


def new_trail(cells: Longs, epochs: int) -> Trail:
    """With room for this many epochs that each write every cell."""
    journal = np.empty(2 * epochs * len(cells) + 2, dtype=np.int64)
    return Trail(cells, np.zeros(len(cells), dtype=np.int64), journal, record(top=0, epoch=1))


def with_more_room(trail: Trail) -> Trail:
    journal = np.empty(2 * len(trail.journal), dtype=np.int64)
    journal[: trail.state.top] = trail.journal[: trail.state.top]
    return trail._replace(journal=journal)


@inline
def has_room(trail: Trail) -> bool:
    """Whether another epoch can begin."""
    return trail.state.top + 2 * len(trail.cells) <= len(trail.journal)


@inline
def read(trail: Trail, cell: int) -> int:
    return trail.cells[at(cell)]


@inline
def write(trail: Trail, cell: int, value: int) -> None:
    state = trail.state
    if trail.saved_in[at(cell)] != state.epoch:
        trail.saved_in[at(cell)] = state.epoch
        top = state.top
        trail.journal[at(top)], trail.journal[at(top + 1)] = cell, trail.cells[at(cell)]
        state.top = top + 2
    trail.cells[at(cell)] = value


@inline
def write_untrailed(trail: Trail, cell: int, value: int) -> None:
    """Write what need not be taken back, such as a hint."""
    trail.cells[at(cell)] = value


@inline
def remove_from_sparse_set(trail: Trail, size: int, first: int, place: int) -> int:
    """The cell `size` counts the members, which are in the cells from `first`. Gives how many stay.

    The one at `place` goes just behind those, where it is a member again once `size` is restored.
    """
    last, member = read(trail, size) - 1, read(trail, first + place)
    write_untrailed(trail, first + place, read(trail, first + last))
    write_untrailed(trail, first + last, member)
    write(trail, size, last)
    return last


@inline
def checkpoint(trail: Trail) -> int:
    """Begin an epoch, and return the mark at which `restore` ends it."""
    trail.state.epoch += 1
    return trail.state.top


@inline
def restore(trail: Trail, mark: int) -> None:
    for entry in range(trail.state.top - 2, mark - 2, -2):
        trail.cells[at(trail.journal[at(entry)])] = trail.journal[at(entry + 1)]
    trail.state.top = mark
    trail.state.epoch += 1


@inline
def forget(trail: Trail) -> None:
    """Make every write so far final."""
    trail.state.top = 0
    trail.state.epoch += 1
