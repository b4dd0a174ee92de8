"""Large neighbourhood search (Shaw): free some related variables, and let MAC place them better.

It learns which variables to keep, how to choose those to free, and how many.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from deap_csp.analysis.cost_network import cost_network_of
from deap_csp.analysis.roles import Roles
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints
from deap_csp.jit.chance import new_seed
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Improver
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.lns import destroy
from deap_csp.search.lns.tuning import Tuning
from deap_csp.search.mac.ordering import NO_VARIABLE
from deap_csp.search.mac.parts import Outcome, PartSearch, Solution
from deap_csp.search.mac.relaxed import promise_of, small_without_relaxation
from deap_csp.search.mac.repair import Repair
from deap_csp.search.mac.strategies import Focus, Strategy, Values, adopt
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
        self._roles: Roles = budget.goal.priced.derived(Roles)
        self._users = budget.network.n_variables
        self._chance = np.random.default_rng(new_seed())
        bases = [*range(len(self._roles.bases))]
        self._bases = Bandit(bases)
        self._operators = {basis: Bandit(destroy.OPERATORS) for basis in bases}
        self._temperatures = Bandit(Tuning.TEMPERATURES)
        self._sizes: dict[Any, float] = defaultdict(lambda: Tuning.FIRST_SIZE)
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
        kept = self._kept(0, np.zeros(len(roles.bases[0].units), dtype=np.bool_))
        is_shared = one.values[kept] == other.values[kept]
        mixed = np.where(self._chance.random(len(one.values)) < 0.5, one.values, other.values)
        adopt(tree, Strategy("weights", "guided", focus=self._focus(0)), mixed)
        found = self._parts.search_part(one.values, kept[is_shared], UNLIMITED, Tuning.TO_RECOMBINE)
        return (found.best or one).values[: self._users]

    def _vector(self, values: Any) -> Ints:
        return np.array(values, dtype=self.budget.network.sizes.dtype)

    def _move(self, current: Solution, slack: int, record: int) -> tuple[Solution | None, int]:
        basis = self._bases.choose()
        operator = self._operators[basis].choose()
        units = self._roles.bases[basis].units
        size = self._sizes[basis, operator]
        wanted = min(len(units), 2 + int(size * len(units) * self._chance.uniform(*Tuning.SPREAD)))
        freed = operator(destroy.Request(self._roles, units, current.values, wanted, self._chance))
        outcome = self._replace(current, basis, freed, slack)
        size *= Tuning.LARGER if outcome.is_exhausted else Tuning.SMALLER
        self._sizes[basis, operator] = min(1.0, max(0.5 / len(units), size))

        found, gain = outcome.best, 0.0
        if found is not None:
            gain = 1.0 if found.cost < record else Tuning.SIDEWAYS * (found.cost <= current.cost)
            if found.cost < current.cost:
                self._step *= ((current.cost - found.cost) / self._step) ** Tuning.STEP_FADING
        self._bases.learn(basis, gain, outcome.work)
        self._operators[basis].learn(operator, gain, outcome.work)
        return found, outcome.work

    def _replace(self, current: Solution, basis: int, freed: Flags, slack: int) -> Outcome:
        """Seek a better solution or, as often, another that is not much worse."""
        tree, chance, changed = self._tree, self._chance, NO_VARIABLE
        units, is_time = self._roles.bases[basis]
        kept, bound = self._kept(basis, freed), current.cost - 1
        movable = units[freed]
        if is_time is not None:
            movable = self._roles.choices[np.isin(self._roles.choice_inputs, movable)]
        if len(movable) and chance.random() < Tuning.FORCED:
            changed, bound = int(movable[chance.integers(len(movable))]), current.cost + slack
        values: Values = "guided" if chance.random() < Tuning.GUIDED else "cheapest"
        share = Tuning.RELAXED * promise_of(tree, current.cost) ** TreeTuning.PROMISE_POWER
        is_relaxed = self._relaxed_work < share * tree.work
        focus = "relaxed" if is_relaxed else self._focus(basis)
        adopt(tree, Strategy("weights", values, focus=focus), current.values)
        outcome = self._parts.search_part(current.values, kept, bound, Tuning.FAILURES, changed)
        self._relaxed_work += is_relaxed * outcome.work
        return outcome

    def _focus(self, basis: int) -> Focus:
        return None if self._roles.bases[basis].never_kept is None else "choices"

    def _kept(self, basis: int, freed: Flags) -> Ints:
        roles = self._roles
        units, is_time = roles.bases[basis]
        if is_time is None:
            return units[~freed]
        is_kept = np.zeros(self._tree.network.n_variables, dtype=np.bool_)
        is_kept[units[freed]] = True
        undone = roles.choices[is_kept[roles.choice_inputs]]
        is_kept[units], is_kept[roles.choices], is_kept[undone] = ~freed & ~is_time, True, False
        return np.flatnonzero(is_kept).astype(np.int32)

    def _solution_near(self, values: Ints) -> Solution | None:
        adopt(self._tree, Strategy("weights", "guided"), values)
        if (found := self._parts.completed(values)) is not None:
            return found
        before, repaired = self._tree.work, self._repair.solution_near(values, Tuning.TO_REPAIR)
        self.budget.spend(self._tree.work - before)
        return None if repaired is None else self._parts.completed(repaired)
