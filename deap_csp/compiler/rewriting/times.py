"""Trees on dates, spans of time and fractions, rewritten as trees on integers.

A variable becomes `Steps` of itself, which its domain's measure gives for all values at once.
What Python would not reckon as numbers, such as a date plus an hour, stays as it is.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from deap_csp.compiler.rewriting.trees import ROUTES
from deap_csp.errors import InputError
from deap_csp.model.arithmetic import Column, evaluate, value_of
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.functions import Lookup
from deap_csp.model.limits import limits
from deap_csp.model.measures import (
    DATE,
    DAY,
    FOREIGN_SPAN,
    INSTANT,
    MOST_STEPS,
    NAIVE,
    NUMBER,
    SPAN,
    Amount,
    Measure,
    Scaling,
    Steps,
    common_grain,
    measure_of,
    reading,
)
from deap_csp.model.nodes import COMPARISONS, CONDITIONS, Argument, Call, Node, arguments_of
from deap_csp.model.progressions import SHORTEST
from deap_csp.model.relations import AllDifferent, Relation
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import OnTerms

_SPANS = frozenset([SPAN, FOREIGN_SPAN])
_SIGNS = {"add": (), "sub": (1, -1), "neg": (-1,)}
_ROUNDING: dict[str, Callable[[Fraction], Amount]] = {
    **dict.fromkeys(["le", "gt"], math.floor),
    **dict.fromkeys(["lt", "ge"], math.ceil),
    **dict.fromkeys(["eq", "ne"], lambda gap: Fraction(math.floor(gap) + math.ceil(gap), 2)),
}
_FEW_CELLS = 64  # are worked out sooner than rewritten


class Measured(NamedTuple):
    """A term whose amount is `origin + grain * tree`."""

    tree: Node
    origin: Amount
    grain: Amount  # 0 for a constant
    kinds: frozenset[Hashable]  # of the values that went into it

    @property
    def calendars(self) -> frozenset[Hashable]:
        """The kind of a moment or a number. A span has none."""
        return self.kinds - _SPANS

    def counted(self, origin: Amount, grain: Amount) -> Node:
        """The tree that says how many times `grain` it lies after `origin`."""
        factor, offset = self.grain // grain, (self.origin - origin) // grain
        if max(abs(factor), abs(offset)) >= MOST_STEPS:
            raise _Unmeasured
        if not factor:
            return offset
        tree = self.tree if factor == 1 else Call("mul", (self.tree, factor))
        return Call("add", (tree, offset)) if offset else tree


class _Unmeasured(Exception):
    """Some values do not behave as their amounts do."""


class Rewriting:
    """On arguments that have `domains`. Short lists of fractions stay, unless `with_numbers`."""

    def __init__(self, domains: Sequence[Domain], with_numbers: bool = False) -> None:
        self._domains, self._with_numbers = domains, with_numbers

    def _is_wanted(self, domain: Domain) -> bool:
        if domain.is_integer:
            return False
        is_eligible = self._with_numbers or len(domain) >= SHORTEST or _holds_times(domain)
        return is_eligible and domain.measure is not None

    def is_needed(self) -> bool:
        is_large = math.prod(map(len, self._domains[:_FEW_CELLS])) > _FEW_CELLS
        domains = set(self._domains)
        return ROUTES in domains or (is_large and any(map(self._is_wanted, domains)))

    def relation(self, relation: Relation) -> Relation:
        """The same relation on the arguments."""
        if not self.is_needed():
            return relation
        if type(relation) is Expression:
            return Expression(self._tree(relation.tree))
        inner, operands = relation, list[Node](map(Argument, range(len(self._domains))))
        if isinstance(relation, OnTerms):
            inner, operands = relation.relation, list(relation.operands)
        try:
            return OnTerms(inner, self._operands(inner, operands))
        except _Unmeasured:
            is_on_trees = isinstance(relation, OnTerms)
            return OnTerms(inner, map(self._tree, operands)) if is_on_trees else relation

    def _operands(self, relation: Relation, operands: list[Node]) -> list[Node]:
        if type(relation) is AllDifferent and not relation.exempt:
            return _aligned(list(map(self._measured, operands)))[0]
        if type(relation) is Load:
            count, axes = len(operands) // 3, 1
        elif type(relation) is Boxes:
            count, axes = len(operands) // 2, relation.dimensions
        else:
            raise _Unmeasured
        times = list(map(self._measured, operands[: 2 * count]))
        for axis in range(axes):
            starts, lengths = slice(axis, count, axes), slice(count + axis, 2 * count, axes)
            operands[starts], operands[lengths] = _tasks(times[starts], times[lengths])
        return [*operands[: 2 * count], *map(self._tree, operands[2 * count :])]

    def tree(self, node: Node) -> Node:
        """A tree with the same value."""
        return self._tree(node) if self.is_needed() else node

    def _tree(self, node: Node) -> Node:
        if not isinstance(node, Call) or not node.operands:
            return node
        if (rewritten := self.call(node)) is not node:
            return rewritten
        return Call(node.operator, tuple(map(self._tree, node.operands)))

    def call(self, node: Call) -> Call:
        """A comparison or a quotient on integer operands, or else the node itself."""
        name, operands = node
        if name in (
            *COMPARISONS,
            "in",
            "notin",
            "distinct",
            "floordiv",
        ) and self._involves_measures(node):
            with suppress(_Unmeasured):
                parts = list(map(self._measured, operands))
                if name in _ROUNDING and len(parts) == 2:
                    parts[1] = _rounded(parts[1], parts[0], _ROUNDING[name])
                align = _proportional if name == "floordiv" else _aligned
                trees = tuple(align(parts)[0])
                is_exact = name == "floordiv" and trees[1] == 1
                return Call("add", (trees[0], 0)) if is_exact else Call(name, trees)
        return node

    def _involves_measures(self, node: Node) -> bool:
        if isinstance(node, Argument):
            return self._is_wanted(self._domains[node.position])
        if isinstance(node, Call) and type(node.operator) is Scaling:
            return True
        is_open = isinstance(node, Call) and isinstance(node.operator, str)
        return is_open and any(map(self._involves_measures, node.operands))  # type: ignore[union-attr]

    def _measured(self, node: Node) -> Measured:
        if isinstance(node, Argument):
            domain = self._domains[node.position]
            return _whole(node) if domain.is_integer else _in_steps(node, domain.measure)
        if isinstance(node, int) or not node.operands:
            if (found := reading(value_of(node, ()))) is None:
                raise _Unmeasured
            return Measured(0, found[0], 0, frozenset([found[1]]))
        name, operands = node
        if name in CONDITIONS or name == "distinct":
            return _whole(self._tree(node))
        if name in _SIGNS:
            parts = list(map(self._measured, operands))
            return _total(parts, _SIGNS[name] or [1] * len(parts))
        if name in ("min", "max", "if", "element"):
            choosers = operands[: name in ("if", "element")]
            trees, like = _aligned(list(map(self._measured, operands[len(choosers) :])))
            return like._replace(tree=Call(name, (*map(self._tree, choosers), *trees)))
        with suppress(_Unmeasured):
            if name in ("abs", "floormod", "floordiv"):
                trees, like = _proportional(list(map(self._measured, operands)))
                is_exact = name == "floordiv" and trees[1] == 1
                tree = trees[0] if is_exact else Call(name, tuple(trees))
                return _whole(tree) if name == "floordiv" else like._replace(tree=tree)
            if name == "mul":
                return reduce(_product, map(self._measured, operands))
        if type(name) is Steps or getattr(name, "reads_routes", False):
            return _whole(node)
        if type(name) is Scaling and (found := reading(name.zero)):
            return Measured(operands[0], found[0], name.grain, frozenset([found[1]]))
        if type(name) is Lookup and (spans := _of_spans(name, operands[0])) is not None:
            return spans
        return _in_steps(node, self._measure_by_listing(node))

    def _measure_by_listing(self, node: Call) -> Measure | None:
        """For a table or a function, which may give spans of time."""
        places = list(dict.fromkeys(arguments_of(node)))
        domains = [self._domains[place] for place in places]
        cells = math.prod(map(len, domains))
        is_listed = 0 < cells <= limits.domain_size and ROUTES not in domains
        if not (is_listed and any(_holds_times(it) or it is ROUTES for it in self._domains)):
            return None
        axes = enumerate(zip(reversed(places), reversed(domains)))
        columns = {place: Column.over(it).along(axis, len(places)) for axis, (place, it) in axes}
        try:
            return measure_of(evaluate(node, columns).values.ravel().tolist())
        except InputError:  # it is raised again where the term is needed
            return None


def _holds_times(domain: Domain) -> bool:
    return any(found and found[1] != NUMBER for found in map(reading, domain.samples))


def _of_spans(table: Lookup, key: Node) -> Measured | None:
    """A variable's entry in a table of timedeltas, as a task's length is."""
    if not isinstance(key, Argument) or {*map(type, table.entries.values())} != {timedelta}:
        return None
    amounts = {value: reading(span)[0] for value, span in table.entries.items()}  # type: ignore[index]
    grain = common_grain([*amounts.values()]) or DAY
    steps = Lookup({value: amount // grain for value, amount in amounts.items()})
    return Measured(Call(steps, (key,)), 0, grain, frozenset([SPAN]))


def _whole(tree: Node) -> Measured:
    return Measured(tree, 0, 1, frozenset([NUMBER]))


def _in_steps(node: Node, measure: Measure | None) -> Measured:
    if measure is None:
        raise _Unmeasured
    origin, grain, _, kind = measure
    return Measured(Call(Steps(origin, grain), (node,)), origin, grain, frozenset([kind]))


def _total(parts: Sequence[Measured], signs: Sequence[int]) -> Measured:
    """Python adds from the left, and each sum on the way must be a number, a moment or a span."""
    kinds = frozenset().union(*(part.kinds for part in parts))
    calendars, spans = kinds - _SPANS, kinds & _SPANS
    moments = sum(sign for sign, part in zip(signs, parts) if part.calendars)
    if len(calendars) > 1 or (spans if NUMBER in kinds else moments not in (0, 1)):
        raise _Unmeasured
    if FOREIGN_SPAN in spans and calendars - {NAIVE, INSTANT}:
        raise _Unmeasured
    if DATE in kinds and any(part.origin % DAY or part.grain % DAY for part in parts):
        raise _Unmeasured  # Python drops the part of a day
    if NUMBER not in kinds:  # what comes from a time without a zone may be of numpy or pandas
        is_foreign = not kinds.isdisjoint([FOREIGN_SPAN, NAIVE, INSTANT])
        kinds = calendars if moments else frozenset([FOREIGN_SPAN if is_foreign else SPAN])
    origin = sum(sign * part.origin for sign, part in zip(signs, parts))
    grain = common_grain([part.grain for part in parts])
    trees = [
        part._replace(origin=0, grain=sign * part.grain).counted(0, grain)
        for sign, part in zip(signs, parts)
        if part.grain
    ]
    tree = trees[0] if len(trees) == 1 else Call("add", tuple(trees)) if trees else 0
    return Measured(tree, origin, grain, kinds)


def _product(one: Measured, other: Measured) -> Measured:
    """A span can be multiplied by whole numbers without rounding."""
    number, other = (one, other) if NUMBER in one.kinds else (other, one)
    is_whole = number.origin.denominator == number.grain.denominator == 1
    if NUMBER not in number.kinds or not (is_whole or NUMBER in other.kinds):
        raise _Unmeasured
    for fixed, term in ((number, other), (other, number)):
        if not fixed.grain and fixed.origin > 0 and other.calendars <= {NUMBER}:
            return Measured(
                term.tree, term.origin * fixed.origin, term.grain * fixed.origin, other.kinds
            )
    ([left], first), ([right], second) = _proportional([number]), _proportional([other])
    return Measured(Call("mul", (left, right)), 0, first.grain * second.grain, other.kinds)


def _rounded(right: Measured, left: Measured, rounding: Callable[[Fraction], Amount]) -> Measured:
    """`right`, moved onto the grid of both without changing how it compares with `left`."""
    grain = common_grain([left.grain, right.grain]) or 1
    gap = rounding(Fraction(right.origin - left.origin) / grain)
    return right._replace(origin=left.origin + gap * grain)


def _aligned(parts: Sequence[Measured], origin: Any = None) -> tuple[list[Node], Measured]:
    """Trees that compare as the terms do, and a term with their origin, grain and kinds."""
    if len({part.calendars for part in parts}) != 1:
        raise _Unmeasured
    if origin is None:  # a constant's would make the same variable another view each time
        origin = min((part.origin for part in parts if part.grain), default=0)
    grain = common_grain([it for part in parts for it in (part.grain, part.origin - origin)]) or 1
    kinds = frozenset().union(*(part.kinds for part in parts))
    return [part.counted(origin, grain) for part in parts], Measured(0, origin, grain, kinds)


def _proportional(parts: Sequence[Measured]) -> tuple[list[Node], Measured]:
    """As `_aligned`, from 0, for spans or numbers."""
    if any(part.calendars - {NUMBER} for part in parts):
        raise _Unmeasured
    return _aligned(parts, origin=0)


def _tasks(starts: list[Measured], lengths: list[Measured]) -> tuple[list[Node], list[Node]]:
    for task in zip(starts, lengths):
        _total(task, (1, 1))
    like = _aligned(starts)[1]
    origin, grain = like.origin, like.grain
    # An end is only compared with starts, so a fixed length may as well reach the next of those.
    lengths = [
        it._replace(origin=-(-it.origin // grain) * grain) if not it.grain and it.origin > 0 else it
        for it in lengths
    ]
    grain = common_grain([grain, *(amount for it in lengths for amount in (it.grain, it.origin))])
    return [it.counted(origin, grain) for it in starts], [it.counted(0, grain) for it in lengths]


def with_steps_replaced(node: Node, replacement: Callable[[Steps, int], Node | None]) -> Node:
    """Each `Steps` of the argument at some position gives way to its replacement, if it has one."""
    if not isinstance(node, Call):
        return node
    name, operands = node
    if type(name) is Steps and isinstance(argument := operands[0], Argument):
        return replacement(name, argument.position) or node
    return Call(name, tuple([with_steps_replaced(it, replacement) for it in operands]))


def evaluate_over(tree: Node, domains: Sequence[Domain], axes: Sequence[int]) -> Column:
    """`tree` on the values of its arguments' domains, which lie along these axes of a grid."""
    columns: dict[int, Column] = {}
    dimensions = max(axes, default=0) + 1

    def replacement(steps: Steps, position: int) -> Node | None:
        if (measure := domains[position].measure) is None or not (line := steps.line(measure)):
            return None
        factor, offset = line
        if ~position not in columns:
            columns[~position] = Column.of(measure.step_array).along(axes[position], dimensions)
        return Call("add", (Call("mul", (Argument(~position), factor)), offset))

    rewriting = Rewriting(domains, with_numbers=True)
    if rewriting.is_needed():
        tree = with_steps_replaced(rewriting.tree(tree), replacement)
    for position in set(arguments_of(tree)) - set(columns):
        columns[position] = Column.over(domains[position]).along(axes[position], dimensions)
    return evaluate(tree, columns)
