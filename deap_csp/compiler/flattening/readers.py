"""Tables, automata and predicates as automata that read the values of a scope in turn."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.encodings.diagrams import DEAD
from deap_csp.compiler.encodings.tables import reduced_diagram
from deap_csp.compiler.network import Flags, Longs
from deap_csp.compiler.tabulation import call_on_all, check_calls
from deap_csp.model.domain import Domain
from deap_csp.model.relations import ANY, Relation, Table
from deap_csp.model.sequences import Regular
from deap_csp.model.values import plain
from deap_csp.pulse import paced, paced_if_many

Transition = tuple[Hashable, Any, Hashable]
_OTHER = 0  # the code of `ANY`, and of a value that no transition names


class _OnArrays(NamedTuple):
    """An operator that `evaluate` applies to a whole grid at once."""

    on_arrays: Callable[..., Any]

    def __call__(self, *numbers: int) -> Any:
        return self.on_arrays(*np.array(numbers)[:, None]).item()


class Reader:
    """Made deterministic as it reads: a state is the number of a set of the given states."""

    START = 0

    def __init__(
        self,
        transitions: Iterable[Transition],
        starts: Iterable[Hashable],
        accept: Iterable[Hashable],
        is_negated: bool = False,
    ) -> None:
        self._codes: dict[Any, int] = {ANY: _OTHER}
        self._following: dict[Hashable, list[tuple[int, Hashable]]] = {}
        for state, value, target in paced(transitions):
            code = self._codes.setdefault(plain(value), len(self._codes))
            self._following.setdefault(state, []).append((code, target))
        self._accept, self._is_negated = frozenset(accept), is_negated
        self._subsets = [frozenset(starts)]
        self._numbers = {self._subsets[0]: self.START}
        self._steps: dict[int, Longs] = {}
        self.step, self.last_step = _OnArrays(self._targets), _OnArrays(self._accepted)
        """Operators on a state and a `code`: the next state, and whether that accepts."""

    def code(self, value: Any) -> int:
        return self._codes.get(plain(value), _OTHER)

    def _targets(self, states: Longs, codes: Longs) -> Longs:
        steps = [self._steps_from(state) for state in paced(np.unique(states).tolist())]
        keys, targets = np.concatenate(steps).T
        rows = states * len(self._codes)
        places = keys.searchsorted(rows + codes).clip(max=len(keys) - 1)
        return targets[np.where(keys[places] == rows + codes, places, keys.searchsorted(rows))]

    def _accepted(self, states: Longs, codes: Longs) -> Flags:
        targets = self._targets(states, codes)
        reached = np.unique(targets)
        subsets = map(self._subsets.__getitem__, paced(reached.tolist()))
        is_rejected = np.array([subset.isdisjoint(self._accept) for subset in subsets])
        return is_rejected[reached.searchsorted(targets)] == self._is_negated

    def _steps_from(self, state: int) -> Longs:
        """Rows of the state and a code as one number, and their target. The first is for others."""
        if state not in self._steps:
            targets: dict[int, set[Hashable]] = {_OTHER: set()}
            for member in paced(self._subsets[state]):
                for code, target in paced_if_many(self._following.get(member, ())):
                    targets.setdefault(code, set()).add(target)
            steps = [
                (
                    state * len(self._codes) + code,
                    self._number(frozenset(targets[code] | targets[_OTHER])),
                )
                for code in paced(sorted(targets))
            ]
            self._steps[state] = np.array(steps, dtype=np.int64)
        return self._steps[state]

    def _number(self, subset: frozenset[Hashable]) -> int:
        if self._numbers.setdefault(subset, len(self._subsets)) == len(self._subsets):
            self._subsets.append(subset)
        return self._numbers[subset]


def reader_of(relation: Relation, domains: Sequence[Domain], axes: Sequence[int]) -> Reader:
    """`domains` has the values of each operand. Operands that are the same have one of `axes`."""
    if isinstance(relation, Regular):
        return Reader(relation.transitions, [relation.start], relation.accept)
    if isinstance(relation, Table):  # a state is what is left of a row
        rows = relation.tuples
        rests = dict.fromkeys(row[place:] for row in paced(rows) for place in range(len(row)))
        return Reader(((it, it[0], it[1:]) for it in rests), rows, [()], not relation.allowed)
    return Reader(_diagram(relation, domains, axes), [(0, 0)], [(len(axes), 0)])


def _diagram(
    relation: Relation, domains: Sequence[Domain], axes: Sequence[int]
) -> Iterator[Transition]:
    """Of a relation that can only be called. A state is (operands read, node)."""
    by_axis = [Domain(tuple(dict.fromkeys(it))) for it in dict(zip(axes, domains)).values()]
    check_calls(relation, by_axis)
    layers = reduced_diagram(call_on_all(relation, by_axis, axes), list(map(len, by_axis)))
    read = 0  # axes
    for place, axis in enumerate(axes):
        if axis < read:
            nodes = range(len(layers[read])) if read < len(layers) else [0]
            yield from (((place, node), ANY, (place + 1, node)) for node in nodes)
            continue
        read += 1
        for node, targets in enumerate(layers[axis].tolist()):
            for value, target in zip(by_axis[axis], targets):
                if target != DEAD:
                    yield (place, node), value, (place + 1, target)
