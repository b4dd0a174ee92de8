"""A solution close to a given assignment."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np

from deap_csp.analysis.cliques import find_cliques
from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.native.chance import new_seed
from deap_csp.run.budget import Budget, Stop
from deap_csp.search.local.engine import LocalSearch
from deap_csp.search.mac.alldifferent import Cliques, fresh_copy
from deap_csp.search.mac.cliques import as_alldifferent
from deap_csp.search.mac.ordering import by_component
from deap_csp.search.mac.restarts import StructuredMac
from deap_csp.search.mac.tree import Mac

_FIRST_RUN = 100  # nodes, beyond one for each variable
_WALK_FROM = 3000  # the length of run at which local search begins to help


def nearby_solution(network: AnyNetwork, values: Any) -> Ints | None:
    """A solution that keeps many of `values`, and all if they are one; None if there is none.

    MAC tries each variable's own value first, and otherwise the one that disturbs the others
    least. That is quick, but it does not promise the nearest solution.
    """
    cliques = network.derived(_cliques)
    if cliques is None:
        return None
    budget = Budget(network)
    try:
        _search(budget, np.array(values, dtype=np.int32), fresh_copy(cliques))
    except Stop as stop:
        return budget.best if stop.reason == "solved" else None


def _cliques(network: AnyNetwork) -> Cliques | None:
    """Numbered for the values left at the root, which every search reaches before it filters."""
    search = StructuredMac(network)
    try:
        search.propagate_root(Budget(network))
    except Stop as stop:
        if stop.reason == "unsatisfiable":
            return None
    domains = search.tree.domains
    return as_alldifferent(network.core, domains, find_cliques(network.core, domains.sizes > 1))


def _search(budget: Budget, values: Ints, cliques: Cliques) -> NoReturn:
    network = budget.network
    search = Mac(network)
    # Helpers follow from the user's variables, and a crossover leaves them meaningless.
    is_users = np.arange(network.core.n_variables) < len(network.names)
    scores = by_component(search.tree.scores, is_users.astype(np.int32) - 1)
    search.tree = search.tree._replace(scores=scores, cliques=cliques)
    search.tree.branch.guide[is_users] = values[: len(network.names)]
    search.tree.branch.generator[0] = new_seed()
    nodes = _FIRST_RUN
    while True:
        search.search(budget, network.n_variables + nodes)
        search.restart()
        if nodes >= _WALK_FROM:
            LocalSearch(budget).improve(values, 4 * nodes)
        nodes += nodes // 2
