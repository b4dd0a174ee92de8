"""Time-tabling on a capacity, with a reason at one point in time.

Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator". The terms are each
task's start, end and height, and then the capacity. The data begin with the edges of the compulsory
parts in their last order: 2t for the last start of task t, and 2t + 1 for its first end.
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.propagators.terms import (
    least,
    lower_to,
    most,
    note_at_least,
    note_at_most,
    raise_to,
    term_of,
)
from deap_csp.search.learning.state import NONE, Engine

_START, _END, _HEIGHT, _TASK = range(4)
# Then, in so many times the tasks: the time of each edge, the heights, and the profile's steps.
_TIMES, _HEIGHTS, _STEPS, DATA_FOR_A_TASK = 2, 4, 5, 9


@subroutine
def propagate(engine: Engine, constraint: Any) -> bool:
    data, tasks = engine.data, constraint.count // _TASK
    limit, first = term_of(engine, constraint, _TASK * tasks), constraint.limit + _STEPS * tasks
    end, peak, capacity = _build_profile(engine, constraint), 0, most(engine, limit)
    for step in range(first, end, 2):
        peak = max(peak, data[at(step + 1)])
        if data[at(step + 1)] > least(engine, limit):
            load = min(data[at(step + 1)], capacity + 1)
            middle = (data[at(step)] + data[at(step + 2)] - 1) >> 1
            _note_load(engine, constraint, middle, NONE, load)
            if not raise_to(engine, limit, load):
                return False
    for task in range(tasks):
        tallest = most(engine, term_of(engine, constraint, _TASK * task + _HEIGHT))
        if peak + tallest > capacity and not _fit(engine, constraint, task, end, capacity):
            return False
    return True


@inline
def _build_profile(engine: Engine, constraint: Any) -> int:
    """Pairs of a time and the certain load from then on. Gives their end."""
    data, tasks, order = engine.data, constraint.count // _TASK, constraint.limit
    times, heights, first = order + _TIMES * tasks, order + _HEIGHTS * tasks, order + _STEPS * tasks
    for task in range(tasks):
        begins = most(engine, term_of(engine, constraint, _TASK * task + _START))
        ends = least(engine, term_of(engine, constraint, _TASK * task + _END))
        height = least(engine, term_of(engine, constraint, _TASK * task + _HEIGHT))
        data[at(times + 2 * task)], data[at(times + 2 * task + 1)] = begins, ends
        data[at(heights + task)] = height if begins < ends else 0
    count = 0
    for place in range(2 * tasks):  # those that count are moved to the front, and sorted there
        edge = data[at(order + place)]
        if data[at(heights + (edge >> 1))]:
            data[at(order + place)], hole = data[at(order + count)], order + count
            while hole > order and data[at(times + data[at(hole - 1)])] > data[at(times + edge)]:
                data[at(hole)], hole = data[at(hole - 1)], hole - 1
            engine.state.work += order + count - hole
            data[at(hole)], count = edge, count + 1
    end, load = first, 0
    for place in range(count):
        edge = data[at(order + place)]
        load += data[at(heights + (edge >> 1))] * (1 - 2 * (edge & 1))
        end += 2 * (end == first or data[at(end - 2)] != data[at(times + edge)])
        data[at(end - 2)], data[at(end - 1)] = data[at(times + edge)], load
    engine.state.work += 6 * tasks + 3 * count
    return end


@subroutine
def _note_load(engine: Engine, constraint: Any, time: int, skipped: int, wanted: int) -> None:
    """Enough of the other tasks that are certain to run at that time."""
    data, tasks = engine.data, constraint.count // _TASK
    times, heights = constraint.limit + _TIMES * tasks, constraint.limit + _HEIGHTS * tasks
    spare = -wanted
    for is_counting in (True, False):
        for task in range(tasks):
            height, edge = data[at(heights + task)], times + 2 * task
            if task == skipped or not (height and data[at(edge)] <= time < data[at(edge + 1)]):
                continue
            if is_counting or height <= spare:
                spare += height if is_counting else -height
            else:
                note_at_most(engine, term_of(engine, constraint, _TASK * task + _START), time)
                note_at_least(engine, term_of(engine, constraint, _TASK * task + _END), time + 1)
                note_at_least(engine, term_of(engine, constraint, _TASK * task + _HEIGHT), height)
    engine.state.work += 3 * tasks


@inline
def _note_crowd(engine: Engine, constraint: Any, time: int, task: int, height: int) -> None:
    """That the task has no room for this height then."""
    limit = term_of(engine, constraint, constraint.count - 1)
    _note_load(engine, constraint, time, task, most(engine, limit) - height + 1)
    note_at_most(engine, limit, most(engine, limit))


@inline
def _fit(engine: Engine, constraint: Any, task: int, last: int, capacity: int) -> bool:
    data, tasks = engine.data, constraint.count // _TASK
    start = term_of(engine, constraint, _TASK * task + _START)
    end = term_of(engine, constraint, _TASK * task + _END)
    size = term_of(engine, constraint, _TASK * task + _HEIGHT)
    height, edge = least(engine, size), constraint.limit + _TIMES * tasks + 2 * task
    begins, ends, first = data[at(edge)], data[at(edge + 1)], constraint.limit + _STEPS * tasks
    own = data[at(constraint.limit + _HEIGHTS * tasks + task)]
    for step in range(first, last - 2 if begins < ends and most(engine, size) > height else 0, 2):
        time, room = max(begins, data[at(step)]), capacity - data[at(step + 1)] + own
        if time < min(ends, data[at(step + 2)]) and most(engine, size) > room:
            _note_crowd(engine, constraint, time, task, room + 1)
            note_at_most(engine, start, time)
            note_at_least(engine, end, time + 1)
            if not lower_to(engine, size, room):
                return False
    is_fixed = least(engine, start) == begins and most(engine, end) == ends
    if is_fixed or height == 0:
        return True
    engine.state.work += 10 + (last - first) // 2
    for step in range(first, last - 2, 2):
        opens, closes = data[at(step)], data[at(step + 2)]
        if opens >= least(engine, end):
            break
        is_crowded = data[at(step + 1)] + height > capacity
        while is_crowded and not (own and begins <= opens < ends):
            time = min(closes, least(engine, end)) - 1
            if time < least(engine, start):
                break
            _note_crowd(engine, constraint, time, task, height)
            note_at_least(engine, size, height)
            note_at_least(engine, end, time + 1)
            if not raise_to(engine, start, time + 1):
                return False
            is_crowded = not engine.state.is_full
    for step in range(last - 4, first - 2, -2):
        opens, closes = data[at(step)], data[at(step + 2)]
        if closes <= most(engine, start):
            break
        is_crowded = data[at(step + 1)] + height > capacity
        while is_crowded and not (own and begins <= opens < ends):
            time = max(opens, most(engine, start))
            if time >= most(engine, end):
                break
            _note_crowd(engine, constraint, time, task, height)
            note_at_least(engine, size, height)
            note_at_most(engine, start, time)
            if not lower_to(engine, end, time):
                return False
            is_crowded = not engine.state.is_full
    return True
