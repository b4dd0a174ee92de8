"""Relations on terms: as conditions where a few trees state them, else on helper variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.expressions import split_conjunction, variables_for
from deap_csp.compiler.rewriting.decompositions import PAIRWISE, Decomposer
from deap_csp.compiler.rewriting.trees import variables_of
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Node, call
from deap_csp.model.relations import AllDifferent, Relation
from deap_csp.model.scoped import OnTerms, Piece


def simpler_relations(
    builder: NetworkBuilder, relation: Relation, scope: list[int]
) -> Iterator[tuple[Relation, Sequence[int]]]:
    """Relations on plain variables, helpers among them, that together say the same."""
    conditions = []
    for piece in _pieces(relation, [builder.domains[variable] for variable in scope]):
        if not isinstance(piece, OnTerms):
            conditions.append(piece)
        elif (variables := variables_for(builder, piece.operands, scope)) is not None:
            yield piece.relation, variables
    yield from split_conjunction(call("and", *conditions), scope)


def as_expression(relation: Relation, domains: Sequence[Domain]) -> Relation:
    """The same in one tree, which is tabulated on arrays; itself, if some piece is no tree."""
    pieces: list[Any] = list(_pieces(relation, domains))
    if not pieces or any(isinstance(piece, OnTerms) for piece in pieces):
        return relation
    return Expression(call("and", *pieces))


def _pieces(relation: Relation, domains: Sequence[Domain]) -> Iterator[Piece]:
    return _ForEdges(domains, PAIRWISE).pieces(relation, list(map(Argument, range(len(domains)))))


class _ForEdges(Decomposer):
    def keeps(self, relation: Relation, operands: Sequence[Node]) -> bool:
        """Differences are edges if they are on plain variables, or on helpers for n-ary terms."""
        return isinstance(relation, AllDifferent) and (
            all(isinstance(operand, Argument) for operand in operands)
            or any(len(variables_of(operand)) > 1 for operand in operands)
        )
