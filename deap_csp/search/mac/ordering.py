"""Which variable to branch on.

Every ordering takes the free variable with the highest score: a fixed priority or the weighted
degree, divided by the size of the domain or not. Variables are kept in blocks that remember
their best, so that a choice does not cost a pass over a large problem.
"""

from __future__ import annotations

from typing import Any, Literal, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Flags, Floats, Ints, Network
from deap_csp.jit.bits import at
from deap_csp.jit.chance import new_generator, uniform
from deap_csp.jit.decorators import inline
from deap_csp.jit.records import record
from deap_csp.state.domains import Domains, first_value

Ordering = Literal[
    "dom/wdeg",
    "wdeg",
    "dom/ddeg",
    "ddeg",
    "dom",
    "deg",
    "static-wdeg",
    "sdf",
    "min-bandwidth",
    "random",
]
NO_VARIABLE = -1
_SMALLEST_BLOCK = 64


class Scores(NamedTuple):
    arc_weight: Floats  # what the arc adds to its target's degree while its source is free
    degree: Floats  # by variable
    extra: Floats  # by variable: the part of its degree that no arc gives
    priority: Floats  # by variable, for the orderings that do not use the degree
    fixed: Ints  # by variable: its one value, or -1 while it is free
    order: Ints  # the variables, by component and block
    first_in_block: Ints
    first_block: Ints  # by component
    block_of: Ints  # by variable
    block_best: Ints
    block_score: Floats
    stale: Flags  # by block
    generator: Any
    state: Any


def new_scores(network: Network, ordering: Ordering, edge_weights: Floats | None) -> Scores:
    """The scores at the root, with all variables in one component."""
    count, weighted = network.n_variables, "wdeg" in ordering or ordering == "random"
    if edge_weights is None or not weighted:
        edge_weights = np.ones(network.n_edges)
    fixed = np.where(network.sizes == 1, 0, -1).astype(network.extents.dtype)
    scores = Scores(
        arc_weight=np.asarray(edge_weights, dtype=np.float64)[network.arcs.edge],
        degree=np.zeros(count),
        extra=np.zeros(count),
        priority=_priorities(network, ordering),
        fixed=fixed,
        **_blocks(np.zeros(count, dtype=np.int32)),
        generator=new_generator() if ordering == "random" else np.zeros(1, dtype=np.int64),
        state=record(
            by_degree=ordering.removeprefix("dom/") in ("wdeg", "ddeg"),
            by_size=ordering.startswith("dom"),
            at_random=ordering == "random",
            learns=weighted,
            refined=False,
            seen=0,
            fixed_count=int((fixed == 0).sum()),
        ),
    )
    fix_order(network, scores, ordering)
    recount_degrees(network, scores)
    return scores


def by_component(scores: Scores, component_of: Ints) -> Scores:
    """The same scores, with the variables grouped by component; -1 leaves a variable out."""
    return scores._replace(**_blocks(component_of))


def recount_degrees(network: Network, scores: Scores) -> None:
    """Bring the degrees in line with the weights, after those were changed from outside."""
    arcs = network.arcs
    from_free = scores.arc_weight * (scores.fixed[arcs.target[arcs.reverse]] < 0)
    scores.degree[:] = scores.extra + np.bincount(arcs.target, from_free, network.n_variables)
    scores.stale[:] = True


def fix_order(network: Network, scores: Scores, ordering: Ordering) -> None:
    """The orderings by degree that never change take it from the weights as they now are."""
    if ordering in ("deg", "static-wdeg"):
        by_arcs = np.bincount(network.arcs.target, scores.arc_weight, network.n_variables)
        scores.priority[:] = scores.extra + by_arcs


def _priorities(network: Network, ordering: Ordering) -> Floats:
    if ordering == "sdf":
        return 1.0 / network.sizes
    priority = np.ones(network.n_variables)
    if ordering == "min-bandwidth":
        # The least bandwidth is NP-hard to find, and this is the usual approximation.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        arcs, shape = network.arcs, (network.n_variables,) * 2
        graph = csr_array((np.ones(len(arcs.target)), arcs.target, arcs.first_arc), shape=shape)
        priority[reverse_cuthill_mckee(graph, True)] = np.arange(network.n_variables) + 1
    return priority


