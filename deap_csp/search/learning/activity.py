"""Atoms by their share in recent conflicts: Moskewicz and others, "Chaff"."""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.state import NONE, Engine
from deap_csp.search.learning.tuning import Tuning

_DECAY, _HUGE = Tuning.DECAY, 1e100


@subroutine
def _rise(engine: Engine, atom: int, place: int) -> None:
    heap, activity = engine.heap, engine.activities[at(atom)]
    while place and engine.activities[at(heap[at((place - 1) >> 1)])] < activity:
        parent = heap[at(place)] = heap[at((place - 1) >> 1)]
        engine.places[at(parent)], place = place, (place - 1) >> 1
    heap[at(place)], engine.places[at(atom)] = atom, place


@inline
def reinstate(engine: Engine, atom: int) -> None:
    """One that has had no part in any conflict stays out."""
    if engine.places[at(atom)] == NONE and engine.activities[at(atom)] > 0:
        engine.state.n_heap += 1
        _rise(engine, atom, engine.state.n_heap - 1)


@inline
def bump(engine: Engine, atom: int) -> None:
    engine.activities[at(atom)] += engine.state.increment
    if engine.places[at(atom)] != NONE:
        _rise(engine, atom, engine.places[at(atom)])


@inline
def decay(engine: Engine) -> None:
    engine.state.increment /= _DECAY
    if engine.state.increment > _HUGE:
        engine.state.increment /= _HUGE
        for atom in range(engine.state.n_atoms):
            engine.activities[at(atom)] /= _HUGE


@inline
def most_active(engine: Engine) -> int:
    """It leaves the heap, which must not be empty."""
    heap, activities, state = engine.heap, engine.activities, engine.state
    state.n_heap -= 1
    best, last, place = heap[0], heap[at(state.n_heap)], 0
    while 2 * place + 1 < state.n_heap:
        child = 2 * place + 1
        if child + 1 < state.n_heap:
            child += activities[at(heap[at(child + 1)])] > activities[at(heap[at(child)])]
        if activities[at(heap[at(child)])] <= activities[at(last)]:
            break
        heap[at(place)], engine.places[at(heap[at(child)])] = heap[at(child)], place
        place = child
    heap[at(place)], engine.places[at(last)] = last, place
    engine.places[at(best)] = NONE
    state.work += 20
    return best
