"""The user's values: which are numbers, which are the same, and how to get them out of arrays."""

from __future__ import annotations

import math
import numbers
from collections.abc import Collection, Hashable, Iterable
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.pulse import paced

TOLD_BY_EQUALITY = frozenset([int, bool, str, bytes, type(None), date, timedelta, Fraction])
ABSENT = -2  # the position of a value that is not there
_TOLD_BY_REPR = (float, complex, Decimal, range)
_NUMPY_TIMES = (np.datetime64, np.timedelta64)
_FINE_UNITS = ("ns", "ps", "fs", "as")


@lru_cache(maxsize=256)
def is_integer_type(kind: type) -> bool:
    """numpy counts its time spans among the integers, and we do not."""
    return issubclass(kind, (numbers.Integral, np.bool_)) and not issubclass(kind, np.timedelta64)


@lru_cache(maxsize=256)
def is_number_type(kind: type) -> bool:
    """Whether values of this type are real numbers."""
    real = issubclass(kind, (numbers.Real, Decimal, np.bool_))
    return real and not issubclass(kind, np.timedelta64)


def exactly(value: Any) -> Any:
    """A finite number as an integer or a fraction, and anything else as it is.

    A float counts as the decimal that it prints as, and numpy's times lose needless nanoseconds.
    """
    kind: type = type(value)
    if kind is int:
        return value
    if not is_number_type(kind):
        return coarsened(value)
    if is_integer_type(kind):
        return int(value)
    try:
        fraction = value if kind is Fraction else Fraction(str(value))
    except ValueError:
        return float(value)
    return fraction.numerator if fraction.denominator == 1 else fraction


def exact(number: Any) -> int | Fraction:
    """`number` as a Python integer or fraction, which neither overflow nor round."""
    result = exactly(number)
    if type(result) not in (int, Fraction):
        raise InputError(f"sums work on finite real numbers, not {number!r}")
    return result


def whole_numbers(*lists: Iterable[Any]) -> tuple[list[list[int]], int]:
    """The `exact` numbers of each list as numerators, and the denominator that all share."""
    exacts: list[Any] = [list(map(exact, paced(each))) for each in paced(lists)]
    unit = math.lcm(*{it.denominator for it in paced(chain(*exacts))})
    if unit > 1:
        exacts = [[int(it * unit) for it in paced(each)] for each in paced(exacts)]
    return exacts, unit


class Identity:
    """Stands for an object in a key, and equals only what stands for that very object."""

    __slots__ = ("thing",)

    def __init__(self, thing: Any) -> None:
        self.thing = thing

    def __eq__(self, other: object) -> bool:
        return type(other) is Identity and self.thing is other.thing

    def __hash__(self) -> int:
        return id(self.thing)


def likeness(value: Any) -> Hashable:
    """Equal for two values only if nothing can tell them apart.

    `==` is not enough: it holds for 1 and True, 0.0 and -0.0, and one instant in two time zones.
    """
    kind: type = type(value)
    if kind in TOLD_BY_EQUALITY:
        return kind, value
    if kind in _TOLD_BY_REPR:
        return kind, repr(value)
    if isinstance(value, (tuple, frozenset)) and not hasattr(value, "__dict__"):
        return kind, tuple(map(likeness, value))
    if kind in (datetime, time):
        return kind, value.replace(tzinfo=None), value.fold, Identity(value.tzinfo)
    if isinstance(value, (datetime, timedelta)) and kind.__module__.startswith("pandas"):
        zone = Identity(getattr(value, "tzinfo", None))
        return kind, repr(value), getattr(value, "unit", None), zone
    if isinstance(value, np.generic) and kind is not np.void:
        return kind, value.dtype.str, value.tobytes()
    return Identity(value)


def plain(value: Any) -> Any:
    """Python's own spelling of one of numpy's values, which may be equal and yet hash apart."""
    kind = type(value)
    if kind in TOLD_BY_EQUALITY:
        return value
    if kind in (np.float16, np.float32):
        return float(str(value))
    if kind in _NUMPY_TIMES:
        value = coarsened(value)
        return value if type(value.item()) is int else value.item()
    if kind is tuple:
        return tuple(map(plain, value))
    has_nanoseconds = getattr(value, "nanosecond", 0) or getattr(value, "nanoseconds", 0)
    return value.to_numpy() if has_nanoseconds and hasattr(value, "to_numpy") else value


def coarsened(value: Any) -> Any:
    """A numpy time in microseconds if nothing is lost: a finer one never equals a `datetime`."""
    if type(value) not in _NUMPY_TIMES or np.datetime_data(value.dtype)[0] not in _FINE_UNITS:
        return value
    rounded = value.astype(f"{value.dtype.kind}8[us]")
    return rounded if rounded == value else value


class Positions(dict[Any, int]):
    """The position of each of some values, also under another spelling."""

    def __init__(self, values: Collection[Any]) -> None:
        super().__init__(zip(values, range(len(values))))
        if not {*map(type, values)} <= TOLD_BY_EQUALITY:
            firsts: dict[Any, int] = {}
            for position, value in enumerate(paced(values)):
                self[value] = firsts.setdefault(plain(value), position)
            self.update(firsts)

    def __missing__(self, value: Any) -> int:
        return self.get(plain(value), ABSENT)

    def __reduce__(self) -> tuple[Any, ...]:
        return Positions, ((),), None, None, iter(self.items())


def is_missing(value: Any) -> bool:
    """Whether `value` is or holds a NaN, NaT or NA, which not even equals itself."""
    if type(value) in TOLD_BY_EQUALITY:
        return False
    if isinstance(value, (tuple, frozenset)):
        return any(map(is_missing, value))
    try:
        return bool(value != value)
    except (TypeError, ArithmeticError):  # pandas' NA; a signalling NaN
        return True


def in_fixed_order(values: Iterable[Any]) -> list[Any]:
    """The items of a set, whose own order can change between processes. A seed must repeat."""
    items = sorted(values, key=_fixed_text)
    try:
        return sorted(items)
    except TypeError:
        return items


def _fixed_text(value: Any) -> str:
    if isinstance(value, frozenset):
        return f"frozenset({sorted(map(_fixed_text, value))})"
    return repr(value)


def unpacked(values: Iterable[Any]) -> Iterable[Any]:
    """The items of an array or a pandas column, as Python's values where those mean the same.

    Nanoseconds would become integers, and a float32 0.1 would become 0.10000000149.
    """
    dtype = getattr(values, "dtype", None)
    if not isinstance(values, np.ndarray):
        narrow = getattr(dtype, "kind", "") == "f" and getattr(dtype, "itemsize", 8) < 8
        return unpacked(np.asarray(values)) if narrow else values
    if values.ndim == 0:
        raise TypeError("an array of no dimensions has no items")
    if values.ndim > 1:
        return [tuple(unpacked(row)) for row in np.asarray(values)]
    if values.dtype.names:
        return list(zip(*(unpacked(values[field]) for field in values.dtype.names)))
    items = values.tolist()
    if values.dtype.kind in "mM":
        lossy = any(item is None or type(item) is int for item in items)
    else:
        lossy = values.dtype.kind == "f" and values.dtype.itemsize < 8
    return list(values) if lossy else items
