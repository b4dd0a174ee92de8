"""Greedy completion of a partial assignment, and the choice of value that it shares with ULSA."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.jit.bits import allows, at, bit, lowest_bit, popcount
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.jit.vectors import SATURATED, lanes_at, least_lane, open_tallies, tally_missing
from deap_csp.state.domains import all_values, word_starts


def complete(network: Network, partial: Ints, order: Ints | None = None) -> tuple[Ints, int]:
    """Give each -1 in turn a value with the fewest conflicts. Also counts the violated edges."""
    values = partial.astype(network.extents.dtype)
    if order is None:
        order = np.arange(len(values), dtype=np.int32)
    candidates, first_word = network.derived(all_values), network.derived(word_starts)
    network.checks += network.n_edges
    return values, _complete(network.arcs, candidates, first_word, order, values, new_seed())


@kernel
def _complete(
    network: Arcs, candidates: Longs, first_word: Ints, order: Ints, values: Ints, seed: int
) -> int:
    arcs, generator = by_reference(network), local_generator(seed)
    for variable in order:
        if values[variable] < 0:
            choices = candidates[first_word[variable] :]
            values[variable] = least_conflicting(arcs, values, variable, choices, generator)[2]
    violations = 0
    for variable in range(len(values)):
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            violations += not allows(arcs, arc, values[variable], values[at(arcs.target[arc])])
    return violations // 2


@inline
def least_conflicting(
    arcs: Arcs, values: Ints, variable: int, candidates: Longs, generator: Any
) -> tuple[int, int, int]:
    """Of the `candidates` other than the variable's value: the fewest conflicts with assigned
    neighbours, how many have as few, and one of those at random (the value itself if none).
    """
    current, words = int(values[at(variable)]), arcs.words[at(variable)]
    fewest, ties, chosen = SATURATED + 1, 0, current
    for word in range(words):
        choices = candidates[word] & ~(bit(current) if word == current >> 6 else 0)
        if choices == 0:
            continue
        tallies = open_tallies(choices)
        for arc in range(arcs.first_arc[at(variable)], arcs.first_arc[at(variable + 1)]):
            theirs = values[at(arcs.target[at(arc)])]
            if theirs >= 0:
                row = arcs.first_row[at(arcs.reverse[at(arc)])] + theirs * words
                tallies = tally_missing(tallies, arcs.rows[at(row + word)])
        least = least_lane(tallies)
        if least <= fewest:
            best = lanes_at(tallies, least) & choices
            fewest, ties = least, popcount(best) + (ties if least == fewest else 0)
            skipped = below(generator, ties)
            if skipped < popcount(best):
                for _ in range(skipped):
                    best &= best - 1
                chosen = 64 * word + lowest_bit(best)
    return fewest, ties, chosen
