"""Sorting within a kernel's scratch, since a kernel cannot allocate."""

from __future__ import annotations

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine


@subroutine
def sort_pairs(cells: Longs, first: int, count: int) -> None:
    """Heapsort of `count` pairs of cells, from `first` on."""
    for root in range(count // 2 - 1, -1, -1):
        _sink(cells, first, root, count)
    for last in range(count - 1, 0, -1):
        _swap(cells, first, first + 2 * last)
        _sink(cells, first, 0, last)


@subroutine
def _sink(cells: Longs, first: int, root: int, count: int) -> None:
    while 2 * root + 1 < count:
        child = 2 * root + 1
        if child + 1 < count and _is_less(cells, first + 2 * child, first + 2 * child + 2):
            child += 1
        if not _is_less(cells, first + 2 * root, first + 2 * child):
            return
        _swap(cells, first + 2 * root, first + 2 * child)
        root = child


@inline
def _is_less(cells: Longs, one: int, other: int) -> bool:
    if cells[at(one)] != cells[at(other)]:
        return cells[at(one)] < cells[at(other)]
    return cells[at(one + 1)] < cells[at(other + 1)]


@inline
def _swap(cells: Longs, one: int, other: int) -> None:
    for item in range(2):
        cells[at(one + item)], cells[at(other + item)] = (
            cells[at(other + item)],
            cells[at(one + item)],
        )
