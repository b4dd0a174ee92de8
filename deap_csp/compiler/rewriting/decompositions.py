"""Tasks, tours and orders as conditions, which a wish needs both in a network and in a file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from typing import Any, Protocol

from deap_csp.model.nodes import Node
from deap_csp.model.relations import Relation
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.sequences import Circuit, Lex, Subcircuit
from deap_csp.model.xcsp3.conditions import call, total, weighted
from deap_csp.pulse import paced


class Target(Protocol):
    """What the conditions are made for."""

    def named(self, tree: Node) -> Node:
        """A tree of the same value, for the next step of a long chain to build on."""

    def is_within(self, tree: Node, low: int, high: float) -> bool:
        """Whether it surely is a number from `low` to `high`."""


def _boxes(relation: Boxes, operands: Sequence[Node], _: Target) -> Iterable[Node]:
    boxes = [[(side[0], call("add", *side)) for side in box] for box in relation.split(operands)]
    for one, other in combinations(boxes, 2):
        reasons = [call("le", a[1], b[0]) for a, b in (*zip(one, other), *zip(other, one))]
        if relation.zero_ignored:
            reasons += [call("eq", *span) for span in one + other]
        yield call("or", *reasons)


def _load(relation: Load, operands: Sequence[Node], target: Target) -> Iterable[Node]:
    """The load is at its highest when some task starts, or one of negative height ends."""
    tasks, capacity = relation.split(operands)
    yield call("ge", capacity, 0)
    givers = [task for task in tasks if not target.is_within(task[2], 0, float("inf"))]
    for time in [task[0] for task in tasks] + [call("add", *task[:2]) for task in givers]:
        running = (
            call("and", call("le", start, time), call("lt", time, call("add", start, length)))
            for start, length, _ in tasks
        )
        yield call("le", weighted((height for _, _, height in tasks), running), capacity)


def _order(relation: Lex, operands: Sequence[Node], target: Target) -> Iterable[Node]:
    rest: Node = int(not relation.strict)
    for pair in paced(reversed(list(zip(operands, operands[len(operands) // 2 :])))):
        rest = target.named(call("ge", call("add", call("lt", *pair), call("le", *pair), rest), 2))
    yield rest


def _tour(relation: Relation, operands: Sequence[Node], target: Target) -> Iterable[Node]:
    """A walk comes back to its start in as many steps as it must visit places.

    If it comes back sooner, it goes on to a place beyond the last, and stays there.
    """
    if not operands:
        yield int(relation.holds([]))
        return
    named, places, beyond = target.named, range(len(operands)), len(operands)
    successors = [
        it
        if target.is_within(it, 0, beyond)
        else named(call("if", call("in", it, *places), it, beyond))
        for it in paced(operands)
    ]
    if isinstance(relation, Circuit):
        here = successors[0]
        for _ in paced(places[1:]):
            here = named(call("element", here, beyond, *successors[1:], beyond))
        yield call("eq", here, 0)
        return
    moves = [call("ne", successor, place) for place, successor in enumerate(successors)]
    start = named(call("min", *(call("if", it, at, places[-1]) for at, it in enumerate(moves))))
    length, first = named(total(moves)), named(call("element", start, *successors))
    onward = [
        named(call("if", call("eq", start, place), beyond, successor))
        for place, successor in paced(enumerate(successors))
    ]
    here = first
    for left in paced(places[:0:-1]):  # it waits until only the steps of its tour are left
        step = call("element", here, *onward, beyond)
        here = named(call("if", call("le", length, left), first, step))
    yield from (call("gt", length, 0), call("eq", here, start))


DECOMPOSITIONS: dict[type, Callable[[Any, Sequence[Node], Target], Iterable[Node]]] = {
    Boxes: _boxes,
    Load: _load,
    Lex: _order,
    Circuit: _tour,
    Subcircuit: _tour,
}
"""The conditions all hold just when the relation does, if its operands have values."""
