"""The levels of a lexicographic objective, folded into one cost of which each is a digit.

Kernels get as many of the highest levels as fit. To them the others are a fraction that is rounded
away, until a later stage caps the higher levels and folds the next.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.goal import Level
from deap_csp.compiler.objective.addends import Addends
from deap_csp.compiler.objective.pricing import Price, measured, price_of
from deap_csp.model.levels import Levels
from deap_csp.model.objective import NoValue, Rational, Valuation
from deap_csp.pulse import paced

MOST_FOLDED = 2**52  # so that a float still tells any two costs apart


class Fold:
    """Of the levels whose `addends` it is given, from the highest down."""

    def __init__(self, valuations: Sequence[Valuation], addends: Sequence[Addends]) -> None:
        self._addends = addends
        self._rests = [LinearExpr.sum(paced(it.rest)) for it in addends]
        measures = [measured(it.tables, rest) for it, rest in zip(addends, self._rests)]
        sizes = [measure.span + 1 for measure in measures]
        self.levels = tuple(
            Level(own.sign, own.kind, it.offset, it.unit, math.prod(sizes[place + 1 :]))
            for place, (own, it) in enumerate(zip(valuations, measures))
        )
        self.kept, size = 0, 1
        """How many levels the kernels get."""
        while self.kept < len(sizes) and (size == 1 or size * sizes[self.kept] < MOST_FOLDED):
            size *= sizes[self.kept]
            self.kept += 1

    def drop_the_rest(self) -> None:
        """Forget the levels that the kernels do not get."""
        least = self.levels[self.kept - 1].radix
        self.levels = tuple(it._replace(radix=it.radix // least) for it in self.levels[: self.kept])

    def price(self, poster: Any) -> Price:
        """Of the folded number, whose last digit counts 1."""
        least, tables, rests = self.levels[self.kept - 1].radix, [], []
        for level, addends, rest in zip(self.levels[: self.kept], self._addends, self._rests):
            by = Fraction(level.radix // least) / level.unit
            tables += [it._replace(factor=it.factor * by) for it in paced(addends.tables)]
            rests.append((by, rest - level.offset))
        price = price_of(poster, tables, LinearExpr.sum(rests))
        return price._replace(
            unit=price.unit * least,
            offset=price.offset * least,
            is_rounded=price.is_rounded or least > 1,
        )

    def floor(self, floors: Sequence[Rational | None]) -> int:
        """Of the folded number, from those that are known of the levels."""
        return sum(
            level.radix * max(0, math.ceil(Fraction(floor - level.offset) / level.unit))
            for level, floor in zip(self.levels, floors)
            if floor is not None
        )


@dataclass(frozen=True, eq=False)
class CappedLevels(Levels):
    """Where kernels see a cap rounded, an assignment that is over it has no value."""

    caps: tuple[tuple[Valuation, Rational], ...] = ()

    def __call__(self, assignment: Mapping[Any, Any]) -> tuple[Rational, ...]:
        if any(level.sign * level(assignment) > level.sign * cap for level, cap in self.caps):
            raise NoValue("a higher priority is worse than it need be")
        return super().__call__(assignment)
