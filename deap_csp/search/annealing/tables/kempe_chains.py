"""Kempe chains: sites with one of two labels, joined by bars, exchange those labels.

Thompson and Dowsland, "A robust simulated annealing based examination timetabling system". Where
all sites must differ, a chain is a swap.
"""

from __future__ import annotations

import numpy as np

from deap_csp.jit.bits import at, bit, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.strips import STRIP, shared_lanes
from deap_csp.search.annealing.tables.position import Position, allowance, interaction, move


@subroutine
def sweep_chains(position: Position, temperature: float) -> None:
    """Try every chain of two random labels, which costs little more than to try the longest."""
    land, pool = position.land, position.pool
    one = below(position.generator, land.palette)
    other = below(position.generator, land.palette - 1)
    other += other >= one
    words = (len(position.labels) + 63) >> 6
    for word in range(words):
        pool[word] = position.classes[at(one), word] | position.classes[at(other), word]
    position.state.work += 10 + words
    for word in range(words):
        while pool[word]:
            seed = 64 * word + lowest_bit(pool[word])
            pool[word] &= pool[word] - 1
            size, change = _gather(position, seed, one + other)
            allowed = allowance(position, temperature)
            if change > allowed:
                continue
            if size > 1 and change + _within(position, size, one + other) > allowed:
                continue
            if _exchange(position, size, one + other) > allowed:
                _exchange(position, size, one + other)  # only triples can surprise


@inline
def _gather(position: Position, seed: int, both: int) -> tuple[int, float]:
    """Move the seed's chain from the pool to the stack. Gives its size, and its sites' changes."""
    land, pool, stack, field = position.land, position.pool, position.stack, position.field
    unbarred, words = (land.bar - 1) | land.closed, len(pool)
    stack[0], done, size, change = seed, 0, 1, 0.0
    while done < size:
        site = stack[at(done)]
        done += 1
        first, label = land.first_cell[at(site)], position.labels[at(site)]
        now, then = field[at(first + label)], field[at(first + both - label)]
        change += (then & unbarred) - (now & unbarred)
        if (now | then) < land.bar:
            continue
        barred = land.barred[at(site)]
        for start in range(0, words, STRIP):
            lanes = shared_lanes(barred, start, pool, start)
            while lanes:
                word = start + lowest_bit(lanes)
                lanes &= lanes - 1
                found = barred[at(word)] & pool[at(word)]
                pool[at(word)] ^= found
                while found:
                    stack[at(size)] = 64 * word + lowest_bit(found)
                    size, found = size + 1, found & (found - 1)
    position.state.work += 4 + size * (8 + words // 4)
    return size, change


@inline
def _within(position: Position, size: int, both: int) -> float:
    """What the links inside the chain add to the changes of its sites."""
    land, group, labels, change = position.land, position.group, position.labels, 0.0
    for site in position.stack[:size]:
        linked, old = land.linked[at(site)], labels[at(site)]
        for start in range(0, len(group), STRIP):
            lanes = shared_lanes(linked, start, group, start)
            while lanes:
                word = start + lowest_bit(lanes)
                lanes &= lanes - 1
                found = linked[at(word)] & group[at(word)]
                while found:
                    lower = (found - 1) & ~found
                    link = land.links_before[at(site), at(word)] + popcount(
                        linked[at(word)] & lower
                    )
                    was = np.int64(labels[at(64 * word + lowest_bit(found))])
                    change += interaction(land, link, old, both - old, was, both - was)
                    found &= found - 1
                    position.state.work += 8
        group[at(site >> 6)] |= bit(site)
    for site in position.stack[:size]:
        group[at(site >> 6)] = 0
    position.state.work += size * (4 + len(group) // 4)
    return change


@inline
def _exchange(position: Position, size: int, both: int) -> float:
    change = 0.0
    for site in position.stack[:size]:
        change += move(position, site, both - position.labels[at(site)])
    return change
