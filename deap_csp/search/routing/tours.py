"""A single symmetric tour: chains of 2-opt moves, after a kick that swaps two short stretches.

Lin and Kernighan, "An effective heuristic algorithm for the traveling-salesman problem"; Martin,
Otto and Felten, "Large-step Markov chains for the traveling salesman problem".
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Floats, Longs
from deap_csp.compiler.routing.routing import UNBOUNDED
from deap_csp.jit.bits import at
from deap_csp.jit.chance import below, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.search.routing.neighbours import nearest
from deap_csp.search.routing.tuning import Tuning

_BREADTH, _DEPTH, _KICK = Tuning.BREADTH, Tuning.DEPTH, Tuning.KICK
_JOURNAL = 2**14


class Tour(NamedTuple):
    """The last two nodes are the start and the end, and the edge between them is never given up."""

    distances: Longs  # [node, node]
    neighbours: Longs
    order: Longs
    places: Longs  # by node
    best: Longs
    added: Longs  # by node: the stamp of the chain that last gave it an edge, with its other end
    queue: Longs
    queued: Flags
    journal: Longs  # the reversals since the last kick, each as its first place and its length
    generator: Longs
    state: Any


def new_tour(distances: Longs, neighbours: Longs) -> Tour:
    count = len(distances)
    order, places, best, added, queue = np.zeros((5, count), dtype=np.int64)
    state = record(length=0, least=0, journalled=0, n_queued=0, stamp=0, work=0, temperature=0.0)
    journal, generator = np.zeros(_JOURNAL, np.int64), np.zeros(1, np.int64)
    queued = np.zeros(count, dtype=np.bool_)
    return Tour(
        distances, neighbours, order, places, best, added, queue, queued, journal, generator, state
    )


def closed_matrix(matrix: Longs, places: Longs) -> Longs:
    """For the stops, the start and the end at these places."""
    closed = matrix[np.ix_(places, places)].astype(np.int64, copy=False)
    closed[:, -2], closed[-1] = closed[-2], closed[:, -1]
    closed[-2, -1] = closed[-1, -2] = -4 * UNBOUNDED
    return closed


def neighbours_in(closed: Longs) -> Longs:
    def apart(rows: Longs) -> Floats:
        is_edge = (closed[rows] > -UNBOUNDED) & (rows[:, None] != np.arange(len(closed)))
        return np.where(is_edge, closed[rows], np.inf)

    return nearest(len(closed), min(Tuning.TOUR_NEIGHBOURS, len(closed) - 2), apart)


def begin_at(tour: Tour, stops: Longs) -> None:
    count, state = len(tour.order), tour.state
    tour.order[:] = tour.best[:] = np.concatenate([[count - 2], stops, [count - 1]])
    tour.places[tour.order], tour.queue[:], tour.queued[:] = np.arange(count), tour.order, True
    state.length = state.least = tour.distances[tour.order[:-1], tour.order[1:]].sum()
    state.n_queued = count


def best_stops(tour: Tour) -> Longs:
    count = len(tour.best)
    order = np.roll(tour.best, -int(np.argmax(tour.best == count - 2)))
    return order[1:-1] if order[-1] == count - 1 else order[:1:-1]


@inline
def _beside(tour: Tour, node: int, step: int) -> int:
    place, count = tour.places[at(node)] + step, len(tour.order)
    return tour.order[at(0 if place == count else count - 1 if place < 0 else place)]


@inline
def _distance(tour: Tour, first: int, second: int) -> int:
    return tour.distances[at(first), at(second)]


@subroutine
def _reverse(tour: Tour, first: int, length: int) -> None:
    order, places, count = tour.order, tour.places, len(tour.order)
    last = first + length - 1 - count * (first + length > count)
    for _ in range(length >> 1):
        one, other = order[at(first)], order[at(last)]
        order[at(first)], order[at(last)] = other, one
        places[at(one)], places[at(other)] = last, first
        first, last = 0 if first + 1 == count else first + 1, (last or count) - 1
    tour.state.work += 6 + (length >> 1)


@inline
def _flip(tour: Tour, outside: int, first: int, last: int) -> None:
    """Reverse the path that begins beside `outside`; or all the rest, if that is shorter."""
    state, count = tour.state, len(tour.order)
    if _beside(tour, outside, 1) != first:
        first, last = last, first
    place = tour.places[at(first)]
    length = (tour.places[at(last)] - place + count) % count + 1
    if 2 * length > count:
        place, length = (place + length) % count, count - length
    tour.journal[at(state.journalled)], tour.journal[at(state.journalled + 1)] = place, length
    state.journalled += 2
    _reverse(tour, place, length)


@inline
def _undo(tour: Tour, kept: int) -> None:
    while tour.state.journalled > kept:
        tour.state.journalled -= 2
        entry = tour.state.journalled
        _reverse(tour, tour.journal[at(entry)], tour.journal[at(entry + 1)])


@inline
def _wake(tour: Tour, node: int) -> None:
    if not tour.queued[at(node)]:
        tour.queued[at(node)], tour.queue[at(tour.state.n_queued)] = True, node
        tour.state.n_queued += 1


@subroutine
def _chain(tour: Tour, base: int, loose: int, rank: int) -> bool:
    """Give up the edge of two nodes, and join the second to its neighbour of that rank, and so on.

    It keeps the best tour on the way, if that is shorter.
    """
    state, count = tour.state, len(tour.order)
    gain, best, first = _distance(tour, base, loose), 0, state.journalled
    kept, state.stamp = first, state.stamp + count
    for depth in range(_DEPTH):
        step = -1 if _beside(tour, base, 1) == loose else 1
        most, joined, freed = -2 * UNBOUNDED, -1, -1
        for place in range(0 if depth else rank, tour.neighbours.shape[1] if depth else rank + 1):
            near = tour.neighbours[at(loose), at(place)]
            cost, beside = _distance(tour, loose, near), _beside(tour, near, step)
            state.work += 6
            if cost >= gain - best:
                break
            is_new = tour.added[at(near)] == state.stamp + beside
            is_new |= tour.added[at(beside)] == state.stamp + near
            saved = _distance(tour, near, beside) - cost
            if saved > most and near != base and beside != loose and not is_new:
                most, joined, freed = saved, near, beside
        if joined < 0:
            break
        _flip(tour, base, loose, freed)
        tour.added[at(loose)], gain, loose = state.stamp + joined, gain + most, freed
        if gain - _distance(tour, loose, base) > best:
            best, kept = gain - _distance(tour, loose, base), state.journalled
    _undo(tour, kept)
    for entry in range(first, kept, 2):
        for end in (-1, 0, tour.journal[at(entry + 1)] - 1, tour.journal[at(entry + 1)]):
            _wake(tour, tour.order[at((tour.journal[at(entry)] + end + count) % count)])
    state.length -= best
    return best > 0


@inline
def _kick(tour: Tour) -> None:
    count, order = len(tour.order), tour.order
    most = min(_KICK, (count - 2) // 2)
    first = below(tour.generator, count)
    one = 1 + below(tour.generator, most)
    other = 1 + below(tour.generator, most)
    a, b = order[at(first)], order[at((first + 1) % count)]
    c, d = order[at((first + one) % count)], order[at((first + one + 1) % count)]
    e, f = order[at((first + one + other) % count)], order[at((first + one + other + 1) % count)]
    removed = _distance(tour, a, b) + _distance(tour, c, d) + _distance(tour, e, f)
    if removed > -UNBOUNDED:
        tour.state.length += (
            _distance(tour, a, d) + _distance(tour, e, b) + _distance(tour, c, f) - removed
        )
        _flip(tour, a, b, e)
        _flip(tour, a, e, d)
        _flip(tour, e, c, b)
        for node in (a, b, c, d, e, f):
            _wake(tour, node)


@kernel
def improve_tour(given: Tour, work: int, kicks: int) -> int:
    """Gives the number of kicks. Nodes that are queued at the call need none."""
    tour, state = by_reference(given), given.state
    end = state.work + work
    for done in range(kicks):
        before, may_undo, state.journalled = state.length, state.n_queued == 0, 0
        if may_undo:
            _kick(tour)
        while state.n_queued and (may_undo or state.work < end):
            state.n_queued -= 1
            base = tour.queue[at(state.n_queued)]
            tour.queued[at(base)] = False
            if state.journalled > _JOURNAL // 2:
                may_undo, state.journalled = False, 0
            for way in range(2 * min(_BREADTH, tour.neighbours.shape[1])):
                if _chain(tour, base, _beside(tour, base, 1 - 2 * (way & 1)), way >> 1):
                    _wake(tour, base)
                    break
        slack = -state.temperature * math.log(1 - uniform(tour.generator))
        if may_undo and state.length - before > slack:
            _undo(tour, 0)
            state.length = before
        if state.length < state.least:
            state.least = state.length
            for place in range(len(tour.order)):
                tour.best[at(place)] = tour.order[at(place)]
        state.work += 50
        if state.work >= end:
            return done + 1
    return kicks
