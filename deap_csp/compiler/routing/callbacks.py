"""A rule on routes that kernels cannot state, such as a Python function of a vehicle's stops."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.domain import Domain
from deap_csp.model.relations import Relation
from deap_csp.model.routes.quantity import Quantity, Readings

_WORK_OF_A_CALL = 5000


@dataclass(eq=False)
class RouteCallback:
    """It gets an index for each domain, the steps of each quantity, and then the routes."""

    relation: Relation
    domains: Sequence[Domain | None]  # of its scope, with None for routes
    quantities: Sequence[Quantity]
    routes: Sequence[Quantity]  # those that give the stops of a vehicle, all of one fleet
    label: str  # of the constraint, for an error
    work = _WORK_OF_A_CALL

    @cached_property
    def sizes(self) -> tuple[int, int]:
        fleet = self.routes[0].fleet
        return len(fleet.stops), len(fleet.vehicles)

    @property
    def vehicles(self) -> list[Any]:
        return [it.subject for it in self.routes]

    def __call__(self, numbers: list[int]) -> bool:
        given, readings = iter(numbers), Readings()
        values = [readings if it is None else it[next(given)] for it in self.domains]
        readings.update(zip(self.quantities, given))
        for quantity in self.routes:
            route = iter(given.__next__, self.sizes[0])
            readings[quantity] = tuple(map(quantity.fleet.stops.__getitem__, route))
        try:
            return bool(self.relation.holds(values))
        except InputError as error:
            raise type(error)(f"constraint {self.label}: {error}") from error.__cause__

    @cached_property
    def on_successors(self) -> Callable[[list[int]], bool]:
        """The same, with each stop's successor and then its vehicle first, and no routes."""
        stops = self.sizes[0]

        def holds(numbers: list[int]) -> bool:
            successors, given = numbers[:stops], numbers[2 * stops :]
            heads = {numbers[stops + it]: it for it in {*range(stops)} - {*successors}}
            for vehicle in self.vehicles:
                given.append(heads.get(vehicle, stops))
                while given[-1] < stops:
                    given.append(successors[given[-1]])
            return self(given)

        return holds

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # plain pickle refuses a lambda

        fields = self.relation, self.domains, self.quantities, self.routes, self.label
        return _revived, (cloudpickle.dumps(fields),)


def _revived(fields: bytes) -> RouteCallback:
    return RouteCallback(*pickle.loads(fields))
