"""The values that a variable may take."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence, Sized
from datetime import datetime
from functools import cached_property
from itertools import compress, islice
from operator import is_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError, warn
from deap_csp.model.limits import limits
from deap_csp.model.measures import MOST_STEPS, NUMBER, Measure, measure_of, reading
from deap_csp.model.progressions import SHORTEST, Progression, progression_of
from deap_csp.model.values import (
    ABSENT,
    TOLD_BY_EQUALITY,
    Positions,
    in_fixed_order,
    is_integer_type,
    is_missing,
    is_number_type,
    likeness,
    plain,
    unpacked,
)
from deap_csp.pulse import paced

MOST_IN_RANGE = 2**60 + 1
"""A range takes no memory, so it may have this many values whatever the limit."""
MOST_EVEN = 10**8
"""The same for other evenly spaced values. A schedule may also list this many starts."""


class Domain:
    """Distinct values in the order given. Equal domains are shared, so compare them with `is`."""

    def __init__(self, values: range | tuple[Any, ...]) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.values)

    def __getitem__(self, index: int) -> Any:
        return self.values[index]

    def __contains__(self, value: object) -> bool:
        if type(value) is int and type(self.values) is range:
            return value in self.values
        try:
            return self.positions[value] != ABSENT
        except TypeError:
            return False

    def __repr__(self) -> str:
        return f"Domain({self.values!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Domain, (self.values,)

    @cached_property
    def index(self) -> dict[Any, int]:
        """The position of each value."""
        return {value: position for position, value in enumerate(self.values)}

    @cached_property
    def positions(self) -> Positions | _RangePositions:
        """As `index`, but it finds a date by its `datetime64`, and gives `ABSENT` for the rest."""
        is_long = type(self.values) is range and len(self) >= SHORTEST
        return _RangePositions(self.values) if is_long else Positions(self.values)  # type: ignore[arg-type]

    @cached_property
    def is_integer(self) -> bool:
        """Whether every value is an integer."""
        return all(map(is_integer_type, {*map(type, self.samples)}))

    @property
    def is_even(self) -> bool:
        """Whether it is known that the values are evenly spaced, and they are not listed."""
        return isinstance(self, EvenDomain) or type(self.values) is range

    @property
    def integers(self) -> NDArray[Any]:
        """The values of an integer domain: int64 where they fit, Python integers otherwise."""
        check_size(len(span := self.values), MOST_EVEN)
        if isinstance(span, range) and max(map(abs, (span.start, span.stop, span.step))) < 2**62:
            return span.start + span.step * np.arange(len(span))  # too cheap to keep
        return self._integers

    @cached_property
    def _integers(self) -> NDArray[Any]:
        exact = [int(value) for value in self.values]
        fits = max(map(abs, exact), default=0) < 2**62
        return np.array(exact, dtype=np.int64 if fits else object)

    @cached_property
    def measure(self) -> Measure | None:
        """The values as integers, if all are numbers, or times of one kind."""
        span = self.values
        if not isinstance(span, range):
            return measure_of(span)
        fits = span and max(abs(span.start), abs(span.stop)) < MOST_STEPS
        return Measure(0, 1, span, NUMBER) if fits else None

    @cached_property
    def samples(self) -> Sequence[Any]:
        """One value of each type, with and without a time zone."""
        if isinstance(self.values, range):
            return self.values[:1]
        return [*{(type(it), getattr(it, "tzinfo", None) is None): it for it in self}.values()]

    def sliced(self, part: slice) -> Domain:
        kept = Domain(self.values[part])
        if type(self.values) is tuple and (measure := vars(self).get("measure")):
            kept.measure = measure._replace(steps=measure.steps[part]) if kept else None
        return kept


class _RangePositions:
    def __init__(self, span: range) -> None:
        self._span = span

    def __getitem__(self, value: Any) -> int:
        try:
            whole = int(value := plain(value))
            return self._span.index(whole) if whole == value else ABSENT
        except (TypeError, ValueError, OverflowError):
            return ABSENT


class EvenDomain(Domain):
    """Evenly spaced values, which are listed only for those who ask for `values`."""

    measure: Measure

    def __init__(self, progression: Progression) -> None:
        self.progression, self.measure = progression, progression.measure()
        self.samples = [progression[-1]]

    @cached_property
    def values(self) -> tuple[Any, ...]:  # type: ignore[override]
        return tuple(self)

    def __len__(self) -> int:
        return len(self.progression)

    def __iter__(self) -> Iterator[Any]:
        return paced(self.progression)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index] if isinstance(index, slice) else self.progression[index]

    def __contains__(self, value: object) -> bool:
        found, (origin, grain, steps, kind) = reading(value), self.measure
        if found is None or found[1] != kind:
            return super().__contains__(value)
        step = (found[0] - origin) // grain
        return step in steps and bool(plain(self[steps.index(step)]) == plain(value))  # type: ignore[union-attr]

    def __reduce__(self) -> tuple[Any, ...]:
        return EvenDomain, (self.progression,)

    @property
    def integers(self) -> NDArray[Any]:
        if max(abs(self[0]), abs(self[-1])) >= MOST_STEPS:
            return self._integers
        return int(self.measure.origin) + int(self.measure.grain) * self.measure.step_array

    def sliced(self, part: slice) -> Domain:
        kept = self.progression.sliced(part)
        return EvenDomain(kept) if kept else Domain(())


class DomainPool:
    """Hands out one `Domain` for each distinct list of values."""

    _latest: Domain | None = None  # many variables are declared with one list, one after another

    def __init__(self) -> None:
        self._domains: dict[Any, Domain] = {}
        self._own: set[Domain] = set()
        self._latest_values: tuple[Any, ...] = ()

    def get(self, values: Iterable[Any]) -> Domain:
        """The domain of `values`, without repeats. Its size is checked before it is stored."""
        if isinstance(values, Domain):
            if values in self._own:
                return values
            values = values.progression if isinstance(values, EvenDomain) else values.values
        if isinstance(values, range):
            check_range(values)
            return self._shared(values, Domain(values))
        if isinstance(values, Sized) and getattr(values, "ndim", None) != 0:
            check_size(len(values), MOST_EVEN)
        if not isinstance(values, (list, tuple)):
            return self._of(values)
        if self._latest is None or not _are_identical(values, self._latest_values):
            self._latest, self._latest_values = self._of(values), tuple(values)
        return self._latest

    def part(self, domain: Domain, kept: NDArray[np.bool_]) -> Domain:
        """The values that are kept. A bound on a range leaves a range, which costs no memory."""
        count = int(np.count_nonzero(kept))
        if count == len(domain):
            return domain
        if count and domain.is_even:
            first = int(kept.argmax())
            step = 1 + int(kept[first + 1 :].argmax()) if count > 1 else 1
            even = slice(first, first + count * step, step)
            if np.count_nonzero(kept[even]) == count:
                return self.get(domain.sliced(even))
        values = tuple(compress(domain.values, kept.tolist()))
        if len(values) < SHORTEST:
            return self.get(values)
        part = self._shared((domain, np.packbits(kept).tobytes()), Domain(values))
        if (measure := domain.measure) is not None:
            part.measure = measure._replace(steps=measure.step_array[kept])
        if len(domain.samples) == 1:
            part.samples = values[-1:]
        return part

    def __getstate__(self) -> dict[str, Any]:
        return {"_domains": self._domains, "_own": self._own}

    def _of(self, values: Iterable[Any]) -> Domain:
        even = values if isinstance(values, Progression) else progression_of(values)
        if even is None or len(even) < SHORTEST:
            distinct = _distinct_values(values)
            if (even := progression_of(distinct)) is None:
                return self._shared(_likeness_of_all(distinct), Domain(distinct))
        return self._shared(even.key(), EvenDomain(even))

    def _shared(self, key: Any, domain: Domain) -> Domain:
        domain = self._domains.setdefault(key, domain)
        self._own.add(domain)
        return domain


def _are_identical(values: Sequence[Any], others: Sequence[Any]) -> bool:
    return len(values) == len(others) and all(map(is_, values, others))


def _likeness_of_all(values: tuple[Any, ...]) -> Hashable:
    """Equal is not the same: a user expects their own values back."""
    if len(values) >= SHORTEST and len(kinds := {*map(type, values)}) == 1:
        is_naive = kinds == {datetime} and not any(it.tzinfo or it.fold for it in values)
        if kinds <= TOLD_BY_EQUALITY or is_naive:
            return *kinds, values
        if kinds == {float}:
            return np.array(values).tobytes()
    return tuple(map(likeness, paced(values)))


def check_size(size: int, free: int = 0) -> None:
    """Refuse a domain above the limit, unless it has no more than `free` values."""
    if size > free:
        limits.check("domain_size", size, f"a domain of {size:,} values")


def check_range(values: range) -> None:
    if (size := -((values.start - values.stop) // values.step)) > MOST_IN_RANGE:
        raise InputError(f"a range of {size:,} values; its ends may be at most 2**60 steps apart")


def _distinct_values(values: Iterable[Any]) -> tuple[Any, ...]:
    if hasattr(values, "itertuples"):
        raise InputError(
            "a domain cannot be a data frame; pass one column, or frame.itertuples(index=False)"
        )
    if isinstance(values, Sized) and getattr(values, "ndim", None) != 0:
        check_size(len(values))
    try:
        listed = list(islice(unpacked(values), limits.domain_size + 1))
        distinct = tuple(dict.fromkeys(listed))
    except TypeError as error:
        raise InputError(f"a domain must be an iterable of hashable values ({error})") from None
    check_size(len(listed))
    if not {*map(type, listed)} <= TOLD_BY_EQUALITY:
        _check_values(listed, distinct)
    return tuple(in_fixed_order(distinct)) if isinstance(values, (set, frozenset)) else distinct


def _check_values(listed: list[Any], distinct: tuple[Any, ...]) -> None:
    kinds = {*map(type, distinct)}
    is_sound = kinds == {datetime} or (kinds == {float} and not any(map(math.isnan, distinct)))
    for value in () if is_sound else distinct:
        if getattr(type(value), "is_term", False):
            raise InputError(f"a domain holds values; for the term {value!r}, use isin or element")
        if is_missing(value):
            raise InputError(
                f"its domain holds {value!r}, which equals nothing; drop it, or use None"
            )
    if len(distinct) < len(listed):
        kept = dict(zip(distinct, distinct))
        for value in listed:
            kind: type = type(value)
            if not is_number_type(kind) and repr(value) != repr(kept[value]):
                warn(
                    f"a domain holds {kept[value]!r} and {value!r}, which are equal and count once"
                )
                return
