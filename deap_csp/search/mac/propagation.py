"""Arc consistency on bitsets: AC-3 with a queue of variables."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.jit.bits import at, bit, lowest_bit, popcount
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.surveys import survey
from deap_csp.jit.vectors import LANES, load_block, nonzero_lanes, store_block, without
from deap_csp.state.dense import dense_rows
from deap_csp.state.domains import Domains, remove_bits

NO_FAILURE = -1


class Supports(NamedTuple):
    """Tables that spare revisions, or make many at once."""

    most_conflicts: Ints  # by arc: the most source values that one target value rules out
    dense_rows: Longs  # for a small dense network: the row of each value towards every variable
    first_dense_row: Longs  # by variable
    scratch: Longs


def new_supports(network: Network) -> Supports:
    scratch = np.zeros(max(LANES, network.arcs.words.max(initial=0)), dtype=np.int64)
    return Supports(network.derived(_most_conflicts), *network.derived(dense_rows), scratch)


def wake_sizes(network: Network) -> Ints:
    """For each variable, the largest domain at which it can still prune a neighbour."""
    sizes = np.zeros(network.n_variables, dtype=np.int32)
    np.maximum.at(
        sizes, network.arcs.target[network.arcs.reverse], network.derived(_most_conflicts)
    )
    return sizes


def _most_conflicts(network: Network) -> Ints:
    arcs = network.arcs
    _, examples, alike = np.unique(arcs.first_row, return_index=True, return_inverse=True)
    most = np.zeros(len(examples), dtype=np.int32)
    survey(_count_conflicts, arcs, examples, most)
    return most[alike]


@kernel
def _count_conflicts(arcs: Arcs, examples: Longs, most: Ints) -> None:
    for index in range(len(examples)):
        backward = arcs.reverse[examples[index]]
        source, word = arcs.target[backward], arcs.first_row[backward]
        for _ in range(arcs.sizes[arcs.target[examples[index]]]):
            conflicts = arcs.sizes[source]
            for _ in range(arcs.words[source]):
                conflicts -= popcount(arcs.rows[word])
                word += 1
            most[index] = max(most[index], conflicts)


@inline
def revise_neighbours(arcs: Arcs, supports: Supports, domains: Domains, source: int) -> int:
    """Remove the neighbours' values that `source` no longer supports.

    Returns the arc along which a domain would be wiped out, or `NO_FAILURE`.
    """
    if len(supports.dense_rows):
        return _revise_in_blocks(arcs, supports, domains, source)
    size, live_words = domains.sizes[at(source)], 0
    first = domains.first_word[at(source)]
    for word in range(arcs.words[at(source)]):
        supports.scratch[at(live_words)] = word
        live_words += domains.bits[at(first + word)] != 0
    checks, failure = 0, NO_FAILURE
    for arc in range(arcs.first_arc[at(source)], arcs.first_arc[at(source + 1)]):
        if size > supports.most_conflicts[at(arc)]:
            continue
        target = arcs.target[at(arc)]
        for word in range(arcs.words[at(target)]):
            place = domains.first_word[at(target)] + word
            lost, made = _unsupported(
                arcs, supports, domains, source, live_words, arc, word, domains.bits[at(place)]
            )
            checks += made
            if lost:
                remove_bits(domains, target, place, lost)
        if domains.sizes[at(target)] == 0:
            failure = arc
            break
    domains.state.checks += checks
    domains.state.work += 20 + checks + 3 * (arcs.first_arc[source + 1] - arcs.first_arc[source])
    return failure


@inline
def _unsupported(
    arcs: Arcs,
    supports: Supports,
    domains: Domains,
    source: int,
    live_words: int,
    arc: int,
    word: int,
    values: int,
) -> tuple[int, int]:
    """Those `values`, in one word of the arc's target, that have no support; and the checks."""
    stride = arcs.words[at(arcs.target[at(arc)])]
    column = arcs.first_row[at(arc)] + word
    first = domains.first_word[at(source)]
    checks = 0
    # Strike out what each value of the source supports, while that is the shorter way.
    for index in range(live_words):
        source_word = supports.scratch[at(index)]
        remaining = domains.bits[at(first + source_word)]
        while remaining and values:
            values &= ~arcs.rows[at(column + (64 * source_word + lowest_bit(remaining)) * stride)]
            remaining &= remaining - 1
            checks += 1
            if checks & 3 == 0 and popcount(values) * live_words < domains.sizes[source] - checks:
                return _seek_supports(arcs, supports, domains, live_words, arc, word, values)
        if values == 0:
            break
    return values, checks


@inline
def _seek_supports(
    arcs: Arcs,
    supports: Supports,
    domains: Domains,
    live_words: int,
    arc: int,
    word: int,
    values: int,
) -> tuple[int, int]:
    """As `_unsupported`, by meeting each value's own row with the source's domain."""
    backward = arcs.reverse[at(arc)]
    source = arcs.target[at(backward)]
    first = domains.first_word[at(source)]
    lost, checks = 0, 0
    while values:
        value = 64 * word + lowest_bit(values)
        values &= values - 1
        row = arcs.first_row[at(backward)] + value * arcs.words[at(source)]
        lost |= bit(value)
        for index in range(live_words):
            source_word = supports.scratch[at(index)]
            checks += 1
            if arcs.rows[at(row + source_word)] & domains.bits[at(first + source_word)]:
                lost ^= bit(value)
                break
    return lost, checks


@inline
def _revise_in_blocks(arcs: Arcs, supports: Supports, domains: Domains, source: int) -> int:
    """Revise `LANES` variables at a time. Here each variable has one word, at its own number."""
    count = len(arcs.sizes)
    width = (count + LANES - 1) & -LANES
    size = domains.sizes[at(source)]
    domains.state.checks += size * (arcs.first_arc[at(source + 1)] - arcs.first_arc[at(source)])
    domains.state.work += 30 + (8 + size) * width // LANES
    for block in range(0, count, LANES):
        column = supports.first_dense_row[at(source)] + block
        lost = current = load_block(domains.bits, block)
        remaining = domains.bits[at(source)]
        while remaining:
            row = load_block(supports.dense_rows, column + lowest_bit(remaining) * width)
            lost = without(lost, row)
            remaining &= remaining - 1
        changed = nonzero_lanes(lost)
        wiped_out = changed & ~nonzero_lanes(without(current, lost))
        if wiped_out:
            arc = np.int64(arcs.first_arc[at(source)])
            while arcs.target[at(arc)] != block + lowest_bit(wiped_out):
                arc += 1
            return arc  # type: ignore[return-value]
        store_block(supports.scratch, 0, lost)
        while changed:
            lane = lowest_bit(changed)
            changed &= changed - 1
            remove_bits(domains, block + lane, block + lane, supports.scratch[at(lane)])
    return NO_FAILURE
