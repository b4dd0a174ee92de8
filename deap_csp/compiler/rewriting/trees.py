"""Equivalent forms of expression trees."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from deap_csp.model.nodes import Argument, Call, Node, arguments_of
from deap_csp.pulse import paced, paced_if_many

OPERATORS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}
"""The operator of a tree, for each comparison of a `Linear`."""


def call(operator: str, *operands: Node) -> Call:
    return Call(operator, operands)


def variables_of(tree: Node) -> tuple[int, ...]:
    """The distinct arguments of `tree`, in order of appearance."""
    return tuple(dict.fromkeys(arguments_of(tree)))


def renamed(tree: Node, names: Mapping[int, int]) -> Node:
    """`tree` with the arguments in `names` replaced."""
    if isinstance(tree, Call):
        return Call(
            tree.operator,
            tuple([renamed(operand, names) for operand in paced_if_many(tree.operands)]),
        )
    return Argument(names.get(tree.position, tree.position)) if isinstance(tree, Argument) else tree


def as_pairs(tree: Call) -> Call | None:
    """A comparison of three or more operands as a combination of comparisons of two."""
    name, (head, *rest) = tree
    if name in ("eq", "iff"):
        return Call("and", tuple(Call(name, (head, other)) for other in rest))
    if name == "ne":
        return Call(
            "and", tuple(Call(name, pair) for pair in paced(combinations(tree.operands, 2)))
        )
    if name == "in" and not all(isinstance(member, int) for member in rest):
        return Call("or", tuple(Call("eq", (head, member)) for member in rest))
    if name == "notin" and not all(isinstance(member, int) for member in rest):
        return Call("and", tuple(Call("ne", (head, member)) for member in rest))
    return None


def is_conjunction(tree: Node) -> bool:
    """Whether `conjuncts_of` would take the tree apart."""
    return next(conjuncts_of(tree), None) is not tree


def conjuncts_of(tree: Node) -> Iterator[Node]:
    """The trees that must all hold for `tree` to hold."""
    if isinstance(tree, Call) and tree.operator in ("eq", "ne", "iff") and len(tree.operands) > 2:
        tree = as_pairs(tree) or tree
    if isinstance(tree, Call) and tree.operator == "and":
        for operand in paced_if_many(tree.operands):
            yield from conjuncts_of(operand)
    else:
        yield tree


def cases_of(tree: Node) -> list[Node]:
    """A comparison with an element as a condition for each index, and any other tree as it is."""
    if not isinstance(tree, Call) or tree.operator not in (*OPERATORS.values(), "in", "notin"):
        return [tree]
    name, operands = tree
    compared = operands[:1] if name in ("in", "notin") else operands
    for place, operand in enumerate(compared):
        if isinstance(operand, Call) and operand.operator == "element":
            index, *items = operand.operands
            cases = (Call(name, (*operands[:place], it, *operands[place + 1 :])) for it in items)
            conditions = [call("imp", call("eq", index, at), it) for at, it in enumerate(cases)]
            return [call("in", index, *range(len(items))), *conditions]
    return [tree]


def halved_element(index: Node, items: Sequence[Node]) -> Node:
    """An element of two or more items, as a choice between two of half as many."""
    half = len(items) // 2
    later = call("element", call("sub", index, half), *items[half:])
    return call("if", call("lt", index, half), call("element", index, *items[:half]), later)


def summands_of(tree: Node, factor: int) -> Iterator[tuple[int, Node]]:
    """The terms of `factor * tree`, each with its constant factor."""
    if not isinstance(tree, Call):
        yield factor, tree
        return
    name, operands = tree
    varying = [operand for operand in operands if not isinstance(operand, int)]
    if name in ("add", "sub", "neg"):
        for place, operand in enumerate(paced_if_many(operands)):
            negated = name == "neg" or (name == "sub" and place == 1)
            yield from summands_of(operand, -factor if negated else factor)
    elif name == "mul" and len(varying) == 1:
        constant = math.prod(operand for operand in operands if isinstance(operand, int))
        yield from summands_of(varying[0], factor * constant)
    else:
        yield factor, tree
