"""From an automaton or a table to a deterministic automaton, and from that to a layered diagram."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.primitives import Layers
from deap_csp.model.domain import Domain
from deap_csp.model.relations import ANY
from deap_csp.model.sequences import Regular
from deap_csp.pulse import paced, paced_if_many

DEAD = -1  # the state from which no word is accepted
_BYTES_A_MEMBER = 200  # of a set of states

Check = Callable[[int, int], None] | None
"""The sets can be exponentially many, so it hears how many there are so far, and their members."""


class Subsets:
    """The subset construction, on demand. Its states number sets of the given states, from 0.

    `arcs` gives the values that leave a given state, and their targets. `wildcard` is any value.
    """

    def __init__(
        self,
        arcs: Callable[[Any], Sequence[tuple[Any, Hashable]]],
        starts: Iterable[Hashable],
        accept: Iterable[Hashable],
        check: Check = None,
        wildcard: Any = ANY,
    ) -> None:
        self._arcs, self._check, self._wildcard = arcs, check, wildcard
        self._accept, self._members = frozenset(accept), 0
        self.found = [tuple(starts)]  # in the order of discovery, which no hash decides
        self._numbers = {frozenset(self.found[0]): 0, frozenset(): DEAD}

    @staticmethod
    def of(automaton: Regular, check: Check = None) -> Subsets:
        arcs: dict[Hashable, list[tuple[Any, Hashable]]] = {}
        for state, value, target in paced(automaton.transitions):
            arcs.setdefault(state, []).append((value, target))
        return Subsets(lambda it: arcs.get(it, ()), [automaton.start], automaton.accept, check)

    def accepts(self, state: int) -> bool:
        return state != DEAD and not self._accept.isdisjoint(self.found[state])

    def step(self, state: int) -> dict[Any, int]:
        """The next state by value. The first entry is the wildcard's, for all other values."""
        always: list[Hashable] = []
        targets = {self._wildcard: always}
        for member in paced_if_many(() if state == DEAD else self.found[state]):
            for value, target in paced_if_many(self._arcs(member)):
                targets.setdefault(value, []).append(target)
        return {value: self.number(own + always) for value, own in paced(targets.items())}

    def number(self, members: list[Any]) -> int:
        number = self._numbers.setdefault(frozenset(members), len(self.found))
        if number == len(self.found):
            self.found.append(tuple(dict.fromkeys(members)))
            self._members += len(self.found[-1])
            if self._check is not None:
                self._check(len(self.found), self._members)
        return number


class Remainders(Subsets):
    """A table as an automaton: a set has what is left of the rows that the values so far match."""

    def __init__(self, rows: Iterable[Hashable], check: Check = None, wildcard: Any = ANY) -> None:
        super().__init__(lambda row: [(row[0], row[1:])], rows, [()], check, wildcard)

    def number(self, members: list[Any]) -> int:
        """Beside a remainder that matches anything, the others do not matter."""
        matched = (self._wildcard,) * len(members[0]) if members else ()
        return super().number([matched] if matched in members else members)


def determinised(automaton: Regular, check: Check) -> tuple[list[dict[Any, int]], list[bool]]:
    """For each set of states that a word reaches, from 0: the next by value, and if it accepts."""
    subsets = Subsets.of(automaton, check)
    steps = [subsets.step(state) for state, _ in paced(enumerate(subsets.found))]  # which grows
    return steps, list(map(subsets.accepts, range(len(steps))))


def unrolled(
    automaton: Regular, domains: Sequence[Domain], check_room: Callable[[int], None]
) -> Layers:
    """Layers with the same domain share one table."""
    steps, accepting = determinised(
        automaton, lambda sets, members: check_room(sets * len(domains) + members * _BYTES_A_MEMBER)
    )
    size, tables = 0, {}
    for domain in dict.fromkeys(domains):
        size += 8 * len(steps) * len(domain)
        check_room(size)
        table = tables[domain] = np.full((len(steps), len(domain)), DEAD, dtype=np.int64)
        for row, step in paced(zip(table, steps)):
            for value, target in step.items():
                if target != DEAD and value in domain:
                    row[domain.positions[value]] = target
    return Layers.of([tables[domain] for domain in domains], np.array(accepting))
