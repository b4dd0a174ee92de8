"""Lazy clause generation as a member of the portfolio.

It branches towards the best solution, whoever found it (Demirović, Chu and Stuckey, "Solution-based
phase saving for CP"), or freely, or it assumes a low cost so as to raise the bound.
"""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.ranges import indices_of, vector_of
from deap_csp.run.bandit import Turns
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.learning.encoding.formula import Unencodable
from deap_csp.search.learning.encoding.network import has_encoders
from deap_csp.search.learning.solver import Outcome, Solver
from deap_csp.search.learning.tuning import Tuning

_GUIDED, _FREE, _PROBE = _WAYS = range(3)


def _network_for(budget: Budget) -> Any:
    """The priced one if it can, so that the clauses outlast the first solution."""
    goal = budget.goal
    if goal is None or goal.priced is None or goal.valuation is not None or goal.is_partial:
        if budget.incumbent.stops_at_solution:
            return budget.network
        return goal.priced if goal.valuation is None else None
    return goal.priced


def _solvers(_: Budget) -> dict[Any, Solver | None]:
    """For `budget.shared`: by network, or None where it cannot be encoded."""
    return {}


class LearningSearch(Member):
    is_complete, lists_values = True, False

    def __init__(self, budget: Budget, _: Any = None) -> None:
        super().__init__(budget)
        self._network, self._solvers = _network_for(budget), budget.shared(_solvers)
        self._cost = self._network.core.n_variables + len(self._network.intervals) - 1
        self._ways, self._way, self._turn_ends = Turns(_WAYS), _FREE, 0
        self._followed: Any = None
        self._asked = self._reach = 0  # of a probe: the most that it may cost, and above the bound

    @staticmethod
    def suits(budget: Budget) -> bool:
        network = _network_for(budget)
        is_nary = isinstance(budget.network, NaryNetwork) or (
            network is not budget.network and budget.goal.tables is None
        )
        return is_nary and network is not None and network.derived(has_encoders)

    @property
    def begins_at(self) -> int:  # type: ignore[override]
        if self._network in self._solvers:
            return 0
        operands = sum(len(primitive.operands) for primitive in self._network.primitives)
        return Tuning.WAIT + Tuning.WAIT_FOR_AN_OPERAND * operands

    @property
    def claim(self) -> float:
        return 0.0 if self._solvers.get(self._network, True) is None else Tuning.CLAIM

    def run_for(self, work: int) -> int:
        if is_new := self._network not in self._solvers:
            try:
                self._solvers[self._network] = Solver(self._network)
            except Unencodable:
                self._solvers[self._network] = None
        if (solver := self._solvers[self._network]) is None:
            return work
        before, end = 0 if is_new else int(solver.state.work), solver.state.work + work
        while solver.state.work < end:
            if solver.state.work >= self._turn_ends:
                self._begin_turn(solver)
            left = min(end, self._turn_ends) - solver.state.work
            self._take(solver, solver.go_on(self.budget, left))
        return int(solver.state.work) - before

    def _begin_turn(self, solver: Solver) -> None:
        incumbent = self.budget.incumbent
        if incumbent.values is not None and incumbent.values is not self._followed:
            self._follow(solver, incumbent.values)
        length = max(Tuning.TURN, int(Tuning.TURN_SHARE * solver.state.work))
        if self._way == _PROBE:
            self._reach //= 4  # it has not been answered
        self._turn_ends = solver.state.work + length
        if incumbent.cost is None:
            self._way = _FREE
        else:
            self._way = self._ways.choose()
            self._ways.charge(self._way, length, dict(zip(_WAYS, Tuning.WAYS)))
        self._ask(solver)

    def _follow(self, solver: Solver, values: Any) -> None:
        """A guide needs values for the helpers too, and those come before its cost is ruled out."""
        self._followed = values
        if self.budget.incumbent.violations:
            return
        solver.assume(solver.equal(*indices_of(self._network, values)))
        if solver.go_on(self.budget, UNLIMITED, Tuning.COMPLETING).values is not None:
            solver.follow()

    def _ask(self, solver: Solver) -> None:
        incumbent, solver.state.is_guided = self.budget.incumbent, self._way == _GUIDED
        if not self._network.is_priced:
            solver.assume()
            return
        least = max(solver.least(self._cost), int(incumbent.lower_bound or 0))
        solver.restrict(solver.at_most([self._cost], [incumbent.upper_bound]))
        solver.restrict(solver.at_least([self._cost], [least]))
        self._asked = min(least + self._reach, (least + incumbent.upper_bound) // 2)
        solver.assume(solver.at_most([self._cost], [self._asked])[: int(self._way == _PROBE)])

    def _take(self, solver: Solver, outcome: Outcome) -> None:
        budget, incumbent, is_priced = self.budget, self.budget.incumbent, self._network.is_priced
        if outcome.core == []:
            incumbent.prove_unsatisfiable()
        if outcome.core:
            solver.restrict(solver.at_least([self._cost], [self._asked + 1]))
            self._reach = 2 * self._reach + 1
        if outcome.values is not None:
            solver.follow()
            cost = int(outcome.values[self._cost]) if is_priced else None
            budget.offer(vector_of(budget.network, outcome.values), 0, cost)
            self._followed = incumbent.values
        if is_priced and incumbent.cost is not None:
            incumbent.prove_bound(self._asked + 1 if outcome.core else solver.least(self._cost))
        if outcome.core or outcome.values is not None:
            self._ask(solver)
