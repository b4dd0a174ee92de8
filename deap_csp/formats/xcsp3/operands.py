"""The parts of one XCSP3 constraint, as trees over the scope that they share."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import product
from typing import Any, TypeAlias

from deap_csp.errors import InputError
from deap_csp.formats.builder import Applied, Builder, Holes
from deap_csp.formats.expressions import split_leaves
from deap_csp.formats.instance import at_line
from deap_csp.formats.markup import Element
from deap_csp.formats.values import COMMAS, integer, intervals, quoted, split_tuples
from deap_csp.model.arithmetic import value_of
from deap_csp.model.domain import check_size
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.nodes import COMPARISONS, Argument, Call, Node, arguments_of, substituted
from deap_csp.model.operations import NO_VALUE
from deap_csp.model.relations import Relation
from deap_csp.model.scoped import OnTerms
from deap_csp.model.xcsp3.conditions import Condition

Parts: TypeAlias = Iterator[tuple[str, Applied]]
"""The constraints that an element becomes, each with a suffix for its name."""

_CONDITION = re.compile(r"\((\w+),(.+)\)")
_SET = re.compile(r"\{(.*)\}|set\((.*)\)")
_BYTES_A_PIECE = 200


class Operands:
    """Reads terms, and gives each variable a position when it first meets it."""

    def __init__(self, builder: Builder, takes_symbols: bool = False) -> None:
        self._builder = builder
        self._takes_symbols = takes_symbols
        self._arguments: dict[str, Argument] = {}

    @property
    def scope(self) -> tuple[str, ...]:
        """The variables met so far, by position."""
        return tuple(self._arguments)

    def node(self, term: str) -> Node:
        """The tree of a variable, a constant or an expression."""
        builder = self._builder
        if "(" in term:
            skeleton, leaves = split_leaves(term)
            builder.check_symbols(skeleton, leaves)
            return substituted(builder.tree(skeleton), [self._leaf(leaf) for leaf in leaves])
        if builder.symbols and not self._takes_symbols and builder.is_symbolic(term):
            raise InputError(f"{quoted(term)} is symbolic, but this constraint takes integers")
        return self._leaf(term)

    def _leaf(self, word: str) -> Node:
        if word not in self._builder.variables:
            return self._builder.constant(word)
        if word not in self._arguments:
            self._arguments[word] = Argument(len(self._arguments))
        return self._arguments[word]

    def listed(
        self, element: Element, *attributes: str, size: int | None = None, holes: Holes = "refuse"
    ) -> list[Node]:
        """The terms of an element: one or more, or exactly `size`."""
        with placed(element):
            text = element.content(*attributes)
            nodes = [self.node(term) for term in self._builder.terms(text, holes)]
            if size is not None and len(nodes) != size:
                raise InputError(f"<{element.tag}> has {len(nodes)} items, not {size}")
            if not nodes:
                raise InputError(f"<{element.tag}> is empty")
            return nodes

    def rows(self, element: Element, *attributes: str) -> list[list[Node]]:
        """The terms of a matrix, or of a list of tuples."""
        with placed(element):
            builder, text = self._builder, element.content(*attributes)
            if text in builder.matrices:
                return builder.matrices[text]
            rows = [[self.node(term) for term in row] for row in matrix(builder, text)]
            if all(type(node) is int for row in rows for node in row):
                builder.matrices[text] = rows
            return rows

    def test(self, element: Element) -> Callable[[Node], Node]:
        """What a <condition> says of a tree: (le,10), (eq,x), (in,1..5) or (notin,{1,3})."""
        condition, limit = self.condition(element, self.node)
        return lambda term: condition.on(term, limit)

    def condition(
        self, element: Element, member: Callable[[str], Node] = integer
    ) -> tuple[Condition, Node]:
        """A <condition> and its limit. `member` reads the members of a set."""
        with placed(element):
            operator, operand = condition_words(element)
            if operator in COMPARISONS:
                return Condition(operator), self.node(operand)
            if (members := _SET.fullmatch(operand)) is None:
                return Condition(operator, intervals(operand)[0]), 0
            words = members[1] or members[2]
            return Condition(operator, tuple(map(member, words.split(",") if words else ()))), 0

    def values(self, nodes: Iterable[Node]) -> list[int]:
        """All values that any of the trees can take, in order."""
        domains = list(map(self._builder.problem.domains.__getitem__, self._arguments))
        found: set[Any] = set()
        plain = set()
        for node in nodes:
            if isinstance(node, Argument):
                check_size(len(domains[node.position]))
                plain.add(domains[node.position])
                continue
            used = {position: domains[position] for position in arguments_of(node)}
            size = math.prod(map(len, used.values()))
            limits.check("domain_size", size, f"a term with {size:,} combinations of values")
            found.update(value_of(node, dict(zip(used, row))) for row in product(*used.values()))  # type: ignore[arg-type]
        return sorted(value for value in found.union(*plain) if value is not NO_VALUE)

    def stating(self, tree: Node) -> Applied:
        """The constraint that a condition holds."""
        return self._builder.shared(Expression(tree)), self.scope

    def applying(self, relation: Relation, nodes: Sequence[Node]) -> Applied:
        """The constraint that `relation` holds on the trees."""
        scope = self.scope
        if all(isinstance(node, Argument) for node in nodes):
            return relation, [scope[node.position] for node in nodes]  # type: ignore[union-attr]
        return self._builder.shared(OnTerms(relation, nodes)), scope


@contextmanager
def placed(element: Element) -> Iterator[None]:
    """Give an error the line of `element`."""
    try:
        yield
    except InputError as error:
        raise at_line(element.line, error) from None


def main_list(element: Element) -> Element:
    """An element's <list>, whose tags may be left out if it has nothing else."""
    return (
        element.child("list")
        if element.children
        else Element("list", {}, element.line, element.text)
    )


