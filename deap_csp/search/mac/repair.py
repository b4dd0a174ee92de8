"""MAC makes a proposed assignment a solution, and changes little else."""

from __future__ import annotations

from deap_csp.compiler.network import Arcs, Flags, Ints
from deap_csp.native.chance import new_seed, uniform
from deap_csp.native.jit import kernel
from deap_csp.native.references import by_reference
from deap_csp.run.budget import UNLIMITED, Budget
from deap_csp.search.mac import descent, nary
from deap_csp.search.mac.ordering import NO_VARIABLE, Scores
from deap_csp.search.mac.restarts import StructuredMac
from deap_csp.state.domains import Domains, holds
from deap_csp.state.store import Store

# Priorities, beside those from 0 to 1 of the variables that can keep their values.
_FIRST, _DISPLACED, _HELPER = 1e12, 1e-12, 1e-24


class Repair(StructuredMac):
    """One tree for many repairs. It learns nothing, so each depends on `random` alone."""

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.network)
        self._budget = budget
        self.tree.scores.state.by_degree = self.tree.scores.state.learns = False
        self.prepare(budget, apart=False)
        # Only now, or a root that propagation solves would count as searched.
        self.tree.branch.state.goal = descent.EACH_SOLUTION

    def stop_if_decided(self, budget: Budget, outcome: int) -> None:
        if outcome == descent.EXHAUSTED:
            budget.prove_unsatisfiable()

    def solution_near(self, values: Ints, is_first: Flags, failures: int) -> Ints | None:
        """Variables take their `values` while they can, those marked before the others.

        One that has lost its value waits until the end, or it would displace others in turn.
        """
        budget, scores, branch = self._budget, self.tree.scores, self.tree.branch
        branch.generator[0], users = new_seed(), len(values)
        branch.guide[:users] = values
        if self.store is not None:
            self.store.idle[:] = 0
        _enter(self.network.arcs, self.tree, self.store, is_first, failures)
        outcome, waiting = descent.OUT_OF_NODES, 1
        while outcome not in (descent.SOLVED, descent.RESTARTED, descent.EXHAUSTED):
            if waiting:
                waiting = _defer_displaced(scores, self.tree.domains, values)
            outcome = self.step(budget, last_node=budget.nodes + waiting if waiting else UNLIMITED)
        return scores.fixed[:users].copy() if outcome == descent.SOLVED else None


@kernel
def _enter(
    network: Arcs, search: descent.Tree, native: Store | None, is_first: Flags, failures: int
) -> None:
    """Go back to the root, and from there one step down, so that the root never changes."""
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    scores, branch, state = tree.scores, tree.branch, tree.branch.state
    if state.depth > 0:
        descent.return_to(arcs, tree, store, 0)
    branch.marks[0, 0], branch.marks[0, 1] = tree.domains.state.trail_top, 0
    branch.marks[0, 2] = nary.checkpoint(store, 0, NO_VARIABLE)
    state.depth = state.floor = 1
    state.must_backtrack, state.restart_at = False, state.failures + failures
    for variable in range(len(scores.priority)):
        if variable < len(is_first):
            rank = 1.001 - uniform(branch.generator)
            scores.priority[variable] = rank * _FIRST if is_first[variable] else rank
        else:
            scores.priority[variable] = _HELPER


@kernel
def _defer_displaced(scores: Scores, domains: Domains, values: Ints) -> int:
    """Also counts the first variables that are still free."""
    waiting = 0
    for variable in range(len(values)):
        if not holds(domains, variable, values[variable]):
            scores.priority[variable] = _DISPLACED
        waiting += domains.sizes[variable] > 1 and scores.priority[variable] > 2
    for block in range(len(scores.stale)):
        scores.stale[block] = True
    return waiting
