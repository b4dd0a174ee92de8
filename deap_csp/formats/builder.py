"""What both XCSP readers do with names and terms, on the way to a `Problem`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from deap_csp.errors import InputError
from deap_csp.formats.arrays import Arrays
from deap_csp.formats.expressions import parse_skeleton, split_leaves, split_terms
from deap_csp.formats.values import is_integer, quoted, repeated
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits, pairs_of
from deap_csp.model.nodes import COMPARISONS, Argument, Call, Node, constant, substituted
from deap_csp.model.problem import Problem
from deap_csp.model.relations import AllDifferent, Linear, Relation

Applied: TypeAlias = tuple[Relation, Sequence[str]]
"""A relation and its scope."""

Holes: TypeAlias = Literal["refuse", "skip", "keep"]

_LAST_INDEX = re.compile(r"([0-9]+)\]$")


class Builder:
    """Collects variables and constraints. A term is a variable, a constant or an expression."""

    def __init__(self) -> None:
        self.problem = Problem()
        self.arrays = Arrays()
        self.symbols: set[str] = set()  # the values of symbolic variables
        self.variables: dict[str, str] = {}  # each name to itself, so that scopes share one string
        self._domains: dict[int, tuple[Iterable[Any], Domain]] = {}  # by id(values), kept alive
        self._name_uses: dict[str, int] = {}
        self._trees: dict[str, Node] = {}
        self.relations: dict[Hashable, Relation] = {}  # those read so far, to be shared
        self.matrices: dict[str, list[list[Node]]] = {}  # those of constants, by their text
        self._all_different = AllDifferent()

    def declare(self, names: Sequence[str], values: Iterable[Any]) -> None:
        """Add variables with one domain."""
        # Hand back the problem's own domain, which it need not examine again for each variable.
        known = self._domains.get(id(values))
        self.problem._declare(names, values if known is None else known[1])
        if known is None:
            self._domains[id(values)] = values, self.problem.domains[names[0]]
        self.variables.update(zip(names, names))

    def add(self, name: str, relation: Relation, scope: Sequence[str]) -> None:
        """Add a constraint, numbered if its name is taken."""
        uses = self._name_uses[name] = self._name_uses.get(name, 0) + 1
        self.problem.add_constraint(relation, scope, name if uses == 1 else f"{name} #{uses}")

    def shared(self, relation: Relation) -> Relation:
        """`relation`, or an earlier one that says the same."""
        return self.relations.setdefault(relation.key(), relation)

    def scope(self, terms: Iterable[str]) -> list[str]:
        """`terms`, which must all be variables."""
        try:
            return [self.variables[term] for term in terms]
        except KeyError as error:
            raise self._unknown(error.args[0]) from None

    def _unknown(self, word: str) -> InputError:
        composed = unicodedata.normalize("NFC", word)
        if any(unicodedata.normalize("NFC", name) == composed for name in self.variables):
            return InputError(f"{word!a} is declared with its accents in another Unicode form")
        return InputError(f"unknown variable {quoted(word)}")

    def terms(self, text: str, holes: Holes = "refuse") -> list[str]:
        """The terms of an XCSP3 list, with array slices and repeated values written out.

        A slice may cover cells that have no domain. To skip them shifts the terms that follow.
        One that is kept stays a slice, such as x[3..3], for a later reading to skip or refuse.
        """
        variables, terms = self.variables, []
        for word in split_terms(text):
            if word in variables:
                terms.append(variables[word])
            elif word[-1] != "]":
                terms += repeated(word) if "x" in word else [word]
            else:
                terms += self._cells(word, holes)
            if len(terms) > limits.variables:
                limits.check("variables", len(terms), f"a list of {len(terms):,} terms or more")
        return terms

    def _cells(self, reference: str, holes: Holes) -> list[str]:
        cells, variables = self.arrays.cells(reference), self.variables
        is_slice = "[]" in reference or ".." in reference
        if not is_slice or all(map(variables.__contains__, cells)):
            return cells
        if holes == "skip":
            return [cell for cell in cells if cell in variables]
        if holes == "keep":
            return [it if it in variables else _LAST_INDEX.sub(r"\1..\1]", it) for it in cells]
        hole = next(cell for cell in cells if cell not in variables)
        raise InputError(f"{hole} has no domain, so it cannot be in a list whose positions matter")

    def expression(self, text: str) -> Applied:
        """The constraint that an expression in functional notation holds."""
        return self.fill(*split_leaves(text))

    def tree(self, skeleton: str) -> Node:
        """The parsed skeleton."""
        if skeleton not in self._trees:
            self._trees[skeleton] = parse_skeleton(skeleton)
        return self._trees[skeleton]

    def fill(self, skeleton: str, leaves: Sequence[str]) -> Applied:
        """A skeleton with its leaves. Those that differ only in variables share a relation."""
        variables = self.variables
        positions: dict[str, int] = {}
        shape = [
            positions.setdefault(variables[leaf], len(positions)) if leaf in variables else leaf
            for leaf in leaves
        ]
        key = (skeleton, *shape)
        relation = self.relations.get(key)
        if relation is None:
            tree = self.tree(skeleton)
            operands = [Argument(it) if isinstance(it, int) else self.constant(it) for it in shape]
            relation = self.relations[key] = Expression(substituted(tree, operands))
        if self.symbols:
            self.check_symbols(skeleton, leaves)
        return relation, tuple(positions)

    def check_symbols(self, skeleton: str, leaves: Sequence[str]) -> None:
        """Refuse an expression that takes a symbol for a number."""
        if self.symbols and any(symbolic := list(map(self.is_symbolic, leaves))):
            _check_symbols(Call("and", (self.tree(skeleton),)), symbolic)

    def is_symbolic(self, leaf: str) -> bool:
        domain = self.problem.domains.get(leaf)
        return leaf in self.symbols if domain is None else not domain.is_integer

    def constant(self, word: str) -> Node:
        """The tree of a word that is no variable."""
        if is_integer(word):
            return int(word)
        if word in self.symbols:
            return constant(word)
        if word in ("false", "true"):
            return int(word == "true")
        raise self._unknown(word)

    def all_of(self, conditions: Iterable[str]) -> Applied:
        """The constraint that every one of the expressions holds."""
        return self.expression(f"and({','.join(conditions) or 1})")

    def all_different(self, terms: Sequence[str]) -> Applied:
        """No two terms are equal, said pair by pair unless all are variables."""
        if all(term in self.variables for term in terms):
            return self._all_different, self.scope(terms)
        return self.all_of(f"ne({one},{other})" for one, other in pairs_of(terms))

    def weighted_sum(
        self, factors: Sequence[str], terms: Sequence[str], comparison: str, limit: str
    ) -> Applied:
        """sum(factor * term) compared with the term `limit`: a `Linear` where it is one."""
        weights: dict[str, int] = {}
        bound = 0
        for factor, term in zip([*factors, "-1"], [*terms, limit]):
            if is_integer(factor) and term in self.variables:
                weights[term] = weights.get(term, 0) + int(factor)
            elif is_integer(factor) and is_integer(term):
                bound -= int(factor) * int(term)
            else:
                return self.expression(f"{comparison}({_sum_text(factors, terms)},{limit})")
        linear = Linear(weights.values(), COMPARISONS[comparison], bound)
        return self.shared(linear), self.scope(weights)

    def element(self, index: str, cases: Mapping[int, str]) -> Applied:
        """The index takes the value of one of the cases, and that case's expression holds."""
        inside = f"in({index},set({','.join(map(str, cases))}))"
        return self.all_of([inside, *(f"imp(eq({index},{at}),{it})" for at, it in cases.items())])


def _check_symbols(call: Call, symbolic: Sequence[bool]) -> None:
    """Symbols have no order, and no arithmetic."""
    kinds = {isinstance(it, Argument) and symbolic[it.position] for it in call.operands}
    if True in kinds and (False in kinds or call.operator not in ("eq", "ne", "in", "notin")):
        raise InputError("a symbol can only be compared with symbols, by eq, ne, in or notin")
    for operand in call.operands:
        if isinstance(operand, Call):
            _check_symbols(operand, symbolic)


def _sum_text(factors: Sequence[str], terms: Sequence[str]) -> str:
    products = [term if by == "1" else f"mul({by},{term})" for by, term in zip(factors, terms)]
    return f"add({','.join(products) or 0})"
