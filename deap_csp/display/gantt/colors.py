"""The colour of each task, and what the legend says of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from colorsys import hls_to_rgb
from typing import Any, NamedTuple, TypeAlias

from matplotlib.colors import CSS4_COLORS, is_color_like, to_rgb

from deap_csp.errors import InputError
from deap_csp.model.schedules.timetable import TaskRow
from deap_csp.model.terms.written import brief
from deap_csp.model.values import is_missing

Color: TypeAlias = tuple[float, float, float]
Grouping: TypeAlias = Callable[[Any], Hashable] | Mapping[Any, Hashable]

_FEW = (
    *("#6fa3d6", "#f5a65b", "#7cc27a", "#e8807f", "#b595d1"),
    *("#ecd15f", "#72c7c4", "#f0a9cb", "#bd9878", "#b5c95a"),
)
INK = "#3d4451"
_MOST_IN_LEGEND = 50  # more colours cannot be told apart
_MOST_TASKS_IN_LEGEND = 20
_UNGROUPED = to_rgb("#c4cad3")
_GOLDEN_RATIO = 0.618034  # steps of it around the hues stay far from all earlier ones


class Colors(NamedTuple):
    of_task: dict[Hashable, Color]
    legend: dict[Hashable, Color]


def colors_of(
    tasks: Sequence[TaskRow], jobs: Mapping[Hashable, Hashable], grouping: Grouping | None
) -> Colors:
    """By `grouping`, or by job. Without two jobs to tell apart, each task has its own colour."""
    if grouping is not None:
        groups = {it.name: _group(grouping, it.name) for it in tasks}
    elif sum(size > 1 for size in Counter(jobs.values()).values()) > 1:
        groups = {it.name: jobs[it.name] for it in tasks}
    elif len(tasks) <= _MOST_TASKS_IN_LEGEND:
        groups = {it.name: it.name for it in tasks}
    else:
        palette = _palette(len(_FEW))
        return Colors({it.name: palette[at % len(_FEW)] for at, it in enumerate(tasks)}, {})
    names: list[Any] = [it for it in dict.fromkeys(groups.values()) if it is not None]
    are_colors = grouping is not None and all(map(_is_color, names))
    colors = dict(zip(names, map(to_rgb, names) if are_colors else _palette(len(names))))
    shown = {groups[it.name] for it in tasks if it.length}
    legend = {name: colors[name] for name in names if name in shown}
    of_task = {task: colors.get(group, _UNGROUPED) for task, group in groups.items()}
    return Colors(of_task, {} if are_colors or len(legend) > _MOST_IN_LEGEND else legend)


def ink_on(color: Color) -> str:
    return "#1a1a1a" if _brightness(color) > 0.48 else "white"


def edge_of(color: Color) -> Color:
    """White sets a bar off from its neighbours, unless it is nearly white itself."""
    return to_rgb(INK if _brightness(color) > 0.93 else "white")


def _brightness(color: Color) -> float:
    red, green, blue = color
    return 0.3 * red + 0.59 * green + 0.11 * blue


def _group(grouping: Grouping, task: Hashable) -> Hashable:
    if hasattr(grouping, "get"):  # also a pandas Series
        group = grouping.get(task)
    elif callable(grouping):
        group = grouping(task)
    else:
        raise InputError(
            f"color must be a function of a task's name, or a mapping by it, not {brief(grouping)}"
        )
    try:
        hash(group)
    except TypeError:
        raise InputError(
            f"color gives {brief(group)} for the task {brief(task)}; a group must be hashable"
        ) from None
    return None if is_missing(group) else group


def _is_color(group: Any) -> bool:
    """Not all that matplotlib would take: "C1", "b" and "0.5" are more likely the user's names."""
    if not isinstance(group, str):
        return False
    return group in CSS4_COLORS or (group.startswith(("#", "tab:")) and is_color_like(group))


def _palette(count: int) -> list[Color]:
    if count <= len(_FEW):
        return [to_rgb(color) for color in _FEW[:count]]
    shades = (0.62, 0.6), (0.8, 0.7), (0.42, 0.45)
    return [hls_to_rgb((0.58 + at * _GOLDEN_RATIO) % 1, *shades[at % 3]) for at in range(count)]
