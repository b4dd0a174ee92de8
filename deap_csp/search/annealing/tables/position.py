"""A label for each site, and the energy that each cell would have, kept up to date."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.cost_network import (
    CELL,
    FACTOR,
    MATRIX,
    ONE,
    OTHER,
    PRICE,
    SITE,
    WIDTH,
    Landscape,
)
from deap_csp.compiler.network import Floats, Ints, Longs
from deap_csp.jit.bits import at, bit
from deap_csp.jit.chance import below, new_generator
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.jit.strips import STRIP, add_difference
from deap_csp.jit.vectors import aligned

NO_LABEL = -1
_DRAWS = 4096


class Position(NamedTuple):
    land: Landscape
    labels: Ints  # by site
    field: Any  # by cell: the energy of its site's tables, were the site to take it
    held: Any  # by cell: 0 or 1
    classes: Longs  # [label, word]: the barred sites that have it
    pool: Longs  # two sets of sites, to work with
    group: Longs
    stack: Ints  # lists of sites, to work with
    region: Ints
    spare: Ints  # by site: another label
    marks: Ints  # by site: 0 between uses
    exponentials: Floats  # quantiles of the exponential distribution
    generator: Longs
    state: Any


def new_position(land: Landscape) -> Position:
    """With no labels yet: `place` gives them."""
    count, words = land.barred.shape
    field = aligned(len(land.ground), land.ground.dtype)
    field[:] = land.ground
    return Position(
        land,
        np.full(count, NO_LABEL, dtype=np.int32),
        field,
        np.zeros(len(field), dtype=np.int8),
        np.zeros((land.palette, words), dtype=np.int64),
        pool=aligned(words, np.int64),
        group=aligned(words, np.int64),
        stack=np.zeros(count, dtype=np.int32),
        region=np.zeros(count, dtype=np.int32),
        spare=np.zeros(count, dtype=np.int32),
        marks=np.zeros(count, dtype=np.int32),
        exponentials=-np.log((np.arange(_DRAWS) + 0.5) / _DRAWS),
        generator=new_generator(),
        state=record(energy=0, work=0),
    )


@kernel
def place(state: Position, labels: Ints) -> None:
    """A site whose label is closed takes the next that is open."""
    position = by_reference(state)
    land = position.land
    for site in range(len(labels)):
        label, first = labels[site], land.first_cell[site]
        while land.ground[first + label] == land.closed:
            label = (label + 1) % (land.first_cell[site + 1] - first)
        if label != position.labels[site]:
            move(position, site, label)


@inline
def energy_at(position: Position, site: int, label: int) -> int:
    return position.field[at(position.land.first_cell[at(site)] + label)]


@inline
def allowance(position: Position, temperature: float) -> int:
    """How much the energy may rise, drawn as Metropolis would accept it."""
    rise = temperature * position.exponentials[at(below(position.generator, _DRAWS))]
    return int(min(rise, position.land.bar - 1))


@subroutine
def move(position: Position, site: int, new: int) -> Any:
    """Gives the change in energy."""
    land, field, old = position.land, position.field, np.int64(position.labels[at(site)])
    links, matrices, first = land.links, land.matrices, land.first_cell[at(site)]
    change, work = np.int64(field[at(first + new)]), 10 * STRIP
    if old != NO_LABEL:
        change -= field[at(first + old)]
    for link in range(land.first_link[at(site)], land.first_link[at(site + 1)]):
        cell, width = links[at(link), CELL], links[at(link), WIDTH]
        matrix, factor = links[at(link), MATRIX], links[at(link), FACTOR]
        plus, minus, lane = matrix + new * width, matrix + old * width, 0
        while lane < width:
            add_difference(field, cell + lane, matrices, plus + lane, minus + lane, factor)
            lane += STRIP
        work += STRIP + width
    bars, lifted = land.bars, land.bar * (old != NO_LABEL)
    for bar in range(land.first_bar[at(site)], land.first_bar[at(site + 1)]):
        field[at(bars[at(bar), CELL] + new)] += land.bar
        field[at(bars[at(bar), CELL] + max(old, 0))] -= lifted
        work += STRIP // 2
    if land.palette and land.first_bar[at(site)] < land.first_bar[at(site + 1)]:
        position.classes[at(max(old, 0)), at(site >> 6)] &= ~bit(site)
        position.classes[at(new), at(site >> 6)] |= bit(site)
    if len(land.triples):
        if old != NO_LABEL:
            _hold(position, first + old, -1)
        _hold(position, first + new, 1)
    position.labels[at(site)] = new
    position.state.energy += change
    position.state.work += work // STRIP
    return change


@inline
def _hold(position: Position, cell: int, sign: int) -> None:
    triples, field, held = position.land.triples, position.field, position.held
    first, end = position.land.first_triple[at(cell)], position.land.first_triple[at(cell + 1)]
    held[at(cell)] += sign
    for triple in range(first, end):
        one, other = triples[at(triple), ONE], triples[at(triple), OTHER]
        price = sign * triples[at(triple), PRICE]
        field[at(one)] += price * held[at(other)]
        field[at(other)] += price * held[at(one)]
    position.state.work += 4 + end - first


@inline
def interaction(land: Landscape, link: int, old: int, new: int, was: Any, now: Any) -> int:
    """What two linked sites gain or lose by moving together, beyond what each would alone."""
    links, matrices = land.links, land.matrices
    before = links[at(link), MATRIX] + old * links[at(link), WIDTH]
    after = links[at(link), MATRIX] + new * links[at(link), WIDTH]
    both = np.int64(matrices[at(after + now)]) + matrices[at(before + was)]
    return links[at(link), FACTOR] * (both - matrices[at(after + was)] - matrices[at(before + now)])


@subroutine
def graft(position: Position, count: int) -> None:
    """Take the `spare` labels of each independent part of the region for which they are better.

    Whitley, Hains and Howe, "Tunneling between optima: partition crossover for the traveling
    salesman problem"; Tinós, Whitley and Chicano, "Partition crossover for pseudo-Boolean
    optimization".
    """
    labels, spare, marks, stack = position.labels, position.spare, position.marks, position.stack
    for site in position.region[:count]:
        marks[site] = spare[site] != labels[site]
    for seed in position.region[:count]:
        if not marks[seed]:
            continue
        stack[0], marks[seed], done, size = seed, 0, 0, 1
        while done < size:
            size = _add_dependents(position, stack[done], size)
            done += 1
        if _exchange(position, size) >= 0:
            _exchange(position, size)


@inline
def _exchange(position: Position, size: int) -> float:
    change = 0.0
    for site in position.stack[:size]:
        label, position.spare[site] = position.spare[site], position.labels[site]
        change += move(position, site, label)
    return change


@inline
def _add_dependents(position: Position, site: int, size: int) -> int:
    land, labels, spare = position.land, position.labels, position.spare
    old, new = labels[site], spare[site]
    for link in range(land.first_link[site], land.first_link[site + 1]):
        other = land.links[link, SITE]
        if position.marks[other] and interaction(land, link, old, new, labels[other], spare[other]):
            size = _push(position, other, size)
    for bar in range(land.first_bar[site], land.first_bar[site + 1]):
        other = land.bars[bar, SITE]
        if (
            labels[other] == old
            or labels[other] == new
            or spare[other] == old
            or spare[other] == new
        ):
            size = _push(position, other, size)
    for cell in (land.first_cell[site] + old, land.first_cell[site] + new):
        for triple in range(land.first_triple[cell], land.first_triple[cell + 1]):
            one, other = land.triples[triple, ONE], land.triples[triple, OTHER]
            if _may_hold(position, one) and _may_hold(position, other):
                size = _push(position, land.site_of[one], size)
                size = _push(position, land.site_of[other], size)
    position.state.work += 10 + 2 * (land.first_neighbour[site + 1] - land.first_neighbour[site])
    return size


@inline
def _may_hold(position: Position, cell: int) -> bool:
    site = position.land.site_of[cell]
    label = cell - position.land.first_cell[site]
    return label == position.labels[site] or label == position.spare[site]


@inline
def _push(position: Position, site: int, size: int) -> int:
    if not position.marks[site]:
        return size
    position.stack[size], position.marks[site] = site, 0
    return size + 1
