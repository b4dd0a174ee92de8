"""What a result keeps of its routes: plain data without the matrices, so that it pickles small."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from deap_csp.model.measures import Scaling
from deap_csp.model.routes.figures import Figures
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.routes import Routes, _scaling_of
from deap_csp.model.routes.timing import Timing
from deap_csp.pulse import paced

_MOST_OF_A_KIND = 10  # a model may have amounts of its own for each stop


class Journey(NamedTuple):
    """One vehicle's part. An open route has None for a depot."""

    vehicle: Hashable
    start: Hashable
    stops: list[Hashable]
    end: Hashable

    @property
    def depots(self) -> list[Hashable]:
        return [place for place in (self.start, self.end) if place is not None]

    @property
    def path(self) -> list[Hashable]:
        return [place for place in (self.start, *self.stops, self.end) if place is not None]


class Column(NamedTuple):
    name: str
    scaling: Scaling
    steps: list[int]  # at each visit, journey after journey
    final_name: str | None = None
    final_steps: Sequence[int] = ()  # at the end of each journey


class Itinerary(NamedTuple):
    name: Hashable
    journeys: list[Journey]
    left_out: list[Hashable]
    columns: list[Column]
    variables: Sequence[Hashable]


def itinerary_of(routes: Routes, assignment: Mapping[Any, Any]) -> Itinerary:
    """Where the assignment does not form routes, a stop that is on none counts as left out."""
    fleet, sources, timings = routes._parts()
    plan, places = fleet.value_in(assignment), fleet.places
    journeys = [
        Journey(vehicle, places[start], [places[stop] for stop in route], places[end])
        for vehicle, start, route, end in zip(fleet.vehicles, fleet.starts, plan.routes, fleet.ends)
    ]
    left_out = [stop for number, stop in enumerate(fleet.stops) if number not in plan.positions]
    amounts, matrices = ([it for it in sources._labels if it.steps.ndim == n] for n in (1, 2))
    columns = [column for it in _numbered(timings) for column in _times(*it, plan.routes)]
    columns += [_loads(*it, plan.routes) for it in _numbered(amounts)]
    columns += [_distances(*it, plan.routes, fleet) for it in _numbered(matrices)]
    return Itinerary(routes.name, journeys, left_out, columns, fleet.variables)


def _numbered(items: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    """With what follows the name of each one's column."""
    for number, item in enumerate(items[:_MOST_OF_A_KIND], 1):
        yield f" {number}" * (number > 1), item


def _times(suffix: str, timing: Timing, routes: Sequence[list[int]]) -> list[Column]:
    arrivals, starts, ends, backs = [], [], [], []
    for vehicle, route in paced(enumerate(routes)):
        trip, place = timing.trip(vehicle, route), timing.fleet.starts[vehicle]
        leaves = timing.earliest.item(place)
        for stop, begins in paced(zip(route, trip.begins)):
            arrivals.append(leaves + timing.travel.steps.item(place, stop))
            place, leaves = stop, begins + timing.service.item(stop)
            ends.append(leaves)
        starts += trip.begins
        backs.append(trip.back)
    return [
        Column(f"arrival{suffix}", timing.moments, arrivals),
        Column(f"start{suffix}", timing.moments, starts),
        Column(f"end{suffix}", timing.moments, ends, f"back{suffix}", backs),
    ]


def _loads(suffix: str, amounts: Figures, routes: Sequence[list[int]]) -> Column:
    sums = [[*accumulate(amounts.steps[route].tolist())] for route in paced(routes)]
    name, totals = f"load{suffix}", [it[-1] if it else 0 for it in sums]
    return Column(name, _scaling_of(amounts), [x for it in sums for x in it], name, totals)


def _distances(suffix: str, matrix: Figures, routes: Sequence[list[int]], fleet: Fleet) -> Column:
    steps, totals = [], []
    for start, route, end in paced(zip(fleet.starts, routes, fleet.ends)):
        *sums, total = accumulate(matrix.steps[[start, *route], [*route, end]].tolist())
        steps += sums
        totals.append(total if route else 0)
    return Column(f"distance{suffix}", _scaling_of(matrix), steps, f"distance{suffix}", totals)
