"""`auto` after its first solution: memetic search, with turns for branch and bound."""

from __future__ import annotations

import threading
from collections import deque
from functools import partial
from typing import NamedTuple

from deap_csp.run.budget import UNLIMITED, Budget
from deap_csp.search.mac.bounding import BoundingMac
from deap_csp.search.mac.restarts import Techniques

_HEAD_START = 20_000_000  # work for the tree alone: many problems never need the rest
_SHORTEST_TURN = 1_000_000
# The tree's work for each unit of the memetic search's, by the work that a proof seems to need.
_SHARES = ((2e10, 1.0), (1e14, 1 / 2), (1e30, 1 / 4), (1e60, 1 / 10))
_LEAST_SHARE, _MOST_EARNED = 1 / 30, 1.5


class _Gain(NamedTuple):
    moment: int  # in work
    by_tree: bool
    size: float


class _Turns:
    """Gives the tree work by how near it is to a proof, and by what it has gained of late."""

    def __init__(self, budget: Budget, tree: BoundingMac) -> None:
        self._budget, self._tree = budget, tree
        self._credit, self._cost = 0.0, budget.best_cost
        self._gains: deque[_Gain] = deque()
        self._lock = threading.Lock()

    def after_work(self, work: int) -> None:
        budget, tree = self._budget, self._tree
        if not self._lock.acquire(blocking=False):  # the tree's own work, or another thread's
            return
        try:
            self._note_gain(by_tree=False)
            self._credit += work * self._share()
            if self._credit > _SHORTEST_TURN:
                before = tree.total_work
                tree.run_for(budget, int(self._credit))
                self._credit -= tree.total_work - before
                self._note_gain(by_tree=True)
        finally:
            self._lock.release()

    def _note_gain(self, by_tree: bool) -> None:
        before, self._cost, now = self._cost, self._budget.best_cost, self._budget.work
        if before is not None and self._cost is not None and self._cost < before:
            self._gains.append(_Gain(now, by_tree, float(before - self._cost)))
        while self._gains and self._gains[0].moment < now // 3:
            self._gains.popleft()

    def _share(self) -> float:
        left = self._tree.work_left
        for_proof = next((share for most, share in _SHARES if left < most), _LEAST_SHARE)
        own = sum(gain.size for gain in self._gains if gain.by_tree)
        total = sum(gain.size for gain in self._gains)
        if not total:  # the best may well be the optimum
            return 1.5 * for_proof
        return max(for_proof, _MOST_EARNED * (own / total) ** 2)


def optimise(budget: Budget, techniques: Techniques, jobs: int, tree_alone: bool) -> None:
    """Search until a `Stop`. Each job has a population of its own, and all share the best."""
    tree = BoundingMac(budget, techniques)
    tree.run_for(budget, UNLIMITED if tree_alone else _HEAD_START)
    # Imported here, since DEAP and the walks are not needed for an easy problem.
    from deap_csp.algorithms.default import memetic_costs
    from deap_csp.run import threads

    budget.after_work, network = _Turns(budget, tree).after_work, budget.network
    parts = [
        partial(memetic_costs.run, network, budget, memetic_costs.make_toolbox(network))
        for _ in range(jobs)
    ]
    if jobs > 1:
        threads.run_together(budget, parts)
    parts[0]()
