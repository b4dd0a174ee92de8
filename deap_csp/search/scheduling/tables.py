"""A schedule as kernels see it. Each list of records ends in one more, which closes the ranges."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.scheduling.schedule import Mode, Precedence, Renewable, Schedule, Task
from deap_csp.jit.records import records
from deap_csp.pulse import paced
from deap_csp.search.scheduling.numbering import Numbering

FAR = 2**60
NOBODY = -1
MACHINE, POOL, BREAKS, STARTS = range(4)

TASK_FIELDS = (
    "first_mode",
    "choice",  # a variable, or NOBODY
    "first_arc",  # of those from its predecessors
    "first_return",  # of those that lead from it to a task with a lower number
    "leader",  # the first task of its block
    "block_end",
)
MODE_FIELDS = (
    "earliest",
    "latest",
    "length",  # from its start until its last demand ends; backward, a start is that end
    "first_demand",
)
DEMAND_FIELDS = (
    "timeline",
    "kind",
    "offset",
    "length",
    "amount",  # on a machine its family, from 1; in a pool its heights, each in its lane
)
TIMELINE_FIELDS = (
    "first",  # of its slots; for breaks and starts, in the data
    "extent",  # the breaks, the starts, or the width of the matrix of set-ups
    "setups",  # where that matrix begins in the data
    "guard",  # a pool has several resources in one word, each in a lane below a guard bit
    "full",  # the guard bits and the capacities
)
ARC_FIELDS = ("before", "after", "lags", "leads")  # the last two are places in the data


class Tables(NamedTuple):
    tasks: Any
    modes: Any
    demands: Any
    timelines: Any
    arcs: Any
    returns: Any
    least_lags: Longs  # by arc
    data: Longs
    prices: Floats  # by task
    mode_prices: Floats


class Layout:
    """Its tasks and precedences are in the numbers of the kernels."""

    def __init__(self, schedule: Schedule, numbering: Numbering) -> None:
        self.resources = schedule.resources
        former = [task for block in numbering.blocks for task in block]
        self.numbers = numbers = np.argsort(former).tolist()
        self.tasks = [schedule.tasks[task] for task in former]
        sizes = np.array([len(block) for block in numbering.blocks], dtype=np.int64)
        self.leaders: Longs = np.cumsum(sizes) - sizes
        self.ordered = numbering.ordered
        self._blocks = np.column_stack([self.leaders, self.leaders + sizes]).repeat(sizes, axis=0)
        self.precedences = _without_shortcuts(
            [
                Precedence(numbers[before], numbers[after], lags, leads)
                for before, after, lags, leads in paced(schedule.precedences)
            ]
        )

    def tables(self, is_backward: bool = False) -> Tables:
        """Backward, time is negated and the precedences are reversed. There must be no cycle."""
        data = _Data()
        least: dict[tuple[int, ...], int] = {}
        arcs: list[tuple[int, ...]] = []
        returns: list[tuple[int, ...]] = []
        for before, after, lags, leads in paced(self.precedences):
            row = before, after, data.share(lags), data.share(leads)
            least[row[2:]] = least[row[:1:-1]] = min(lags) + min(leads)
            if is_backward:
                arcs.append((row[1], row[0], row[3], row[2]))
            else:
                (arcs if before < after else returns).append(row)
        arcs.sort(key=lambda row: row[1])
        returns.sort()
        timelines = _Timelines(self.resources, self.tasks, data, is_backward)
        modes: list[tuple[int, ...]] = []
        demands: list[tuple[int, ...]] = []
        for task in paced(self.tasks):
            for mode in task.modes:
                window = (
                    (-mode.latest, -mode.earliest) if is_backward else (mode.earliest, mode.latest)
                )
                modes.append((*window, 0 if is_backward else mode.length, len(demands)))
                demands += timelines.demands_of(task, mode)
        everyone = np.arange(len(self.tasks) + 1)
        tasks = np.column_stack(
            [
                np.cumsum([0, *(len(task.modes) for task in self.tasks)]),
                np.array([*(task.choice for task in self.tasks), NOBODY]),
                np.searchsorted([row[1] for row in arcs], everyone),
                np.searchsorted([row[0] for row in returns], everyone),
                np.vstack([self._blocks, [NOBODY, NOBODY]]),
            ]
        )
        return Tables(
            tasks=records(TASK_FIELDS, tasks),
            modes=records(MODE_FIELDS, [*modes, (0, 0, 0, len(demands))]),
            demands=records(DEMAND_FIELDS, demands),
            timelines=records(TIMELINE_FIELDS, timelines.closed()),
            arcs=records(ARC_FIELDS, arcs),
            returns=records(ARC_FIELDS, returns),
            least_lags=np.array([least[row[2:]] for row in arcs], dtype=np.int64),
            data=data.joined(),
            prices=np.array([task.price for task in self.tasks], dtype=np.float64),
            mode_prices=np.array(
                [it.price for task in self.tasks for it in task.modes], np.float64
            ),
        )


def _without_shortcuts(arcs: list[Precedence]) -> list[Precedence]:
    """Without those that two others imply, as when a makespan is stated on all tasks."""
    leaving: dict[int, list[Precedence]] = defaultdict(list)
    least: dict[tuple[int, int], int] = {}
    for arc in paced(arcs):
        if arc.before < arc.after and not any(arc.leads):
            leaving[arc.before].append(arc)
            least[arc.before, arc.after] = min(arc.lags)

    def is_implied(arc: Precedence) -> bool:
        return not any(arc.leads) and any(
            all(own + rest >= lag for own, lag in zip(first.lags, arc.lags))
            for first in leaving[arc.before][:8]
            if (rest := least.get((first.after, arc.after))) is not None
        )

    return [arc for arc in paced(arcs) if not is_implied(arc)]


class _Data:
    def __init__(self) -> None:
        self._parts: list[Any] = []
        self._length = 0
        self._shared: dict[Any, int] = {}

    def add(self, numbers: Any) -> int:
        self._parts.append(numbers)
        self._length += len(numbers)
        return self._length - len(numbers)

    def share(self, numbers: Sequence[int]) -> int:
        if (key := tuple(numbers)) not in self._shared:
            self._shared[key] = self.add(key)
        return self._shared[key]

    def joined(self) -> Longs:
        return np.concatenate([*self._parts, [0]], dtype=np.int64)


class _Timelines:
    """A resource on which no two tasks fit at once is a machine, and any other is in a pool."""

    def __init__(
        self, resources: list[Renewable], tasks: list[Task], data: _Data, is_backward: bool
    ) -> None:
        self._data, self._is_backward = data, is_backward
        self._rows: list[list[int]] = []
        self._slots: dict[int, int] = {}  # by machine or pool: how many it may need
        self._lanes: list[tuple[int, int | None]] = []  # by resource: its timeline, and its shift
        self._listings: dict[int, int] = {}
        heights: list[list[int]] = [[] for _ in resources]
        for task in paced(tasks):
            for demand in (demand for mode in task.modes for demand in mode.demands):
                heights[demand.resource].append(demand.height)
        pool, shift = NOBODY, 64
        for resource, own in paced(zip(resources, heights)):
            if len(own) < 2 or sum(sorted(own)[:2]) > resource.capacity:
                self._lanes.append((self._add_machine(resource.setups), None))
                self._slots[len(self._rows) - 1] = len(own) + 2
                continue
            width = resource.capacity.bit_length()
            if shift + width > 62:
                pool, shift = self._add([0] * len(TIMELINE_FIELDS)), 0
            self._rows[pool][3] |= 1 << shift + width
            self._rows[pool][4] |= (1 << width | resource.capacity) << shift
            self._slots[pool] = self._slots.get(pool, 2) + 2 * len(own)
            self._lanes.append((pool, shift))
            shift += width + 1
        calendars = {tuple(it.breaks): it.breaks for it in resources if it.breaks}
        known = {key: self._add_breaks(breaks) for key, breaks in paced(calendars.items())}
        self._breaks = [known.get(tuple(resource.breaks)) for resource in paced(resources)]

    def _add(self, row: list[int]) -> int:
        self._rows.append(row)
        return len(self._rows) - 1

    def _add_machine(self, setups: Longs | None) -> int:
        """Family 0 is that of no task."""
        if setups is None:
            return self._add([0, 0, self._data.share([0, 0]), 0, 0])
        matrix = np.pad(setups.T if self._is_backward else setups, (1, 0))
        return self._add([0, len(matrix), self._data.add(matrix.ravel()), 0, 0])

    def _add_breaks(self, breaks: Sequence[tuple[int, int]]) -> int:
        """The ends and then the beginnings, each followed by one that never comes."""
        begins, ends = (-np.array(breaks)[::-1, ::-1] if self._is_backward else np.array(breaks)).T
        first = self._data.add(np.concatenate([ends, [FAR], begins, [FAR]]))
        return self._add([first, len(breaks) + 1, 0, 0, 0])

    def demands_of(self, task: Task, mode: Mode) -> list[tuple[int, ...]]:
        amounts: dict[tuple[int, int, int, int], int] = defaultdict(int)
        for resource, offset, length, height, family in mode.demands:
            (timeline, shift), breaks = self._lanes[resource], self._breaks[resource]
            offset = -offset - length if self._is_backward else offset
            if shift is None:
                amounts[timeline, MACHINE, offset, length] = family + 1
            else:
                amounts[timeline, POOL, offset, length] += height << shift
            if breaks is not None:
                amounts[breaks, BREAKS, offset, length] = 0
        if task.starts is not None:
            if id(task.starts) not in self._listings:
                first = self._data.add(-task.starts[::-1] if self._is_backward else task.starts)
                self._listings[id(task.starts)] = self._add([first, len(task.starts), 0, 0, 0])
            amounts[self._listings[id(task.starts)], STARTS, 0, 0] = 0
        return [(*key, amount) for key, amount in amounts.items()]

    def closed(self) -> list[list[int]]:
        """The last has the number of slots, and of the timelines that have some."""
        first = 0
        for timeline, slots in self._slots.items():
            self._rows[timeline][0], first = first, first + slots
        return [*self._rows, [first, len(self._slots), 0, 0, 0]]
