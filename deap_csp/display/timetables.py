"""A schedule as a table with a row for each task: for pandas, and for a notebook."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from deap_csp.display.assignments import import_pandas
from deap_csp.display.cells import column_of_names, column_with_gaps, time_as_text
from deap_csp.display.markup import table
from deap_csp.model.schedules.times import as_python
from deap_csp.model.schedules.timetable import TaskRow, Timetable


def as_frame(timetable: Timetable, jobs: Mapping[Hashable, Hashable]) -> Any:
    """An absent task has no start and no end."""
    pd, tasks = import_pandas(), timetable.tasks
    setups: dict[Hashable, Any] = {}
    for resource in timetable.resources:
        for _, second, length in resource.setups:
            setups[second] = max(as_python(length), setups.get(second, as_python(length)))

    present = [task.present for task in tasks]
    nothing = 0 * tasks[0].length
    return pd.DataFrame(
        {
            "name": column_of_names([task.name for task in tasks]),
            "job": column_of_names([jobs[task.name] for task in tasks]),
            "resource": column_of_names([task.resource for task in tasks]),
            "start": column_with_gaps([task.start for task in tasks], present),
            "end": column_with_gaps([task.end for task in tasks], present),
            "length": [task.length for task in tasks],
            "setup": [setups.get(task.name, nothing) for task in tasks],
            "present": present,
            "uses": [dict(task.uses) for task in tasks],
        }
    )


def as_html(timetable: Timetable) -> str:
    """The tasks that start first, and how much each resource has to do."""
    present = sorted((it for it in timetable.tasks if it.present), key=lambda it: it.start)
    absent = [[task.name] for task in timetable.tasks if not task.present]
    ends = {task.name: task.end for task in present}
    resources = (
        [
            it.name,
            f"{len(it.tasks):,}",
            time_as_text(max(map(ends.__getitem__, it.tasks), default="")),
        ]
        for it in timetable.resources
    )
    return (
        table(["task", "resource", "start", "end"], map(_line, present), len(present), labels=2)
        + table(["resource", "tasks", "last end"], resources, len(timetable.resources), labels=1)
        + table(["absent"], absent, len(absent))
    )


def _line(task: TaskRow) -> list[Any]:
    return [
        task.name,
        ", ".join(map(str, task.uses)),
        time_as_text(task.start),
        time_as_text(task.end),
    ]
