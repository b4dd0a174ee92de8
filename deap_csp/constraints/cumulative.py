"""The heights of the tasks that run at one time add up to no more than the last operand.

The operands before it are, task by task: start, end, length and height. No height is negative.
The propagator is time-tabling: it keeps tasks off the times that others are certain to fill.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.sorting import sort_pairs
from deap_csp.state.evaluator import Evaluator, any_position, held
from deap_csp.state.store import Store, bounds, drop, first_index, keep, last_index, spend
from deap_csp.state.system import NO_TABLE, Operand, Posted, operand_of
from deap_csp.state.trail import read, write, write_untrailed

IS_COSTLY = True

START, END, LENGTH, HEIGHT, TASK = range(5)
# Cells: the events in their last order. An event is the last start or the first end of a task, as
# its place in the scratch.
# Tallies: each operand's value, but in the place of a length the load at the task's start.
LOAD = LENGTH


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    heights = sorted(scale.high for scale in scales[HEIGHT::TASK])
    unit, firsts = max(1, heights[len(heights) // 2]), range(0, len(scales) - 1, TASK)
    events = [event for first in firsts for event in (2 * (first + START) + 1, 2 * (first + END))]
    return Layout((), events, len(scales), 2 * len(scales) + 2 * len(events), unit)


@inline
def note_bounds(store: Store, constraint: Posted) -> None:
    """Put the least and the most of each operand in the scratch."""
    variable, first, last = -1, 0, 0
    for position in range(constraint.count):
        operand = operand_of(store.system, constraint, position)
        if operand.extent == 1:
            least = most = operand.offset
        elif operand.step == 1 and operand.table == NO_TABLE:
            if operand.variable != variable:  # an end mostly has the variable of its start
                variable = operand.variable
                first, last = first_index(store, variable), last_index(store, variable)
            least, most = operand.offset + first, operand.offset + last
        else:
            least, most = bounds(store, operand)
        store.scratch[at(2 * position)], store.scratch[at(2 * position + 1)] = least, most
    spend(store, 2 * constraint.count)


@inline
def least_of(store: Store, task: int, item: int) -> int:
    return store.scratch[at(2 * (TASK * task + item))]


@inline
def most_of(store: Store, task: int, item: int) -> int:
    return store.scratch[at(2 * (TASK * task + item) + 1)]


@inline
def sort_by_bound(store: Store, constraint: Posted, count: int) -> int:
    """Sort the first cells, which are places in the scratch, by what is there. Gives the moves."""
    trail, known, order, moves = store.trail, store.scratch, constraint.cell, 0
    for place in range(1, count):  # an insertion sort, since the order changes little
        item, hole = read(trail, order + place), place
        while hole > 0 and known[at(read(trail, order + hole - 1))] > known[at(item)]:
            write_untrailed(trail, order + hole, read(trail, order + hole - 1))
            hole -= 1
        write_untrailed(trail, order + hole, item)
        moves += place - hole
    return moves


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    return time_table(store, constraint)


@inline
def time_table(store: Store, constraint: Posted) -> bool:
    """Others must not call `propagate`: by address it has the same symbol, but returns int64."""
    tasks, profile = constraint.count // TASK, 2 * constraint.count
    note_bounds(store, constraint)
    steps, peak = build_profile(store, constraint)
    if not keep(store, operand_of(store.system, constraint, TASK * tasks), peak, LARGEST):
        return False
    capacity = most_of(store, tasks, 0)
    for task in range(tasks):
        if not _fit(store, constraint, task, profile, steps, capacity, peak):
            return False
    return True


@inline
def build_profile(store: Store, constraint: Posted) -> tuple[int, int]:
    """After the bounds in the scratch, each time at which the certain load changes, and to what."""
    events = 2 * (constraint.count // TASK)
    spend(store, 4 * (events - 1) + sort_by_bound(store, constraint, events))
    profile, steps, load, peak = store.scratch[2 * constraint.count :], 0, 0, 0
    for place in range(events):
        event = read(store.trail, constraint.cell + place)
        task, time = event // (2 * TASK), store.scratch[at(event)]
        if most_of(store, task, START) < least_of(store, task, END):
            load += least_of(store, task, HEIGHT) * (1 if event & 1 else -1)
            steps += steps == 0 or profile[at(2 * steps - 2)] != time
            profile[at(2 * steps - 2)], profile[at(2 * steps - 1)] = time, load
    for step in range(steps):
        peak = max(peak, profile[at(2 * step + 1)])
    return steps, peak


@inline
def _fit(
    store: Store, constraint: Posted, task: int, profile: int, steps: int, capacity: int, peak: int
) -> bool:
    system, first = store.system, TASK * task
    height, length = least_of(store, task, HEIGHT), least_of(store, task, LENGTH)
    last_start, first_end = most_of(store, task, START), least_of(store, task, END)
    if peak + most_of(store, task, HEIGHT) <= capacity:
        return True
    is_too_tall = length > 0 and most_of(store, task, HEIGHT) > capacity
    if is_too_tall and not keep(store, operand_of(system, constraint, first + HEIGHT), 0, capacity):
        return False
    start, end = operand_of(system, constraint, first), operand_of(system, constraint, first + END)
    spend(store, steps)
    for step in range(profile, profile + 2 * steps - 2, 2):
        begins, load, ends = store.scratch[step], store.scratch[step + 1], store.scratch[step + 2]
        if begins >= most_of(store, task, END):
            break
        if last_start <= begins and ends <= first_end:  # the task is part of this load
            room = capacity - load + height
            is_tall = most_of(store, task, HEIGHT) > room
            if is_tall and not keep(store, operand_of(system, constraint, first + HEIGHT), 0, room):
                return False
        elif load + height > capacity and ends > least_of(store, task, START) and length > 0:
            # It must end by the beginning of this step, or start from its end.
            too_late = -LARGEST if first_end > begins else begins - length + 1
            too_early = LARGEST if last_start < ends else ends + length - 1
            spend(store, 20)
            if not (
                drop(store, start, too_late, ends - 1) and drop(store, end, begins + 1, too_early)
            ):
                return False
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """The excess load at the start of each task, added up."""
    for position in range(constraint.count):
        write_untrailed(
            evaluator.trail, constraint.cell + position, held(evaluator, constraint, position)
        )
    _weigh_all(evaluator, constraint)
    return _excess(evaluator, constraint)


@inline
def _weigh_all(evaluator: Evaluator, constraint: Posted) -> None:
    """A sweep over (time, event). An event is a task's first tally; for its end, the complement."""
    trail, events, count = evaluator.trail, evaluator.scratch, 2 * (constraint.count // TASK)
    for place in range(count // 2):
        task = constraint.cell + TASK * place
        start = read(trail, task + START)
        events[at(4 * place)], events[at(4 * place + 1)] = start, task
        events[at(4 * place + 2)] = max(start, read(trail, task + END))
        events[at(4 * place + 3)] = ~task
    sort_pairs(events, 0, count)
    load, counted = 0, 0
    for place in range(count):
        while counted < count and events[at(2 * counted)] == events[at(2 * place)]:
            event = events[at(2 * counted + 1)]
            load += read(trail, event + HEIGHT) if event >= 0 else -read(trail, ~event + HEIGHT)
            counted += 1
        if events[at(2 * place + 1)] >= 0:
            write_untrailed(trail, events[at(2 * place + 1)] + LOAD, load)
    evaluator.state.work += 20 * constraint.count


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    trail, first = evaluator.trail, operand.position - operand.position % TASK
    moved = constraint.cell + first
    if first + 1 == constraint.count:
        write(trail, moved, new)
    elif (
        operand.position % TASK != LENGTH and read(trail, constraint.cell + operand.position) != new
    ):
        _add_task(evaluator, constraint, moved, -1)
        for item in (START, END, HEIGHT):
            write(trail, moved + item, held(evaluator, constraint, first + item))
        _add_task(evaluator, constraint, moved, 1)
        _weigh(evaluator, constraint, moved)
    return _excess(evaluator, constraint)


@inline
def _height_at(evaluator: Evaluator, task: int, time: int) -> int:
    runs = read(evaluator.trail, task + START) <= time < read(evaluator.trail, task + END)
    return read(evaluator.trail, task + HEIGHT) if runs else 0


@inline
def _add_task(evaluator: Evaluator, constraint: Posted, task: int, sign: int) -> None:
    for other in range(constraint.cell, constraint.cell + constraint.count - 1, TASK):
        height = _height_at(evaluator, task, read(evaluator.trail, other + START))
        if height:
            write(
                evaluator.trail, other + LOAD, read(evaluator.trail, other + LOAD) + sign * height
            )


@inline
def _weigh(evaluator: Evaluator, constraint: Posted, task: int) -> None:
    load = 0
    for other in range(constraint.cell, constraint.cell + constraint.count - 1, TASK):
        load += _height_at(evaluator, other, read(evaluator.trail, task + START))
    write(evaluator.trail, task + LOAD, load)
    evaluator.state.work += constraint.count


@inline
def _excess(evaluator: Evaluator, constraint: Posted) -> int:
    last = constraint.cell + constraint.count - 1
    capacity = read(evaluator.trail, last)
    excess = max(0, -capacity)
    for task in range(constraint.cell, last, TASK):
        excess += min(max(0, read(evaluator.trail, task + LOAD) - capacity), 2**31)
    return excess


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """Something of a task that runs at a time of excess, or the capacity."""
    trail, tasks = evaluator.trail, constraint.count // TASK
    capacity = read(trail, constraint.cell + TASK * tasks)
    for _ in range(2 * tasks if any_position(evaluator, 8) else 0):
        crowded = constraint.cell + TASK * any_position(evaluator, tasks)
        for _ in range(2 * tasks if read(trail, crowded + LOAD) > capacity else 0):
            first = TASK * any_position(evaluator, tasks)
            if _height_at(evaluator, constraint.cell + first, read(trail, crowded + START)):
                return first + any_position(evaluator, TASK)
    return any_position(evaluator, constraint.count)
