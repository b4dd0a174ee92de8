"""The serial schedule generation scheme: each task in turn takes the first time at which it fits.

Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited".
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.scheduling.tables import FAR, NOBODY, Tables
from deap_csp.search.scheduling.timelines import Timelines, clear, earliest_fit, occupy, vacate
from deap_csp.search.scheduling.tuning import Tuning

OPEN = -1
"""A choice that the decoder makes, by which mode ends first."""
_RETRIES, _THRIFT = Tuning.RETRIES, Tuning.THRIFT
_IDLE, _LATE = 2**56, 2**57


class Plan(NamedTuple):
    """What is searched, and then what the decoder makes of it."""

    cells: Longs  # all that follow, end to end
    order: Longs  # the first task of each block, in an order that respects the precedences
    waits: Longs  # by task: a time before which it does not start
    choices: Longs  # by variable that no task settles: its index, or OPEN
    values: Longs  # the choices, with none open
    starts: Longs
    modes: Longs  # by task, from 0
    causes: Longs  # by task: the predecessor that it waits for, NOBODY, or below that a blocker
    floors: Longs  # the waits, as maximum lags have raised them


def new_plan(blocks: int, tasks: int, variables: int) -> Plan:
    ends = np.cumsum([blocks, tasks, variables, variables, *[tasks] * 4])
    cells = np.zeros(ends[-1], dtype=np.int64)
    return Plan(cells, *np.split(cells, ends[:-1]))


@inline
def copy_cells(source: Longs, target: Longs, count: int) -> None:
    for cell in range(count):
        target[at(cell)] = source[at(cell)]


@inline
def blocker_of(cause: int) -> int:
    """The task that has kept another off a machine; and from such a task, the cause."""
    return -2 - cause


@inline
def lag_of(tables: Tables, arc: Any, before_mode: int, after_mode: int) -> int:
    return tables.data[at(arc.lags + before_mode)] + tables.data[at(arc.leads + after_mode)]


@subroutine
def decode(tables: Tables, lines: Timelines, plan: Plan) -> None:
    clear(tables, lines)
    copy_cells(plan.choices, plan.values, len(plan.values))
    copy_cells(plan.waits, plan.floors, len(plan.floors))
    for leader in plan.order:
        end = tables.tasks[at(leader)].block_end
        # A block is first tried without taking any room, which is quicker to undo.
        task, retries, is_tried = leader, _RETRIES * (end - leader - 1), end > leader + 1
        while task < end:
            _place(tables, lines, plan, task, is_tried)
            again = _delay_for(tables, lines, plan, task) if retries else task + 1
            retries -= again <= task
            for placed in range(again, again if is_tried else task + 1):
                first, last = _demands_of(tables, placed, plan.modes[at(placed)])
                for demand in range(first, last):
                    vacate(tables, lines, demand, plan.starts[at(placed)], placed)
            task = again
            if is_tried and task == end:
                task, is_tried = leader, False


@inline
def _demands_of(tables: Tables, task: int, mode: int) -> tuple[int, int]:
    number = tables.tasks[at(task)].first_mode + mode
    return tables.modes[at(number)].first_demand, tables.modes[at(number + 1)].first_demand


@inline
def _place(tables: Tables, lines: Timelines, plan: Plan, task: int, is_tried: bool) -> None:
    own, following = tables.tasks[at(task)], tables.tasks[at(task + 1)]
    chosen = 0 if own.choice == NOBODY else plan.values[at(own.choice)]
    end = following.first_mode - own.first_mode if chosen == OPEN else chosen + 1
    least, start, cause = FAR, 0, NOBODY
    for mode in range(max(chosen, 0), end):
        way = tables.modes[at(own.first_mode + mode)]
        time, waits_for = max(way.earliest, plan.floors[at(task)]), NOBODY
        for number in range(own.first_arc, following.first_arc):
            arc = tables.arcs[at(number)]
            lag = lag_of(tables, arc, plan.modes[at(arc.before)], mode)
            ready = plan.starts[at(arc.before)] + lag
            waits_for, time = arc.before if ready > time else waits_for, max(time, ready)
        first, last = _demands_of(tables, task, mode)
        demand, met, lines.state.blocker = first, 0, NOBODY
        while met < last - first:
            later = earliest_fit(tables, lines, demand, time)
            met, time = met + 1 if later == time else 1, later
            demand = demand + 1 if demand + 1 < last else first
        lines.state.work += 4 + 2 * (following.first_arc - own.first_arc)
        rank = time + way.length * (1 + _THRIFT) + _IDLE * (way.length == 0)
        rank += _LATE * (time > way.latest)
        if rank < least:
            least, start, chosen = rank, time, mode
            cause = waits_for if lines.state.blocker == NOBODY else blocker_of(lines.state.blocker)
    plan.starts[at(task)], plan.modes[at(task)], plan.causes[at(task)] = start, chosen, cause
    if is_tried:
        return
    if own.choice != NOBODY:
        plan.values[at(own.choice)] = chosen
    first, last = _demands_of(tables, task, chosen)
    for demand in range(first, last):
        occupy(tables, lines, demand, start, task)


@inline
def _delay_for(tables: Tables, lines: Timelines, plan: Plan, task: int) -> int:
    """Delay the tasks of its block that began too long before it. Gives the next one to place."""
    again, late, leader = task + 1, task, tables.tasks[at(task)].leader
    while late >= min(again, task):
        start = max(plan.starts[at(late)], plan.floors[at(late)])
        for number in range(
            tables.tasks[at(late)].first_return, tables.tasks[at(late + 1)].first_return
        ):
            arc = tables.returns[at(number)]
            if arc.after >= leader:
                least = start + lag_of(tables, arc, plan.modes[at(late)], plan.modes[at(arc.after)])
                if least > plan.starts[at(arc.after)]:
                    plan.floors[at(arc.after)] = max(least, plan.floors[at(arc.after)])
                    again = min(again, arc.after)
        late -= 1
    lines.state.work += 4 * (task - late)
    return again


@inline
def _shortfall(tables: Tables, plan: Plan, arc: Any) -> int:
    lag = lag_of(tables, arc, plan.modes[at(arc.before)], plan.modes[at(arc.after)])
    return plan.starts[at(arc.before)] + lag - plan.starts[at(arc.after)]


@inline
def excess_and_price(tables: Tables, plan: Plan) -> tuple[int, float]:
    """By how much deadlines and maximum lags are missed, and what the starts and modes cost."""
    excess, price = 0, 0.0
    for task in range(len(plan.starts)):
        mode = tables.tasks[at(task)].first_mode + plan.modes[at(task)]
        excess += max(0, plan.starts[at(task)] - tables.modes[at(mode)].latest)
        price += tables.prices[at(task)] * plan.starts[at(task)] + tables.mode_prices[at(mode)]
    for arc in tables.returns:
        excess += max(0, _shortfall(tables, plan, arc))
    return excess, price


@inline
def _sort_by(order: Longs, first: int, end: int, keys: Longs) -> int:
    """A stable insertion sort, since the order changes little. Gives the work."""
    moves = 0
    for place in range(first + 1, end):
        task, hole = order[at(place)], place
        while hole > first and keys[at(order[at(hole - 1)])] > keys[at(task)]:
            order[at(hole)] = order[at(hole - 1)]
            hole -= 1
        order[at(hole)] = task
        moves += place - hole
    return moves + 5 * (end - first)


@subroutine
def turn_round(tables: Tables, source: Plan, target: Plan, first: int, end: int) -> int:
    """Give `target` the tasks of `source` by their ends, the last first, for the other direction.

    It sorts the places from `first` to `end`. Gives the work.
    """
    for place in range(len(source.order)):
        task = target.order[at(place)] = source.order[at(len(source.order) - 1 - place)]
        mode = tables.modes[at(tables.tasks[at(task)].first_mode + source.modes[at(task)])]
        target.floors[at(task)] = -source.starts[at(task)] - mode.length
    return _sort_by(target.order, first, end, target.floors)
