"""Relations in which values are the indices of other operands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from deap_csp.model.nodes import Node, call
from deap_csp.model.relations import AllDifferent
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.sequences import Subcircuit
from deap_csp.model.xcsp3.conditions import between, total


@dataclass(frozen=True)
class Channel(Decomposed):
    """Where item i of the first list is j, item j of the second is i.

    The operands are the `size` items of the first list, and then the second, which is no shorter.
    Without a second, the first is its own.
    """

    size: int
    first_start: int = 0  # the index of its first item
    second_start: int = 0

    def split(self, operands: Sequence[Any]) -> tuple[dict[int, Any], dict[int, Any]]:
        """Each list, by index."""
        first = operands[: self.size]
        second = operands[self.size :] or first
        return dict(enumerate(first, self.first_start)), dict(enumerate(second, self.second_start))

    def holds(self, values: Sequence[Any]) -> bool:
        first, second = self.split(values)
        return all(second.get(j) == i for i, j in first.items())

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        first, second = self.split(operands)
        is_own, is_onto = len(operands) == self.size, len(first) == len(second)
        sides = [(first, second), (second, first)] if is_onto and not is_own else [(first, second)]
        for items, others in sides:
            low, high = min(others), max(others)
            yield from (between(item, low, high) for item in items.values())
            yield OnTerms(AllDifferent(), items.values())
        link = "iff" if is_onto else "imp"
        for i, one in first.items():
            for j, other in second.items():
                if i < j or not is_own:
                    yield call(link, call("eq", one, j), call("eq", other, i))


@dataclass(frozen=True)
class OneHot(Decomposed):
    """Just one of the flags is 1, and the last operand is its index."""

    start: int = 0

    def holds(self, values: Sequence[Any]) -> bool:
        raised = [index for index, flag in enumerate(values[:-1], self.start) if flag == 1]
        return raised == [values[-1]]

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        *flags, chosen = operands
        yield between(chosen, self.start, self.start + len(flags) - 1)
        for index, flag in enumerate(flags, self.start):
            yield call("iff", call("eq", flag, 1), call("eq", chosen, index))


@dataclass(frozen=True)
class SizedCircuit(Decomposed):
    """A `Subcircuit`, and as the last operand the number of places in its tour."""

    def holds(self, values: Sequence[Any]) -> bool:
        *successors, size = values
        visited = sum(successor != place for place, successor in enumerate(successors))
        return visited == size and Subcircuit().holds(successors)

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        *successors, size = operands
        yield OnTerms(Subcircuit(), successors)
        yield call("eq", total(call("ne", it, place) for place, it in enumerate(successors)), size)
