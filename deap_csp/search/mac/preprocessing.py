"""What is done once at the root of a tree: components and cliques. It loses no solution."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.analysis.cliques import find_cliques
from deap_csp.analysis.structure import components_of, smallest_first
from deap_csp.compiler.network import Ints, Network
from deap_csp.run.budget import Budget
from deap_csp.search.mac.alldifferent import fresh_copy
from deap_csp.search.mac.cliques import as_alldifferent
from deap_csp.search.mac.ordering import by_component
from deap_csp.search.mac.tree import Mac


def preprocess(mac: Mac, budget: Budget, filters: bool = True, apart: bool = False) -> list[Ints]:
    """Propagate the root, which may decide the problem. Gives the cliques of differences.

    With `filters` the tree filters them as allDifferent, and with `apart` it takes the independent
    components one by one.
    """
    mac.propagate_root(budget)
    network, domains = mac.network, mac.tree.domains
    free = domains.sizes > 1
    mac.component_of = components_of(network, free) if apart else free.astype(np.int32) - 1
    if apart and mac.store is not None:
        from deap_csp.search.mac.stores import joined_components

        mac.component_of = smallest_first(joined_components(mac.store, mac.component_of))
    mac.tree = mac.tree._replace(scores=by_component(mac.tree.scores, mac.component_of))
    # Each repair makes a tree, and all have the same root.
    last, root = network.derived(_last_root), domains.bits.tobytes()
    known, cliques, filtered = last[0]
    if known != root:
        cliques = find_cliques(network, free)
        filtered = as_alldifferent(network, domains, cliques)
        last[0] = root, cliques, filtered
    if filters:
        if filtered is None:
            budget.incumbent.prove_unsatisfiable()
        mac.tree = mac.tree._replace(cliques=fresh_copy(filtered))
        mac.propagate_root(budget)
    return cliques


def _last_root(_: Network) -> list[Any]:
    return [(None, [], None)]
