"""Min-conflicts hill climbing as an operator."""

from __future__ import annotations

from deap_csp.compiler.network import Network
from deap_csp.operators.genes import checked_genes, with_values
from deap_csp.operators.individual import Genes
from deap_csp.run.budget import Budget
from deap_csp.search.local.engine import new_climber


def mutMinConflicts(
    individual: Genes, network: Network, patience: int = 50, budget: Budget | None = None
) -> tuple[Genes]:
    """Climb until `patience` steps in a row bring no gain (Kanoh et al., 2.2).

    A step gives a random variable in conflict a value with the fewest conflicts.
    """
    genes, climber = checked_genes(individual, network.sizes), new_climber(network)
    climber.climb(genes, patience, budget)
    return (with_values(individual, climber.values),)
