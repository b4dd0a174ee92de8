"""What is left of a network once a typed schedule, or typed routes, have taken their part."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.primitives import Primitive
from deap_csp.pulse import paced


def rest_of(
    network: NaryNetwork, primitives: Iterable[Primitive], covered_edges: Iterable[int] = ()
) -> NaryNetwork:
    """On the same variables, with these primitives and the other edges. It is only for walks."""
    core = network.core
    edges = np.setdiff1d(np.arange(core.n_edges), list(covered_edges))
    # The evaluator reads only these two arrays of the edges.
    core = replace(core, edges=core.edges[edges], edge_arc=core.edge_arc[edges], _derived={})
    kept = [each for each in primitives if not each.is_implied]
    needed = _without_unread(kept, set(core.edges.ravel().tolist()), network)
    return NaryNetwork(core, needed, network.intervals, None, is_priced=network.is_priced)


def is_total(primitive: Primitive) -> bool:
    """Whether it only works out a helper, and so rules nothing out."""
    return primitive.defines and primitive.kind in ("sum", "maximum")


def _without_unread(
    primitives: list[Primitive], read: set[int], network: NaryNetwork
) -> list[Primitive]:
    """Without those that work out a helper that nothing else needs."""
    kept = []
    for primitive in paced(reversed(primitives)):
        variables = [view.variable for view in primitive.operands if not view.is_constant]
        is_cost = network.is_priced and variables[-1:] == [-len(network.intervals)]
        if not is_total(primitive) or (len(variables) > 1 if is_cost else variables[-1] in read):
            kept.append(primitive)
            read.update(variables)
    return kept[::-1]
