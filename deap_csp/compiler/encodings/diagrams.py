"""Layered decision diagrams as chains of helper variables.

A diagram has a layer for each variable: `layer[state, value]` is the next state, or `DEAD`.
It starts in state 0, and accepts in any state after the last layer.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.network import Flags, Longs
from deap_csp.compiler.rewriting.automata import DEAD, unrolled
from deap_csp.model.sequences import Regular
from deap_csp.pulse import paced

BYTES_PER_TRANSITION = 48


def encode_diagram(builder: NetworkBuilder, variables: Sequence[int], layers: list[Longs]) -> None:
    """Allow the paths of a diagram on two or more variables."""
    layers = _without_dead_ends(layers)
    if not len(layers[0]):
        builder.add_contradiction()
        return
    states = [builder.add_helper(len(layer)) for layer in layers[1:]]
    for depth, (variable, layer) in enumerate(paced(zip(variables, layers))):
        state, value = np.nonzero(layer != DEAD)
        scope, columns = [variable], [value]
        if depth > 0:
            scope.append(states[depth - 1])
            columns.append(state)
        if depth < len(states):
            scope.append(states[depth])
            columns.append(layer[state, value])
        builder.add_rows(scope, np.stack(columns, axis=1))


def encode_regular(builder: NetworkBuilder, automaton: Regular, word: Sequence[int]) -> None:
    """Add an automaton on two or more variables, which may repeat."""
    whole = unrolled(automaton, [builder.domains[it] for it in word], builder.check_room)
    states, layers, spent = np.zeros(1, dtype=np.int64), [], 0
    for table, viable in paced(zip(whole.tables, whole.viable[1:])):
        spent += len(states) * table.shape[1] * BYTES_PER_TRANSITION
        builder.check_room(spent)
        reached = table[states]
        states, layer = next_layer(reached, np.append(viable, False)[reached])
        layers.append(layer)
    encode_diagram(builder, word, layers)


def next_layer(reached: NDArray[Any], alive: Flags) -> tuple[NDArray[Any], Longs]:
    """The distinct states that are reached alive, and the layer that leads to their numbers."""
    layer = np.full(reached.shape, DEAD, dtype=np.int64)
    states, layer[alive] = np.unique(reached[alive], return_inverse=True)
    return states, layer


def _without_dead_ends(layers: list[Longs]) -> list[Longs]:
    kept = []
    renumbered = None
    for layer in paced(reversed(layers)):
        if renumbered is not None:
            layer = renumbered[layer]
        alive = (layer != DEAD).any(axis=1)
        kept.append(layer[alive])
        renumbered = np.append(np.where(alive, np.cumsum(alive) - 1, DEAD), DEAD)
    return kept[::-1]
