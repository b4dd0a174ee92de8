"""Draw itineraries as a map: a line for each vehicle, the depots, and the stops left out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from deap_csp.display.captions import SMALL, add_legend, add_title, text_of
from deap_csp.display.itineraries import Itinerary, Journey
from deap_csp.display.maps.labels import PlaceLabels
from deap_csp.display.maps.positions import Point, Positions, positions_of
from deap_csp.display.palette import (
    INK,
    MOST_IN_LEGEND,
    RULE,
    UNGROUPED,
    Color,
    Grouping,
    are_colors,
    group_of,
    palette,
)
from deap_csp.wording import counted, some_of

_MARKS: dict[str, dict[str, Any]] = {
    "depot": {"marker": "s", "color": INK, "markeredgecolor": "white", "zorder": 5},
    "left out": {"marker": "x", "color": "#c0392b", "markeredgewidth": 1.3, "zorder": 4},
}
_FEW_ROUTES = 6  # with more, the legs at the depots would hide the rest
_MOST_ARROWS = 60  # on every leg; beyond that, a route has one
_SHADE = 0.82  # thin lines need darker colours than bars


class _Scale(NamedTuple):
    """Sizes in points, which shrink as the stops get more."""

    line: float
    dot: float

    @classmethod
    def of(cls, places: int) -> _Scale:
        dot = float(np.clip(75 / max(places, 1) ** 0.5, 1.5, 6))
        return cls(0.5 + dot / 6, dot)


def draw_map(
    itineraries: Sequence[Itinerary],
    given: Any,
    ax: Axes | None,
    color: Grouping | None,
    title: str,
) -> Axes:
    journeys = [(it.name, journey) for it in itineraries for journey in it.journeys]
    used = [journey for _, journey in journeys if journey.stops]
    depots = dict.fromkeys(depot for _, journey in journeys for depot in journey.depots)
    left_out = dict.fromkeys(stop for it in itineraries for stop in it.left_out)
    places = dict.fromkeys([*depots, *left_out, *(stop for it in used for stop in it.stops)])
    positions, scale = positions_of(given, places), _Scale.of(len(places))
    names = [(name, it.vehicle) if itineraries[1:] else it.vehicle for name, it in journeys]
    colors, legend = _colors(names, [it for _, it in journeys], color)
    if ax is None:
        ax = _new_axes(positions, len(legend))
    points = positions.points
    legs = _draw_routes(ax, used, colors, points, scale)
    entries: list[tuple[str, Artist]] = [
        (text, Line2D([], [], color=color, marker="o", markersize=4)) for text, color in legend
    ]
    for kind, marked, size in ("depot", depots, 9), ("left out", left_out, 4 + scale.dot / 2):
        if marked:
            style = {"markersize": size, "linestyle": "", **_MARKS[kind]}
            ax.plot(*zip(*map(points.__getitem__, marked)), gid=kind, **style)
            entries.append((kind, Line2D([], [], **style)))
    ax.add_artist(PlaceLabels(_names_by_point(points), legs))
    ax.margins(0.1 if len(places) <= _MOST_ARROWS else 0.03)
    ax.set_aspect(
        positions.aspect, adjustable="datalim" if ax.get_adjustable() == "datalim" else "box"
    )
    add_title(ax, title, "left out", list(left_out))
    add_legend(ax, entries, below=18)
    ax.tick_params(labelsize=SMALL, color=RULE, labelcolor="#6b7280")
    ax.spines[:].set_color(RULE)
    return ax


def _colors(
    names: Sequence[Hashable], journeys: Sequence[Journey], grouping: Grouping | None
) -> tuple[list[Color], list[tuple[str, Color]]]:
    """Of each vehicle that is used, and the legend."""
    used = [(name, it) for name, it in zip(names, journeys) if it.stops]
    groups = [
        name if grouping is None else group_of(grouping, it.vehicle, "vehicle") for name, it in used
    ]
    stops: Counter[Any] = Counter()
    for group, (_, journey) in zip(groups, used):
        if group is not None:
            stops[group] += len(journey.stops)
    if grouping is not None and are_colors(list(stops)):
        colors, legend = {group: to_rgb(group) for group in stops}, []
    else:
        shades = ((_SHADE * r, _SHADE * g, _SHADE * b) for r, g, b in palette(len(stops)))
        colors = dict(zip(stops, shades))
        noun = "vehicle " * (grouping is None and all(type(it) is int for it in stops))
        legend = [
            (f"{noun}{text_of(it)}: {counted(stops[it], 'stop')}", colors[it]) for it in stops
        ]
    is_short = len(legend) <= MOST_IN_LEGEND // 2  # lines are harder to tell apart than bars
    return [colors.get(it, UNGROUPED) for it in groups], legend if is_short else []


def _new_axes(positions: Positions, entries: int) -> Axes:
    from matplotlib import pyplot

    points = list(positions.points.values())
    wide, high = np.ptp(points or [(0, 0)], axis=0) * (1, positions.aspect)
    side = 6.5 if len(points) <= 30 else 8 if len(points) <= 300 else 10
    shape = np.clip(high / wide if wide else 1, 0.4, 1.15)
    size = side + 0.6, side * shape + 1 + 0.2 * entries / side
    ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    ax.set_adjustable("datalim")  # so that places on one line still have room
    return ax


def _draw_routes(
    ax: Axes,
    journeys: Sequence[Journey],
    colors: Sequence[Color],
    points: Mapping[Hashable, Point],
    scale: _Scale,
) -> np.ndarray:
    """Returns the two ends of each leg."""
    paths = [[points[place] for place in journey.path] for journey in journeys]
    legs = np.reshape([leg for path in paths for leg in pairwise(path)], (-1, 2, 2))
    counts = [len(path) - 1 for path in paths]
    shades = np.repeat(np.reshape([(*it, 1) for it in colors], (-1, 4)), counts, axis=0)
    is_between_stops = np.array(
        [it for journey in journeys for it in _between_stops(journey)], bool
    )
    if len(journeys) > _FEW_ROUTES:
        shades[~is_between_stops, 3] = 0.3 if len(journeys) <= MOST_IN_LEGEND else 0.12
    ax.add_collection(LineCollection(list(legs), colors=shades, linewidths=scale.line, gid="leg"))
    for journey, color in zip(journeys, colors):
        stops = zip(*map(points.__getitem__, journey.stops))
        ax.plot(*stops, "o", color=color, markersize=scale.dot, markeredgewidth=0, gid="stop")
    lengths = np.hypot(*(legs[:, 1] - legs[:, 0]).T)
    shown = lengths > 0.04 * np.ptp(list(points.values()) or [(0, 0)], axis=0).max()
    if len(legs) > _MOST_ARROWS:  # the longest leg of each route, between stops if it has one
        ranks = np.split(lengths + is_between_stops * lengths.max(), np.cumsum(counts)[:-1])
        shown = np.concatenate([it == it.max(initial=0) for it in ranks]) & (lengths > 0)
    if shown.any():
        _draw_arrows(ax, legs[shown], shades[shown], 5 + 0.5 * scale.dot)
    return legs


def _between_stops(journey: Journey) -> list[bool]:
    """For each leg."""
    first, last = ([False] * (depot is not None) for depot in (journey.start, journey.end))
    return first + [True] * (len(journey.stops) - 1) + last


def _draw_arrows(ax: Axes, legs: np.ndarray, colors: np.ndarray, points: float) -> None:
    """Heads alone, before the middle, so that the way there and the way back do not overlap."""
    steps = legs[:, 1] - legs[:, 0]
    tiny = 1e-3 * np.abs(steps).max()  # all arrows have this length in the data, and one on paper
    ax.quiver(
        *(legs[:, 0] + 0.42 * steps).T,
        *(tiny * steps / np.hypot(*steps.T)[:, None]).T,
        color=colors,
        gid="arrow",
        angles="xy",
        pivot="middle",
        units="inches",
        scale_units="inches",
        scale=tiny * 72 / points,
        width=points / 72 / 5,
        headwidth=4,
        headlength=5,
        headaxislength=4,
        zorder=2,
    )


def _names_by_point(points: Mapping[Hashable, Point]) -> dict[Point, str]:
    """Places at one address share a label."""
    names: dict[Point, list[str]] = {}
    for place, point in points.items():
        names.setdefault(point, []).append(text_of(place))
    return {point: some_of(texts, 2) for point, texts in names.items()}
