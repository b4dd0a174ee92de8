"""Operators for a problem with an objective or wishes, for any GA on value vectors.

`solve` fills in each `budget`, and the operators then learn from call to call.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from deap_csp.analysis.cost_network import cost_network_of
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import exact_cost
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.genes import checked_genes, with_values
from deap_csp.operators.individual import Genes, Individual
from deap_csp.run.budget import Budget
from deap_csp.run.improvers import Improvers
from deap_csp.run.limits import Stop
from deap_csp.search.annealing.tables.walker import Walker
from deap_csp.search.lns.engine import NeighbourhoodSearch

_WORK = 5_000_000  # about ten milliseconds


def mutImprove(
    individual: Genes, network: AnyNetwork, budget: Budget | None = None
) -> tuple[Genes]:
    """Improve the genes by a local search or `mutNeighbourhood`, as a bandit chooses."""
    return _improved(individual, network, budget, lambda own: own.shared(Improvers))


def mutNeighbourhood(
    individual: Genes, network: AnyNetwork, work: int = _WORK, budget: Budget | None = None
) -> tuple[Genes]:
    """Large neighbourhood search: unassign related variables, and let a bounded MAC assign them.

    Shaw, "Using constraint programming and local search methods to solve vehicle routing problems".
    Where no kernel knows the cost, it takes one small step to another solution.
    """
    return _improved(individual, network, budget, lambda own: own.shared(NeighbourhoodSearch), work)


def mutAnneal(
    individual: Genes, network: AnyNetwork, work: int = _WORK, budget: Budget | None = None
) -> tuple[Genes]:
    """One run of simulated annealing, with swaps and Kempe chains. The genes never get worse.

    Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing". Where no kernel knows the
    cost, it takes one small step to another solution.
    """
    return _improved(individual, network, budget, _annealer, work)


def cxPartition(
    first: Genes, second: Genes, network: AnyNetwork, budget: Budget | None = None
) -> tuple[Genes, Genes]:
    """The first child takes each independent part in which the parents differ from the better.

    Tinós, Whitley and Chicano, "Partition crossover for pseudo-Boolean optimization". The second
    parent stays as it is. Unless the problem is made of small tables, this is `cxShared`.
    """
    if network.derived(cost_network_of) is None:
        return cxShared(first, second, network, budget=budget)
    genes, others = checked_genes(first, network.sizes), checked_genes(second, network.sizes)
    best = _searched(network, budget, lambda own: own.shared(Walker).crossed(genes, others))
    return with_values(first, best), second


def cxShared(
    first: Genes,
    second: Genes,
    network: AnyNetwork,
    work: int = _WORK,
    budget: Budget | None = None,
) -> tuple[Genes, Genes]:
    """The first child keeps what the parents share, and a bounded MAC searches the rest.

    The second parent stays as it is. Where no kernel knows the cost, both become such solutions.
    """
    if stepping := _stepping_for(network):
        return stepping.blend(first, second, network, budget)
    genes, others = checked_genes(first, network.sizes), checked_genes(second, network.sizes)
    best = _searched(
        network, budget, lambda own: own.shared(NeighbourhoodSearch).recombine(genes, others, work)
    )
    return with_values(first, best), second


def _improved(
    individual: Genes, network: AnyNetwork, budget: Budget | None, improver: Any, *work: int
) -> tuple[Genes]:
    """`improver` takes a budget, and gives the search whose `improve` is to run."""
    if stepping := _stepping_for(network):
        return stepping.step(individual, network, budget)
    genes = checked_genes(individual, network.sizes)
    best = _searched(network, budget, lambda own: improver(own).improve(genes, *work))
    return (with_values(individual, _unless_worse(best, genes, network)),)


def _annealer(budget: Budget) -> Any:
    return budget.shared(budget.shared(Improvers).kinds["annealing"])


def _stepping_for(network: AnyNetwork) -> Any:
    """The operators for a Python function as the objective, or for one that only the GA knows."""
    if network.goal is not None and network.goal.priced is not None:
        return None
    from deap_csp.operators import stepping

    return stepping


def _searched(network: AnyNetwork, budget: Budget | None, search: Callable[[Budget], Ints]) -> Any:
    if budget is not None:
        return search(budget)
    own = Budget(network, optimises=True)
    with suppress(Stop):
        return search(own)
    return own.incumbent.values


def _unless_worse(values: Ints | None, genes: Individual, network: AnyNetwork) -> Ints | None:
    """Kernels that see the costs rounded can take a dearer solution for an equal one."""
    if values is None or network.goal is None or network.goal.valuation is None:
        return values
    before = None if count_violations(genes, network) else exact_cost(network, genes)
    if before is None:
        return values
    after = exact_cost(network, values.tolist())
    return None if after is None or after > before else values
