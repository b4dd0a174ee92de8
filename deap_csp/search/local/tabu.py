"""Tabu search for colouring: Hertz and de Werra's TabuCol, with Galinier and Hao's tenure.

A tabu colour has a high bit set in its count, so that the best move is a minimum over rows.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Ints, Network
from deap_csp.jit.bits import at, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.jit.vectors import LANES, lanes_at, least_lane, load_block, masked
from deap_csp.search.local.colour_counts import (
    ColourCounts,
    count_anew,
    new_colour_counts,
    recolour,
    set_closed,
)
from deap_csp.search.local.tuning import Tuning
from deap_csp.search.local.walk import Walk, begin, end_step, goes_on, new_walk, save_best

_WINDOW = Tuning.TABU_WINDOW
_LONGEST_TENURE = 2**12 - 1  # a mask too
LONGEST_WALK = 2**29
"""Steps are kept in 32 bits, so a walk must begin anew before it is this long."""
_VERTEX, _COLOUR, _NEXT = range(3)
_NONE = -1


class Tabu(NamedTuple):
    walk: Walk
    counts: ColourCounts
    closed_until: Ints  # by vertex and colour: the step from which it may be taken again
    bans: Ints  # by the step that made it: a vertex, a colour, and the next ban that ends with it
    first_ending: Ints  # by step: a ban that ends then
    ties: Ints  # the vertices that have the best move
    settings: Any


def new_tabu(network: Network) -> Tabu:
    counts = new_colour_counts(network)
    return Tabu(
        walk=new_walk(network, network.n_variables),
        counts=counts,
        closed_until=np.zeros(len(counts.by_vertex), dtype=np.int32),
        bans=np.zeros((_LONGEST_TENURE + 1, 3), dtype=np.int32),
        first_ending=np.zeros(_LONGEST_TENURE + 1, dtype=np.int32),
        ties=np.zeros(_WINDOW + 1, dtype=np.int32),
        settings=record(tenure=Tuning.TENURE),
    )


@kernel
def walk_tabu(network: Arcs, search: Tabu, steps: int, work: int) -> None:
    """Recolour conflicting vertices for at most this many steps and about this much work."""
    arcs, tabu = by_reference(network), by_reference(search)
    walk, state = tabu.walk, tabu.walk.state
    if state.is_new:
        for step in range(len(tabu.first_ending)):
            tabu.first_ending[step] = _NONE
        begin(walk, count_anew(arcs, tabu.counts, walk))
    last_step, work_limit = state.steps + steps, state.work + work
    while goes_on(walk, last_step, work_limit):
        _end_bans(tabu)
        vertex, colour = _best_move(tabu)
        state.steps += 1
        if vertex != _NONE:
            _ban(tabu, vertex, walk.values[at(vertex)])
            tabu.closed_until[at(vertex * tabu.counts.shape.width + colour)] = _NONE
            recolour(arcs, tabu.counts, walk, vertex, colour)
            end_step(walk, vertex)
            if state.violations == state.fewest:
                # The last of the best lies further from the parents, and so keeps them apart.
                save_best(walk)


@inline
def _ban(tabu: Tabu, vertex: int, colour: int) -> None:
    """Say when the colour that a vertex leaves opens again. It was closed while it had it."""
    state = tabu.walk.state
    tenure = below(tabu.walk.generator, tabu.settings.tenure) + 3 * state.n_conflicting // 5
    end, ban = state.steps + min(tenure, _LONGEST_TENURE), state.steps & _LONGEST_TENURE
    tabu.closed_until[at(vertex * tabu.counts.shape.width + colour)] = end
    tabu.bans[at(ban), _VERTEX], tabu.bans[at(ban), _COLOUR] = vertex, colour
    tabu.bans[at(ban), _NEXT] = tabu.first_ending[at(end & _LONGEST_TENURE)]
    tabu.first_ending[at(end & _LONGEST_TENURE)] = ban


@inline
def _end_bans(tabu: Tabu) -> None:
    now = tabu.walk.state.steps
    ban = tabu.first_ending[at(now & _LONGEST_TENURE)]
    tabu.first_ending[at(now & _LONGEST_TENURE)] = _NONE
    while ban != _NONE:
        vertex, colour = tabu.bans[at(ban), _VERTEX], tabu.bans[at(ban), _COLOUR]
        if tabu.closed_until[at(vertex * tabu.counts.shape.width + colour)] == now:
            set_closed(tabu.counts, vertex, colour, False)
        ban = tabu.bans[at(ban), _NEXT]


@inline
def _best_move(tabu: Tabu) -> tuple[Any, Any]:
    """The best change of colour that is not tabu or that beats the best so far, if there is one."""
    walk, state, rows, ties = tabu.walk, tabu.walk.state, tabu.counts.by_vertex, tabu.ties
    width, closed = tabu.counts.shape.width, tabu.counts.shape.closed
    conflicting = state.n_conflicting
    looked_at, behind = min(conflicting, _WINDOW), state.violations - state.fewest
    first = below(walk.generator, conflicting - looked_at + 1) if looked_at < conflicting else 0
    vertices, values, best, tied = walk.conflicting, walk.values, closed // 2, 0
    for place in range(first, first + looked_at):
        vertex = vertices[at(place)]
        own = rows[at(vertex * width + values[at(vertex)])] - closed
        change = _least_of_row(rows, vertex * width, width, 2 * closed - 1) - own
        if own > behind:
            with_tabu = _least_of_row(rows, vertex * width, width, closed - 1) - own
            change = with_tabu if with_tabu < -behind else change
        tied *= change >= best
        best = min(best, change)
        ties[at(tied)] = vertex
        tied += change == best
    state.work += 50 + looked_at * (1 + width // LANES)
    if best == closed // 2:
        return _NONE, _NONE
    vertex = ties[at(below(walk.generator, tied))]  # first, or those with many ties would prevail
    count = rows[at(vertex * width + values[at(vertex)])] - closed + best
    mask = closed - 1 if best < -behind else 2 * closed - 1
    return np.int64(vertex), _any_colour_with(tabu, vertex * width, mask, count)


@inline
def _least_of_row(rows: Any, row: int, width: int, mask: int) -> int:
    lowest, start = least_lane(masked(load_block(rows, row), mask)), LANES
    while start < width:
        lowest = min(lowest, least_lane(masked(load_block(rows, row + start), mask)))
        start += LANES
    return lowest


@inline
def _any_colour_with(tabu: Tabu, row: int, mask: int, count: int) -> int:
    rows, width, options = tabu.counts.by_vertex, tabu.counts.shape.width, 0
    for start in range(0, width, LANES):
        options += popcount(lanes_at(masked(load_block(rows, row + start), mask), count))
    passed = below(tabu.walk.generator, options)
    start, lanes = 0, lanes_at(masked(load_block(rows, row), mask), count)
    while passed >= popcount(lanes):
        passed, start = passed - popcount(lanes), start + LANES
        lanes = lanes_at(masked(load_block(rows, row + start), mask), count)
    for _ in range(passed):
        lanes &= lanes - 1
    return start + lowest_bit(lanes)
