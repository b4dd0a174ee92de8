"""What a network holds without saying so: differences, and independent components."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.network import Arcs, Flags, Ints, Longs, Network
from deap_csp.jit.bits import allows, popcount, row_start
from deap_csp.jit.decorators import kernel
from deap_csp.jit.surveys import survey
from deap_csp.model.domain import Domain
from deap_csp.model.numbering import value_numbers

_DIFFERS, _ONLY_DIFFERS = 1, 2


class Symbols(NamedTuple):
    """A number for each distinct value, so that values of different domains can be compared."""

    kind: Ints  # by variable: the number of its domain
    first: Longs  # by kind, into `numbers`
    numbers: Ints

    def of(self, variable: int) -> Ints:
        kind = self.kind[variable]
        return self.numbers[self.first[kind] : self.first[kind + 1]]


class Differences(NamedTuple):
    """By edge: it forbids equal values; it forbids nothing else, on one and the same domain."""

    implied: Flags
    pure: Flags


def symbols_of(network: Network) -> Symbols:
    """A wide variable has none."""
    domains, nothing = [*network.domains], Domain(())
    for variable in network.wide:
        domains[variable] = nothing
    kind_of = {domain: kind for kind, domain in enumerate(dict.fromkeys(domains))}
    return Symbols(
        kind=np.fromiter(map(kind_of.__getitem__, domains), dtype=np.int32),
        first=np.cumsum([0, *map(len, kind_of)], dtype=np.int64),
        numbers=value_numbers(list(kind_of)),
    )


def differences_of(network: Network) -> Differences:
    symbols = network.derived(symbols_of)
    kinds = symbols.kind[network.edges].astype(np.int64)
    _, kind_pair = np.unique(kinds[:, 0] << 32 | kinds[:, 1], return_inverse=True)
    key = network.arcs.first_row[network.edge_arc] * (kind_pair.max(initial=0) + 1) + kind_pair
    _, examples, alike = np.unique(key, return_index=True, return_inverse=True)
    verdicts = np.zeros(len(examples), dtype=np.int8)
    place_of = np.full(symbols.numbers.max(initial=0) + 1, -1, dtype=np.int32)
    survey(_classify, network.arcs, symbols, network.edge_arc[examples], place_of, verdicts)
    pure = (verdicts[alike] == _ONLY_DIFFERS) & (kinds[:, 0] == kinds[:, 1])
    return Differences(verdicts[alike] >= _DIFFERS, pure)


def is_colouring(network: AnyNetwork) -> bool:
    """Whether every constraint is a plain difference on one shared domain."""
    if isinstance(network, NaryNetwork):
        return False
    kinds = network.derived(symbols_of).kind[network.edges]
    return bool(len(kinds) and kinds.min() == kinds.max()) and bool(
        network.derived(differences_of).pure.all()
    )


def looks_random(network: Network) -> bool:
    """Whether all domains have one size and nearly every edge has a relation of its own."""
    relations = len(np.unique(network.arcs.first_row[network.edge_arc]))
    return bool(np.ptp(network.sizes) == 0) and relations >= 0.9 * network.n_edges


def components_of(network: Network, free: Flags) -> Ints:
    """The component of each free variable, the smallest first; -1 for the others."""
    least = least_linked(len(free), network.edges[free[network.edges].all(axis=1)])
    return smallest_first(np.where(free, least, -1).astype(np.int32))


def least_linked(count: int, links: Ints | Longs) -> Longs:
    """For each item, the least of its component: Shiloach and Vishkin's hooks and shortcuts."""
    least, (one, other) = np.arange(count), links.T
    while (is_apart := one != other).any():
        one, other = one[is_apart], other[is_apart]
        np.minimum.at(least, np.maximum(one, other), np.minimum(one, other, dtype=np.int64))
        while ((above := least[least]) != least).any():
            least = above
        one, other = least[one], least[other]
    return least


def smallest_first(labels: Ints) -> Ints:
    """Number the components from 0 by size, in place. -1 stays."""
    free = labels >= 0
    _, component, sizes = np.unique(labels[free], return_inverse=True, return_counts=True)
    labels[free] = np.argsort(np.argsort(sizes, kind="stable"))[component]
    return labels


@kernel
def _classify(
    arcs: Arcs, symbols: Symbols, examples: Ints, place_of: Ints, verdicts: NDArray[np.int8]
) -> None:
    for index in range(len(examples)):
        arc = examples[index]
        source, target = arcs.target[arcs.reverse[arc]], arcs.target[arc]
        own, theirs = symbols.first[symbols.kind[source]], symbols.first[symbols.kind[target]]
        for value in range(arcs.sizes[target]):
            place_of[symbols.numbers[theirs + value]] = value
        verdict = _ONLY_DIFFERS
        for value in range(arcs.sizes[source]):
            twin = place_of[symbols.numbers[own + value]]
            if twin >= 0 and allows(arcs, arc, value, twin):
                verdict = 0
                break
            allowed = 0
            for word in range(arcs.words[target]):
                allowed += popcount(arcs.rows[row_start(arcs, arc, value) + word])
            if allowed + (twin >= 0) < arcs.sizes[target]:
                verdict = _DIFFERS
        verdicts[index] = verdict
        for value in range(arcs.sizes[target]):
            place_of[symbols.numbers[theirs + value]] = -1
