"""Relations on terms: as conditions where a few trees state them, else on helper variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.expressions import split_conjunction, variables_for
from deap_csp.compiler.rewriting.trees import OPERATORS, call, variables_of
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Call, Node, constant
from deap_csp.model.relations import AllDifferent, Linear, Relation
from deap_csp.model.scheduling import Boxes
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.sequences import Lex
from deap_csp.pulse import paced

_BYTES_A_PAIR = 1000


def simpler_relations(
    builder: NetworkBuilder, relation: Relation, scope: list[int]
) -> Iterator[tuple[Relation, Sequence[int]]]:
    """Relations on plain variables, helpers among them, that together say the same."""
    if not isinstance(relation, OnTerms):
        relation = OnTerms(relation, map(Argument, range(len(scope))))
    conditions = []
    for piece in _pieces(relation):
        if not isinstance(piece, OnTerms):
            conditions.append(piece)
        elif (variables := variables_for(builder, piece.operands, scope)) is not None:
            yield piece.relation, variables
    yield from split_conjunction(Expression(call("and", *conditions)), scope)


def as_expression(relation: Relation, width: int) -> Relation:
    """The same in one tree, which is tabulated on arrays; itself, if some piece is no tree."""
    whole = OnTerms(relation, map(Argument, range(width)))
    pieces: list[Any] = list(_pieces(relation if isinstance(relation, OnTerms) else whole))
    if not pieces or any(isinstance(piece, OnTerms) for piece in pieces):
        return relation
    return Expression(call("and", *pieces))


def _pieces(whole: OnTerms) -> Iterator[Piece]:
    relation, operands = whole.relation, whole.operands
    if isinstance(relation, Decomposed):
        parts: Any = relation.pieces(operands)
    elif isinstance(relation, Linear):
        factors = map(constant, relation.coefficients)
        total = call("add", 0, *(call("mul", *pair) for pair in zip(factors, operands)))
        parts = [call(OPERATORS[relation.operator], total, constant(relation.bound))]
    elif isinstance(relation, Lex):
        half = len(operands) // 2
        parts = [_precedes(operands[:half], operands[half:], relation.strict)]
    elif isinstance(relation, Boxes):
        parts = (_apart(*pair, relation.zero_ignored) for pair in _pairs(relation.split(operands)))
    elif isinstance(relation, AllDifferent) and _are_views(operands):
        exempt = list(map(constant, relation.exempt))
        parts = (_differ(*pair, exempt) for pair in _pairs(operands))
    else:
        yield whole
        return
    for operand in dict.fromkeys(operands):
        if isinstance(operand, Call) and _may_lack_value(operand):
            yield call("eq", operand, operand)
    for part in paced(parts):
        yield from _pieces(part) if isinstance(part, OnTerms) else [part]


def _are_views(operands: Sequence[Node]) -> bool:
    """Whether each is on one variable at most, and some are more than a plain variable."""
    return all(len(variables_of(operand)) <= 1 for operand in operands) and not all(
        isinstance(operand, Argument) for operand in operands
    )


def _may_lack_value(tree: Node) -> bool:
    if not isinstance(tree, Call) or not tree.operands:
        return False
    is_total = tree.operator in ("add", "sub", "mul", "neg", "abs", "dist", "eq", "ne")
    return not is_total or any(map(_may_lack_value, tree.operands))


def _pairs(items: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
    size = len(items) * (len(items) - 1) // 2 * _BYTES_A_PAIR
    limits.check("network_bytes", size, f"the pairs of {len(items):,} terms need {size:,} bytes")
    return combinations(items, 2)


def _differ(one: Node, other: Node, exempt: list[Node]) -> Node:
    differ = call("ne", one, other)
    return call("or", differ, call("in", one, *exempt)) if exempt else differ


def _precedes(first: Sequence[Node], second: Sequence[Node], strict: bool) -> Node:
    """By halves, so that the tree stays shallow."""
    if len(first) <= 1:
        return call("lt" if strict else "le", *first, *second) if first else int(not strict)
    half = len(first) // 2
    return call(
        "if",
        call("and", *(call("eq", *pair) for pair in zip(first[:half], second[:half]))),
        _precedes(first[half:], second[half:], strict),
        _precedes(first[:half], second[:half], True),
    )


def _apart(
    one: list[tuple[Node, Node]], other: list[tuple[Node, Node]], flat_is_free: bool
) -> Node:
    ways = [
        call("le", call("add", *side), facing[0])
        for pair in zip(one, other)
        for side, facing in (pair, pair[::-1])
    ]
    if flat_is_free:
        sides = [side for side in one + other if not (isinstance(side[1], int) and side[1])]
        ways += [call("eq", call("add", *side), side[0]) for side in sides]
    return call("or", *ways)
