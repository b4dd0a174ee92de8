"""From a relation on trees to conditions, and to the relations that its user takes whole."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from deap_csp.compiler.rewriting.trees import may_lack_value
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.limits import pairs_of
from deap_csp.model.nodes import OPERATORS, Call, Node, call, constant, substituted
from deap_csp.model.relations import AllDifferent, Linear, Relation
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import Decomposed, OnTerms, Piece, unwrapped
from deap_csp.model.sequences import Circuit, Lex, Subcircuit
from deap_csp.model.values import in_fixed_order
from deap_csp.model.xcsp3.conditions import total, weighted
from deap_csp.pulse import paced


class Decomposer:
    """For trees whose arguments have `domains`. A relation that none of `rules` takes is kept."""

    def __init__(self, domains: Sequence[Domain], rules: Mapping[type, Rule]) -> None:
        self.domains, self._rules = domains, rules

    def pieces(self, relation: Relation, operands: Sequence[Node]) -> Iterator[Piece]:
        """What all holds just when `relation` does on `operands`, which must then have values."""
        rule = next((it for kind, it in self._rules.items() if isinstance(relation, kind)), None)
        if rule is None or self.keeps(relation, operands):
            yield OnTerms(relation, operands)
            return
        if not isinstance(relation, (Linear, AllDifferent)):  # whose conditions pass over none
            partial = (it for it in operands if may_lack_value(it, self.domains))
            yield from (call("eq", it, it) for it in dict.fromkeys(partial))
        for it in paced(rule(relation, operands, self)):
            yield from self.pieces(it.relation, it.operands) if isinstance(it, OnTerms) else [it]

    def keeps(self, relation: Relation, operands: Sequence[Node]) -> bool:
        """Whether it is better left whole, though there is a rule for it."""
        return False

    def named(self, tree: Node) -> Node:
        """A tree of the same value, for the next step of a long chain to build on."""
        return tree

    def is_within(self, tree: Node, low: int, high: float) -> bool:
        """Whether it surely is a number from `low` to `high`."""
        return False


Rule: TypeAlias = Callable[[Any, Sequence[Node], Decomposer], Iterable[Piece]]
"""Its pieces all hold just when the relation does, if the operands have values."""


def _linear(relation: Linear, operands: Sequence[Node], _: Decomposer) -> Iterable[Node]:
    left = weighted(map(constant, relation.coefficients), operands)
    yield call(OPERATORS[relation.operator], left, constant(relation.bound))


def _different(relation: AllDifferent, operands: Sequence[Node], _: Decomposer) -> Iterable[Node]:
    exempt = list(map(constant, in_fixed_order(relation.exempt)))
    if len(operands) == 1:  # even one alone must have a value
        yield call("eq", operands[0], operands[0])
    for pair in pairs_of(operands):
        test = Call("ne", pair)
        if exempt:
            test = call("or", test, call("and", Call("eq", pair), call("in", pair[0], *exempt)))
        yield test


def _boxes(relation: Boxes, operands: Sequence[Node], _: Decomposer) -> Iterable[Node]:
    for one, other in pairs_of(relation.split(operands)):
        facing = (*zip(one, other), *zip(other, one))
        reasons = [call("le", Call("add", side), start) for side, (start, _length) in facing]
        if relation.zero_ignored:
            sides = (side for side in one + other if not (isinstance(side[1], int) and side[1]))
            reasons += [call("eq", side[0], Call("add", side)) for side in sides]
        yield call("or", *reasons)


def _load(relation: Load, operands: Sequence[Node], target: Decomposer) -> Iterable[Node]:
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


def _order(relation: Lex, operands: Sequence[Node], _: Decomposer) -> Iterable[Node]:
    yield _precedes(list(zip(operands, operands[len(operands) // 2 :])), relation.strict)


def _precedes(pairs: Sequence[tuple[Node, Node]], strict: bool) -> Node:
    """By halves, so that the tree stays shallow."""
    if len(pairs) <= 1:
        return Call("lt" if strict else "le", pairs[0]) if pairs else int(not strict)
    first, second = pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]
    is_tied = call("and", *(Call("eq", pair) for pair in paced(first)))
    return call("if", is_tied, _precedes(second, strict), _precedes(first, True))


def _tour(relation: Relation, operands: Sequence[Node], target: Decomposer) -> Iterable[Node]:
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


UNFOLDING: dict[type, Rule] = {
    Expression: lambda relation, operands, _: [substituted(relation.tree, operands)],
    OnTerms: lambda relation, operands, _: [OnTerms(*unwrapped(relation, operands))],
    Decomposed: lambda relation, operands, _: relation.pieces(operands),
}
"""The relations that only stand for others."""
PAIRWISE = {**UNFOLDING, Linear: _linear, AllDifferent: _different, Boxes: _boxes, Lex: _order}
"""And those that are a sum, or a condition for each pair."""
ALL_RULES = {**PAIRWISE, Load: _load, Circuit: _tour, Subcircuit: _tour}
"""And those whose conditions are long: for a wish, which has no other way."""
