"""From CPMpy's expressions to terms."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from cpmpy.expressions.core import BoolVal, Expression
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.utils import is_any_list, is_int
from cpmpy.expressions.variables import NegBoolView, _NumVarImpl

from deap_csp.cpmpy.errors import NotSupported
from deap_csp.cpmpy.variables import Variables
from deap_csp.model.nodes import OPERATORS
from deap_csp.model.terms.aggregates import distinct, element, maximum, minimum
from deap_csp.model.terms.sorts import INTEGER, TRUTH
from deap_csp.model.terms.term import Term, compound
from deap_csp.model.values import exactly


def condition(name: str, *operands: Any) -> Term:
    """Unlike Python's operators, it takes constants alone, and values that a variable lacks."""
    return compound(name, operands, TRUTH)


def _is_in(item: Any, values: Iterable[Any]) -> Any:
    members = list(values)
    return condition("in", item, *members) if members else 0


def _weighted_sum(weights: Iterable[Any], items: Iterable[Any]) -> Any:
    return sum(item if weight == 1 else weight * item for weight, item in zip(weights, items))


def _if_then_else(test: Any, then: Any, otherwise: Any) -> Term:
    return condition("imp", test, then) & condition("or", test, otherwise)


_OPERATORS: dict[str, Callable[..., Any]] = {
    **{sign: partial(condition, name) for sign, name in OPERATORS.items()},
    "and": partial(condition, "and"),
    "or": partial(condition, "or"),
    "not": partial(condition, "not"),
    "->": partial(condition, "imp"),
    "sum": lambda *items: sum(items),
    "wsum": _weighted_sum,
    "sub": operator.sub,
    "-": operator.neg,
}
GLOBAL_TERMS: dict[str, Callable[..., Any]] = {
    "xor": partial(condition, "xor"),
    "ite": _if_then_else,
    "indomain": _is_in,
    "min": lambda *items: minimum(items),
    "max": lambda *items: maximum(items),
    "abs": abs,
    "mul": operator.mul,
    "pow": operator.pow,
    # CPMpy rounds towards zero, as XCSP does, and not down, as // and % on terms do.
    "div": lambda *operands: compound("div", operands, INTEGER),
    "mod": lambda *operands: compound("mod", operands, INTEGER),
    "element": element,
    "count": lambda items, value: sum(condition("eq", item, value) for item in items),
    "among": lambda items, values: sum(_is_in(item, values) for item in items),
    "nvalue": lambda *items: distinct(items),
    "nvalue_except": lambda items, exempt: distinct([*items, exempt]) - 1,
}
"""The global functions and constraints that are terms, and so may stand anywhere."""


class Terms:
    """Makes the terms of one problem, and adds each variable to it when it first meets that."""

    def __init__(self, variables: Variables) -> None:
        self._variables = variables

    def of(self, expression: Any) -> Any:
        """A term or a number; for a list of expressions, a list of those."""
        if isinstance(expression, NegBoolView):
            return condition("not", self._variables.term(expression._bv))
        if isinstance(expression, _NumVarImpl):
            return self._variables.term(expression)
        if isinstance(expression, Expression) and not isinstance(expression, BoolVal):
            make = _OPERATORS.get(expression.name) or GLOBAL_TERMS.get(expression.name)
            if make is None or isinstance(expression, DirectConstraint):
                raise NotSupported(
                    f"deap-csp does not know {expression.name}, and CPMpy cannot decompose it"
                )
            return make(*map(self.of, expression.args))
        if is_any_list(expression):
            return list(map(self.of, expression))
        return int(expression) if is_int(expression) else exactly(expression)
