"""Collects variables, atoms, clauses and constraints, in the words of `state.py`."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.search.learning.state import FALSE, LINEAR, NONE, TRUE
from deap_csp.search.learning.tuning import Tuning

PROPAGATORS = ("", "minimum", "product", "timetable", "circuit", "callback")
"""By kind, the module of `propagators`. The first is the sum."""
OPENING = NONE, 0  # of a clause, in the place of its size and glue


class Unencodable(Exception):
    """The network is too large for this search, or has a kind that it cannot explain."""


class Term(NamedTuple):
    """`factor * variable + offset`, for a signed variable and a factor above 0."""

    variable: int
    factor: int = 1
    offset: int = 0

    def __neg__(self) -> Term:
        return Term(self[0] ^ 1, self[1], -self[2])

    def scaled(self, factor: int, shift: int = 0) -> Term:
        if not factor:
            return constant(shift)
        return Term(self[0] ^ (factor < 0), self[1] * abs(factor), self[2] * factor + shift)


def constant(value: int) -> Term:
    return Term(0, 1, value)


class Formula:
    """What is *required* holds only under `guard`. What defines a new literal always holds."""

    def __init__(self) -> None:
        self.sizes = array("q", [1])  # by variable; the first is for constants
        self.atom_variables, self.atom_bounds = array("q", [0]), array("q", [0])
        self.cells = array("i")  # of the clauses
        self.constraints, self.terms, self.data = array("q"), array("q"), array("q")
        self.wakes = array("q")  # pairs of a constraint and a literal that it must hear of
        self.guard = TRUE
        self._ladders: dict[int, int] = {}  # by variable that has every atom: the literal of 1
        self._first_literals = array("q", [FALSE])  # the same, for a Boolean
        self._known: dict[Any, Any] = {}

    def afford(self, cells: int = 0) -> None:
        used = len(self.cells) + len(self.terms) + len(self.data) + 8 * len(self.atom_bounds)
        if used + cells > Tuning.MOST_CELLS:
            raise Unencodable("it is too large")

    def new_variable(self, size: int) -> Term:
        if size == 2:
            return self.as_term(self.new_literal())
        self.sizes.append(size)
        self._first_literals.append(FALSE)
        return Term(2 * len(self.sizes) - 2)

    def new_between(self, low: int, high: int) -> Term:
        return self.new_variable(high - low + 1).scaled(1, low)

    def new_literal(self) -> int:
        self._first_literals.append(literal := 2 * len(self.atom_bounds))
        self.atom_variables.append(2 * len(self.sizes))
        self.atom_bounds.append(1)
        self.sizes.append(2)
        return literal

    def new_literals(self, count: int) -> Longs:
        literals = self.new_atoms(2 * (len(self.sizes) + np.arange(count)), np.ones(count))
        extend(self._first_literals, literals)
        extend(self.sizes, np.full(count, 2))
        return literals

    def new_atoms(self, variables: Any, bounds: Any) -> Longs:
        """Each bound must be above 0 and within its variable, which is not negated."""
        self.afford(8 * len(bounds))
        first = len(self.atom_bounds)
        extend(self.atom_variables, np.broadcast_to(variables, len(bounds)))
        extend(self.atom_bounds, bounds)
        return 2 * np.arange(first, len(self.atom_bounds))

    def ladder(self, variable: int) -> Longs:
        """For a variable that is not negated: that it is at least 0, 1, ... up to its size."""
        size = self.sizes[variable >> 1]
        if size > 2 and variable not in self._ladders:
            self._ladders[variable] = int(self.new_atoms(variable, np.arange(1, size))[0])
        first = self._ladders.get(variable, self._first_literals[variable >> 1])
        literals = np.arange(first - 2, first + 2 * size, 2)
        literals[0], literals[-1] = TRUE, FALSE
        return literals

    def span(self, term: Term) -> tuple[int, int]:
        width = term[1] * (self.sizes[term[0] >> 1] - 1)
        return (term[2] - width, term[2]) if term[0] & 1 else (term[2], term[2] + width)

    def at_least(self, term: Term, value: int) -> int:
        variable, bound = term[0], -((term[2] - value) // term[1])
        if is_negated := variable & 1:
            variable, bound = variable - 1, 1 - bound
        size = self.sizes[variable >> 1]
        if not 0 < bound < size:
            literal = TRUE if bound <= 0 else FALSE
        elif size == 2:
            literal = self._first_literals[variable >> 1]
        elif variable in self._ladders:
            literal = self._ladders[variable] + 2 * bound - 2
        elif (literal := self._known.get((variable, bound), NONE)) == NONE:
            literal = self._known[variable, bound] = 2 * len(self.atom_bounds)
            self.atom_variables.append(variable)
            self.atom_bounds.append(bound)
        return literal ^ is_negated

    def as_term(self, literal: int) -> Term:
        """It is 1 if the literal holds, and else 0."""
        if literal <= FALSE:
            return constant(1 - literal)
        variable = self.atom_variables[literal >> 1]
        if self.sizes[variable >> 1] > 2 and literal >> 1 not in self._known:
            twin = self.new_literal()
            self.define(twin ^ 1, literal & -2)
            self.define(twin, literal | 1)
            self._known[literal >> 1] = self.atom_variables[twin >> 1]
        variable = self._known.get(literal >> 1, variable)
        return Term(variable + 1, 1, 1) if literal & 1 else Term(variable)

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that holds just if one of these does."""
        key = tuple(sorted({*literals} - {FALSE}))
        if len(key) < 2 or key[0] == TRUE:
            return key[0] if key else FALSE
        if (own := self._known.get(("any", key), NONE)) == NONE:
            own = self._known["any", key] = self.new_literal()
            self.define(own ^ 1, *key)
            for literal in key:
                self.define(own, literal ^ 1)
        return own

    def all_of(self, literals: Iterable[int]) -> int:
        return self.any_of(literal ^ 1 for literal in literals) ^ 1

    def define(self, *literals: int) -> None:
        self.cells.extend((*OPENING, *literals))

    def require(self, *literals: int) -> None:
        self.define(*literals, *self.unless())

    def unless(self) -> tuple[int, ...]:
        return () if self.guard == TRUE else (self.guard ^ 1,)

    def define_each(self, *columns: Any) -> None:
        """A clause for each row. A column may be one literal."""
        count = np.broadcast(*columns, 0).size
        self.afford(count * (2 + len(columns)))
        rows = np.empty((count, 2 + len(columns)), dtype=np.int32)
        for place, column in enumerate((*OPENING, *columns)):
            rows[:, place] = column
        extend(self.cells, rows)

    def require_each(self, *columns: Any) -> None:
        self.define_each(*columns, *self.unless())

    def define_supports(self, heads: Longs, members: Longs, groups: Any, *others: int) -> None:
        """Each head implies one of the members of its group, or one of the others."""
        self.afford(len(members) + 4 * len(heads))
        order = np.argsort(groups, kind="stable")
        starts = np.searchsorted(groups[order], np.arange(len(heads)))
        fronts = np.column_stack(np.broadcast_arrays(*OPENING, heads ^ 1, *others))
        extend(
            self.cells, np.insert(members[order], starts.repeat(fronts.shape[1]), fronts.ravel())
        )

    def require_supports(self, heads: Longs, members: Longs, groups: Any) -> None:
        self.define_supports(heads, members, groups, *self.unless())

    def require_at_most(self, terms: Iterable[Term], limit: int, condition: int = TRUE) -> None:
        """The terms add up to no more than the limit, if the condition holds."""
        self.define_at_most(terms, limit, self.all_of((condition, self.guard)))

    def define_at_most(self, terms: Iterable[Term], limit: int, condition: int) -> None:
        factors: dict[int, int] = {}
        for variable, factor, offset in terms:
            limit -= offset
            factors[variable >> 1] = factors.get(variable >> 1, 0) + (
                -factor if variable & 1 else factor
            )
        rows, slack, sizes = [], limit, self.sizes
        for variable, factor in factors.items():
            if span := abs(factor) * (sizes[variable] - 1):
                rows.append((span, 2 * variable + (factor < 0), abs(factor)))
                slack += span * (factor < 0)
        rows.sort(reverse=True)
        total = sum(row[0] for row in rows)
        if condition == FALSE or total <= slack or self._as_clauses(rows, slack, total, condition):
            return
        if total >= 2**62:
            raise Unencodable("a sum could overflow")
        first, number = len(self.terms) // 4, len(self.constraints) // 8
        self.constraints.extend((LINEAR, first, len(rows), condition, limit, slack, rows[0][0], 1))
        for span, variable, factor in rows:
            self.terms.extend((variable, factor, span, number))

    def _as_clauses(self, rows: list[Any], slack: int, total: int, condition: int) -> bool:
        def above(row: Any, amount: int) -> int:
            return self.at_least(Term(row[1], row[2], row[0] * (row[1] & 1)), amount + 1)

        if slack < 0:
            self.define(condition ^ 1)
        elif len(rows) == 1 or all(row[2] > slack for row in rows):
            for row in rows:
                self.define(condition ^ 1, above(row, slack) ^ 1)
        elif all(total - row[2] <= slack for row in rows):
            self.define(condition ^ 1, *(above(row, row[0] - 1) ^ 1 for row in rows))
        elif len(rows) <= Tuning.PAIRWISE and all(
            slack // 2 < it[0] == it[2] <= slack for it in rows
        ):
            for pair in combinations(rows, 2):
                self.define(condition ^ 1, *(above(row, 0) ^ 1 for row in pair))
        elif len(rows) == 2 and rows[1][0] == rows[1][2]:  # a Boolean that moves a bound
            self.define(condition ^ 1, above(rows[0], slack) ^ 1)
            tighter = above(rows[0], slack - rows[1][0])
            self.define(condition ^ 1, above(rows[1], 0) ^ 1, tighter ^ 1)
        else:
            return False
        return True

    def require_kind(
        self, kind: str, terms: Sequence[Term], data: Any = (), wakes: Iterable[int] = ()
    ) -> None:
        """It runs when a bound of a term changes, or one of `wakes` becomes true."""
        first, number = len(self.terms) // 4, len(self.constraints) // 8
        head = PROPAGATORS.index(kind), first, len(terms), self.guard, len(self.data)
        self.constraints.extend((*head, -1, 0, 1))
        for term in terms:
            self.terms.extend((*term, number))
        for literal in wakes:
            self.wakes.extend((number, literal))
        extend(self.data, data)


def extend(target: array[int], numbers: Any) -> None:
    target.frombytes(np.ascontiguousarray(numbers, dtype=target.typecode).tobytes())
