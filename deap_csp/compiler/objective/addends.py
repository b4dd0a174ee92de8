"""An objective and the wishes, as a sum of small tables and of views."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.callbacks import Callback, CallBudget
from deap_csp.compiler.flattening.columns import NotNumeric, Values
from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.reification import Reifier
from deap_csp.compiler.flattening.route_rules import RouteRules
from deap_csp.compiler.rewriting.times import Rewriting
from deap_csp.compiler.rewriting.trees import ROUTES, renumbered, summands_of
from deap_csp.compiler.tabulation import axes_of, check_calls, spread, tabulate
from deap_csp.compiler.views import LARGEST, BeyondKernels, View
from deap_csp.errors import InputError
from deap_csp.model.arithmetic import Column, evaluate
from deap_csp.model.constraint import Constraint
from deap_csp.model.cost_function import CELLS_A_ROW, CostFunction
from deap_csp.model.domain import Domain
from deap_csp.model.nodes import Argument, Node
from deap_csp.model.objective import Rational, Valuation
from deap_csp.model.predicate import Predicate
from deap_csp.model.relations import Relation, Table
from deap_csp.model.values import exact
from deap_csp.pulse import paced, pulse

_MOST_TABLE_ARITY = 3
# Cells of a table: where bounds would do in its place, and where it must be listed anyway.
_SMALL_TABLE, _LARGE_TABLE = 2**14, 2**22
_ALL_SPARSE_TABLES = 2**22  # cells of those that are not small, and have far fewer rows
_SLAB = 2**14  # cells between two pulses


class Unusable(InputError):
    """The fault is the objective's own, and not that of the kernels' limits."""


class Addend(NamedTuple):
    factor: Rational
    variables: tuple[int, ...]
    matrix: NDArray[Any]  # whole numbers of any size; alike addends share it


class Summand(NamedTuple):
    """One of the objective's own, with what became of it."""

    factor: Rational
    tree: Node
    addend: Addend | tuple[Rational, LinearExpr]


