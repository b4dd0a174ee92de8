"""What stands above and below the chart: the title, the absent tasks, and the legend."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from textwrap import fill
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from deap_csp.display.gantt.colors import INK
from deap_csp.display.gantt.labels import AS_TEXT, SMALL, text_of
from deap_csp.model.schedules.timetable import TaskRow
from deap_csp.wording import some_of

_MOST_ABSENT = 8
_LETTER = 0.58  # its usual width, as a share of the font's size


def add_title(
    ax: Axes, title: str, tasks: Sequence[TaskRow], jobs: Mapping[Hashable, Hashable]
) -> None:
    """A job that is left out as a whole is named once."""
    begun = {jobs[task.name] for task in tasks if task.present}
    absent = dict.fromkeys(
        task.name if jobs[task.name] in begun else jobs[task.name]
        for task in tasks
        if not task.present
    )
    lines = [title]
    if absent:
        lines.append("absent: " + some_of(list(map(text_of, absent)), _MOST_ABSENT))
    letters = max(20, int(_width_in_points(ax) / (_LETTER * (SMALL + 1))))
    text = "\n".join(fill(line, letters) for line in lines)
    ax.set_title(text, loc="left", fontsize=SMALL + 1, color=INK, **AS_TEXT)


def add_legend(ax: Axes, entries: Sequence[tuple[str, Artist]]) -> None:
    """Below the axes, to be read row by row, in as many columns as fit."""
    if not entries:
        return
    columns = _columns([text for text, _ in entries], _width_in_points(ax))
    entries = [entry for column in range(columns) for entry in entries[column::columns]]
    figure: Any = ax.figure
    legend = ax.legend(  # type: ignore[call-overload]
        [mark for _, mark in entries],
        [""] * len(entries),  # a name that begins with "_" would be dropped
        loc="upper left",
        bbox_to_anchor=(0, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-32, units="points"),
        ncols=columns,
        fontsize=SMALL,
        frameon=False,
        borderpad=0,
        handlelength=1.3,
        handletextpad=0.4,
        columnspacing=1.2,
    )
    for label, (text, _) in zip(legend.get_texts(), entries):
        label.set(text=text, **AS_TEXT)


def _width_in_points(ax: Axes) -> float:
    return 72 * ax.bbox.width / ax.figure.dpi


def _columns(texts: Sequence[str], points: float) -> int:
    widths = [SMALL * (_LETTER * len(text) + 3) for text in texts]
    for count in range(len(texts), 1, -1):
        if sum(max(widths[column::count]) for column in range(count)) <= points:
            return count
    return 1
