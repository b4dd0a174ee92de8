"""Expression trees in the narrower grammars that other solvers read."""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.rewriting.trees import as_pairs, by_members
from deap_csp.model.nodes import ARITIES, Call, Node, is_condition
from deap_csp.model.operations import LOGICAL


def as_condition(tree: Node) -> Node:
    """An equal tree in which no number stands for a truth, and no list has fewer than two items."""
    tree = well_formed(tree)
    return tree if is_condition(tree) else Call("ne", (tree, 0))


def well_formed(tree: Node) -> Node:
    """As `as_condition`, for a tree that stands for a number."""
    if not isinstance(tree, Call):
        return tree
    name = tree.operator
    operands = [
        as_condition(it) if name in LOGICAL or (name, place) == ("if", 0) else well_formed(it)
        for place, it in enumerate(tree.operands)
    ]
    head, *rest = operands
    if name in ("in", "notin"):
        if rest and all(isinstance(member, int) for member in rest):
            return Call(name, (head, *sorted(set(rest))))  # type: ignore[type-var]
        if not rest:
            return Call("ne" if name == "in" else "eq", (head, head))
        return by_members(name, head, rest)
    if not rest and ARITIES[name][1] is None:
        return head
    call = Call(name, tuple(operands))
    return (as_pairs(call) or call) if len(operands) > 2 else call


def in_xcsp2_operators(tree: Node) -> Node:
    """A tree from `as_condition`, with XCSP 2's operators: none takes a list."""
    if not isinstance(tree, Call):
        return tree
    if tree.operator in ("in", "notin"):
        return in_xcsp2_operators(by_members(tree.operator, tree.operands[0], tree.operands[1:]))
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
