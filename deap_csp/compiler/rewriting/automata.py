"""From an automaton to a deterministic one, and from that to a layered diagram."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.primitives import Layers
from deap_csp.model.domain import Domain
from deap_csp.model.sequences import Regular
from deap_csp.pulse import paced, paced_if_many

_BYTES_A_MEMBER = 200  # of a set of states


def determinised(
    automaton: Regular, check: Callable[[int, int], None]
) -> tuple[list[dict[Any, int]], list[bool]]:
    """For each set of states that a word reaches, from 0: the next by value, and if it accepts.

    They can be exponentially many, so `check` hears how many there are so far, and their members.
    """
    following: dict[Hashable, dict[Any, set[Hashable]]] = {}
    for state, value, target in paced(automaton.transitions):
        following.setdefault(state, {}).setdefault(value, set()).add(target)
    subsets, steps = [frozenset([automaton.start])], []
    number_of, members = {subsets[0]: 0}, 0
    for subset in paced(subsets):  # which grows meanwhile
        targets: dict[Any, set[Hashable]] = {}
        for state in paced_if_many([*subset]):
            for value, reached in following.get(state, {}).items():
                targets.setdefault(value, set()).update(reached)
        step = {}
        for value, reached in targets.items():
            step[value] = number_of.setdefault(frozenset(reached), len(subsets))
            if step[value] == len(subsets):
                subsets.append(frozenset(reached))
                check(len(subsets), members := members + len(reached))
        steps.append(step)
    return steps, [not subset.isdisjoint(automaton.accept) for subset in subsets]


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
        table = tables[domain] = np.full((len(steps), len(domain)), -1, dtype=np.int64)
        for row, step in paced(zip(table, steps)):
            for value, target in step.items():
                if value in domain:
                    row[domain.positions[value]] = target
    return Layers.of([tables[domain] for domain in domains], np.array(accepting))
