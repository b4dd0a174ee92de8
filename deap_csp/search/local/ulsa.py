"""Rosin, "Unweighted stochastic local search can be effective for random CSP benchmarks".

On a small dense network the conflicts of every value are kept up to date, in `Planes`. On any
other that would cost a move more than it saves, and they are tallied when they are needed.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Ints, Longs, Network
from deap_csp.evaluation.completion import least_conflicting
from deap_csp.jit.bits import allows, at, bit, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.search.local.planes import Planes, cheapest, recount, shift
from deap_csp.search.local.walk import Walk, begin, end_step, goes_on, new_walk, set_conflicting

_NO_MOVE = 2**30


class Ulsa(NamedTuple):
    walk: Walk
    ends: Ints  # by edge
    conflicts: Ints  # by variable
    changed_at: Longs  # by variable


def new_ulsa(network: Network) -> Ulsa:
    conflicts = np.zeros(network.n_variables, dtype=np.int32)
    changed_at = np.zeros(network.n_variables, dtype=np.int64)
    return Ulsa(new_walk(network, network.n_edges), network.edges, conflicts, changed_at)


@kernel
def walk_ulsa(network: Arcs, search: Ulsa, planes: Planes | None, steps: int, work: int) -> None:
    """Repair random violated edges for at most this many steps and about this much work."""
    arcs, ulsa = by_reference(network), by_reference(search)
    walk, state = ulsa.walk, ulsa.walk.state
    if state.is_new:
        _start(arcs, ulsa)
        if planes is not None:
            recount(planes, walk.values)
    last_step, work_limit = state.steps + steps, state.work + work
    while goes_on(walk, last_step, work_limit):
        edge = walk.conflicting[at(below(walk.generator, state.n_conflicting))]
        first, second = ulsa.ends[at(edge), 0], ulsa.ends[at(edge), 1]
        walk.picks[at(first)] += 1
        walk.picks[at(second)] += 1
        in_order = ulsa.changed_at[at(first)] < ulsa.changed_at[at(second)]
        older = first + (second - first) * (not in_order)
        newer = first + second - older

        variable = older
        change, ties, value = _best_move(arcs, ulsa, planes, older)
        if (change > 0) & ((ulsa.changed_at[at(newer)] != state.steps) | (ties == 0)):
            other_change, other_ties, other_value = _best_move(arcs, ulsa, planes, newer)
            wins_tie = below(walk.generator, ties + other_ties) < other_ties
            turns = other_change < change + wins_tie
            variable += (newer - older) * turns
            value += (other_value - value) * turns
        state.steps += 1
        _move(arcs, ulsa, planes, variable, value)
        end_step(walk, variable)


@inline
def _start(arcs: Arcs, ulsa: Ulsa) -> None:
    walk = ulsa.walk
    walk.state.n_conflicting = 0
    for variable in range(len(walk.values)):
        ulsa.changed_at[variable] = -1 - below(walk.generator, 1 << 30)
        ulsa.conflicts[variable] = 0
        for arc in range(arcs.first_arc[variable], arcs.first_arc[variable + 1]):
            if not allows(arcs, arc, walk.values[variable], walk.values[arcs.target[arc]]):
                ulsa.conflicts[variable] += 1
                if variable < arcs.target[arc]:
                    set_conflicting(walk, arcs.edge[arc], True)
    walk.state.checks += len(arcs.target)
    walk.state.work += 3 * len(arcs.target)
    begin(walk, walk.state.n_conflicting)


@inline
def _best_move(
    arcs: Arcs, ulsa: Ulsa, planes: Planes | None, variable: int
) -> tuple[int, int, int]:
    """The change in violations that the best other value brings, how many tie, and one of them."""
    walk = ulsa.walk
    if planes is None:
        candidates = walk.candidates[walk.first_word[at(variable)] :]
        fewest, ties, value = least_conflicting(
            arcs, walk.values, variable, candidates, walk.generator
        )
        checks = arcs.words[variable] * (arcs.first_arc[variable + 1] - arcs.first_arc[variable])
        walk.state.checks += checks
        walk.state.work += 10 * arcs.words[variable] + checks
    else:
        current = walk.values[at(variable)]
        choices = walk.candidates[at(variable)] & ~bit(current)
        fewest, best = cheapest(planes, variable, choices)
        # The first tie at or after a random value, going round: nearly even, and without a loop.
        onward = best & -bit(below(walk.generator, arcs.sizes[at(variable)]))
        ties = popcount(best)
        value = lowest_bit(onward if onward else best if best else bit(current))
    return fewest - ulsa.conflicts[at(variable)] if ties else _NO_MOVE, ties, value


@inline
def _move(arcs: Arcs, ulsa: Ulsa, planes: Planes | None, variable: int, value: int) -> None:
    walk = ulsa.walk
    old = walk.values[at(variable)]
    first, last = arcs.first_arc[at(variable)], arcs.first_arc[at(variable + 1)]
    if planes is None:
        for arc in range(first, last):
            target = arcs.target[at(arc)]
            violated = not allows(arcs, arc, value, walk.values[at(target)])
            if violated == allows(arcs, arc, old, walk.values[at(target)]):
                _flip(ulsa, arcs.edge[at(arc)], variable, target, violated)
        walk.state.work += 20 + 2 * (last - first)
    else:
        for start in range(0, len(planes.chosen), 64):
            flipped, satisfied = shift(planes, variable, old, value, start)
            while flipped:
                target = start + lowest_bit(flipped)
                edge = planes.edge_between[at(variable), at(target)]
                _flip(ulsa, edge, variable, target, satisfied & flipped & -flipped == 0)
                flipped &= flipped - 1
        planes.chosen[at(variable)] = bit(value)
        walk.state.work += 30 + len(planes.chosen) // 4
    walk.values[at(variable)] = value
    ulsa.changed_at[at(variable)] = walk.state.steps
    walk.state.violations = walk.state.n_conflicting
    walk.state.checks += 2 * (last - first)


@inline
def _flip(ulsa: Ulsa, edge: int, first: int, second: int, violated: bool) -> None:
    set_conflicting(ulsa.walk, edge, violated)
    ulsa.conflicts[at(first)] += 2 * violated - 1
    ulsa.conflicts[at(second)] += 2 * violated - 1
