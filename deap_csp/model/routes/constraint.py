"""The constraint that the variables of a fleet form routes, and how rules on them are broken."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from types import SimpleNamespace
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import value_of
from deap_csp.model.constraint import Breach, Constraint
from deap_csp.model.derived import WithDerived
from deap_csp.model.expression import OnTrees
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import Call, Node
from deap_csp.model.relations import Relation
from deap_csp.model.reporting import as_reported
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.quantity import Quantity
from deap_csp.model.values import Identity
from deap_csp.pulse import paced
from deap_csp.wording import counted

_MOST_TERMS = 3


@dataclass(frozen=True, eq=False, repr=False)
class Paths(Relation):
    """The stops of each vehicle form one path. One without a vehicle is on none."""

    fleet: Fleet

    def holds(self, values: Sequence[Any]) -> bool:
        return next(self.faults(values), None) is None

    def faults(self, values: Sequence[Any]) -> Iterator[str]:
        plan, stops, vehicles = self.fleet.plan_of(values), self.fleet.stops, self.fleet.vehicles
        for stop, (after, vehicle) in paced(enumerate(zip(plan.successors, plan.vehicles))):
            if vehicle == len(vehicles):
                if after < len(stops):
                    yield f"{stops[after]} follows {stops[stop]}, which has no vehicle"
            elif stop not in plan.positions:
                yield f"{stops[stop]} is given to {vehicles[vehicle]}, but is not on its route"
            elif after < len(stops) and plan.routes[vehicle][-1] == stop:
                is_loop = plan.vehicles[after] == vehicle
                where = "has been there" if is_loop else "does not serve it"
                yield f"{stops[after]} follows {stops[stop]}, but {vehicles[vehicle]} {where}"

    def contents(self) -> Iterable[Any]:
        return [Identity(self.fleet)]

    @property
    def _as_stated(self) -> SimpleNamespace:
        """For a study's digest. The stops and the vehicles are in the domains."""
        return SimpleNamespace(starts=self.fleet.starts, ends=self.fleet.ends)

    def __repr__(self) -> str:
        return f"Paths({self.fleet})"


class RoutesConstraint(Constraint):
    """Every term of the routes rests on it, so only its name can be changed."""

    __slots__ = ()
    relation: Paths

    def __init__(self, name: str, fleet: Fleet) -> None:
        super().__init__(name, fleet.variables, Paths(fleet))

    def __setattr__(self, field: str, value: Any) -> None:
        if field != "name":
            raise InputError(f"the {field} of the constraint of routes {self.name} cannot change")
        super().__setattr__(field, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return RoutesConstraint, (self.name, self.relation.fleet)

    def explained(self, assignment: Mapping[Any, Any]) -> Constraint:
        return Breach.of(self, self.relation.faults([assignment[name] for name in self.scope]))

    def __str__(self) -> str:
        fleet = self.relation.fleet
        sizes = counted(len(fleet.stops), "stop"), counted(len(fleet.vehicles), "vehicle")
        return f"{self.name} ({' on '.join(sizes)})"


def with_values(broken: Iterable[Constraint], assignment: Mapping[Any, Any]) -> list[Constraint]:
    """Each that has terms of routes reads as its name, and what the first of those terms are."""
    derived = WithDerived(assignment)

    def explained(constraint: Constraint) -> Constraint:
        if not any(type(name) is Fleet for name in constraint.scope):
            return constraint
        assert isinstance(constraint.relation, OnTrees)
        values = [derived[name] for name in constraint.scope]
        facts = (
            f"{label} is {_shown(tree, values)}"
            for label, tree in islice(_terms_in(constraint.relation._trees()), _MOST_TERMS)
        )
        return Breach(constraint, f"{constraint.name}, but {', '.join(dict.fromkeys(facts))}")

    return list(map(explained, paced(broken)))


def _terms_in(trees: Sequence[Node]) -> Iterator[tuple[str, Call]]:
    for tree in trees:
        if isinstance(tree, Call):
            inner: Any = tree.operands[0] if type(tree.operator) is Scaling else tree
            if type(inner.operator) is Quantity:
                yield inner.operator.label, tree
            else:
                yield from _terms_in(tree.operands)


def _shown(tree: Call, values: Sequence[Any]) -> Any:
    value = value_of(tree, values)
    return as_reported(value, tree.operator.kind) if type(value) is Fraction else value
