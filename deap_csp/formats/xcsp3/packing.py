"""XCSP3's constraints for packing and scheduling."""

from __future__ import annotations

from itertools import chain

from deap_csp.errors import InputError
from deap_csp.formats.builder import Builder
from deap_csp.formats.instance import at_line
from deap_csp.formats.markup import Element
from deap_csp.formats.xcsp3.operands import Operands, Parts, check_room, flag
from deap_csp.model.nodes import Node, call
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.xcsp3.counting import BinLoads, BinPacking, Knapsack, LoadWithEnds


def read_no_overlap(builder: Builder, element: Element) -> Parts:
    element.expect(["zeroIgnored"], ["origins", "lengths"])
    operands = Operands(builder)
    origins, lengths = (_boxes(operands, element.child(tag)) for tag in ("origins", "lengths"))
    shapes = [f"{len(rows)} by {len(rows[0])}" for rows in (origins, lengths)]
    if shapes[0] != shapes[1]:
        raise InputError(f"the <origins> are {shapes[0]}, but the <lengths> are {shapes[1]}")
    relation = Boxes(len(origins[0]), flag(element, "zeroIgnored", default=True))
    yield "", operands.applying(relation, [*chain(*origins, *lengths)])


def _boxes(operands: Operands, element: Element) -> list[list[Node]]:
    if element.text.lstrip().startswith("("):
        return operands.rows(element)
    return [[node] for node in operands.listed(element)]


def read_cumulative(builder: Builder, element: Element) -> Parts:
    element.expect(children=["origins", "lengths", "ends", "heights", "condition"])
    operands = Operands(builder)
    origins = operands.listed(element.child("origins"))
    lengths = operands.listed(element.child("lengths"), size=len(origins))
    heights = operands.listed(element.child("heights"), size=len(origins))
    condition, limit = operands.condition(element.child("condition"))
    if condition.operator not in ("le", "lt"):
        cause = f"<cumulative> with the operator {condition.operator} is not supported"
        raise at_line(element.child("condition").line, f"{cause}: it takes le or lt")
    if condition.operator == "lt":
        limit = limit - 1 if isinstance(limit, int) else call("sub", limit, 1)
    load = [*origins, *lengths, *heights, limit]
    if element.all("ends"):
        ends = operands.listed(element.child("ends"), size=len(origins))
        yield "", operands.applying(LoadWithEnds(), load + ends)
    else:
        yield "", operands.applying(Load(), load)


def read_bin_packing(builder: Builder, element: Element) -> Parts:
    form = next((tag for tag in ("limits", "loads") if element.all(tag)), "condition")
    element.expect(children=["list", "sizes", form])
    operands = Operands(builder)
    items = operands.listed(element.child("list"))
    sizes = operands.listed(element.child("sizes"), size=len(items))
    bins = operands.values(items)
    if form == "condition":
        check_room(element, len(items) * len(bins))
        condition, limit = operands.condition(element.child(form))
        yield "", operands.applying(BinPacking(tuple(bins), condition), [*items, *sizes, limit])
        return
    bounds = operands.listed(element.child(form))
    check_room(element, len(items) * len(bounds))
    closed = all(0 <= number < len(bounds) for number in bins)
    relation = BinLoads(len(items), "le" if form == "limits" else "eq", closed)
    yield "", operands.applying(relation, [*items, *sizes, *bounds])


def read_knapsack(builder: Builder, element: Element) -> Parts:
    element.expect(children=["list", "weights", "profits", "condition"])
    if len(element.all("condition")) != 2:
        raise InputError("<knapsack> takes a <condition> on its weight, then one on its profit")
    operands = Operands(builder)
    amounts = operands.listed(element.child("list"))
    weights = operands.listed(element.child("weights"), size=len(amounts))
    profits = operands.listed(element.child("profits"), size=len(amounts))
    conditions, bounds = zip(*map(operands.condition, element.all("condition")))
    yield "", operands.applying(Knapsack(*conditions), [*amounts, *weights, *profits, *bounds])
