"""From trees on the user's values, where some have no value, to trees on integers alone.

What comes out has XCSP's operators, and `element` and `distinct`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import timedelta
from fractions import Fraction
from functools import cache
from itertools import chain, product
from typing import Any

from deap_csp.compiler.rewriting.times import Rewriting
from deap_csp.compiler.rewriting.trees import by_members, variables_of
from deap_csp.errors import InputError
from deap_csp.formats.writing.coded import Coded, as_number, in_ticks, on_one_scale
from deap_csp.formats.writing.coding import Coding
from deap_csp.formats.writing.integer_trees import (
    Span,
    affine,
    by_rows,
    conjunction,
    folded,
    looked_up,
    span_of,
)
from deap_csp.model.arithmetic import value_of
from deap_csp.model.cost_function import CostFunction
from deap_csp.model.domain import Domain
from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.limits import limits
from deap_csp.model.measures import Steps
from deap_csp.model.nodes import Argument, Call, Constant, Node, nodes_of
from deap_csp.model.operations import COMPARING, DIVISIONS, LOGICAL, NO_VALUE, result_of
from deap_csp.model.values import coarsened, exactly

_FEW_COMBINATIONS = 1000  # a function of so few is tabulated on its variables, not its operands
_ORDERING = ("lt", "le", "ge", "gt", "min", "max")


class Lowering:
    """Lowers the trees of one constraint, whose arguments have `domains`, none of them empty."""

    def __init__(self, domains: Sequence[Domain], coding: Coding) -> None:
        self.domains = domains
        self._coding = coding
        self._tables: dict[Node, Coded] = {}
        self._values = cache(lambda domain: dict(zip(coding.codes(domain), domain)))
        bounds = {domain: coding.bounds(domain) for domain in set(domains)}
        self._rewriting = None if coding.counted.isdisjoint(bounds) else Rewriting(domains, True)
        self.spans = [bounds[domain] for domain in domains]

    def span(self, tree: Node) -> Span:
        """Bounds on a lowered tree."""
        return span_of(tree, self.spans)

    def condition(self, node: Node) -> Node:
        """The lowered tree that holds where `node` does."""
        return _condition(self.coded(node))

    def coded(self, node: Node) -> Coded:
        """The lowered form of any tree."""
        if isinstance(node, Call) and type(node.operator) in (Lookup, Steps):
            if node not in self._tables:  # a task's length is in a condition for each other task
                self._tables[node] = self._coded(node)
            return self._tables[node]
        return self._coded(node)

    def _coded(self, node: Node) -> Coded:
        if isinstance(node, Argument):
            if (tree := self._coding.in_codes(node, self.domains)) is not None:
                return Coded(tree)
            domain = self.domains[node.position]
            return Coded(
                node, values=self._values(domain) if domain in self._coding.recoded else None
            )
        if not isinstance(node, Call):
            return Coded(node)
        name = node.operator
        if isinstance(name, Constant):
            return Coded(0, values={0: name.value})
        if self._rewriting is not None:
            if (tree := self._coding.in_codes(node, self.domains)) is not None:
                return Coded(tree)
            node = self._rewriting.call(node)
            name = node.operator
        operands = [self.coded(operand) for operand in node.operands]
        if name == "in" and any(member.guards for member in operands[1:]):
            return self.coded(by_members(node))  # a member without a value spoils no other
        if isinstance(name, CostFunction):
            return Coded(by_rows(name, [operand.tree for operand in operands]))
        if isinstance(name, str) and (term := self._direct(name, operands)):
            return term
        return self._tabulated(node, operands)

    def alike(self, terms: Sequence[Coded]) -> tuple[list[Node], Callable[[Any], int | None]]:
        """Trees that are equal where the terms are, and the integer of a value that one takes."""
        trees, like = self._unified(terms)
        if like.values is not None:
            codes = {value: key for key, value in like.values.items()}
            return trees, lambda value: codes.get(coarsened(value))

        def scaled(value: Any) -> int | None:
            number = exactly(value)
            fits = type(number) in (int, Fraction) and (number * like.scale).denominator == 1
            return int(number * like.scale) if fits else None

        return trees, scaled

    def inside(self, index: Node, size: int) -> list[Node]:
        """What keeps `index` among `size` items."""
        low, high = self.span(index)
        return [folded("ge", index, 0)] * (low < 0) + [folded("lt", index, size)] * (high >= size)

    def _direct(self, name: str, operands: list[Coded]) -> Coded | None:
        if name in LOGICAL:
            conditions = [_condition(operand) for operand in operands]
            return Coded(conjunction(conditions) if name == "and" else folded(name, *conditions))
        if name in ("if", "element"):
            return self._chosen(name, operands[0], operands[1:])
        guards = _guards(operands)
        if name not in (*COMPARING, *_ORDERING, "in", "distinct"):
            term = self._arithmetic(name, operands)
            return term and term._replace(guards=guards + term.guards)
        try:
            trees, like = self._unified(operands, ordered=name in _ORDERING)
        except TypeError:
            return None
        tree = folded(name, *trees)
        if name in ("min", "max"):
            return like._replace(tree=tree, guards=guards)
        return Coded(tree, guards) if name == "distinct" else Coded(conjunction([*guards, tree]))

    def _unified(self, terms: Sequence[Coded], ordered: bool = False) -> tuple[list[Node], Coded]:
        """Trees that compare as the terms do, and a term whose scale or values they all have."""
        if numbers := on_one_scale(terms):
            return numbers[0], Coded(0, scale=numbers[1])
        listed = [self._listed(term) for term in terms]
        tables = {id(term.values): (term.values or {}).values() for term in listed}
        values = dict.fromkeys(map(coarsened, chain(*tables.values())))
        if ordered:
            codes = {value: rank for rank, value in enumerate(sorted(values, key=exactly))}
        else:
            codes = {value: self._coding.code(value) for value in values}
        trees = [term.mapped(lambda value: codes[coarsened(value)]) for term in listed]
        return trees, Coded(0, values=dict(zip(codes.values(), codes)))

    def _listed(self, term: Coded) -> Coded:
        """The term with a list of its values, and perhaps of more."""
        if term.values is not None:
            return term
        if isinstance(term.tree, Argument) and term.scale == 1:
            domain = self.domains[term.tree.position]
            if domain not in self._coding.recoded:
                return term._replace(values=self._values(domain))
        values = {key: exactly(Fraction(key, term.scale)) for key in self._keys(term.tree)}
        return Coded(term.tree, term.guards, values=values)

    def _keys(self, tree: Node) -> range:
        low, high = self.span(tree)
        _check_cases(high - low + 1)
        return range(low, high + 1)

    def _chosen(self, name: str, chooser: Coded, items: list[Coded]) -> Coded | None:
        trees, like = self._unified(items)
        if name == "if":
            key, guards = _condition(chooser), []
        elif (index := as_number(chooser)) and index.scale == 1:
            key, guards = index.tree, [*index.guards, *self.inside(index.tree, len(items))]
        else:
            return None
        if any(item.guards for item in items):
            guards.append(_choice(name, key, [conjunction(item.guards) for item in items]))
        return like._replace(tree=_choice(name, key, trees), guards=tuple(guards))

    def _arithmetic(self, name: str, operands: list[Coded]) -> Coded | None:
        """The result of an operator on numbers, with no guards but its own."""
        aligned = on_one_scale(operands)
        if aligned is None:
            return self._total_time(operands) if name == "add" else None
        trees, scale = aligned
        if name in ("mul", "sqr"):
            factors = [number for number in map(as_number, operands) if number]
            scale = math.prod(factor.scale for factor in factors) ** (1 + (name == "sqr"))
            return Coded(folded(name, *(factor.tree for factor in factors)), scale=scale)
        if name == "pow" and scale > 1:
            return None
        if name == "pow" and self.span(trees[1])[0] < 0:
            return _any_power(*trees)
        if name in DIVISIONS:
            return self._divided(name, trees[0], trees[1], scale)
        return Coded(folded(name, *trees), scale=scale)

    def _divided(self, name: str, dividend: Node, divisor: Node, scale: int) -> Coded:
        _check_repeatable("divisions", dividend, divisor)
        low, high = self.span(divisor)
        guards: tuple[Node, ...] = ()
        if low <= 0 <= high:  # other solvers stop at a division by zero
            guards = (folded("ne", divisor, 0),)
            divisor = _choice("if", guards[0], [divisor, 1])
        rest = folded("mod", dividend, divisor)
        if name.startswith("floor") and min(low, self.span(dividend)[0]) < 0:
            rest = folded("mod", folded("add", rest, divisor), divisor)
            dividend = folded("sub", dividend, rest)
        if name.endswith("mod"):
            return Coded(rest, guards, scale)
        return Coded(folded("div", dividend, divisor), guards)

    def _total_time(self, operands: list[Coded]) -> Coded | None:
        values = chain(*((operand.values or {0: 0}).values() for operand in operands))
        if not all(type(value) is timedelta for value in values):
            return None
        trees, tick = in_ticks(operands)
        total, unit = folded("add", *trees), timedelta(microseconds=tick // 1000)
        return Coded(total, values={key: key * unit for key in self._keys(total)})

    def _tabulated(self, node: Call, operands: list[Coded]) -> Coded:
        """Any other operator: its result for each combination of its inputs."""
        positions = variables_of(node)
        size = math.prod(len(self.domains[position]) for position in positions)
        if size > _FEW_COMBINATIONS and not _needs_own_values(node, operands):
            # The operands' bounds can take in values that never occur, and that a function rejects.
            with suppress(InputError):
                inputs = [self._listed(operand) for operand in operands]
                if math.prod(len(it.values or ()) for it in inputs) < size:
                    return _table(inputs, lambda row: result_of(node.operator, row))
        inputs = [self._listed(self.coded(Argument(position))) for position in positions]
        return _table(inputs, lambda row: value_of(node, dict(zip(positions, row))))  # type: ignore[arg-type]


def _any_power(base: Node, exponent: Node) -> Coded:
    """A negative power rounds towards zero. Not every solver agrees, so none is left."""
    _check_repeatable("powers", base, exponent)
    is_natural = folded("ge", exponent, 0)
    parity = folded("mod", folded("abs", exponent), 2)
    power = folded("pow", base, folded("max", exponent, parity))
    is_whole = folded("or", is_natural, folded("eq", folded("abs", base), 1))
    return Coded(folded("mul", power, is_whole), (folded("or", is_natural, folded("ne", base, 0)),))


def _check_repeatable(what: str, *trees: Node) -> None:
    """The trees are about to be repeated, and nesting would multiply that."""
    size = sum(1 for tree in trees for _ in nodes_of(tree))
    limits.check("variables", size, f"one of its {what} has {size:,} parts")


def _needs_own_values(node: Call, operands: Sequence[Coded]) -> bool:
    """Whether a function would get fractions in place of the floats that an operand chooses."""
    return isinstance(node.operator, Applied) and any(
        term.scale > 1 and isinstance(it, Call) and it.operator in ("if", "element", "min", "max")
        for it, term in zip(node.operands, operands)
    )


def _table(inputs: Sequence[Coded], result: Callable[[Sequence[Any]], Any]) -> Coded:
    columns = [term.values or {} for term in inputs]
    _check_cases(math.prod(map(len, columns)))
    results = map(result, product(*(column.values() for column in columns)))
    if len(inputs) == 1:
        key, cases = inputs[0].tree, dict(zip(columns[0], results))
    else:
        key, cases = 0, dict(enumerate(results))
        for term, column in zip(inputs, columns):
            place = looked_up(term.tree, {it: place for place, it in enumerate(column)})
            key = place if key == 0 else folded("add", affine(key, len(column)), place)
    guards = _guards(inputs)
    values = {at: value for at, value in cases.items() if value is not NO_VALUE}
    if len(values) < len(cases):
        guards += (looked_up(key, {at: int(at in values) for at in cases}),)
    return Coded(key, guards, values=values) if values else Coded(0, (0,))


def _check_cases(size: int) -> None:
    limits.check("domain_size", size, f"one of its terms has {size:,} cases")


def _choice(name: str, key: Node, items: Sequence[Node]) -> Node:
    if not isinstance(key, int):
        return Call(name, (key, *items))
    place = int(not key) if name == "if" else key
    return items[place] if 0 <= place < len(items) else 0


def _guards(terms: Sequence[Coded]) -> tuple[Node, ...]:
    return tuple(dict.fromkeys(guard for term in terms for guard in term.guards))


def _condition(term: Coded) -> Node:
    tree = term.tree if term.values is None else term.mapped(lambda value: int(bool(value)))
    return conjunction([*term.guards, tree])
