"""The least that an objective can be, where constraints bound its own terms.

A stock is what was made less what was sold, and is at least 0. In the objective its summands stand
in a row as they do in that constraint, and each at its own least would come to far less.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction

from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.objective.addends import Addend, Addends, Summand
from deap_csp.compiler.rewriting.trees import conjuncts_of, summands_of
from deap_csp.model.arithmetic import value_of
from deap_csp.model.constraint import Constraint
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import OPERATORS, Argument, Call, Node, constant, is_constant, substituted
from deap_csp.model.objective import Rational
from deap_csp.model.relations import Linear
from deap_csp.model.values import exactly
from deap_csp.pulse import paced

# The signs with which `left - right` is at least 0.
_SIGNS = {"ge": (1,), "gt": (1,), "le": (-1,), "lt": (-1,), "eq": (1, -1)}
_Terms = Iterator[tuple[Rational, Node]]


def floor_of(
    addends: Addends, scope: Sequence[Hashable], constraints: Sequence[Constraint]
) -> Rational | None:
    """Of what is minimised. None if no constraint speaks of its terms."""
    summands = [it for it in paced(addends.summands) if not is_constant(it.tree)]
    starts: defaultdict[tuple[Node, Node], list[int]] = defaultdict(list)
    for start, (one, other) in enumerate(paced(itertools.pairwise(summands))):
        starts[one.tree, other.tree].append(start)
    arguments = {name: Argument(position) for position, name in enumerate(paced(scope))}
    runs: defaultdict[int, list[tuple[int, Rational]]] = defaultdict(list)
    for constraint in paced(constraints if starts else ()):
        for signs, terms in _comparisons(constraint, arguments):
            for start, end, floor in _runs_of(terms, signs, summands, starts):
                runs[end].append((start, floor))
    if not runs:
        return None
    # By `end`: the sum of the separate leasts up to there, and the best choice of disjoint runs.
    plain = [0, *itertools.accumulate(_least_of(it.addend) for it in paced(summands))]
    best: list[Rational] = [0]
    for end in paced(range(1, len(plain))):
        alone = best[-1] + plain[end] - plain[end - 1]
        best.append(max([alone, *(best[start] + floor for start, floor in runs.get(end, ()))]))
    leasts = [*map(_least_of, paced(addends.tables)), *map(_least_of, paced(addends.rest))]
    return sum(leasts) + best[-1] - plain[-1]


def _comparisons(
    constraint: Constraint, arguments: Mapping[Hashable, Argument]
) -> Iterator[tuple[tuple[int, ...], _Terms]]:
    """The summands of each `left - right` in it, on the objective's arguments, in both orders."""
    relation = constraint.relation
    if isinstance(relation, Linear):
        products = (
            Call("mul", (constant(factor), Argument(position)))
            for position, factor in enumerate(relation.coefficients)
        )
        sides = Call("add", (*products,)), constant(relation.bound)
        tree: Node = Call(OPERATORS[relation.operator], sides)
    elif type(relation) is Expression:
        tree = relation.tree
    else:
        return
    if not (isinstance(tree, Call) and (tree.operator == "and" or tree.operator in _SIGNS)):
        return
    if len(constraint.scope) < 2 or not all(map(arguments.__contains__, constraint.scope)):
        return
    own = [arguments[name] for name in constraint.scope]
    for test in paced(conjuncts_of(tree)):
        if isinstance(test, Call) and test.operator in _SIGNS and len(test.operands) == 2:
            signed = [*zip(test.operands, (1, -1))]
            for order in (
                [signed] if any(map(is_constant, test.operands)) else [signed, signed[::-1]]
            ):
                terms = itertools.chain.from_iterable(itertools.starmap(summands_of, order))
                yield _SIGNS[test.operator], ((by, substituted(it, own)) for by, it in terms)


def _runs_of(
    terms: _Terms,
    signs: tuple[int, ...],
    summands: Sequence[Summand],
    starts: Mapping[tuple[Node, Node], list[int]],
) -> Iterator[tuple[int, int, Rational]]:
    """Where a multiple of the terms that vary stands among the summands, and its least there."""
    varying: list[tuple[Rational, Node]] = []
    found: list[int] = []
    rest: Rational = 0
    for factor, tree in paced(terms):
        if is_constant(tree):
            if type(number := exactly(value_of(tree, ()))) not in (int, Fraction):
                return
            rest += factor * number
            continue
        place = len(varying)
        varying.append((factor, tree))
        if place:
            first_factor, first = varying[0]
            found = [
                start
                for start in (starts.get((first, tree), ()) if place == 1 else found)
                if start + place < len(summands)
                and summands[start + place].tree == tree
                and summands[start + place].factor * first_factor == summands[start].factor * factor
            ]
            if not (found and first_factor):
                return
    for start in found:
        multiple = Fraction(summands[start].factor) / varying[0][0]
        if any(multiple * sign > 0 for sign in signs):
            yield start, start + len(varying), -multiple * rest


def _least_of(addend: Addend | tuple[Rational, LinearExpr]) -> Rational:
    if isinstance(addend, Addend):
        factor, _, matrix = addend
        return factor * int(matrix.min() if factor > 0 else matrix.max())
    factor, (terms, rest) = addend
    ends = ((factor * by * it.scale.low, factor * by * it.scale.high) for by, it in terms)
    return factor * rest + sum(map(min, ends))
