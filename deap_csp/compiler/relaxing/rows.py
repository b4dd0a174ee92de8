"""The ranges of sums that the constraints imply: the rows of the programme."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.flattening.posting import Range, span_of
from deap_csp.compiler.network import Flags, Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.relaxing.edges import read_edges
from deap_csp.compiler.relaxing.functions import Functions
from deap_csp.compiler.views import LARGEST, Scales, View
from deap_csp.pulse import paced, paced_if_many, pulse

MOST_TERMS = 150_000
"""Constraints that would take the rows beyond this are left out."""


class Rows:
    """Every solution meets all of `ranges`, once `functions` has rooted their views."""

    def __init__(self, scales: Scales) -> None:
        self.ranges: list[Range] = []
        self.functions = Functions(scales)
        self._scales, self._terms = scales, 0
        self._pinned: dict[View, int] = {}
        self._known: dict[Hashable, Any] = {}
        self._methods: dict[str, Callable[[Primitive], None]] = {
            "sum": self._sum,
            "maximum": self._maximum,
            "element": self._element,
            "table": self.functions.add_table,
            "alldifferent": lambda it: self.add_distinct(it.operands, it.parameters),
        }

    def add_edges(self, core: Network) -> None:
        for _, source, target, (images, implications, _) in paced(read_edges(core)):
            if images is None or not self.functions.add(source, target, images):
                self._add_implications(source, target, implications or ())

    def _add_implications(
        self, source: int, target: int, implications: Iterable[tuple[Flags, Flags]]
    ) -> None:
        for cause, effect in implications:
            self._add([self._member(source, cause), self._member(target, effect, -1)], high=0)

    def add_primitives(self, primitives: Sequence[Primitive]) -> None:
        for kind, (first, *others), ends, *_ in paced(primitives):
            if kind == "sum" and len(others) == 1 and others[0].scale.low == 1:
                low, high = ends
                self._pinned.update({first: low} if low == high else {})
        for primitive in paced(primitives):
            self.add_primitive(primitive)

    def add_primitive(self, primitive: Primitive) -> None:
        if primitive.kind in self._methods and self._terms < MOST_TERMS:
            self._methods[primitive.kind](primitive)

    def add_distinct(self, views: Sequence[View], exempt: Collection[int]) -> None:
        """Each symbol has at most one holder, and just one if there are none to spare."""
        if self._terms + sum(view.scale.size for view in views) > MOST_TERMS:
            return
        if max(view.scale.size for view in views) > 512:
            return
        holders = defaultdict(list)
        for view in paced(views):
            for symbol in np.unique(view.scale.values).tolist():
                holders[symbol].append(self._equals(view, symbol))
        is_tight = len(holders) == len(views) and not exempt
        for symbol, literals in paced(holders.items()):
            if symbol not in exempt:
                self._add(literals, int(is_tight), 1)

    def _add(self, views: Sequence[View], low: int = -LARGEST, high: int = LARGEST) -> None:
        pulse()
        least, most = span_of(views)
        is_joint = sum(not view.is_constant for view in views) > 1
        if is_joint and (low > least or high < most) and self._terms < MOST_TERMS:
            self.ranges.append(Range(tuple(views), max(low, least), min(high, most)))
            self._terms += len(views)

    def _member(self, variable: int, members: Flags, factor: int = 1) -> View:
        if (key := (members.tobytes(), factor)) not in self._known:
            self._known[key] = self._scales.of(members.astype(np.int64) * factor)
        return View(variable, self._known[key])

    def _equals(self, view: View, value: int) -> View:
        if (key := (view.scale, value)) not in self._known:
            self._known[key] = self._scales.of(view.scale.values == value)
        return View(view.variable, self._known[key])

    def _sum(self, primitive: Primitive) -> None:
        *terms, literal = primitive.operands
        low, high = primitive.parameters
        if literal.scale.low == 1:
            is_equation = len(terms) == 2 and low == high
            if not (is_equation and self._substitutes(terms[0], terms[1], low)):
                self._add(terms, low, high)
            return
        (least, most), negation = span_of(terms), self._scales.scaled(literal, -1, 1)
        self._add_if(literal, terms, low, high)
        if low <= least:
            self._add_if(negation, terms, high + 1, most)
        elif high >= most:
            self._add_if(negation, terms, least, low - 1)

    def _substitutes(self, one: View, other: View, total: int) -> bool:
        return self.functions.add_equation(one, other, total)

    def _add_if(self, literal: View, terms: Sequence[View], low: int, high: int) -> None:
        """A range that holds if `literal` is 1. If it pins all terms, each gets its own row."""
        least, most = span_of(terms)
        if len(terms) > 1 and (high == least or low == most):
            for term in paced_if_many(terms):
                end = term.scale.low if high == least else term.scale.high
                self._add_if(literal, [term], end, end)
        elif most - least < LARGEST // 2:
            if high < most:
                self._add([*terms, self._scales.scaled(literal, most - high)], high=most)
            if low > least:
                self._add([*terms, self._scales.scaled(literal, least - low)], low=least)

    def _maximum(self, primitive: Primitive) -> None:
        *items, result = primitive.operands
        negated = self._scales.scaled(result, -1)
        for item in paced_if_many(items):
            self._add([item, negated], high=0)
        floor = result.scale.low
        if result.scale.high == floor + 1 and all(item.scale.low >= floor for item in items):
            self._add([*items, negated], low=(len(items) - 1) * floor)

    def _element(self, primitive: Primitive) -> None:
        """Only among literals: for numbers, such rows are too weak to pay."""
        index, *items, result = primitive.operands
        if result.scale.high - result.scale.low > 1:
            return
        pinned = self._pinned.get(result)
        negated = self._scales.scaled(result, -1)
        for place, item in enumerate(paced_if_many(items)):
            is_chosen = self._equals(index, place)
            if pinned is None:
                self._add_if(is_chosen, [item, negated], 0, 0)
            else:
                self._add_if(is_chosen, [item], pinned, pinned)
