"""A schedule under one assignment, as plain rows in the user's own values.

It holds no term and no function, so it can be pickled with a result.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from deap_csp.model.arithmetic import value_of
from deap_csp.model.nodes import Argument, call
from deap_csp.model.reporting import as_reported, widest
from deap_csp.model.schedules.constraint import ResourceConstraint
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.schedules.task import Task, mode_in
from deap_csp.pulse import paced

_END = call("add", Argument(0), Argument(1))


class TaskRow(NamedTuple):
    name: Hashable
    start: Any
    end: Any
    length: Any
    resource: Hashable
    present: bool
    uses: dict[Hashable, Any]  # the amount of each resource; empty if it is absent or has no length


class Setup(NamedTuple):
    """Due between two tasks that directly follow each other. Its length is above 0."""

    first: Hashable
    second: Hashable
    length: Any


class ResourceRow(NamedTuple):
    name: Hashable
    capacity: Any
    breaks: tuple[tuple[Any, Any], ...]  # as they were given
    tasks: list[Hashable]  # those that use it, by their starts
    setups: list[Setup]


class Timetable(NamedTuple):
    """Both are in the order in which they were added."""

    tasks: list[TaskRow]
    resources: list[ResourceRow]


def timetable_of(
    tasks: Iterable[Task], resources: Iterable[ResourceConstraint], assignment: Mapping[Any, Any]
) -> Timetable:
    """The assignment need not be a solution."""
    return Timetable(
        [_task_row(task, assignment) for task in paced(tasks)],
        [_resource_row(constraint, assignment) for constraint in paced(resources)],
    )


def _task_row(task: Task, assignment: Mapping[Any, Any]) -> TaskRow:
    start, mode = assignment[task.start.name], mode_in(task, assignment)
    end = value_of(_END, (start, mode.length))
    if type(end) in (int, Fraction):
        end = as_reported(end, widest([type(start), type(mode.length)]))
    return TaskRow(task.name, start, end, mode.length, mode.resource, mode.present, {**mode.uses})


def _resource_row(constraint: ResourceConstraint, assignment: Mapping[Any, Any]) -> ResourceRow:
    resource, values = constraint.resource, [assignment[name] for name in constraint.scope]
    names = [run.name for run in Sharing(resource, tuple(constraint.tasks)).runs(values)]
    pairs = pairwise(names if resource.setup is not None else ())
    setups = [Setup(*pair, span) for pair in pairs if (span := resource.setup_between(*pair))]
    return ResourceRow(resource.name, resource.capacity, resource.breaks, names, setups)
