"""XCSP3's tables, expressions, clauses, sums and instantiations."""

from __future__ import annotations

from itertools import chain
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.markup import Element
from deap_csp.formats.values import COMMAS, integer, intervals, is_integer, read_table, size_of
from deap_csp.formats.xcsp3.operands import (
    Operands,
    Parts,
    condition_words,
    main_list,
    placed,
    sized_terms,
)
from deap_csp.model.limits import limits
from deap_csp.model.nodes import COMPARISONS
from deap_csp.model.relations import ANY, Relation, Table
from deap_csp.model.xcsp3.conditions import weighted


def intension_text(element: Element) -> str:
    """The expression of an <intension>."""
    element.expect(children=("function",))
    if not element.children:
        return element.text
    element.expect_no_text()
    return element.child("function").content()


def table_of(builder: Builder, element: Element, arity: int) -> Relation:
    """The relation of an <extension> on `arity` variables."""
    element.expect(children=("list", "supports", "conflicts"))
    element.expect_no_text()
    if len(element.children) != 2:
        raise InputError("<extension> takes a <list>, and either <supports> or <conflicts>")
    tuples = element.optional("supports") or element.child("conflicts")
    text, allowed = tuples.content(), tuples.tag == "supports"

    def value(word: str) -> Any:
        return ANY if word == "*" else value_named(builder, word)

    with placed(tuples):
        if arity != 1 or "(" in text:
            return read_table(text, COMMAS, arity, allowed, value)
        if ".." not in text:
            return Table([[value(word)] for word in text.split()], allowed)
        ranges = intervals(text)
        if size_of(ranges) <= limits.domain_size:
            return Table([[number] for number in chain.from_iterable(ranges)], allowed)
        variable = next(iter(builder.variables), "")  # any will do: only the relation is kept
        inside = ",".join(_within(variable, interval) for interval in ranges)
        return builder.expression(f"or({inside})" if allowed else f"not(or({inside}))")[0]


def value_named(builder: Builder, word: str) -> int | str:
    return word if word in builder.symbols else integer(word)


def _within(term: str, interval: range) -> str:
    return f"and(ge({term},{interval.start}),le({term},{interval.stop - 1}))"


def read_extension(builder: Builder, element: Element) -> Parts:
    scope = builder.scope(builder.terms(element.child("list").content(), "skip"))
    yield "", (table_of(builder, element, len(scope)), scope)


def read_intension(builder: Builder, element: Element) -> Parts:
    yield "", builder.expression(intension_text(element))


def read_clause(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list"])
    literals = builder.terms(main_list(element).content(), "skip")
    yield "", builder.expression(f"or({','.join(literals) or 0})")


def read_sum(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "coeffs", "condition"])
    listed = element.child("list").content()
    terms = builder.terms(listed, "skip")
    factors = ["1"] * len(terms)
    if element.all("coeffs"):
        factors = sized_terms(builder, element, "coeffs", len(terms))
        if not all(map(is_integer, factors)):  # the cells of two arrays must pair up
            terms = builder.terms(listed)
    operator, limit = condition_words(element.child("condition"))
    if operator in COMPARISONS and all(map(is_integer, factors)) and "(" not in listed + limit:
        yield "", builder.weighted_sum(factors, terms, operator, limit)
        return
    operands = Operands(builder)
    total = weighted(map(operands.node, factors), map(operands.node, terms))
    yield "", operands.stating(operands.test(element.child("condition"))(total))


def read_instantiation(builder: Builder, element: Element) -> Parts:
    element.expect(["type"], ["list", "values"])
    scope = builder.scope(builder.terms(element.child("list").content(), "skip"))
    tables: dict[str, Table] = {}
    for variable, word in zip(scope, sized_terms(builder, element, "values", len(scope))):
        if word not in tables:
            tables[word] = Table([[ANY if word == "*" else value_named(builder, word)]])
        yield f", {variable} = {word}", (tables[word], [variable])
