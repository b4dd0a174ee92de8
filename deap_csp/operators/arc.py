"""Riff's fitness and arc operators, from *A criteria to select genetic operators for solving CSP*.

A violated constraint on x and y has the error deg(x) + deg(y) (equation 1).
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Ints, Network
from deap_csp.errors import InputError
from deap_csp.jit.bits import allows, at
from deap_csp.jit.chance import below, local_generator, new_seed, uniform
from deap_csp.jit.decorators import allocating_kernel, inline, kernel
from deap_csp.operators.alleles import check_alleles
from deap_csp.operators.costs import UNASSIGNED, degree, take_cheapest, value_cost
from deap_csp.operators.encoded import extended, on_edges
from deap_csp.operators.fitness import count_violations, score
from deap_csp.operators.genes import BAD_GENES, book, genes_of, in_range, plain_arcs, refuse, store
from deap_csp.operators.individual import Genes

SecondChild: TypeAlias = Literal["mirrored", "better-parent"]


def evalArc(individual: Genes, network: AnyNetwork) -> tuple[float]:
    """Z, the sum of the errors of the violated constraints (equation 2)."""
    check_alleles(individual, network)
    if not isinstance(network, Network):
        [error] = evalArc(extended(individual, network), network.binary)
        return score(error, count_violations(individual, network))
    genes = genes_of(individual, network.sizes)
    error, violations = _evaluate(network.derived(plain_arcs), network.edge_arc, genes)
    if error == BAD_GENES:
        refuse(network.sizes, genes)
    network.checks += network.n_edges
    return score(error, violations)


def mff(values: Sequence[int | None], network: AnyNetwork, variable: int) -> int:
    """The errors of the constraints on a variable (equation 4). None marks an open variable."""
    return _partial_error(values, network, [variable])


def cff(values: Sequence[int | None], network: AnyNetwork, first: int, second: int) -> int:
    """The errors of the constraint on two variables, and of all that touch it (equation 3)."""
    return _partial_error(values, network, [first, second])


def cxArc(
    ind1: Genes, ind2: Genes, network: AnyNetwork, second_child: SecondChild = "mirrored"
) -> tuple[Genes, Genes]:
    """Build a child constraint by constraint, those with the greatest error first (Figure 2).

    Where the figure's argmin is a tie, the child follows `ind1`. The paper makes one child: the
    second here is made with the parents' roles exchanged, or is the parent with the lower Z.
    """
    if not isinstance(network, Network):
        return on_edges(cxArc, (ind1, ind2), network, second_child=second_child)
    if second_child not in ("mirrored", "better-parent"):
        raise InputError(f"second_child must be mirrored or better-parent, not {second_child!r}")
    first, second = genes_of(ind1, network.sizes), genes_of(ind2, network.sizes)
    arcs, order = network.derived(plain_arcs), network.derived(_arcs_by_error)
    checks = _cross(arcs, order, first, second, second_child == "mirrored", new_seed())
    book(checks, network, first, second)
    return store(ind1, first), store(ind2, second)


def mutArc(individual: Genes, network: AnyNetwork, indpb: float) -> tuple[Genes]:
    """Move each gene, with probability `indpb`, to its other value with the least mff (4.1)."""
    if not isinstance(network, Network):
        return on_edges(mutArc, [individual], network, indpb=indpb)
    genes = genes_of(individual, network.sizes)
    checks = _mutate(network.derived(plain_arcs), genes, float(indpb), new_seed())
    book(checks, network, genes)
    return (store(individual, genes),)


def _arcs_by_error(network: Network) -> Ints:
    errors = network.degrees[network.edges].sum(axis=1)
    return network.edge_arc[np.argsort(-errors, kind="stable")]


def _partial_error(values: Sequence[int | None], network: AnyNetwork, variables: list[int]) -> int:
    genes = extended([0 if value is None else value for value in values], network)
    is_open = [value is None for value in values]
    np.asarray(genes)[is_open + [any(is_open)] * (len(genes) - len(values))] = UNASSIGNED
    network, total = network.binary, 0
    for variable in variables:
        if not 0 <= variable < len(values) or genes[variable] == UNASSIGNED:
            raise InputError(f"{variable!r} is not the index of a variable that has a value")
        error, checks = _mff(network.derived(plain_arcs), genes, variable)
        genes[variable] = UNASSIGNED  # so that a constraint between the two counts once
        total += error
        network.checks += checks
    return total


@kernel
def _mff(plain: Any, genes: Any, variable: int) -> tuple[int, int]:
    return value_cost(Arcs(*plain), genes, variable, genes[variable], True)


@kernel
def _evaluate(plain: Any, edge_arcs: Ints, genes: Any) -> tuple[int, int]:
    arcs = Arcs(*plain)
    return _z(arcs, edge_arcs, genes) if in_range(genes, arcs.sizes) else (BAD_GENES, 0)


@kernel
def _mutate(plain: Any, genes: Any, chance: float, seed: int) -> int:
    arcs, generator, checks = Arcs(*plain), local_generator(seed), 0
    if not in_range(genes, arcs.sizes):
        return BAD_GENES
    for variable in range(len(genes)):
        if uniform(generator) < chance:
            checks += take_cheapest(arcs, genes, variable, True, True, generator)
    return checks


@allocating_kernel
def _cross(plain: Any, order: Ints, first: Any, second: Any, is_mirrored: bool, seed: int) -> int:
    arcs, generator, n = Arcs(*plain), local_generator(seed), len(first)
    if not (in_range(first, arcs.sizes) and in_range(second, arcs.sizes)):
        return BAD_GENES
    lead, checks = _z(arcs, order, second)[0] - _z(arcs, order, first)[0], 2 * len(order)
    one, other = np.empty(n, np.int32), np.empty(n, np.int32)
    checks += _build(arcs, order, (first, second), lead, one, generator)
    if is_mirrored:
        checks += _build(arcs, order, (second, first), -lead, other, generator)
    for variable in range(n):
        better = first[variable] if lead >= 0 else second[variable]
        first[variable] = one[variable]
        second[variable] = other[variable] if is_mirrored else better
    return checks


@inline
def _build(arcs: Arcs, order: Ints, parents: Any, lead: int, child: Ints, generator: Any) -> int:
    """Figure 2. `lead` is by how much the first parent's Z is lower. Returns the checks."""
    for variable in range(len(child)):
        child[variable] = UNASSIGNED if degree(arcs, variable) else parents[int(lead < 0)][variable]
    checks = 0
    for arc in order:
        x, y = arcs.target[arcs.reverse[arc]], arcs.target[arc]
        if child[x] == UNASSIGNED and child[y] == UNASSIGNED:
            better = below(generator, 2) if lead == 0 else int(lead < 0)
            checks += _inherit_both(arcs, arc, parents, better, child)
        elif child[x] == UNASSIGNED or child[y] == UNASSIGNED:
            checks += _inherit_one(arcs, x if child[x] == UNASSIGNED else y, parents, child)
    return checks


