"""Eiben's asexual (n, p, g) operators, as Riff describes them in section 3.1."""

from __future__ import annotations

import random
from typing import Any, Literal, TypeAlias

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Network
from deap_csp.errors import InputError
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import allocating_kernel
from deap_csp.operators.costs import take_cheapest, value_cost
from deap_csp.operators.encoded import on_edges
from deap_csp.operators.genes import BAD_GENES, book, genes_of, in_range, plain_arcs, store
from deap_csp.operators.individual import Genes

Choice: TypeAlias = Literal["r", "b"]
_CHOICES = ("r", "b")


def mutAsexual(
    individual: Genes, network: AnyNetwork, n: int | str = "#", p: Choice = "r", g: Choice = "b"
) -> tuple[Genes]:
    """Give new values to `n` different genes, or for "#" to between 1 and a quarter of them.

    `p` picks the positions and `g` the values: "r" at random, "b" with a bias, for the
    variables with the most violations and the values with the fewest.
    """
    if not isinstance(network, Network):
        return on_edges(mutAsexual, [individual], network, n=n, p=p, g=g)
    if p not in _CHOICES or g not in _CHOICES or (n != "#" and (isinstance(n, str) or n < 1)):
        raise InputError(f"(n, p, g) must be (1 or more or #, r or b, r or b), not {n, p, g}")
    genes = genes_of(individual, network.sizes)
    count = random.randint(1, max(1, len(genes) // 4)) if n == "#" else min(int(n), len(genes))
    checks = _renew(network.derived(plain_arcs), genes, count, p == "b", g == "b", new_seed())
    book(checks, network, genes)
    return (store(individual, genes),)


def cxAsexual(
    ind1: Genes,
    ind2: Genes,
    network: AnyNetwork,
    n: int | str = "#",
    p: Choice = "r",
    g: Choice = "b",
) -> tuple[Genes, Genes]:
    """`mutAsexual` on each parent apart: Riff applies it in the place of a crossover."""
    return mutAsexual(ind1, network, n, p, g)[0], mutAsexual(ind2, network, n, p, g)[0]


@allocating_kernel
def _renew(
    plain: Any, genes: Any, count: int, worst_first: bool, best_value: bool, seed: int
) -> int:
    arcs, generator, n, checks = Arcs(*plain), local_generator(seed), len(genes), 0
    if not in_range(genes, arcs.sizes):
        return BAD_GENES
    # A counting sort of the shuffled variables by their violations; without bias all have none.
    shuffled, violations = np.zeros(n, np.int64), np.zeros(n, np.int64)
    next_place = np.zeros(n + 1, np.int64)
    for variable in range(n):
        place = below(generator, variable + 1)
        shuffled[variable], shuffled[place] = shuffled[place], variable
        if worst_first:
            violations[variable], made = value_cost(arcs, genes, variable, genes[variable], False)
            checks += made
        next_place[n - violations[variable]] += 1
    for key in range(n):
        next_place[key + 1] += next_place[key]
    ranked = np.zeros(n, np.int64)
    for place in range(n):
        variable = shuffled[place]
        key = n - 1 - violations[variable]
        ranked[next_place[key]] = variable
        next_place[key] += 1

    for place in range(min(count, n)):
        variable = ranked[place]
        if best_value:
            checks += take_cheapest(arcs, genes, variable, False, False, generator)
        else:
            genes[variable] = below(generator, arcs.sizes[variable])
    return checks
