"""What the resources are doing while a schedule is built, and where a further task fits.

A machine lists its tasks in order. A pool lists the times at which its free capacities change.
Each has a first and a last slot that stand for all time before and after.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.search.scheduling.tables import BREAKS, FAR, MACHINE, NOBODY, POOL, Tables


class Timelines(NamedTuple):
    begins: Longs  # by slot
    ends: Longs  # by slot; in a pool, what is free until the next
    families: Longs
    owners: Longs
    last: Longs  # by timeline: its last slot
    found: Longs  # by demand: the slot at which it last fitted
    state: Any


def new_timelines(tables: Tables) -> Timelines:
    slots = [np.zeros(tables.timelines[-1].first + 2, dtype=np.int64) for _ in range(4)]
    last, found = (
        np.zeros(it, np.int64) for it in (tables.timelines[-1].extent, len(tables.demands))
    )
    return Timelines(*slots, last, found, record(work=0, blocker=0))  # type: ignore[call-arg]


@inline
def clear(tables: Tables, lines: Timelines) -> None:
    for number in range(len(lines.last)):
        timeline = tables.timelines[at(number)]
        first, last = at(timeline.first), at(timeline.first + 1)
        lines.begins[first], lines.begins[last] = -FAR, FAR
        lines.ends[first] = timeline.full if timeline.guard else -FAR
        lines.families[first] = lines.families[last] = 0
        lines.last[at(number)] = last


@inline
def first_above(numbers: Longs, first: int, count: int, bound: int) -> int:
    """The place of the first that is above `bound`, or else the last. It has no branches."""
    while count > 1:
        half = count >> 1
        first += half * (numbers[at(first + half - 1)] <= bound)
        count -= half
    return first


@inline
def past_breaks(data: Longs, first: int, count: int, time: int, length: int) -> int:
    place = first_above(data, first, count, time)
    while time + length > data[at(place + count)]:
        time = data[at(place)]
        place += 1
    return time


@inline
def earliest_fit(tables: Tables, lines: Timelines, number: int, start: int) -> int:
    """The first start from `start` on at which a demand can be met."""
    demand = tables.demands[at(number)]
    timeline, time = tables.timelines[at(demand.timeline)], start + demand.offset
    if demand.kind == MACHINE:
        time = _fit_machine(tables.data, lines, timeline, number, demand, time)
    elif demand.kind == POOL:
        time = _fit_pool(lines, timeline, number, demand, time)
    elif demand.kind == BREAKS:
        time = past_breaks(tables.data, timeline.first, timeline.extent, time, demand.length)
    else:
        place = first_above(tables.data, timeline.first, timeline.extent, time - 1)
        time = max(time, tables.data[at(place)])
    lines.state.work += 6
    return time - demand.offset


@inline
def _fit_machine(
    data: Longs, lines: Timelines, machine: Any, number: int, demand: Any, ready: int
) -> int:
    last = slot = lines.last[at(demand.timeline)]
    while lines.begins[at(slot - 1)] >= ready + demand.length:
        slot -= 1
    lines.state.work += last - slot
    entering, leaving = (
        machine.setups + demand.amount,
        machine.setups + demand.amount * machine.extent,
    )
    while True:
        setup = data[at(entering + lines.families[at(slot - 1)] * machine.extent)]
        time = max(ready, lines.ends[at(slot - 1)] + setup)
        setup = data[at(leaving + lines.families[at(slot)])]
        if time + demand.length + setup <= lines.begins[at(slot)]:
            break
        slot += 1
    lines.found[at(number)] = slot
    lines.state.blocker = lines.owners[at(slot - 1)] if time > ready else lines.state.blocker
    return time


@inline
def _fit_pool(lines: Timelines, pool: Any, number: int, demand: Any, time: int) -> int:
    begins, guard, amount, length = lines.begins, pool.guard, demand.amount, demand.length
    count = lines.last[at(demand.timeline)] - pool.first
    first = probe = slot = first_above(begins, pool.first + 1, count, time) - 1
    while begins[at(probe)] < time + length:
        is_short = (lines.ends[at(probe)] - amount) & guard != guard
        probe += 1
        slot = probe if is_short else slot
        time = begins[at(probe)] if is_short else time
    lines.found[at(number)] = slot
    lines.state.work += 15 + probe - first
    return time


@inline
def occupy(tables: Tables, lines: Timelines, number: int, start: int, task: int) -> None:
    """Meet a demand, which must have been the last of its timeline's to fit, and at this start."""
    demand = tables.demands[at(number)]
    time, slot = start + demand.offset, lines.found[at(number)]
    if demand.kind == MACHINE:
        last = lines.last[at(demand.timeline)]
        lines.last[at(demand.timeline)] = last + 1
        for later in range(last, slot - 1, -1):
            _copy_slot(lines, later, later + 1)
        lines.begins[at(slot)], lines.ends[at(slot)] = time, time + demand.length
        lines.families[at(slot)], lines.owners[at(slot)] = demand.amount, task
        lines.state.work += last - slot
    elif demand.kind == POOL:
        _take(lines, demand, slot, time, demand.amount)


@inline
def vacate(tables: Tables, lines: Timelines, number: int, start: int, task: int) -> None:
    demand = tables.demands[at(number)]
    if demand.kind > POOL:
        return
    first = kept = tables.timelines[at(demand.timeline)].first
    if demand.kind == POOL:
        _take(lines, demand, first, start + demand.offset, -demand.amount)
    last = lines.last[at(demand.timeline)]
    lines.owners[at(last)] = NOBODY
    for slot in range(first + 1, last + 1):
        is_same = lines.ends[at(slot)] == lines.ends[at(kept)] and slot < last
        if not (is_same if demand.kind == POOL else lines.owners[at(slot)] == task):
            kept += 1
            _copy_slot(lines, slot, kept)
    lines.last[at(demand.timeline)] = kept
    lines.state.work += 8 + last - first


@inline
def _copy_slot(lines: Timelines, source: int, target: int) -> None:
    lines.begins[at(target)], lines.ends[at(target)] = (
        lines.begins[at(source)],
        lines.ends[at(source)],
    )
    lines.families[at(target)] = lines.families[at(source)]
    lines.owners[at(target)] = lines.owners[at(source)]


@inline
def _take(lines: Timelines, demand: Any, slot: int, time: int, amount: int) -> None:
    """From a pool. `slot` is that of `time`, or an earlier one."""
    begins, free, end = lines.begins, lines.ends, time + demand.length
    while begins[at(slot + 1)] <= time:
        slot += 1
    after = slot + 1
    while begins[at(after)] < end:
        after += 1
    splits_first, splits_last = int(begins[at(slot)] < time), int(begins[at(after)] > end)
    last, added = lines.last[at(demand.timeline)], splits_first + splits_last
    if added:
        lines.last[at(demand.timeline)] = last + added
        for later in range(last, after - 1, -1):
            begins[at(later + added)], free[at(later + added)] = begins[at(later)], free[at(later)]
        lines.state.work += (last - after) >> 1
    if splits_last:
        begins[at(after + splits_first)], free[at(after + splits_first)] = end, free[at(after - 1)]
    for within in range(after - 1, slot - 1, -1):
        begins[at(within + splits_first)] = max(time, begins[at(within)])
        free[at(within + splits_first)] = free[at(within)] - amount
    lines.state.work += 15
