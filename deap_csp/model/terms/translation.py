"""From terms to the expression trees that files are read into as well."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from deap_csp.model.functions import Applied
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Call, Node, constant
from deap_csp.model.operations import NO_VALUE, result_of
from deap_csp.model.terms.checks import PYTHON
from deap_csp.model.terms.strays import STRAY
from deap_csp.model.terms.term import Term, Variable, is_natural
from deap_csp.model.terms.written import sort_of
from deap_csp.model.values import exactly

_BYTES_A_NODE = 100
_ASSOCIATIVE = ("and", "or", "xor", "max", "min")
_ARGUMENTS = [Argument(position) for position in range(256)]  # shared, to save time and memory
_word = lru_cache(maxsize=1024)(constant)


class Translation:
    """Makes trees over one scope, which grows by each variable that they meet."""

    def __init__(self, admit: Callable[[Variable], None]) -> None:
        self._admit = admit
        self._arguments: dict[Hashable, Argument] = {}
        self.foreign: list[Any] = []  # the operators that hold the user's code or objects
        self.has_strays = False

    @property
    def scope(self) -> tuple[Hashable, ...]:
        return tuple(self._arguments)

    def tree(self, operand: Any, as_value: bool = False) -> Node:
        """The tree of a term or a constant. `as_value` is for one that goes to the user's code."""
        if isinstance(operand, Term) and operand.size * _BYTES_A_NODE > limits.network_bytes:
            size = operand.size * _BYTES_A_NODE
            limits.check("network_bytes", size, f"its term, written out, takes {size:,} bytes")
        return self._value(operand, 0) if as_value else self._tree(operand, 0)

    def _tree(self, term: Any, depth: int) -> Node:
        """Chains of one operator are walked by a loop, so only true nesting recurses."""
        if not isinstance(term, Term):
            return self._constant(term)
        if isinstance(term, Variable):
            self._admit(term)
            return self._arguments.get(term.name) or self._new_argument(term.name)
        if term.operator == "named":
            return self._tree(term.operands[1], depth)
        depth += 1
        if depth > limits.expression_depth:
            limits.check("expression_depth", depth, f"a term is nested {depth} deep or more")
        name, operands = term.operator, term.operands
        if term.sort is STRAY:
            self.has_strays = True
        if name in ("map", "apply"):
            return self._application(term, depth)
        if name in PYTHON and (function := _python_function(term)):
            return Call(Applied(function), tuple([self._value(it, depth) for it in operands]))
        if name in ("add", "sub") and _is_sum(term):
            return self._sum(term, depth)
        if name in _ASSOCIATIVE or (name == "mul" and term.sort.is_number):
            operands = _chained(term)
        trees = tuple([self._tree(operand, depth) for operand in operands])
        if name == "between":
            return Call("and", (Call("ge", trees[:2]), Call("le", trees[::2])))
        return Call(name, trees)

    def _constant(self, value: Any) -> Node:
        if type(value) is int:
            return value
        if type(value) is str:
            return _word(value)
        tree = constant(value)
        if isinstance(tree, Call):
            self.foreign.append(tree.operator)
        return tree

    def _new_argument(self, name: Hashable) -> Argument:
        position = len(self._arguments)
        argument = _ARGUMENTS[position] if position < len(_ARGUMENTS) else Argument(position)
        self._arguments[name] = argument
        return argument

    def _application(self, term: Term, depth: int) -> Node:
        function, *operands = term.operands[::-1] if term.operator == "map" else term.operands
        self.foreign.append(function)
        if not isinstance(function, Applied):
            return Call(function, (self._tree(operands[0], depth),))
        return Call(function, tuple([self._value(operand, depth) for operand in operands]))

    def _value(self, operand: Any, depth: int) -> Node:
        """Arithmetic on floats gives fractions, but 3/10 must meet the user's 0.3 as an equal."""
        tree = self._tree(operand, depth)
        computed = isinstance(operand, Term) and operand.sort.domain is None
        if computed and (operand.sort.has(float, np.floating) or _is_open_arithmetic(operand)):
            return Call(Applied(_as_float), (tree,))
        return tree

    def _sum(self, root: Term, depth: int) -> Node:
        summands: list[tuple[Node, bool]] = []
        pending: list[tuple[Any, bool]] = [(root, False)]
        while pending:
            term, negated = pending.pop()
            if isinstance(term, Term) and term.operator in ("add", "sub") and _is_sum(term):
                left, right = term.operands
                pending += (right, negated != (term.operator == "sub")), (left, negated)
            else:
                summands.append((self._tree(term, depth), negated))
        if len(summands) == 2:
            return Call(root.operator, (summands[0][0], summands[1][0]))
        return Call("add", tuple([_negative(tree) if minus else tree for tree, minus in summands]))


def _negative(tree: Node) -> Node:
    return -tree if isinstance(tree, int) else Call("neg", (tree,))


def _chained(root: Term) -> tuple[Any, ...]:
    """The operands of a run of one associative operator, from left to right."""
    operands, pending = [], [root]
    while pending:
        term = pending.pop()
        if isinstance(term, Term) and term.operator == root.operator:
            pending += reversed(term.operands)
        else:
            operands.append(term)
    return tuple(operands)


def _is_sum(term: Term) -> bool:
    """Whether an addition or a subtraction can be regrouped. One with a date cannot."""
    left, right = term.operands
    if term.sort.is_number:
        return True
    if term.sort.samples:
        return sort_of(left).is_span and sort_of(right).is_span
    return term.operator == "add" or sort_of(left).is_number or sort_of(right).is_number


def _is_open_arithmetic(term: Term) -> bool:
    return not term.sort.samples and term.operator in PYTHON


def _python_function(term: Term) -> Callable[..., Any] | None:
    """The function for an operator that means something else here than it does on numbers."""
    if term.operator == "pow":
        return None if is_natural(term.operands[1]) else _power
    if term.sort.is_truth:
        first = sort_of(term.operands[0])
        is_special = not first.is_number and first.has(frozenset)
    else:
        is_special = not term.sort.is_number and term.sort.has(str, bytes, tuple, frozenset)
    return PYTHON[term.operator] if is_special else None


def _power(base: Any, exponent: Any) -> Any:
    """As in Python, and exact for a whole exponent. What is not a real number is no value."""
    base, exponent = exactly(base), exactly(exponent)
    if base == 0 and exponent < 0:
        return NO_VALUE
    if isinstance(exponent, int):
        power = result_of("pow", (base, abs(exponent)))
        return power if exponent >= 0 else exactly(Fraction(1) / power)
    return NO_VALUE if base < 0 else float(base) ** float(exponent)


def _as_float(value: Any) -> Any:
    is_decimal = type(value) is Fraction and exactly(float(value)) == value
    return float(value) if is_decimal else value
