"""What goes where on the chart: a band for each resource, with its tasks in lanes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from deap_csp.model.schedules.timetable import ResourceRow, TaskRow, Timetable

PROFILE_HEIGHT = 1.5  # in rows; a resource without a capacity takes one
MARGIN = 0.14  # above and below the lanes
_LANE_HEIGHT = 0.56
_MOST_HEIGHT = 8.0  # of a band's lanes, which get thinner instead


class Band(NamedTuple):
    resource: ResourceRow | None  # None for the tasks that use no resource
    lanes: list[list[TaskRow]]
    top: float

    @property
    def has_profile(self) -> bool:
        """Whether tasks can share the resource."""
        if self.resource is None:
            return False
        amounts = (task.uses[self.resource.name] for lane in self.lanes for task in lane)
        return self.resource.capacity != 1 or any(amount != 1 for amount in amounts)

    @property
    def lanes_height(self) -> float:
        return min(max(1, _LANE_HEIGHT * len(self.lanes) + 2 * MARGIN), _MOST_HEIGHT)

    @property
    def bottom(self) -> float:
        return self.top + self.lanes_height + PROFILE_HEIGHT * self.has_profile

    def lane_places(self) -> Iterator[tuple[list[TaskRow], float, float]]:
        """Each lane with its top and its bottom."""
        pitch = (self.lanes_height - 2 * MARGIN) / max(1, len(self.lanes))
        for at, lane in enumerate(self.lanes):
            top = self.top + MARGIN + at * pitch
            yield lane, top, top + pitch

    def places(self) -> Iterator[tuple[TaskRow, float, float]]:
        return ((task, top, bottom) for lane, top, bottom in self.lane_places() for task in lane)

    def profile(self) -> tuple[list[Any], list[float]]:
        """The times at which the load changes, and the load from each of them on."""
        assert self.resource is not None
        changes: dict[Any, float] = defaultdict(float)
        for task, _, _ in self.places():
            changes[task.start] += float(task.uses[self.resource.name])
            changes[task.end] -= float(task.uses[self.resource.name])
        times = sorted(changes)
        return times, list(accumulate(changes[time] for time in times))


def bands_of(timetable: Timetable) -> list[Band]:
    """From the top down, in the order in which the resources were added."""
    users: dict[Any, list[TaskRow]] = {resource.name: [] for resource in timetable.resources}
    free = []
    for task in timetable.tasks:
        if task.present and not task.uses:
            free.append(task)
        for name in task.uses:
            users[name].append(task)
    rows: list[tuple[ResourceRow | None, list[TaskRow]]]
    rows = [(resource, users[resource.name]) for resource in timetable.resources]
    if free:
        rows.append((None, free))
    bands: list[Band] = []
    for resource, tasks in rows:
        bands.append(Band(resource, _lanes(tasks), bands[-1].bottom if bands else 0))
    return bands


def _lanes(tasks: Sequence[TaskRow]) -> list[list[TaskRow]]:
    """As few as there can be: each task, by its start, takes the first lane that is free."""
    lanes: list[list[TaskRow]] = []
    for task in sorted(tasks, key=lambda it: (it.start, it.end)):
        lane = next((lane for lane in lanes if _can_follow(lane[-1], task)), None)
        if lane is None:
            lanes.append([task])
        else:
            lane.append(task)
    return lanes


def _can_follow(first: TaskRow, second: TaskRow) -> bool:
    """Two milestones at one time would hide each other."""
    return first.end <= second.start and first.start < second.end
