"""Numbers, dates and spans of time as exact amounts, so that many are handled without a list."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, timezone
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from deap_csp.model.values import Identity, exactly, is_number_type
from deap_csp.pulse import paced

Amount: TypeAlias = int | Fraction

DAY = 86_400 * 10**9
NUMBER = "number"
SPAN = "span"
FOREIGN_SPAN = "span of numpy or pandas"
DATE = "date"
NAIVE = "time without a zone"
INSTANT = "time with a fixed offset"
"""The kinds of values. That of a `datetime` in any other zone is the zone's `Identity`: Python
reckons by the clock's reading within one zone object, and by the true instant across two."""

MOST_STEPS = 2**56
_EPOCH = datetime(1970, 1, 1)
_NANOSECONDS = {"h": 3600 * 10**9, "m": 60 * 10**9, "s": 10**9, "ms": 10**6, "us": 1000, "ns": 1}


def reading(value: Any) -> tuple[Amount, Hashable] | None:
    """The amount and the kind of a value. Times are in nanoseconds, and moments since 1970."""
    kind: type = type(value)
    if kind is timedelta:
        return _nanoseconds(value), SPAN
    if kind is date:
        return (value.toordinal() - _EPOCH.toordinal()) * DAY, DATE
    if kind is datetime:
        if (zone := value.tzinfo) is None:
            return _nanoseconds(value - _EPOCH), NAIVE
        if type(zone) is timezone:
            return _nanoseconds(value - _EPOCH.replace(tzinfo=timezone.utc)), INSTANT
        return _nanoseconds(value - _EPOCH.replace(tzinfo=zone)), Identity(zone)
    if is_number_type(kind):
        return (amount, NUMBER) if type(amount := exactly(value)) in (int, Fraction) else None
    is_pandas = kind.__module__.startswith("pandas") and hasattr(value, "asm8")
    raw = value.asm8 if is_pandas else value
    if type(raw) not in (np.datetime64, np.timedelta64):
        return None
    unit, multiple = np.datetime_data(raw.dtype)
    amount = int(raw.view(np.int64)) * multiple * _NANOSECONDS.get(unit, 0)
    # numpy's other times do not mix with Python's as their amounts do.
    if unit not in _NANOSECONDS or (amount % 1000 and not is_pandas):
        return None
    if type(raw) is np.timedelta64:
        return amount, FOREIGN_SPAN
    return amount, INSTANT if is_pandas and value.tzinfo is not None else NAIVE


def _nanoseconds(span: timedelta) -> int:
    return span.days * DAY + span.seconds * 10**9 + span.microseconds * 1000


def common_grain(amounts: Sequence[Amount]) -> Amount:
    """The largest amount of which all are whole multiples; 0 if all are 0."""
    denominator = math.lcm(*{amount.denominator for amount in amounts})
    if denominator == 1:
        return math.gcd(*(amount.numerator for amount in amounts))
    numerators = (it.numerator * (denominator // it.denominator) for it in amounts)
    return Fraction(math.gcd(*numerators), denominator)


class Measure(NamedTuple):
    """Values of one kind, whose amounts are `origin + grain * steps[index]`."""

    origin: Amount
    grain: Amount  # above 0
    steps: range | NDArray[np.int64]
    kind: Hashable

    @property
    def bounds(self) -> list[int]:
        """The least and the most steps."""
        steps = self.steps
        ends = (steps[0], steps[-1]) if isinstance(steps, range) else (steps.min(), steps.max())
        return sorted(map(int, ends))

    @property
    def step_array(self) -> NDArray[np.int64]:
        steps = self.steps
        return np.arange(steps.start, steps.stop, steps.step) if type(steps) is range else steps  # type: ignore[return-value]


def measure_of(values: Iterable[Any]) -> Measure | None:
    """None unless there are some, all of one kind, and 64 bits can tell them apart."""
    amounts, first_kind = [], None
    for found in paced(map(reading, values)):
        if found is None or found[1] != (first_kind := first_kind or found[1]):
            return None
        amounts.append(found[0])
    if not amounts:
        return None
    denominator = math.lcm(*{amount.denominator for amount in amounts})
    whole = np.array([it.numerator * (denominator // it.denominator) for it in amounts], object)
    least = whole.min()
    grain = math.gcd(*(whole - least)) or (1 if first_kind == NUMBER else DAY)
    if (steps := (whole - least) // grain).max() >= MOST_STEPS:
        return None
    origin, unit = (exactly(Fraction(it, denominator)) for it in (least, grain))
    return Measure(origin, unit, steps.astype(np.int64), first_kind)


@dataclass(frozen=True)
class Steps:
    """The operator that says how many times `grain` a value lies after `origin`, rounded down."""

    origin: Amount
    grain: Amount

    def __call__(self, value: Any) -> int:
        found = reading(value)
        assert found is not None
        return (found[0] - self.origin) // self.grain

    def line(self, measure: Measure) -> tuple[int, int] | None:
        """Its results on some values as `factor * steps + offset`, if both are whole."""
        factor, rest = divmod(measure.grain, self.grain)
        return None if rest else (factor, (measure.origin - self.origin) // self.grain)

    def __repr__(self) -> str:
        return "steps"


@dataclass(frozen=True)
class Scaling:
    """The operator that gives the value so many times `grain` after `zero`."""

    zero: Any  # an exact number, a moment or a span
    grain: Amount
    kind: type  # the user's type of number, or timedelta for times

    def __call__(self, steps: int) -> Any:
        if self.kind is timedelta:
            return self.zero + timedelta(microseconds=int(steps) * self.grain // 1000)
        return exactly(self.zero + int(steps) * self.grain)

    @property
    def sample(self) -> Any:
        return self.zero if self.kind is timedelta else self.kind(1)

    def __repr__(self) -> str:
        return "scaled"
