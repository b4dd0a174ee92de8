"""XCSP3's constraints in which values are indices."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.instance import at_line
from deap_csp.formats.markup import Element
from deap_csp.formats.xcsp3.operands import (
    Operands,
    Parts,
    check_room,
    condition_words,
    from_zero,
    main_list,
    start_index,
)
from deap_csp.model.nodes import Call, Node, call
from deap_csp.model.sequences import Circuit, Subcircuit
from deap_csp.model.xcsp3.channels import Channel, OneHot, SizedCircuit
from deap_csp.model.xcsp3.conditions import between


def read_element(builder: Builder, element: Element) -> Parts:
    shape = "matrix" if element.all("matrix") else "list"
    goal = element.optional("condition") or element.child("value")
    element.expect(["reifiedBy"], [shape, "index", goal.tag])
    operator = "eq" if goal.tag == "value" else condition_words(goal)[0]
    operands = Operands(builder, takes_symbols=operator in ("eq", "ne", "in", "notin"))
    condition = _element(builder, operands, element, element.child(shape), goal)
    if "reifiedBy" in element.attributes:
        [name] = builder.scope([element.attribute("reifiedBy")])
        if not set(builder.problem.domains[name]) <= {0, 1}:
            raise InputError(f"reifiedBy takes a variable of 0 and 1, and {name} has other values")
        condition = call("iff", operands.node(name), condition)
    yield "", operands.stating(condition)


def _element(
    builder: Builder, operands: Operands, element: Element, cells: Element, goal: Element
) -> Node:
    if cells.tag == "list" and not element.all("index"):
        items = operands.listed(cells, "startIndex", holes="skip")
        return call("or", *map(_test(operands, goal), items))
    index = element.child("index")
    if index.attributes.get("rank", "any") != "any":
        raise index.unsupported_attribute("rank")
    indices = operands.listed(index, "rank", size=2 if cells.tag == "matrix" else 1)
    if any(map(builder.is_symbolic, builder.terms(index.text))):
        raise at_line(index.line, "an <index> cannot be symbolic")
    guards: list[Node] = []
    if cells.tag == "list":
        position = from_zero(indices[0], start_index(cells))
        items = operands.listed(cells, "startIndex")
    else:
        rows = operands.rows(cells, "startRowIndex", "startColIndex")
        position, guards = _cell(operands, cells, indices, len(rows[0]))
        items = [*chain(*rows)]
    chosen = _test(operands, goal)(call("element", position, *items))
    return call("and", *guards, chosen) if guards else chosen


def _test(operands: Operands, goal: Element) -> Callable[[Node], Node]:
    if goal.tag == "condition":
        return operands.test(goal)
    [value] = operands.listed(goal, size=1)
    return lambda item: call("eq", item, value)


def _cell(
    operands: Operands, matrix: Element, indices: list[Node], width: int
) -> tuple[Node, list[Node]]:
    """The position of a cell, row by row, and what keeps its column from reaching another row."""
    row, column = indices
    first = start_index(matrix, "startColIndex")
    row = from_zero(row, start_index(matrix, "startRowIndex"))
    position = call("add", call("mul", row, width), from_zero(column, first))
    if not isinstance(column, Call) and all(
        first <= value < first + width for value in operands.values([column])
    ):
        return position, []
    return position, [between(column, first, first + width - 1)]


def read_extreme_index(builder: Builder, element: Element) -> Parts:
    """<minimumArg> and <maximumArg>: the first, the last or any index of an extreme item."""
    element.expect(["rank"], ["list", "condition"])
    rank = element.attributes.get("rank", "any").strip()
    if rank not in ("any", "first", "last"):
        raise element.unsupported_attribute("rank")
    operands, listed, name = Operands(builder), element.child("list"), element.tag[:3]
    items, start = operands.listed(listed, "startIndex"), start_index(listed)
    condition, limit = operands.condition(element.child("condition"), operands.node)
    extreme, places = call(name, *items), range(len(items))

    def best_bonus(bonuses: Iterable[Node], scale: int) -> Node:
        """The greatest among the extreme items. Each is from 0 and below `scale`."""
        towards = "add" if name == "max" else "sub"
        scores = (call(towards, call("mul", scale, it), by) for it, by in zip(items, bonuses))
        pair = call(name, *scores), call("mul", scale, extreme)
        return call("sub", *(pair if name == "max" else pair[::-1]))

    tests: list[Node] = []
    if condition.operator == "eq":
        tests.append(call("eq", call("element", from_zero(limit, start), *items), extreme))
    if rank == "first":
        index = call("sub", start + places[-1], best_bonus(places[::-1], len(items)))
        tests.append(condition.on(index, limit))
    elif rank == "last":
        tests.append(condition.on(call("add", start, best_bonus(places, len(items))), limit))
    elif not tests:
        suits = (condition.on(start + place, limit) for place in places)
        tests.append(call("eq", best_bonus(suits, 2), 1))
    yield "", operands.stating(call("and", *tests) if len(tests) > 1 else tests[0])


def read_channel(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "value"])
    operands, children = Operands(builder), element.all("list")
    if len(children) != 2 or element.all("value"):
        children = [main_list(element)]
    lists = [operands.listed(child, "startIndex") for child in children]
    first, second = lists[0], lists[-1]
    if element.all("value"):
        value = operands.listed(element.child("value"), size=1)
        yield "", operands.applying(OneHot(start_index(children[0])), first + value)
        return
    if len(first) > len(second):
        raise InputError("the first list of <channel> is longer than the second")
    check_room(element, len(first) * len(second))
    relation = Channel(len(first), start_index(children[0]), start_index(children[-1]))
    yield "", operands.applying(relation, [node for nodes in lists for node in nodes])


def read_circuit(builder: Builder, element: Element) -> Parts:
    element.expect(["startIndex"], ["list", "size"])
    operands, listed = Operands(builder), main_list(element)
    start = start_index(listed if "startIndex" in listed.attributes else element)
    successors = [from_zero(node, start) for node in operands.listed(listed, "startIndex")]
    size = operands.listed(element.child("size"), size=1) if element.all("size") else []
    if not size:
        yield "", operands.applying(Subcircuit(), successors)
    elif size == [len(successors)] and len(successors) > 1:
        yield "", operands.applying(Circuit(), successors)
    else:
        yield "", operands.applying(SizedCircuit(), successors + size)
