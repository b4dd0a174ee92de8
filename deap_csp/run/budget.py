"""What a run has spent, against what it may spend. Every search is handed one."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.model.tally import this_thread
from deap_csp.pulse import pulse
from deap_csp.result import Improvement, Progress
from deap_csp.run.hints import Hints
from deap_csp.run.incumbent import Incumbent
from deap_csp.run.limits import UNLIMITED, Allowance, Clock, Stop
from deap_csp.run.reporting import Reporter
from deap_csp.run.tuning import Tuning

Search = TypeVar("Search")


class Budget:
    """A search adds its work to the counters, offers what it finds, and calls `check`.

    It asks `evaluations_left` or `nodes_left` before it spends, so that no limit is passed.
    """

    def __init__(
        self,
        network: AnyNetwork,
        allowance: Allowance | None = None,
        callback: Callable[[Progress], Any] | None = None,
        optimises: bool = False,
    ) -> None:
        self.network = network
        self.allowance = allowance = allowance or Allowance()
        self.clock = Clock(allowance.time_limit)
        self.incumbent = Incumbent(network, optimises)
        self.reporter = Reporter(callback)
        self.hints = Hints()
        self.evaluations = self.nodes = self.generations = 0
        self.work = 0  # of all searches but a portfolio's own tree
        self._most_evaluations = _or_unlimited(allowance.max_evaluations)
        self._most_generations = _or_unlimited(allowance.max_generations)
        # A node evaluates a partial assignment, so one limit can bound every algorithm.
        is_shared = allowance.max_nodes is None and not self.incumbent.is_black_box
        self._most_nodes = _or_unlimited(
            allowance.max_evaluations if is_shared else allowance.max_nodes
        )
        self._last_gain: tuple[int, int] | None = None  # the length of the history, and the work
        self._searches: dict[Any, Any] = {}
        self._lock = threading.Lock()
        self._tally = this_thread.tally  # what the user's operators check through the problem
        self._checks_before = network.checks + self._tally.checks

    @property
    def goal(self) -> Any:
        """What a solution costs; None if the run does not optimise."""
        return self.incumbent.goal

    @property
    def checks(self) -> int:
        return int(self.network.checks + self._tally.checks - self._checks_before)

    @property
    def seconds(self) -> float:
        return self.clock.seconds

    @property
    def seconds_left(self) -> float:
        """To plan by. It has no end under any limit on work, so that a seed repeats."""
        counts = min(self._most_evaluations, self._most_generations, self._most_nodes) < UNLIMITED
        return math.inf if counts else self.clock.seconds_left

    def evaluations_left(self) -> int:
        """How many evaluations may still be made. Stops the run if none may."""
        return _some(self._most_evaluations - self.evaluations, "max_evaluations")

    def generations_left(self) -> int:
        return _some(self._most_generations - self.generations, "max_generations")

    def nodes_left(self) -> int:
        reason = "max_evaluations" if self.allowance.max_nodes is None else "max_nodes"
        return _some(self.nodes_to_spend(), reason)

    def nodes_to_spend(self) -> int:
        """As `nodes_left`, but it may be 0: propagation alone can still decide a problem."""
        return max(0, self._most_nodes - self.nodes)

    def reserve_evaluations(self, wanted: int) -> int:
        """Book up to `wanted` evaluations ahead of making them, as threads must. Says how many."""
        with self._lock:
            granted = min(wanted, self.evaluations_left())
            self.evaluations += granted
        return granted

    def shared(self, make: Callable[[Budget], Search]) -> Search:
        """`make(self)`, once for each thread, so that an operator learns from call to call."""
        if (key := (make, threading.get_ident())) not in self._searches:
            self._searches[key] = make(self)
        return self._searches[key]

    def offer(self, values: Sequence[int] | Ints, violations: int, cost: Any = None) -> None:
        """Hand an assignment to the incumbent. Stops the run if none can be better.

        `cost` saves working it out. It is as kernels reckon it, or exact where they cannot.
        """
        incumbent, is_solution, exact = self.incumbent, violations == 0, None
        if is_solution and self.goal is not None:
            exact = incumbent.cost_of(values, cost, self.reserve_evaluations)
            violations = exact is None
        if incumbent.keep(
            values, exact, Improvement(self.evaluations, self.seconds, int(violations))
        ):
            self._report()
        if is_solution and incumbent.stops_at_solution:
            raise Stop("solved")

    def spend(self, work: int) -> None:
        """Book a slice of work, and `check`."""
        self.work += int(work)
        self.check()
        if self._last_gain is not None:
            self._stop_if_stale(*self._last_gain)

    def end_when_stale(self) -> None:
        """For an incomplete search for better solutions, which no limit of the user's would end."""
        if self.allowance.is_endless:
            self._last_gain = 0, 0

    def _stop_if_stale(self, gains: int, gained_at: int) -> None:
        """It waits longer on a larger problem, and for as much work as came before a gain."""
        patience = Tuning.MOST_PATIENCE
        if self.incumbent.cost is not None:
            values = self.network.core.sizes[: self.network.n_variables].sum()
            patience = min(patience, Tuning.PATIENCE_FOR_A_VALUE * int(values))
        if len(self.incumbent.history) > gains:
            self._last_gain = len(self.incumbent.history), self.work
        elif self.work - gained_at >= max(patience, gained_at):
            raise Stop("finished")

    def check(self) -> None:
        """Stop the run if its time is up or it was cancelled. Call it every few milliseconds."""
        if self.clock.cancelled is not None:
            raise Stop(self.clock.cancelled)
        self.look_at_clock()
        pulse()

    def look_at_clock(self) -> None:
        """Stop the run if its time is up, and tell the callback if that is due."""
        if (seconds := self.clock.seconds) >= self.clock.limit:
            self.clock.stop("time_limit")
        if seconds >= self.reporter.next_due:
            self._report()

    def end_generation(self) -> None:
        self.generations += 1
        self._report()
        self.check()

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Book what is spent inside the block to the reporter's `phases[name]`."""
        booked = self.reporter.phase(name)
        before = {counter: getattr(self, counter) for counter in booked}
        try:
            yield
        finally:
            for counter in booked:
                booked[counter] += getattr(self, counter) - before[counter]

    def progress(self) -> Progress:
        incumbent = self.incumbent
        violations = None if incumbent.values is None else incumbent.violations
        counters = self.evaluations, self.checks, self.nodes, self.generations
        progress = incumbent.with_standing(Progress(self.seconds, *counters, violations))
        progress._values = incumbent.values
        return progress

    def _report(self) -> None:
        if self.reporter.is_told_to_stop(self.progress):
            self.clock.stop("callback")


def _or_unlimited(limit: int | None) -> int:
    return UNLIMITED if limit is None else min(limit, UNLIMITED)


def _some(left: int, reason: str) -> int:
    if left <= 0:
        raise Stop(reason)
    return left
