"""Finds cliques of differences, however they were stated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.analysis.structure import differences_of
from deap_csp.compiler.network import Arcs, Flags, Ints, Network
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.surveys import survey

_MOST_STEPS = 30_000_000
_MOST_CLIQUES = 2000


class _Cover(NamedTuple):
    differs: Flags  # by edge
    covered: Flags
    degrees: Ints
    candidates: Ints
    marks: Ints
    members: Ints  # the cliques, end to end
    ends: Ints


def find_cliques(network: Network, free: Flags) -> list[Ints]:
    """Greedy maximal cliques of three or more free variables, the largest first.

    Each starts from a difference that no earlier one covers.
    """
    differs = network.derived(differences_of).implied & free[network.edges].all(axis=1)
    count, edges = network.n_variables, int(differs.sum())
    if edges < 3:
        return []
    degrees = np.bincount(network.edges[differs].ravel(), minlength=count).astype(np.int32)
    cover = _Cover(
        differs=differs,
        covered=~differs,
        degrees=degrees,
        candidates=np.empty(count, dtype=np.int32),
        marks=np.full(count, -1, dtype=np.int32),
        members=np.empty(4 * edges + count, dtype=np.int32),
        ends=np.zeros(edges + 1, dtype=np.int32),
    )
    order = np.argsort(-degrees, kind="stable").astype(np.int32)
    found = survey(_cover_edges, network.arcs, cover, order)
    largest = np.argsort(-np.diff(cover.ends[: found + 1]), kind="stable")[:_MOST_CLIQUES]
    return [cover.members[cover.ends[clique] : cover.ends[clique + 1]] for clique in largest]


@kernel
def _cover_edges(arcs: Arcs, cover: _Cover, order: Ints) -> int:
    found, steps = 0, 0
    for variable in order:
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            start = cover.ends[found]
            if steps > _MOST_STEPS or start + len(order) > len(cover.members):
                return found
            if cover.covered[arcs.edge[arc]]:
                continue
            end = _grow(arcs, cover, variable, arcs.target[arc], start)
            steps += _mark_covered(arcs, cover, start, end)
            if end - start >= 3:
                found += 1
                cover.ends[found] = end
    return found


@inline
def _grow(arcs: Arcs, cover: _Cover, first: int, second: int, start: int) -> int:
    """Extend an edge by the common neighbour of highest degree, while there is one."""
    count = 0
    for arc in range(arcs.first_arc[first], arcs.first_arc[first + 1]):
        if cover.differs[arcs.edge[arc]]:
            cover.candidates[count] = arcs.target[arc]
            count += 1
    cover.members[start] = first
    end, newest = start + 1, second
    while newest >= 0:
        cover.members[end] = newest
        end += 1
        # Both lists are sorted, so one pass keeps the candidates that differ from the newest.
        arc, last = arcs.first_arc[newest], arcs.first_arc[newest + 1]
        kept, newest = 0, -1
        for index in range(count):
            candidate = cover.candidates[index]
            while arc < last and arcs.target[arc] < candidate:
                arc += 1
            if arc < last and arcs.target[arc] == candidate and cover.differs[arcs.edge[arc]]:
                cover.candidates[kept] = candidate
                kept += 1
                if newest < 0 or cover.degrees[candidate] > cover.degrees[newest]:
                    newest = candidate
        count = kept
    return end


@inline
def _mark_covered(arcs: Arcs, cover: _Cover, start: int, end: int) -> int:
    members, steps = cover.members[start:end], 0
    for member in members:
        cover.marks[member] = 0
    for member in members:
        for arc in range(arcs.first_arc[member], arcs.first_arc[member + 1]):
            cover.covered[arcs.edge[arc]] |= cover.marks[arcs.target[arc]] == 0
            steps += 1
    for member in members:
        cover.marks[member] = -1
    return steps
