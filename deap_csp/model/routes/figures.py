"""Distances, amounts and times as whole numbers of one unit, in which routes are reckoned."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError, warn
from deap_csp.model.measures import NUMBER, SPAN, Amount, common_grain
from deap_csp.model.reporting import widest
from deap_csp.model.schedules.times import read_time
from deap_csp.model.terms.written import brief
from deap_csp.model.values import exactly, is_number_type
from deap_csp.pulse import paced

MOST_EXACT = 2**48
"""Up to so many steps on the longest route, the entries are kept exactly."""
MOST_CUT = 2**44
"""Where digits are dropped, fewer are kept, which leaves room for the weights of a cost."""
MICROSECOND = 1000
_SLAB = 2**17  # cells at a time, so that a large matrix is not copied whole
_NOISE = 2.0**-50  # 0.7 + 0.1 is a little below 0.8, and should not lose a whole step for it
_FEW_STEPS = 10**4

Naming = Callable[[tuple[Any, ...]], str]


@dataclass(frozen=True, eq=False, repr=False)
class Figures:
    """The entries are `unit * steps`, by stop or by two places. A span's unit is in nanoseconds."""

    steps: NDArray[np.int64]
    unit: Amount
    kind: type  # int, float, Fraction, Decimal or timedelta

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(np.ascontiguousarray(self.steps, "<i8").data).hexdigest()

    @cached_property
    def row_maxima(self) -> NDArray[np.int64]:
        return self.steps.max(axis=1)

    def equals(self, other: Figures) -> bool:
        if (self.unit, self.kind, self.steps.shape) != (other.unit, other.kind, other.steps.shape):
            return False
        return all(np.array_equal(self.steps[it], other.steps[it]) for it in _slabs(self.steps))

    def in_unit(self, unit: Amount) -> Figures:
        """Rounded down, if need be."""
        ratio = Fraction(self.unit) / unit
        if ratio == 1 or not self.steps.any():
            return self if ratio == 1 else Figures(self.steps, unit, self.kind)
        if ratio.numerator * int(self.steps.max()) < 2**63 and ratio.denominator < 2**63:
            steps = self.steps * ratio.numerator
            steps //= ratio.denominator
        else:
            steps = (self.steps.astype(object) * ratio.numerator // ratio.denominator).astype(int)
        return Figures(steps, unit, self.kind)

    @property
    def _as_stated(self) -> SimpleNamespace:
        return SimpleNamespace(steps=self.digest, unit=str(self.unit))


def figures_of(entries: NDArray[Any], legs: int, naming: Naming, is_signed: bool) -> Figures:
    """From an array that is ours to overwrite. A route adds up `legs` of its entries at most."""
    kind: type = {"f": float, "m": timedelta}.get(entries.dtype.kind, int)
    unit: Amount = 1
    if entries.dtype.kind not in "biufm":
        entries, unit, kind = _of_objects(entries, legs, naming)
    _check(entries, unit, naming, is_signed)
    if entries.dtype.kind == "m":
        entries = entries.astype("m8[us]", copy=False).view(np.int64)
        unit = (int(np.gcd.reduce(entries, axis=None)) or 10**6) * MICROSECOND
        while int(abs(entries).max(initial=0)) * MICROSECOND * legs > MOST_EXACT * unit:
            unit *= 10
        entries //= unit // MICROSECOND
    largest = max(-entries.min(initial=0).item(), entries.max(initial=0).item())
    if largest * legs > MOST_EXACT:
        cell = np.unravel_index(abs(entries).argmax(), entries.shape)
        raise InputError(
            f"{naming(cell)} is {entries[cell]}, which is too large: {legs:,} of that must add up "
            f"to less than {MOST_EXACT:.1e}"
        )
    if entries.dtype.kind == "f":
        entries, places = _of_floats(entries, largest * legs, naming)
        unit = exactly(Fraction(1, 10**places))
    return Figures(entries.astype(np.int64, order="C", copy=False), unit, kind)


def decimal_places(reach: Any, most: int) -> int:
    """The most with which `reach` stays within `most` steps. It can be below 0."""
    return min(22, math.floor(math.log10(most / reach))) if reach else 0


def _slabs(entries: NDArray[Any]) -> Iterator[slice]:
    rows = max(1, _SLAB * len(entries) // max(1, entries.size))
    return paced(slice(first, first + rows) for first in range(0, len(entries), rows))


def _check(entries: NDArray[Any], unit: Amount, naming: Naming, is_signed: bool) -> None:
    for rows in _slabs(entries):
        slab = entries[rows]
        is_wrong = ~np.isfinite(slab)
        if not is_signed:
            is_wrong |= slab < np.zeros((), slab.dtype)
        if is_wrong.any():
            first, *others = np.argwhere(is_wrong)[0].tolist()
            entry = entries[cell := (rows.start + first, *others)]
            if np.isfinite(entry):
                entry = entry.astype("m8[us]") if entry.dtype.kind == "m" else entry
                shown = entry.item() * unit
                raise InputError(f"{naming(cell)} cannot be negative, but it is {shown}")
            advice = "fill it in" if np.isnan(entry) else "write a large number instead"
            raise InputError(f"{naming(cell)} is {entry}; {advice}")


def _of_floats(entries: NDArray[Any], reach: float, naming: Naming) -> tuple[NDArray[Any], int]:
    """Each counts as the decimal that it prints as. If those are too long, they are cut."""
    places, most = 0, decimal_places(reach, MOST_EXACT)
    for rows in _slabs(entries):
        wide = entries[rows].astype(np.float64, copy=False)
        while places <= most and not np.array_equal(
            (np.rint(wide * 10.0**places) / 10.0**places).astype(entries.dtype), entries[rows]
        ):
            places += 1
    if is_cut := places > most:
        places = max(0, decimal_places(reach, MOST_CUT))
        _warn_if_coarse(entries, places, naming)
    steps = entries.view(np.int64) if entries.itemsize == 8 else np.empty(entries.shape, np.int64)
    for rows in _slabs(entries):
        scaled = entries[rows].astype(np.float64, copy=False) * 10.0**places
        steps[rows] = np.floor(scaled + abs(scaled) * _NOISE) if is_cut else np.rint(scaled)
    return steps, places


def _warn_if_coarse(entries: NDArray[Any], places: int, naming: Naming) -> None:
    sample = abs(entries.ravel()[:: 1 + entries.size // _SLAB])
    if sample.any() and np.quantile(sample[sample > 0], 0.1) * 10.0**places < _FEW_STEPS:
        cell = np.unravel_index(abs(entries).argmax(), entries.shape)
        warn(
            f"{naming(cell)} is {entries[cell]:g}, which leaves room for only {places} decimal "
            "places of the other entries; make it smaller"
        )


def _of_objects(entries: NDArray[Any], legs: int, naming: Naming) -> tuple[Any, Amount, type]:
    """As an array of numbers or spans, with its unit and its kind."""
    flat = entries.ravel().tolist()
    kinds = {*map(type, flat)}
    kind = widest(kinds)
    if all(map(is_number_type, kinds)) and kind not in (Fraction, Decimal):
        is_small = kind is int and max(map(abs, flat), default=0) < 2**63
        return entries.astype(np.int64 if is_small else np.float64), 1, kind
    readings: dict[Any, Any] = {}
    sort = None
    for place, entry in paced(enumerate(flat)):
        if getattr(entry, "__hash__", None) and entry in readings:
            continue
        found, cell = read_time(entry), np.unravel_index(place, entries.shape)
        if found is None or found[1] not in (NUMBER, SPAN):
            raise InputError(f"{naming(cell)} must be a number or a timedelta, not {brief(entry)}")
        if found[0] and found[1] != (sort := sort or found[1]):
            raise InputError(f"{naming(cell)} is {entry!r}; use all numbers or all timedeltas")
        readings[entry] = found[0]
    if not all(map(is_number_type, kinds)) and sort != NUMBER:
        steps = {entry: amount // MICROSECOND for entry, amount in readings.items()}
        return _looked_up(steps, flat).reshape(entries.shape).view("m8[us]"), 1, timedelta
    unit = common_grain([*readings.values(), 1])
    if max(map(abs, readings.values())) * legs > MOST_EXACT * unit:
        return np.array([float(readings[it]) for it in paced(flat)]).reshape(entries.shape), 1, kind
    steps = {entry: amount // unit for entry, amount in readings.items()}
    return _looked_up(steps, flat).reshape(entries.shape), unit, kind


def _looked_up(steps: dict[Any, int], entries: list[Any]) -> NDArray[np.int64]:
    return np.fromiter(map(steps.__getitem__, entries), np.int64, len(entries))
