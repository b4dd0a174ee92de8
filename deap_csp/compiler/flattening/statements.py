"""From each relation, on trees over its scope, to primitives."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from deap_csp.compiler.callbacks import Callback, calls_python
from deap_csp.compiler.encodings.tables import is_small, matcher
from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.flattening.lists import post_different_lists
from deap_csp.compiler.flattening.posting import MOST_LISTED, Poster
from deap_csp.compiler.flattening.route_rules import RouteRules
from deap_csp.compiler.flattening.sharing import post_sharing
from deap_csp.compiler.flattening.tasks import post_boxes, post_load
from deap_csp.compiler.primitives import Layers, Rows
from deap_csp.compiler.rewriting.automata import unrolled
from deap_csp.compiler.rewriting.decompositions import UNFOLDING, Decomposer
from deap_csp.compiler.rewriting.times import Rewriting
from deap_csp.compiler.rewriting.trees import ROUTES, conjuncts_of, is_conjunction
from deap_csp.compiler.tabulation import axes_of, call_on_all, check_calls, index_rows, tabulate
from deap_csp.compiler.views import View
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import OPERATORS, Argument, Node, arguments_of
from deap_csp.model.relations import AllDifferent, Linear, Relation, Table
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import OnTerms
from deap_csp.model.sequences import Circuit, Lex, Regular, Subcircuit
from deap_csp.model.xcsp3.orders import DifferentLists
from deap_csp.pulse import paced, paced_if_many

_TINY_GRID, _SMALL_GRID, _NEGATIVE_GRID = 32, 2**12, 2**16
_MOST_MATCHED = 300
_LARGE_DIAGRAM = 2**21


class Statements:
    def __init__(self, poster: Poster) -> None:
        self._poster, self._trees = poster, Conditions(poster)
        self._known: dict[Hashable, Any] = {}
        self._methods: list[tuple[Any, Callable[..., None]]] = [
            (Linear, self._linear),
            (Table, self._table),
            (AllDifferent, self._all_different),
            (Regular, self._regular),
            ((Circuit, Subcircuit), self._circuit),
            (Lex, self._lex),
            (Boxes, partial(post_boxes, self._trees)),
            (Load, partial(post_load, self._trees)),
            (Relation, self._called),
        ]

    def post(self, relation: Relation, variables: Sequence[int], axes: Sequence[int]) -> None:
        """Add `relation` on distinct `variables`; `axes` places its scope among them."""
        trees = self._trees
        if isinstance(relation, Expression) and self._post_if_small(relation, variables, axes):
            return
        trees.scope = [variables[axis] for axis in axes]
        if isinstance(relation, Sharing):
            post_sharing(trees, relation)
            return
        relation = Rewriting(trees.domains).relation(relation)
        if isinstance(relation, DifferentLists):
            post_different_lists(trees, relation)
        elif isinstance(relation, Expression):
            trees.require(relation.tree)
        elif isinstance(relation, OnTerms):
            self._post(relation.relation, relation.operands)
        else:
            self._post(relation, list(map(Argument, range(len(axes)))))

    def post_on_routes(self, constraint: Constraint, scope: Sequence[int]) -> None:
        variables, axes = axes_of(scope)
        post = partial(self.post, variables=variables, axes=axes)
        RouteRules(self._poster).require(constraint.relation, scope, constraint, post)

    def post_called(
        self, relation: Relation, variables: Sequence[int], axes: Sequence[int], label: str
    ) -> None:
        """As `post`, with a callback for each conjunct that has a Python function."""
        parts = [relation]
        if type(relation) is Expression and is_conjunction(relation.tree):
            parts = list(map(Expression, conjuncts_of(relation.tree)))
        poster, scope = self._poster, [variables[axis] for axis in axes]
        for part in paced_if_many(parts):
            if calls_python(part):
                callback = Callback(part, [poster.builder.domains[it] for it in scope], label)
                poster.add(
                    "callback", [*map(poster.index, scope), poster.scales.constant(1)], callback
                )
            else:
                self.post(part, variables, axes)

    def _post_if_small(
        self, expression: Expression, variables: Sequence[int], axes: Sequence[int]
    ) -> bool:
        """Pieces prune less than the whole only if they share variables."""
        if len(variables) > 12 or not self._poster.builder.wide.isdisjoint(variables):
            return False
        domains = tuple(self._poster.builder.domains[variable] for variable in variables)
        if (cells := math.prod(map(len, domains))) > _SMALL_GRID or ROUTES in domains:
            return False
        if (key := (expression.key(), domains, axes)) not in self._known:
            uses = Counter(axes[position] for position in arguments_of(expression.tree))
            self._known[key] = None
            if cells <= _TINY_GRID or max(uses.values(), default=0) > 1:
                grid = tabulate(expression, domains, axes)
                self._known[key] = self._poster.tabulated(grid, grid.shape)
        if self._known[key] is not None:
            self._poster.add_tabulated(variables, self._known[key])
        return self._known[key] is not None

    def _post(self, relation: Relation, operands: Sequence[Node]) -> None:
        trees = self._trees
        if not isinstance(relation, tuple(UNFOLDING)):
            post = next(it for kind, it in self._methods if isinstance(relation, kind))
            trees.require_literals(trees.guarded(post, relation, operands)[1])
            return
        for piece in Decomposer(trees.domains, UNFOLDING).pieces(relation, operands):
            if isinstance(piece, OnTerms):
                self._post(piece.relation, piece.operands)
            else:
                trees.require(piece)

    def _linear(self, relation: Linear, operands: Sequence[Node]) -> None:
        total = LinearExpr.sum(zip(relation.coefficients, self._trees.linears_of(operands)))
        difference = total - relation.bound
        self._poster.require(self._trees.algebra.compare(OPERATORS[relation.operator], difference))

    def _as_variables(self, operands: Sequence[Node]) -> tuple[list[int], list[Domain]]:
        """A variable for each operand, and the values for which its indices stand."""
        trees, variables, domains = self._trees, [], []
        for operand in paced_if_many(operands):
            if isinstance(operand, Argument):
                variables.append(self._poster.builder.listed(trees.scope[operand.position]))
                domains.append(self._poster.builder.domains[variables[-1]])
            else:
                variable, values = trees.columns.apply(Argument(0), [trees.listing(operand)], True)
                variables.append(variable)
                domains.append(values.domain)
        return variables, domains

    def _post_tabulated(
        self, relation: Relation, operands: Sequence[Node], make: Callable[..., Any]
    ) -> None:
        scope, values = self._as_variables(operands)
        (variables, axes), domains = axes_of(scope), tuple(dict(zip(scope, values)).values())
        if (key := (relation.key(), domains, axes)) not in self._known:
            self._known[key] = make(variables, domains, axes)
        self._poster.add_tabulated(variables, self._known[key])

    def _table(self, table: Table, operands: Sequence[Node]) -> None:
        def make(variables: list[int], domains: Sequence[Domain], axes: Sequence[int]) -> Any:
            sizes = list(map(len, domains))
            if (len(sizes) == 2 or not table.allowed) and is_small(sizes, _NEGATIVE_GRID):
                return self._poster.tabulated(tabulate(table, domains, axes), sizes)
            rows = index_rows(table, domains, axes)
            if not table.allowed:
                return Layers.of(matcher(self._poster.builder, variables, rows, allowed=False))
            self._poster.check_table(len(rows), sizes)
            return Rows(rows)

        trees = self._trees
        if not (table.allowed or table.has_wildcards):  # a diagram has all values for each row
            listings = list(map(trees.listing, operands))
            if len(table.codes) * max(len(it.values) for it in listings) > _LARGE_DIAGRAM:
                trees.guards.append(trees.literal_of(trees.lookups.of(table, listings)))
                return
        self._post_tabulated(table, operands, make)

    def _called(self, relation: Relation, operands: Sequence[Node]) -> None:
        def make(_: list[int], domains: Sequence[Domain], axes: Sequence[int]) -> Any:
            check_calls(relation, domains)
            grid = call_on_all(relation, domains, axes)
            return self._poster.tabulated(grid, list(map(len, domains)))

        self._post_tabulated(relation, operands, make)

    def _regular(self, automaton: Regular, operands: Sequence[Node]) -> None:
        variables, domains = self._as_variables(operands)
        if (key := (automaton.key(), *domains)) not in self._known:
            self._known[key] = unrolled(automaton, domains, self._poster.builder.check_room)
        self._poster.add_tabulated(variables, self._known[key])

    def _all_different(self, relation: AllDifferent, operands: Sequence[Node]) -> None:
        views, free = self._trees.with_exempt(operands, relation.exempt)
        if len(views) > 1:
            self._distinct_views(views, free)

    def _distinct_views(self, views: list[View], exempt: set[int]) -> None:
        poster, algebra = self._poster, self._trees.algebra
        low, high = min(view.scale.low for view in views), max(view.scale.high for view in views)
        most = min(MOST_LISTED, poster.builder.most_listed) if poster.builder.wide else MOST_LISTED
        if any(view.scale.size > most for view in views):
            repeats = LinearExpr((), len(views)) - algebra.distinct(views, exempt)
            poster.require(algebra.compare("eq", repeats))
            return
        views = [algebra.view(LinearExpr.of(view), is_listed=True) for view in paced_if_many(views)]
        if high - low < 4 * max(len(views), *(view.scale.size for view in views)):
            symbols = np.arange(low, high + 1)
            views = [poster.scales.scaled(view, 1, -low) for view in paced_if_many(views)]
        else:
            scales = {view.scale for view in views}
            symbols = np.unique(np.concatenate([scale.values for scale in scales]))
            ranked = {
                each: poster.scales.of(symbols.searchsorted(each.values)) for each in paced(scales)
            }
            views = [View(variable, ranked[scale]) for variable, scale in views]
        free = np.flatnonzero(np.isin(symbols, [value for value in exempt if low <= value <= high]))
        poster.add("alldifferent", views, frozenset(free.tolist()))
        is_tight = len(symbols) <= 2 * len(views)
        if not len(free) and is_tight and 2 < len(views) <= _MOST_MATCHED:
            poster.add("matching", views, is_implied=True)

    def _circuit(self, relation: Relation, operands: Sequence[Node]) -> None:
        trees, scales = self._trees, self._poster.scales
        if len(operands) < 2:
            self._called(relation, operands)
            return
        views = []
        for place, operand in enumerate(operands):
            variable, values = trees.listing(operand)
            successors = trees.places_in(values, len(operands))
            is_allowed = successors >= 0
            if isinstance(relation, Circuit):
                is_allowed &= successors != place
            trees.guards.append(View(variable, scales.of(is_allowed)))
            views.append(View(variable, scales.of(successors.clip(0))))
        self._distinct_views(views, set())
        self._poster.add("circuit", views)

    def _lex(self, relation: Lex, operands: Sequence[Node]) -> None:
        half = len(operands) // 2
        pairs = [
            self._trees.comparable(pair, True) for pair in paced(zip(operands, operands[half:]))
        ]
        if pairs:
            self._poster.add(
                "lex", [pair[side] for side in (0, 1) for pair in pairs], relation.strict
            )
        elif relation.strict:
            self._poster.builder.add_contradiction()
