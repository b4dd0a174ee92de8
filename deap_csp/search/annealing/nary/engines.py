"""The improver. Each call anneals, and then searches under a tightened bound on the cost.

Tightening demands a cost below the best, and repairs the violated constraints by weighting. It
suits a cost that most moves leave as it is, such as a number of bins.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.evaluation.evaluators import new_evaluator, violation_and_cost
from deap_csp.evaluation.moves import count_afresh
from deap_csp.jit.chance import new_seed
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.search.annealing.nary.metropolis import WORK_OF_A_MOVE, anneal, new_annealing
from deap_csp.search.annealing.nary.move_kinds import MoveKinds
from deap_csp.search.annealing.nary.slack import without_slack
from deap_csp.search.annealing.nary.tuning import Tuning
from deap_csp.search.local.move_tables import move_tables_of
from deap_csp.search.local.mover import new_mover

_WORK_OF_A_SLICE = 50_000


class NaryAnnealer(Improver):
    """Weights, temperatures and the worth of each kind of move are learned over all its calls."""

    name, turn, cools = "annealing", 1 / 15, True

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._priced = budget.goal.priced
        network = self._priced.derived(without_slack)
        evaluator = new_evaluator(network, users_follow=True)
        tables = network.derived(move_tables_of)
        evaluator.generator[0] = new_seed()
        self._kinds = MoveKinds(tables)
        self._search = new_annealing(new_mover(evaluator, tables), self._kinds)
        self._stages = Bandit((self._cool, self._tighten), *Tuning.STAGES)
        self._reward(0, 0)
        self._starts = Bandit(Tuning.STARTS, Tuning.STARTS_EVENLY)
        self._longest, self._penalty = 0, 0.0  # of the coolings so far, and as the last left it
        self._other_weights = evaluator.weights.copy()  # each stage has its own

    def improve(self, values: Any, work: int) -> Ints:
        """The best assignment that about this much work finds."""
        budget, search = self.budget, self._search
        search.best[:], search.state.fewest = values, UNLIMITED
        if not len(search.mover.tables.free):
            return search.best.copy()
        started = budget.work
        self._tighten(work // Tuning.SOLVING, until_solved=True)
        work = max(started + work - budget.work, work // 2)
        shares = self._stages.shares().items()
        self._reward(*(self._gain_of(stage, int(share * work)) / share for stage, share in shares))
        # A slack variable that could not be made to follow may have hidden that `values` is better.
        best = min(search.best, values, key=partial(violation_and_cost, self._priced))
        return np.array(best, dtype=search.best.dtype)

    def _reward(self, cooled: float, tightened: float) -> None:
        earned = tightened / (cooled + tightened) if cooled + tightened else Tuning.TIGHTENING
        self._stages.observe(self._cool, 1 - earned, 1)
        self._stages.observe(self._tighten, earned, 1)

    def _gain_of(self, stage: Callable[[int], None], work: int) -> float:
        before = self.budget.incumbent.upper_bound
        stage(work)
        return float(before - self.budget.incumbent.upper_bound)

    def _cool(self, work: int) -> None:
        """One that is much longer than any before can afford to start from the hottest."""
        search, schedule, move = self._search, self._search.schedule, self._search.mover.move
        is_longest = work > Tuning.MUCH_LONGER * self._longest
        start = Tuning.STARTS[0] if is_longest else self._starts.choose()
        usual, cold = self._change_at(Tuning.USUAL), Tuning.COLDEST * self._change_at(Tuning.SLIGHT)
        hot = cold * (Tuning.HOTTEST * usual / cold) ** start
        self._switch_weights(tightens=False)
        move.penalty, move.target = self._penalty or Tuning.FIRST_PENALTY * usual, 0
        schedule.most = Tuning.MOST_PENALTY * usual
        before = search.state.fewest, search.state.cheapest
        upper_bound = self.budget.incumbent.upper_bound
        slices = _slices(work)
        for progress in np.linspace(0, 1, slices).tolist():
            schedule.temperature = hot * (cold / hot) ** progress
            schedule.least = Tuning.LEAST_PENALTY * schedule.temperature
            schedule.weight_growth = Tuning.WEIGHT_GROWTH / Tuning.GROWTH_FALL**progress
            schedule.tolerated = Tuning.TOLERATED / Tuning.TOLERATED_FALL**progress
            schedule.penalty_growth = Tuning.PENALTY_GROWTH * schedule.weight_growth
            self._run_slice(work // slices)
        self._longest, self._penalty = max(self._longest, work), float(move.penalty)
        is_better = (search.state.fewest, search.state.cheapest) < before
        is_record = self.budget.incumbent.upper_bound < upper_bound
        self._starts.learn(start, is_better + Tuning.RECORD * is_record, work + 1)

    def _tighten(self, work: int, until_solved: bool = False) -> None:
        """Violations weigh far less than cost. Without a solution so far, cost does not count."""
        search, state, schedule = self._search, self._search.state, self._search.schedule
        self._switch_weights(tightens=True)
        count_afresh(search.mover.evaluator, search.best)
        schedule.temperature = self._change_at(Tuning.SLIGHT) / Tuning.FROZEN
        schedule.weight_growth = Tuning.WEIGHT_GROWTH
        move, schedule.least = search.mover.move, Tuning.LEAST_PENALTY * schedule.temperature
        move.penalty = schedule.most = schedule.least
        move.target = state.cheapest - 1 if state.fewest == 0 else UNLIMITED
        if until_solved:  # the first call of all must also see some changes in cost
            self._run_slice(0 if self._longest else min(work, Tuning.SHORTEST_SLICE))
        slices = _slices(work)
        for _ in range(slices):
            if not (until_solved and state.fewest == 0):
                self._run_slice(work // slices)

    def _switch_weights(self, tightens: bool) -> None:
        schedule, weights = self._search.schedule, self._search.mover.evaluator.weights
        if schedule.tightens != tightens:
            weights[:], self._other_weights = self._other_weights, weights.copy()
            schedule.tightens = tightens

    def _change_at(self, quantile: float) -> float:
        """The change in cost that this share of the moves stay below, as a power of two."""
        counts = np.cumsum(self._search.changes)
        return float(2.0 ** counts.searchsorted(quantile * counts[-1]))

    def _run_slice(self, work: int) -> None:
        """Each move that is tried is one evaluation."""
        budget, search, state = self.budget, self._search, self._search.state
        evaluator, state.periods = search.mover.evaluator, 0
        moves = budget.reserve_evaluations(work // WORK_OF_A_MOVE + 1)
        unused = moves - anneal(search, moves, work)
        budget.evaluations -= unused
        budget.network.checks += int(evaluator.state.checks)
        spent, evaluator.state.work, evaluator.state.checks = int(evaluator.state.work), 0, 0
        self._kinds.learn()
        kept = (1 - Tuning.WEIGHT_DECAY * search.schedule.weight_growth) ** state.periods
        evaluator.weights[:] = (evaluator.weights * evaluator.units) ** kept / evaluator.units
        budget.offer(search.best, int(state.fewest), int(state.cheapest))
        budget.spend(spent + _WORK_OF_A_SLICE + 10 * len(evaluator.weights))


def _slices(work: int) -> int:
    fewest = min(Tuning.FEWEST_SLICES, work // Tuning.SHORTEST_SLICE)
    return max(fewest, work // WORK_PER_SLICE, 3)
