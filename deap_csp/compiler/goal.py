"""The compiled form of an objective and of the wishes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from deap_csp.model.levels import Levels, LexicographicCost, signed
from deap_csp.model.objective import Number, Rational, Valuation
from deap_csp.model.reporting import as_reported, negated

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(eq=False)
class CostTables:
    """Table i costs `factors[i] * matrices[i][indices of scopes[i]]`. Matrices are shared.

    A scope has one to three distinct variables of the user's. No cost is below 0.
    """

    scopes: list[tuple[int, ...]] = field(default_factory=list)
    matrices: list[NDArray[np.int64]] = field(default_factory=list)
    factors: list[int] = field(default_factory=list)


class Level(NamedTuple):
    """One priority. Its objective is `sign * (offset + unit * digit)`, for a digit from 0."""

    sign: int
    kind: type = int
    offset: Rational = 0
    unit: Rational = 1
    radix: int = 1  # what its digit counts: more than all the lower levels together


@dataclass(eq=False)
class Goal:
    """Searches minimise a *cost*, and the user's objective is `offset + unit * cost`.

    In kernels a cost is a whole number from 0. Where 64 bits cannot hold it exactly, they round it
    down, and `valuation` has the last word. With `levels`, the objective in this sense is the
    number that has a digit for each.
    """

    unit: Rational  # below 0 if the objective is maximised
    offset: Rational = 0
    priced: Any = None
    """A `NaryNetwork` of the hard constraints, whose last interval is the cost. It is None
    if only `valuation` knows the cost, which is then the reported objective, or minus that.
    """
    tables: CostTables | None = None
    """The whole cost, if it is made of tables."""
    valuation: Valuation | Levels | None = None
    upper_bound: int | None = None
    """The most that a solution may cost, where a hard constraint says so."""
    uncapped: Any = None
    """The network without that constraint."""
    lower_bound: int = 0
    """The least that a solution can cost, by the constraints on the objective's own terms."""
    is_partial: bool = False
    """Whether the objective may lack a value. `priced` then forbids that."""
    colour_costs: list[Number] | None = None
    """The cost of using the first 1, 2, ... values, if it depends only on how many are needed."""
    kind: type = int
    """The type of number in which the objective is reported."""
    levels: tuple[Level, ...] = ()
    """From the highest priority down, if there are several."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.upper_bound = state.pop("ceiling", None)  # its name in the second release's pickles
        vars(self).update(state)

    @property
    def is_function(self) -> bool:
        return self.valuation is not None and self.valuation.is_function

    @property
    def signs(self) -> tuple[int, ...]:
        """By level: -1 if it is maximised."""
        return tuple(level.sign for level in self.levels) or (1 if self.unit > 0 else -1,)

    def objective_at(self, cost: Rational) -> Rational:
        return self.offset + self.unit * cost

    def reported(self, cost: Number) -> Number:
        """The objective in the user's type of number."""
        if self.levels and self.priced is None:
            return signed(cost, self.signs)
        if self.levels:
            return tuple(map(as_reported, self.values_at(cost), (it.kind for it in self.levels)))
        if self.priced is None:
            return cost if self.unit > 0 else negated(cost)
        return as_reported(self.objective_at(cost), self.kind)

    def values_at(self, cost: Rational) -> tuple[Rational, ...]:
        """The exact objective of each level. A bound is rounded up to the next that can be."""
        rest, values = math.ceil(self.objective_at(cost)), []
        for level in self.levels:
            digit, rest = divmod(rest, level.radix)
            values.append(level.sign * (level.offset + level.unit * digit))
        return tuple(values)

    def cost_of(self, assignment: Mapping[Any, Any]) -> Number:
        """By `valuation`, which raises `NoValue` if there is none."""
        assert self.valuation is not None
        if self.priced is not None:
            return self.cost_at(self.valuation(assignment))
        objective = self.valuation.reported(assignment)
        if self.levels:
            return LexicographicCost(signed(objective, self.signs))
        return objective if self.unit > 0 else negated(objective)

    def cost_at(self, objective: Any) -> Rational:
        """With levels it takes their values, of which any missing at the end are at their best."""
        if self.levels:
            objective = sum(
                level.radix * ((level.sign * value - level.offset) // level.unit)
                for level, value in zip(self.levels, objective)
            )
        numerator = (objective - self.offset) * self.unit.denominator
        whole, rest = divmod(numerator, self.unit.numerator)
        return whole + rest / Fraction(self.unit.numerator) if rest else whole
