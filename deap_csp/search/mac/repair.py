"""MAC makes an assignment a solution, and changes little else."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.jit.chance import new_seed, uniform
from deap_csp.jit.decorators import kernel
from deap_csp.run.budget import Budget
from deap_csp.run.hints import Start
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.search.mac import descent
from deap_csp.search.mac.nary import can_take
from deap_csp.search.mac.ordering import Scores, by_component
from deap_csp.search.mac.parts import for_dives, step_down
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning
from deap_csp.state.domains import Domains
from deap_csp.state.store import Store

# Priorities, beside those from 0 to 1 of the variables that can keep their values.
_FIRST, _DISPLACED = 1e12, 1e-12


class Repair:
    """One tree for many repairs. It is quick, but does not promise the nearest solution."""

    def __init__(self, budget: Budget, mac: Mac | None = None) -> None:
        """`mac` is a tree to share, which `for_dives` has made."""
        self._budget, self.mac = budget, mac or for_dives(budget.network, budget)
        if mac is None:  # helpers follow from the user's variables
            tree, users = self.mac.tree, len(budget.network.names)
            is_users = np.arange(len(tree.domains.sizes), dtype=np.int32) < users
            scores = by_component(tree.scores, is_users.astype(np.int32) - 1)
            self.mac.tree = tree._replace(scores=scores)

    def solution_near(
        self, values: Ints, failures: int, is_first: Flags | None = None
    ) -> Ints | None:
        """Variables take their `values` while they can. A proof that there is none ends the run.

        They come by weighted degree, which learns and suits a hard problem. With `is_first` they
        come at random, those marked before the others, and the result depends on `random` alone.
        One that has lost its value then waits until the end, or it would displace others in turn.
        """
        mac, budget = self.mac, self._budget
        scores, branch = mac.tree.scores, mac.tree.branch
        branch.generator[0], users = new_seed(), len(budget.network.names)
        branch.guide[:users] = values[:users]
        scores.state.by_degree = scores.state.learns = is_first is None
        step_down(mac, failures)
        if is_first is not None:
            _shuffle(scores, is_first, branch.generator)
            if mac.store is not None:
                mac.store.idle[:] = 0
        outcome, waiting = descent.OUT_OF_NODES, int(is_first is not None)
        while outcome not in (descent.SOLVED, descent.RESTARTED):
            if waiting:
                waiting = _defer_displaced(scores, mac.tree.domains, mac.store, values)
            last_node = budget.nodes + waiting if waiting else UNLIMITED
            outcome = mac.advance(budget, last_node=last_node)
        return scores.fixed[: len(values)].copy() if outcome == descent.SOLVED else None


def repair_start(start: Start, budget: Budget) -> None:
    """Offer the nearest solution that some short dives find, if they find any."""
    if start.is_solution:
        budget.offer(start.values, 0)
    repair, is_given = Repair(budget), start.given >= 0
    least = int(start.is_suspect.any())  # a broken constraint needs a change
    nearest: Ints | None = None
    try:
        for dive in range(Tuning.DIVES):
            # Every other dive keeps first what is in no broken constraint.
            is_first = is_given if dive % 2 else is_given & ~start.is_suspect
            found = repair.solution_near(start.values, Tuning.DIVE_FAILURES, is_first)
            if found is not None:
                nearest = found if nearest is None else min(nearest, found, key=start.distance)
            is_nearest = nearest is not None and start.distance(nearest) <= least
            if is_nearest or repair.mac.work > Tuning.DIVING:
                break
    except (Stop, KeyboardInterrupt):
        if nearest is not None:
            with suppress(Stop):
                budget.offer(nearest, 0)
        raise
    if nearest is not None:
        budget.offer(nearest, 0)


@kernel
def _shuffle(scores: Scores, is_first: Flags, generator: Longs) -> None:
    for variable in range(len(is_first)):
        rank = 1.001 - uniform(generator)
        scores.priority[variable] = rank * _FIRST if is_first[variable] else rank


@kernel
def _defer_displaced(scores: Scores, domains: Domains, store: Store | None, values: Ints) -> int:
    """Also counts the first variables that are still free."""
    waiting = 0
    for variable in range(len(values)):
        if not can_take(store, domains, variable, values[variable]):
            scores.priority[variable] = _DISPLACED
        waiting += domains.sizes[variable] > 1 and scores.priority[variable] > 2
    for block in range(len(scores.stale)):
        scores.stale[block] = True
    return waiting
