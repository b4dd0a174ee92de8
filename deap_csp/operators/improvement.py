"""The local search as DEAP operators, for any GA on value vectors."""

from __future__ import annotations

from contextlib import suppress

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Network
from deap_csp.operators.genes import checked_genes, with_values
from deap_csp.operators.individual import Genes, Individual, individual_of
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.search.local.engine import LocalSearch, greedy_values


def initGreedy(network: AnyNetwork) -> Individual:
    """Each variable, in a random order, takes a value with the fewest conflicts."""
    return individual_of(greedy_values(network))


def mutLocalSearch(
    individual: Genes, network: Network, patience: int | None = None, budget: Budget | None = None
) -> tuple[Genes]:
    """Replace the genes by the best that a walk of `local-search` from them finds.

    The walk ends at a solution, or after `patience` steps without a new best; by default some
    hundreds or thousands, and more as a run of `solve` goes on. `solve` fills in `budget`.
    """
    genes = checked_genes(individual, network.sizes)
    if budget is not None:
        return (with_values(individual, LocalSearch(budget).improve(genes, patience)),)
    own = Budget(network)
    with suppress(Stop):
        LocalSearch(own).improve(genes, patience)
    return (with_values(individual, own.incumbent.values),)
