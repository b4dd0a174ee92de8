"""The repair rule of Marchiori's Glass-Box GA."""

from __future__ import annotations

import math
from typing import Any, Literal, TypeAlias

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Ints, Network
from deap_csp.errors import InputError
from deap_csp.jit.bits import allows
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import kernel
from deap_csp.operators.costs import take_cheapest, value_cost
from deap_csp.operators.encoded import on_edges
from deap_csp.operators.genes import BAD_GENES, book, genes_of, in_range, plain_arcs, store
from deap_csp.operators.individual import Genes

NewValue: TypeAlias = Literal["least-conflicting", "random"]


def mutGlassBox(
    individual: Genes, network: AnyNetwork, new_value: NewValue = "least-conflicting"
) -> tuple[Genes]:
    """Visit each constraint once, in a random order, and if it is violated change one variable.

    That is the one with more violations. It takes its least conflicting other value, or any other.
    A repair can break a constraint that was visited before, so the result need not be a solution.
    """
    if not isinstance(network, Network):
        return on_edges(mutGlassBox, [individual], network, new_value=new_value)
    if new_value not in ("least-conflicting", "random"):
        raise InputError(f"new_value must be least-conflicting or random, not {new_value!r}")
    genes, arcs = genes_of(individual, network.sizes), network.derived(plain_arcs)
    checks = _repair(arcs, network.edge_arc, genes, new_value == "random", new_seed())
    book(checks, network, genes)
    return (store(individual, genes),)


@kernel
def _repair(plain: Any, edge_arcs: Ints, genes: Any, is_blind: bool, seed: int) -> int:
    arcs, generator, count = Arcs(*plain), local_generator(seed), len(edge_arcs)
    if not in_range(genes, arcs.sizes):
        return BAD_GENES
    # A stride that shares no factor with the count visits every edge, and needs no shuffled list.
    edge, stride = below(generator, count), 1 + below(generator, count)
    while math.gcd(stride, count) != 1:
        stride += 1
    checks = count
    for _ in range(count):
        edge = (edge + stride) % count
        arc = edge_arcs[edge]
        x, y = arcs.target[arcs.reverse[arc]], arcs.target[arc]
        if allows(arcs, arc, genes[x], genes[y]):
            continue
        of_x, checks_of_x = value_cost(arcs, genes, x, genes[x], False)
        of_y, checks_of_y = value_cost(arcs, genes, y, genes[y], False)
        checks += checks_of_x + checks_of_y
        takes_x = of_x > of_y or (of_x == of_y and below(generator, 2) == 0)
        variable = x if arcs.sizes[y] == 1 or (takes_x and arcs.sizes[x] > 1) else y
        if is_blind:
            size = arcs.sizes[variable]
            genes[variable] = (genes[variable] + 1 + below(generator, size - 1)) % size
        else:
            checks += take_cheapest(arcs, genes, variable, True, False, generator)
    return checks