def _blocks(component_of: Ints) -> dict[str, Any]:
    order = np.argsort(component_of, kind="stable")[np.count_nonzero(component_of < 0) :]
    sizes = np.bincount(component_of[order], minlength=1)
    block_size = max(_SMALLEST_BLOCK, int(len(order) ** 0.5) // 2)
    first_block = np.concatenate([[0], np.cumsum(-(-sizes // block_size))])
    rank = np.arange(len(order)) - (np.cumsum(sizes) - sizes)[component_of[order]]
    block_of = np.full(len(component_of), first_block[-1], dtype=np.int32)
    block_of[order] = first_block[component_of[order]] + rank // block_size
    blocks = first_block[-1] + 1  # the last one takes the variables that are left out
    return {
        "order": order.astype(np.int32),
        "first_in_block": np.searchsorted(block_of[order], np.arange(blocks)).astype(np.int32),
        "first_block": first_block.astype(np.int32),
        "block_of": block_of,
        "block_best": np.zeros(blocks, dtype=np.int32),
        "block_score": np.zeros(blocks),
        "stale": np.ones(blocks, dtype=np.bool_),
    }


@inline
def follow_trail(arcs: Arcs, scores: Scores, domains: Domains) -> None:
    """Take in the removals since the last call."""
    for entry in range(scores.state.seen, domains.state.trail_top):
        variable = domains.trail_variable[at(entry)]
        _touch(scores, domains, variable)
        if domains.sizes[at(variable)] == 1 and scores.fixed[at(variable)] < 0:
            scores.fixed[at(variable)] = first_value(domains, variable)
            _shift_degrees(arcs, scores, domains, variable, -1)
    scores.state.seen = domains.state.trail_top


@inline
def rewind(arcs: Arcs, scores: Scores, domains: Domains, mark: int) -> None:
    """Forget the removals from `mark` on."""
    for entry in range(mark, scores.state.seen):
        variable = domains.trail_variable[at(entry)]
        scores.stale[at(scores.block_of[at(variable)])] = True
        if scores.fixed[at(variable)] >= 0:
            scores.fixed[at(variable)] = -1
            _shift_degrees(arcs, scores, domains, variable, 1)
    scores.state.seen = min(scores.state.seen, mark)


@inline
def _shift_degrees(arcs: Arcs, scores: Scores, domains: Domains, variable: int, sign: int) -> None:
    first, last = arcs.first_arc[at(variable)], arcs.first_arc[at(variable + 1)]
    scores.state.fixed_count -= sign
    domains.state.work += last - first
    for arc in range(first, last):
        target = arcs.target[at(arc)]
        scores.degree[at(target)] += sign * scores.arc_weight[at(arc)]
        _touch(scores, domains, target)


@inline
def _touch(scores: Scores, domains: Domains, variable: int) -> None:
    """Note a new score. Only a change to its best makes a block need another pass."""
    block = scores.block_of[at(variable)]
    if not scores.stale[at(block)]:
        score = _score(scores, domains, variable)
        if variable == scores.block_best[at(block)]:
            scores.stale[at(block)] = True
        elif score > scores.block_score[at(block)]:
            scores.block_best[at(block)], scores.block_score[at(block)] = variable, score


@inline
def _score(scores: Scores, domains: Domains, variable: int) -> float:
    merits = scores.degree if scores.state.by_degree else scores.priority
    size = domains.sizes[at(variable)]
    score = max(merits[at(variable)], 0.0) / (size if scores.state.by_size else 1)
    return score if size > 1 else -1.0


@inline
def blame_arc(arcs: Arcs, scores: Scores, domains: Domains, arc: int) -> None:
    """Raise the weight of the edge that wiped a domain out.

    Plainly by 1 (Boussemart et al.), or for each end by more the smaller its domain: the ca.cd
    of Wattez, Lecoutre, Paparrizou and Tabary, "Refining constraint weighting".
    """
    if not scores.state.learns:
        return
    for side in range(2):
        target, source = arcs.target[arc], arcs.target[arcs.reverse[arc]]
        gain = 1.0
        if scores.state.refined:
            gain = 1.0 if side == 0 else 0.5 / domains.sizes[target]
        scores.arc_weight[arc] += gain
        if scores.fixed[source] < 0:
            scores.degree[target] += gain
            scores.stale[scores.block_of[target]] = True
        arc = arcs.reverse[arc]


@inline
def blame_variable(scores: Scores, variable: int, gain: float) -> None:
    """Raise a variable's degree for a failure that no single edge caused."""
    scores.extra[variable] += gain
    scores.degree[variable] += gain
    scores.stale[scores.block_of[variable]] = True


@inline
def best_variable(scores: Scores, domains: Domains, component: int) -> int:
    """The component's free variable with the highest score, or `NO_VARIABLE`."""
    best, best_score = NO_VARIABLE, -1.0
    for block in range(scores.first_block[component], scores.first_block[component + 1]):
        if scores.stale[at(block)] or scores.state.at_random:
            _rescore(scores, domains, block)
        if scores.block_score[at(block)] > best_score:
            best, best_score = scores.block_best[at(block)], scores.block_score[at(block)]
    domains.state.work += scores.first_block[component + 1] - scores.first_block[component]
    return best


@inline
def _rescore(scores: Scores, domains: Domains, block: int) -> None:
    first, last = scores.first_in_block[block], scores.first_in_block[block + 1]
    best, best_score = NO_VARIABLE, -1.0
    for place in range(first, last):
        variable = scores.order[at(place)]
        score = _score(scores, domains, variable)
        if scores.state.at_random and score >= 0:
            score = uniform(scores.generator)
        if score > best_score:
            best, best_score = variable, score
    scores.block_best[block], scores.block_score[block] = best, best_score
    scores.stale[block] = False
    domains.state.work += 2 * (last - first)
