"""Reification: a literal for whether a relation holds, which a wish needs of it.

A relation is written as a condition on its operands. Where that would be too large, helpers follow
it step by step: the state of an automaton after each operand, or the places of a tour.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

from deap_csp.compiler.flattening.columns import Listing, NotNumeric
from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.lookups import suits_lookup
from deap_csp.compiler.flattening.readers import Reader, reader_of
from deap_csp.compiler.flattening.tasks import is_within_capacity
from deap_csp.compiler.rewriting.decompositions import ALL_RULES, Decomposer
from deap_csp.compiler.tabulation import axes_of
from deap_csp.compiler.views import View
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import Argument, Call, Node
from deap_csp.model.relations import AllDifferent, Relation, Table
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import OnTerms, Piece
from deap_csp.pulse import paced

_STATE, _VALUE = Argument(0), Argument(1)
_MOST_PAIRED = 32  # tasks that should not overlap. Pairs prune more than a peak does


class Reifier(Decomposer):
    def __init__(self, trees: Conditions) -> None:
        super().__init__((), ALL_RULES)
        self._trees, self._algebra = trees, trees.algebra
        self._readers: dict[Hashable, Reader] = {}

    def of(self, relation: Relation) -> View:
        """On the scope of `trees`."""
        trees, self.domains = self._trees, self._trees.domains
        pieces = self.pieces(relation, list(map(Argument, range(len(trees.scope)))))
        literals, guards = trees.guarded(lambda: list(map(self._reify, pieces)))
        return trees.all_of(literals + guards)

    def keeps(self, relation: Relation, operands: Sequence[Node]) -> bool:
        return isinstance(relation, AllDifferent) or self._as_load(relation, operands) is not None

    def _reify(self, piece: Piece) -> View:
        trees, algebra = self._trees, self._algebra
        if not isinstance(piece, OnTerms):
            return trees.reify(piece)
        relation, operands = piece.relation, piece.operands
        if isinstance(relation, AllDifferent):
            number = algebra.distinct(*trees.with_exempt(operands, relation.exempt))
            return trees.poster.reify(algebra.compare("ge", number - len(operands)))
        if (load := self._as_load(relation, operands)) is not None:
            return is_within_capacity(trees, Load(), load)
        return self._accepts(relation, operands)

    def _as_load(self, relation: Relation, operands: Sequence[Node]) -> Sequence[Node] | None:
        """The operands of a `Load` that says the same, if its peak will serve in place of pairs."""
        if isinstance(relation, Load):
            heights = (task[2] for task in paced(relation.split(operands)[0]))
            return operands if all(self.is_within(it, 0, math.inf) for it in heights) else None
        tasks = len(operands) // 2
        if relation != Boxes() or tasks <= _MOST_PAIRED:
            return None
        is_plain = all(self.is_within(it, 0, math.inf) for it in paced(operands[tasks:]))
        return [*operands, *[1] * tasks, 1] if is_plain else None

    def _accepts(self, relation: Relation, operands: Sequence[Node]) -> View:
        trees, columns = self._trees, self._trees.columns
        word = list(map(trees.listing, operands))
        sizes = [len(letter.values) for letter in word]
        if (
            isinstance(relation, Table)
            and not relation.has_wildcards
            and suits_lookup(sizes, len(relation.codes))
        ):
            return trees.literal_of(trees.lookups.of(relation, word))
        axes = axes_of(operands)[1]
        if (key := (relation.key(), axes, *(it.values for it in word))) not in self._readers:
            self._readers[key] = reader_of(relation, [it.values.domain for it in word], axes)
        reader = self._readers[key]
        state: Listing = trees.listing(0)
        for place, letter in enumerate(paced(word), 1):
            step = reader.last_step if place == len(word) else reader.step
            state = columns.apply(
                Call(step, (_STATE, Call(reader.code, (_VALUE,)))), [state, letter]
            )
        return trees.literal_of(state)

    def named(self, tree: Node) -> Node:
        """The integer `tree`, as a function of one more variable of the scope."""
        trees = self._trees
        variable, scale = self._algebra.view(trees.linear(tree), is_listed=True)
        if scale.size == 1:
            return scale.low
        trees.scope = [*trees.scope, variable]
        values = zip(trees.poster.builder.domains[variable], scale.values.tolist())
        return Call(Lookup(dict(values)), (Argument(len(trees.scope) - 1),))

    def is_within(self, tree: Node, low: int, high: float) -> bool:
        try:
            [(_, scale)], unit = self._algebra.views([self._trees.linear(tree)])
        except NotNumeric:
            return False
        return low * unit <= scale.low and scale.high <= high * unit
