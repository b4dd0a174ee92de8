"""The text of a drawing: names, the title above it and the legend below."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from textwrap import fill
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from deap_csp.display.palette import INK
from deap_csp.wording import shortened, some_of

AS_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}
SMALL = 8  # points
_LONGEST = 36  # letters
_MOST_ABSENT = 8
_LETTER = 0.58  # its usual width, as a share of the font's size


def text_of(name: Hashable) -> str:
    """Such as "order 7 · cut" for ("order 7", "cut"), and "7.2" for (7, 2)."""
    parts = name if isinstance(name, tuple) else (name,)
    joint = "." if all(isinstance(part, int) for part in parts) else " · "
    return cut(joint.join(map(str, parts)), _LONGEST)


def cut(text: str, length: int) -> str:
    """In the middle, since long names often differ only at their ends."""
    if len(text) > length:
        text = f"{text[: length // 2]}…{text[-((length - 1) // 2) :]}"
    return shortened(text, length)


def add_title(ax: Axes, title: str, heading: str, absent: Sequence[Hashable]) -> None:
    """A second line names the first of those that are `absent`."""
    lines = [title]
    if absent:
        lines.append(f"{heading}: " + some_of(list(map(text_of, absent)), _MOST_ABSENT))
    letters = max(20, int(_width_in_points(ax) / (_LETTER * (SMALL + 1))))
    text = "\n".join(fill(line, letters) for line in lines)
    ax.set_title(text, loc="left", fontsize=SMALL + 1, color=INK, **AS_TEXT)


def add_legend(ax: Axes, entries: Sequence[tuple[str, Artist]], below: float = 32) -> None:
    """So many points below the axes, to be read row by row, in as many columns as fit."""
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
        bbox_transform=offset_copy(ax.transAxes, figure, y=-below, units="points"),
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
