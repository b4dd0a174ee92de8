"""A constraint or a wish that has terms of routes: as any other, or else as a callback."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from deap_csp.compiler.flattening.fleets import Fleets
from deap_csp.compiler.flattening.posting import Poster, Range
from deap_csp.compiler.rewriting.trees import ROUTES, conjuncts_of, variables_of
from deap_csp.compiler.routing.callbacks import RouteCallback
from deap_csp.compiler.views import BeyondKernels, View
from deap_csp.errors import InputError
from deap_csp.model.arithmetic import truth_of
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call, Constant, Node, constant, foreign_operators
from deap_csp.model.relations import Relation
from deap_csp.model.routes.quantity import Quantity, Readings
from deap_csp.pulse import paced, paced_if_many

_NONE = constant(None)


class RouteRules:
    def __init__(self, poster: Poster) -> None:
        self._poster = poster
        self._fleets: Fleets = poster.fleets

    def require(
        self, relation: Any, scope: Sequence[int], label: Any, post: Callable[[Relation], None]
    ) -> None:
        """`post` is for a relation on the same scope that kernels can state."""
        parts = [relation]
        if type(relation) is Expression:
            trees = (self._unguarded(it, scope) for it in conjuncts_of(relation.tree))
            parts = [relation if it is relation.tree else Expression(it) for it in trees]
        for part in paced_if_many(parts):
            if type(part) is Expression and self._takes_route(part.tree):
                continue
            with suppress(BeyondKernels):
                if not _needs_call(part):
                    post(part)
                    continue
            kind, operands, callback = self._callback(part, scope, str(label))
            self._poster.add(kind, [*operands, self._poster.scales.constant(1)], callback)

    def literal(
        self, relation: Any, scope: Sequence[int], label: Any, reify: Callable[[Relation], View]
    ) -> View:
        if type(relation) is Expression:
            relation = Expression(self._unguarded(relation.tree, scope), relation._foreign())
        with suppress(BeyondKernels):
            if not _needs_call(relation):
                return reify(relation)
        kind, operands, callback = self._callback(relation, scope, str(label))
        return self._poster.result_of(kind, operands, 0, 1, callback)

    def _takes_route(self, tree: Node) -> bool:
        """`stops(vehicle) == (...)` by vehicles and positions: a callback guides no search."""
        match tree:
            case Call("eq", (Call(Quantity(fleet, "stops", int(vehicle))), Call(Constant(route)))):
                if type(route) is not tuple or not all(map(fleet.has_stop, route)):
                    return False
            case _:
                return False
        poster, stops = self._poster, [*map(fleet.stop_number, route)]
        for stop, owner in paced(enumerate(self._fleets.operands[fleet][len(fleet.stops) :])):
            poster.require(_range(owner, vehicle, inside=stop in stops))
        for position, stop in paced(enumerate(stops)):
            poster.require(_range(self._fleets.view(Quantity(fleet, "position", stop)), position))
        return True

    def _unguarded(self, tree: Node, scope: Sequence[int]) -> Node:
        """`visited.implies(rule)` is just the rule, if that holds for a stop that is left out.

        So is `used.implies(rule)`, for a vehicle. A limit is then seen to be one.
        """
        match tree:
            case Call("imp", (premise, rule)) | Call("or", (Call("not", (premise,)), rule)):
                pass
            case Call("or", (rule, Call("not", (premise,)))):
                pass
            case _:
                return tree
        quantities = _quantities_in([rule])
        is_on_routes = all(scope[it] == self._fleets.placeholder for it in variables_of(rule))
        if not (is_on_routes and all(self._is_about(premise, it, scope) for it in quantities)):
            return tree
        idle = Readings({quantity: quantity.idle for quantity in quantities})
        with suppress(InputError):  # the premise may guard a function
            if truth_of(rule, [idle] * len(scope)):
                return rule
        return tree

    def _is_about(self, premise: Node, quantity: Quantity, scope: Sequence[int]) -> bool:
        """Whether the premise is that the quantity's stop is visited, or its vehicle used."""
        if quantity.name not in ("at", "position"):
            used = Quantity(quantity.fleet, "used", quantity.subject)
            return isinstance(premise, Call) and premise.operator == used
        operands = self._fleets.operands[quantity.fleet]
        vehicle = operands[len(operands) // 2 :][quantity.subject or 0].variable
        match premise:
            case Call("ne", (Argument(position), other)):
                return other == _NONE and scope[position] == vehicle
        return False

    def _callback(
        self, relation: Any, scope: Sequence[int], label: str
    ) -> tuple[str, list[View], RouteCallback]:
        poster, quantities = self._poster, _quantities_in(relation._trees())
        routes = [it for it in quantities if it.name == "stops" and it.fleet.stops]
        numbers = [it for it in quantities if it.name != "stops"]
        if len({it.fleet for it in routes}) > 1:
            raise InputError("it reads the stops of two sets of routes; state a rule on each")
        domains = [poster.builder.domains[variable] for variable in scope]
        operands = [
            *(self._fleets.operands[routes[0].fleet] if routes else ()),
            *(poster.index(it) for it, domain in zip(scope, domains) if domain is not ROUTES),
            *map(self._fleets.view, paced_if_many(numbers)),
        ]
        own = [None if domain is ROUTES else domain for domain in domains]
        kind = "route_callback" if routes else "callback"
        return kind, operands, RouteCallback(relation, own, numbers, routes, label)


def _range(view: View, value: int, inside: bool = True) -> Range:
    if view.is_constant:
        return Range((), value - view.scale.low, value - view.scale.low, inside)
    return Range((view,), value, value, inside)


def _quantities_in(trees: Sequence[Node]) -> list[Quantity]:
    return list(dict.fromkeys(it for it in foreign_operators(trees) if type(it) is Quantity))


def _needs_call(relation: Any) -> bool:
    """A table of a function over all that a distance can be would mostly be of no use."""
    return bool([*relation.functions()]) or any(
        type(it) is Quantity and it.name == "stops" for it in relation._foreign()
    )
