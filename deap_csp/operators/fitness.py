"""Fitness of value vectors, whose gene i is an index into the domain of variable i."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.bits import at, has_bit
from deap_csp.jit.decorators import kernel
from deap_csp.operators.alleles import check_alleles
from deap_csp.operators.genes import BAD_GENES, checked_genes, genes_of, in_range, refuse
from deap_csp.operators.individual import Genes


class Score(tuple[float]):
    """A fitness tuple that also tells `solve` how many edges the individual violates."""

    violations: int


@lru_cache(maxsize=4096)
def score(fitness: float, violations: int) -> Score:
    """What an evaluation returns. With a plain tuple, `solve` counts the violations again."""
    made = Score((fitness,))
    made.violations = violations
    return made


def evalViolations(individual: Genes, network: AnyNetwork) -> tuple[float]:
    """The violated edges, plus each n-ary constraint's degree of violation. 0 is a solution."""
    violations = count_violations(individual, network)
    network.checks += network.n_constraints
    return score(violations, violations)


def count_violations(values: Genes, network: AnyNetwork) -> int:
    """As `evalViolations`, but not booked as constraint checks: for bookkeeping."""
    check_alleles(values, network)
    if isinstance(network, NaryNetwork):
        from deap_csp.evaluation.evaluators import total_violation

        return total_violation(network, checked_genes(values, network.sizes))
    sizes, table, rows = network.derived(_edge_table)
    violations = _count_violations(genes_of(values, sizes), sizes, table, rows)
    if violations == BAD_GENES:
        refuse(sizes, values)
    return violations


def expressValues(individual: Genes, network: AnyNetwork) -> Genes:
    """The value vector that a value vector stands for: its own genes, checked."""
    check_alleles(individual, network)
    return checked_genes(individual, network.sizes)


def decode(
    individual: Genes, network: AnyNetwork, express: Callable[[Genes], Genes] | None = None
) -> dict[Hashable, Any]:
    """The assignment, by the user's names and values, of the value vector that `express` gives."""
    return network.decode(express(individual) if express else expressValues(individual, network))


def _edge_table(network: Network) -> tuple[Ints, Longs, Longs]:
    arcs, (first, second) = network.arcs, network.edges.T
    columns = first, second, arcs.first_row[network.edge_arc], arcs.words[second]
    return arcs.sizes, np.concatenate(columns, dtype=np.int64), arcs.rows


@kernel
def _count_violations(genes: Any, sizes: Ints, table: Longs, rows: Longs) -> int:
    if not in_range(genes, sizes):
        return BAD_GENES
    satisfied, n_edges = 0, len(table) // 4
    for edge in range(n_edges):
        first, second = table[at(edge)], table[at(n_edges + edge)]
        row = table[at(2 * n_edges + edge)] + genes[at(first)] * table[at(3 * n_edges + edge)]
        satisfied += has_bit(rows, row, genes[at(second)])
    return n_edges - satisfied
