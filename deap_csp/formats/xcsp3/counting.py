"""XCSP3's constraints that count, and those on the least and the greatest value."""

from __future__ import annotations

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.markup import Element
from deap_csp.formats.values import intervals
from deap_csp.formats.xcsp3.operands import Operands, Parts, check_room, flag, integers, placed
from deap_csp.model.nodes import Node, call
from deap_csp.model.xcsp3.conditions import count
from deap_csp.model.xcsp3.counting import Cardinality


def read_count(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "values", "condition"])
    operands = Operands(builder)
    items = operands.listed(element.child("list"), holes="skip")
    values = operands.listed(element.child("values"))
    check_room(element, len(items) * len(values))
    yield "", operands.stating(operands.test(element.child("condition"))(count(items, values)))


def read_n_values(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "except", "condition"])
    operands = Operands(builder)
    items = operands.listed(element.child("list"), holes="skip")
    number = number_of_values(builder, element, items)
    yield "", operands.stating(operands.test(element.child("condition"))(number))


def number_of_values(builder: Builder, element: Element, items: list[Node]) -> Node:
    """How many different values the items take, beside those of the element's <except>."""
    exception = element.optional("except")
    exempt = [] if exception is None else sorted(set(integers(builder, exception)))
    # The exempt values are counted whether an item takes them or not, and then taken off.
    number = call("distinct", *items, *exempt)
    return call("sub", number, len(exempt)) if exempt else number


def read_cardinality(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "values", "occurs"])
    operands = Operands(builder)
    items = operands.listed(element.child("list"), holes="skip")
    values = operands.listed(element.child("values"), "closed")
    check_room(element, len(items) * len(values))
    with placed(occurs := element.child("occurs")):
        bounds = [_bounds(operands, word) for word in builder.terms(occurs.content())]
        if len(bounds) != len(values):
            raise InputError(f"<occurs> has {len(bounds)} items, not {len(values)}")
    least, most = zip(*bounds)
    relation = Cardinality(len(items), flag(element.child("values"), "closed"))
    yield "", operands.applying(relation, [*items, *values, *least, *most])


def _bounds(operands: Operands, word: str) -> tuple[Node, Node]:
    if ".." not in word:
        return (operands.node(word),) * 2
    interval = intervals(word)[0]
    return interval.start, interval.stop - 1


def read_extreme(builder: Builder, element: Element) -> Parts:
    """<minimum> and <maximum>."""
    element.expect(children=["list", "condition"])
    operands = Operands(builder)
    extreme = call(element.tag[:3], *operands.listed(element.child("list"), holes="skip"))
    yield "", operands.stating(operands.test(element.child("condition"))(extreme))
