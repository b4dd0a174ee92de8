"""Simulated annealing on the switches alone, with the wide variables left to the relaxation.

A *switch* is a listed variable of the user's, or the truth of a comparison of wide ones, such as
whether a product is made at all. Once all are set, the linear programme says what the best
quantities cost. Only the best of a cooling gets whole quantities, from a dive that follows it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints
from deap_csp.compiler.ranges import is_left_to_relaxation
from deap_csp.evaluation.evaluators import walking_system
from deap_csp.pulse import paced
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.limits import UNLIMITED, WORK_PER_SLICE
from deap_csp.search.lns.switching import WORK_OF_A_MOVE, anneal, new_switching
from deap_csp.search.lns.tuning import Tuning
from deap_csp.search.mac.parts import PartSearch, Solution
from deap_csp.search.mac.relaxed import follow_until
from deap_csp.search.mac.strategies import FOLLOWING, adopt
from deap_csp.state.evaluator import NO_LEADER


class SwitchAnnealer(Improver):
    name, turn, cools = "switches", 1 / 4, True

    @staticmethod
    def suits(budget: Budget) -> bool:
        priced = budget.goal.priced
        return is_left_to_relaxation(priced) and len(priced.derived(switches_of)) > 0

    @classmethod
    def head_start(cls, budget: Budget) -> int:
        """Among many quantities, the other searches only polish."""
        return Tuning.HEAD_START * is_left_to_relaxation(budget.goal.priced, Tuning.MANY_WIDE)

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        priced = budget.goal.priced
        self._parts, self._switches = PartSearch(budget, priced), priced.derived(switches_of)
        self._walk = new_switching(priced, self._switches)
        self._starts = Bandit(Tuning.HOTTEST)

    def improve(self, values: Any, work: int) -> Ints:
        """The best solution that one cooling of about this much work finds."""
        budget, started, walk = self.budget, self.budget.work, self._walk
        given = np.array(values, dtype=budget.network.sizes.dtype)
        adopt(self._parts.mac, FOLLOWING)
        if (first := self._parts.completed(given)) is None:
            return given
        walk.values[:] = walk.best[:] = first.values[self._switches]
        walk.state.cost = walk.state.least = first.cost
        hottest, cooling = self._starts.choose(), budget.work
        while (progress := (budget.work - cooling) / work) < 1:
            temperature = hottest * (Tuning.COLDEST / hottest) ** progress
            self._run_slice(temperature, min(WORK_PER_SLICE, work // Tuning.FEWEST_SLICES + 1))
        last = self._with_quantities(first) or first
        self._starts.learn(hottest, last.cost < first.cost, budget.work - started + 1)
        return last.values[: len(given)]

    def _run_slice(self, temperature: float, work: int) -> None:
        """Each move that is tried is one evaluation."""
        budget, mac, walk = self.budget, self._parts.mac, self._walk
        assert mac.store is not None
        changes = walk.changes[: walk.state.sampled]
        walk.state.temperature = temperature * np.median(changes) if len(changes) else 0.0
        follow_until(mac, UNLIMITED)
        before, moves, counters = (
            mac.work,
            budget.reserve_evaluations(work // WORK_OF_A_MOVE + 1),
            mac.tree.domains.state,
        )
        tried = anneal(mac.network.arcs, mac.tree, mac.store, walk, moves, work)
        budget.evaluations -= moves - tried
        budget.network.checks += int(counters.checks)
        counters.checks = 0
        budget.spend(mac.work - before)

    def _with_quantities(self, first: Solution) -> Solution | None:
        values, most = first.values.copy(), first.cost - 1
        values[self._switches] = self._walk.best
        for _ in range(Tuning.COMPLETIONS if self._walk.state.least <= most else 0):
            adopt(self._parts.mac, FOLLOWING)
            found = self._parts.search_part(values, self._switches, most, Tuning.TO_COMPLETE)
            if found.best is not None or found.is_exhausted:
                return found.best
        return None


def switches_of(network: NaryNetwork) -> Ints:
    users, numbers = network.n_variables, {*network.core.wide}
    is_switch = np.zeros(network.core.n_variables, dtype=np.bool_)
    is_switch[:users] = (network.sizes > 1) & (walking_system(network)[1][:users] == NO_LEADER)
    is_switch[[*numbers]] = False
    for kind, operands, _, _, defines, _ in paced(network.primitives):
        *inputs, result = [it.variable for it in operands if not it.is_constant] or [0]
        if defines and not numbers.isdisjoint(inputs):
            if result < 0:
                numbers.add(result)
            elif kind == "sum" and network.core.sizes[result] == 2:
                is_switch[result] = True
    return np.flatnonzero(is_switch).astype(np.int32)
