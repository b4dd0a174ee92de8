"""From an expression tree back to the text of a term, for an objective that keeps only its tree."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import Argument, Call, Constant, Node, is_constant
from deap_csp.model.terms.sorts import UNKNOWN
from deap_csp.model.terms.term import Term, Variable, compound, named
from deap_csp.model.terms.translation import Translation
from deap_csp.model.terms.written import brief
from deap_csp.pulse import paced, paced_if_many

_BINARY = ("lt", "le", "eq", "ne", "ge", "gt", "sub", "floordiv", "floormod", "pow", "imp")
_CHAINED = ("add", "mul", "and", "or", "xor")
_OTHERS = ("neg", "not", "abs", "max", "min", "distinct", "in", "element")


class Naming:
    """For trees over one scope. It knows the terms of the problem's tasks and routes by name."""

    def __init__(self, problem: Any, scope: Sequence[Hashable]) -> None:
        self._variables = [
            problem[name] if name in problem else Variable(name, UNKNOWN, b"") for name in scope
        ]
        translation = Translation(lambda _: None)
        for variable in paced(self._variables):
            translation.tree(variable)
        trees = ((translation.tree(term), term) for term in paced(_named_terms(problem)))
        self._known = {tree: term for tree, term in trees if not is_constant(tree)}

    def summands(self, tree: Node) -> list[Node]:
        """Those of the outermost sum, each with its sign."""
        if not isinstance(tree, Call) or tree.operator not in ("add", "sub") or tree in self._known:
            return [tree]
        if tree.operator == "add":
            return list(tree.operands)
        return [tree.operands[0], Call("neg", tree.operands[1:])]

    def text(self, tree: Node) -> str:
        """In Python's notation, and shortened if it is long."""
        return brief(self._term(tree))

    def _term(self, tree: Node) -> Any:
        """Good only for its text."""
        if not isinstance(tree, Call):
            return self._variables[tree.position] if isinstance(tree, Argument) else tree
        if self._known and tree in self._known:
            return self._known[tree]
        name, operands = tree.operator, list(map(self._term, paced_if_many(tree.operands)))
        if isinstance(name, Constant):
            return name.value
        if isinstance(name, Scaling):
            return operands[0]
        if hasattr(name, "reads_routes"):
            return named(name.label, 0)
        if isinstance(name, Lookup):
            return compound("map", [*operands, name], UNKNOWN)
        if isinstance(name, Applied):
            return compound("apply", [name, *operands], UNKNOWN)
        if name in _CHAINED:
            return _chain(name, operands)
        if name in _OTHERS or (name in _BINARY and len(operands) == 2):
            return compound(name, operands, UNKNOWN)
        return named(f"{name}({', '.join(map(brief, operands))})", 0)  # which only files have


def _chain(name: str, operands: list[Any]) -> Any:
    term = operands[0]
    for operand in paced_if_many(operands[1:]):
        if name == "add" and isinstance(operand, Term) and operand.operator == "neg":
            term = compound("sub", [term, *operand.operands], UNKNOWN)
        elif name == "add" and type(operand) is int and operand < 0:
            term = compound("sub", [term, -operand], UNKNOWN)
        else:
            term = compound(name, [term, operand], UNKNOWN)
    return term


def _named_terms(problem: Any) -> Iterator[Term]:
    for task in problem.tasks.values():
        yield from (task.present, task.resource, task.length, task.end)
    for routes in problem.routes.values():
        yield from map(routes.visited, routes._fleet.stops)
