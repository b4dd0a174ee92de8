"""Where each place lies, from a mapping, a frame, an array or a function."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from deap_csp.errors import InputError
from deap_csp.model.terms.written import brief
from deap_csp.wording import some_of

Point = tuple[float, float]
_PLANE = ("x", "y")
_GLOBE = [
    (east, north) for east in ("lon", "lng", "long", "longitude") for north in ("lat", "latitude")
]


class Positions(NamedTuple):
    points: dict[Hashable, Point]
    aspect: float  # the length of a unit of y, in units of x


def positions_of(given: Any, places: Iterable[Hashable]) -> Positions:
    are_degrees = False
    if hasattr(given, "columns") and hasattr(given, "loc"):
        given, are_degrees = _rows_of(given)
    look_up = _looker(given)
    points = {place: _point(look_up, place) for place in places}
    if not (are_degrees and points):
        return Positions(points, 1.0)
    for place, (_, latitude) in points.items():
        if abs(latitude) > 90:
            raise InputError(
                f"positions gives {brief(place)} the latitude {latitude:g}, past a pole"
            )
    middle = sum(latitude for _, latitude in points.values()) / len(points)
    return Positions(points, 1 / max(math.cos(math.radians(middle)), 0.01))


def _rows_of(frame: Any) -> tuple[dict[Hashable, Any], bool]:
    """By its index, and whether they are longitudes and latitudes."""
    columns = {str(name).lower(): name for name in frame.columns}
    named = next((it for it in (_PLANE, *_GLOBE) if columns.keys() >= set(it)), None)
    if named:
        frame = frame[[columns[name] for name in named]]
    if len(frame.columns) != 2:
        raise InputError(
            "a frame of positions needs the columns x and y, or lon and lat, or just two; "
            f"this one has {some_of(list(frame.columns), 6) or 'none'}"
        )
    rows: dict[Hashable, Any] = {}
    for place, row in zip(frame.index, frame.to_numpy().tolist()):
        if rows.setdefault(place, row) != row:
            raise InputError(f"positions has two different rows for the place {brief(place)}")
    return rows, named in _GLOBE


def _looker(given: Any) -> Callable[[Any], Any]:
    def by_key(place: Any) -> Any:
        try:
            return given[place]
        except KeyError:
            known = some_of(list(map(brief, given.keys()))) or "none"
            raise InputError(f"positions lacks the place {brief(place)}; it has {known}") from None

    def by_number(place: Any) -> Any:
        if not isinstance(place, Integral):
            raise InputError(
                f"positions is a list or an array, and the place {brief(place)} is no number of a "
                "row; write dict(zip(places, positions))"
            )
        if not 0 <= int(place) < len(given):
            raise InputError(f"positions has {len(given):,} rows, and none for the place {place}")
        return given[int(place)]

    if isinstance(given, Mapping) or hasattr(given, "keys"):  # also a pandas Series
        return by_key
    if callable(given):
        return given
    if isinstance(given, (list, tuple)) or getattr(given, "ndim", 0) > 0:
        return by_number
    raise InputError(
        "a map needs positions: the (x, y) of each place, as a mapping, a frame, an array or a "
        "function" + f", not {brief(given)}" * (given is not None)
    )


def _point(look_up: Callable[[Any], Any], place: Hashable) -> Point:
    pair = look_up(place)
    try:
        x, y = map(float, () if isinstance(pair, (str, bytes, set, Mapping)) else pair)
    except (TypeError, ValueError):
        x = y = math.nan
    if not (math.isfinite(x) and math.isfinite(y)):
        raise InputError(
            f"positions gives {brief(pair)} for the place {brief(place)}, not two finite numbers"
        )
    return x, y
