"""What `add_routes` returns, and the terms that it gives."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from deap_csp.collector import resting_collector
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint, Wording
from deap_csp.model.expression import Expression
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import Argument, call, constant
from deap_csp.model.operations import result_of
from deap_csp.model.routes.constraint import RoutesConstraint
from deap_csp.model.routes.figures import Figures
from deap_csp.model.routes.fleet import Fleet, listed
from deap_csp.model.routes.quantity import Name, Quantity
from deap_csp.model.routes.sources import Sources
from deap_csp.model.routes.timing import Timing, timing_of
from deap_csp.model.terms.sorts import INTEGER, TRUTH, UNKNOWN, Sort, sort_like
from deap_csp.model.terms.term import Term, Variable, compound, named
from deap_csp.model.variables import Variables
from deap_csp.pulse import paced
from deap_csp.wording import counted

_STOPS = sort_like([()])


class Routes:
    """Vehicles that each serve some stops in an order. Its methods give terms."""

    _as_operand = "write one of its terms, such as .distance(matrix)"

    def __init__(
        self,
        fleet: Fleet,
        variables: Variables,
        add_constraint: Callable[..., Any],
        sources: Sources | None = None,
        timings: Iterable[Timing] = (),
    ) -> None:
        self.name = fleet.name
        self._fleet, self._variables, self._add_constraint = fleet, variables, add_constraint
        self._sources = sources or Sources(fleet)
        self._clocks = [Clock(self, *each) for each in enumerate(timings)]
        self._terms: dict[Quantity, Term] = {}

    def vehicle(self, stop: Any) -> Variable:
        """The vehicle that serves a stop; None if it is left out."""
        fleet = self._fleet
        return self._variables.term(fleet.variables[len(fleet.stops) + fleet.stop_number(stop)])

    def visited(self, stop: Any) -> Term:
        """The condition that a stop is not left out."""
        served = compound("ne", (self.vehicle(stop), None), TRUTH)
        return named(f"{self.name}.visited({stop!r})", served)

    def position(self, stop: Any) -> Term:
        """How many stops its vehicle serves before it; 0 if it is left out."""
        number = self._fleet.stop_number(stop)
        return self._term(f"{self.name}.position({stop!r})", "position", number, INTEGER)

    def stops(self, vehicle: Any) -> Term:
        """The tuple of a vehicle's stops, in order."""
        number = self._fleet.vehicle_number(vehicle)
        return self._term(f"{self.name}.stops({vehicle!r})", "stops", number, _STOPS)

    def used(self, vehicle: Any) -> Term:
        """The condition that a vehicle has a stop."""
        number = self._fleet.vehicle_number(vehicle)
        return self._term(f"{self.name}.used({vehicle!r})", "used", number, TRUTH)

    def total(self, amounts: Any, vehicle: Any) -> Term:
        """The sum of the amounts of a vehicle's stops."""
        return self._load("total", amounts, vehicle)

    def peak(self, amounts: Any, vehicle: Any) -> Term:
        """The highest running sum of the amounts along a vehicle's route, which begins at 0."""
        return self._load("peak", amounts, vehicle)

    def distance(self, matrix: Any, vehicle: Any = None) -> Term:
        """How far a vehicle travels, or all of them. One that is not used travels nothing."""
        number = None if vehicle is None else self._fleet.vehicle_number(vehicle)
        with blaming(self.name):
            figures = self._sources.matrix(matrix, "distance")
        whose = "" if vehicle is None else f", {vehicle!r}"
        label = f"{self.name}.distance({self._sources.label(figures, matrix, 'matrix')}{whose})"
        return self._term(label, "distance", number, _scaling_of(figures), figures)

    @resting_collector()
    def clock(
        self, matrix: Any, service: Any = None, earliest: Any = None, latest: Any = None
    ) -> Clock:
        """The times along the routes, from the travel times in `matrix`.

        The others are each one value or by place. `service` is spent at stops. A vehicle leaves at
        the `earliest` of its start, and waits where it is early. `latest` adds a constraint for
        each deadline: on the beginning of service at a stop, and on the return to a depot.
        """
        fleet = self._fleet
        with blaming(self.name):
            travel = self._sources.matrix(matrix, "travel time")
            timing, deadlines = timing_of(fleet, travel, service, earliest, latest)
        self._clocks.append(clock := Clock(self, len(self._clocks), timing))
        for stop, deadline in paced(zip(fleet.stops, deadlines)):
            if deadline is not None:
                self._add_deadline(self.visited(stop), clock.at(stop), deadline, timing, 0)
        for vehicle, start, end in paced(zip(fleet.vehicles, fleet.starts, fleet.ends)):
            if deadlines[end] is not None:
                back, idle = clock.back(vehicle), int(timing.earliest[start])
                self._add_deadline(self.used(vehicle), back, deadlines[end], timing, idle)
        return clock

    def _add_deadline(
        self, applies: Term, time: Term, deadline: Any, timing: Timing, idle: int
    ) -> None:
        """`idle` is the time where the deadline does not apply."""
        is_met = time <= deadline
        is_harmless = result_of("le", (timing.moments(idle), deadline))
        self._add_constraint(is_met if is_harmless else applies.implies(is_met))

    def _load(self, name: Name, amounts: Any, vehicle: Any) -> Term:
        number = self._fleet.vehicle_number(vehicle)
        with blaming(self.name):
            figures = self._sources.amounts(amounts)
        own = self._sources.label(figures, amounts, "amounts")
        label = f"{self.name}.{name}({own}, {vehicle!r})"
        return self._term(label, name, number, _scaling_of(figures), figures)

    def _term(
        self, label: str, name: Name, subject: int | None, sort: Sort | Scaling, source: Any = None
    ) -> Term:
        """The same object each time, so that it can be a key."""
        quantity = Quantity(self._fleet, name, subject, source, label)
        if quantity not in self._terms:
            plan = Variable(self._fleet, UNKNOWN, self._variables._mark)
            term = compound("map", (plan, quantity), sort if isinstance(sort, Sort) else INTEGER)
            if isinstance(sort, Scaling) and sort != Scaling(0, 1, int):
                term = compound("map", (term, sort), sort_like([sort.sample]))
            self._terms[quantity] = named(label, term)
        return self._terms[quantity]

    def _parts(self) -> tuple[Fleet, Sources, list[Timing]]:
        """What a copy of the problem makes its own routes from."""
        return self._fleet, self._sources, [clock._timing for clock in self._clocks]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_terms": {}}

    def __repr__(self) -> str:
        stops, vehicles = len(self._fleet.stops), len(self._fleet.vehicles)
        return f"<Routes {self.name!r}: {counted(stops, 'stop')}, {counted(vehicles, 'vehicle')}>"


