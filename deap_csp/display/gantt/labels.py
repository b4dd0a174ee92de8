"""The names on the bars. They are fitted at each drawing, so also after zooming or resizing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.text import Text

from deap_csp.display.captions import AS_TEXT, SMALL, cut, text_of
from deap_csp.display.palette import INK

_SHORT, _SHORTEST = 18, 7  # letters
_FEW_BARS = 12  # in the visible part of a lane; among more, a name beside a bar is only clutter


def wordings_of(jobs: Mapping[Hashable, Hashable]) -> dict[Hashable, list[str]]:
    """For each task, its name; and for a shorter bar, the name or the number of its job."""
    texts = {job: text_of(job) for job in jobs.values()}
    numbers = {job: text.rpartition(" ")[2] for job, text in texts.items()}
    uses = Counter(numbers.values())
    shorter = {
        job: [texts[job], cut(texts[job], _SHORT)]
        + [number] * (number.isdigit() and uses[number] == 1)
        for job, number in numbers.items()
        if len(texts) > 1
    }
    return {task: [text_of(task), *shorter.get(job, [])] for task, job in jobs.items()}


class Label(NamedTuple):
    since: float  # where the set-up before the bar begins
    start: float
    end: float
    wordings: Sequence[str]
    ink: str


class LaneLabels(Artist):
    """Each bar gets the first wording that fits in it; else its name beside it, or a part of it."""

    zorder = 4

    def __init__(self, labels: Sequence[Label], top: float, bottom: float) -> None:
        super().__init__()
        self.labels, self.top, self.bottom = labels, top, bottom
        self.text = Text(fontsize=SMALL, ha="center", va="center_baseline", **AS_TEXT)
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        assert self.axes is not None
        (_, top), (_, bottom) = self.axes.transData.transform([(0, self.top), (0, self.bottom)])
        low, high = (
            max(min(top, bottom), self.axes.bbox.y0),
            min(max(top, bottom), self.axes.bbox.y1),
        )
        if self.get_visible() and high - low >= renderer.points_to_pixels(SMALL):
            self.text.set_figure(self.axes.figure)
            for wording, x, ink in self._fitted(renderer):
                self.text.set(text=wording, position=(x, (low + high) / 2), color=ink)
                self.text.draw(renderer)

    def _fitted(self, renderer: Any) -> Iterator[tuple[str, float, str]]:
        """Each text with its middle, in pixels, and its colour."""
        assert self.axes is not None
        size, font = renderer.points_to_pixels(SMALL), self.text.get_fontproperties()

        def width_within(room: float, text: str) -> float:
            """0 if it does not fit. Measuring is slow, so a guess comes first."""
            if 0.3 * size * len(text) >= room:
                return 0
            width = renderer.get_text_width_height_descent(text, font, False)[0] + size / 4
            return width if width <= room else 0

        left, right = self.axes.bbox.intervalx
        points = [(x, 0) for label in self.labels for x in label[:3]]
        spans = self.axes.transData.transform(points)[:, 0].reshape(-1, 3)
        seen = (spans[:, 2] >= left) & (spans[:, 1] <= right)
        spans, taken = spans.clip(left, right), left
        limits, is_sparse = [*spans[1:, 0], right], seen.sum() <= _FEW_BARS
        for at in seen.nonzero()[0]:
            (since, start, end), (*_, wordings, ink) = spans[at], self.labels[at]
            name, room, middle = wordings[0], end - start, (start + end) / 2
            gap = size / 5 if room else size / 2  # a diamond is wider than its task
            # Beside the bar it needs room to spare, or it might be taken for the neighbour's.
            after = limits[at] - end - gap - size if is_sparse else 0
            before = start - taken - gap - size if is_sparse and since == start else 0
            if inside := next((it for it in wordings if width_within(room, it)), None):
                yield inside, middle, ink
            elif width := width_within(after, name):
                yield name, end + gap + width / 2, INK
                end += gap + width
            elif width := width_within(before, name):
                yield name, start - gap - width / 2, INK
            else:
                cuts = (cut(name, length) for length in range(len(name), _SHORTEST - 1, -2))
                if part := next((it for it in cuts if width_within(room, it)), None):
                    yield part, middle, ink
            taken = end
