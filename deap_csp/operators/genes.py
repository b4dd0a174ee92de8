"""The way from any individual into a kernel and back, with every gene checked.

An operator calls `genes_of`, and its kernel `in_range` before it reads anything else. On
`BAD_GENES` the operator calls `refuse`; if it changed the genes, it ends with `store`.
"""

from __future__ import annotations

from array import array
from numbers import Integral
from typing import Any, NoReturn

import numpy as np

from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.errors import InputError
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel
from deap_csp.operators.individual import Genes, Individual, LongIndividual, individual_of

BAD_GENES = -1


def genes_of(individual: Genes, sizes: Ints) -> Individual:
    """The individual as the one type that kernels are compiled for: itself, or else a copy."""
    kind = Individual if sizes.itemsize == 4 else LongIndividual
    if type(individual) is kind:
        return individual
    try:
        return kind(individual)
    except (TypeError, ValueError, OverflowError):
        refuse(sizes, individual)


def checked_genes(individual: Genes, sizes: Ints) -> Individual:
    """As `genes_of`, for an operator whose kernel does not check the genes."""
    genes = genes_of(individual, sizes)
    if not _all_in_range(genes, sizes):
        refuse(sizes, genes)
    return genes


def checked_permutation(individual: Genes, count: int) -> Longs:
    order = np.array(checked_genes(individual, np.full(count, count, np.int32)), dtype=np.int64)
    if (counts := np.bincount(order, minlength=count)).max(initial=0) > 1:
        raise InputError(f"the genes must be a permutation, but {counts.argmax()} is there twice")
    return order


def store(individual: Any, genes: Individual) -> Genes:
    """Write changed `genes` back into the individual that `genes_of` took them from."""
    if genes is not individual:
        is_array = isinstance(individual, array)
        try:
            individual[:] = array(individual.typecode, genes) if is_array else genes
        except OverflowError:
            raise InputError(
                f"the gene {max(genes):,} is too large for this individual; make it a list, "
                "or an array of 64-bit integers"
            ) from None
    return individual


def with_values(individual: Genes, values: Ints | None) -> Genes:
    """The individual with the values that a search found as its genes, if it found any."""
    if values is None:
        return individual
    return store(individual, individual_of(values))


def book(checks: int, network: Network, *genes: Individual) -> None:
    """Count the checks that a kernel returned, or refuse the genes if that was `BAD_GENES`."""
    if checks == BAD_GENES:
        refuse(network.sizes, *genes)
    network.checks += checks


def refuse(sizes: Ints, *individuals: Any) -> NoReturn:
    """Raise an `InputError` that names the first fault in the individuals."""
    for individual in individuals:
        if not hasattr(individual, "__len__") or isinstance(individual, (str, dict)):
            break
        if len(individual) != len(sizes):
            raise InputError(f"an individual must have {len(sizes)} genes, not {len(individual)}")
        for position, (gene, size) in enumerate(zip(individual, sizes.tolist())):
            if not isinstance(gene, Integral):
                raise InputError(f"gene {position} is {gene!r}, which is not an integer")
            if not 0 <= int(gene) < size:
                raise InputError(
                    f"gene {position} is {gene}, out of range: it must be from 0 to {size - 1}"
                )
    raise InputError(f"an individual is a sequence of integers, not a {type(individual).__name__}")


def plain_arcs(network: Network) -> tuple[Any, ...]:
    """For `network.derived`: a plain tuple enters a kernel in half the time of a named one."""
    return tuple(network.arcs)


@inline
def in_range(genes: Any, sizes: Ints) -> bool:
    """Whether there is one gene for each size, from 0 to below it."""
    if len(genes) != len(sizes):
        return False
    fits = True
    for position in range(len(sizes)):
        fits &= (genes[at(position)] >= 0) & (genes[at(position)] < sizes[at(position)])
    return fits


@kernel
def _all_in_range(genes: Any, sizes: Ints) -> bool:
    return in_range(genes, sizes)
