"""What `routes.clock` was told, in whole steps from its earliest time."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from fractions import Fraction
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError
from deap_csp.model.measures import DATE, DAY, NUMBER, SPAN, Amount, Scaling, common_grain
from deap_csp.model.reporting import widest
from deap_csp.model.routes.figures import (
    MICROSECOND,
    MOST_CUT,
    MOST_EXACT,
    Figures,
    decimal_places,
)
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.sources import by_place, is_by_place
from deap_csp.model.schedules.times import as_python, calendar_of, moment_on, read_time
from deap_csp.model.terms.written import brief
from deap_csp.model.values import exactly, unpacked
from deap_csp.pulse import paced

NEVER = 2**50


class Trip(NamedTuple):
    begins: list[int]  # service at each stop
    back: int
    duration: int


@dataclass(frozen=True, eq=False, repr=False)
class Timing:
    """The arrays are by place."""

    fleet: Fleet
    travel: Figures
    service: NDArray[np.int64]
    earliest: NDArray[np.int64]
    latest: NDArray[np.int64]  # or NEVER
    moments: Scaling
    spans: Scaling

    def trip(self, vehicle: int, route: Sequence[int]) -> Trip:
        """It may leave later by what it waits in all, if that makes no stop late, or later."""
        service, earliest, latest = self._lists
        place = self.fleet.starts[vehicle]
        leaves = time = earliest[place]
        if not route:
            return Trip([], leaves, 0)
        begins, waited, delay = [], 0, latest[place] - leaves
        for following in paced([*route, self.fleet.ends[vehicle]]):
            arrives = time + service[place] + self.travel.steps.item(place, following)
            place, time = following, max(arrives, earliest[following])
            waited += time - arrives
            delay = min(delay, waited + max(0, latest[place] - time))
            begins.append(time)
        return Trip(begins[:-1], time, time - leaves - min(delay, waited))

    @cached_property
    def _lists(self) -> list[list[int]]:
        return [it.tolist() for it in (self.service, self.earliest, self.latest)]

    @cached_property
    def _as_stated(self) -> SimpleNamespace:
        """For a study's digest."""
        windows = Figures(np.array([self.service, self.earliest, self.latest]), 1, int)
        return SimpleNamespace(travel=self.travel, windows=windows)


def timing_of(
    fleet: Fleet, travel: Figures, service: Any, earliest: Any, latest: Any
) -> tuple[Timing, list[Any]]:
    """Also gives the deadline of each place as the user spells it, or None."""
    places = fleet.places
    services = _per_place(service, fleet.stops, "service", 0) + [None] * (
        len(places) - len(fleet.stops)
    )
    real = [place for place in places if place is not None]
    opens, closes = (
        _per_place(given, real, what, never) + [None] * (len(places) - len(real))
        for given, what, never in ((earliest, "earliest", -math.inf), (latest, "latest", math.inf))
    )
    calendar = _calendar(travel, [*opens, *closes])
    lengths = [_span(calendar, it, place) for it, place in paced(zip(services, places))]
    firsts, lasts = (
        [_moment(calendar, it, place, what) for it, place in paced(zip(times, places))]
        for times, what in ((opens, "earliest"), (closes, "latest"))
    )
    for start in {*fleet.starts}:
        if firsts[start] is None and calendar in (NUMBER, SPAN):
            opens[start], firsts[start] = 0 if calendar == NUMBER else timedelta(0), 0
        elif firsts[start] is None and (places[start] is not None or not any(opens)):
            raise InputError(f"earliest must say when vehicles can leave {places[start]!r}")
    for place, first, last, *given in paced(zip(places, firsts, lasts, opens, closes)):
        if None not in (first, last) and last < first:
            raise InputError(f"{place!r} opens at {given[0]}, after its latest time {given[1]}")
    origin, first_place = min((it, place) for place, it in enumerate(firsts) if it is not None)
    firsts = [0 if it is None else it - origin for it in firsts]
    longest = int(travel.row_maxima.sum()) * travel.unit
    horizon = max(firsts) + sum(lengths) + longest
    lasts = [None if it is None or it - origin >= horizon else it - origin for it in lasts]

    unit = _unit(calendar, travel, [*lengths, *firsts, *filter(None, lasts)], horizon)
    if calendar == DATE and unit % DAY:
        raise InputError("dates count whole days; use datetimes as earliest and latest")
    kinds = [travel.kind, *map(type, [*services, *opens])]
    kind = widest(kinds) if calendar == NUMBER else timedelta
    zero = as_python(opens[first_place]) if calendar != NUMBER else origin
    arrays = (
        np.array([NEVER if it is None else it // unit for it in paced(amounts)], dtype=np.int64)
        for amounts in (lengths, firsts, lasts)
    )
    scalings = Scaling(zero, unit, kind), Scaling(zero - zero, unit, kind)
    service_steps, earliest_steps, latest_steps = arrays
    latest_steps = np.maximum(latest_steps, earliest_steps)
    timing = Timing(
        fleet, travel.in_unit(unit), service_steps, earliest_steps, latest_steps, *scalings
    )
    return timing, closes


def _per_place(given: Any, places: Sequence[Any], what: str, never: float) -> list[Any]:
    """None where there is none."""
    entries = by_place(given, places, what, True) if is_by_place(given) else [given] * len(places)
    return [
        None if isinstance(it, float) and it == never != 0 else it
        for it in paced(unpacked(entries))
    ]


def _calendar(travel: Figures, moments: Sequence[Any]) -> Hashable:
    if travel.kind is not timedelta:
        return NUMBER
    calendars = (calendar_of(it) for it in moments if it is not None)
    return next((it for it in calendars if it not in (None, NUMBER)), SPAN)


def _span(calendar: Hashable, span: Any, place: Any) -> Amount:
    if span is None or (type(span) is int and span >= 0 and calendar == NUMBER):
        return span or 0
    found, wanted = read_time(span), NUMBER if calendar == NUMBER else SPAN
    if found is None or (found[1] != wanted and found != (0, NUMBER)):
        kind = "number" if calendar == NUMBER else "timedelta"
        raise InputError(
            f"the service at {place!r} must be a {kind}, as the travel times are, not {brief(span)}"
        )
    if found[0] < 0:
        raise InputError(f"the service at {place!r} cannot be negative, but it is {span}")
    return found[0]


def _moment(calendar: Hashable, moment: Any, place: Any, what: str) -> Any:
    if moment is None or (type(moment) is int and calendar == NUMBER):
        return moment
    if (amount := moment_on(calendar, moment)) is not None:
        return amount
    if read_time(moment) is None:
        cause = "write a number or a datetime, or None for no limit"
    elif calendar == NUMBER or calendar_of(moment) == NUMBER:
        cause = "use numbers for all times, or datetimes with travel times as timedeltas"
    else:
        cause = "use datetimes of one kind, all with a time zone or all without"
    raise InputError(f"the {what} of {place!r} is {brief(moment)}; {cause}")


def _unit(calendar: Hashable, travel: Figures, amounts: Sequence[Amount], horizon: Any) -> Amount:
    """The grain of all, unless that is too fine. The matrix is not copied if it need not be."""
    unit = common_grain([travel.unit, *{*amounts}])
    if calendar != NUMBER:
        unit = unit if unit % MICROSECOND == 0 else MICROSECOND
    if horizon <= 2 * MOST_EXACT * unit:
        return unit
    cut = exactly(Fraction(10) ** -decimal_places(horizon, MOST_CUT))
    return travel.unit if travel.unit < cut and horizon <= 2 * MOST_EXACT * travel.unit else cut
