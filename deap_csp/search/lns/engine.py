"""Large neighbourhood search (Shaw): free some related variables, and let MAC place them better."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.analysis.cost_network import cost_network_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.lns.neighbourhoods import Neighbourhood, Neighbourhoods
from deap_csp.search.lns.tuning import Tuning
from deap_csp.search.mac.ordering import NO_VARIABLE
from deap_csp.search.mac.parts import Outcome, PartSearch, Solution
from deap_csp.search.mac.relaxed import promise_of, small_without_relaxation
from deap_csp.search.mac.repair import Repair
from deap_csp.search.mac.strategies import Strategy, Values, adopt
from deap_csp.search.mac.tuning import Tuning as TreeTuning


class NeighbourhoodSearch(Improver):
    name, turn = "neighbourhoods", 1 / 30

    @classmethod
    def work_before(cls, budget: Budget) -> int:
        """On cost tables the annealers gain much before a tree is even set up."""
        found = budget.network.derived(cost_network_of)
        return 0 if found is None else Tuning.WAIT_FOR_A_LINK * len(found[1].neighbours)

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget)
        self._set_up(budget.goal.priced.derived(small_without_relaxation) or budget.goal.priced)
        self._neighbourhoods = Neighbourhoods(budget.goal.priced)
        self._roles, self._chance = self._neighbourhoods.roles, self._neighbourhoods.chance
        self._users = budget.network.n_variables
        self._temperatures = Bandit(Tuning.TEMPERATURES)
        self._step = 1.0  # the size of a typical gain
        self._relaxed_work = 0

    def _set_up(self, priced: NaryNetwork) -> None:
        self._parts = PartSearch(self.budget, priced)
        self._tree, self._repair = self._parts.mac, Repair(self.budget, self._parts.mac)

    def improve(self, values: Any, work: int) -> Ints:
        """The best solution within about this much work."""
        budget, hottest = self.budget, self._temperatures.choose()
        if self._tree.whole is not budget.goal.priced and self._tree.work > TreeTuning.PLAIN_START:
            self._set_up(budget.goal.priced)
        started = budget.work
        current = best = first = self._solution_near(self._vector(values))
        if current is None or best is None or first is None:
            return self._vector(values)
        spent = 0
        while spent < work and len(self._roles.bases[0].units):
            temperature = hottest * self._step * max(0.0, 1 - Tuning.COOLING * spent / work)
            slack = int(temperature * self._chance.exponential())
            found, used = self._move(current, slack, best.cost)
            current, spent = found or current, spent + used
            best = current if current.cost <= best.cost else best
        self._temperatures.learn(hottest, best.cost < first.cost, budget.work - started)
        return best.values[: self._users]

    def recombine(self, first: Any, second: Any, work: int) -> Ints:
        """The best solution found that keeps what two parents share."""
        tree, roles = self._tree, self._roles
        one, other = (self._solution_near(self._vector(it)) for it in (first, second))
        if one is None or other is None:
            return self._vector(first)
        kept = self._neighbourhoods.kept(0, np.zeros(len(roles.bases[0].units), dtype=np.bool_))
        is_shared = one.values[kept] == other.values[kept]
        mixed = np.where(self._chance.random(len(one.values)) < 0.5, one.values, other.values)
        adopt(tree, Strategy("weights", "guided"), mixed)
        found = self._parts.search_part(one.values, kept[is_shared], UNLIMITED, Tuning.TO_RECOMBINE)
        return (found.best or one).values[: self._users]

    def _vector(self, values: Any) -> Ints:
        return np.array(values, dtype=self.budget.network.sizes.dtype)

    def _move(self, current: Solution, slack: int, record: int) -> tuple[Solution | None, int]:
        tried = self._neighbourhoods.around(current.values)
        outcome = self._replace(current, tried, slack)
        found, gain = outcome.best, 0.0
        if found is not None:
            gain = 1.0 if found.cost < record else Tuning.SIDEWAYS * (found.cost <= current.cost)
            if found.cost < current.cost:
                self._step *= ((current.cost - found.cost) / self._step) ** Tuning.STEP_FADING
        self._neighbourhoods.learn(tried, outcome.is_exhausted, gain, outcome.work)
        return found, outcome.work

    def _replace(self, current: Solution, tried: Neighbourhood, slack: int) -> Outcome:
        """Seek a better solution or, as often, another that is not much worse."""
        tree, chance, changed = self._tree, self._chance, NO_VARIABLE
        (basis, _, freed, kept), bound = tried, current.cost - 1
        units, is_time = self._roles.bases[basis]
        movable = units[freed]
        if is_time is not None:
            movable = self._roles.choices[np.isin(self._roles.choice_inputs, movable)]
        if len(movable) and chance.random() < Tuning.FORCED:
            changed, bound = int(movable[chance.integers(len(movable))]), current.cost + slack
        values: Values = "guided" if chance.random() < Tuning.GUIDED else "cheapest"
        share = Tuning.RELAXED * promise_of(tree, current.cost) ** TreeTuning.PROMISE_POWER
        is_relaxed = self._relaxed_work < share * tree.work
        adopt(tree, Strategy("weights", values, is_relaxed), current.values)
        outcome = self._parts.search_part(current.values, kept, bound, Tuning.FAILURES, changed)
        self._relaxed_work += is_relaxed * outcome.work
        return outcome

    def _solution_near(self, values: Ints) -> Solution | None:
        adopt(self._tree, Strategy("weights", "guided"), values)
        if (found := self._parts.completed(values)) is not None:
            return found
        before, repaired = self._tree.work, self._repair.solution_near(values, Tuning.TO_REPAIR)
        self.budget.spend(self._tree.work - before)
        return None if repaired is None else self._parts.completed(repaired)
