"""`mac`: plain complete search."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.run.budget import Budget
from deap_csp.search.mac.ordering import Ordering
from deap_csp.search.mac.tree import Mac, Minimise


@dataclass(frozen=True)
class MacParameters:
    """The orderings are those of Karim and Mouhoub, section IV."""

    ordering: Ordering = "dom/wdeg"
    weights: Any = None  # the first weight of each constraint: in order, or by name


def run(network: AnyNetwork, parameters: MacParameters, budget: Budget) -> None:
    objective, weights = None, parameters.weights
    if weights is not None:
        weights = network.core.given_weights(weights)
    if budget.goal is not None and not budget.incumbent.is_black_box:
        objective, network = Minimise(), budget.goal.priced
        weights = None if weights is None else [*weights, 1.0]  # the objective comes last
    on_edges = None if weights is None else network.core.edge_weights(weights)
    search = Mac(network, parameters.ordering, on_edges, objective)
    if weights is not None:
        search.weigh_natives(network.core.given_weights(weights))
    if budget.incumbent.is_black_box:
        from deap_csp.search.black_box.census import each_solution

        for values in each_solution(search, budget):
            budget.offer(values, 0)
        budget.incumbent.prove_unsatisfiable()
    search.search(budget)


MAC = Algorithm(
    summary="Backtracking that maintains arc consistency",
    source='Sabin and Freuder, "Contradicting conventional wisdom in constraint satisfaction"',
    parameters=MacParameters,
    run=run,
    complete=True,
    optimises=True,
)
