"""XCSP3's constraints that compare terms, or lists of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain, pairwise

from deap_csp.errors import InputError
from deap_csp.formats.builder import Applied, Builder, Holes
from deap_csp.formats.markup import Element
from deap_csp.formats.values import COMMAS, quoted, split_tuples
from deap_csp.formats.xcsp3.generic import value_named
from deap_csp.formats.xcsp3.operands import (
    Operands,
    Parts,
    check_room,
    flag,
    integers,
    main_list,
    matrix,
    sized_terms,
)
from deap_csp.model.expression import Expression
from deap_csp.model.limits import pairs_of
from deap_csp.model.relations import AllDifferent
from deap_csp.model.xcsp3.counting import AllEqual
from deap_csp.model.xcsp3.orders import DifferentLists, LexChain, Precedence

Lists = list[list[str]]

_FEW_COMPARISONS = 2000  # beyond them, lists are compared as numerals, which prunes less
_CASES = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


def read_all_different(builder: Builder, element: Element) -> Parts:
    shape = "matrix" if element.all("matrix") else "list"
    element.expect(children=[shape, "except"])
    exception = element.optional("except")
    exempt = "" if exception is None else exception.content()
    if shape == "matrix":
        rows = matrix(builder, element.child("matrix").content())
        for kind, lines in (("row", rows), ("column", list(zip(*rows)))):
            for number, line in enumerate(lines):
                yield f", {kind} {number}", _different(builder, line, exempt)
    elif len(element.all("list")) > 1:
        yield "", _different_lists(builder, *_lists(builder, element))
    else:
        terms = builder.terms(main_list(element).content(), "skip")
        yield "", _different(builder, terms, exempt)


def _different(builder: Builder, terms: Sequence[str], exempt: str) -> Applied:
    relation = builder.shared(AllDifferent(value_named(builder, word) for word in exempt.split()))
    if all(map(builder.variables.__contains__, terms)):
        return relation, builder.scope(terms)
    operands = Operands(builder, takes_symbols=True)
    return operands.applying(relation, [operands.node(term) for term in terms])


def _lists(builder: Builder, element: Element) -> tuple[Lists, Lists]:
    """Several lists of one length, and the tuples that are exempt."""
    lists = [builder.terms(child.content()) for child in element.all("list")]
    if any(len(terms) != len(lists[0]) for terms in lists):
        raise InputError(f"the lists of <{element.tag}> differ in length")
    exception = element.optional("except")
    exempt = "" if exception is None else exception.content()
    return lists, list(split_tuples(exempt, COMMAS, len(lists[0])))


def _compared(operator: str, one: Sequence[str], other: Sequence[str]) -> str:
    return ",".join(f"{operator}({a},{b})" for a, b in zip(one, other))


def _excuses(terms: Sequence[str], free: Lists) -> str:
    """More operands for an `or`."""
    return "".join(f",and({_compared('eq', terms, row)})" for row in free)


def _different_lists(builder: Builder, lists: Lists, free: Lists) -> Applied:
    width = len(lists[0])
    relation, scope = builder.all_of(
        f"or({_compared('ne', one, other)}{_excuses(one, free)})"
        for one, other in pairs_of(lists, width * (1 + len(free)))
    )
    position = {name: at for at, name in enumerate(scope) if not builder.is_symbolic(name)}
    is_plain = not free and all(term in position for terms in lists for term in terms)
    if is_plain and math.comb(len(lists), 2) * width > _FEW_COMPARISONS:
        assert isinstance(relation, Expression)
        relation = DifferentLists(relation.tree, [[position[it] for it in row] for row in lists])
    return relation, scope


def read_all_equal(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "except"])
    if len(element.all("list")) > 1:
        yield "", _equal_lists(builder, *_lists(builder, element))
        return
    if element.all("except"):
        operands = Operands(builder)
        relation = AllEqual(frozenset(integers(builder, element.child("except"))))
        yield "", operands.applying(relation, operands.listed(main_list(element), holes="skip"))
        return
    terms = builder.terms(main_list(element).content(), "skip")
    yield "", builder.all_of(f"eq({one},{other})" for one, other in pairwise(terms))


def _equal_lists(builder: Builder, lists: Lists, free: Lists) -> Applied:
    pairs = pairs_of(lists, len(lists[0]) * (1 + 2 * len(free))) if free else pairwise(lists)
    return builder.all_of(
        f"or(and({_compared('eq', one, other)}){_excuses(one, free)}{_excuses(other, free)})"
        if free
        else _compared("eq", one, other)
        for one, other in pairs
    )


def read_ordered(builder: Builder, element: Element) -> Parts:
    element.expect(["case"], ["list", "lengths", "operator"])
    holes: Holes = "refuse" if element.all("lengths") else "skip"
    terms = builder.terms(main_list(element).content(), holes)
    operator = _order(element)
    earlier = terms[:-1]
    if element.all("lengths"):
        lengths = sized_terms(builder, element, "lengths", len(earlier))
        earlier = [f"add({term},{length})" for term, length in zip(earlier, lengths)]
    yield "", builder.all_of(f"{operator}({a},{b})" for a, b in zip(earlier, terms[1:]))


def _order(element: Element) -> str:
    if "case" in element.attributes and not element.all("operator"):
        operator = _CASES.get(element.attribute("case"), element.attribute("case"))
    else:
        operator = element.child("operator").content().strip()
    if operator not in _CASES.values():
        wanted = "the operator lt, le, ge or gt"
        raise InputError(f"<{element.tag}> takes {wanted}, not {quoted(operator)}")
    return operator


def read_lex(builder: Builder, element: Element) -> Parts:
    operands, is_matrix = Operands(builder), bool(element.all("matrix"))
    if is_matrix:
        element.expect(children=["matrix", "operator"])
        rows = operands.rows(element.child("matrix"))
    else:
        element.expect(children=["list", "limit", "operator"])
        lists = element.all("list") + element.all("limit")
        if len(lists) < 2 or (element.all("limit") and len(element.all("list")) != 1):
            raise InputError("<lex> takes several <list>, a <list> and a <limit>, or a <matrix>")
        rows = [operands.listed(lists[0])]
        rows += [operands.listed(child, size=len(rows[0])) for child in lists[1:]]
    relation = LexChain(len(rows[0]), _order(element), is_matrix)
    yield "", operands.applying(relation, [*chain(*rows)])


def read_precedence(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "values"])
    operands = Operands(builder)
    items = operands.listed(main_list(element), holes="skip")
    ordered = possible = operands.values(items)
    if (values := element.optional("values")) is not None:
        ordered = integers(builder, values, "covered")
    if len(chained := set(ordered)) < len(ordered):
        raise InputError("the <values> of <precedence> must all differ")
    check_room(element, min(len(items), len(ordered)) * (len(possible) + len(ordered)))
    others = tuple(value for value in possible if value not in chained)
    covered = values is not None and flag(values, "covered")
    yield "", operands.applying(Precedence(tuple(ordered), others, covered), items)
