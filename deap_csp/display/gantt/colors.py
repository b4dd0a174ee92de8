"""The colour of each task, and what the legend says of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.colors import to_rgb

from deap_csp.display.palette import (
    FEW,
    INK,
    MOST_IN_LEGEND,
    UNGROUPED,
    Color,
    Grouping,
    are_colors,
    group_of,
    palette,
)
from deap_csp.model.schedules.timetable import TaskRow

_MOST_TASKS_IN_LEGEND = 20


class Colors(NamedTuple):
    of_task: dict[Hashable, Color]
    legend: dict[Hashable, Color]


def colors_of(
    tasks: Sequence[TaskRow], jobs: Mapping[Hashable, Hashable], grouping: Grouping | None
) -> Colors:
    """By `grouping`, or by job. Without two jobs to tell apart, each task has its own colour."""
    if grouping is not None:
        groups = {it.name: group_of(grouping, it.name, "task") for it in tasks}
    elif sum(size > 1 for size in Counter(jobs.values()).values()) > 1:
        groups = {it.name: jobs[it.name] for it in tasks}
    elif len(tasks) <= _MOST_TASKS_IN_LEGEND:
        groups = {it.name: it.name for it in tasks}
    else:
        few = palette(len(FEW))
        return Colors({it.name: few[at % len(FEW)] for at, it in enumerate(tasks)}, {})
    names: list[Any] = [it for it in dict.fromkeys(groups.values()) if it is not None]
    are_given = grouping is not None and are_colors(names)
    colors = dict(zip(names, map(to_rgb, names) if are_given else palette(len(names))))
    shown = {groups[it.name] for it in tasks if it.length}
    legend = {name: colors[name] for name in names if name in shown}
    of_task = {task: colors.get(group, UNGROUPED) for task, group in groups.items()}
    return Colors(of_task, {} if are_given or len(legend) > MOST_IN_LEGEND else legend)


def ink_on(color: Color) -> str:
    return "#1a1a1a" if _brightness(color) > 0.48 else "white"


def edge_of(color: Color) -> Color:
    """White sets a bar off from its neighbours, unless it is nearly white itself."""
    return to_rgb(INK if _brightness(color) > 0.93 else "white")


def _brightness(color: Color) -> float:
    red, green, blue = color
    return 0.3 * red + 0.59 * green + 0.11 * blue
