"""Routes as lists of stops. Those of a start may be from a day with other stops."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.routes.fleet import Fleet, listed
from deap_csp.model.routes.quantity import Quantity
from deap_csp.model.routes.routes import blaming
from deap_csp.model.terms.term import Compound
from deap_csp.pulse import paced


def on_variables(
    fleet: Fleet, given: Iterable[tuple[Any, Any]], unknown_stops: list[str]
) -> Iterator[tuple[Any, Any]]:
    """The `stops` of a vehicle give way to the variables. It notes the stops that are gone.

    If there are routes in the start, a stop of which it says nothing is left out.
    """
    lists, by_name, others = {}, {}, []
    for key, value in paced(given):
        if (vehicle := _vehicle_of(fleet, key)) is not None:
            lists[vehicle] = value
        elif type(key) is str and key.startswith(f"{fleet.name}.next("):
            by_name[key] = value
        else:
            others.append((key, value))
    if lists or by_name:
        with blaming(fleet.name):
            values = fleet.values_of(_numbered(fleet, lists, unknown_stops))
        yield from zip(fleet.variables, values)
    yield from others
    for name, successor in paced(list(by_name.items())):
        yield name, _next_that_is_left(fleet, successor, by_name)


def with_stops_spelt_out(fleet: Fleet, assignment: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """For a check of the user's own plan, in which an unknown stop is a mistake."""
    if all(_vehicle_of(fleet, key) is None for key in paced(assignment)):
        return assignment
    unknown: list[str] = []
    spelt_out = dict(on_variables(fleet, assignment.items(), unknown))
    if unknown:
        raise InputError(f"routes {fleet.name!r} have no stop {unknown[0]}")
    return spelt_out


def _vehicle_of(fleet: Fleet, key: Any) -> int | None:
    """If the key is the term for its stops."""
    match key:
        case Compound(operator="named", operands=(_, Compound(operands=(_, quantity)))):
            if type(quantity) is Quantity and (quantity.fleet, quantity.name) == (fleet, "stops"):
                return quantity.subject
    return None


def _numbered(fleet: Fleet, lists: dict[int, Any], unknown: list[str]) -> list[list[int]]:
    routes: list[list[int]] = [[] for _ in fleet.vehicles]
    seen = set()
    for vehicle, stops in lists.items():
        for stop in paced(listed(stops, f"the stops of {fleet.vehicles[vehicle]!r}")):
            if not fleet.has_stop(stop):
                unknown.append(repr(stop))
            elif (number := fleet.stop_numbers[stop]) in seen:
                raise InputError(f"stop {stop!r} is listed twice")
            else:
                seen.add(number)
                routes[vehicle].append(number)
    return routes


def _next_that_is_left(fleet: Fleet, stop: Any, successors: dict[str, Any]) -> Any:
    for _ in successors:
        name = f"{fleet.name}.next({stop!r})"
        if stop is None or fleet.has_stop(stop) or name not in successors:
            break
        stop = successors[name]
    return stop
