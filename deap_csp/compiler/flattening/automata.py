"""An automaton as a layered diagram."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.primitives import Layers
from deap_csp.model.domain import Domain
from deap_csp.model.sequences import Regular
from deap_csp.pulse import paced, paced_if_many

_BYTES_PER_STATE = 200  # of each member of a set of states


def unrolled(
    automaton: Regular, domains: Sequence[Domain], check_room: Callable[[int], None]
) -> Layers:
    """It is made deterministic by subsets. Layers with the same domain share one table."""
    following: dict[Hashable, dict[Any, set[Hashable]]] = {}
    for state, value, target in paced(automaton.transitions):
        following.setdefault(state, {}).setdefault(value, set()).add(target)
    subsets, steps = [frozenset([automaton.start])], []
    number_of, size = {subsets[0]: 0}, 0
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
                size += _BYTES_PER_STATE * len(reached) + len(domains)
                check_room(size)
        steps.append(step)

    tables = {}
    for domain in dict.fromkeys(domains):
        size += 8 * len(subsets) * len(domain)
        check_room(size)
        table = tables[domain] = np.full((len(subsets), len(domain)), -1, dtype=np.int64)
        for row, step in paced(zip(table, steps)):
            for value, target in step.items():
                if value in domain:
                    row[domain.positions[value]] = target
    accepting = np.array([not subset.isdisjoint(automaton.accept) for subset in subsets])
    return Layers.of([tables[domain] for domain in domains], accepting)
