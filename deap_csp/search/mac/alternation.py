"""The brancher for an n-ary network. No one strategy suits all models, so they take turns."""

from __future__ import annotations

import math

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints
from deap_csp.run.bandit import Turns
from deap_csp.run.budget import Budget
from deap_csp.search.mac import strategies
from deap_csp.search.mac.relaxed import follow_until, promise_of, try_relaxation
from deap_csp.search.mac.restarts import Brancher, GeometricRestarts, Techniques
from deap_csp.search.mac.strategies import adopt
from deap_csp.search.mac.tree import Mac
from deap_csp.search.mac.tuning import Tuning, by_work_left


class Alternation(Brancher):
    """The strategy that seems nearest to a proof gets the most work, and the longest runs."""

    def __init__(self, mac: Mac, budget: Budget, techniques: Techniques) -> None:
        super().__init__(mac, budget, techniques)
        assert isinstance(mac.whole, NaryNetwork)
        listed = strategies.OPTIMISING if mac.whole.is_priced else strategies.SATISFYING
        self.weights = {
            it: weight
            for it, weight in listed.items()
            if not it.is_relaxed or try_relaxation(mac, budget)
        }
        self._turns = Turns(self.weights)
        self._restarts = {it: GeometricRestarts(Tuning.STRATEGY_SLOW_GROWTH) for it in self.weights}
        self._work_left = dict.fromkeys(self.weights, math.inf)
        self._strategy, self._run_start = self._turns.choose(), 0

    def begin_run(self, guide: Ints | None) -> float:
        self._strategy = strategy = self._turns.choose()
        use, failures = self.techniques, self._restarts[strategy].failures
        adopt(self.mac, strategy, guide, use.refined_weights)
        is_short = strategy.order == "weights" and failures < Tuning.STRATEGY_LAST_CONFLICT_RUNS
        self.mac.tree.branch.state.last_conflict = use.last_conflict and is_short
        return failures

    def before_slice(self) -> None:
        if self._strategy.is_relaxed:
            # Its nodes may be very dear, so its run must not hold up the others without reason.
            promise = promise_of(self.mac, self.budget.incumbent.upper_bound)
            worth = Tuning.LEAST_WORTH + promise**Tuning.PROMISE_POWER
            self.weights[self._strategy] = Tuning.RELAXED_WEIGHT * worth
            if not self._run_start:  # there is no estimate yet, and its first dive may be long
                self.work_left = Tuning.HOPELESS
            allowed = int(worth * (Tuning.RELAXED_RUN + self._run_start))
            follow_until(self.mac, self._run_start + allowed)

    def end_run(self, work: int, work_left: float) -> None:
        strategy, self._run_start = self._strategy, self.mac.work
        self._work_left[strategy] = work_left
        prover = min(self._work_left, key=self._work_left.__getitem__)
        self.work_left = self._work_left[prover]
        is_hopeful = strategy is prover and work_left < Tuning.STRATEGY_HOPELESS
        self._restarts[strategy].lengthen(is_hopeful)
        favoured = {prover: by_work_left(Tuning.PROVER_WEIGHTS, self.work_left)}
        self._turns.charge(strategy, work, self.weights | favoured)
