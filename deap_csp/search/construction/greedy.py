"""Build an assignment one variable at a time, with no backtracking.

`construct_by_ranks` is the GRASP decoder of Cebrián and Dotú, and `construct_in_order` that of SAW.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.evaluation.conflicts import add_to_members, first_values, values_in_word
from deap_csp.jit.bits import allows, at, bit, lowest_bit, popcount, row_start
from deap_csp.jit.decorators import allocating_kernel, inline

UNASSIGNED = -1


class _Partial(NamedTuple):
    values: Any
    first_word: Longs  # by variable: where its words begin in `live`
    live: Longs  # the values that agree with all assigned neighbours
    left: Ints  # by variable: how many live values it has
    clashes: Longs  # by value, for the variable in hand
    checks: Longs  # one item


class _Ranking(NamedTuple):
    """The unassigned variables in order of dom/deg, then of index.

    Every pair of a variable and a domain size has a fixed slot in that order, and the slots in
    use form a bitset. So a change of size costs O(1), and a rank is found by counting bits.
    """

    first_pair: Longs  # by variable: where its pairs, from size 0 up, begin in `slot`
    slot: Ints  # by pair
    owner: Ints  # by slot: the variable
    used: Longs
    in_block: Longs  # how many slots are in use among each 4096


def construct_by_ranks(
    network: Network, ranks: Any, values: Any, least_constraining: bool
) -> tuple[int, int, int]:
    """Fill `values`: at step i, assign the variable of rank `ranks[i]` by dom/deg.

    Returns the number of variables in a violated edge, of violated edges, and of checks.
    """
    layout, order = network.derived(_layout), network.derived(_dom_deg_order)
    return _by_ranks(layout, order, ranks, values, least_constraining)


def construct_in_order(
    network: Network, order: Any, values: Any, skipped: Ints, least_constraining: bool
) -> tuple[int, int, int]:
    """Fill `values`, passing over each variable that has no consistent value until the end.

    Returns how many were passed over, which `skipped` then lists, the violated edges, the checks.
    """
    return _in_order(network.derived(_layout), order, values, skipped, least_constraining)


def _layout(network: Network) -> tuple[Any, ...]:
    first_word = np.concatenate([[0], np.cumsum(network.arcs.words, dtype=np.int64)])
    return tuple(network.arcs), first_word, int(network.sizes.max(initial=0))


def _dom_deg_order(network: Network) -> tuple[Longs, Ints, Ints]:
    variables = np.arange(network.n_variables + 1)
    first_pair = first_values(network) + variables
    variable = np.repeat(variables[:-1], network.sizes + 1)
    dom, deg = np.arange(first_pair[-1]) - first_pair[variable], network.degrees[variable]
    pairs = np.argsort(np.where(deg > 0, dom / np.maximum(deg, 1), np.inf), kind="stable")
    return first_pair, np.argsort(pairs).astype(np.int32), variable[pairs].astype(np.int32)


@allocating_kernel
def _by_ranks(
    layout: Any, order: Any, ranks: Any, values: Any, least_constraining: bool
) -> tuple[int, int, int]:
    arcs, first_word, widest, n = Arcs(*layout[0]), layout[1], layout[2], len(values)
    live, left = np.empty(first_word[n], np.int64), np.empty(n, np.int32)
    partial = _Partial(
        values, first_word, live, left, np.empty(widest, np.int64), np.zeros(1, np.int64)
    )
    slots = len(order[1])
    used, in_block = np.zeros(slots // 64 + 1, np.int64), np.zeros(slots // 4096 + 1, np.int64)
    ranking = _Ranking(order[0], order[1], order[2], used, in_block)
    in_conflict = np.zeros(n, np.int64)

    _clear(arcs, partial)
    for variable in range(n):
        _toggle(ranking, variable, left[variable], 1)
    violations = 0
    for step in range(n):
        variable = _ranked(ranking, ranks[step])
        _toggle(ranking, variable, left[variable], -1)
        value = values[variable] = _best_value(arcs, partial, variable, least_constraining)
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            target = arcs.target[at(arc)]
            if values[at(target)] == UNASSIGNED:
                _toggle(ranking, target, left[at(target)], -1)
                _filter(arcs, partial, arc, value)
                _toggle(ranking, target, left[at(target)], 1)
            elif left[variable] == 0 and not allows(arcs, arc, value, values[at(target)]):
                violations += 1
                in_conflict[variable] = in_conflict[target] = 1
    conflicted = 0
    for variable in range(n):
        conflicted += in_conflict[variable]
    return conflicted, violations, partial.checks[0]


@allocating_kernel
def _in_order(
    layout: Any, order: Any, values: Any, skipped: Ints, least_constraining: bool
) -> tuple[int, int, int]:
    arcs, first_word, widest, n = Arcs(*layout[0]), layout[1], layout[2], len(values)
    live, left = np.empty(first_word[n], np.int64), np.empty(n, np.int32)
    partial = _Partial(
        values, first_word, live, left, np.empty(widest, np.int64), np.zeros(1, np.int64)
    )

    _clear(arcs, partial)
    n_skipped = violations = 0
    for step in range(n):
        variable = order[step]
        if left[variable] == 0:
            skipped[n_skipped] = variable
            n_skipped += 1
            continue
        value = values[variable] = _best_value(arcs, partial, variable, least_constraining)
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            if values[at(arcs.target[at(arc)])] == UNASSIGNED:
                _filter(arcs, partial, arc, value)
    for index in range(n_skipped):
        variable = skipped[index]
        value = values[variable] = _best_value(arcs, partial, variable, False)
        violations += partial.clashes[value]
    return n_skipped, violations, partial.checks[0]


@inline
def _clear(arcs: Arcs, partial: _Partial) -> None:
    for variable in range(len(arcs.sizes)):
        partial.values[variable] = UNASSIGNED
        partial.left[variable] = size = arcs.sizes[variable]
        for word in range(arcs.words[variable]):
            partial.live[partial.first_word[variable] + word] = values_in_word(size, word)


@inline
def _filter(arcs: Arcs, partial: _Partial, arc: int, value: int) -> None:
    """Keep the target's live values that go with `value` of the source."""
    target = arcs.target[at(arc)]
    row, first, left = row_start(arcs, arc, value), partial.first_word[at(target)], 0
    for word in range(arcs.words[at(target)]):
        partial.live[at(first + word)] &= arcs.rows[at(row + word)]
        left += popcount(partial.live[at(first + word)])
    partial.checks[0] += partial.left[at(target)]
    partial.left[at(target)] = left


