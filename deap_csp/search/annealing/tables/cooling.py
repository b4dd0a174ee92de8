"""Simulated annealing of all sites, or of one region after another."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.jit.bits import at, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.jit.strips import STRIP, lanes_up_to
from deap_csp.search.annealing.tables.kempe_chains import sweep_chains
from deap_csp.search.annealing.tables.position import Position, allowance, energy_at, graft, move


@kernel
def cool(state: Position, hot: float, cold: float, chaining: float, work: int) -> None:
    """`chaining` is the share of the work that goes to Kempe chains."""
    position = by_reference(state)
    count = _take_all(position)
    _cool(position, count, hot, cold, work, chaining if position.land.palette else 0.0)


@kernel
def quench(state: Position) -> None:
    position = by_reference(state)
    _quench(position, _take_all(position))


@kernel
def cross(state: Position, labels: Ints) -> None:
    """Take the better parts of these labels, which must be open."""
    position = by_reference(state)
    for site in range(len(labels)):
        position.spare[site] = labels[site]
    graft(position, _take_all(position))


@kernel
def cool_regions(state: Position, size: int, hot: float, cold: float, each: int, work: int) -> None:
    """Anneal regions for `each` work, and undo each part that came out worse."""
    position = by_reference(state)
    end = position.state.work + work
    for site in range(len(position.labels)):
        position.spare[site] = position.labels[site]
    while position.state.work < end:
        count = _grow_region(position, size)
        _cool(position, count, hot, cold, each, 0.0)
        _quench(position, count)
        graft(position, count)
        for site in position.region[:count]:
            position.spare[site] = position.labels[site]


@inline
def _take_all(position: Position) -> int:
    for site in range(len(position.labels)):
        position.region[site] = site
    return len(position.labels)


@inline
def _grow_region(position: Position, size: int) -> int:
    """Around a site that costs something, if one is soon found."""
    land, region, marks, generator = (
        position.land,
        position.region,
        position.marks,
        position.generator,
    )
    seed = 0
    for _ in range(20):
        seed = below(generator, len(marks))
        if energy_at(position, seed, position.labels[seed]) > 0:
            break
    region[0], marks[seed], count = seed, 1, 1
    for _ in range(20 * size):
        member = region[below(generator, count)]
        first, end = land.first_neighbour[member], land.first_neighbour[member + 1]
        if count == size or first == end:
            break
        site = land.neighbours[first + below(generator, end - first)]
        position.state.work += 4
        if not marks[site]:
            region[count], marks[site] = site, 1
            count += 1
    for site in region[:count]:
        marks[site] = 0
    return count


@subroutine
def _cool(
    position: Position, count: int, hot: float, cold: float, work: int, chaining: float
) -> None:
    """The temperature falls with the work, so the hot sweeps, which are slow, are few."""
    state, slope = position.state, np.log(cold / hot) / work
    start, chained = state.work, 0
    while state.work - start < work:
        temperature, before = hot * np.exp(slope * (state.work - start)), state.work
        if chained < chaining * (before - start + 1):
            sweep_chains(position, temperature)
            chained += state.work - before
        else:
            _sweep(position, count, temperature)


@inline
def _sweep(position: Position, count: int, temperature: float) -> None:
    """Each site takes any label within a random allowance. Neal, "Slice sampling"."""
    land, field, work = position.land, position.field, 10
    for site in position.region[:count]:
        first, end = land.first_cell[at(site)], land.first_cell[at(site + 1)]
        own = first + position.labels[at(site)]
        bound = min(field[at(own)] + allowance(position, temperature), land.closed - 1)
        options = -1
        for start in range(first, end, STRIP):
            options += popcount(lanes_up_to(field, start, bound))
        work += 3 + (end - first) // (2 * STRIP)
        if options == 0:
            continue
        chosen = below(position.generator, options + 1)
        for start in range(first, end, STRIP):
            lanes = lanes_up_to(field, start, bound)
            if chosen < popcount(lanes):
                for _ in range(chosen):
                    lanes &= lanes - 1
                if start + lowest_bit(lanes) != own:
                    move(position, site, start + lowest_bit(lanes) - first)
                break
            chosen -= popcount(lanes)
        work += 15
    position.state.work += work


@subroutine
def _quench(position: Position, count: int) -> None:
    """Until no site of the region has a better label."""
    land, field, has_moved = position.land, position.field, True
    while has_moved:
        has_moved = False
        for site in position.region[:count]:
            first, end = land.first_cell[at(site)], land.first_cell[at(site + 1)]
            best = own = first + position.labels[at(site)]
            for cell in range(first, end):
                if field[at(cell)] < field[at(best)]:
                    best = cell
            position.state.work += 2 + (end - first) // 2
            if best != own:
                move(position, site, best - first)
                has_moved = True
