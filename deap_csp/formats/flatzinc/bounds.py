"""Interval arithmetic on trees, and the bounds that constraints imply for very wide variables."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import reduce

from deap_csp.formats.flatzinc.model import Statement
from deap_csp.formats.flatzinc.variables import Bound, Tree, is_too_wide
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import CONDITIONS, Call, call
from deap_csp.pulse import paced

Interval = tuple[Bound, Bound]

_ANY = -math.inf, math.inf
_HUGE = 2**200  # beyond which a bound is dropped, so that products of products stay short
_MOST_ROUNDS = 10
# The range of `left - right` in each comparison.
_DIFFERENCES = {
    "eq": (0, 0),
    "le": (-math.inf, 0),
    "lt": (-math.inf, -1),
    "ge": (0, math.inf),
    "gt": (1, math.inf),
}


def bounds_of(tree: Tree) -> Interval:
    """Wherever it has a value, that lies between these."""
    if type(tree) is int:
        return tree, tree
    if type(tree) is not Call:
        return tree.low, tree.high
    name, operands = tree
    if name in CONDITIONS:
        return 0, 1
    if type(name) is Lookup:
        entries = entries_of(tree)
        return min(entries, default=0), max(entries, default=0)
    low, high = _combined(name, list(map(bounds_of, operands)))
    return (low if abs(low) < _HUGE else -math.inf), (high if abs(high) < _HUGE else math.inf)


def entries_of(lookup: Call) -> list[int]:
    """Those that the index can reach."""
    entries, (low, high) = lookup.operator.entries, bounds_of(lookup.operands[0])
    return list(map(entries.get, range(max(low, 1), min(high, len(entries)) + 1)))


def _combined(name: str, parts: list[Interval]) -> Interval:
    lows, highs = zip(*parts)
    furthest = max(-lows[0], highs[0])
    match name:
        case "add":
            return sum(lows), sum(highs)
        case "sub":
            return lows[0] - highs[1], highs[0] - lows[1]
        case "mul":
            return reduce(_product, parts)
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "if" | "element":
            return min(lows[1:]), max(highs[1:])
        case "abs":
            return max(0, lows[0], -highs[0]), furthest
        case "root" if highs[0] < math.inf:  # of a square, which only `tighten` asks for
            return 0, math.isqrt(max(0, highs[0]))
        case "distinct":
            return 1, len(parts)
        case "div" if lows[0] >= 0 and lows[1] > 0:
            return 0, highs[0] if highs[0] == math.inf else highs[0] // lows[1]
        case "div":
            return -furthest, furthest
        case "mod":
            most = max(0, min(furthest, max(-lows[1], highs[1]) - 1))
            return -most if lows[0] < 0 else 0, most if highs[0] > 0 else 0
        case "pow" if furthest < _HUGE and highs[1] < 200:
            most = max(furthest, 1) ** max(highs[1], 0)
            return (0 if lows[0] >= 0 else -most, most) if most < _HUGE else _ANY
    return _ANY


def _product(one: Interval, other: Interval) -> Interval:
    corners = [left * right if left and right else 0 for left in one for right in other]
    return min(corners), max(corners)


def summands(tree: Tree, factor: int = 1) -> Iterator[tuple[int, Tree]]:
    """Pairs of a coefficient and a tree that is no sum."""
    name, operands = tree if type(tree) is Call else (None, ())
    if name == "add":
        for operand in operands:
            yield from summands(operand, factor)
    elif name == "mul" and type(operands[0]) is int:
        yield factor * operands[0], operands[1]
    else:
        yield factor, tree


def difference_of(comparison: Call) -> list[tuple[int, Tree]]:
    left, right = comparison.operands
    return [*summands(left), *summands(right, -1)]


def tighten(statements: Iterable[Statement]) -> None:
    """Narrow the variables that are above the limit, by bounds consistency on comparisons."""
    rows = []
    for statement in paced(statements):
        for comparison in _comparisons(statement.body):
            terms = difference_of(comparison)
            if any(is_too_wide(tree) for _, tree in terms):
                rows.append((terms, *_DIFFERENCES[comparison.operator]))
    for _ in range(_MOST_ROUNDS):
        changes = [_narrow(*row) for row in paced(rows)]
        if not any(changes):
            break
        rows.reverse()


def _comparisons(body: Tree) -> Iterator[Call]:
    """The comparison that it is, if it is one, and those that it implies of a function's inputs."""
    if type(body) is not Call or body.operator not in _DIFFERENCES:
        return
    yield body
    result, function = body.operands
    if body.operator != "eq" or type(function) is not Call:
        return
    name, inputs = function
    if name in ("min", "max"):
        yield from (call("le" if name == "max" else "ge", it, result) for it in inputs)
    elif name in ("abs", "mul"):
        for it, other in zip(inputs, reversed(inputs)):
            furthest: Tree = call("abs", result)
            if it is other:
                furthest = result if name == "abs" else call("root", result)
            if it is other or _excludes_zero(other) or _excludes_zero(result):
                yield from (call("le", it, furthest), call("le", call("mul", -1, it), furthest))


def _excludes_zero(tree: Tree) -> bool:
    low, high = bounds_of(tree)
    return low > 0 or high < 0


def _narrow(terms: list[tuple[int, Tree]], least: Bound, most: Bound) -> bool:
    has_changed = False
    for sign, limit in ((1, most), (-1, -least)):  # sign * sum <= limit
        lows = [_product((sign * by,) * 2, bounds_of(tree))[0] for by, tree in terms]
        unbounded = lows.count(-math.inf)
        if limit == math.inf or unbounded > 1:
            continue
        slack = limit - sum(low for low in lows if low != -math.inf)
        for (by, tree), low in zip(terms, lows):
            if by and is_too_wide(tree) and (low == -math.inf or not unbounded):
                end = (slack + (0 if unbounded else low)) // abs(by)
                before = tree.low, tree.high
                if abs(end) < _HUGE:
                    tree.bound(*((-math.inf, end) if sign * by > 0 else (-end, math.inf)))
                has_changed |= before != (tree.low, tree.high)
    return has_changed
