"""How many neighbours of each vertex have each colour, kept up to date as vertices change.

On a sparse graph a change costs the degree of its vertex. On a dense one it costs a vector
operation for each 16 vertices.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Flags, Longs, Network
from deap_csp.jit.bits import at, bit, lowest_bit
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.jit.vectors import LANES, aligned, transfer
from deap_csp.search.local.tuning import Tuning
from deap_csp.search.local.walk import Walk, set_conflicting

_CLOSED_16, _CLOSED_32 = 2**14, 2**30


class ColourCounts(NamedTuple):
    """The bit `shape.closed` is set in the count of a vertex's own colour, and of a tabu one."""

    by_colour: Any  # by colour and vertex; a change of colour alters two rows
    by_vertex: Any  # the same by vertex and colour, kept only for the vertices in conflict
    is_listed: Flags  # by vertex: whether it is in conflict
    adjacent: Longs  # by vertex: a set of vertices; empty on a sparse graph
    classes: Longs  # by colour: a set of vertices
    shape: Any


def new_colour_counts(network: Network) -> ColourCounts:
    count, colours = network.n_variables, int(network.sizes[network.edges[0, 0]])
    words, width = -(-count // 64), -(-colours // LANES) * LANES
    fits_16 = network.degrees.max() < _CLOSED_16 // 2
    dtype, closed = (np.int16, _CLOSED_16) if fits_16 else (np.int32, _CLOSED_32)
    return ColourCounts(
        by_colour=aligned((colours + 1) * 64 * words, dtype),
        by_vertex=aligned(count * width, dtype, 2 * closed - 1),
        is_listed=np.zeros(count, dtype=np.bool_),
        adjacent=network.derived(_adjacency),
        classes=np.zeros(colours * words, dtype=np.int64),
        shape=record(colours=colours, words=words, width=width, closed=closed),
    )


def _adjacency(network: Network) -> Longs:
    count = network.n_variables
    if 2 * network.n_edges < Tuning.DENSE * count * count:
        return np.zeros(0, dtype=np.int64)
    matrix = np.zeros((count, -(-count // 64) * 64), dtype=np.bool_)
    first, second = network.edges.T
    matrix[first, second] = matrix[second, first] = True
    return np.packbits(matrix, axis=1, bitorder="little").view(np.int64).ravel()


@inline
def count_anew(arcs: Arcs, counts: ColourCounts, walk: Walk) -> int:
    """Take in the walk's values, list the vertices in conflict, and give the violations."""
    shape, values, ends = counts.shape, walk.values, 0
    for cell in range(len(counts.by_colour)):
        counts.by_colour[cell] = 0
    for word in range(len(counts.classes)):
        counts.classes[word] = 0
    walk.state.n_conflicting = 0
    for vertex in range(len(values)):
        counts.is_listed[vertex] = False
        if arcs.first_arc[vertex] < arcs.first_arc[vertex + 1]:  # else it may have its own domain
            _tell_neighbours(arcs, counts, walk, vertex, shape.colours, values[vertex])
            counts.classes[values[vertex] * shape.words + (vertex >> 6)] |= bit(vertex)
            set_closed(counts, vertex, values[vertex], True)
    for vertex in range(len(values)):
        if arcs.first_arc[vertex] < arcs.first_arc[vertex + 1]:
            conflicts = counts.by_colour[values[vertex] * 64 * shape.words + vertex] - shape.closed
            ends += conflicts
            if conflicts:
                _list(counts, walk, vertex)
    walk.state.work += len(counts.by_colour) // LANES
    return ends // 2


@inline
def set_closed(counts: ColourCounts, vertex: int, colour: int, is_closed: bool) -> None:
    shape, cell = counts.shape, colour * 64 * counts.shape.words + vertex
    count = counts.by_colour[at(cell)] & (shape.closed - 1) | shape.closed * is_closed
    counts.by_colour[at(cell)] = counts.by_vertex[at(vertex * shape.width + colour)] = count


@inline
def recolour(arcs: Arcs, counts: ColourCounts, walk: Walk, vertex: int, colour: int) -> None:
    """The vertex must be in conflict. Its old colour stays closed."""
    rows, row, old = counts.by_vertex, vertex * counts.shape.width, walk.values[at(vertex)]
    walk.values[at(vertex)] = colour
    set_closed(counts, vertex, colour, True)
    walk.state.violations += rows[at(row + colour)] - rows[at(row + old)]
    _unlist_if_free(counts, walk, vertex)
    _tell_neighbours(arcs, counts, walk, vertex, old, colour)
    if len(counts.adjacent):
        _relist_by_sets(counts, walk, vertex, old, colour)
        return
    for arc in range(arcs.first_arc[at(vertex)], arcs.first_arc[at(vertex + 1)]):
        other = arcs.target[at(arc)]
        if counts.is_listed[at(other)]:
            rows[at(other * counts.shape.width + old)] -= 1
            rows[at(other * counts.shape.width + colour)] += 1
            _unlist_if_free(counts, walk, other)
        elif walk.values[at(other)] == colour:
            _list(counts, walk, other)


@inline
def _tell_neighbours(
    arcs: Arcs, counts: ColourCounts, walk: Walk, vertex: int, old: int, colour: int
) -> None:
    """Only in `by_colour`. Its spare last row is the old colour of a vertex that had none."""
    table, words = counts.by_colour, counts.shape.words
    left, joined = old * 64 * words, colour * 64 * words
    first, last = arcs.first_arc[at(vertex)], arcs.first_arc[at(vertex + 1)]
    walk.state.checks += last - first
    if len(counts.adjacent):
        for word in range(words):
            lanes = counts.adjacent[at(vertex * words + word)]
            for lane in range(0, 64, LANES):
                transfer(table, left + 64 * word + lane, joined + 64 * word + lane, lanes >> lane)
        walk.state.work += 4 * words
    else:
        for arc in range(first, last):
            table[at(left + arcs.target[at(arc)])] -= 1
            table[at(joined + arcs.target[at(arc)])] += 1
        walk.state.work += last - first


@inline
def _relist_by_sets(counts: ColourCounts, walk: Walk, vertex: int, old: int, colour: int) -> None:
    rows, width, words = counts.by_vertex, counts.shape.width, counts.shape.words
    adjacent, classes, conflicting = counts.adjacent, counts.classes, walk.conflicting
    for place in range(walk.state.n_conflicting):
        other = conflicting[at(place)]
        is_neighbour = adjacent[at(vertex * words + (other >> 6))] >> (other & 63) & 1
        rows[at(other * width + old)] -= is_neighbour
        rows[at(other * width + colour)] += is_neighbour
    walk.state.work += walk.state.n_conflicting
    classes[at(old * words + (vertex >> 6))] ^= bit(vertex)
    classes[at(colour * words + (vertex >> 6))] ^= bit(vertex)
    for word in range(words):
        touched = classes[at(old * words + word)] | classes[at(colour * words + word)]
        touched &= adjacent[at(vertex * words + word)]
        while touched:
            other = 64 * word + lowest_bit(touched)
            touched &= touched - 1
            if counts.is_listed[at(other)]:
                _unlist_if_free(counts, walk, other)
            else:
                _list(counts, walk, other)


@inline
def _list(counts: ColourCounts, walk: Walk, vertex: int) -> None:
    row, stride = vertex * counts.shape.width, 64 * counts.shape.words
    for colour in range(counts.shape.colours):
        counts.by_vertex[at(row + colour)] = counts.by_colour[at(colour * stride + vertex)]
    counts.is_listed[at(vertex)] = True
    set_conflicting(walk, vertex, True)


@inline
def _unlist_if_free(counts: ColourCounts, walk: Walk, vertex: int) -> None:
    own = vertex * counts.shape.width + walk.values[at(vertex)]
    if counts.by_vertex[at(own)] == counts.shape.closed:
        counts.is_listed[at(vertex)] = False
        set_conflicting(walk, vertex, False)