@inline
def _best_value(arcs: Arcs, partial: _Partial, variable: int, least_constraining: bool) -> int:
    """Of the values with the fewest violations, the first, or else the least constraining."""
    if partial.left[variable] == 0:
        _revive_least_violating(arcs, partial, variable)
    best, most_room = 0, -1
    for word in range(arcs.words[variable]):
        members = partial.live[partial.first_word[variable] + word]
        while members:
            value = 64 * word + lowest_bit(members)
            if not least_constraining:
                return value
            room = _room(arcs, partial, variable, value)
            if room > most_room:
                best, most_room = value, room
            members ^= bit(value)
    return best


@inline
def count_clashes(arcs: Arcs, clashes: Longs, values: Any, variable: int) -> int:
    """For each value, the assigned neighbours that it conflicts with. Gives the checks."""
    size, checks = arcs.sizes[variable], 0
    for value in range(size):
        clashes[at(value)] = 0
    for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
        held = values[at(arcs.target[at(arc)])]
        if held != UNASSIGNED:
            row = row_start(arcs, arcs.reverse[at(arc)], held)
            for word in range(arcs.words[variable]):
                forbidden = ~arcs.rows[at(row + word)] & values_in_word(size, word)
                add_to_members(clashes, 64 * word, forbidden, 1)
            checks += size
    return checks


@inline
def _revive_least_violating(arcs: Arcs, partial: _Partial, variable: int) -> None:
    """The values with the fewest `clashes` become live."""
    size, clashes = arcs.sizes[variable], partial.clashes
    partial.checks[0] += count_clashes(arcs, clashes, partial.values, variable)
    fewest = clashes[0]
    for value in range(size):
        fewest = min(fewest, clashes[at(value)])
    for value in range(size):
        if clashes[at(value)] == fewest:
            partial.live[partial.first_word[variable] + (value >> 6)] |= bit(value)


@inline
def _room(arcs: Arcs, partial: _Partial, variable: int, value: int) -> int:
    """How many live values `value` would leave to the unassigned neighbours."""
    room = checks = 0
    for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
        target = arcs.target[at(arc)]
        if partial.values[at(target)] == UNASSIGNED:
            row, first = row_start(arcs, arc, value), partial.first_word[at(target)]
            for word in range(arcs.words[at(target)]):
                room += popcount(partial.live[at(first + word)] & arcs.rows[at(row + word)])
            checks += partial.left[at(target)]
    partial.checks[0] += checks
    return room


@inline
def _toggle(ranking: _Ranking, variable: int, dom: int, change: int) -> None:
    slot = ranking.slot[at(ranking.first_pair[at(variable)] + dom)]
    ranking.used[at(slot >> 6)] ^= bit(slot)
    ranking.in_block[at(slot >> 12)] += change


@inline
def _ranked(ranking: _Ranking, rank: int) -> int:
    block = 0
    while rank >= ranking.in_block[block]:
        rank -= ranking.in_block[block]
        block += 1
    word = 64 * block
    while rank >= popcount(ranking.used[word]):
        rank -= popcount(ranking.used[word])
        word += 1
    members = ranking.used[word]
    for _ in range(rank):
        members ^= bit(lowest_bit(members))
    return ranking.owner[64 * word + lowest_bit(members)]
