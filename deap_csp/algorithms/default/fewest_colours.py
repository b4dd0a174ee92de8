"""The fewest colours, as one problem of satisfaction after another, each with a colour less."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from deap_csp.analysis.cliques import find_cliques
from deap_csp.compiler.colouring import greedy_colours
from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.network import Ints, Network
from deap_csp.model.domain import Domain
from deap_csp.model.objective import Rational
from deap_csp.run.budget import Budget, Stop
from deap_csp.run.stage import Stage
from deap_csp.search.local.engine import LocalSearch


def bound_by_clique(budget: Budget, costs: Sequence[Rational]) -> None:
    """`costs` are those of 1, 2, ... colours, on a network that `is_colouring`."""
    network = budget.network.core
    cliques = find_cliques(network, np.ones(network.n_variables, dtype=np.bool_))
    size = len(cliques[0]) if cliques else 2
    budget.prove_bound(costs[min(size, len(costs)) - 1])


def descend(budget: Budget, costs: Sequence[Rational], satisfy: Callable[[Budget], None]) -> None:
    """Go on until `satisfy`, which runs an algorithm on a network, gives up or is stopped."""
    network = budget.network.core
    budget.reserve_evaluations(1)
    colours: Ints | None = greedy_colours(network.n_variables, network.edges)
    if budget.best_cost is not None:  # that of a start
        colours = min(budget.best, colours, key=lambda each: len(np.unique(each)))
    while colours is not None:
        colours = _by_class_size(colours)
        used = int(colours.max()) + 1
        if used <= len(costs):
            budget.offer(colours, 0, costs[used - 1])
        fewer = min(used - 1, len(costs))
        stage = Stage(budget, _with_colours(network, fewer))
        colours = _solution(stage, _dissolved(network, colours, fewer), satisfy, budget)


def _solution(
    stage: Stage, start: Ints, satisfy: Callable[[Budget], None], whole: Budget
) -> Ints | None:
    try:
        LocalSearch(stage).improve(start)  # which is all that most stages need
        satisfy(stage)
    except Stop as stop:
        if stop.reason == "solved":
            return stage.best
        if stop.reason == "unsatisfiable":
            whole.prove_unsatisfiable()
        raise
    finally:
        stage.settle()
    return None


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
