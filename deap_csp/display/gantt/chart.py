"""Draw a timetable: bars, set-ups, breaks and load profiles, on one pair of axes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import timedelta
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from deap_csp.display.captions import AS_TEXT, SMALL, add_legend, add_title, text_of
from deap_csp.display.gantt.bands import MARGIN, PROFILE_HEIGHT, Band, bands_of
from deap_csp.display.gantt.colors import Colors, colors_of, edge_of, ink_on
from deap_csp.display.gantt.labels import Label, LaneLabels, wordings_of
from deap_csp.display.gantt.time_axis import set_up_time_axis
from deap_csp.display.palette import INK, RULE, Grouping
from deap_csp.model.schedules.times import as_python
from deap_csp.model.schedules.timetable import TaskRow, Timetable

Position = Callable[[Any], float]

# What is drawn beside the tasks, under its name in the legend.
_STYLES: dict[str, dict[str, Any]] = {
    "set-up": {"facecolor": "#5d6675", "linewidth": 0, "zorder": 2},
    "break": {"facecolor": "#f0f2f4", "edgecolor": "#d3d7de", "hatch": "////", "linewidth": 0},
    "load": {"facecolor": "#9fb1c7", "linewidth": 0, "zorder": 2},
}
_CAPACITY: dict[str, Any] = {"color": "#c0392b", "linewidth": 0.9, "linestyle": "--"}
_MILESTONE: dict[str, Any] = {"marker": "D", "markersize": 5, "color": INK, "linestyle": ""}
_ROW_INCHES, _MOST_INCHES = 0.36, 14
_LEAST_ROW_INCHES = 0.17  # so that its name can be read, even if the figure gets higher


def draw_gantt(
    timetable: Timetable,
    jobs: Mapping[Hashable, Hashable],
    ax: Axes | None,
    color: Grouping | None,
    title: str,
) -> Axes:
    bands, colors = bands_of(timetable), colors_of(timetable.tasks, jobs, color)
    present = [task for task in timetable.tasks if task.present]
    if ax is None:
        ax = _new_axes(bands, len(present), colors)
    position = set_up_time_axis(ax, [time for it in present for time in (it.start, it.end)])
    ax.set_ylim(bands[-1].bottom if bands else 1, 0)
    wordings = wordings_of(jobs)
    for band in bands:
        _draw_pauses(ax, band, position)
        _label_tasks(ax, band, position, colors, wordings)
        if band.has_profile:
            _draw_profile(ax, band, position)
    _draw_tasks(ax, bands, position, colors)
    _name_rows(ax, bands)
    add_title(ax, title, "absent", _absent(timetable.tasks, jobs))
    add_legend(ax, _legend_entries(ax, colors))
    ax.grid(axis="x", color=RULE, linewidth=0.5)
    ax.set_axisbelow(True)
    ax.tick_params(axis="x", labelsize=SMALL + 1, color=RULE)
    ax.spines[:].set_color(RULE)
    return ax


def _new_axes(bands: Sequence[Band], tasks: int, colors: Colors) -> Axes:
    from matplotlib import pyplot

    rows = bands[-1].bottom if bands else 0
    names = max([0.08 * len(_name_of(band)) for band in bands] + [0.5]) + 0.2
    width = names + (8.5 if tasks <= 30 else 11 if tasks <= 150 else 14)
    legend = sum(0.012 * (len(text_of(name)) + 5) for name in colors.legend) / (width - names)
    chart = min(_ROW_INCHES * max(rows, 3), max(_MOST_INCHES, _LEAST_ROW_INCHES * min(rows, 300)))
    margins = {"left": names / width, "right": 1}  # near what the layout will choose
    size = width, chart + 1.3 + legend
    return pyplot.subplots(figsize=size, layout="constrained", gridspec_kw=margins)[1]


def _absent(tasks: Sequence[TaskRow], jobs: Mapping[Hashable, Hashable]) -> list[Hashable]:
    """A job that is left out as a whole is named once."""
    begun = {jobs[task.name] for task in tasks if task.present}
    names = (task.name for task in tasks if not task.present)
    return list(dict.fromkeys(name if jobs[name] in begun else jobs[name] for name in names))


def _add_boxes(ax: Axes, boxes: Sequence[Bbox], **style: Any) -> None:
    if boxes:
        corners = [box.corners()[[0, 1, 3, 2]] for box in boxes]
        ax.add_collection(PolyCollection(corners, **style), autolim=False)


def _draw_tasks(ax: Axes, bands: Sequence[Band], position: Position, colors: Colors) -> None:
    placed = [
        (task, Bbox.from_extents(position(task.start), top, position(task.end), bottom))
        for band in bands
        for task, top, bottom in band.places()
    ]
    bars = [(task, box) for task, box in placed if task.length]
    faces = [colors.of_task[task.name] for task, _ in bars]
    thin = 4 * ax.viewLim.width / ax.bbox.width  # a white edge would hide such a bar
    edges = [face if box.width < thin else edge_of(face) for face, (_, box) in zip(faces, bars)]
    style = {"facecolors": faces, "edgecolors": edges, "linewidth": 0.6, "zorder": 3}
    _add_boxes(ax, [box for _, box in bars], gid="task", **style)
    if moments := [(box.x0, (box.y0 + box.y1) / 2) for task, box in placed if not task.length]:
        ax.plot(*zip(*moments), gid="milestone", zorder=5, **_MILESTONE)


def _label_tasks(
    ax: Axes, band: Band, position: Position, colors: Colors, wordings: Mapping[Hashable, list[str]]
) -> None:
    setups = _setups(band)
    for lane, top, bottom in band.lane_places():
        labels = []
        for task in lane:
            since = setups[task.name][0] if task.name in setups else task.start
            places = position(since), position(task.start), position(task.end)
            labels.append(Label(*places, wordings[task.name], ink_on(colors.of_task[task.name])))
        ax.add_artist(LaneLabels(labels, top, bottom))


def _draw_pauses(ax: Axes, band: Band, position: Position) -> None:
    if band.resource is None:
        return
    left, right = ax.get_xlim()
    middle = band.top + band.lanes_height / 2
    for kind, spans, top, bottom in [
        ("break", band.resource.breaks, band.top, band.bottom),
        ("set-up", list(_setups(band).values()), middle - 0.1, middle + 0.1),
    ]:
        boxes = [Bbox.from_extents(position(a), top, position(b), bottom) for a, b in spans]
        seen = [box for box in boxes if box.x0 < right and box.x1 > left]
        _add_boxes(ax, seen, gid=kind, **_STYLES[kind])


def _setups(band: Band) -> dict[Hashable, tuple[Any, Any]]:
    """When each begins and ends, by the task that it directly precedes."""
    starts = {task.name: as_python(task.start) for lane in band.lanes for task in lane}
    spans = {}
    for _, task, given in band.resource.setups if band.resource else ():
        start, length = starts[task], as_python(given)
        is_number = not isinstance(length, timedelta)  # a Decimal cannot be mixed with a float
        spans[task] = float(start) - float(length) if is_number else start - length, start
    return spans


def _draw_profile(ax: Axes, band: Band, position: Position) -> None:
    assert band.resource is not None
    times, loads = band.profile()
    capacity = band.resource.capacity
    scale = (PROFILE_HEIGHT - 2 * MARGIN) / float(max([capacity, *loads]) or 1)
    if times:
        levels = [band.bottom - scale * load for load in loads]
        moments = list(map(position, times))
        ax.fill_between(moments, band.bottom, levels, step="post", gid="load", **_STYLES["load"])
    limit = band.bottom - scale * float(capacity)
    ax.axhline(limit, gid="capacity", **_CAPACITY)
    style: dict[str, Any]
    style = {"ha": "right", "va": "center", "fontsize": SMALL, "textcoords": "offset points"}
    for text, level, color in [
        (str(capacity), limit, _CAPACITY["color"]),
        ("load", (limit + band.bottom) / 2 + MARGIN, "#6b7280"),
    ]:
        ax.annotate(text, (0, level), (-4, 0), ax.get_yaxis_transform(), color=color, **style)


def _name_of(band: Band) -> str:
    return "no resource" if band.resource is None else text_of(band.resource.name)


def _name_rows(ax: Axes, bands: Sequence[Band]) -> None:
    names = list(map(_name_of, bands))
    middles = [band.top + band.lanes_height / 2 for band in bands]
    points = 72 * ax.bbox.height / ax.figure.dpi / max(1, ax.get_ylim()[0])
    ax.set_yticks(middles, names, fontsize=min(SMALL + 1, points), **AS_TEXT)
    ax.tick_params(axis="y", length=0)
    for band in bands[1:]:
        ax.axhline(band.top, color=RULE, linewidth=0.6, zorder=1.5)


def _legend_entries(ax: Axes, colors: Colors) -> list[tuple[str, Artist]]:
    marks: dict[str, Artist] = {kind: Patch(**style) for kind, style in _STYLES.items()}
    marks |= {"capacity": Line2D([], [], **_CAPACITY), "milestone": Line2D([], [], **_MILESTONE)}
    drawn = {artist.get_gid() for artist in (*ax.collections, *ax.lines)}
    return [
        *((text_of(name), Patch(facecolor=color)) for name, color in colors.legend.items()),
        *((kind, mark) for kind, mark in marks.items() if kind in drawn),
    ]
