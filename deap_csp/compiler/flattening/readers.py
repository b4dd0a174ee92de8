"""Tables, automata and predicates as automata that read the values of a scope in turn."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.encodings.tables import reduced_diagram
from deap_csp.compiler.network import Flags, Longs
from deap_csp.compiler.rewriting.automata import DEAD, Remainders, Subsets
from deap_csp.compiler.tabulation import call_on_all, check_calls
from deap_csp.model.domain import Domain
from deap_csp.model.relations import ANY, Relation, Table
from deap_csp.model.sequences import Regular
from deap_csp.model.values import plain
from deap_csp.pulse import paced

_CODES = 2**31  # a state and a code make one number


class _OnArrays(NamedTuple):
    """An operator that `evaluate` applies to a whole grid at once."""

    on_arrays: Callable[..., Any]

    def __call__(self, *numbers: int) -> Any:
        return self.on_arrays(*np.array(numbers)[:, None]).item()


class Reader:
    """An automaton as operators on arrays. Only the states that are reached are ever made."""

    def __init__(self, automaton: Subsets, is_negated: bool = False) -> None:
        self._automaton, self._is_negated = automaton, is_negated
        self._codes: dict[Any, int] = {ANY: 0}
        self._steps: dict[int, Longs] = {}
        self.step, self.last_step = _OnArrays(self._targets), _OnArrays(self._accepted)
        """Operators on a state, from 0, and a `code`: the next state, and whether that accepts."""

    def code(self, value: Any) -> int:
        return self._codes.setdefault(plain(value), len(self._codes))

    def _targets(self, states: Longs, codes: Longs) -> Longs:
        steps = [self._steps_from(state) for state in paced(np.unique(states).tolist())]
        keys, targets = np.concatenate(steps).T
        rows = states * _CODES
        places = keys.searchsorted(rows + codes).clip(max=len(keys) - 1)
        return targets[np.where(keys[places] == rows + codes, places, keys.searchsorted(rows))]

    def _accepted(self, states: Longs, codes: Longs) -> Flags:
        targets = self._targets(states, codes)
        reached = np.unique(targets)
        accepts = np.array([*map(self._automaton.accepts, paced(reached.tolist()))])
        return accepts[reached.searchsorted(targets)] != self._is_negated

    def _steps_from(self, state: int) -> Longs:
        """Rows of the state and a code as one number, and their target. The first is for others."""
        if state not in self._steps:
            step = paced(self._automaton.step(state).items())
            rows = sorted((state * _CODES + self.code(value), target) for value, target in step)
            self._steps[state] = np.array(rows, dtype=np.int64)
        return self._steps[state]


def reader_of(relation: Relation, domains: Sequence[Domain], axes: Sequence[int]) -> Reader:
    """`domains` has the values of each operand. Operands that are the same have one of `axes`."""
    if isinstance(relation, Regular):
        return Reader(Subsets.of(relation))
    if isinstance(relation, Table):
        return Reader(Remainders(relation.tuples), not relation.allowed)
    by_axis = [Domain(tuple(dict.fromkeys(it))) for it in dict(zip(axes, domains)).values()]
    check_calls(relation, by_axis)
    layers = reduced_diagram(call_on_all(relation, by_axis, axes), list(map(len, by_axis)))

    def arcs(state: tuple[int, int]) -> list[tuple[Any, Hashable]]:
        """A state is the number of operands read, and a node of the diagram."""
        place, node = state
        if (axis := axes[place]) in axes[:place]:
            return [(ANY, (place + 1, node))]
        targets = paced(zip(by_axis[axis], layers[axis][node].tolist()))
        return [(plain(value), (place + 1, it)) for value, it in targets if it != DEAD]

    return Reader(Subsets(arcs, [(0, 0)], [(len(axes), 0)]))