def matrix(builder: Builder, text: str) -> list[list[str]]:
    """The rows of "(a,b)(c,d)", or of a reference such as x[][]."""
    return list(split_tuples(text, COMMAS)) if "(" in text else builder.arrays.rows(text.strip())


def condition_words(element: Element) -> tuple[str, str]:
    """The operator and the operand of a <condition>."""
    text = "".join(element.content().split())
    match = _CONDITION.fullmatch(text)
    if match is None or match[1] not in (*COMPARISONS, "in", "notin"):
        raise at_line(element.line, f"a condition looks like (le,10), not {quoted(text)}")
    return match[1], match[2]


def integers(builder: Builder, element: Element, *attributes: str) -> list[int]:
    """The terms of an element that takes only constants."""
    with placed(element):
        return [integer(word) for word in builder.terms(element.content(*attributes))]


def flag(element: Element, attribute: str, default: bool = False) -> bool:
    """An attribute that is true or false."""
    word = element.attributes.get(attribute, str(default).lower()).strip()
    if word not in ("true", "false"):
        raise element.unsupported_attribute(attribute)
    return word == "true"


def start_index(element: Element, attribute: str = "startIndex") -> int:
    with placed(element):
        return integer(element.attributes.get(attribute, "0").strip())


def from_zero(index: Node, start: int) -> Node:
    """An index that counts from `start`, as one that counts from 0."""
    return Call("sub", (index, start)) if start else index


def check_room(element: Element, pieces: int) -> None:
    """Refuse a constraint that would be too large when it is spelt out."""
    size = pieces * _BYTES_A_PIECE
    limits.check("network_bytes", size, f"this <{element.tag}> needs {size:,} bytes")


def sized_terms(builder: Builder, parent: Element, tag: str, count: int) -> list[str]:
    element = parent.child(tag)
    terms = builder.terms(element.content())
    if len(terms) != count:
        raise at_line(element.line, f"<{tag}> has {len(terms)} items, not {count}")
    return terms
