"""The depth-first loop of MAC, with two-way branching. It runs for a slice of work and returns."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Flags, Floats, Ints, Longs, Network
from deap_csp.evaluation.completion import least_conflicting
from deap_csp.jit.addresses import invoke
from deap_csp.jit.bits import bit, has_bit
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.search.mac import nary, ordering
from deap_csp.search.mac.alldifferent import Cliques, take_clique, wake_cliques
from deap_csp.search.mac.nogoods import Nogoods, add_nogood, enforce_nogoods
from deap_csp.search.mac.ordering import NO_VARIABLE, Scores
from deap_csp.search.mac.propagation import NO_FAILURE, Supports, revise_neighbours
from deap_csp.state.domains import (
    Domains,
    assign,
    first_value,
    holds,
    remove_bits,
    take_from_queue,
    undo,
)
from deap_csp.state.store import Store, first_index, keep_indices, last_index

# Why `advance` returned.
OUT_OF_WORK, OUT_OF_NODES, RESTARTED, SOLVED, EXHAUSTED, LEAF, OUT_OF_ROOM = range(7)
# What it looks for. A leaf is a node where no edge joins two free variables.
ONE_SOLUTION, EACH_SOLUTION, EACH_LEAF, COUNT = range(4)
CONSISTENT, _FAILED = -1, -2
NEVER = 2**62


class Branch(NamedTuple):
    """The path from the root to the current node, and what the search remembers beside it."""

    decisions: Ints  # by depth: (variable, value, way), where the way is one of those in `nary`
    # By depth: the lengths of the trail, `refutations` and the journal before it; its whole value.
    marks: Longs
    shares: Floats  # by depth: the share of the tree that lay below, before the decision
    refutations: Ints  # (variable, value, depth), while there is room
    guide: Ints  # by variable: the value to try first, or -1
    deepest: Ints  # by variable: its value at the node that fixed the most, or -1
    interchangeable: Longs  # a bitset of the values that symmetry makes alike
    solved: Flags  # by component
    suggestion: Ints  # empty, or the cell in which the relaxation names a variable
    generator: Longs
    state: Any


class Tree(NamedTuple):
    supports: Supports
    domains: Domains
    scores: Scores
    cliques: Cliques
    nogoods: Nogoods
    branch: Branch


def new_branch(network: Network, domains: Domains, halvings: int = 0) -> Branch:
    count, index = network.n_variables, network.extents.dtype
    if network.wide:
        halvings += nary.LEAPS * count + int(network.sizes[[*network.wide]].sum())
    deepest = count + halvings + 1
    return Branch(
        decisions=np.zeros((deepest, 3), dtype=np.int32),
        marks=np.zeros((deepest, 4), dtype=np.int64),
        shares=np.zeros(deepest),
        refutations=np.zeros((4096, 3), dtype=np.int32),
        guide=np.full(count, -1, dtype=index),
        deepest=np.full(count, -1, dtype=index),
        interchangeable=np.zeros(len(domains.bits), dtype=np.int64),
        solved=np.zeros(count + 1, dtype=np.bool_),
        suggestion=np.zeros(0, dtype=np.int32),
        generator=np.zeros(1, dtype=np.int64),
        state=record(
            goal=ONE_SOLUTION,
            depth=0,
            floor=0,  # the depth from which it does not backtrack
            refutations=0,
            halved_at=NEVER,  # the first depth that halves; a nogood cannot say that
            component=0,
            nodes=0,
            failures=0,
            restart_at=NEVER,  # a number of failures
            must_backtrack=False,
            woken=0,  # how much of the trail the cliques and nogoods have seen
            deepest_count=-1,
            last_conflict=False,
            culprit=NO_VARIABLE,
            solutions=0,
            share=1.0,  # of the tree, below this node, if all values lead to trees of one size
            explored=0.0,
        ),
    )


@kernel
def advance(
    network: Arcs, search: Tree, native: Store | None, work_limit: int, node_limit: int
) -> int:
    """Search until there is something to report, or a running total reaches its limit."""
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    domains, scores, branch = tree.domains, tree.scores, tree.branch
    state = branch.state
    while True:
        if not nary.has_room(store):
            return OUT_OF_ROOM
        if state.must_backtrack:
            if state.depth <= state.floor:
                return EXHAUSTED
            _refute_last_decision(arcs, tree, store)
            continue
        outcome = propagate(arcs, tree, store, work_limit)
        if outcome == OUT_OF_WORK:
            return OUT_OF_WORK
        if outcome == _FAILED:
            _note_failure(scores, branch)
            nary.note_failure(store)
            continue
        if state.failures >= state.restart_at:
            _restart(arcs, tree, store)
            return RESTARTED

        mark = scores.state.seen
        ordering.follow_trail(arcs, scores, domains)
        nary.note_wide_values(store, scores, mark)
        variable = _next_variable(scores, domains, branch, store)
        if state.goal >= EACH_LEAF and (variable == NO_VARIABLE or scores.degree[variable] == 0):
            state.must_backtrack = True
            if state.goal == EACH_LEAF or not _count_leaf(scores, domains, branch, store):
                return LEAF
        elif variable == NO_VARIABLE:
            state.must_backtrack = state.goal == EACH_SOLUTION
            if state.must_backtrack or not _keep_component(scores, branch):
                return SOLVED
        elif state.nodes >= node_limit:
            return OUT_OF_NODES
        else:
            _decide(arcs, tree, store, variable)


@kernel
def give_up_run(network: Arcs, search: Tree, native: Store) -> None:
    """Restart, even in the middle of propagation."""
    _restart(by_reference(network), by_reference(search), by_reference(native))


@kernel
def aim_at(network: Arcs, search: Tree, native: Store, most: int) -> None:
    """Go back to the root, and decide first that the cost is at `most`, or in its lower half."""
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    branch, state, cost = tree.branch, tree.branch.state, store.state.cost_cell >> 1
    return_to(arcs, tree, store, 0)
    nary.begin_run(store)
    state.must_backtrack, state.share = False, 1.0
    most = max(most, (first_index(store, cost) + store.state.upper_bound) // 2)
    if first_index(store, cost) <= most < last_index(store, cost):
        branch.decisions[0, 0], branch.decisions[0, 2] = NO_VARIABLE, nary.AT_MOST
        branch.marks[0, 2], branch.marks[0, 3] = nary.checkpoint(store, 0, NO_VARIABLE), most
        state.depth, state.halved_at = 1, 0
        keep_indices(store, cost, 0, most)


@inline
def propagate(arcs: Arcs, tree: Tree, store: Store | None, work_limit: int) -> int:
    """Reach the fixed point of the edges, nogoods, native constraints and cliques, in turn."""
    domains, scores, branch = tree.domains, tree.scores, tree.branch
    cliques, nogoods = tree.cliques, tree.nogoods
    has_more = nogoods.state.count > 0 or len(cliques.members) > 0
    while domains.state.work < work_limit:
        if domains.state.queue_head < domains.state.queue_tail:
            arc = revise_neighbours(arcs, tree.supports, domains, take_from_queue(domains))
            if arc != NO_FAILURE:
                ordering.blame_arc(arcs, scores, domains, arc)
                return _FAILED
        elif has_more and branch.state.woken < domains.state.trail_top:
            variable = domains.trail_variable[branch.state.woken]
            branch.state.woken += 1
            wake_cliques(cliques, variable)
            watched = nogoods.state.count > 0 and domains.sizes[variable] == 1
            if watched and not enforce_nogoods(nogoods, domains, variable):
                return _FAILED
        elif nary.has_waiting(store):
            if not nary.run_waiting(store, scores):
                return _FAILED
        elif cliques.state.pending > 0:
            clique = take_clique(cliques)
            if not invoke(cliques.state.filter, (cliques, domains, np.int64(clique))):
                _blame_clique(scores, domains, cliques, clique)
                return _FAILED
        else:
            return CONSISTENT
    return OUT_OF_WORK


@inline
def _blame_clique(scores: Scores, domains: Domains, cliques: Cliques, clique: int) -> None:
    for member in range(cliques.first_member[clique], cliques.first_member[clique + 1]):
        size = domains.sizes[cliques.members[member]]
        if size > 1 and scores.state.refined:
            ordering.blame_variable(scores, cliques.members[member], 0.5 / size)


@inline
def _note_failure(scores: Scores, branch: Branch) -> None:
    state = branch.state
    state.failures += 1
    state.explored += state.share
    state.must_backtrack = True
    if state.last_conflict and state.culprit == NO_VARIABLE and state.depth > state.floor:
        state.culprit = branch.decisions[state.depth - 1, 0]
    if scores.state.fixed_count > state.deepest_count:
        state.deepest_count = scores.state.fixed_count
        for variable in range(len(branch.deepest)):
            branch.deepest[variable] = scores.fixed[variable]


@inline
def _next_variable(scores: Scores, domains: Domains, branch: Branch, store: Store | None) -> int:
    """The last conflict's variable until it takes a value (Lecoutre et al.), else the best."""
    state = branch.state
    if state.culprit != NO_VARIABLE and domains.sizes[state.culprit] > 1:
        return state.culprit
    state.culprit = NO_VARIABLE
    suggested = nary.suggested(store, scores, branch.suggestion, state.component)
    if suggested != NO_VARIABLE:
        return suggested
    return ordering.best_variable(scores, domains, state.component)


