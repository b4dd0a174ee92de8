"""Individuals that say in which order a greedy decoder assigns the variables.

In a rank vector (Cebrián and Dotú, section 4), gene i picks a rank by dom/deg among the n - i
variables still unassigned. A permutation (SAW) lists the variables themselves. Both cover the
variables of the binary form, helpers too; the value vectors that they express do not.
"""

from __future__ import annotations

import random
from typing import Any, Literal, TypeAlias

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.errors import InputError
from deap_csp.jit.chance import below, local_generator, new_seed
from deap_csp.jit.decorators import allocating_kernel, kernel
from deap_csp.operators.encoded import cut
from deap_csp.operators.fitness import count_violations, score
from deap_csp.operators.genes import checked_genes, store
from deap_csp.operators.individual import Genes, Individual
from deap_csp.search.construction.greedy import construct_by_ranks, construct_in_order

ValueOrder: TypeAlias = Literal["first", "least-constraining"]
_IS_LEAST_CONSTRAINING = {"first": False, "least-constraining": True}


def rank_sizes(network: AnyNetwork) -> Ints:
    """How many values each gene of a rank vector can take: the `sizes` of blind operators."""
    return np.arange(network.binary.n_variables, 0, -1, dtype=np.int32)


def evalGrasp(
    individual: Genes, network: AnyNetwork, value_order: ValueOrder = "first"
) -> tuple[float]:
    """How many variables are in a violated constraint, once the rank vector is decoded."""
    values, (conflicted, violations, checks) = _decode_ranks(
        individual, network.binary, value_order
    )
    network.checks += checks
    if not isinstance(network, Network):
        violations = count_violations(cut(values, network), network)
    return score(conflicted, violations)


def expressGrasp(
    individual: Genes, network: AnyNetwork, value_order: ValueOrder = "first"
) -> Genes:
    """The value vector of a rank vector. `value_order` picks among the least violating values."""
    return cut(_decode_ranks(individual, network.binary, value_order)[0], network)


def initOrder(network: AnyNetwork) -> Individual:
    """A random permutation of the variables."""
    order = np.random.default_rng(new_seed()).permutation(network.binary.n_variables)
    return Individual(order.tolist())


def evalSaw(
    individual: Genes, network: AnyNetwork, weights: Longs, value_order: ValueOrder = "first"
) -> tuple[float]:
    """The weight of the variables that have no consistent value when their turn comes."""
    values, skipped, violations, checks = _decode_order(individual, network.binary, value_order)
    network.checks += checks
    weighed = _weighed(skipped, weights, network)
    if not isinstance(network, Network):
        violations = count_violations(cut(values, network), network)
    return score(sum(weights[weighed].tolist()) + len(skipped) - len(weighed), violations)


def expressSaw(individual: Genes, network: AnyNetwork, value_order: ValueOrder = "first") -> Genes:
    """The value vector of a permutation. Variables passed over get their least violating value."""
    return cut(_decode_order(individual, network.binary, value_order)[0], network)


def adaptWeights(
    best: Genes,
    network: AnyNetwork,
    weights: Longs,
    step: int = 1,
    value_order: ValueOrder = "first",
) -> None:
    """Add `step` to the weights of the variables that `best` leaves without a consistent value.

    This is the stepwise adaptation of Eiben and van der Hauw. Every fitness is stale after it.
    """
    _, skipped, _, checks = _decode_order(best, network.binary, value_order)
    network.checks += checks
    weighed = _weighed(skipped, weights, network)
    weights[weighed] += step


def cxKeepOrder(ind1: Genes, ind2: Genes, network: AnyNetwork) -> tuple[Genes, Genes]:
    """Each permutation keeps its genes up to a random point, and the rest in the other's order."""
    first, second = _checked_order(ind1, network.binary), _checked_order(ind2, network.binary)
    point, former = random.randint(0, len(first)), Individual(first)
    _reorder_tail(first, Individual(second), point)
    _reorder_tail(second, former, point)
    return store(ind1, first), store(ind2, second)


def mutSwap(individual: Genes, network: AnyNetwork, swaps: int = 1) -> tuple[Genes]:
    """Exchange two random variables of a permutation, `swaps` times."""
    genes = _checked_order(individual, network.binary)
    _swap(genes, int(swaps), new_seed())
    return (store(individual, genes),)


def _decode_ranks(individual: Genes, network: Network, value_order: str) -> tuple[Genes, Any]:
    ranks = checked_genes(individual, network.derived(rank_sizes))
    values = Individual(ranks)
    return values, construct_by_ranks(network, ranks, values, _is_least_constraining(value_order))


def _decode_order(
    individual: Genes, network: Network, value_order: str
) -> tuple[Genes, Ints, int, int]:
    order = _checked_order(individual, network)
    values, skipped = Individual(order), np.empty(len(order), dtype=np.int32)
    count, violations, checks = construct_in_order(
        network, order, values, skipped, _is_least_constraining(value_order)
    )
    return values, skipped[:count], violations, checks


def _is_least_constraining(value_order: str) -> bool:
    if value_order not in _IS_LEAST_CONSTRAINING:
        raise InputError(f"value_order must be first or least-constraining, not {value_order!r}")
    return _IS_LEAST_CONSTRAINING[value_order]


def _weighed(variables: Ints, weights: Longs, network: AnyNetwork) -> Ints:
    """Those of the variables that have a weight. Helpers need none, and then each weighs 1."""
    shape = weights.shape if isinstance(weights, np.ndarray) else None
    if shape == network.binary.sizes.shape:
        return variables
    if shape != network.sizes.shape:
        raise InputError("weights must be a numpy array with an item for each variable")
    return variables[variables < len(weights)]


def _order_sizes(network: Network) -> Ints:
    return np.full(network.n_variables, network.n_variables, dtype=np.int32)


def _checked_order(individual: Genes, network: Network) -> Individual:
    order = checked_genes(individual, network.derived(_order_sizes))
    if position := _first_repeat(order):
        raise InputError(
            f"gene {position} repeats {order[position]}: the individual must be a permutation"
        )
    return order


@allocating_kernel
def _first_repeat(order: Any) -> int:
    """The position of the first repeated gene. That cannot be 0, which so stands for none."""
    seen = np.zeros(len(order), np.int64)
    for position in range(len(order)):
        if seen[order[position]]:
            return position
        seen[order[position]] = 1
    return 0


@allocating_kernel
def _reorder_tail(order: Any, model: Any, point: int) -> None:
    is_kept = np.zeros(len(order), np.int64)
    for position in range(point):
        is_kept[order[position]] = 1
    for position in range(len(model)):
        if not is_kept[model[position]]:
            order[point] = model[position]
            point += 1


@kernel
def _swap(genes: Any, swaps: int, seed: int) -> None:
    generator, n = local_generator(seed), len(genes)
    for _ in range(swaps if n > 1 else 0):
        one = below(generator, n)
        other = (one + 1 + below(generator, n - 1)) % n
        genes[one], genes[other] = genes[other], genes[one]
