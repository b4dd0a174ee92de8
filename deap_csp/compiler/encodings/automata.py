"""An automaton, as a diagram whose states are the sets of its own that a word can reach."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import DEAD, encode_diagram
from deap_csp.model.sequences import Regular
from deap_csp.pulse import paced

_BYTES_PER_TRANSITION = 48
_BYTES_PER_MEMBER = 64


def encode_regular(builder: NetworkBuilder, automaton: Regular, word: Sequence[int]) -> None:
    """Add an automaton on two or more variables, which may repeat."""
    leaving: dict[Hashable, list[tuple[Any, Hashable]]] = {}
    for state, value, target in paced(automaton.transitions):
        leaving.setdefault(state, []).append((value, target))
    states, layers, spent = [frozenset([automaton.start])], [], 0
    for depth, variable in enumerate(word, 1):
        spent += len(states) * builder.size(variable) * _BYTES_PER_TRANSITION
        builder.check_room(spent)
        domain = builder.domains[variable]
        number_of: dict[frozenset[Hashable], int] = {}
        layer = np.full((len(states), builder.size(variable)), DEAD, dtype=np.int64)
        for number, members in enumerate(paced(states)):
            reached: dict[int, set[Hashable]] = {}
            for value, target in (step for member in members for step in leaving.get(member, ())):
                if value in domain:
                    reached.setdefault(domain.positions[value], set()).add(target)
            for place in sorted(reached):
                if depth < len(word) or not reached[place].isdisjoint(automaton.accept):
                    targets = frozenset(reached[place])
                    spent += 0 if targets in number_of else len(targets) * _BYTES_PER_MEMBER
                    layer[number, place] = number_of.setdefault(targets, len(number_of))
            builder.check_room(spent)
        layers.append(layer)
        states = list(number_of)
    encode_diagram(builder, word, layers)
