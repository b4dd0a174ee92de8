"""Relations on the order of vectors and of values, and on the paths of a diagram."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Node
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.sequences import Lex, Regular
from deap_csp.model.xcsp3.conditions import COMPARE, chunks
from deap_csp.pulse import paced


class Mdd(Regular):
    """An automaton without cycles, from its one root to its one terminal."""


class DifferentLists(Expression):
    """A tree that says, pair by pair, that `lists` of integer variables differ.

    The lists hold positions in the scope, and spare the native compiler a walk of the tree.
    """

    def __init__(self, tree: Node, lists: Sequence[Sequence[int]]) -> None:
        super().__init__(tree, foreign=())
        self.lists = tuple(map(tuple, lists))


@dataclass(frozen=True)
class LexChain(Decomposed):
    """Each row of `width` operands compares with the next, as words do in a dictionary."""

    width: int
    operator: str  # lt, le, ge or gt
    columns_too: bool = False

    def _neighbours(self, operands: Sequence[Any]) -> Iterator[tuple[Any, Any]]:
        rows = chunks(tuple(operands), self.width)
        yield from pairwise(rows)
        if self.columns_too:
            yield from pairwise(zip(*rows))

    def holds(self, values: Sequence[Any]) -> bool:
        return all(COMPARE[self.operator](*pair) for pair in self._neighbours(values))

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        order, rises = Lex(strict=self.operator in ("lt", "gt")), self.operator in ("lt", "le")
        for one, other in self._neighbours(operands):
            yield OnTerms(order, one + other if rises else other + one)


@dataclass(frozen=True)
class Precedence(Decomposed):
    """No value of the chain is taken before the one that precedes it has been."""

    chain: tuple[int, ...]  # distinct
    others: tuple[int, ...] = ()  # all further values that an operand can take
    covered: bool = False  # every value of the chain is taken

    def holds(self, values: Sequence[Any]) -> bool:
        chained = set(self.chain)
        met = tuple(value for value in dict.fromkeys(values) if value in chained)
        return met == (self.chain if self.covered else self.chain[: len(met)])

    def pieces(self, operands: Sequence[Node]) -> Iterator[Piece]:
        # A state is the number of the chain's values that have been met.
        chain = self.chain[: len(operands)]
        states = range(len(chain) + 1)
        steps = [(met, value, met + 1) for met, value in enumerate(chain)]
        steps += [(met, value, met) for met in paced(states) for value in chain[:met] + self.others]
        accept = [met for met in states if met == len(self.chain) or not self.covered]
        yield OnTerms(Regular(steps, 0, accept), operands)
