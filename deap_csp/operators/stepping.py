"""What the optimising operators do where no kernel knows the cost: step among the solutions."""

from __future__ import annotations

import threading
from typing import Any

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.genes import checked_genes, with_values
from deap_csp.operators.individual import Genes
from deap_csp.operators.objectives import initWithObjective
from deap_csp.operators.repair import mutRepair
from deap_csp.operators.variation import initGenes
from deap_csp.run.budget import Budget
from deap_csp.search.black_box.steps import Steps


def initFeasible(network: AnyNetwork, budget: Budget | None = None) -> Any:
    """A solution near a random point, with a fitness that suits `evalObjective`."""
    return initWithObjective(lambda: _solved(initGenes(network.sizes), network, budget)[0], network)


def step(individual: Genes, network: AnyNetwork, budget: Budget | None) -> tuple[Genes]:
    """A solution moves to another nearby, and anything else to a solution."""
    values = _values_of(individual, network)
    if count_violations(individual, network):
        return _solved(individual, network, budget)
    return (with_values(individual, _steps(network, budget).neighbour(values)),)


def blend(
    first: Genes, second: Genes, network: AnyNetwork, budget: Budget | None
) -> tuple[Genes, Genes]:
    """Each child is a solution that keeps what the parents share, or else its parent."""
    parents = [_values_of(_solved(it, network, budget)[0], network) for it in (first, second)]
    steps = _steps(network, budget)
    return with_values(first, steps.blend(*parents)), with_values(second, steps.blend(*parents))


def _solved(individual: Genes, network: AnyNetwork, budget: Budget | None) -> tuple[Genes]:
    """Under `solve` the search is short, and the best solution so far makes up for a failure."""
    values = _values_of(individual, network)
    if not count_violations(individual, network):
        return (individual,)
    if budget is None:
        return mutRepair(individual, network)
    found = budget.shared(Steps).repaired(values)
    if found is None:
        found = (
            budget.incumbent.unvalued if budget.incumbent.cost is None else budget.incumbent.values
        )
    return (with_values(individual, found),)


def _steps(network: AnyNetwork, budget: Budget | None) -> Steps:
    if budget is not None:
        return budget.shared(Steps)
    kept = network.derived(_for_each_thread)
    if not hasattr(kept, "steps"):
        kept.steps = Steps(Budget(network))
    return kept.steps


def _for_each_thread(_: AnyNetwork) -> threading.local:
    return threading.local()


def _values_of(individual: Genes, network: AnyNetwork) -> Ints:
    return np.array(checked_genes(individual, network.sizes), dtype=network.sizes.dtype)
