"""The brancher for a binary network: dom/wdeg, and short runs on the weights of a walk."""

from __future__ import annotations

import numpy as np

from deap_csp.compiler.network import Floats, Ints
from deap_csp.run.budget import Budget
from deap_csp.search.mac.restarts import Brancher, GeometricRestarts, Techniques
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning


class WeightedDegree(Brancher):
    def __init__(self, mac: Mac, budget: Budget, techniques: Techniques) -> None:
        super().__init__(mac, budget, techniques)
        self._restarts = GeometricRestarts(Tuning.HOPELESS_GROWTH)

    def begin_run(self, guide: Ints | None) -> float:
        scores, branch, use = self.mac.tree.scores, self.mac.tree.branch, self.techniques
        failures = self._restarts.failures
        branch.state.last_conflict = use.last_conflict and failures < Tuning.LAST_CONFLICT_RUNS
        if guide is not None:
            branch.guide[: len(guide)] = guide
        # A walk's weights get short runs of their own. Mixed into ours, they slow the search.
        hinted = self.budget.hints.weights if use.share_weights else None
        is_hinted = scores.state.by_degree and hinted is not None and self._has_core(hinted)
        scores.state.by_degree = not is_hinted
        if is_hinted:
            scores.priority[:] = hinted
        return failures * Tuning.HINTED_RUN if is_hinted else failures

    def end_run(self, work: int, work_left: float) -> None:
        tree, targets = self.mac.tree, self.mac.network.arcs.target
        if (scores := tree.scores).state.by_degree:
            self.work_left = work_left
            learned = scores.extra + np.bincount(targets, scores.arc_weight - 1, len(scores.extra))
            self.has_structure = len(tree.cliques.members) > 0 or self._has_core(learned)
            self._restarts.lengthen(work_left <= Tuning.HOPELESS)

    def _has_core(self, weights: Floats) -> bool:
        """Whether the weights gather on a few variables, where a short proof may then be found."""
        ranked = np.sort(weights[self.mac.component_of >= 0])
        return bool(ranked[-(len(ranked) // 10 + 1) :].sum() > Tuning.CORE_SHARE * ranked.sum())
