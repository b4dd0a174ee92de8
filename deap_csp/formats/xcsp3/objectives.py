"""XCSP3's <objectives>: each an expression, or a sum, a product or the like of a list."""

from __future__ import annotations

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.instance import at_line
from deap_csp.formats.markup import Element
from deap_csp.formats.xcsp3.counting import number_of_values
from deap_csp.formats.xcsp3.operands import Operands, main_list, placed
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Node, call
from deap_csp.model.objective import Objective, Sense

SENSES: dict[str, Sense] = {"minimize": "min", "maximize": "max"}
OPERATORS = {
    "sum": "add",
    "product": "mul",
    "minimum": "min",
    "maximum": "max",
    "nValues": "distinct",
}


def read_objectives(builder: Builder, section: Element) -> dict[int, Objective]:
    """By priority. Of several, the first decides first, and the last has the priority 0."""
    section.expect(["combination"], SENSES)
    section.expect_no_text()
    if not section.children:
        raise at_line(section.line, "<objectives> lacks <minimize> or <maximize>")
    if section.children[1:] and section.attributes.get("combination", "").strip() != "lexico":
        second = section.children[1]
        raise at_line(
            second.line,
            f'a second objective, <{second.tag}>, is not supported without combination="lexico"',
        )
    objectives = [_objective(builder, element) for element in section.children]
    return dict(zip(reversed(range(len(objectives))), objectives))


def _objective(builder: Builder, element: Element) -> Objective:
    operands = Operands(builder)
    with placed(element):
        kind = element.attributes.get("type", "expression").strip()
        if kind == "expression":
            tree = _expression(operands, element)
        elif kind == "nValues":
            tree = number_of_values(builder, element, _weighted_terms(operands, element, "except"))
        elif kind in OPERATORS:
            tree = call(OPERATORS[kind], *_weighted_terms(operands, element))
        else:
            raise element.unsupported_attribute("type")
    return Objective(SENSES[element.tag], operands.scope, Expression(tree, ()))


def _expression(operands: Operands, element: Element) -> Node:
    tree, *others = operands.listed(element, "type")
    if others:
        raise InputError(f'<{element.tag}> has several terms, so it needs a type such as "sum"')
    return tree


def _weighted_terms(operands: Operands, element: Element, *other_children: str) -> list[Node]:
    element.expect(["type"], ["list", "coeffs", *other_children])
    if element.children:
        element.expect_no_text()
    terms = operands.listed(main_list(element), holes="skip")
    coefficients = element.optional("coeffs")
    if coefficients is None:
        return terms
    factors = operands.listed(coefficients, size=len(terms))
    if not all(isinstance(factor, int) for factor in factors):
        terms = operands.listed(main_list(element))  # the cells of two arrays must pair up
    return [term if by == 1 else call("mul", by, term) for by, term in zip(factors, terms)]
