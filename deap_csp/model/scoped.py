"""Relations on terms rather than on plain variables, and relations that others can state."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeAlias

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import NO_VALUE, value_of
from deap_csp.model.domain import Domain
from deap_csp.model.expression import OnTrees
from deap_csp.model.functions import held_by
from deap_csp.model.nodes import Node, substituted, to_text
from deap_csp.model.relations import Linear, Relation, Table
from deap_csp.model.values import Identity
from deap_csp.pulse import paced_if_many


class OnTerms(OnTrees):
    """`relation`, on the values of trees over the scope. It fails if one of them has no value."""

    def __init__(
        self, relation: Relation, operands: Iterable[Node], foreign: Iterable[Any] | None = None
    ) -> None:
        self.relation = relation
        self.operands = tuple(operands)
        super().__init__(foreign)

    def __setattr__(self, field: str, value: Any) -> None:
        """`constraint.relation.bound = 5` must reach the relation that the user gave."""
        if field in ("relation", "operands", "_known"):
            super().__setattr__(field, value)
        elif hasattr(self.relation, field):
            setattr(self.relation, field, value)
        else:
            raise InputError(f"{field} cannot be changed: remove the constraint, and add a new one")

    def check_width(self, width: int) -> None:
        super().check_width(width)
        if isinstance(self.relation, (Linear, Table)):  # which an edit can give another width
            self.relation.check_scope([Domain(())] * len(self.operands))

    def _trees(self) -> tuple[Node, ...]:
        return self.operands

    def functions(self) -> Iterable[Callable[..., Any]]:
        return [*self.relation.functions(), *super().functions()]

    def contents(self) -> Iterable[Any]:
        return self.relation, Identity(self.operands), *map(held_by, self._foreign())

    def holds(self, values: Sequence[Any]) -> bool:
        operands = [value_of(operand, values) for operand in paced_if_many(self.operands)]
        return all(it is not NO_VALUE for it in operands) and self.relation.holds(operands)

    def key(self) -> Hashable:
        return OnTerms, self.relation.key(), self.operands

    def __repr__(self) -> str:
        return f"{self.relation!r} on {', '.join(map(to_text, self.operands))}"


def unwrapped(relation: Relation, operands: Sequence[Node]) -> tuple[Relation, Sequence[Node]]:
    """The relation within an `OnTerms`, and its operands on these. Any other stays as it is."""
    if not isinstance(relation, OnTerms):
        return relation, operands
    return relation.relation, [substituted(it, operands) for it in paced_if_many(relation.operands)]


Piece: TypeAlias = Node | OnTerms
"""A condition, or a relation on terms."""


class Decomposed(Relation):
    """A relation with no propagator of its own: the compiler takes its pieces in its place."""

    @abstractmethod
    def pieces(self, operands: Sequence[Node]) -> Iterable[Piece]:
        """What must all hold for the relation to hold on these operands."""
