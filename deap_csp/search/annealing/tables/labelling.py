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
    CostNetwork,
)
from deap_csp.compiler.network import Floats, Ints, Longs
from deap_csp.jit.bits import at, bit
from deap_csp.jit.chance import below, new_generator
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.jit.vectors import HALF_LANES, add_difference, aligned

NO_LABEL = -1
_DRAWS = 4096


class Labelling(NamedTuple):
    net: CostNetwork
    labels: Ints  # by site
    field: Any  # by cell: the energy of its site's tables, were the site to take it
    held: Any  # by cell: 0 or 1
    classes: Longs  # [label, word]: the differing sites that have it
    pool: Longs  # two sets of sites, to work with
    group: Longs
    stack: Ints  # lists of sites, to work with
    region: Ints
    spare: Ints  # by site: another label
    marks: Ints  # by site: 0 between uses
    exponentials: Floats  # quantiles of the exponential distribution
    generator: Longs
    state: Any


def new_labelling(net: CostNetwork) -> Labelling:
    """With no labels yet: `place` gives them."""
    count, words = net.differing.shape
    field = aligned(len(net.unary), net.unary.dtype)
    field[:] = net.unary
    return Labelling(
        net,
        np.full(count, NO_LABEL, dtype=np.int32),
        field,
        np.zeros(len(field), dtype=np.int8),
        np.zeros((net.palette, words), dtype=np.int64),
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
def place(state: Labelling, labels: Ints) -> None:
    """A site whose label is closed takes the next that is open."""
    labelling = by_reference(state)
    net = labelling.net
    for site in range(len(labels)):
        label, first = labels[site], net.first_cell[site]
        while net.unary[first + label] == net.closed:
            label = (label + 1) % (net.first_cell[site + 1] - first)
        if label != labelling.labels[site]:
            move(labelling, site, label)


@inline
def energy_at(labelling: Labelling, site: int, label: int) -> int:
    return labelling.field[at(labelling.net.first_cell[at(site)] + label)]


@inline
def threshold(labelling: Labelling, temperature: float) -> int:
    """How much the energy may rise, drawn as Metropolis would accept it."""
    rise = temperature * labelling.exponentials[at(below(labelling.generator, _DRAWS))]
    return int(min(rise, labelling.net.penalty - 1))


@subroutine
def move(labelling: Labelling, site: int, new: int) -> Any:
    """Gives the change in energy."""
    net, field, old = labelling.net, labelling.field, np.int64(labelling.labels[at(site)])
    links, matrices, first = net.links, net.matrices, net.first_cell[at(site)]
    change, work = np.int64(field[at(first + new)]), 10 * HALF_LANES
    if old != NO_LABEL:
        change -= field[at(first + old)]
    for link in range(net.first_link[at(site)], net.first_link[at(site + 1)]):
        cell, width = links[at(link), CELL], links[at(link), WIDTH]
        matrix, factor = links[at(link), MATRIX], links[at(link), FACTOR]
        plus, minus, lane = matrix + new * width, matrix + old * width, 0
        while lane < width:
            add_difference(field, cell + lane, matrices, plus + lane, minus + lane, factor)
            lane += HALF_LANES
        work += HALF_LANES + width
    differences, lifted = net.differences, net.penalty * (old != NO_LABEL)
    for entry in range(net.first_difference[at(site)], net.first_difference[at(site + 1)]):
        field[at(differences[at(entry), CELL] + new)] += net.penalty
        field[at(differences[at(entry), CELL] + max(old, 0))] -= lifted
        work += HALF_LANES // 2
    if net.palette and net.first_difference[at(site)] < net.first_difference[at(site + 1)]:
        labelling.classes[at(max(old, 0)), at(site >> 6)] &= ~bit(site)
        labelling.classes[at(new), at(site >> 6)] |= bit(site)
    if len(net.triples):
        if old != NO_LABEL:
            _hold(labelling, first + old, -1)
        _hold(labelling, first + new, 1)
    labelling.labels[at(site)] = new
    labelling.state.energy += change
    labelling.state.work += work // HALF_LANES
    return change


@inline
def _hold(labelling: Labelling, cell: int, sign: int) -> None:
    triples, field, held = labelling.net.triples, labelling.field, labelling.held
    first, end = labelling.net.first_triple[at(cell)], labelling.net.first_triple[at(cell + 1)]
    held[at(cell)] += sign
    for triple in range(first, end):
        one, other = triples[at(triple), ONE], triples[at(triple), OTHER]
        price = sign * triples[at(triple), PRICE]
        field[at(one)] += price * held[at(other)]
        field[at(other)] += price * held[at(one)]
    labelling.state.work += 4 + end - first


@inline
def interaction(net: CostNetwork, link: int, old: int, new: int, was: Any, now: Any) -> int:
    """What two linked sites gain or lose by moving together, beyond what each would alone."""
    links, matrices = net.links, net.matrices
    before = links[at(link), MATRIX] + old * links[at(link), WIDTH]
    after = links[at(link), MATRIX] + new * links[at(link), WIDTH]
    both = np.int64(matrices[at(after + now)]) + matrices[at(before + was)]
    return links[at(link), FACTOR] * (both - matrices[at(after + was)] - matrices[at(before + now)])


@subroutine
def take_better_parts(labelling: Labelling, count: int) -> None:
    """Take the `spare` labels of each independent part of the region for which they are better.

    Whitley, Hains and Howe, "Tunneling between optima: partition crossover for the traveling
    salesman problem"; Tinós, Whitley and Chicano, "Partition crossover for pseudo-Boolean
    optimization".
    """
    spare, marks, stack = labelling.spare, labelling.marks, labelling.stack
    for site in labelling.region[:count]:
        marks[site] = spare[site] != labelling.labels[site]
    for seed in labelling.region[:count]:
        if not marks[seed]:
            continue
        stack[0], marks[seed], done, size = seed, 0, 0, 1
        while done < size:
            size = _add_dependents(labelling, stack[done], size)
            done += 1
        if exchange(labelling, size) >= 0:
            exchange(labelling, size)


@inline
def exchange(labelling: Labelling, size: int) -> float:
    """The sites on the stack swap their labels for their `spare` ones. Gives the change."""
    change = 0.0
    for site in labelling.stack[:size]:
        label, labelling.spare[site] = labelling.spare[site], labelling.labels[site]
        change += move(labelling, site, label)
    return change


@inline
def _add_dependents(labelling: Labelling, site: int, size: int) -> int:
    net, labels, spare = labelling.net, labelling.labels, labelling.spare
    old, new = labels[site], spare[site]
    for link in range(net.first_link[site], net.first_link[site + 1]):
        other = net.links[link, SITE]
        if labelling.marks[other] and interaction(net, link, old, new, labels[other], spare[other]):
            size = _push(labelling, other, size)
    for entry in range(net.first_difference[site], net.first_difference[site + 1]):
        other = net.differences[entry, SITE]
        was, now = labels[other], spare[other]
        if was == old or was == new or now == old or now == new:  # noqa: SIM109
            size = _push(labelling, other, size)
    for cell in (net.first_cell[site] + old, net.first_cell[site] + new):
        for triple in range(net.first_triple[cell], net.first_triple[cell + 1]):
            one, other = net.triples[triple, ONE], net.triples[triple, OTHER]
            if _may_hold(labelling, one) and _may_hold(labelling, other):
                size = _push(labelling, net.site_of[one], size)
                size = _push(labelling, net.site_of[other], size)
    labelling.state.work += 10 + 2 * (net.first_neighbour[site + 1] - net.first_neighbour[site])
    return size


@inline
def _may_hold(labelling: Labelling, cell: int) -> bool:
    site = labelling.net.site_of[cell]
    label = cell - labelling.net.first_cell[site]
    return label == labelling.labels[site] or label == labelling.spare[site]


@inline
def _push(labelling: Labelling, site: int, size: int) -> int:
    if not labelling.marks[site]:
        return size
    labelling.stack[size], labelling.marks[site] = site, 0
    return size + 1
