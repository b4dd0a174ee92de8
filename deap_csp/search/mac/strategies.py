"""Branching strategies on an n-ary network: an order of variables, and a value heuristic.

Two orderings beside the weighted degree are Li, Yin and Li's failure rate ("Failure based variable
ordering heuristics for solving CSPs") and that of Audemard, Lecoutre and Prud'homme ("Guiding
backtrack search by tracking variables during constraint propagation").
"""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from deap_csp.analysis.prices import prices_of
from deap_csp.analysis.roles import Roles
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Floats, Ints
from deap_csp.search.mac import nary
from deap_csp.search.mac.relaxed import follow_relaxation, follow_until
from deap_csp.search.mac.tree import Mac
from deap_csp.state.domains import all_values, word_starts

Order = Literal["weights", "failures", "involvement", "declared"]
Values = Literal["guided", "lowest", "highest", "any", "cheapest"]
_NOTHING = np.zeros(0, dtype=np.int32)
_VALUE_HEURISTICS = {"lowest": nary.LOWEST, "highest": nary.HIGHEST, "any": nary.ANYWHERE}


class Strategy(NamedTuple):
    order: Order
    values: Values
    is_relaxed: bool = False  # whether it follows the linear relaxation


FOLLOWING = Strategy("weights", "cheapest", is_relaxed=True)
# Each with its weight in the turns.
SATISFYING = {
    Strategy("weights", "guided"): 2.0,
    Strategy("involvement", "lowest"): 1.0,
    Strategy("weights", "lowest"): 2.0,
    Strategy("failures", "highest"): 1.0,
    Strategy("declared", "lowest"): 0.5,
    Strategy("involvement", "highest"): 1.0,
    Strategy("weights", "highest"): 1.0,
    Strategy("failures", "guided"): 1.0,
    Strategy("involvement", "guided"): 1.0,
    Strategy("failures", "any"): 0.5,
    Strategy("declared", "highest"): 0.5,
}
OPTIMISING = {
    FOLLOWING: 4.0,
    Strategy("weights", "guided"): 2.0,
    Strategy("weights", "cheapest"): 1.0,
    Strategy("failures", "guided"): 1.0,
    Strategy("involvement", "guided"): 1.0,
    Strategy("declared", "cheapest"): 1.0,
    Strategy("failures", "cheapest"): 0.5,
}


def adopt(search: Mac, strategy: Strategy, guide: Ints | None = None, refines: bool = True) -> None:
    """`guide` has values for the first variables, for a strategy that is "guided"."""
    store, network = search.store, search.whole
    scores, branch = search.tree.scores, search.tree.branch
    assert store is not None and isinstance(network, NaryNetwork)
    scores.state.by_degree = strategy.order == "weights"
    scores.state.by_size = strategy.order != "declared"
    scores.state.refined = refines
    scores.stale[:] = True
    if strategy.order != "weights":
        learned = {"failures": store.failure_rate, "involvement": store.involvement}
        scores = scores._replace(priority=learned.get(strategy.order, _falling(len(scores.degree))))
    if strategy.values in _VALUE_HEURISTICS:
        store.value_heuristic[:] = _VALUE_HEURISTICS[strategy.values]
    elif network.is_priced:
        store.value_heuristic[:], prices = network.derived(value_heuristics_of)
        store.prices[: len(prices)] = prices

    if not strategy.is_relaxed:
        follow_until(search, 0)
    suggestion = follow_relaxation(search) if strategy.is_relaxed else _NOTHING
    search.tree = search.tree._replace(scores=scores, branch=branch._replace(suggestion=suggestion))
    if network.is_priced:  # a makespan that is held at its old value lets a solution gain little
        search.is_guided[: network.n_variables] = ~network.derived(Roles).bounding
    search.follow(guide if strategy.values == "guided" and guide is not None else _NOTHING)


def value_heuristics_of(network: NaryNetwork) -> tuple[Ints, Floats]:
    """For `Store.value_heuristic` and `Store.prices`, on a priced network."""
    core = network.core
    value_heuristic = np.full(core.n_variables, nary.LOWEST, dtype=np.int32)
    prices, starts = np.zeros(64 * len(core.derived(all_values))), 64 * core.derived(word_starts)
    for variable, price in network.derived(prices_of).items():
        if variable >= 0 and np.ndim(price):
            value_heuristic[variable] = nary.CHEAPEST
            prices[starts[variable] : starts[variable] + len(price)] = price
        elif variable >= 0 and price < 0:
            value_heuristic[variable] = nary.HIGHEST
    # The rest may be hundreds of megabytes of zeros, which need no copying.
    end = np.flatnonzero(value_heuristic == nary.CHEAPEST).max(initial=-1) + 1
    return value_heuristic, prices[: starts[end]]


def _falling(count: int) -> Floats:
    return 1.001 - np.arange(count) / (1000 * count)