class Addends:
    """What is to be minimised is the sum of `tables` and `rest`, as long as the `guards` hold."""

    def __init__(
        self, trees: Conditions, numbers: Mapping[Hashable, int], calls: CallBudget | None
    ) -> None:
        """Without `calls`, every function is tabulated."""
        self._calls = calls
        self.tables: list[Addend] = []
        self.rest: list[tuple[Rational, LinearExpr]] = []
        self.summands: list[Summand] = []
        self._trees, self._numbers, self._domains = trees, numbers, trees.poster.builder.domains
        self._reifier = Reifier(trees)
        self._known: dict[Hashable, Any] = {}
        self._spare_cells = _ALL_SPARSE_TABLES
        self._wide = {self._domains[variable] for variable in trees.poster.builder.wide}

    def add(self, valuation: Valuation) -> None:
        objective = valuation.objective
        self._trees.scope = [self._numbers[name] for name in objective.scope]
        try:
            whole = Rewriting(self._trees.domains).tree(objective.term.tree)
            for factor, tree in paced(summands_of(whole, valuation.sign)):
                tables = len(self.tables)
                self._add_term(factor, tree)
                made = self.tables[-1] if len(self.tables) > tables else self.rest[-1]
                self.summands.append(Summand(factor, tree, made))
        except NotNumeric:
            raise Unusable(
                "the objective must be a finite number, and a term in it has other values; "
                "turn them into numbers with .map(table), or rule them out with a constraint"
            ) from None
        except InputError as error:
            raise type(error)(f"the objective: {error}") from error.__cause__
        for wish in paced(valuation.wishes):
            try:
                self._add_wish(wish)
            except InputError as error:
                raise wish.blamed(error) from error.__cause__

    def _add_term(self, factor: Rational, tree: Node) -> None:
        if self._add_table(factor, tree, least_variables=2):
            return
        try:
            self.rest.append((factor, self._trees.linear(tree)))
        except BeyondKernels:  # a table holds numbers of any size, such as floats of 17 digits
            if not self._add_table(factor, tree, least_variables=1):
                raise

    def _add_table(self, factor: Rational, tree: Node, least_variables: int) -> bool:
        positions: dict[int, Argument] = {}
        small = renumbered(tree, positions, _MOST_TABLE_ARITY)
        variables = tuple(self._trees.scope[position] for position in positions)
        if small is None or not least_variables <= len(variables) == len({*variables}):
            return False
        domains = tuple(self._domains[variable] for variable in variables)
        if (key := (small, domains)) not in self._known:
            name = getattr(small, "operator", None)
            is_listed = not isinstance(name, str) or name == "element" or len(domains) == 1
            rows = len(name.rows) if isinstance(name, CostFunction) else None
            fits = self._make_room(domains, is_listed, rows)
            self._known[key] = _numbers_over(small, domains) if fits else None
        if self._known[key] is None:
            return False
        matrix, denominator = self._known[key]
        factor = factor if denominator == 1 else Fraction(factor, denominator)
        self.tables.append(Addend(factor, variables, matrix))
        return True

    def _add_wish(self, wish: Constraint) -> None:
        relation, weight = wish.relation, exact(wish.weight)
        scope = [self._numbers[name] for name in wish.scope]
        variables, axes = axes_of(scope)
        domains = tuple(self._domains[variable] for variable in variables)
        own = [self._domains[variable] for variable in scope]
        if not scope:
            self.rest.append((weight, LinearExpr((), int(not relation.holds([])))))
        elif ROUTES in domains:
            reify = partial(self._reified, scope)
            literal = RouteRules(self._trees.poster).literal(relation, scope, wish, reify)
            self.rest.append((weight, LinearExpr((), 1) - LinearExpr.of(literal)))
        elif self._calls is not None and not self._calls.admits(relation, own):
            poster, callback = self._trees.poster, Callback(relation, own, str(wish))
            literal = poster.result_of("callback", [*map(poster.index, scope)], 0, 1, callback)
            self.rest.append((weight, LinearExpr((), 1) - LinearExpr.of(literal)))
        elif (matrix := self._where_broken(relation, domains, axes)) is not None:
            self.tables.append(Addend(weight, variables, matrix))
        else:
            literal = self._reified(scope, relation)
            self.rest.append((weight, LinearExpr((), 1) - LinearExpr.of(literal)))

    def _reified(self, scope: Sequence[int], relation: Relation) -> View:
        self._trees.scope = scope
        return self._reifier.of(Rewriting(self._trees.domains).relation(relation))

    def _where_broken(
        self, relation: Relation, domains: tuple[Domain, ...], axes: tuple[int, ...]
    ) -> NDArray[np.int64] | None:
        if len(domains) > _MOST_TABLE_ARITY:
            return None
        if (key := (relation.key(), domains, axes)) not in self._known:
            self._known[key] = None
            is_plain = isinstance(relation, Table) and not relation.has_wildcards
            rows = len(relation.codes) if is_plain else None  # type: ignore[attr-defined]
            if self._make_room(domains, isinstance(relation, (Table, Predicate)), rows):
                check_calls(relation, domains)
                self._known[key] = (~tabulate(relation, domains, axes)).astype(np.int64)
        return self._known[key]

    def _make_room(self, domains: Sequence[Domain], is_listed: bool, rows: int | None) -> bool:
        """Whether to list every cell, which searches gain by. A few `rows` must not cost much."""
        cells = math.prod(map(len, domains))
        if cells > (_LARGE_TABLE if is_listed else _SMALL_TABLE) or self._wide & {*domains}:
            return False
        if rows is None or len(domains) == 1 or cells <= max(_SMALL_TABLE, CELLS_A_ROW * rows):
            return True
        if cells > self._spare_cells:
            return False
        self._spare_cells -= cells
        return True


def _numbers_over(tree: Node, domains: Sequence[Domain]) -> tuple[NDArray[Any], int] | None:
    """Numerators for each combination of values, and their denominator; None if some lack one."""
    shape = tuple(map(len, domains))
    columns = dict(enumerate(map(Column.over, domains)))
    longest = shape.index(max(shape))
    thickness = max(1, _SLAB * shape[longest] // math.prod(shape))
    slabs = []
    for start in range(0, shape[longest], thickness):
        pulse()
        part = columns[longest].values[start : start + thickness]
        slab = _numbers_at(tree, columns | {longest: columns[longest]._replace(values=part)})
        if slab is None:
            return None
        slabs.append(slab)
    denominator = math.lcm(*(own for _, own in slabs))
    parts = [
        it if own == denominator else it.astype(object) * (denominator // own)
        for it, own in paced(slabs)
    ]
    return np.concatenate(parts, axis=longest), denominator


def _numbers_at(tree: Node, columns: Mapping[int, Column]) -> tuple[NDArray[Any], int] | None:
    shape = tuple(len(column.values) for column in columns.values())
    grid = {at: it.along(at, len(shape)) for at, it in columns.items()}
    result = evaluate(tree, grid)
    if not np.all(result.defined):
        return None
    integers = Values(Column(spread(result.values, shape).ravel(), result.magnitude)).integers
    if integers is None:
        return None
    numerators = integers[0].reshape(shape)
    with suppress(OverflowError):  # on Python's integers, what follows is slow and has no pulse
        if (narrow := numerators.astype(np.int64)).min() > -LARGEST and narrow.max() < LARGEST:
            return narrow, integers[1]
    return numerators.astype(object), integers[1]
