"""Making trees on integers that always have a value, and bounding them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import TypeAlias

from deap_csp.model.cost_function import CostFunction
from deap_csp.model.nodes import Argument, Call, Node, is_condition
from deap_csp.model.operations import magnitude_of, result_of

Span: TypeAlias = tuple[int, int]
"""No value is below the first or above the second."""

FEW_CASES = 64  # up to here, a choice is spelt out case by case


def folded(operator: str, *operands: Node) -> Node:
    """A call, or its value if it has no variable."""
    if all(isinstance(operand, int) for operand in operands):
        return int(result_of(operator, operands))
    return Call(operator, operands)


def conjunction(conditions: Iterable[Node]) -> Node:
    kept = [it for it in dict.fromkeys(conditions) if it != 1]
    if not kept or 0 in kept:
        return int(not kept)
    return kept[0] if len(kept) == 1 and is_condition(kept[0]) else folded("and", *kept)


def affine(tree: Node, factor: int, offset: int = 0) -> Node:
    if factor != 1:
        tree = folded("mul", tree, factor) if factor else 0
    return folded("add" if offset > 0 else "sub", tree, abs(offset)) if offset else tree


def by_cases(key: Node, cases: Mapping[int, Node]) -> Node:
    """The case that `key` names, as a sum. It is 0 for any other key."""
    keys_of: dict[Node, list[int]] = {}
    for value, case in cases.items():
        if case != 0:
            keys_of.setdefault(case, []).append(value)
    terms = []
    for case, keys in keys_of.items():
        test = folded("eq" if len(keys) == 1 else "in", key, *keys)
        terms.append(test if case == 1 else folded("mul", test, case))
    return terms[0] if len(terms) == 1 else folded("add", *terms or [0])


def by_rows(function: CostFunction, operands: Sequence[Node]) -> Node:
    """The cost of a function, from its rows and not from all of its cells."""
    key, cells = operands[0], function.rows[:, 0].astype(object)
    for operand, size, column in zip(operands[1:], function.shape[1:], function.rows.T[1:]):
        key, cells = folded("add", affine(key, size), operand), cells * size + column
    extras = (cost - function.default for cost in function.costs.tolist())
    return affine(by_cases(key, dict(zip(cells.tolist(), extras))), 1, function.default)


def looked_up(key: Node, table: Mapping[int, int]) -> Node:
    """The entry for `key`. It may be anything for a key that the table lacks."""
    if all(value == entry for value, entry in table.items()):
        return key
    low, high = min(table), max(table)
    slope = (table[high] - table[low]) // max(high - low, 1)
    if all(entry == table[low] + slope * (value - low) for value, entry in table.items()):
        return affine(key, slope, table[low] - slope * low)
    if len(table) <= FEW_CASES or high - low > 2 * len(table) or isinstance(key, int):
        return by_cases(key, table)
    return Call(
        "element", (affine(key, 1, -low), *(table.get(it, 0) for it in range(low, high + 1)))
    )


def span_of(tree: Node, arguments: Sequence[Span]) -> Span:
    """Bounds on a tree, from those of its arguments. An element is 0 outside its items."""
    if isinstance(tree, Argument):
        return arguments[tree.position]
    if not isinstance(tree, Call):
        return tree, tree
    if is_condition(tree):
        return 0, 1
    name, spans = tree.operator, [span_of(operand, arguments) for operand in tree.operands]
    lows, highs = zip(*spans)
    low, high = spans[0]
    match name:
        case "add":
            return sum(lows), sum(highs)
        case "sub":
            return low - highs[1], high - lows[1]
        case "neg":
            return -high, -low
        case "mul":
            return reduce(_product, spans)
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "distinct":
            return 1, len(spans)
        case "if" | "element":
            outside = [0] if name == "element" and (low < 0 or high >= len(spans) - 1) else []
            return min([*lows[1:], *outside]), max([*highs[1:], *outside])
    sizes = [max(-least, greatest) for least, greatest in spans]
    size = min(sizes) if name == "mod" else sizes[0] if name == "div" else magnitude_of(name, sizes)
    return (0 if name in ("abs", "sqr", "dist") or min(lows) >= 0 else -size), size


def _product(one: Span, other: Span) -> Span:
    corners = [first * second for first in one for second in other]
    return min(corners), max(corners)
