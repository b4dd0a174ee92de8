"""Simulated annealing of all sites, or of one region after another."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.jit.bits import at, lowest_bit, popcount
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.jit.vectors import HALF_LANES, lanes_up_to
from deap_csp.search.annealing.tables.kempe_chains import sweep_chains
from deap_csp.search.annealing.tables.labelling import (
    Labelling,
    energy_at,
    move,
    take_better_parts,
    threshold,
)


@kernel
def cool(state: Labelling, hot: float, cold: float, chaining: float, work: int) -> None:
    """`chaining` is the share of the work that goes to Kempe chains."""
    labelling = by_reference(state)
    count = _take_all(labelling)
    _cool(labelling, count, hot, cold, work, chaining if labelling.net.palette else 0.0)


@kernel
def quench(state: Labelling) -> None:
    labelling = by_reference(state)
    _quench(labelling, _take_all(labelling))


@kernel
def cross(state: Labelling, labels: Ints) -> None:
    """Take the better parts of these labels, which must be open."""
    labelling = by_reference(state)
    for site in range(len(labels)):
        labelling.spare[site] = labels[site]
    take_better_parts(labelling, _take_all(labelling))


@kernel
def cool_regions(
    state: Labelling, size: int, hot: float, cold: float, each: int, work: int
) -> None:
    """Anneal regions for `each` work, and undo each part that came out worse."""
    labelling = by_reference(state)
    end = labelling.state.work + work
    for site in range(len(labelling.labels)):
        labelling.spare[site] = labelling.labels[site]
    while labelling.state.work < end:
        count = _grow_region(labelling, size)
        _cool(labelling, count, hot, cold, each, 0.0)
        _quench(labelling, count)
        take_better_parts(labelling, count)
        for site in labelling.region[:count]:
            labelling.spare[site] = labelling.labels[site]


@inline
def _take_all(labelling: Labelling) -> int:
    for site in range(len(labelling.labels)):
        labelling.region[site] = site
    return len(labelling.labels)


@inline
def _grow_region(labelling: Labelling, size: int) -> int:
    """Around a site that costs something, if one is soon found."""
    net, region, marks = labelling.net, labelling.region, labelling.marks
    seed = 0
    for _ in range(20):
        seed = below(labelling.generator, len(marks))
        if energy_at(labelling, seed, labelling.labels[seed]) > 0:
            break
    region[0], marks[seed], count = seed, 1, 1
    for _ in range(20 * size):
        member = region[below(labelling.generator, count)]
        first, end = net.first_neighbour[member], net.first_neighbour[member + 1]
        if count == size or first == end:
            break
        site = net.neighbours[first + below(labelling.generator, end - first)]
        labelling.state.work += 4
        if not marks[site]:
            region[count], marks[site] = site, 1
            count += 1
    for site in region[:count]:
        marks[site] = 0
    return count


@subroutine
def _cool(
    labelling: Labelling, count: int, hot: float, cold: float, work: int, chaining: float
) -> None:
    """The temperature falls with the work, so the hot sweeps, which are slow, are few."""
    state, slope = labelling.state, np.log(cold / hot) / work
    start, chained = state.work, 0
    while state.work - start < work:
        temperature, before = hot * np.exp(slope * (state.work - start)), state.work
        if chained < chaining * (before - start + 1):
            sweep_chains(labelling, temperature)
            chained += state.work - before
        else:
            _sweep(labelling, count, temperature)


@inline
def _sweep(labelling: Labelling, count: int, temperature: float) -> None:
    """Each site takes any label within a random threshold. Neal, "Slice sampling"."""
    net, field, work = labelling.net, labelling.field, 10
    for site in labelling.region[:count]:
        first, end = net.first_cell[at(site)], net.first_cell[at(site + 1)]
        own = first + labelling.labels[at(site)]
        bound = min(field[at(own)] + threshold(labelling, temperature), net.closed - 1)
        options = -1
        for start in range(first, end, HALF_LANES):
            options += popcount(lanes_up_to(field, start, bound))
        work += 3 + (end - first) // (2 * HALF_LANES)
        if options == 0:
            continue
        chosen = below(labelling.generator, options + 1)
        for start in range(first, end, HALF_LANES):
            lanes = lanes_up_to(field, start, bound)
            if chosen < popcount(lanes):
                for _ in range(chosen):
                    lanes &= lanes - 1
                if start + lowest_bit(lanes) != own:
                    move(labelling, site, start + lowest_bit(lanes) - first)
                break
            chosen -= popcount(lanes)
        work += 15
    labelling.state.work += work


@subroutine
def _quench(labelling: Labelling, count: int) -> None:
    """Until no site of the region has a better label."""
    net, field, has_moved = labelling.net, labelling.field, True
    while has_moved:
        has_moved = False
        for site in labelling.region[:count]:
            first, end = net.first_cell[at(site)], net.first_cell[at(site + 1)]
            best = own = first + labelling.labels[at(site)]
            for cell in range(first, end):
                if field[at(cell)] < field[at(best)]:
                    best = cell
            labelling.state.work += 2 + (end - first) // 2
            if best != own:
                move(labelling, site, best - first)
                has_moved = True
