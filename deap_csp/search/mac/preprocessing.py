"""What is done once at the root of a tree: components and cliques. It loses no solution."""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import int64
from numpy.typing import NDArray

from deap_csp.analysis.cliques import find_cliques
from deap_csp.analysis.structure import components_of, smallest_first, symbols_of
from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.addresses import address_of
from deap_csp.jit.references import reference_type
from deap_csp.pulse import paced
from deap_csp.run.budget import Budget
from deap_csp.search.mac.alldifferent import (
    MOST_VALUES,
    Cliques,
    filter_clique,
    fresh_copy,
    new_cliques,
)
from deap_csp.search.mac.ordering import by_component
from deap_csp.search.mac.tree import Mac
from deap_csp.state.domains import Domains, values_left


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
        filtered = _as_alldifferent(network, domains, cliques)
        last[0] = root, cliques, filtered
    if filters:
        if filtered is None:
            budget.incumbent.prove_unsatisfiable()
        mac.tree = mac.tree._replace(cliques=fresh_copy(filtered))
        mac.propagate_root(budget)
    return cliques


def _last_root(_: Network) -> list[Any]:
    return [(None, [], None)]


def _as_alldifferent(network: Network, domains: Domains, cliques: list[Ints]) -> Cliques | None:
    """The state that filters the tight ones of `cliques`; None if one has too few values."""
    kind, first_words = network.derived(symbols_of).kind, domains.bits[domains.first_word[:-1]]
    kept, tables, known = [], [], {}
    for clique in paced(cliques):
        if 2 * len(clique) < domains.sizes[clique].min():
            continue
        if network.sizes[clique].max() <= MOST_VALUES:
            alike = kind[clique].tobytes() + first_words[clique].tobytes()
            if alike not in known:
                known[alike] = _numbered_values(network, first_words[clique], clique)
            if (table := known[alike]) is not None:
                kept.append(clique)
                tables.append(table)
                continue
        if _lacks_values(network, domains, clique):
            return None
    filtered = new_cliques(network.n_variables, kept, np.concatenate(tables) if kept else None)
    if kept:
        arguments = reference_type(filtered), reference_type(domains), int64
        filtered.state.filter = address_of(filter_clique, arguments)
    return filtered


def _numbered_values(network: Network, words: Longs, clique: Ints) -> NDArray[np.int8] | None:
    """A number within the clique for each value that is left, if all of that fits a word."""
    symbols = network.derived(symbols_of)
    left = np.unpackbits(words.view(np.uint8), bitorder="little").reshape(-1, MOST_VALUES)
    member, value = np.nonzero(left)
    given = symbols.numbers[symbols.first[symbols.kind[clique]][member] + value]
    values, numbers = np.unique(given, return_inverse=True)
    if max(len(values), len(clique)) > MOST_VALUES:
        return None
    table = np.zeros(left.shape, dtype=np.int8)
    table[member, value] = numbers
    return table


def _lacks_values(network: Network, domains: Domains, clique: Ints) -> bool:
    """Whether the k members with the fewest values have under k between them, for some k."""
    symbols, seen = network.derived(symbols_of), set()
    for count, variable in enumerate(clique[np.argsort(domains.sizes[clique], kind="stable")], 1):
        seen.update(symbols.of(variable)[values_left(domains, variable)].tolist())
        if not count <= len(seen) < len(clique):
            return len(seen) < count
    return False
