"""Whether a relation holds, as a view that is 1 or 0: what a wish needs of it.

A relation is written as a condition on its operands. Where that would be too large, helpers follow
it step by step: the state of an automaton after each operand, or the places of a tour.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from deap_csp.compiler.columns import Listing
from deap_csp.compiler.conditions import Conditions
from deap_csp.compiler.forms import Form
from deap_csp.compiler.lookups import suits_lookup
from deap_csp.compiler.pulse import paced
from deap_csp.compiler.readers import Reader, reader_of
from deap_csp.compiler.statements import OPERATORS, may_lack_value, substituted
from deap_csp.compiler.views import BeyondKernels, View
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call, Node, constant
from deap_csp.model.relations import AllDifferent, Linear, Relation, Table
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import Decomposed, OnTerms
from deap_csp.model.sequences import Circuit, Lex, Subcircuit
from deap_csp.model.values import exactly
from deap_csp.model.xcsp3.conditions import call, total, weighted

_STATE, _VALUE = Argument(0), Argument(1)


class Truths:
    def __init__(self, trees: Conditions) -> None:
        self._trees, self._forms = trees, trees.forms
        self._readers: dict[Hashable, Reader] = {}

    def of(self, relation: Relation, operands: Sequence[Node]) -> View:
        """On trees over the scope of `trees`."""
        trees = self._trees
        if isinstance(relation, Expression):
            return trees.truth(substituted(relation.tree, operands))
        if isinstance(relation, OnTerms):
            return self.of(
                relation.relation, [substituted(it, operands) for it in relation.operands]
            )
        truths, guards = trees.guarded(lambda: list(paced(self._truths(relation, operands))))
        return trees.all_of(truths + guards)

    def _truths(self, relation: Relation, operands: Sequence[Node]) -> Iterable[View]:
        """They are all 1 just when the relation holds, if its operands have values."""
        trees = self._trees
        for operand in filter(may_lack_value, operands):  # which a condition might pass over
            trees.comparable([operand], ordered=False)
        if isinstance(relation, Decomposed):
            return (
                self.of(it.relation, it.operands) if isinstance(it, OnTerms) else trees.truth(it)
                for it in relation.pieces(operands)
            )
        if isinstance(relation, (Circuit, Subcircuit)):
            return self._tour(operands, isinstance(relation, Circuit))
        if isinstance(relation, AllDifferent):
            number = self._forms.distinct(*trees.with_exempt(operands, relation.exempt))
            return [
                self._forms.view(self._forms.truth("ge", number.minus(Form((), len(operands)))))
            ]
        if isinstance(relation, Lex):
            return [self._precedes(operands, relation.strict)]
        if isinstance(relation, Load):
            heights = (trees.form(task[2]) for task in relation.split(operands)[0])
            if any(view.scale.low < 0 for view in self._forms.views(list(heights))[0]):
                raise BeyondKernels("the height of a task can be negative")
        for kind, conditions in _CONDITIONS:
            if isinstance(relation, kind):
                return map(trees.truth, conditions(relation, operands))
        return [self._accepts(relation, operands)]

    def _accepts(self, relation: Relation, operands: Sequence[Node]) -> View:
        trees, columns = self._trees, self._trees.columns
        word = list(map(trees.listing, operands))
        sizes = [len(letter.values) for letter in word]
        if (
            isinstance(relation, Table)
            and not relation.has_wildcards
            and suits_lookup(sizes, len(relation.codes))
        ):
            return trees.truth_of(trees.lookups.of(relation, word))
        axis_of = {operand: axis for axis, operand in enumerate(dict.fromkeys(operands))}
        axes = tuple(map(axis_of.__getitem__, operands))
        if (key := (relation.key(), axes, *(it.values for it in word))) not in self._readers:
            self._readers[key] = reader_of(relation, [it.values.domain for it in word], axes)
        reader = self._readers[key]
        state: Listing = trees.listing(reader.START)
        for place, letter in enumerate(paced(word), 1):
            step = Call(reader.step, (_STATE, _VALUE))
            is_last = place == len(word)
            state = columns.apply(
                Call(reader.accepts, (step,)) if is_last else step, [state, letter]
            )
        return trees.truth_of(state)

    def _precedes(self, operands: Sequence[Node], is_strict: bool) -> View:
        trees, half = self._trees, len(operands) // 2
        rest = Form((), int(not is_strict))
        for pair in reversed(list(zip(operands, operands[half:]))):
            lead = trees.form(call("add", call("lt", *pair), call("le", *pair)))
            rest = self._forms.truth("ge", Form.sum([(1, lead), (1, rest), (-2, Form((), 1))]))
        return self._forms.view(rest)

    def _tour(self, operands: Sequence[Node], visits_all: bool) -> Iterable[View]:
        """It first comes back to its start after as many steps as it must visit places."""
        trees, forms, places = self._trees, self._forms, range(len(operands))
        successors = []
        for variable, values in map(trees.listing, operands):
            numbers = map(exactly, values.domain)
            listed = np.array([it if type(it) is int and it in places else -1 for it in numbers])
            yield View(variable, trees.poster.scales.of(listed >= 0))
            successors.append(View(variable, trees.poster.scales.of(listed.clip(0))))
        if visits_all:
            start, length = Form(), Form((), len(places))
        else:
            moves = [call("ne", operand, place) for place, operand in enumerate(operands)]
            firsts = (call("if", it, place, places[-1]) for place, it in enumerate(moves))
            start = trees.form(call("min", *firsts))
            length = Form.of(forms.view(trees.form(total(moves))))
            yield forms.view(forms.truth("gt", length))
        here = start
        for steps in range(1, len(places) + 1):
            here = Form.of(forms.chosen(forms.view(here, is_listed=True), successors))
            is_back, left = forms.truth("eq", here.minus(start)), length.minus(Form((), steps))
            yield forms.view(forms.truth("ge", is_back.minus(forms.truth("eq", left))))
            yield forms.view(forms.truth("le", is_back.minus(forms.truth("le", left))))


def _linear(linear: Linear, operands: Sequence[Node]) -> Iterable[Node]:
    left = weighted(map(constant, linear.coefficients), operands)
    return [call(OPERATORS[linear.operator], left, constant(linear.bound))]


def _boxes(relation: Boxes, operands: Sequence[Node]) -> Iterable[Node]:
    boxes = [[(side[0], call("add", *side)) for side in box] for box in relation.split(operands)]
    for one, other in combinations(boxes, 2):
        reasons = [call("le", a[1], b[0]) for a, b in (*zip(one, other), *zip(other, one))]
        if relation.zero_ignored:
            reasons += [call("eq", *span) for span in one + other]
        yield call("or", *reasons)


def _load(relation: Load, operands: Sequence[Node]) -> Iterable[Node]:
    """The load is at its highest when some task starts."""
    tasks, capacity = relation.split(operands)
    yield call("ge", capacity, 0)
    for time, _, _ in tasks:
        running = (
            call("and", call("le", start, time), call("lt", time, call("add", start, length)))
            for start, length, _ in tasks
        )
        yield call("le", weighted((height for _, _, height in tasks), running), capacity)


_CONDITIONS: list[tuple[type, Callable[[Any, Sequence[Node]], Iterable[Node]]]] = [
    (Linear, _linear),
    (Boxes, _boxes),
    (Load, _load),
]
