"""Values that can be swapped for each other, as the colours of a graph can."""

from __future__ import annotations

import numpy as np

from deap_csp.analysis.structure import differences_of
from deap_csp.compiler.network import Ints, Longs, Network
from deap_csp.jit.decorators import kernel
from deap_csp.state.domains import Domains, assign


def break_symmetry(
    network: Network, domains: Domains, component_of: Ints, cliques: list[Ints]
) -> Longs:
    """Colour a clique of each symmetric component, and return the values that are still alike.

    A component is symmetric if all its edges are plain differences on one domain. The values
    that every variable in it still has are then interchangeable. This keeps a solution if there
    is one, but not every solution.
    """
    ends = component_of[network.edges]
    inner = (ends >= 0).all(axis=1)
    symmetric = np.zeros(component_of.max(initial=-1) + 2, dtype=np.bool_)  # the last is for -1
    symmetric[ends[inner, 0]] = True
    symmetric[ends[inner & ~network.derived(differences_of).pure, 0]] = False

    variables = np.flatnonzero(symmetric[component_of])
    interchangeable = np.zeros_like(domains.bits)
    if not len(variables):
        return interchangeable
    width = network.arcs.words[variables].max()
    owner, word = np.nonzero(np.arange(width) < network.arcs.words[variables, None])
    places, slots = domains.first_word[variables[owner]] + word, component_of[variables[owner]]
    common = np.full((len(symmetric), width), -1, dtype=np.int64)
    np.bitwise_and.at(common, (slots, word), domains.bits[places])

    for clique in cliques:
        component = component_of[clique[0]]
        if symmetric[component]:
            symmetric[component] = False
            _colour_clique(network, domains, clique, common[component])
    interchangeable[places] = common[slots, word]
    return interchangeable


def _colour_clique(network: Network, domains: Domains, clique: Ints, common: Longs) -> None:
    """If the clique can use only the `common` values, give it the first and strike them out."""
    alike = np.unpackbits(common[: network.arcs.words[clique[0]]].view(np.uint8), bitorder="little")
    values = np.flatnonzero(alike)
    if len(values) >= len(clique) and (domains.sizes[clique] == len(values)).all():
        _assign_all(domains, clique, values)
        alike[values[: len(clique)]] = 0
        common[: len(alike) // 64] = np.packbits(alike, bitorder="little").view(np.int64)


@kernel
def _assign_all(domains: Domains, variables: Ints, values: Longs) -> None:
    for index in range(len(variables)):
        assign(domains, variables[index], values[index])
