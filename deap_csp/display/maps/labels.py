"""The names beside the places. They are fitted at each drawing, so more appear as one zooms in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from deap_csp.display.captions import AS_TEXT, SMALL
from deap_csp.display.maps.positions import Point
from deap_csp.display.palette import INK

_MOST_IN_VIEW = 60  # among more places, names only hide the routes
_SIDES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_SAMPLES = np.linspace(0, 1, 100)[:, None, None]  # along a leg


class PlaceLabels(Artist):
    """A name goes where it covers no place and no other name, and the least of the routes."""

    zorder = 6

    def __init__(self, names: Mapping[Point, str], legs: np.ndarray) -> None:
        super().__init__()
        self.names, self.legs = names, legs
        halo = [withStroke(linewidth=2, foreground="white")]
        style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "path_effects": halo}
        self.text = Text(fontsize=SMALL, color=INK, **style, **AS_TEXT)
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        assert self.axes is not None
        if self.get_visible():
            self.text.set_figure(self.axes.figure)
            for name, box in self.fitted(renderer):
                self.text.set(text=name, position=box.get_points().mean(axis=0))
                self.text.draw(renderer)

    def fitted(self, renderer: Any) -> Iterator[tuple[str, Bbox]]:
        """Each name that has room, with its box in pixels."""
        assert self.axes is not None
        view, to_pixels = self.axes.bbox, self.axes.transData.transform
        points = to_pixels(np.reshape(list(self.names), (-1, 2)))
        seen = [it for it in zip(self.names.values(), points) if view.contains(*it[1])]
        if len(seen) > _MOST_IN_VIEW:
            return
        size, font = renderer.points_to_pixels(SMALL), self.text.get_fontproperties()
        lines = to_pixels(
            (_SAMPLES * self.legs[:, 0] + (1 - _SAMPLES) * self.legs[:, 1]).reshape(-1, 2)
        )
        taken = [Bbox([point, point]).padded(0.35 * size) for _, point in seen]
        for name, point in seen:
            half = (
                np.array([renderer.get_text_width_height_descent(name, font, False)[0], size]) / 2
            )
            middles = point + _SIDES * (half + 0.85 * size / np.hypot(*_SIDES.T)[:, None])
            boxes = (Bbox([middle - half, middle + half]) for middle in middles)
            free = [
                box
                for box in boxes
                if view.contains(*box.min)
                and view.contains(*box.max)
                and not box.count_overlaps(taken)
            ]
            if free:
                best = min(free, key=lambda box: box.count_contains(lines))
                taken.append(best.padded(0.15 * size))
                yield name, best
