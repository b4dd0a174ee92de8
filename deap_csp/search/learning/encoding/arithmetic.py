"""Sums, functions of numbers, and the kinds that compare values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.callbacks import Callback
from deap_csp.compiler.views import LARGEST, View
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding.formula import Formula, Term, Unencodable, constant
from deap_csp.search.learning.encoding.views import Views
from deap_csp.search.learning.state import FALSE, TRUE
from deap_csp.search.learning.tuning import Tuning

_FEW_VALUES = 64  # up to which an equality passes on each value, and not only bounds


def sum_(views: Views, operands: Sequence[View], ends: tuple[int, int]) -> None:
    formula, (low, high), (*addends, verdict) = views.formula, ends, operands
    holds = views.literal(verdict)
    if len(addends) == 2 and low == high and all(map(_is_small, addends)):
        (first, ones), (second, others) = map(views.cases, addends)
        _equal_cases(formula, (first, ones), (low - second[::-1], others[::-1]), holds, True)
        return
    terms = list(map(views.term, addends))
    least, most = (sum(own) for own in zip((0, 0), *map(formula.span, terms)))
    sides = [(terms, high)] * (high < most) + [([-it for it in terms], -low)] * (low > least)
    if holds != TRUE and len(sides) != 1:
        literals = [is_at_most(formula, *side) for side in sides]
        formula.require(holds, *(literal ^ 1 for literal in literals))
        for literal in literals:
            formula.require(holds ^ 1, literal)
        return
    for own, limit in sides:
        formula.require_at_most(own, limit, holds)
        if holds != TRUE:
            formula.require_at_most([-it for it in own], -limit - 1, holds ^ 1)


def is_at_most(formula: Formula, terms: Sequence[Term], limit: int) -> int:
    """The literal that the terms add up to no more than the limit."""
    varying = [term for term in terms if term.variable > 1]
    if len(varying) == 1:
        rest = sum(term.offset for term in terms if term.variable <= 1)
        return formula.at_least(varying[0], limit - rest + 1) ^ 1
    least, most = (sum(own) for own in zip((0, 0), *map(formula.span, terms)))
    if most <= limit or least > limit:
        return TRUE if most <= limit else FALSE
    literal = formula.new_literal()
    formula.define_at_most(terms, limit, literal)
    formula.define_at_most([-term for term in terms], -limit - 1, literal ^ 1)
    return literal


def _is_small(view: View) -> bool:
    return view.is_constant or (view.variable >= 0 and view.scale.size <= _FEW_VALUES)


def _equal_cases(formula: Formula, one: Any, other: Any, holds: int, is_exact: bool) -> None:
    """If the literal holds, they are equal. With `is_exact`, only then."""
    for (values, literals), (theirs, twins) in ((one, other), (other, one)):
        places = np.searchsorted(theirs, values).clip(max=len(theirs) - 1)
        matches = np.where(theirs[places] == values, twins[places], FALSE)
        if holds != FALSE:
            formula.require_each(holds ^ 1, literals ^ 1, matches)
    if is_exact and holds != TRUE:
        formula.require_each(holds, literals ^ 1, matches ^ 1)


def require_equal(formula: Formula, terms: Sequence[Term], condition: int = TRUE) -> None:
    """They add up to 0."""
    formula.require_at_most(terms, 0, condition)
    formula.require_at_most([-term for term in terms], 0, condition)


def maximum(views: Views, operands: Sequence[View], _: None) -> None:
    *items, result = map(views.term, operands)
    require_maximum(views.formula, items, result)


def require_maximum(formula: Formula, items: Sequence[Term], result: Term) -> None:
    for item in items:
        formula.require_at_most((item, -result), 0)
    low, high = formula.span(result)
    if high - low == result.factor:
        formula.require(*(formula.at_least(item, low) for item in items))
        reaching = (formula.at_least(item, high) for item in items)
        formula.require(formula.at_least(result, high) ^ 1, *reaching)
    else:
        formula.require_kind("minimum", [-it for it in (*items, result)], [TRUE] * len(items))


def element(views: Views, operands: Sequence[View], _: None) -> None:
    formula, (index, *items, result) = views.formula, operands
    places, literals = (own.tolist() for own in views.cases(index))
    items, outcome = [items[place] for place in places], views.term(result)
    terms = list(map(views.term, items))
    for item, term, literal in paced(zip(items, terms, literals)):
        if _is_small(item) and _is_small(result) and item.scale.high - item.scale.low > 1:
            _equal_cases(formula, views.cases(item), views.cases(result), literal, False)
        elif item.is_constant and result.variable >= 0 and result.scale.size <= Tuning.DIRECT:
            values, twins = views.cases(result)
            formula.require(literal ^ 1, *twins[values == item.scale.low].tolist())
        else:
            require_equal(formula, (term, -outcome), literal)
    require_choice(formula, literals, terms, outcome)


def require_choice(
    formula: Formula, literals: Sequence[int], terms: Sequence[Term], outcome: Term
) -> None:
    """It lies within the terms whose literals may hold."""
    for own in ([*terms, outcome], [-term for term in (*terms, outcome)]):
        formula.require_kind("minimum", own, literals, [literal ^ 1 for literal in literals])


def product(views: Views, operands: Sequence[View], _: None) -> None:
    require_product(views.formula, *map(views.term, operands))


def require_product(formula: Formula, first: Term, second: Term, result: Term) -> None:
    first, second = sorted((first, second), key=lambda term: formula.sizes[term.variable >> 1])
    low, high = formula.span(first)
    if high - low <= first.factor:
        is_high = formula.at_least(first, high)
        require_equal(formula, (second.scaled(high), -result), is_high)
        require_equal(formula, (second.scaled(low), -result), is_high ^ 1)
    if low < high:
        formula.require_kind("product", (first, second, result))


def quotient(views: Views, operands: Sequence[View], _: None) -> None:
    formula, (dividend, divisor, result) = views.formula, map(views.term, operands)
    corners = [one * other for one in formula.span(divisor) for other in formula.span(result)]
    if max(map(abs, corners)) >= LARGEST // 2:
        raise Unencodable("a quotient could overflow")
    if divisor.variable <= 1:
        whole = result.scaled(divisor.offset)
    else:
        whole = formula.new_between(min(corners), max(corners))
        require_product(formula, divisor, result, whole)
    formula.require_at_most((whole, -dividend), 0)
    formula.require_at_most((dividend, -whole, -divisor), -1)


def callback(views: Views, operands: Sequence[View], function: Callback) -> None:
    require_callback(views, operands, function, function.work)


def require_callback(views: Views, operands: Sequence[View], function: Any, work: int) -> None:
    """The network must keep the function alive."""
    data = [id(function), work, *[0] * len(operands)]
    views.formula.require_kind("callback", list(map(views.term, operands)), data)


def lex(views: Views, operands: Sequence[View], is_strict: bool) -> None:
    formula, terms, is_tied = views.formula, list(map(views.term, operands)), TRUE
    for one, other in paced(zip(terms, terms[len(terms) // 2 :])):
        formula.require_at_most((one, -other), 0, is_tied)
        is_tied = formula.all_of((is_tied, is_at_most(formula, (other, -one), 0)))
    if is_strict:
        formula.require(is_tied ^ 1)


def _holders(views: Views, operands: Sequence[View]) -> dict[int, list[int]]:
    """By value, the literals that an operand has it."""
    holders: dict[int, list[int]] = {}
    views.formula.afford(20 * sum(view.scale.size for view in operands))
    for view in paced(operands):
        for value, literal in zip(*(own.tolist() for own in views.cases(view))):
            holders.setdefault(value, []).append(literal)
    return holders


def alldifferent(views: Views, operands: Sequence[View], exempt: frozenset[int]) -> None:
    formula, holders = views.formula, _holders(views, operands)
    is_permutation = len(holders) == len(operands) and exempt.isdisjoint(holders)
    for value, literals in paced(holders.items()):
        if value not in exempt:
            formula.require_at_most(map(formula.as_term, literals), 1)
        if is_permutation:
            formula.require(*literals)
    if len(holders) < len(operands) and exempt.isdisjoint(holders):
        formula.require()


def nvalues(views: Views, operands: Sequence[View], exempt: frozenset[int]) -> None:
    formula, counted = views.formula, []
    for value, literals in paced(_holders(views, operands[:-1]).items()):
        counted += literals if value in exempt else [formula.any_of(literals)]
    number = views.term(operands[-1])
    require_equal(formula, [*map(formula.as_term, counted), -number])
    formula.require_at_most((number, constant(1 - len(operands))), 0)
