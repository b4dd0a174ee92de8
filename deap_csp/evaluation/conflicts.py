"""What each value of each variable would cost, kept up to date move by move."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.horizons import check_per_value
from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.jit.bits import allows, at, bit, lowest_bit, row_start
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline
from deap_csp.jit.sparse_sets import toggle

VIOLATIONS, CONFLICTED, CHECKS = range(3)
_ABSENT = -1


class Conflicts(NamedTuple):
    """A complete assignment. Set `values`, call `recount`, and then change it only by `move`."""

    values: Ints
    weights: Longs  # by edge, at least 1; after `recount`, change them only by `add_weight`
    first_value: Longs  # by variable: where its values begin in `costs`
    costs: Longs  # the weight of the edges that a variable would violate with that value
    conflicted: Ints  # its first counts[CONFLICTED] items: the variables in a violated edge
    place: Ints  # by variable: its index in `conflicted`
    counts: Longs  # VIOLATIONS in edges, whatever their weights; CONFLICTED; CHECKS


def new_conflicts(network: Network) -> Conflicts:
    """Room for an assignment of the network, with every weight 1."""
    first_value = network.derived(first_values)
    return Conflicts(
        values=np.zeros(network.n_variables, dtype=np.int32),
        weights=np.ones(network.n_edges, dtype=np.int64),
        first_value=first_value,
        costs=np.zeros(first_value[-1], dtype=np.int64),
        conflicted=np.zeros(network.n_variables, dtype=np.int32),
        place=np.zeros(network.n_variables, dtype=np.int32),
        counts=np.zeros(3, dtype=np.int64),
    )


def first_values(network: Network) -> Longs:
    """Where each variable begins in an array with an item for every value, and then its length."""
    check_per_value(network)
    return np.concatenate([[0], np.cumsum(network.sizes, dtype=np.int64)])


def book_checks(network: Network, conflicts: Conflicts) -> None:
    """Move the checks made so far to the network's count. A row costs one for each value."""
    network.checks += int(conflicts.counts[CHECKS])
    conflicts.counts[CHECKS] = 0


@inline
def values_in_word(size: int, word: int) -> Any:
    """The bits of that word which stand for values of a domain of `size`."""
    return -1 if size >= 64 * (word + 1) else ~(np.int64(-1) << (size & 63))


@inline
def cost_of(conflicts: Conflicts, variable: int, value: int) -> int:
    """The weight of the edges that `variable` would violate with `value`."""
    return conflicts.costs[at(conflicts.first_value[at(variable)] + value)]


@inline
def recount(arcs: Arcs, conflicts: Conflicts) -> None:
    """Work everything out afresh from `values` and `weights`."""
    for index in range(len(conflicts.costs)):
        conflicts.costs[index] = 0
    violated_arcs = 0
    for variable in range(len(arcs.sizes)):
        value = conflicts.values[variable]
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            _charge(arcs, conflicts, arc, value, conflicts.weights[arcs.edge[arc]])
            violated_arcs += not allows(arcs, arc, value, conflicts.values[arcs.target[arc]])
    conflicts.counts[VIOLATIONS] = violated_arcs // 2
    conflicts.counts[CONFLICTED] = 0
    for variable in range(len(arcs.sizes)):
        conflicts.place[variable] = _ABSENT
        _refile(conflicts, variable)


@inline
def move(arcs: Arcs, conflicts: Conflicts, variable: int, value: int) -> None:
    """Give `variable` another value."""
    former = conflicts.values[variable]
    if value == former:
        return
    conflicts.values[variable] = value
    change = checks = 0
    for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
        target, weight = arcs.target[at(arc)], conflicts.weights[at(arcs.edge[at(arc)])]
        old_row, new_row = row_start(arcs, arc, former), row_start(arcs, arc, value)
        first = conflicts.first_value[at(target)]
        for word in range(arcs.words[at(target)]):
            old, new = arcs.rows[at(old_row + word)], arcs.rows[at(new_row + word)]
            add_to_members(conflicts.costs, first + 64 * word, old & ~new, weight)
            add_to_members(conflicts.costs, first + 64 * word, new & ~old, -weight)
        held = conflicts.values[at(target)]
        change += int(allows(arcs, arc, former, held)) - int(allows(arcs, arc, value, held))
        checks += 2 * arcs.sizes[at(target)]
        _refile(conflicts, target)
    _refile(conflicts, variable)
    conflicts.counts[VIOLATIONS] += change
    conflicts.counts[CHECKS] += checks


@inline
def add_weight(arcs: Arcs, conflicts: Conflicts, arc: int, amount: int) -> None:
    """Add `amount` to the weight of the edge that `arc` belongs to."""
    conflicts.weights[arcs.edge[arc]] += amount
    back = arcs.reverse[arc]
    _charge(arcs, conflicts, arc, conflicts.values[arcs.target[back]], amount)
    _charge(arcs, conflicts, back, conflicts.values[arcs.target[arc]], amount)


@inline
def raise_violated(arcs: Arcs, conflicts: Conflicts, variable: int, lowest: int) -> None:
    """Add 1 to the weight of each violated edge from `variable` to one from `lowest` up."""
    for arc in range(arcs.first_arc[at(variable)], arcs.first_arc[at(variable + 1)]):
        target = arcs.target[at(arc)]
        if target >= lowest:
            conflicts.counts[CHECKS] += 1
            if not allows(arcs, arc, conflicts.values[at(variable)], conflicts.values[at(target)]):
                add_weight(arcs, conflicts, arc, 1)


@inline
def cheapest_value(arcs: Arcs, conflicts: Conflicts, variable: int, generator: Any) -> int:
    """A random one of the values that cost `variable` least; its own is among the candidates."""
    best, least, ties = 0, cost_of(conflicts, variable, 0), 1
    for value in range(1, arcs.sizes[variable]):
        cost = cost_of(conflicts, variable, value)
        if cost < least:
            best, least, ties = value, cost, 1
        elif cost == least:
            ties += 1
            if below(generator, ties) == 0:
                best = value
    return best


@inline
def _charge(arcs: Arcs, conflicts: Conflicts, arc: int, value: int, amount: int) -> None:
    """Add `amount` to the cost of the target's values that `value` of the source forbids."""
    target, row = arcs.target[arc], row_start(arcs, arc, value)
    for word in range(arcs.words[target]):
        forbidden = ~arcs.rows[row + word] & values_in_word(arcs.sizes[target], word)
        add_to_members(
            conflicts.costs, conflicts.first_value[target] + 64 * word, forbidden, amount
        )
    conflicts.counts[CHECKS] += arcs.sizes[target]


@inline
def add_to_members(costs: Longs, first: int, members: int, amount: int) -> None:
    """Add `amount` to `costs[first + position]` for each set bit of `members`."""
    while members:
        position = lowest_bit(members)
        costs[at(first + position)] += amount
        members ^= bit(position)


@inline
def _refile(conflicts: Conflicts, variable: int) -> None:
    place, length = conflicts.place[at(variable)], conflicts.counts[CONFLICTED]
    is_conflicted = cost_of(conflicts, variable, conflicts.values[at(variable)]) > 0
    if is_conflicted == (place == _ABSENT):
        members, places = conflicts.conflicted, conflicts.place
        conflicts.counts[CONFLICTED] = toggle(members, places, length, variable, is_conflicted)
        if not is_conflicted:
            places[at(variable)] = _ABSENT
