"""The variables of a file, which are the leaves of its trees until the problem is built."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from deap_csp.model.limits import limits
from deap_csp.model.nodes import Call

Tree: TypeAlias = Any
"""An integer, a `Variable`, or a `Call` on trees."""
IntSet: TypeAlias = range | frozenset[int]
Bound: TypeAlias = Any
"""An integer, or an infinity."""


class Variable:
    __slots__ = ("high", "is_introduced", "is_output", "line", "low", "members", "name", "term")

    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.low: Bound = -math.inf
        self.high: Bound = math.inf
        self.members: frozenset[int] | None = None  # if there are holes between the bounds
        self.is_introduced = self.is_output = False
        self.term: Tree = None
        """What stands in its place, if it is no variable of the problem."""

    def restrict(self, values: IntSet) -> None:
        if isinstance(values, range):
            self.bound(values.start, values.stop - 1)
        else:
            self.members = values if self.members is None else values & self.members
            self.bound(min(self.members, default=1), max(self.members, default=0))

    def bound(self, low: Bound, high: Bound) -> None:
        self.low, self.high = max(self.low, low), min(self.high, high)

    @property
    def size(self) -> Bound:
        """No fewer than its values."""
        span = max(0, self.high - self.low + 1)
        return span if self.members is None else min(span, len(self.members))

    @property
    def values(self) -> range | list[int]:
        if self.low > self.high:
            return range(0)
        if self.members is not None:
            listed = sorted(it for it in self.members if self.low <= it <= self.high)
            if len(listed) <= self.high - self.low:
                return listed
        return range(self.low, self.high + 1)


class Boolean(Variable):
    __slots__ = ()

    def __init__(self, name: str, line: int) -> None:
        super().__init__(name, line)
        self.low, self.high = 0, 1


def is_too_wide(tree: Tree) -> bool:
    return isinstance(tree, Variable) and tree.size > limits.domain_size


def variables_in(trees: Iterable[Tree]) -> list[Variable]:
    """With repeats."""
    found, pending = [], list(trees)
    while pending:
        tree = pending.pop()
        if type(tree) is Call:
            pending += tree.operands
        elif type(tree) is not int:
            found.append(tree)
    return found
