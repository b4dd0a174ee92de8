"""The best assignment of a run so far, and the bounds on the cost."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import numpy as np

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import RecentCosts, exact_cost, key_of
from deap_csp.model.objective import Number
from deap_csp.result import Improvement
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.run.sufficiency import Sufficiency


class Incumbent:
    """It stops the run once nothing better can be found. Any thread may use it."""

    def __init__(self, network: AnyNetwork, optimises: bool) -> None:
        self._network, self._lock = network, threading.Lock()
        self._dtype = network.sizes.dtype
        self.goal = goal = network.goal if optimises else None
        self.is_black_box = goal is not None and goal.priced is None
        """Whether only Python knows the cost. An evaluation is then one call of it."""
        self.stops_at_solution = goal is None
        self.sufficiency: Sufficiency | None = None
        self.values: Ints | None = None
        self.violations = UNLIMITED
        self.cost: Number = None  # exact, of the best solution
        self.lower_bound = goal.lower_bound if goal and goal.priced else None
        self.upper_bound = UNLIMITED if not goal or goal.upper_bound is None else goal.upper_bound
        """No cost above this, as kernels reckon it, is worth finding."""
        self.unvalued: Ints | None = None  # a solution whose objective is unknown or undefined
        self.recent = RecentCosts()
        self.history: list[Improvement] = []

    @property
    def is_optimal(self) -> bool:
        return None not in (self.lower_bound, self.cost) and self.lower_bound >= self.cost

    def cost_of(
        self, solution: Sequence[int] | Ints, cost: Any, book: Callable[[int], Any]
    ) -> Number | None:
        """Exact; None if it has none, or is known to be too dear. It books each black-box call."""
        assert self.goal is not None
        if cost is not None:
            if self.is_black_box:
                return cost
            if cost > self.upper_bound:
                return None
            if self.goal.valuation is None:
                return int(cost)
        if self.cost is None and (self.is_black_box or self.goal.is_partial):
            self.unvalued = np.array(solution, dtype=self._dtype)
        if not self.is_black_box:
            cost = exact_cost(self._network, solution)
            return None if cost is None or cost >= self.upper_bound + 1 else cost
        if key_of(solution) not in self.recent:
            book(1)
        return self.recent.cost_of(self._network, solution)

    def keep(self, values: Sequence[int] | Ints, cost: Any, moment: Improvement) -> bool:
        """Keep a copy if it is the best so far. Says whether the cost has fallen."""
        with self._lock:
            is_cheaper = cost is not None and (self.cost is None or cost < self.cost)
            if is_cheaper:
                self.cost = cost
                self.upper_bound = UNLIMITED if self.is_black_box else math.ceil(cost) - 1
            if is_cheaper or moment.violations < self.violations:
                self.values, self.violations = (
                    np.array(values, dtype=self._dtype),
                    moment.violations,
                )
                self.history.append(self.with_standing(moment))
        if is_cheaper:
            self.stop_if_good_enough()
        return is_cheaper

    def prove_bound(self, cost: Any) -> None:
        """No solution that is better than the best so far costs less than this."""
        with self._lock:
            cost = cost if self.cost is None else min(cost, self.cost)
            self.lower_bound = cost if self.lower_bound is None else max(self.lower_bound, cost)
        self.stop_if_good_enough()

    def prove_unsatisfiable(self) -> NoReturn:
        """End the run with the verdict that there is no solution, or none better."""
        if self.cost is not None:
            self.prove_bound(self.cost)
        raise Stop("unsatisfiable")

    @contextmanager
    def until_solved(self) -> Iterator[None]:
        """The block, which may know nothing of costs, ends at its first solution."""
        before, self.stops_at_solution = self.stops_at_solution, True
        try:
            yield
        except Stop as stop:
            if stop.reason != "solved":
                raise
        finally:
            self.stops_at_solution = before

    def objective_at(self, cost: Number | None) -> Number | None:
        return None if self.goal is None or cost is None else self.goal.reported(cost)

    def with_standing(self, report: Any) -> Any:
        """Fill in the objective and the bound of a `Progress` or an `Improvement`."""
        if self.goal is not None:
            report.objective = self.objective_at(self.cost)
            report.bound, report.optimal = self.objective_at(self.lower_bound), self.is_optimal
        return report

    def stop_if_good_enough(self) -> None:
        if self.is_optimal:
            self.with_standing(self.history[-1])
            raise Stop("optimal")
        if self.sufficiency is not None and self.cost is not None:
            standing = map(self.objective_at, (self.cost, self.lower_bound))
            if reason := self.sufficiency.reason_to_stop(*standing):
                raise Stop(reason)
