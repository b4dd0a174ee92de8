"""A search, perhaps of another network, as one stage of a run."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.result import Progress
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, Stop


class Stage(Budget):
    """Counts from 0, and has what is left of the `whole` run's limits, clock and callback.

    Its assignments are the whole's too, and break as many constraints there or fewer. Where the
    whole's evaluations are calls of a black box, only its nodes count there.
    """

    def __init__(self, whole: Budget, network: AnyNetwork, optimises: bool = False) -> None:
        super().__init__(network, whole.allowance, optimises=optimises)
        self._whole, self.clock, self.reporter = whole, whole.clock, whole.reporter
        self._booked = dict.fromkeys(("nodes", "evaluations", "generations"), 0)
        self._checks_booked = network.checks
        self._most_nodes = whole.nodes_to_spend()
        self._most_evaluations -= whole.evaluations
        self._most_generations -= whole.generations
        if network is whole.network:
            self.hints = replace(whole.hints)
        if whole.incumbent.is_black_box:
            self._booked = {"nodes": 0}
            self._most_evaluations = self._most_generations = UNLIMITED

    def solution_by(self, search: Callable[[Budget], Any]) -> Ints | None:
        """None if `search` gives up. A proof that there is none ends the whole run."""
        try:
            search(self)
        except Stop as stop:
            if stop.reason == "solved":
                return self.incumbent.values
            if stop.reason == "unsatisfiable":
                self._whole.incumbent.prove_unsatisfiable()
            raise
        finally:
            self._settle()
        return None

    def offer(self, values: Sequence[int] | Ints, violations: int, cost: Any = None) -> None:
        if 0 < violations < self._whole.incumbent.violations:
            self._settle()
            self._whole.offer(values, violations)
        super().offer(values, violations)

    def progress(self) -> Progress:
        self._settle()
        return self._whole.progress()

    def _settle(self) -> None:
        """Book to the whole what has been spent so far."""
        whole = self._whole
        with self._lock:
            for counter, booked in self._booked.items():
                self._booked[counter] = spent = getattr(self, counter)
                setattr(whole, counter, getattr(whole, counter) + spent - booked)
            if self.network is not whole.network:
                whole.network.checks += self.network.checks - self._checks_booked
                self._checks_booked = self.network.checks


class OptimisingStage(Stage):
    """Improves the whole's best solution by a goal of its own, for a `share` of what is left."""

    def __init__(self, whole: Budget, network: AnyNetwork, share: float) -> None:
        super().__init__(whole, network, optimises=True)
        self.clock, self.hints.branching = copy.copy(whole.clock), whole.hints.branching
        if whole.incumbent.cost is None:  # no later stage could begin
            return
        if share < 1:
            self.clock.limit = self.seconds + share * whole.clock.seconds_left
        for most in ("_most_evaluations", "_most_generations", "_most_nodes"):
            if (left := getattr(self, most)) < UNLIMITED // 2:
                setattr(self, most, math.ceil(share * left))
            else:
                setattr(self, most, UNLIMITED)

    def outcome_of(self, search: Callable[[Budget], Any]) -> str:
        """Its own stop reason, or it raises that of the whole run."""
        whole, reason = self._whole, "finished"
        try:
            if whole.incumbent.cost is not None and (best := whole.incumbent.values) is not None:
                self.hints.start_at_solution(best)
                Budget.offer(self, best, 0)
            search(self)
        except Stop as stop:
            reason = stop.reason
        finally:
            self._settle()
        if reason == "unsatisfiable":
            whole.incumbent.prove_unsatisfiable()
        self.share_bound()
        whole.incumbent.stop_if_good_enough()
        if reason == "time_limit":
            whole.check()
        elif reason in ("max_evaluations", "max_generations", "max_nodes"):
            for left in (whole.evaluations_left, whole.generations_left, whole.nodes_left):
                left()
        elif reason not in ("optimal", "finished"):
            raise Stop(reason)
        return reason

    def share_bound(self) -> None:
        """Tell the whole what follows from the stage's own bound."""

    def offer(self, values: Sequence[int] | Ints, violations: int, cost: Any = None) -> None:
        if not violations and (cost is None or cost <= self.incumbent.upper_bound):
            self._settle()
            self._whole.offer(values, 0)
        Budget.offer(self, values, violations, cost)

    def check(self) -> None:
        self.share_bound()
        super().check()
