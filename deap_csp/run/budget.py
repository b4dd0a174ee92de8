"""What a run may spend, what it has spent, and the best that it has found."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from time import perf_counter
from typing import Any, NoReturn, TypeVar

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.compiler.pulse import pulse
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.evaluation.costs import RecentCosts, exact_cost, key_of
from deap_csp.model.objective import Number
from deap_csp.model.tally import this_thread
from deap_csp.native.clock import solving_time
from deap_csp.result import Improvement, Progress
from deap_csp.run.hints import Start

Tool = TypeVar("Tool")

UNLIMITED = 2**62
WORK_PER_SLICE = 4_000_000
"""A unit of work takes about two nanoseconds."""
SECONDS_BETWEEN_CALLBACKS = 0.1


class Stop(BaseException):
    """Ends a run from any depth, DEAP's loops included. Not an error, so not an `Exception`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Allowance:
    """The limits of a run; None means no limit."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    max_generations: int | None = None
    max_nodes: int | None = None


class Budget:
    """An algorithm adds its work to the counters, offers what it finds, and calls `check`.

    It asks `evaluations_left` or `nodes_left` before it spends, so that no limit is passed.
    """

    def __init__(
        self,
        network: AnyNetwork,
        allowance: Allowance | None = None,
        callback: Callable[[Progress], Any] | None = None,
        optimises: bool = False,
    ) -> None:
        allowance = allowance or Allowance()
        self.goal = network.goal if optimises else None
        self.best_cost: Number = None  # exact, of the best solution
        self.least_cost = 0 if self.goal and self.goal.priced else None  # proved
        self.ceiling = (
            UNLIMITED if not self.goal or self.goal.ceiling is None else self.goal.ceiling
        )
        """No cost above this, as kernels reckon it, is worth finding."""
        self.is_black_box = self.goal is not None and self.goal.priced is None
        """Whether only Python knows the cost. An evaluation is then one call of it."""
        self.recent = RecentCosts()
        self.is_endless = False  # whether the user has set no limit that would end the run
        self.unvalued: Ints | None = None  # a solution whose objective is unknown or undefined
        self.start: Start | None = None
        self.work = 0  # what optimising operators have told `spend`
        self.after_work: Callable[[int], None] | None = None  # lets another search take turns
        self._stops_at_solution = self.goal is None
        self._tools: dict[Any, Any] = {}
        self.network = network
        self.evaluations = 0
        self.nodes = 0
        self.generations = 0
        self.best: Ints | None = None
        self.best_violations = UNLIMITED
        self.history: list[Improvement] = []
        self.phases: dict[str, dict[str, float]] = {}
        self.logbook: Any = None
        self.after_walk: Callable[[Any], None] | None = None  # lets another search take turns
        self.cancelled: str | None = None  # a stop reason, set by another thread
        self.deadline = math.inf  # by `perf_counter`: when the caller will stop the run
        self.is_ending = False  # the clock or the callback has stopped the run

        self._time_limit = math.inf if allowance.time_limit is None else allowance.time_limit
        self._max_evaluations = _or(allowance.max_evaluations, UNLIMITED)
        self._max_generations = _or(allowance.max_generations, UNLIMITED)
        # A node evaluates a partial assignment, so one limit can bound every algorithm.
        self._max_nodes = _or(
            allowance.max_nodes, UNLIMITED if self.is_black_box else self._max_evaluations
        )
        self._node_limit = "max_evaluations" if allowance.max_nodes is None else "max_nodes"
        self._callback = callback
        self._lock = threading.Lock()
        self._owner = threading.get_ident()  # the callback runs on this thread alone
        self._next_callback = 0.0
        self._tally = this_thread.tally  # what the user's operators check through the problem
        self._checks_before = network.checks + self._tally.checks
        self._started = solving_time()

    @property
    def seconds(self) -> float:
        return solving_time() - self._started

    @property
    def seconds_left(self) -> float:
        """To plan by. It has no end under any limit on work, so that a seed repeats."""
        counts = min(self._max_evaluations, self._max_generations, self._max_nodes) < UNLIMITED
        left = min(self._time_limit - self.seconds, self.deadline - perf_counter())
        return math.inf if counts else left

    @property
    def checks(self) -> int:
        return int(self.network.checks + self._tally.checks - self._checks_before)

    def for_part(self, network: AnyNetwork) -> Budget:
        """A budget for a related network that ends when this one's time does."""
        part = Budget(network)
        part._started, part._time_limit = self._started, self._time_limit
        return part

    def evaluations_left(self) -> int:
        """How many evaluations may still be made. Stops the run if none may."""
        if self.evaluations >= self._max_evaluations:
            raise Stop("max_evaluations")
        return self._max_evaluations - self.evaluations

    def reserve_evaluations(self, wanted: int) -> int:
        """Book up to `wanted` evaluations ahead of making them, as threads must. Says how many."""
        with self._lock:
            granted = min(wanted, self.evaluations_left())
            self.evaluations += granted
        return granted

    def nodes_left(self) -> int:
        """How many nodes may still be opened. Stops the run if none may."""
        if self.nodes >= self._max_nodes:
            raise Stop(self._node_limit)
        return self._max_nodes - self.nodes

    def nodes_to_spend(self) -> int:
        """As `nodes_left`, but it may be 0: propagation alone can still decide a problem."""
        return max(0, self._max_nodes - self.nodes)

    def generations_left(self) -> int:
        """How many generations may still be bred. Stops the run if none may."""
        if self.generations >= self._max_generations:
            raise Stop("max_generations")
        return self._max_generations - self.generations

    def take_start(self) -> Ints | None:
        """The start's values, for the first walk or population that asks; after that, None."""
        if self.start is None or self.start.is_taken:
            return None
        self.start.is_taken = True
        return self.start.values.copy()

    def tool(self, make: Callable[[Budget], Tool]) -> Tool:
        """`make(self)`, once for each thread: for a search that learns over many calls."""
        if (key := (make, threading.get_ident())) not in self._tools:
            self._tools[key] = make(self)
        return self._tools[key]

    def spend(self, work: int) -> None:
        """An optimising search calls this after each slice, in the place of `check`."""
        self.work += int(work)
        self.check()
        if self.after_work is not None:
            self.after_work(int(work))

    def offer(self, values: Sequence[int] | Ints, violations: int, cost: Any = None) -> None:
        """Keep a copy of `values` if it is the best so far. Stops if none can be better.

        `cost` saves working it out. It is as kernels reckon it, or exact where they cannot.
        """
        is_solution = violations == 0
        cost = self._exact(values, cost) if is_solution and self.goal is not None else None
        if is_solution and self.goal is not None and cost is None:
            violations = 1
        with self._lock:
            is_cheaper = cost is not None and (self.best_cost is None or cost < self.best_cost)
            if is_cheaper:
                self.best_cost = cost
                self.ceiling = UNLIMITED if self.is_black_box else math.ceil(cost) - 1
            if is_cheaper or violations < self.best_violations:
                self.best = np.array(values, dtype=np.int32)
                self.best_violations = int(violations)
                moment = Improvement(self.evaluations, self.seconds, int(violations))
                self.history.append(self._with_standing(moment))
        if is_cheaper:
            self._stop_if_optimal()
            self._report(self.seconds)
        if is_solution and self._stops_at_solution:
            raise Stop("solved")

    def _exact(self, values: Sequence[int] | Ints, cost: Any) -> Number | None:
        """The cost of a solution; None if it has none, or is known to be too dear."""
        assert self.goal is not None
        if cost is not None:
            if self.is_black_box:
                return cost
            if cost > self.ceiling:
                return None
            if self.goal.valuation is None:
                return int(cost)
        if self.best_cost is None and (self.is_black_box or self.goal.is_partial):
            self.unvalued = np.array(values, dtype=np.int32)
        if not self.is_black_box:
            cost = exact_cost(self.network, values)
            return None if cost is None or cost >= self.ceiling + 1 else cost
        if key_of(values) not in self.recent:
            self.reserve_evaluations(1)
        return self.recent.cost_of(self.network, values)

    @contextmanager
    def until_solved(self) -> Iterator[None]:
        """The block, which may know nothing of costs, ends at its first solution."""
        before, self._stops_at_solution = self._stops_at_solution, True
        try:
            yield
        except Stop as stop:
            if stop.reason != "solved":
                raise
        finally:
            self._stops_at_solution = before

    def prove_bound(self, cost: Any) -> None:
        """No solution that is better than the best so far costs less than this."""
        with self._lock:
            cost = cost if self.best_cost is None else min(cost, self.best_cost)
            self.least_cost = cost if self.least_cost is None else max(self.least_cost, cost)
        self._stop_if_optimal()

    def prove_unsatisfiable(self) -> NoReturn:
        """End the run with the verdict that there is no solution, or none better."""
        if self.best_cost is not None:
            self.prove_bound(self.best_cost)
        raise Stop("unsatisfiable")

    @property
    def is_optimal(self) -> bool:
        least, best = self.least_cost, self.best_cost
        return least is not None and best is not None and least >= best

    def objective_at(self, cost: Number | None) -> Number | None:
        return None if self.goal is None or cost is None else self.goal.reported(cost)

    def _stop_if_optimal(self) -> None:
        if self.is_optimal:
            self._with_standing(self.history[-1])
            raise Stop("optimal")

    def _with_standing(self, report: Any) -> Any:
        if self.goal is not None:
            report.objective = self.objective_at(self.best_cost)
            report.bound, report.optimal = self.objective_at(self.least_cost), self.is_optimal
        return report

    def check(self) -> None:
        """Stop the run if its time is up or it was cancelled. Call it every few milliseconds."""
        if self.cancelled is not None:
            raise Stop(self.cancelled)
        self.look_at_clock()
        pulse()

    def look_at_clock(self) -> None:
        """Stop the run if its time is up, and tell the callback if that is due."""
        seconds = self.seconds
        if seconds >= self._time_limit:
            self.is_ending = True
            raise Stop("time_limit")
        if seconds >= self._next_callback:
            self._report(seconds)

    def end_generation(self) -> None:
        """Count a finished generation and tell the callback."""
        self.generations += 1
        self._report(self.seconds)
        self.check()

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Book what is spent inside the block to `phases[name]`."""
        before = self._spent()
        try:
            yield
        finally:
            booked = self.phases.setdefault(name, dict.fromkeys(before, 0))
            for counter, amount in self._spent().items():
                booked[counter] += amount - before[counter]

    def _spent(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in ("seconds", "evaluations", "checks", "nodes")}

    def _report(self, seconds: float) -> None:
        if self._callback is None or threading.get_ident() != self._owner:
            return
        self._next_callback = seconds + SECONDS_BETWEEN_CALLBACKS
        violations = None if self.best is None else self.best_violations
        counters = self.evaluations, self.checks, self.nodes, self.generations
        if self._callback(self._with_standing(Progress(seconds, *counters, violations))):
            self.is_ending = True
            raise Stop("callback")


def _or(limit: int | None, default: int) -> int:
    return default if limit is None else min(limit, UNLIMITED)
