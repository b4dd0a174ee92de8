"""N-ary expressions: enumerated where small, else cut into subexpressions with helpers.

In this module an `Argument` holds the number of a network variable.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.sums import encode_sum
from deap_csp.compiler.encodings.tables import encode_grid, is_small
from deap_csp.compiler.rewriting.trees import (
    as_pairs,
    by_members,
    cases_of,
    conjuncts_of,
    halved,
    narrowed,
    summands_of,
    variables_of,
)
from deap_csp.compiler.tabulation import distinct_values, spread
from deap_csp.errors import InputError
from deap_csp.model.arithmetic import Column, evaluate
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.nodes import COMPARISONS, Argument, Call, Node, arguments_of, call, substituted
from deap_csp.model.values import whole_numbers
from deap_csp.pulse import paced, paced_if_many, pulse

_MOST_CELLS = 50_000
_MOST_AXES = 30
_BYTES_PER_CELL = 64
_ASSOCIATIVE = ("add", "mul", "min", "max", "and", "or", "xor")


def split_conjunction(
    tree: Node, scope: Sequence[int]
) -> Iterator[tuple[Expression, tuple[int, ...]]]:
    """Expressions and their distinct variables: each binary conjunct, then the others as one."""
    binary: list[Node] = []
    nary: list[Node] = []
    for conjunct in conjuncts_of(substituted(tree, list(map(Argument, scope)))):
        (binary if len(variables_of(conjunct)) <= 2 else nary).append(conjunct)
    for part, variables in map(narrowed, paced([*binary, call("and", *nary)] if nary else binary)):
        yield Expression(part), variables


def encode_expression(builder: NetworkBuilder, expression: Expression, scope: list[int]) -> None:
    """Add an expression, each of whose conjuncts has three or more variables."""
    encoder = _Encoder(builder, scope)
    whole = substituted(expression.tree, list(map(Argument, scope)))
    conjuncts = [case for conjunct in conjuncts_of(whole) for case in cases_of(conjunct)]
    for conjunct in encoder.with_shared_pair(conjuncts):
        encoder.require(conjunct)


def variables_for(
    builder: NetworkBuilder, trees: Sequence[Node], scope: list[int]
) -> list[int] | None:
    """For each tree over the scope, a variable whose domain holds the tree's values.

    None if a tree never has a value. Its empty domain then leaves the network no solution.
    """
    encoder, places = _Encoder(builder, scope), list(map(Argument, scope))
    variables = [encoder.variable_for(substituted(tree, places)) for tree in trees]
    return variables if all(map(builder.size, variables)) else None


class _Encoder:
    def __init__(self, builder: NetworkBuilder, scope: list[int]) -> None:
        self._builder = builder
        self._columns = {x: Column.over(builder.domains[x]) for x in paced_if_many(scope)}
        # An argument can also be a view: what the value of a helper says about another variable.
        self._carrier = {x: x for x in scope}

    def with_shared_pair(self, conjuncts: list[Node]) -> list[Node]:
        """Join two variables that many ternary conjuncts share, which makes those binary.

        This is the shape of `element`: each conjunct has the index, the result and one more.
        """
        scopes = [sorted(variables_of(conjunct)) for conjunct in paced_if_many(conjuncts)]
        shared = Counter(pair for s in scopes if len(s) == 3 for pair in combinations(s, 2))
        if not shared or shared.most_common(1)[0][1] < 3:
            return conjuncts
        pair = shared.most_common(1)[0][0]
        rows = self._all_rows(pair)
        hidden = self._builder.add_hidden(pair, rows)
        views = {x: -1 - x for x in pair}
        for x, indices in zip(pair, rows.T):
            self._columns[views[x]] = Column.of(self._columns[x].values[indices])
            self._carrier[views[x]] = hidden
        places = {x: Argument(views.get(x, x)) for x in self._carrier}
        return [
            substituted(conjunct, places) if len(scope) == 3 and {*pair} < {*scope} else conjunct
            for conjunct, scope in zip(conjuncts, scopes)
        ]

    def require(self, tree: Node) -> None:
        """Allow just the values for which `tree` holds."""
        if not self._is_small(tree) and self._require_sum(tree):
            return
        variables, column = self._tabulate(self._shrunk(tree))
        encode_grid(self._builder, variables, column.truth)

    def variable_for(self, tree: Node) -> int:
        """A variable that has the value of `tree`, which must then have one."""
        if isinstance(tree, Argument):
            return tree.position
        helper = self._helper_for(tree, may_lack_value=False)
        self._builder.domains[helper] = Domain(tuple(self._columns[helper].values.tolist()))
        return helper

    def _require_sum(self, tree: Node) -> bool:
        """Encode a comparison of sums by partial sums, which the bound keeps few."""
        if not (
            isinstance(tree, Call) and tree.operator in COMPARISONS and len(tree.operands) == 2
        ):
            return False
        summands = list(paced(summands_of(Call("sub", tree.operands), kinds=(int,))))
        if len(summands) < 3:
            return False
        columns = [self._tabulate(self._single(summand)) for _, summand in summands]
        try:
            numbers, _ = whole_numbers(*(column.values.ravel().tolist() for _, column in columns))
        except InputError:
            return False
        terms: dict[int, Any] = {}
        defined: dict[int, Any] = {}
        bound = 0
        for (factor, _), (variables, column), values in zip(summands, columns, numbers):
            if variables:
                [x] = variables
                terms[x] = terms.get(x, 0) + np.array(values, dtype=object) * factor
                defined[x] = defined.get(x, True) & column.defined
            elif column.defined:
                bound -= values[0] * factor
            else:
                self._builder.add_contradiction()
        for x, mask in defined.items():
            if not mask.all():
                encode_grid(self._builder, [x], mask)
        if len(terms) == 1:  # a diagram needs two layers
            terms[self._builder.add_helper(1)] = np.zeros(1, dtype=object)
        reach = abs(bound) + sum(abs(term).max() for term in terms.values())
        arrays = [term.astype(np.int64 if reach < 2**61 else object) for term in terms.values()]
        encode_sum(self._builder, list(terms), arrays, COMPARISONS[tree.operator], bound)
        return True

    def _shrunk(self, tree: Node) -> Node:
        """An equal tree that is small enough to enumerate, or that cannot be cut any further."""
        if not isinstance(tree, Call) or self._is_small(tree):
            return tree
        name, (head, *rest) = tree = as_pairs(tree)
        if len(rest) > 1:
            if name in ("in", "notin") and not all(isinstance(member, int) for member in rest):
                return self._shrunk(by_members(tree))
            if name == "element":
                return self._shrunk(halved(call(name, self._single(head), *rest)))
            if name in _ASSOCIATIVE:
                tree = halved(tree)
        operands = list(tree.operands)
        for place in sorted(range(len(operands)), key=lambda at: -self._cells(operands[at])):
            operands[place] = self._single(operands[place])
            if self._is_small(Call(name, tuple(operands))):
                break
        return Call(name, tuple(operands))

    def _single(self, tree: Node) -> Node:
        """An equal tree on at most one variable: if need be, a helper that holds its value."""
        is_single = len(self._carriers(tree)) <= 1
        return tree if is_single else Argument(self._helper_for(tree, may_lack_value=True))

    def _helper_for(self, tree: Node, may_lack_value: bool) -> int:
        """It has an index for each value of `tree`, and a last for none if that is allowed."""
        variables, column = self._tabulate(self._shrunk(tree))
        defined = column.defined.ravel()
        values, known = distinct_values(column.values.ravel()[defined])
        results = np.full(len(defined), len(values))
        results[defined] = known
        size = len(values) + (may_lack_value and not defined.all())
        helper = self._builder.add_helper(size)
        padded = np.resize(values, size)
        self._columns[helper] = Column(padded, column.magnitude, np.arange(size) < len(values))
        self._carrier[helper] = helper
        if variables and size:
            rows = np.column_stack([self._all_rows(variables), results])
            self._builder.add_rows([*variables, helper], rows[results < size])
        return helper

    def _tabulate(self, tree: Node) -> tuple[list[int], Column]:
        """The variables that `tree` depends on, and its values over their grid."""
        pulse()
        variables = self._carriers(tree)
        shape = tuple(map(self._builder.size, variables))
        if len(shape) > _MOST_AXES:
            raise InputError(f"a term of {len(shape)} operands cannot be cut into smaller ones")
        self._builder.check_room(math.prod(shape) * _BYTES_PER_CELL)
        if isinstance(tree, Call) and not isinstance(tree.operator, str):
            calls = math.prod(shape)
            limits.check("predicate_calls", calls, f"a function would be called {calls:,} times")
        columns = {
            it: self._columns[it].along(variables.index(self._carrier[it]), len(shape))
            for it in variables_of(tree)
        }
        values, magnitude, defined = evaluate(tree, columns)
        return variables, Column(spread(values, shape), magnitude, spread(defined, shape))

    def _all_rows(self, variables: Sequence[int]) -> Any:
        shape = tuple(map(self._builder.size, variables))
        self._builder.check_room(math.prod(shape) * _BYTES_PER_CELL)
        return np.indices(shape, dtype=np.int32).reshape(len(shape), -1).T

    def _carriers(self, tree: Node) -> list[int]:
        return list(dict.fromkeys(self._carrier[argument] for argument in arguments_of(tree)))

    def _cells(self, tree: Node) -> int:
        return math.prod(map(self._builder.size, self._carriers(tree)))

    def _is_small(self, tree: Node) -> bool:
        sizes = [self._builder.size(variable) for variable in self._carriers(tree)]
        return len(sizes) <= 2 or is_small(sizes, _MOST_CELLS)