@inline
def _z(arcs: Arcs, edge_arcs: Ints, genes: Any) -> tuple[int, int]:
    error = violations = 0
    for arc in edge_arcs:
        x, y = arcs.target[at(arcs.reverse[at(arc)])], arcs.target[at(arc)]
        is_violated = not allows(arcs, arc, genes[at(x)], genes[at(y)])
        error += is_violated * (degree(arcs, x) + degree(arcs, y))
        violations += is_violated
    return error, violations


@inline
def _inherit_both(arcs: Arcs, arc: int, parents: Any, better: int, child: Ints) -> int:
    """From a parent that satisfies the constraint, the better first; or else a value from each."""
    x, y = arcs.target[arcs.reverse[arc]], arcs.target[arc]
    checks = 0
    for parent in (parents[better], parents[1 - better]):
        checks += 1
        if allows(arcs, arc, parent[x], parent[y]):
            child[x], child[y] = parent[x], parent[y]
            return checks
    least, giver_of_x = 0, 0
    for giver in range(2):
        error_of_x, checks_of_x = value_cost(arcs, child, x, parents[giver][x], True)
        child[x] = parents[giver][x]
        error_of_y, checks_of_y = value_cost(arcs, child, y, parents[1 - giver][y], True)
        checks += checks_of_x + checks_of_y
        if giver == 0 or error_of_x + error_of_y < least:
            least, giver_of_x = error_of_x + error_of_y, giver
    child[x], child[y] = parents[giver_of_x][x], parents[1 - giver_of_x][y]
    return checks


@inline
def _inherit_one(arcs: Arcs, variable: int, parents: Any, child: Ints) -> int:
    """The parent's value with the lower mff."""
    one, other = parents[0][variable], parents[1][variable]
    child[variable] = one
    if one == other:
        return 0
    error, checks = value_cost(arcs, child, variable, one, True)
    if value_cost(arcs, child, variable, other, True)[0] < error:
        child[variable] = other
    return 2 * checks
