"""Evenly spaced values, kept as a `range` keeps integers."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, islice, repeat
from operator import attrgetter, is_, sub
from typing import Any

import numpy as np

from deap_csp.model.measures import Measure, reading
from deap_csp.model.values import exactly, is_missing, likeness, unpacked

SHORTEST = 256
"""Fewer values are simply listed."""
_FLOATS = (float, np.float64)
_TIMES = (date, timedelta, np.datetime64, np.timedelta64)
_POWERS_OF_TEN = [10**exponent for exponent in range(23)]  # those that a float holds exactly
_MOST_DIGITS = 10**15  # a decimal with fewer is what its float prints as


@dataclass(frozen=True, eq=False)
class Progression:
    """The values `first + step * place`. Floats are reckoned as the decimals that they print as."""

    first: Any
    step: Any
    places: range

    def __len__(self) -> int:
        return len(self.places)

    def __getitem__(self, index: int) -> Any:
        place = self.places[index]
        if type(self.first) in _FLOATS:
            start, step, denominator = self._decimals
            return type(self.first)((start + step * place) / denominator)
        return self.first + self.step * place

    def __iter__(self) -> Iterator[Any]:
        if type(self.first) in _FLOATS:
            floats = self._floats()
            return iter(floats.tolist() if type(self.first) is float else floats)
        return accumulate(repeat(self.step * self.places.step, len(self) - 1), initial=self[0])

    def sliced(self, part: slice) -> Progression:
        return replace(self, places=self.places[part])

    def key(self) -> Hashable:
        """Equal for two only if nothing can tell their values apart."""
        return likeness(self[0]), likeness(self[-1]), len(self)

    def measure(self) -> Measure:
        (origin, kind), (step, _) = reading(self[0]), reading(self.step)  # type: ignore[misc]
        sign = 1 if step > 0 else -1
        return Measure(
            origin, sign * step * self.places.step, range(0, sign * len(self), sign), kind
        )

    @cached_property
    def _decimals(self) -> tuple[int, int, int]:
        first, step = Fraction(exactly(self.first)), Fraction(self.step)
        needed = math.lcm(first.denominator, step.denominator)
        denominator = next((it for it in _POWERS_OF_TEN if it % needed == 0), 0)
        return int(first * denominator), int(step * denominator), denominator

    def _floats(self) -> Any:
        (start, step, denominator), places = self._decimals, self.places
        return (start + step * np.arange(places.start, places.stop, places.step)) / denominator


def progression_from(first: Any, second: Any, size: int) -> Progression | None:
    """The one that begins with these values, if its arithmetic is exact from end to end."""
    kind = type(first)
    is_known = kind in (int, *_FLOATS) or issubclass(kind, _TIMES)
    if not is_known or type(second) is not kind or is_missing((first, second)):
        return None
    with suppress(ArithmeticError, TypeError, ValueError):
        step = exactly(second) - exactly(first) if kind in _FLOATS else second - first
        if not (reading(first) and (stride := reading(step)) and stride[0]):
            return None
        found = Progression(first, step, range(size))
        if kind in _FLOATS:
            start, step, denominator = found._decimals
            if not denominator or max(abs(start), abs(start + step * size)) >= _MOST_DIGITS:
                return None
        origin, grain, steps, unit = found.measure()
        if reading(found[-1]) == (origin + grain * steps[-1], unit) and _are_same(found[0], first):
            return found
    return None


def progression_of(values: Any) -> Progression | None:
    """A long list, array or column as a progression, if that gives back just the same values."""
    is_listed = type(values) in (list, tuple)
    if not (is_listed or _is_column(values)) or len(values) < SHORTEST:
        return None
    ends = values[:2] + values[-1:] if is_listed else unpacked(values.take([0, 1, -1]))
    first, second, last = ends
    found = progression_from(first, second, len(values))
    if found is None or not _are_same(found[-1], last):
        return None
    if is_listed and {*map(type, values)} != {type(first)}:
        return None
    if type(first) in _FLOATS:  # by their bits, for the sake of -0.0
        is_even = np.asarray(values, dtype=np.float64).tobytes() == found._floats().tobytes()
    elif _has_fixed_frequency(values):
        is_even = True
    elif not is_listed:
        array = np.asarray(values, dtype=values.dtype.base)  # with a time zone, in UTC
        is_even = bool((np.diff(array) == np.diff(array[:2])).all())
    else:
        is_even = _is_even(values, found.step)
    return found if is_even else None


def _is_column(values: Any) -> bool:
    """Whether it is a plain array of numbers or times, or an index or a series that holds one."""
    if type(values) is not np.ndarray and not type(values).__module__.startswith("pandas"):
        return False
    dtype: Any = getattr(values, "dtype", None)
    is_numpys = isinstance(dtype, np.dtype) or hasattr(dtype, "tz")
    return is_numpys and values.ndim == 1 and dtype.kind in "iufmM"


def _has_fixed_frequency(values: Any) -> bool:
    """Whether pandas vouches for an index. In a time zone, its days are not all of one length."""
    kind = type(getattr(values, "freq", None)).__name__
    return kind in ("Hour", "Minute", "Second", "Milli", "Micro", "Nano")


def _is_even(values: Sequence[Any], step: Any) -> bool:
    first = values[0]
    zones = map(attrgetter("tzinfo"), values)
    if hasattr(first, "tzinfo") and not all(map(is_, zones, repeat(first.tzinfo))):
        return False
    for name in ("fold", "unit", "dtype"):
        if hasattr(first, name) and len({*map(attrgetter(name), values)}) > 1:
            return False
    return list(map(sub, islice(values, 1, None), values)).count(step) == len(values) - 1


def _are_same(one: Any, other: Any) -> bool:
    return likeness(one) == likeness(other)
