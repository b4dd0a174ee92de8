"""Kempe chains: sites with one of two labels, joined by differences, exchange those labels.

Thompson and Dowsland, "A robust simulated annealing based examination timetabling system". Where
all sites must differ, a chain is a swap.
"""

from __future__ import annotations

import numpy as np

from deap_csp.jit.bits import at, bit, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.vectors import HALF_LANES, shared_lanes
from deap_csp.search.annealing.tables.labelling import Labelling, exchange, interaction, threshold


@subroutine
def sweep_chains(labelling: Labelling, temperature: float) -> None:
    """Try every chain of two random labels, which costs little more than to try the longest."""
    net, pool = labelling.net, labelling.pool
    one = below(labelling.generator, net.palette)
    other = below(labelling.generator, net.palette - 1)
    other += other >= one
    words = (len(labelling.labels) + 63) >> 6
    for word in range(words):
        pool[word] = labelling.classes[at(one), word] | labelling.classes[at(other), word]
    labelling.state.work += 10 + words
    for word in range(words):
        while pool[word]:
            seed = 64 * word + lowest_bit(pool[word])
            pool[word] &= pool[word] - 1
            size, change = _gather(labelling, seed, one + other)
            allowed = threshold(labelling, temperature)
            if change > allowed:
                continue
            if size > 1 and change + _within(labelling, size, one + other) > allowed:
                continue
            for site in labelling.stack[:size]:
                labelling.spare[at(site)] = one + other - labelling.labels[at(site)]
            if exchange(labelling, size) > allowed:
                exchange(labelling, size)  # only triples can surprise


@inline
def _gather(labelling: Labelling, seed: int, both: int) -> tuple[int, float]:
    """Move the seed's chain from the pool to the stack. Gives its size, and its sites' changes."""
    net, pool, stack, field = labelling.net, labelling.pool, labelling.stack, labelling.field
    soft, words = (net.penalty - 1) | net.closed, len(pool)
    stack[0], done, size, change = seed, 0, 1, 0.0
    while done < size:
        site = stack[at(done)]
        done += 1
        first, label = net.first_cell[at(site)], labelling.labels[at(site)]
        now, then = field[at(first + label)], field[at(first + both - label)]
        change += (then & soft) - (now & soft)
        if (now | then) < net.penalty:
            continue
        differing = net.differing[at(site)]
        for start in range(0, words, HALF_LANES):
            lanes = shared_lanes(differing, pool, start)
            while lanes:
                word = start + lowest_bit(lanes)
                lanes &= lanes - 1
                found = differing[at(word)] & pool[at(word)]
                pool[at(word)] ^= found
                while found:
                    stack[at(size)] = 64 * word + lowest_bit(found)
                    size, found = size + 1, found & (found - 1)
    labelling.state.work += 4 + size * (8 + words // 4)
    return size, change


@inline
def _within(labelling: Labelling, size: int, both: int) -> float:
    """What the links inside the chain add to the changes of its sites."""
    net, group, labels, change = labelling.net, labelling.group, labelling.labels, 0.0
    for site in labelling.stack[:size]:
        linked, old = net.linked[at(site)], labels[at(site)]
        for start in range(0, len(group), HALF_LANES):
            lanes = shared_lanes(linked, group, start)
            while lanes:
                word = start + lowest_bit(lanes)
                lanes &= lanes - 1
                found = linked[at(word)] & group[at(word)]
                while found:
                    lower = (found - 1) & ~found
                    link = net.links_before[at(site), at(word)] + popcount(linked[at(word)] & lower)
                    was = np.int64(labels[at(64 * word + lowest_bit(found))])
                    change += interaction(net, link, old, both - old, was, both - was)
                    found &= found - 1
                    labelling.state.work += 8
        group[at(site >> 6)] |= bit(site)
    for site in labelling.stack[:size]:
        group[at(site >> 6)] = 0
    labelling.state.work += size * (4 + len(group) // 4)
    return change
