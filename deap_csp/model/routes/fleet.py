"""The stops, vehicles and depots of one `add_routes`, and the names of its variables."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property
from numbers import Integral
from operator import is_, itemgetter
from types import SimpleNamespace
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.derived import Derived
from deap_csp.model.routes.plan import Plan
from deap_csp.model.terms.term import Term
from deap_csp.model.terms.written import brief
from deap_csp.model.values import (
    Positions,
    in_fixed_order,
    is_missing,
    unpacked,
)
from deap_csp.pulse import paced


class Fleet(Derived):
    """Places are numbered: the stops, then the depots, and then None if a route is open.

    Each stop has two variables: the next stop, and its vehicle. Both can be None. In a scope, the
    fleet stands for all of them, and its value is their `Plan`.
    """

    def __init__(self, name: Hashable, stops: Any, vehicles: Any, start: Any, end: Any) -> None:
        self.name, self._token = name, os.urandom(8)  # a copy is equal, and so takes its terms
        self.stops = _distinct(stops, "stop")
        is_count = isinstance(vehicles, Integral) and not isinstance(vehicles, bool)
        self.vehicles = _distinct(range(vehicles) if is_count else vehicles, "vehicle")
        if not self.vehicles:
            raise InputError("it needs at least one vehicle")
        ends = self._depots(start, "start") + self._depots(end, "end")
        depots = sorted(dict.fromkeys(ends), key=lambda place: place is None)
        self.places = (*self.stops, *depots)
        number_of = {place: number for number, place in enumerate(depots, len(self.stops))}
        numbers = [number_of[place] for place in ends]
        self.starts, self.ends = numbers[: len(self.vehicles)], numbers[len(self.vehicles) :]
        labels = _labels(self.stops)
        self.variables = tuple(
            [f"{name}.{field}({label})" for field in ("next", "vehicle") for label in labels]
        )
        self._latest: tuple[Sequence[Any], Plan] | None = None

    def _depots(self, given: Any, what: str) -> list[Any]:
        if not hasattr(given, "keys"):
            places = [given] * len(self.vehicles)
        elif lacking := [it for it in self.vehicles if it not in given]:
            raise InputError(f"its {what} has no place for vehicle {lacking[0]!r}")
        else:
            places = [given[vehicle] for vehicle in self.vehicles]
        for place in places:
            if not _can_name(place):
                raise InputError(
                    f"its {what} is a place, a mapping from vehicles to places, or None; "
                    f"{brief(place)} cannot be a place"
                )
            if self.has_stop(place):
                raise InputError(f"{place!r} is its {what}, so leave it out of the stops")
        return places

    @cached_property
    def stop_numbers(self) -> Positions:
        """None comes after the last, as in the next."""
        return Positions((*self.stops, None))

    @cached_property
    def vehicle_numbers(self) -> Positions:
        return Positions((*self.vehicles, None))

    @property
    def legs(self) -> int:
        """The most that a route can have."""
        return len(self.stops) + 1

    def has_stop(self, item: Any) -> bool:
        return _can_name(item) and 0 <= self.stop_numbers[item] < len(self.stops)

    def stop_number(self, stop: Any) -> int:
        return self._number(stop, self.stops, self.stop_numbers, "stop")

    def vehicle_number(self, vehicle: Any) -> int:
        return self._number(vehicle, self.vehicles, self.vehicle_numbers, "vehicle")

    def _number(self, item: Any, items: Sequence[Any], numbers: Positions, what: str) -> int:
        if isinstance(item, Term):
            raise InputError(f"a {what} is one of the routes' own values, not the term {item!r}")
        if _can_name(item) and 0 <= numbers[item] < len(items):
            return numbers[item]
        if what == "stop" and _can_name(item) and item is not None and item in self.places:
            raise InputError(f"{item!r} is a depot of routes {self.name!r}, and not a stop")
        known = {str(it): it for it in items}
        near = [repr(known[it]) for it in get_close_matches(str(item), known)]
        advice = f"; did you mean {' or '.join(near)}?" if near else ""
        raise InputError(f"routes {self.name!r} have no {what} {brief(item)}{advice}")

    def plan_of(self, values: Sequence[Any]) -> Plan:
        """From the values of its `variables`."""
        count = len(self.stops)
        successors = list(map(self.stop_numbers.__getitem__, values[:count]))
        vehicles = list(map(self.vehicle_numbers.__getitem__, values[count:]))
        return Plan(successors, vehicles, len(self.vehicles))

    def value_in(self, assignment: Mapping[Any, Any]) -> Plan:
        """The last is kept, since a user asks for one term after another."""
        values = itemgetter(*self.variables)(assignment) if self.stops else ()
        if (latest := self._latest) is None or not all(map(is_, values, latest[0])):
            latest = self._latest = values, self.plan_of(values)
        return latest[1]

    def values_of(self, routes: Iterable[Sequence[int]]) -> list[Any]:
        """Those of its `variables`, from the numbers of each vehicle's stops."""
        stops = self.stops
        values: list[Any] = [None] * len(self.variables)
        for vehicle, route in paced(zip(self.vehicles, routes)):
            for stop, successor in zip(route, [*map(stops.__getitem__, route[1:]), None]):
                values[stop], values[len(stops) + stop] = successor, vehicle
        return values

    def __eq__(self, other: object) -> bool:
        return type(other) is Fleet and self._token == other._token

    def __hash__(self) -> int:
        return hash(self._token)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_latest": None}

    @property
    def _as_stated(self) -> SimpleNamespace:
        """For a study's digest, which has the rest from the constraint of the routes."""
        return SimpleNamespace(name=self.name)

    def __repr__(self) -> str:
        return str(self.name)


def _can_name(item: Any) -> bool:
    if isinstance(item, Term):
        return False
    try:
        hash(item)
    except TypeError:
        return False
    return not is_missing(item)


def listed(given: Any, what: str) -> list[Any]:
    """The items of a collection, in an order that is the same in each process."""
    if hasattr(given, "columns"):
        raise InputError(f"{what} cannot be a data frame; pass its index or one column")
    if isinstance(given, (str, bytes)) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list, not {brief(given)}")
    return in_fixed_order(given) if isinstance(given, (set, frozenset)) else list(unpacked(given))


def _distinct(given: Any, what: str) -> tuple[Any, ...]:
    items = listed(given, f"its {what}s")
    for item in paced(items):
        if item is None or not _can_name(item):
            raise InputError(f"{brief(item)} cannot be a {what}: use a name, a number or a tuple")
    numbers = Positions(items)
    if len({*map(numbers.__getitem__, items)}) < len(items):
        twice = next(it for place, it in enumerate(items) if numbers[it] != place)
        raise InputError(f"{what} {twice!r} is listed twice")
    return tuple(items)


def _labels(stops: Sequence[Any]) -> list[str]:
    """They should name the same stops tomorrow, when a result is the start."""
    labels = list(map(repr, paced(stops)))
    if len({*labels}) < len(labels) or any(" at 0x" in label for label in labels):
        return [f"#{number}" for number in range(len(stops))]
    return labels
