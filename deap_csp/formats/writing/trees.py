"""Expression trees in the narrower grammars that other solvers read."""

from __future__ import annotations

from deap_csp.compiler.rewriting.trees import as_pairs, by_members, halved, in_core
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
        return by_members(Call(name, tuple(operands)))
    if not rest and ARITIES[name][1] is None:
        return head
    return as_pairs(Call(name, tuple(operands)))


def in_xcsp2_operators(tree: Node) -> Node:
    """A tree from `as_condition`, with XCSP 2's operators: none takes a list."""
    if not isinstance(tree, Call):
        return tree
    tree = by_members(tree) if tree.operator in ("in", "notin") else in_core(tree)
    if ARITIES[tree.operator] == (1, None) and len(tree.operands) != 2:
        return in_xcsp2_operators(halved(tree) if tree.operands[1:] else tree.operands[0])
    return Call(tree.operator, tuple(map(in_xcsp2_operators, tree.operands)))
