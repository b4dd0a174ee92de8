"""Any relation as one condition, which a wish must be to count in an objective."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from deap_csp.compiler.rewriting.decompositions import DECOMPOSITIONS
from deap_csp.formats.expressions import filled
from deap_csp.formats.writing.coded import as_number
from deap_csp.formats.writing.lowering import Lowering
from deap_csp.formats.writing.relations import SPELT_OUT, tree_of
from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Call, Node, constant
from deap_csp.model.relations import ANY, Relation, Table
from deap_csp.model.scoped import Decomposed, OnTerms
from deap_csp.model.sequences import Regular
from deap_csp.model.xcsp3.conditions import call


@dataclass
class _File:
    """A `Target` that spells every step out. The draft finds helpers for them later."""

    lowering: Lowering

    def named(self, tree: Node) -> Node:
        return tree

    def is_within(self, tree: Node, low: int, high: float) -> bool:
        if (number := as_number(self.lowering.coded(tree))) is None:
            return False
        least, most = self.lowering.span(number.tree)
        return low * number.scale <= least and most <= high * number.scale


def condition_of(relation: Relation, operands: Sequence[Node], lowering: Lowering) -> Node:
    """The tree that holds where `relation` does on `operands`."""
    if isinstance(relation, OnTerms):
        inner = [filled(operand, operands) for operand in relation.operands]
        have_values = [call("eq", it, it) for it in inner if isinstance(it, Call) and it.operands]
        return call("and", *have_values, condition_of(relation.relation, inner, lowering))
    if isinstance(relation, SPELT_OUT):
        return tree_of(relation, operands)
    if isinstance(relation, Decomposed):
        pieces = (
            condition_of(it.relation, it.operands, lowering) if isinstance(it, OnTerms) else it
            for it in relation.pieces(operands)
        )
        return call("and", 1, *pieces)
    for kind, conditions in DECOMPOSITIONS.items():
        if isinstance(relation, kind):
            return call("and", 1, *conditions(relation, operands, _File(lowering)))
    if isinstance(relation, Table):
        return _in_table(relation, operands)
    if isinstance(relation, Regular) and relation.transitions:
        return _accepted(relation, operands)
    return Call(Applied(lambda *values: bool(relation.holds(values))), tuple(operands))


def _in_table(table: Table, operands: Sequence[Node]) -> Node:
    rows = (
        [call("eq", operand, constant(it)) for operand, it in zip(operands, row) if it is not ANY]
        for row in table.tuples
    )
    matches = [call("and", *tests) if tests else 1 for tests in rows]
    found = call("or", *matches) if matches else 0
    return found if table.allowed else call("not", found)


def _accepted(automaton: Regular, word: Sequence[Node]) -> Node:
    """Each state, of the automaton made deterministic, is looked up from the one before."""
    following: dict[Any, dict[Hashable, set[Hashable]]] = {}
    for source, letter, target in automaton.transitions:
        following.setdefault(letter, {}).setdefault(source, set()).add(target)
    states = [frozenset([automaton.start])]
    numbers, steps = {states[0]: 0}, []
    for sources in states:
        for targets_of in following.values():
            targets = frozenset().union(*(targets_of.get(source, ()) for source in sources))
            if numbers.setdefault(targets, len(states)) == len(states):
                states.append(targets)
            steps.append(numbers[targets])
        limits.check("domain_size", len(steps), f"its automaton has {len(steps):,} steps or more")
    column = Lookup({letter: place for place, letter in enumerate(following)})
    state: Node = 0
    for operand in word:
        step = call("add", call("mul", state, len(following)), Call(column, (operand,)))
        state = call("element", step, *steps)
    accepting = [numbers[it] for it in states if not it.isdisjoint(automaton.accept)]
    return call("in", state, *accepting) if accepting else 0
