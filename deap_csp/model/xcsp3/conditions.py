"""XCSP3's conditions, and the small trees that decompositions are made of."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import eq, ge, gt, le, lt, ne
from typing import TypeVar

from deap_csp.model.nodes import Call, Node, call

Item = TypeVar("Item")
COMPARE = {"lt": lt, "le": le, "eq": eq, "ne": ne, "ge": ge, "gt": gt}


@dataclass(frozen=True)
class Condition:
    """A comparison with a limit, or `in` or `notin` with members, which ignore the limit."""

    operator: str
    members: range | tuple[Node, ...] = ()

    def holds(self, value: int, limit: int) -> bool:
        if self.operator in COMPARE:
            return bool(COMPARE[self.operator](value, limit))
        return (int(value) in self.members) == (self.operator == "in")

    def on(self, term: Node, limit: Node) -> Node:
        """The tree that says that `term` meets the condition."""
        if self.operator in COMPARE:
            return call(self.operator, term, limit)
        if not isinstance(self.members, range):
            return call(self.operator, term, *self.members)
        low, high = self.members.start, self.members.stop - 1
        if self.operator == "in":
            return between(term, low, high)
        return call("or", call("lt", term, low), call("gt", term, high))


def between(term: Node, low: Node, high: Node) -> Node:
    if low == high:
        return call("eq", term, low)
    return call("and", call("ge", term, low), call("le", term, high))


def total(terms: Iterable[Node]) -> Node:
    listed = tuple(terms)
    return Call("add", listed) if listed else 0


def weighted(factors: Iterable[Node], terms: Iterable[Node]) -> Node:
    return total(term if by == 1 else call("mul", by, term) for by, term in zip(factors, terms))


def count(terms: Iterable[Node], values: Sequence[Node]) -> Node:
    """How many of the terms take one of the values."""
    operator = "eq" if len(values) == 1 else "in"
    return total(Call(operator, (term, *values)) for term in terms)


def chunks(items: Sequence[Item], width: int) -> list[Sequence[Item]]:
    return [items[start : start + width] for start in range(0, len(items), width)]
