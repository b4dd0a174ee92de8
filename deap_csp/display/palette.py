"""The colours of a drawing, and the groups that a user's `color` makes of tasks or vehicles."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from colorsys import hls_to_rgb
from typing import Any, TypeAlias

from matplotlib.colors import CSS4_COLORS, is_color_like, to_rgb

from deap_csp.errors import InputError
from deap_csp.model.terms.written import brief
from deap_csp.model.values import is_missing

Color: TypeAlias = tuple[float, float, float]
Grouping: TypeAlias = Callable[[Any], Hashable] | Mapping[Any, Hashable]

FEW = (
    *("#6fa3d6", "#f5a65b", "#7cc27a", "#e8807f", "#b595d1"),
    *("#ecd15f", "#72c7c4", "#f0a9cb", "#bd9878", "#b5c95a"),
)
INK, RULE = "#3d4451", "#d5d9df"
MOST_IN_LEGEND = 50  # more colours cannot be told apart
UNGROUPED = to_rgb("#c4cad3")
_GOLDEN_RATIO = 0.618034  # steps of it around the hues stay far from all earlier ones


def group_of(grouping: Grouping, name: Hashable, noun: str) -> Hashable:
    if hasattr(grouping, "get"):  # also a pandas Series
        group = grouping.get(name)
    elif callable(grouping):
        group = grouping(name)
    else:
        raise InputError(
            f"color must be a function of a {noun}'s name, or a mapping by it, "
            f"not {brief(grouping)}"
        )
    try:
        hash(group)
    except TypeError:
        raise InputError(
            f"color gives {brief(group)} for the {noun} {brief(name)}; a group must be hashable"
        ) from None
    return None if is_missing(group) else group


def are_colors(groups: Sequence[Any]) -> bool:
    return all(map(_is_color, groups))


def _is_color(group: Any) -> bool:
    """Not all that matplotlib would take: "C1", "b" and "0.5" are more likely the user's names."""
    if not isinstance(group, str):
        return False
    return group in CSS4_COLORS or (group.startswith(("#", "tab:")) and is_color_like(group))


def palette(count: int) -> list[Color]:
    if count <= len(FEW):
        return [to_rgb(color) for color in FEW[:count]]
    shades = (0.62, 0.6), (0.8, 0.7), (0.42, 0.45)
    return [hls_to_rgb((0.58 + at * _GOLDEN_RATIO) % 1, *shades[at % 3]) for at in range(count)]
