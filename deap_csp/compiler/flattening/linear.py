"""Linear expressions on views, and the arithmetic that needs a helper.

Coefficients may be fractions. They are cleared, exactly, just before a primitive is made.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.flattening.posting import Poster, Range, span_of
from deap_csp.compiler.views import View, check_magnitude
from deap_csp.model.reporting import Rational
from deap_csp.pulse import paced, paced_if_many

_BEYOND = 2**70  # further than any sum reaches
# The range of `left - right`, in whole units, and whether it must be inside.
_RANGES = {
    "lt": (-_BEYOND, -1, True),
    "le": (-_BEYOND, 0, True),
    "eq": (0, 0, True),
    "ne": (0, 0, False),
    "ge": (0, _BEYOND, True),
    "gt": (1, _BEYOND, True),
}


class LinearExpr(NamedTuple):
    terms: Sequence[tuple[Rational, View]] = ()
    constant: Rational = 0

    @classmethod
    def of(cls, view: View, denominator: int = 1) -> LinearExpr:
        factor = 1 if denominator == 1 else Fraction(1, denominator)
        return cls((), factor * view.scale.low) if view.is_constant else cls([(factor, view)])

    @classmethod
    def sum(cls, parts: Iterable[tuple[Rational, LinearExpr]]) -> LinearExpr:
        terms: list[tuple[Rational, View]] = []
        constant: Rational = 0
        for factor, part in parts:
            terms += part.terms if factor == 1 else [(factor * by, view) for by, view in part.terms]
            constant += factor * part.constant
        return cls(terms, constant)

    @classmethod
    def total(cls, views: Iterable[View]) -> LinearExpr:
        return cls.sum((1, cls.of(view)) for view in views)

    def times(self, factor: Rational) -> LinearExpr:
        return LinearExpr.sum([(factor, self)])

    def plus(self, other: LinearExpr) -> LinearExpr:
        return LinearExpr.sum([(1, self), (1, other)])

    def __sub__(self, other: LinearExpr | Rational) -> LinearExpr:
        if isinstance(other, LinearExpr):
            return LinearExpr.sum([(1, self), (-1, other)])
        return LinearExpr(self.terms, self.constant - other)

    @property
    def denominator(self) -> int:
        return math.lcm(self.constant.denominator, *{by.denominator for by, _ in self.terms})


class Algebra:
    def __init__(self, poster: Poster) -> None:
        self._poster, self._scales = poster, poster.scales

    def _cleared(self, linear: LinearExpr, denominator: int) -> tuple[tuple[View, ...], int]:
        """`denominator * linear` as one view for each variable, and a constant."""
        scaled, terms = self._scales.scaled, paced_if_many(linear.terms)
        views, rest = self._scales.summed([scaled(it, int(by * denominator)) for by, it in terms])
        return views, int(linear.constant * denominator) + rest

    def view(self, linear: LinearExpr, denominator: int = 1, is_listed: bool = False) -> View:
        """`denominator * linear`, which must be whole, as one view."""
        views, constant = self._cleared(linear, denominator)
        if not views:
            return self._scales.constant(constant)
        return self._scales.scaled(self._poster.total(views, is_listed), 1, constant)

    def views(self, algebra: Sequence[LinearExpr]) -> tuple[list[View], int]:
        """Each as a view, all in the same unit; and how many of those make 1."""
        denominator = math.lcm(*{linear.denominator for linear in paced_if_many(algebra)})
        return [self.view(linear, denominator) for linear in paced_if_many(algebra)], denominator

    def span(self, linear: LinearExpr) -> int:
        """How many whole units lie between its least and its most."""
        least, most = span_of(self._cleared(linear, linear.denominator)[0])
        return most - least

    def compare(self, operator: str, difference: LinearExpr) -> Range:
        """The range that says how `difference` compares with 0."""
        views, constant = self._cleared(difference, difference.denominator)
        low, high, inside = _RANGES[operator]
        low, high = (end if abs(end) == _BEYOND else end - constant for end in (low, high))
        return Range(views, low, high, inside)

    def reify(self, operator: str, difference: LinearExpr) -> LinearExpr:
        return LinearExpr.of(self._poster.reify(self.compare(operator, difference)))

    def greatest(self, views: Sequence[View]) -> View:
        low = max(view.scale.low for view in views)
        views = list(dict.fromkeys(view for view in views if view.scale.high >= low))
        if len(views) == 1:
            return views[0]
        return self._poster.result_of("maximum", views, low, max(view.scale.high for view in views))

    def least(self, views: Sequence[View]) -> View:
        scaled = self._scales.scaled
        return scaled(self.greatest([scaled(view, -1) for view in paced_if_many(views)]), -1)

    def distinct(self, views: Sequence[View], exempt: Collection[int] = ()) -> LinearExpr:
        """The number of different values. Each view with an `exempt` one counts as different."""
        scales, most = {view.scale for view in views}, len(views)
        low, high = min(it.low for it in scales), max(it.high for it in scales)
        exempt = frozenset(value for value in exempt if low <= value <= high)
        if not exempt:
            values: set[int] = set()
            for scale in paced(scales):
                is_ample = scale.table is None and scale.size >= most
                values.update(range(most) if is_ample else scale.values.tolist())
                if len(values) >= most:
                    break
            most = min(most, len(values))
        return LinearExpr.of(self._poster.result_of("nvalues", views, 1, most, exempt))

    def chosen(self, index: View, items: Sequence[View]) -> View:
        """`items[index]`, for a listed index that is always within them."""
        if index.is_constant:
            return items[index.scale.low]
        if all(item.is_constant for item in items):
            constants = np.array([item.scale.low for item in items])
            return View(index.variable, self._scales.of(constants[index.scale.values]))
        low, high = min(item.scale.low for item in items), max(item.scale.high for item in items)
        return self._poster.result_of("element", [index, *items], low, high)

    def absolute(self, linear: LinearExpr) -> LinearExpr:
        [view], denominator = self.views([linear])
        if view.scale.low >= 0:
            return linear
        both = [view, self._scales.scaled(view, -1)]
        furthest = max(-view.scale.low, view.scale.high)
        return LinearExpr.of(self._poster.result_of("maximum", both, 0, furthest), denominator)

    def product(self, first: LinearExpr, second: LinearExpr) -> LinearExpr:
        if not (first.terms and second.terms):
            return second.times(first.constant) if second.terms else first.times(second.constant)
        views = [self.view(linear, linear.denominator) for linear in (first, second)]
        one, other = ((view.scale.low, view.scale.high) for view in views)
        corners = [left * right for left in one for right in other]
        low = max(0, min(corners)) if views[0] == views[1] else min(corners)
        check_magnitude(max(map(abs, corners)))
        result = self._poster.result_of("product", views, low, max(corners))
        return LinearExpr.of(result, first.denominator * second.denominator)

    def floor_quotient(self, dividend: LinearExpr, divisor: LinearExpr) -> LinearExpr:
        """Where the divisor is 0, any number."""
        denominator = math.lcm(dividend.denominator, divisor.denominator)
        dividend, divisor = dividend.times(denominator), divisor.times(denominator)
        above = self.view(self.product(dividend, self._sign(divisor)))
        below = self.greatest([self.view(self.absolute(divisor)), self._scales.constant(1)])
        ends = (above.scale.low, above.scale.high), (below.scale.low, below.scale.high)
        corners = [top // bottom for top in ends[0] for bottom in ends[1]]
        check_magnitude((max(map(abs, corners)) + 1) * below.scale.high)
        return LinearExpr.of(
            self._poster.result_of("quotient", [above, below], min(corners), max(corners))
        )

    def remainder(
        self, dividend: LinearExpr, divisor: LinearExpr, quotient: LinearExpr, is_floored: bool
    ) -> LinearExpr:
        rest, by = dividend - self.product(quotient, divisor), divisor.constant
        if not self._poster.builder.wide or divisor.terms or by < 2 or rest.denominator > 1:
            return rest
        # Its terms are wide, and tell nothing of how small it is.
        views, constant = self._cleared(rest, 1)
        if not views or by.denominator > 1:
            return rest
        low, high = (0 if is_floored else 1 - int(by)) - constant, int(by) - 1 - constant
        return LinearExpr.of(self._poster.total_within(views, low, high)) - -constant

    def truncated_quotient(self, dividend: LinearExpr, divisor: LinearExpr) -> LinearExpr:
        unsigned = self.floor_quotient(self.absolute(dividend), self.absolute(divisor))
        return self.product(unsigned, self.product(self._sign(dividend), self._sign(divisor)))

    def _sign(self, linear: LinearExpr) -> LinearExpr:
        """-1 below 0, and else 1."""
        return LinearExpr((), 1) - self.reify("lt", linear).times(2)
