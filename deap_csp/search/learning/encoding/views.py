"""The variables of a network and their views, as terms and literals.

A literal for a value is made only when something asks for it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Longs
from deap_csp.compiler.views import Scale, View
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding.formula import Formula, Term, constant
from deap_csp.search.learning.state import FALSE, TRUE
from deap_csp.search.learning.tuning import Tuning


class _Classes(NamedTuple):
    """The indices of a scale, by their value."""

    values: Longs
    ranks: Longs  # by index
    first: Longs  # by value: its first index, as the next
    counts: Longs
    top: Indices


class Indices(NamedTuple):
    """Some of a variable's. A run from `first` to `last`, or all but such a run, needs no list."""

    first: int
    last: int
    is_inside: bool = True
    listed: tuple[int, ...] = ()


def indices_of(flags: Flags) -> Indices:
    for is_inside in (True, False):
        chosen = np.flatnonzero(flags == is_inside).tolist()
        if chosen and chosen[-1] - chosen[0] + 1 == len(chosen):
            return Indices(chosen[0], chosen[-1], is_inside)
    return Indices(0, 0, listed=tuple(np.flatnonzero(flags).tolist()))


def _classes_of(scale: Scale) -> _Classes:
    values, first, ranks, counts = np.unique(scale.values, True, True, True)
    return _Classes(values, ranks, first, counts, indices_of(ranks == len(values) - 1))


class Views:
    """Variable 1 of the formula is the network's first, and its intervals follow the others."""

    def __init__(self, network: NaryNetwork, formula: Formula) -> None:
        self.formula, self._listed = formula, network.core.n_variables
        for size in paced([*network.core.extents.tolist(), *network.intervals]):
            formula.new_variable(size)
        self.covers: dict[Any, Any] = {}  # by table
        self.orders: dict[Any, int] = {}  # by the end of one task and the start of another
        self.rivals_left = Tuning.MOST_RIVALS
        self._classes = cache(_classes_of)
        self._equals: dict[int, Longs] = {}
        self._known: dict[Any, Any] = {}

    def index(self, variable: int) -> Term:
        return Term(2 + 2 * (variable if variable >= 0 else self._listed + ~variable))

    def equals(self, variable: int) -> Longs:
        """A literal for each index."""
        if variable not in self._equals:
            formula = self.formula
            ladder = formula.ladder(self.index(variable).variable)
            inner = formula.new_literals(max(0, len(ladder) - 3))
            self._channel(inner, ladder[1:-2], ladder[2:-1])
            literals = np.concatenate([ladder[1:2] ^ 1, inner, ladder[-2:-1]])
            self._equals[variable] = literals[: len(ladder) - 1]
        return self._equals[variable]

    def _channel(self, literals: Longs, reached: Longs, passed: Longs) -> None:
        if len(literals):
            self.formula.define_each(literals ^ 1, reached)
            self.formula.define_each(literals ^ 1, passed ^ 1)
            self.formula.define_each(literals, reached ^ 1, passed)

    def among(self, variable: int, indices: Indices) -> int:
        """The literal that its index is one of these."""
        if (literal := self._known.get((variable, indices))) is None:
            literal = self._known[variable, indices] = self._among(variable, *indices)
        return literal

    def _among(self, variable: int, first: int, last: int, is_inside: bool, listed: Any) -> int:
        formula, index = self.formula, self.index(variable)
        size = formula.sizes[index.variable >> 1]
        if listed:
            equals, own = self.equals(variable), formula.new_literal()
            is_other = np.ones(size, dtype=np.int64)
            is_other[list(listed)] = 0
            formula.define_each(equals ^ 1, own ^ is_other)
            formula.define_supports(np.array([own, own ^ 1]), equals, is_other)
            return own
        if 0 < first == last < size - 1 and (size <= Tuning.DIRECT or variable in self._equals):
            return int(self.equals(variable)[first]) ^ (not is_inside)
        ends = formula.at_least(index, first), formula.at_least(index, last + 1) ^ 1
        return formula.all_of(ends) ^ (not is_inside)

    def literal(self, view: View) -> int:
        """That a view of two values has the higher; of a constant, that it is not 0."""
        variable, scale = view
        if view.is_constant:
            return TRUE if scale.low else FALSE
        if scale.table is None:
            return self.formula.at_least(self.term(view), scale.high)
        return self.among(variable, self._classes(scale).top)

    def cases(self, view: View) -> tuple[Longs, Longs]:
        """Its values in order, and a literal for each."""
        if view.is_constant:
            return np.array([view.scale.low]), np.array([TRUE])
        if (cases := self._known.get(("cases", view))) is None:
            self.formula.afford(4 * view.scale.size)
            values, ranks, first, counts, _ = self._classes(view.scale)
            if len(values) == 2:
                literals = self.literal(view) ^ np.array([1, 0])
            else:
                literals = self.equals(view.variable)[first]
            cases = self._known["cases", view] = values, literals
            if 2 < len(values) < len(ranks):
                equals, is_shared = self.equals(view.variable), counts > 1
                literals[is_shared] = self.formula.new_literals(int(is_shared.sum()))
                members = np.flatnonzero(is_shared[ranks])
                groups = (np.cumsum(is_shared) - 1)[ranks[members]]
                self.formula.define_each(equals[members] ^ 1, literals[ranks[members]])
                self.formula.define_supports(literals[is_shared], equals[members], groups)
                self.term(view)  # through which one value rules out the others
        return cases

    def table_of(self, views: Sequence[View], width: int) -> Longs:
        """By view, a literal for each value from 0."""
        self.formula.afford(len(views) * width)
        table = np.full((len(views), width), FALSE)
        for row, view in paced(zip(table, views)):
            values, literals = self.cases(view)
            row[values] = literals
        return table

    def term(self, view: View) -> Term:
        variable, scale = view
        if scale.low == scale.high:
            return constant(scale.low)
        if scale.table is None:
            return self.index(variable).scaled(scale.step, scale.offset)
        if (term := self._known.get(view)) is None:
            term = self._tabled(view)
        return term

    def _tabled(self, view: View) -> Term:
        """A variable of its own, whose bounds skip the values that it lacks."""
        formula, (variable, scale) = self.formula, view
        values, _, first, counts, _ = self._classes(scale)
        if len(values) == 2:
            term = formula.as_term(self.literal(view)).scaled(scale.high - scale.low, scale.low)
            return self._known.setdefault(view, term)
        grain = int(np.gcd.reduce(values - scale.low))
        steps = (values - scale.low) // grain
        own = formula.new_variable(int(steps[-1]) + 1)
        term = self._known[view] = own.scaled(grain, scale.low)
        reached = formula.new_atoms(own.variable, steps[1:])
        if len(gaps := np.flatnonzero(np.diff(steps) > 1)):
            formula.define_each(formula.new_atoms(own.variable, steps[gaps] + 1) ^ 1, reached[gaps])
        if scale.step and ("cases", view) not in self._known:
            ladder = formula.ladder(self.index(variable).variable)
            twins = ladder[first[1:]] if scale.step > 0 else ladder[(first + counts)[1:]] ^ 1
            formula.define_each(twins ^ 1, reached)
            formula.define_each(twins, reached ^ 1)
        else:
            self._channel(self.cases(view)[1], np.r_[TRUE, reached], np.r_[reached, FALSE])
        return term
