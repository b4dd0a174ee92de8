"""Blind initialisation, crossover and mutation, where gene i lies from 0 to `sizes[i]` - 1."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.jit.chance import below, local_generator, new_seed, uniform
from deap_csp.jit.decorators import kernel
from deap_csp.operators.genes import genes_of, in_range, refuse, store
from deap_csp.operators.individual import Genes, Individual, individual_of


def initGenes(sizes: Ints) -> Individual:
    """An individual with uniformly random genes. For a value vector, pass `network.sizes`."""
    genes = individual_of(sizes := _as_sizes(sizes))
    _randomise(genes, sizes, new_seed())
    return genes


def cxUniformGenes(
    ind1: Genes, ind2: Genes, sizes: Ints, indpb: float = 0.5
) -> tuple[Genes, Genes]:
    """Swap each gene with probability `indpb`, as `deap.tools.cxUniform` does."""
    sizes = _as_sizes(sizes)
    first, second = genes_of(ind1, sizes), genes_of(ind2, sizes)
    if not _swap_some(first, second, sizes, float(indpb), new_seed()):
        refuse(sizes, first, second)
    return store(ind1, first), store(ind2, second)


def cxOnePointGenes(ind1: Genes, ind2: Genes, sizes: Ints) -> tuple[Genes, Genes]:
    """Keep the first r genes, for a random r from 1 to n, and swap the rest (Cebrián and Dotú)."""
    sizes = _as_sizes(sizes)
    first, second = genes_of(ind1, sizes), genes_of(ind2, sizes)
    if not _swap_tails(first, second, sizes, new_seed()):
        refuse(sizes, first, second)
    return store(ind1, first), store(ind2, second)


def mutUniformGenes(individual: Genes, sizes: Ints, indpb: float) -> tuple[Genes]:
    """Draw each gene anew with probability `indpb`, as `deap.tools.mutUniformInt` does."""
    sizes = _as_sizes(sizes)
    genes = genes_of(individual, sizes)
    if not _redraw_some(genes, sizes, float(indpb), new_seed()):
        refuse(sizes, genes)
    return (store(individual, genes),)


def _as_sizes(sizes: Any) -> Ints:
    """In 32 bits, unless one needs more."""
    sizes = np.asarray(sizes)
    if sizes.dtype == np.int32:
        return sizes
    return sizes.astype(np.int32 if sizes.max(initial=0) < 2**31 else np.int64)


@kernel
def _randomise(genes: Any, sizes: Ints, seed: int) -> None:
    generator = local_generator(seed)
    for position in range(len(sizes)):
        genes[position] = below(generator, sizes[position])


@kernel
def _swap_some(first: Any, second: Any, sizes: Ints, chance: float, seed: int) -> bool:
    if not (in_range(first, sizes) and in_range(second, sizes)):
        return False
    generator = local_generator(seed)
    for position in range(len(sizes)):
        # No branch: the processor could not predict it.
        difference = (first[position] ^ second[position]) * (uniform(generator) < chance)
        first[position] ^= difference
        second[position] ^= difference
    return True


@kernel
def _swap_tails(first: Any, second: Any, sizes: Ints, seed: int) -> bool:
    if not (in_range(first, sizes) and in_range(second, sizes)):
        return False
    for position in range(1 + below(local_generator(seed), len(sizes)), len(sizes)):
        first[position], second[position] = second[position], first[position]
    return True


@kernel
def _redraw_some(genes: Any, sizes: Ints, chance: float, seed: int) -> bool:
    if not in_range(genes, sizes):
        return False
    generator = local_generator(seed)
    for position in range(len(sizes)):
        if uniform(generator) < chance:
            genes[position] = below(generator, sizes[position])
    return True
