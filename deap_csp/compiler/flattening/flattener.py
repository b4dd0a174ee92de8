"""From an expression tree to views, helpers and ranges.

A tree becomes a `LinearExpr` if it is a number, a `Range` if it is a condition, and a `Listing` if
its values must be known one by one. A *literal* is a view that is 1 where a reified condition
holds, and else 0. What has no value, such as a division by 0, gets any value and a *guard*: a
literal that is 0 there, which the nearest condition around it also needs.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import timedelta
from functools import reduce
from typing import Any, TypeVar

import numpy as np

from deap_csp.compiler.flattening.columns import Columns, Listing, NotNumeric, Values
from deap_csp.compiler.flattening.linear import Algebra, LinearExpr
from deap_csp.compiler.flattening.lookups import Lookups, suits_lookup
from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.network import Longs
from deap_csp.compiler.rewriting.trees import in_core, renumbered, summands_of
from deap_csp.compiler.views import FEW_ENTRIES, View
from deap_csp.model.cost_function import CostFunction
from deap_csp.model.domain import Domain
from deap_csp.model.functions import Lookup
from deap_csp.model.measures import NUMBER, Scaling, Steps
from deap_csp.model.nodes import (
    COMPARISONS,
    CONDITIONS,
    Argument,
    Call,
    Node,
    arguments_of,
    is_constant,
)
from deap_csp.model.operations import DIVISIONS
from deap_csp.model.values import exactly, likeness
from deap_csp.pulse import paced, paced_if_many, pulse

Result = TypeVar("Result")

_CHOICES = ("element", "if", "min", "max")
_ON_BOUNDS = (*COMPARISONS, "min", "max", "abs", "floordiv")
_SMALL_GRID = 2**12  # cells up to which arithmetic on two variables is tabulated
_LARGE_GRID = 2**16  # the same for a choice among constants, for which bounds say little


class Flattener(ABC):
    """Makes linear expressions and listings. The subclass in `conditions` makes the ranges."""

    def __init__(self, poster: Poster) -> None:
        self.poster, self.algebra, self.columns = poster, Algebra(poster), Columns(poster)
        self.lookups = Lookups(poster, self.columns)
        self.scope: Sequence[int] = ()
        """The variable that each `Argument` stands for."""
        self.guards: list[View] = []
        self._scales: dict[Any, Any] = {}

    @abstractmethod
    def reify(self, node: Node) -> View:
        """The literal of a condition."""

    def guarded(self, work: Callable[..., Result], *arguments: Any) -> tuple[Result, list[View]]:
        """The result of `work`, and the guards that it needs."""
        outer, self.guards = self.guards, []
        try:
            return work(*arguments), self.guards
        finally:
            self.guards = outer

    def linear(self, node: Node) -> LinearExpr:
        """Raises `NotNumeric` for a term whose values are not numbers."""
        if isinstance(node, int):
            return LinearExpr((), node)
        if isinstance(node, Argument):
            return self._linear_of_variable(self.scope[node.position])
        try:
            if node.operator in CONDITIONS:
                return LinearExpr.of(self.reify(node))
            if (summands := list(paced(summands_of(node)))) != [(1, node)]:
                return LinearExpr.sum([(by, self.linear(it)) for by, it in paced_if_many(summands)])
            pulse()
            name, operands = node = in_core(node)
            if hasattr(name, "reads_routes"):
                return LinearExpr.of(self.poster.fleets.view(name))
            if type(name) is Scaling and name.kind is not timedelta:
                return self.linear(operands[0]).times(name.grain) - -name.zero
            if len(operands) == 1 and (view := self._at_once(name, operands[0])) is not None:
                return LinearExpr.of(view)
            listing = None if self.suits_bounds(node) else self.narrow(node, self._grid_for(node))
            if listing is None and (linear := self._composed(name, operands)) is not None:
                return linear
        except NotNumeric:
            listing = None
        return self._linear_of(listing or self._listed_call(node))

    def _at_once(self, operator: Any, operand: Node) -> View | None:
        """The steps of evenly spaced times, or a short table of integers, as each task has them."""
        if not isinstance(operand, Argument):
            return None
        variable, scales = self.scope[operand.position], self.poster.scales
        domain = self.poster.builder.domains[variable]
        if type(operator) is Steps and (measure := domain.measure):
            if isinstance(steps := measure.steps, range) and (line := operator.line(measure)):
                offset, step = line[0] * steps.start + line[1], line[0] * steps.step
                return View(variable, scales.linear(len(steps), offset, step))
        elif type(operator) is Lookup and len(domain) <= FEW_ENTRIES:
            entries = tuple(map(operator, domain))
            if {*map(type, entries)} == {int}:
                return View(variable, scales.of_few(entries))
        return None

    @property
    def domains(self) -> list[Domain]:
        """That of each `Argument`."""
        return [self.poster.builder.domains[variable] for variable in self.scope]

    def linears_of(self, nodes: Sequence[Node]) -> list[LinearExpr]:
        return list(map(self.linear, paced_if_many(nodes)))

    def listing(self, node: Node) -> Listing:
        pulse()
        listing = self.narrow(node, _SMALL_GRID)
        if listing is not None:
            return self._with_guard(listing)
        assert isinstance(node, Call)
        # A choice among values gives the user's own back, and a linear expression would not.
        is_choice = node.operator in _CHOICES and not self._is_on_integers(node)
        if (
            isinstance(node.operator, str) or hasattr(node.operator, "reads_routes")
        ) and not is_choice:
            with suppress(NotNumeric):
                linear = self.linear(node)
                unit = linear.denominator
                return self.columns.of_view(self.algebra.view(linear, unit, is_listed=True), unit)
        return self._with_guard(self._listed_call(node))

    def _is_on_integers(self, node: Node) -> bool:
        if isinstance(node, Call):
            if hasattr(node.operator, "reads_routes"):
                return True
            return isinstance(node.operator, str) and all(map(self._is_on_integers, node.operands))
        domains = self.poster.builder.domains
        return isinstance(node, int) or domains[self.scope[node.position]].is_integer

    def comparable(self, nodes: Sequence[Node], ordered: bool) -> list[View]:
        """Views that are equal, and if `ordered` in order, just when the nodes are."""
        try:
            return self.algebra.views(self.linears_of(nodes))[0]
        except NotNumeric:
            return self.columns.coded([self.listing(node) for node in nodes], exactly, ordered)[0]

    def with_exempt(
        self, nodes: Sequence[Node], exempt: Iterable[Any]
    ) -> tuple[list[View], set[int]]:
        """Views that are equal just when the nodes are, and what they are at the exempt values."""
        exempt = set(map(exactly, exempt))
        try:
            views, unit = self.algebra.views(self.linears_of(nodes))
        except NotNumeric:
            views, symbols = self.columns.coded([self.listing(node) for node in nodes], exactly)
            return views, {code for code, it in enumerate(paced(symbols)) if exactly(it) in exempt}
        scaled = [value * unit for value in exempt if hasattr(value, "denominator")]
        return views, {int(value) for value in scaled if value.denominator == 1}

    def narrow(self, node: Node, most_cells: int = 0) -> Listing | None:
        """The node tabulated, if it has one variable, or two with few enough cells.

        Arithmetic on a wide variable never is.
        """
        positions: dict[int, Argument] = {}
        tree = renumbered(node, positions, 2 if most_cells else 1)
        if tree is None:
            return None
        variables = [self.scope[position] for position in positions]
        is_arithmetic = isinstance(node, Call) and isinstance(node.operator, str)
        if is_arithmetic and not self.poster.builder.wide.isdisjoint(variables):
            return None
        if len(variables) == 2 and math.prod(map(self.poster.builder.size, variables)) > most_cells:
            return None
        return self.columns.apply(tree, [self.columns.of_variable(each) for each in variables])

    def suits_bounds(self, node: Node) -> bool:
        """Whether it is a comparison or the like on a variable with too many values for a table."""
        if not (isinstance(node, Call) and node.operator in _ON_BOUNDS):
            return False
        if (first := next(arguments_of(node), None)) is None:
            return False
        domain = self.poster.builder.domains[variable := self.scope[first]]
        return self.poster.is_long(variable) and domain.measure is not None

    def _grid_for(self, node: Call) -> int:
        is_lookup = node.operator == "element" and all(map(is_constant, node.operands[1:]))
        return _LARGE_GRID if is_lookup else _SMALL_GRID

    def _linear_of_variable(self, variable: int) -> LinearExpr:
        domain = self.poster.builder.domains[variable]
        if type(domain) is Domain and isinstance(values := domain.values, range):
            scale = self.poster.scales.linear(len(values), values.start, values.step)
            return LinearExpr.of(View(variable, scale))
        if variable in self.poster.builder.wide and (measure := domain.measure):
            origin, grain, steps, kind = measure
            if kind == NUMBER:
                return LinearExpr([(grain * int(steps[1]), self.poster.index(variable))], origin)
        return self._linear_of(self.columns.of_variable(variable))

    def _linear_of(self, listing: Listing) -> LinearExpr:
        variable, values = self._with_guard(listing)
        if values.integers is None:
            raise NotNumeric("it needs numbers, and a term has other values")
        numerators, denominator = values.integers
        view = self.view_of(variable, values, "numbers", lambda: numerators)
        return LinearExpr.of(view, denominator)

    def view_of(self, variable: int, values: Values, aspect: str, make: Callable[[], Any]) -> View:
        scale = self._scales.get((values, aspect))
        if scale is None:
            pulse()
            scale = self._scales[values, aspect] = self.poster.scales.of(make())
        return View(variable, scale)

    def places_in(self, values: Values, count: int) -> Longs:
        """For each value, the one of `count` places from 0 that it names, or -1."""
        if (key := (values, count)) not in self._scales:
            numbers = values.objects
            if numbers.dtype == object:
                exact = map(exactly, paced(numbers))
                numbers = np.array(
                    [it if type(it) is int and 0 <= it < count else -1 for it in exact]
                )
            self._scales[key] = np.where((numbers >= 0) & (numbers < count), numbers, -1)
        return self._scales[key]

    def _with_guard(self, listing: Listing) -> Listing:
        variable, values = listing
        if not values.is_total:
            self.guards.append(self.view_of(variable, values, "defined", lambda: values.defined))
        return listing

    def _composed(self, name: Any, operands: Sequence[Node]) -> LinearExpr | None:
        """The result of an operator on numbers, or None if it must be tabulated."""
        algebra = self.algebra
        if name in ("element", "if"):
            denominator = 1

            def as_views(items: list[LinearExpr]) -> list[View]:
                nonlocal denominator
                views, denominator = algebra.views(items)
                return views

            chosen = self._choice(name, operands, self.linear, as_views)
            return LinearExpr.of(chosen, denominator)
        if name == "distinct":
            return algebra.distinct(self.comparable(operands, ordered=False))
        if name not in ("mul", "abs", "min", "max", "pow", *DIVISIONS):
            return None
        parts = self.linears_of(operands)
        varying = [part for part in parts if part.terms]
        if (
            name not in ("min", "max")
            and len(varying) == 1
            and algebra.span(varying[0]) < _SMALL_GRID
        ):
            return None
        if name == "mul":
            return reduce(algebra.product, parts)
        if name in ("min", "max"):
            views, denominator = algebra.views(parts)
            extreme = algebra.least if name == "min" else algebra.greatest
            return LinearExpr.of(extreme(views), denominator)
        if name == "abs":
            return algebra.absolute(parts[0])
        if name == "pow":
            is_plain = isinstance(operands[1], int) and 0 < operands[1] < 64
            return reduce(algebra.product, parts[:1] * operands[1]) if is_plain else None  # type: ignore[operator]
        dividend, divisor = parts
        self.guards.append(self.poster.reify(algebra.compare("ne", divisor)))
        is_floored = name.startswith("floor")
        divide = algebra.floor_quotient if is_floored else algebra.truncated_quotient
        quotient = divide(dividend, divisor)
        if name.endswith("div"):
            return quotient
        return algebra.remainder(dividend, divisor, quotient, is_floored)

    def _choice(
        self,
        name: str,
        operands: Sequence[Node],
        convert: Callable[[Node], Any],
        as_views: Callable[[list[Any]], list[View]],
    ) -> View:
        """An element, or one branch of an `if`. Only the guards of the chosen item count."""
        scales, selector, items = self.poster.scales, operands[0], list(operands[1:])
        if name == "if":
            index = scales.scaled(self.reify(selector), -1, 1)
        else:
            if self._is_too_wide(selector):  # all that names no item is alike
                selector = Call("min", (Call("max", (selector, -1)), len(items)))
            variable, values = self.listing(selector)
            places = self.places_in(values, len(items))
            self.guards.append(View(variable, scales.of(places >= 0)))
            reachable, places = np.unique(places.clip(0), return_inverse=True)
            index, items = View(variable, scales.of(places)), [items[at] for at in reachable]
        converted, guards = zip(*(self.guarded(convert, item) for item in paced_if_many(items)))
        if any(guards):
            self.guards.append(self.algebra.chosen(index, [self.all_of(each) for each in guards]))
        return self.algebra.chosen(index, as_views(list(converted)))

    def _is_too_wide(self, node: Node) -> bool:
        wide = self.poster.builder.wide
        has_wide = wide and any(self.scope[position] in wide for position in arguments_of(node))
        return bool(has_wide) and self._is_on_integers(node)

    def all_of(self, literals: Sequence[View]) -> View:
        if len(literals) == 1:
            return literals[0]
        surplus = LinearExpr.total(literals) - len(literals)
        return self.poster.reify(self.algebra.compare("ge", surplus))

    def _listed_call(self, node: Call) -> Listing:
        """An operator on values that need not be numbers."""
        name, operands = node
        listing = self.narrow(node, _SMALL_GRID)
        if listing is not None:
            return listing
        if name in _CHOICES:
            return self._listed_choice(str(name), operands)
        if name == "add" and len(operands) > 2:
            return self._listed_call(Call(name, (Call(name, operands[:-1]), operands[-1])))
        listings = [self.listing(operand) for operand in operands]
        sizes = [len(each.values) for each in listings]
        if isinstance(name, CostFunction) and suits_lookup(sizes, len(name.rows)):
            return self.lookups.of(name, listings)
        return self.columns.apply(Call(name, tuple(map(Argument, range(len(operands))))), listings)

    def _listed_choice(self, name: str, operands: Sequence[Node]) -> Listing:
        symbols: list[Any] = []

        def as_views(listings: list[Listing]) -> list[View]:
            is_extreme = name in ("min", "max")
            key = exactly if is_extreme else likeness
            views, symbols[:] = self.columns.coded(listings, key, ordered=is_extreme)
            return views

        if name in ("min", "max"):
            extreme = self.algebra.least if name == "min" else self.algebra.greatest
            code = extreme(as_views([self.listing(operand) for operand in operands]))
        else:
            code = self._choice(name, operands, self.listing, as_views)
        listed = self.algebra.view(LinearExpr.of(code), is_listed=True)
        return self.columns.of_symbols(listed, symbols)
