"""The moments, spans and amounts of a schedule: checked, and read as exact numbers."""

from __future__ import annotations

from collections.abc import Hashable
from datetime import datetime, timedelta, timezone
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.measures import (
    DATE,
    DAY,
    FOREIGN_SPAN,
    INSTANT,
    NAIVE,
    NUMBER,
    SPAN,
    Amount,
    reading,
)
from deap_csp.model.terms.written import brief
from deap_csp.model.values import Identity, is_missing, plain

_SPANS = (SPAN, FOREIGN_SPAN)


def as_python(value: Any) -> Any:
    """One of numpy's times, or a span of pandas, as Python's own if nothing is lost."""
    if type(value) is int:
        return value
    value = plain(value)
    return value.to_pytimedelta() if hasattr(value, "to_pytimedelta") else value


def read_time(value: Any) -> tuple[Amount, Hashable] | None:
    """As `reading`, with one kind for all spans, and None for what is missing."""
    try:
        found = None if is_missing(value) else reading(as_python(value))
    except (TypeError, ValueError):
        return None
    return (found[0], SPAN) if found and found[1] in _SPANS else found


def calendar_of(moment: Any) -> Hashable | None:
    """The kind of a number, a date or the like; None if nothing can start at it."""
    found = read_time(moment)
    return found and found[1]


def moment_on(calendar: Hashable, moment: Any) -> Amount | None:
    """The amount of a moment, if it can be compared with those of a calendar."""
    if (found := read_time(moment)) is None:
        return None
    if found[1] == calendar or {found[1], calendar} == {DATE, NAIVE}:
        return found[0]
    is_zoned = isinstance(calendar, Identity)
    if getattr(moment, "tzinfo", None) is None or not (is_zoned or calendar == INSTANT):
        return None
    zone = calendar.thing if isinstance(calendar, Identity) else timezone.utc
    found = read_time(datetime.combine(moment.date(), moment.timetz()).astimezone(zone))
    return found and found[0]


def span_on(calendar: Hashable | None, span: Any, what: str) -> Amount:
    """The amount of a length or a set-up. Without a calendar, any kind will do."""
    if type(span) is int and (span == 0 or (span > 0 and calendar == NUMBER)):
        return span
    found = read_time(span)
    if found is None or found[1] not in (NUMBER, SPAN):
        raise InputError(f"{what} must be a number or a timedelta, not {brief(span)}")
    amount, kind = found
    if amount < 0:
        raise InputError(f"{what} cannot be negative, but it is {span}")
    if amount and calendar is not None and (kind == NUMBER) != (calendar == NUMBER):
        starts = "numbers" if calendar == NUMBER else "not numbers"
        raise InputError(
            f"{what} is {span!r}, but the starts are {starts}; "
            "use numbers for both, or dates with timedeltas"
        )
    if calendar == DATE and amount % DAY:
        raise InputError(f"{what} is {span}, but dates count whole days; use datetimes as starts")
    return amount


def no_time(calendar: Hashable) -> Any:
    return 0 if calendar == NUMBER else timedelta(0)


def quantity(amount: Any, what: str) -> Amount:
    """A capacity, or what a task takes of one."""
    found = read_time(amount)
    if found is None or found[1] != NUMBER:
        raise InputError(f"{what} must be a number, not {brief(amount)}")
    if found[0] < 0:
        raise InputError(f"{what} cannot be negative, but it is {amount}")
    return found[0]
