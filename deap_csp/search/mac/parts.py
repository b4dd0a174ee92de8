"""Short searches below a root that never changes, such as branch and bound on a part."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Arcs, Ints
from deap_csp.jit.chance import new_seed
from deap_csp.jit.decorators import kernel
from deap_csp.jit.references import by_reference
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.search.mac import descent, nary
from deap_csp.search.mac.ordering import NO_VARIABLE
from deap_csp.search.mac.preprocessing import preprocess
from deap_csp.search.mac.tree import Mac, Objective
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state.store import Store, drop_indices, keep_indices

_NOTHING = np.zeros(0, dtype=np.int32)
_WORK_OF_A_CALL = 40_000  # what Python does around a part


class Solution(NamedTuple):
    values: Ints  # helpers too
    cost: int


class Outcome(NamedTuple):
    best: Solution | None
    is_exhausted: bool
    work: int


def for_dives(network: AnyNetwork, budget: Budget) -> Mac:
    """A tree that leaves each solution to its caller."""
    mac = Mac(network, objective=Objective())
    preprocess(mac, budget)
    # Only now, or a root that propagation solves would count as searched.
    mac.tree.branch.state.goal = descent.EACH_SOLUTION
    return mac


def step_down(mac: Mac, failures: int) -> None:
    """Go back to the root, and from there take one step down that is never refuted."""
    _step_down(mac.network.arcs, mac.tree, mac.store, failures)


class PartSearch:
    """One tree for many parts, so that its weights go on learning. It offers what it finds."""

    def __init__(self, budget: Budget, priced: AnyNetwork) -> None:
        self._budget, self.mac = budget, for_dives(priced, budget)
        self.mac.tree.branch.generator[0] = new_seed()

    def search_part(
        self, values: Ints, kept: Ints, most: int, failures: int, changed: int = NO_VARIABLE
    ) -> Outcome:
        """For a cost of at `most`, where the `kept` stay at `values`, and the `changed` must not.

        Each gain asks for a larger one, so an exhausted part may hold better than its best.
        """
        budget, mac, state = self._budget, self.mac, self.mac.tree.branch.state
        assert mac.store is not None
        started, bounds = mac.work - _WORK_OF_A_CALL, mac.store.state
        step_down(mac, failures)
        state.must_backtrack = not _restrict(mac.store, values, kept, changed)
        bounds.upper_bound = most
        best, outcome, told, leap = None, descent.OUT_OF_WORK, started, Tuning.FIRST_LEAP
        while outcome not in (descent.RESTARTED, descent.EXHAUSTED):
            outcome = mac.step(budget)
            if outcome == descent.SOLVED:
                best = Solution(mac.tree.scores.fixed.copy(), mac.least_cost)
                bounds.upper_bound, leap = best.cost - max(1, int(leap)), Tuning.LEAP_GROWTH * leap
                mac.follow(best.values)
                state.restart_at = state.failures + failures
                budget.offer(best.values[: mac.whole.n_variables], 0, best.cost)
            if mac.work - told > WORK_PER_SLICE:
                budget.spend(mac.work - told)
                told = mac.work
        budget.spend(mac.work - told)
        return Outcome(best, outcome == descent.EXHAUSTED, mac.work - started)

    def search_all(self, most: int, failures: int) -> Outcome:
        return self.search_part(self.mac.tree.scores.fixed, _NOTHING, most, failures)

    def refutes(self, most: int, work: int) -> bool:
        """Whether propagation alone shows, within this much work, that no solution is so cheap."""
        budget, mac, started = self._budget, self.mac, self.mac.work
        assert mac.store is not None
        step_down(mac, 1)
        mac.store.state.upper_bound, mac.store.idle[:] = most, 0
        outcome = mac.step(budget, work, last_node=budget.nodes)
        budget.spend(mac.work - started)
        return outcome == descent.EXHAUSTED

    def completed(self, values: Ints) -> Solution | None:
        """The solution with these values of the user's variables, if it is one."""
        users = np.arange(self.mac.whole.n_variables, dtype=np.int32)
        return self.search_part(values, users, UNLIMITED, Tuning.COMPLETING).best


@kernel
def _step_down(network: Arcs, search: descent.Tree, native: Store | None, failures: int) -> None:
    arcs, tree, store = by_reference(network), by_reference(search), by_reference(native)
    branch, state = tree.branch, tree.branch.state
    if state.depth > 0:
        descent.return_to(arcs, tree, store, 0)
    branch.marks[0, 0], branch.marks[0, 1] = tree.domains.state.trail_top, 0
    branch.marks[0, 2] = nary.checkpoint(store, 0, NO_VARIABLE)
    nary.begin_run(store)
    state.depth = state.floor = 1
    state.must_backtrack, state.culprit = False, NO_VARIABLE
    state.restart_at = state.failures + failures


@kernel
def _restrict(native: Store, values: Ints, kept: Ints, changed: int) -> bool:
    store, is_possible = by_reference(native), True
    for variable in kept:
        is_possible &= keep_indices(store, store.twin[variable], values[variable], values[variable])
    if changed != NO_VARIABLE:
        is_possible &= drop_indices(store, store.twin[changed], values[changed], values[changed])
    return is_possible
