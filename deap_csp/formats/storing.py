"""Names and values as the JSON of a legend, and back. Nothing in it is executed."""

from __future__ import annotations

from collections.abc import Hashable
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

_INTRODUCED = {
    **dict.fromkeys(["date", "datetime", "time", "timedelta", "decimal", "numpy"], 2),
    **dict.fromkeys(["pandas", "progression"], 4),
}
_LARGEST_EXPONENT = 5000  # a short decimal could stand for a huge integer


def stored(thing: Any) -> Any:
    """A name or value as JSON. Raises `TypeError` unless an equal one can be read back."""
    if isinstance(thing, np.generic) and thing.dtype.kind in "biufU":
        is_narrow = thing.dtype.kind == "f" and thing.itemsize < 8  # counts as what it prints as
        thing = float(str(thing)) if is_narrow else thing.item()
    kind = type(thing)
    if thing is None or isinstance(thing, (int, str)) or (kind is float and thing == thing):
        return thing
    if isinstance(thing, tuple):
        return [stored(item) for item in thing]
    if isinstance(thing, frozenset):
        return {"frozenset": sorted(map(stored, thing), key=repr)}
    if isinstance(thing, bytes):
        return {"bytes": thing.hex()}
    if isinstance(thing, Fraction):
        return {"fraction": [thing.numerator, thing.denominator]}
    if kind is Decimal and thing.is_finite() and abs(thing.adjusted()) <= _LARGEST_EXPONENT:
        return {"decimal": str(thing)}
    if kind is date:
        return {"date": thing.isoformat()}
    if kind in (datetime, time):
        clock = thing.replace(tzinfo=None).isoformat()
        return {kind.__name__: [clock, thing.fold, _stored_zone(thing.tzinfo)]}
    if kind is timedelta:
        return {"timedelta": [thing.days, thing.seconds, thing.microseconds]}
    if kind in (np.datetime64, np.timedelta64):
        return {"numpy": [thing.dtype.str[1:], int(thing.astype(np.int64))]}
    if kind.__name__ in ("Timestamp", "Timedelta") and kind.__module__.startswith("pandas"):
        return {"pandas": [stored(thing.asm8), _stored_zone(getattr(thing, "tzinfo", None))]}
    raise TypeError(kind.__name__)


def _stored_zone(zone: tzinfo | None) -> Any:
    if isinstance(zone, timezone):
        return stored(zone.utcoffset(None))
    if zone is None or (type(zone).__name__ == "ZoneInfo" and getattr(zone, "key", None)):
        return getattr(zone, "key", None)
    raise TypeError(type(zone).__name__)


def version_for(thing: Any) -> int:
    """The first version of the legend that knows all the kinds of values in some JSON."""
    if isinstance(thing, dict):
        own = (_INTRODUCED.get(key, 1) for key in thing)
        return max([*own, version_for(list(thing.values()))])
    return max(map(version_for, thing), default=1) if isinstance(thing, (list, tuple)) else 1


def revived(thing: Any) -> Hashable:
    """What `stored` was given. Raises `ValueError` for what it cannot have made."""
    match thing:
        case list():
            return tuple(map(revived, thing))
        case {"frozenset": list(members)}:
            return frozenset(map(revived, members))
        case {"bytes": str(digits)}:
            return bytes.fromhex(digits)
        case {"fraction": [int(numerator), int(denominator)]} if denominator:
            return Fraction(numerator, denominator)
        case {"decimal": str(digits)} if abs(Decimal(digits).adjusted()) <= _LARGEST_EXPONENT:
            return Decimal(digits)
        case {"date": str(day)}:
            return date.fromisoformat(day)
        case {"datetime": [str(clock), int(fold), zone]}:
            return datetime.fromisoformat(clock).replace(fold=fold, tzinfo=_revived_zone(zone))
        case {"time": [str(clock), int(fold), zone]}:
            return time.fromisoformat(clock).replace(fold=fold, tzinfo=_revived_zone(zone))
        case {"timedelta": [int(days), int(seconds), int(microseconds)]}:
            return timedelta(days, seconds, microseconds)
        case {"numpy": [str(kind), int(ticks)]} if kind[:2] in ("M8", "m8") and "," not in kind:
            return np.int64(ticks).astype(kind)
        case {"pandas": [{"numpy": _} as ticks, zone]}:
            return _of_pandas(revived(ticks), _revived_zone(zone))
        case dict():
            raise ValueError("a value of an unknown kind")
    return thing


def _of_pandas(ticks: Any, zone: tzinfo | None) -> Hashable:
    try:
        import pandas as pd
    except ImportError:
        raise ValueError("its times need pandas, which is not installed") from None
    if isinstance(ticks, np.timedelta64):
        return pd.Timedelta(ticks)
    moment = pd.Timestamp(ticks)
    return moment if zone is None else moment.tz_localize("UTC").tz_convert(zone)


def _revived_zone(zone: Any) -> tzinfo | None:
    if not isinstance(zone, str):
        return None if zone is None else timezone(revived(zone))  # type: ignore[arg-type]
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(zone)
    except (KeyError, OSError):
        raise ValueError(f"the time zone {zone!r} is not known here") from None