@inline
def _decide(arcs: Arcs, tree: Tree, store: Store | None, variable: int) -> None:
    """Try the guide's value or, if that is gone, the one that disturbs the guide least."""
    domains, branch, state = tree.domains, tree.branch, tree.branch.state
    branch.marks[state.depth, 0] = domains.state.trail_top
    branch.marks[state.depth, 1] = state.refutations
    branch.marks[state.depth, 2] = nary.checkpoint(store, state.depth, variable)
    wanted = np.int64(branch.guide[variable])
    way, value = nary.halve(store, variable, wanted, state.depth, branch.generator)  # type: ignore[arg-type]
    if way != nary.EQUAL:
        state.halved_at = min(state.halved_at, state.depth)
    elif value >= 0 and holds(domains, variable, value):
        pass
    elif nary.has_value_heuristic(store, variable):
        value = nary.preferred_value(store, variable, branch.generator)
    elif value < 0:
        value = first_value(domains, variable)
    else:
        left = domains.bits[domains.first_word[variable] :]
        value = least_conflicting(arcs, branch.guide, variable, left, branch.generator)[2]
    branch.decisions[state.depth, 0], branch.decisions[state.depth, 2] = variable, way
    branch.decisions[state.depth, 1] = value if way == nary.EQUAL else 0
    branch.marks[state.depth, 3] = value
    branch.shares[state.depth] = state.share
    state.share /= domains.sizes[variable] if way == nary.EQUAL else 2
    state.depth += 1
    state.nodes += 1
    domains.state.work += 60
    if way == nary.EQUAL:
        assign(domains, variable, value)


