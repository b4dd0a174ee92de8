"""The fewest colours, as one problem of satisfaction after another, each with a colour less."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from deap_csp.algorithms.registry import Request
from deap_csp.analysis.cliques import find_cliques
from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.network import Ints, Network
from deap_csp.compiler.objective.colouring import greedy_colours
from deap_csp.model.domain import Domain
from deap_csp.run.budget import Budget
from deap_csp.run.stage import Stage
from deap_csp.search.local.engine import LocalSearch


def bound_by_clique(budget: Budget) -> None:
    network, costs = budget.network.core, budget.goal.colour_costs  # of 1, 2, ... colours
    cliques = find_cliques(network, np.ones(network.n_variables, dtype=np.bool_))
    size = len(cliques[0]) if cliques else 2
    budget.incumbent.prove_bound(costs[min(size, len(costs)) - 1])


def descend(budget: Budget, request: Request) -> None:
    """Go on until the user's algorithm gives up or is stopped."""
    network, costs = budget.network.core, budget.goal.colour_costs
    budget.reserve_evaluations(1)
    colours: Ints | None = greedy_colours(network.n_variables, network.edges)
    if budget.incumbent.cost is not None:  # that of a start
        colours = min(budget.incumbent.values, colours, key=lambda each: len(np.unique(each)))
    while colours is not None:
        colours = _by_class_size(colours)
        used = int(colours.max()) + 1
        if used <= len(costs):
            budget.offer(colours, 0, costs[used - 1])
        fewer = min(used - 1, len(costs))
        stage = Stage(budget, _with_colours(network, fewer))
        colours = stage.solution_by(
            partial(_recolour, _dissolved(network, colours, fewer), request)
        )


def _recolour(start: Ints, request: Request, stage: Budget) -> None:
    LocalSearch(stage).improve(start)  # which is all that most stages need
    request.run(stage)


def _by_class_size(colours: Ints) -> Ints:
    """The same classes, numbered from the largest."""
    order = np.argsort(-np.bincount(colours), kind="stable")
    return np.argsort(order).astype(np.int32)[colours]


def _dissolved(network: Network, colours: Ints, count: int) -> Ints:
    """Each vertex beyond the first `count` colours takes the one that fewest neighbours have."""
    arcs, colours = network.arcs, colours.copy()
    for vertex in np.flatnonzero(colours >= count):
        around = colours[arcs.target[arcs.first_arc[vertex] : arcs.first_arc[vertex + 1]]]
        colours[vertex] = np.bincount(around, minlength=count)[:count].argmin()
    return colours


def _with_colours(network: Network, count: int) -> Network:
    """The same graph, with only the first `count` values and no objective."""
    sizes = np.full(network.n_variables, count, dtype=np.int32)
    words = words_for(sizes)
    differs = np.zeros((count, 64 * int(words[0])), dtype=np.bool_)
    differs[:, :count] = ~np.eye(count, dtype=np.bool_)
    arcs = network.arcs._replace(
        sizes=sizes,
        words=words,
        first_row=np.zeros_like(network.arcs.first_row),
        rows=np.packbits(differs, axis=1, bitorder="little").view(np.int64).ravel(),
    )
    domains = [Domain(range(count))] * network.n_variables
    return replace(network, domains=domains, arcs=arcs, checks=0, goal=None, _derived={})
