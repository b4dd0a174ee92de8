"""Expression trees in the narrower grammars that other solvers read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from deap_csp.compiler.rewriting.trees import as_pairs
from deap_csp.model.nodes import ARITIES, Call, Node

OPERATORS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}
_LOGICAL = ("not", "and", "or", "xor", "iff", "imp")
_COMPARING = ("lt", "le", "ge", "gt", "eq", "ne", "in", "notin")


def nodes_of(tree: Node) -> Iterator[Node]:
    """Every node of `tree`."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        if isinstance(node, Call):
            pending.extend(node.operands)


def as_condition(tree: Node) -> Node:
    """An equal tree in which no number stands for a truth, and no list has fewer than two items."""
    tree = well_formed(tree)
    return tree if is_condition(tree) else Call("ne", (tree, 0))


def is_condition(tree: Node) -> bool:
    return isinstance(tree, Call) and tree.operator in _LOGICAL + _COMPARING


def well_formed(tree: Node) -> Node:
    """As `as_condition`, for a tree that stands for a number."""
    if not isinstance(tree, Call):
        return tree
    name = tree.operator
    operands = [
        as_condition(it) if name in _LOGICAL or (name, place) == ("if", 0) else well_formed(it)
        for place, it in enumerate(tree.operands)
    ]
    head, *rest = operands
    if name in ("in", "notin"):
        if rest and all(isinstance(member, int) for member in rest):
            return Call(name, (head, *sorted(set(rest))))  # type: ignore[type-var]
        if not rest:
            return Call("ne" if name == "in" else "eq", (head, head))
        return _membership(name, head, rest)
    if not rest and ARITIES[name][1] is None:
        return head
    call = Call(name, tuple(operands))
    return (as_pairs(call) or call) if len(operands) > 2 else call


def _membership(name: str, head: Node, members: Sequence[Node]) -> Node:
    tests = [Call("eq" if name == "in" else "ne", (head, member)) for member in members]
    return tests[0] if len(tests) == 1 else Call("or" if name == "in" else "and", tuple(tests))


def in_xcsp2_operators(tree: Node) -> Node:
    """A tree from `as_condition`, with XCSP 2's operators: none takes a list."""
    if not isinstance(tree, Call):
        return tree
    if tree.operator in ("in", "notin"):
        return in_xcsp2_operators(_membership(tree.operator, tree.operands[0], tree.operands[1:]))
    name, operands = tree.operator, tuple(map(in_xcsp2_operators, tree.operands))
    if name == "imp":
        return Call("or", (Call("not", operands[:1]), operands[1]))
    if name == "dist":
        return Call("abs", (Call("sub", operands),))
    if name == "sqr":
        return Call("pow", (operands[0], 2))
    return _balanced(name, operands) if ARITIES[name][1] is None else Call(name, operands)


def _balanced(name: str, operands: Sequence[Node]) -> Node:
    if len(operands) == 1:
        return operands[0]
    half = len(operands) // 2
    return Call(name, (_balanced(name, operands[:half]), _balanced(name, operands[half:])))
