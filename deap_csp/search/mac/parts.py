"""A short branch and bound on a part of a problem, while the rest stays as it is."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Ints
from deap_csp.native.chance import new_seed
from deap_csp.native.jit import kernel
from deap_csp.native.references import by_reference
from deap_csp.run.budget import WORK_PER_SLICE, Budget
from deap_csp.search.mac import descent, nary
from deap_csp.search.mac.restarts import StructuredMac
from deap_csp.state.store import Store, drop_indices, keep_indices

NO_VARIABLE = -1
_NOTHING = np.zeros(0, dtype=np.int32)
_WORK_OF_A_CALL = 40_000  # what Python does around a part


class Solution(NamedTuple):
    values: Ints  # helpers too
    cost: int


class Outcome(NamedTuple):
    best: Solution | None
    is_exhausted: bool
    work: int


class PartSearch(StructuredMac):
    """One tree for many parts, so that its weights go on learning. It offers what it finds."""

    def __init__(self, budget: Budget) -> None:
        assert budget.goal is not None
        super().__init__(budget.goal.priced)
        self.budget = budget
        self.tree.branch.generator[0] = new_seed()
        self.tree.scores.state.refined = True
        self.prepare(budget, apart=False)
        # Only now, or a root that propagation solves would count as searched.
        self.tree.branch.state.goal = descent.EACH_SOLUTION

    def stop_if_decided(self, budget: Budget, outcome: int) -> None:
        if outcome == descent.EXHAUSTED:
            budget.prove_unsatisfiable()

    def search_part(
        self,
        values: Ints,
        kept: Ints,
        ceiling: int,
        failures: int,
        changed: int = NO_VARIABLE,
    ) -> Outcome:
        """The `kept` variables stay at `values`, and the `changed` one must not.

        Each gain asks for a larger one, so an exhausted part may hold better than its best.
        """
        assert self.store is not None
        budget, state, started = self.budget, self.tree.branch.state, self.work
        _enter(self.network.arcs, self.tree, self.store, values, kept, changed)
        self.store.state.ceiling, state.restart_at = ceiling, state.failures + failures
        best, outcome, told = None, descent.OUT_OF_WORK, started - _WORK_OF_A_CALL
        leap = 0.5
        while outcome not in (descent.RESTARTED, descent.EXHAUSTED):
            outcome = self.step(budget)
            if outcome == descent.SOLVED:
                best = Solution(self.tree.scores.fixed.copy(), self.least_cost)
                self.store.state.ceiling = best.cost - max(1, int(leap))
                leap *= 1.5
                self.follow(best.values)
                state.restart_at = state.failures + failures
                budget.offer(best.values[: self.whole.n_variables], 0, best.cost)
            if self.work - told > WORK_PER_SLICE:
                budget.spend(self.work - told)
                told = self.work
        budget.spend(self.work - told)
        return Outcome(best, outcome == descent.EXHAUSTED, self.work - started + _WORK_OF_A_CALL)

    def search_all(self, ceiling: int, failures: int) -> Outcome:
        return self.search_part(_NOTHING, _NOTHING, ceiling, failures)

    def completed(self, values: Ints, ceiling: int) -> Solution | None:
        """The solution with these values of the user's variables, if it is one."""
        users = np.arange(self.whole.n_variables, dtype=np.int32)
        return self.search_part(values, users, ceiling, 1000).best


@kernel
def _enter(
    network: Arcs, search: descent.Tree, native: Store, values: Ints, kept: Ints, changed: int
) -> None:
    """Go back to the root, and from there take one step down that is never refuted."""
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    branch, state = tree.branch, tree.branch.state
    if state.depth > 0:
        descent.return_to(arcs, tree, store, 0)
    branch.marks[0, 0], branch.marks[0, 1] = tree.domains.state.trail_top, 0
    branch.marks[0, 2] = nary.checkpoint(store, 0, NO_VARIABLE)
    is_possible = True
    for variable in kept:
        is_possible &= keep_indices(store, variable, values[variable], values[variable])
    if changed != NO_VARIABLE:
        is_possible &= drop_indices(store, changed, values[changed], values[changed])
    state.depth = state.floor = 1
    state.must_backtrack, state.culprit = not is_possible, NO_VARIABLE
