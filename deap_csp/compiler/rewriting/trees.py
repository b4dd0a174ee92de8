"""Steps from an expression tree to simpler ones of the same value."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import Any

from deap_csp.model.arithmetic import value_of
from deap_csp.model.domain import Domain
from deap_csp.model.nodes import (
    COMPARISONS,
    Argument,
    Call,
    Node,
    arguments_of,
    call,
    is_condition,
    is_constant,
)
from deap_csp.model.operations import DIVISIONS
from deap_csp.model.reporting import Rational
from deap_csp.model.values import exactly
from deap_csp.pulse import paced, paced_if_many

ROUTES = Domain(range(1))
"""That of the argument of the terms of routes, which says nothing of their values."""
_PARTIAL = ("element", "pow", *DIVISIONS)
DEFINITIONS: dict[str, Callable[..., Call]] = {
    "imp": lambda premise, conclusion: call("or", call("not", premise), conclusion),
    "dist": lambda one, other: call("abs", call("sub", one, other)),
    "sqr": lambda base: call("pow", base, 2),
}
"""The operators that others can state."""


def variables_of(tree: Node) -> tuple[int, ...]:
    """The distinct arguments of `tree`, in order of appearance."""
    return tuple(dict.fromkeys(arguments_of(tree)))


def narrowed(tree: Node) -> tuple[Node, tuple[int, ...]]:
    """`tree` on arguments from 0, and the old position of each."""
    positions: dict[int, Argument] = {}
    return renumbered(tree, positions, math.inf) or 0, tuple(positions)


def renumbered(node: Node, positions: dict[int, Argument], most: float) -> Node | None:
    """With arguments from 0, which it enters in `positions`; None if they are more than `most`.

    A term of routes counts as more than any number of them.
    """
    if isinstance(node, Argument):
        if node.position not in positions:
            positions[node.position] = Argument(len(positions))
        return positions[node.position] if len(positions) <= most else None
    if isinstance(node, int):
        return node
    if hasattr(node.operator, "reads_routes") and most < math.inf:
        return None
    operands = []
    for operand in paced_if_many(node.operands):
        if (placed := renumbered(operand, positions, most)) is None:
            return None
        operands.append(placed)
    return Call(node.operator, tuple(operands))


def may_lack_value(tree: Node, domains: Sequence[Domain]) -> bool:
    """False only if it has a value for all values of its arguments. A condition always has."""
    if not isinstance(tree, Call) or not tree.operands or is_condition(tree):
        return False
    if tree.operator in _PARTIAL or not isinstance(tree.operator, str):
        return True
    return any(may_lack_value(it, domains) or _is_infinite(it, domains) for it in tree.operands)


def _is_infinite(leaf: Node, domains: Sequence[Domain]) -> bool:
    """Whether a variable or a constant can be. Infinity less infinity has no value."""
    if isinstance(leaf, Argument):
        domain = domains[leaf.position]
        return not domain.is_integer and (math.inf in domain or -math.inf in domain)
    return is_constant(leaf) and exactly(value_of(leaf, ())) in {math.inf, -math.inf}


def in_core(tree: Call) -> Call:
    """An equal tree whose root is not among the `DEFINITIONS`, and compares at most two."""
    name, operands = tree
    return DEFINITIONS[name](*operands) if name in DEFINITIONS else as_pairs(tree)


def as_pairs(tree: Call) -> Call:
    """A comparison of three or more as a conjunction of pairs, and any other tree as it is."""
    name, operands = tree
    if len(operands) <= 2 or name not in ("eq", "ne", "iff"):
        return tree
    pairs = combinations(operands, 2) if name == "ne" else product(operands[:1], operands[1:])
    return call("and", *(Call(name, pair) for pair in paced(pairs)))


def by_members(tree: Call) -> Call:
    """`in` or `notin`, as a comparison with each member."""
    name, (sought, *members) = tree
    tests = [call("eq" if name == "in" else "ne", sought, member) for member in members]
    return tests[0] if len(tests) == 1 else call("or" if name == "in" else "and", *tests)


def halved(tree: Call) -> Call:
    """An element or an associative operator on three or more, as two of half as many."""
    name, operands = tree
    if name != "element":
        half = len(operands) // 2
        return call(name, Call(name, operands[:half]), Call(name, operands[half:]))
    index, *items = operands
    half = len(items) // 2
    later = call("element", call("sub", index, half), *items[half:])
    return call("if", call("lt", index, half), call("element", index, *items[:half]), later)


def is_conjunction(tree: Node) -> bool:
    """Whether `conjuncts_of` would take the tree apart."""
    return next(conjuncts_of(tree), None) is not tree


def conjuncts_of(tree: Node) -> Iterator[Node]:
    """The trees that must all hold for `tree` to hold."""
    if isinstance(tree, Call) and (tree := as_pairs(tree)).operator == "and":
        for operand in paced_if_many(tree.operands):
            yield from conjuncts_of(operand)
    else:
        yield tree


def cases_of(tree: Node) -> list[Node]:
    """A comparison with an element as a condition for each index, and any other tree as it is."""
    if not isinstance(tree, Call) or tree.operator not in (*COMPARISONS, "in", "notin"):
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


def summands_of(
    tree: Node, factor: Rational = 1, kinds: tuple[type, ...] = (int, Fraction)
) -> Iterator[tuple[Any, Node]]:
    """The terms of `factor * tree`, with sums opened and constant factors of `kinds` taken out."""
    pending = [(factor, tree)]
    while pending:
        factor, tree = pending.pop()
        name, operands = tree if isinstance(tree, Call) else (None, ())
        if name == "add":
            pending += [(factor, operand) for operand in reversed(operands)]
        elif name in ("sub", "neg"):
            pending += [(-factor, operands[-1]), *((factor, it) for it in operands[:-1])]
        elif name == "mul" and (numbers := _constants_in(operands, kinds)):
            others = tuple(operand for at, operand in enumerate(operands) if at not in numbers)
            rest = 1 if not others else others[0] if len(others) == 1 else Call("mul", others)
            pending.append((factor * math.prod(numbers.values()), rest))
        else:
            yield factor, tree


def _constants_in(operands: Sequence[Node], kinds: tuple[type, ...]) -> dict[int, Any]:
    found = ((at, exactly(value_of(it, ()))) for at, it in enumerate(operands) if is_constant(it))
    return {at: value for at, value in found if type(value) in kinds}
