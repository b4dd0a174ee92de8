"""The operator of a tree that measures something of the routes."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, Literal

from deap_csp.model.routes.figures import Figures
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.plan import Plan
from deap_csp.model.routes.timing import Timing

Name = Literal["position", "at", "stops", "used", "total", "peak", "distance", "back", "duration"]


class Readings(dict["Quantity", Any]):
    """Stands for a plan of which only these are known. A vehicle that it lacks has no stops."""

    def __missing__(self, stops: Quantity) -> tuple[()]:
        return ()


@dataclass(frozen=True, repr=False)
class Quantity:
    """Its operand is a `Plan`. Unless it gives the stops, it gives a whole number of steps."""

    fleet: Fleet
    name: Name
    subject: int | None  # a stop or a vehicle; None for all vehicles
    source: Any = None  # `Figures` or a `Timing`
    label: str = field(default="", compare=False)
    reads_routes = True  # for the modules that should not import it

    @property
    def idle(self) -> Any:
        """Its value for a stop that is left out, or a vehicle that is not used."""
        if self.name == "back":
            return int(self.source.earliest[self.fleet.starts[self.subject or 0]])
        return () if self.name == "stops" else 0

    def __call__(self, plan: Plan | Readings) -> Any:
        if isinstance(plan, Readings):
            return plan[self]
        name, subject, source = self.name, self.subject, self.source
        if subject is None:
            return sum(self._distance(*each) for each in enumerate(plan.routes))
        if name in ("position", "at"):
            if (position := plan.positions.get(subject)) is None or name == "position":
                return position or 0
            return plan.along(source.trip, plan.vehicles[subject]).begins[position]
        route = plan.routes[subject]
        if name == "stops":
            return tuple(map(self.fleet.stops.__getitem__, route))
        if name == "used":
            return bool(route)
        if isinstance(source, Timing):
            return getattr(plan.along(source.trip, subject), name)
        if name == "distance":
            return self._distance(subject, route)
        amounts = source.steps[route].tolist()
        return sum(amounts) if name == "total" else max(accumulate(amounts, initial=0))

    def _distance(self, vehicle: int, route: list[int]) -> int:
        assert isinstance(self.source, Figures)
        places = [self.fleet.starts[vehicle], *route, self.fleet.ends[vehicle]]
        return int(self.source.steps[places[:-1], places[1:]].sum()) if route else 0

    def __repr__(self) -> str:
        return self.label
