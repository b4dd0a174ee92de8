"""Moves on switches at one temperature. A move costs the least that propagation leaves of the cost.

The switches outside a small group are set once for many moves, which then propagate only the group.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.roles import Graph, Roles
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Arcs, Flags, Ints, Longs
from deap_csp.jit.chance import below, new_generator, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.search.lns.destroy import any_of
from deap_csp.search.lns.tuning import Tuning
from deap_csp.search.mac import descent, nary
from deap_csp.search.mac.descent import NEVER, Tree
from deap_csp.search.mac.ordering import NO_VARIABLE
from deap_csp.search.mac.tuning import Tuning as TreeTuning
from deap_csp.state.store import Store, first_index, keep_indices, spend

WORK_OF_A_MOVE = 200  # besides its propagation
_STUCK, _RUN, _MOVES_IN_A_GROUP = TreeTuning.STUCK, Tuning.RUN, Tuning.MOVES_IN_A_GROUP
_SHIFTS, _SECOND_MOVES, _HOPS = Tuning.SHIFTS, Tuning.SECOND_MOVES, Tuning.HOPS


class Switching(NamedTuple):
    """The arrays are by switch, but for `switch_of`."""

    graph: Graph
    switch_of: Ints  # by variable, with the intervals last: its switch, or -1
    variables: Ints
    sizes: Ints
    values: Ints
    trial: Ints
    best: Ints
    is_in_group: Flags
    group: Longs  # its switches, in runs
    changes: Longs  # in cost, of a sample of the latest moves
    generator: Longs
    state: Any


def new_switching(network: NaryNetwork, switches: Ints) -> Switching:
    core = network.core
    switch_of = np.full(core.n_variables + len(network.intervals), -1, dtype=np.int32)
    switch_of[switches] = np.arange(len(switches))
    return Switching(
        graph=network.derived(Roles).graph,
        switch_of=switch_of,
        variables=switches,
        sizes=core.sizes[switches],
        values=np.zeros_like(switches),
        trial=np.zeros_like(switches),
        best=np.zeros_like(switches),
        is_in_group=np.zeros(len(switches), dtype=np.bool_),
        group=np.zeros(Tuning.RUNS * Tuning.RUN, dtype=np.int64),
        changes=np.zeros(Tuning.SAMPLED, dtype=np.int64),
        generator=new_generator(),
        state=record(cost=0, least=0, temperature=0.0, sampled=0),
    )


@kernel
def anneal(
    network: Arcs, search: Tree, native: Store, given: Switching, moves: int, work: int
) -> int:
    """Try at most this many moves, for about this much work. Says how many it tried."""
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    walk, tried, end = by_reference(given), 0, search.domains.state.work + work
    state = walk.state
    while tried < moves and tree.domains.state.work < end:
        _choose_group(walk)
        if _cost_of(arcs, tree, store, walk, 0, NEVER) == NEVER:
            tried += 1
            continue
        for move in range(min(_MOVES_IN_A_GROUP, moves - tried)):
            tried += 1
            _move(walk)
            most = state.cost - int(state.temperature * math.log(1 - uniform(walk.generator)))
            is_sample = move == 0 or state.sampled < _MOVES_IN_A_GROUP
            cost = _cost_of(arcs, tree, store, walk, 1, NEVER if is_sample else most)
            if is_sample and cost != NEVER and cost != state.cost:
                walk.changes[state.sampled % len(walk.changes)] = abs(cost - state.cost)
                state.sampled += 1
            _settle(walk, cost, cost <= most and cost != NEVER)
            if tree.domains.state.work > end + _STUCK:
                break
    return tried


@inline
def _choose_group(walk: Switching) -> None:
    count, middle = len(walk.values), below(walk.generator, len(walk.values))
    for each in range(count):
        walk.is_in_group[each], walk.trial[each] = False, walk.values[each]
    for place in range(len(walk.group)):
        if place and place % _RUN == 0:
            middle = _linked_to(walk, middle)
        switch = (middle + place % _RUN + (count - 1) * (_RUN // 2)) % count
        walk.group[place], walk.is_in_group[switch] = switch, True


@inline
def _linked_to(walk: Switching, switch: int) -> int:
    """One outside the group that a random walk along the constraints meets, or else any."""
    graph, variable = walk.graph, walk.variables[switch]
    for _ in range(_HOPS):
        constraint = any_of(graph.first_use, graph.uses, variable, walk.generator)
        if constraint < 0:
            break
        is_cost = graph.members[graph.first_member[constraint + 1] - 1] == len(walk.switch_of) - 1
        if not is_cost:
            variable = any_of(graph.first_member, graph.members, constraint, walk.generator)
            if walk.switch_of[variable] >= 0 and not walk.is_in_group[walk.switch_of[variable]]:
                return walk.switch_of[variable]
    return below(walk.generator, len(walk.values))


@inline
def _move(walk: Switching) -> None:
    """One switch changes, or swaps with another: mostly the next, such as the next month's."""
    group, trial, generator = walk.group, walk.trial, walk.generator
    for _ in range(1 + (uniform(generator) < _SECOND_MOVES)):
        place, way = below(generator, len(group)), below(generator, 5)
        step = below(generator, len(group)) if way == 4 else 2 * (way & 1) - 1
        one, other = group[place], group[(place + step + len(group)) % len(group)]
        size = walk.sizes[one]
        may_swap = size == walk.sizes[other] and trial[one] != trial[other]
        if may_swap and uniform(generator) < _SHIFTS:
            trial[one], trial[other] = trial[other], trial[one]
        else:
            trial[one] = (trial[one] + 1 + below(generator, size - 1)) % size


@subroutine
def _cost_of(arcs: Arcs, tree: Tree, store: Store, walk: Switching, depth: int, most: int) -> int:
    """With the other switches set at depth 0, or the group's too at 1. `NEVER` if over `most`."""
    branch = tree.branch
    if branch.state.depth > depth:
        descent.return_to(arcs, tree, store, depth)
    branch.marks[depth, 0], branch.marks[depth, 1] = tree.domains.state.trail_top, 0
    branch.marks[depth, 2] = nary.checkpoint(store, depth, NO_VARIABLE)
    branch.state.depth, store.state.upper_bound = depth + 1, most
    spend(store, WORK_OF_A_MOVE)
    for place in range(len(walk.group) if depth else len(walk.values)):
        switch = walk.group[place] if depth else place
        index, is_set = walk.trial[switch], depth > 0 or not walk.is_in_group[switch]
        if is_set and not keep_indices(store, walk.variables[switch], index, index):
            return NEVER
    outcome = descent.propagate(arcs, tree, store, tree.domains.state.work + _STUCK)
    return (
        first_index(store, store.state.cost_cell >> 1) if outcome == descent.CONSISTENT else NEVER
    )


@inline
def _settle(walk: Switching, cost: int, is_accepted: bool) -> None:
    for switch in walk.group:
        if is_accepted:
            walk.values[switch] = walk.trial[switch]
        walk.trial[switch] = walk.values[switch]
    if is_accepted:
        walk.state.cost = cost
        if cost < walk.state.least:
            walk.state.least = cost
            for switch in range(len(walk.values)):
                walk.best[switch] = walk.values[switch]