class Clock:
    """What `routes.clock` returns. Its methods give terms."""

    _as_operand = "write its .at(stop), .back(vehicle) or .duration(vehicle)"

    def __init__(self, routes: Routes, number: int, timing: Timing) -> None:
        self._routes, self._timing = routes, timing
        self._label = f"{routes.name}.clock{number + 1 if number else ''}"

    def at(self, stop: Any) -> Term:
        """When service begins at a stop. One that is left out has the clock's earliest time."""
        number = self._timing.fleet.stop_number(stop)
        return self._term("at", stop, number, self._timing.moments)

    def back(self, vehicle: Any) -> Term:
        """When a vehicle is at its end. One that is not used has the time when it could leave."""
        number = self._timing.fleet.vehicle_number(vehicle)
        return self._term("back", vehicle, number, self._timing.moments)

    def duration(self, vehicle: Any) -> Term:
        """A vehicle's least time away, if it leaves as late as the clock's `latest` allows."""
        number = self._timing.fleet.vehicle_number(vehicle)
        return self._term("duration", vehicle, number, self._timing.spans)

    def _term(self, name: Name, subject: Any, number: int, scaling: Scaling) -> Term:
        label = f"{self._label}.{name}({subject!r})"
        return self._routes._term(label, name, number, scaling, self._timing)

    def __repr__(self) -> str:
        return f"<Clock of routes {self._routes.name!r}>"


def _scaling_of(figures: Figures) -> Scaling:
    return Scaling(timedelta(0) if figures.kind is timedelta else 0, figures.unit, figures.kind)


@resting_collector()
def declared(fleet: Fleet, variables: Variables, optional: Any) -> list[Constraint]:
    """Add the variables of the routes, and give the constraints that go with them."""
    if isinstance(optional, bool):
        optional = fleet.stops * optional
    left_out = set(map(fleet.stop_number, listed(optional, "optional")))
    variables.declare_derived(fleet, (*fleet.stops, None), (*fleet.vehicles, None))
    is_served = Expression(call("ne", Argument(0), constant(None)))
    constraints: list[Constraint] = [RoutesConstraint(str(fleet.name), fleet)]
    for number, stop in paced(enumerate(fleet.stops)):
        if number not in left_out:
            name = Wording(f"{fleet.name}.visited({stop!r})")
            scope = [fleet.variables[len(fleet.stops) + number]]
            constraints.append(Constraint(name, scope, is_served))
    return constraints


@contextmanager
def blaming(name: Hashable) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"routes {name!r}: {error}") from error.__cause__