@inline
def return_to(arcs: Arcs, tree: Tree, store: Store | None, depth: int) -> None:
    """Undo the decision at `depth`, and all after it."""
    domains, cliques, branch = tree.domains, tree.cliques, tree.branch
    mark = branch.marks[depth, 0]
    ordering.rewind(arcs, tree.scores, domains, mark)
    undo(domains, mark)
    nary.restore(store, branch.marks[depth, 2], mark)
    if branch.state.halved_at >= depth:
        branch.state.halved_at = NEVER
    while cliques.state.pending > 0:
        take_clique(cliques)
    branch.state.depth, branch.state.refutations = depth, branch.marks[depth, 1]
    branch.state.woken = mark


@inline
def _refute_last_decision(arcs: Arcs, tree: Tree, store: Store | None) -> None:
    domains, branch, state = tree.domains, tree.branch, tree.branch.state
    depth = state.depth - 1
    variable, value = branch.decisions[depth, 0], branch.marks[depth, 3]
    return_to(arcs, tree, store, depth)
    if branch.decisions[depth, 2] != nary.EQUAL:
        nary.take_other_half(store, variable, value, branch.decisions[depth, 2])
        state.share, state.must_backtrack = branch.shares[depth] / 2, False
        return
    state.share = branch.shares[depth] * (1 - 1 / domains.sizes[variable])
    if 0 < depth < state.halved_at and state.refutations < len(branch.refutations):
        entry = branch.refutations[state.refutations]
        entry[0], entry[1], entry[2] = variable, value, depth
        state.refutations += 1

    # If one value that no decision uses has failed, so would the others of its kind.
    first = domains.first_word[variable]
    symmetric = has_bit(branch.interchangeable, first, value) and (
        _decided_values(branch, value >> 6) & bit(value) == 0
    )
    for word in range(arcs.words[variable]):
        lost = bit(value) if word == value >> 6 else 0
        if symmetric:
            lost = branch.interchangeable[first + word] & ~_decided_values(branch, word)
        if lost & domains.bits[first + word]:
            remove_bits(domains, variable, first + word, lost & domains.bits[first + word])
    state.must_backtrack = domains.sizes[variable] == 0


@inline
def _decided_values(branch: Branch, word: int) -> int:
    values = 0
    for depth in range(branch.state.depth):
        if branch.decisions[depth, 1] >> 6 == word:
            values |= bit(branch.decisions[depth, 1])
    return values


@inline
def _restart(arcs: Arcs, tree: Tree, store: Store | None) -> None:
    """Go back to the root and on to the next component, keeping the refutations as nogoods."""
    branch, state = tree.branch, tree.branch.state
    for index in range(state.refutations if len(tree.nogoods.literals) else 0):
        entry = branch.refutations[index]
        add_nogood(tree.nogoods, branch.decisions, entry[2], entry[0], entry[1])
    if state.depth > 0:
        return_to(arcs, tree, store, 0)
    state.restart_at, state.culprit = NEVER, NO_VARIABLE
    nary.begin_run(store)
    _next_component(tree.scores, branch)


@inline
def _keep_component(scores: Scores, branch: Branch) -> bool:
    """Make the solution of this component part of the root; False if it was the last."""
    branch.solved[branch.state.component] = True
    branch.state.depth = branch.state.refutations = 0
    branch.state.share, branch.state.halved_at = 1.0, NEVER
    return _next_component(scores, branch)


@inline
def _next_component(scores: Scores, branch: Branch) -> bool:
    components = len(scores.first_block) - 1
    for _ in range(components):
        branch.state.component = (branch.state.component + 1) % components
        if not branch.solved[branch.state.component]:
            return True
    return False


@inline
def _count_leaf(scores: Scores, domains: Domains, branch: Branch, store: Store | None) -> bool:
    """Add the combinations of the component's remaining values; False if int64 might not do."""
    first = scores.first_in_block[scores.first_block[branch.state.component]]
    last = scores.first_in_block[scores.first_block[branch.state.component + 1]]
    domains.state.work += last - first
    combinations = 1
    for place in range(first, last):
        combinations *= min(nary.size_of(store, domains, scores.order[place]), 2**31)
        if combinations >= 2**31:
            return False
    branch.state.solutions += combinations
    return True
