"""Any relation as one condition: for an <intension>, or for a wish to count in an objective."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any

from deap_csp.compiler.rewriting.automata import determinised
from deap_csp.compiler.rewriting.decompositions import ALL_RULES, Decomposer
from deap_csp.formats.writing.coded import as_number
from deap_csp.formats.writing.lowering import Lowering
from deap_csp.model.functions import Applied, Lookup
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Call, Node, call, constant
from deap_csp.model.relations import ANY, Relation, Table
from deap_csp.model.sequences import Regular


class _ForFile(Decomposer):
    """Spells every step out. The draft finds helpers for them later."""

    def __init__(self, lowering: Lowering) -> None:
        rules = {**ALL_RULES, Table: _in_table, Regular: _accepted, Relation: _called}
        super().__init__(lowering.domains, rules)
        self.lowering = lowering

    def is_within(self, tree: Node, low: int, high: float) -> bool:
        if (number := as_number(self.lowering.coded(tree))) is None:
            return False
        least, most = self.lowering.span(number.tree)
        return low * number.scale <= least and most <= high * number.scale


def condition_of(relation: Relation, operands: Sequence[Node], lowering: Lowering) -> Node:
    """The lowered tree that holds where `relation` does on `operands`."""
    pieces: list[Any] = list(_ForFile(lowering).pieces(relation, operands))
    return lowering.condition(pieces[0] if len(pieces) == 1 else call("and", 1, *pieces))


def _called(relation: Relation, operands: Sequence[Node], _: Decomposer) -> list[Node]:
    return [Call(Applied(lambda *values: bool(relation.holds(values))), tuple(operands))]


def _in_table(table: Table, operands: Sequence[Node], _: Decomposer) -> list[Node]:
    rows = (
        [call("eq", operand, constant(it)) for operand, it in zip(operands, row) if it is not ANY]
        for row in table.tuples
    )
    matches = [call("and", *tests) if tests else 1 for tests in rows]
    found = call("or", *matches) if matches else 0
    return [found if table.allowed else call("not", found)]


def _accepted(automaton: Regular, word: Sequence[Node], _: Decomposer) -> list[Node]:
    """Each state, of the automaton made deterministic, is looked up from the one before."""
    letters = dict.fromkeys(letter for _, letter, _ in automaton.transitions)

    def check(states: int, _members: int) -> None:
        size = states * len(letters)
        limits.check("domain_size", size, f"its automaton has {size:,} steps or more")

    steps, accepts = determinised(automaton, check)
    if not (letters and any(accepts)):
        return [int(accepts[0] and not word)]
    targets = [step.get(letter, len(steps)) for step in [*steps, {}] for letter in letters]
    column = Lookup({letter: place for place, letter in enumerate(letters)})
    state: Node = 0
    for operand in word:
        place = call("add", call("mul", state, len(letters)), Call(column, (operand,)))
        state = call("element", place, *targets)
    return [call("in", state, *compress(range(len(steps)), accepts))]
