"""Operators that see a colouring as classes of vertices, whatever their colours are called."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import kernel
from deap_csp.operators.genes import checked_genes, store
from deap_csp.operators.individual import Genes, Individual


def cxGreedyPartition(ind1: Genes, ind2: Genes, network: Network) -> tuple[Genes, Genes]:
    """Each child takes the largest remaining colour class from the two parents in turn.

    Galinier and Hao, "Hybrid evolutionary algorithms for graph coloring". The first child begins
    with `ind1` and the second with `ind2`; vertices that are left over get random colours.
    """
    sizes = network.sizes
    parents = np.array([checked_genes(ind1, sizes), checked_genes(ind2, sizes)], dtype=np.int32)
    colours = int(sizes[network.core.degrees[: len(sizes)].argmax()])
    by_class = np.argsort(parents, axis=1, kind="stable")
    children = []
    for first in range(2):
        child = Individual(parents[first].tobytes())
        left = np.zeros((2, sizes.max(), 2), dtype=np.int64)
        _inherit_classes(parents, by_class, left, sizes, colours, first, child, new_seed())
        children.append(child)
    return store(ind1, children[0]), store(ind2, children[1])


def partition_distance(first: Genes, second: Genes) -> int:
    """About how many vertices must change class to turn one colouring into the other."""
    own, other = np.asarray(first, dtype=np.int64), np.asarray(second, dtype=np.int64)
    pairs, overlaps = np.unique(own << 32 | other, return_counts=True)
    largest = np.zeros(own.max() + 1, dtype=np.int64)
    np.maximum.at(largest, pairs >> 32, overlaps)
    return len(own) - int(largest.sum())


_COUNT, _START = range(2)


@kernel
def _inherit_classes(
    parents: Ints,
    by_class: Longs,
    classes: Longs,
    sizes: Ints,
    colours: int,
    first: int,
    child: Any,
    seed: int,
) -> None:
    """`classes[parent, colour]` holds how many are left, and where they start in `by_class`."""
    generator, count = local_generator(seed), len(sizes)
    for parent in range(2):
        for place in range(count - 1, -1, -1):
            vertex = by_class[parent, place]
            classes[parent, parents[parent, vertex], _COUNT] += 1
            classes[parent, parents[parent, vertex], _START] = place
            child[vertex] = -1
    for colour in range(colours):
        parent = (first + colour) % 2
        largest, ties = 0, 0
        for option in range(classes.shape[1]):
            surplus = classes[parent, option, _COUNT] - classes[parent, largest, _COUNT]
            ties = 1 if surplus > 0 else ties + (surplus == 0)
            if surplus >= 0 and below(generator, ties) == 0:
                largest = option
        for place in range(classes[parent, largest, _START], count):
            vertex = by_class[parent, place]
            if parents[parent, vertex] != largest:
                break
            if child[vertex] < 0:
                child[vertex] = colour
                classes[0, parents[0, vertex], _COUNT] -= 1
                classes[1, parents[1, vertex], _COUNT] -= 1
    for vertex in range(count):
        if not 0 <= child[vertex] < sizes[vertex]:
            child[vertex] = below(generator, sizes[vertex])
