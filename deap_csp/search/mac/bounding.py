"""Branch and bound in a portfolio. Between its runs it probes for a bound."""

from __future__ import annotations

from typing import Any

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.search.mac.alternation import Alternation
from deap_csp.search.mac.parts import PartSearch, Solution
from deap_csp.search.mac.relaxed import small_without_relaxation
from deap_csp.search.mac.restarts import RestartingSearch, Techniques
from deap_csp.search.mac.strategies import adopt
from deap_csp.search.mac.tree import Mac, Minimise
from deap_csp.search.mac.tuning import Tuning, by_work_left


class BranchAndBound(Member):
    is_complete = True

    def __init__(self, budget: Budget, parameters: Techniques, network: Any = None) -> None:
        """`network` stands in for the goal's priced one."""
        super().__init__(budget, parameters)
        if network is None:
            network = budget.goal.priced
            if (plain := network.derived(small_without_relaxation)) is not None:
                BranchAndBound(budget, parameters, plain).run_for(Tuning.PLAIN_START)
        self._use, self._parts = parameters, PartSearch(budget, network)
        self.mac = Mac(network, objective=Minimise())
        self._search = RestartingSearch(self.mac, Alternation, budget, parameters)
        self._best: Solution | None = None
        self._reach, self._probes = 0.5, 0
        self._has_bisected = False
        self._search.begin_run(self._guide())

    @property
    def claim(self) -> float:
        return by_work_left(Tuning.OPTIMISING_CLAIMS, self._search.brancher.work_left)

    def run_for(self, work: int) -> int:
        mac, probes = self.mac, self._parts.mac
        before, end = mac.work + probes.work, mac.work + work
        while mac.work < end:
            if mac.work >= Tuning.WITHOUT_PARTS and not self._has_bisected:
                self._bisect()
            if self._search.advance(end - mac.work):
                while (
                    probes.work < Tuning.PROBING * (mac.work - Tuning.WITHOUT_PARTS)
                    and self._probe()
                ):
                    pass
                self._search.begin_run(self._guide())
        return mac.work + probes.work - before

    def _bisect(self) -> None:
        """A destructive bound (Klein and Scholl): the least cost that propagation leaves."""
        incumbent, probes = self.budget.incumbent, self._parts.mac
        self._has_bisected, most = True, int(incumbent.upper_bound)
        end = probes.work + Tuning.BISECTING
        while (least := int(incumbent.lower_bound or 0)) <= most and probes.work < end:
            if self._parts.refutes(middle := (least + most) // 2, end - probes.work):
                incumbent.prove_bound(middle + 1)
            else:
                most = middle - 1

    def _probe(self) -> bool:
        """Ask for a far better solution. Either answer narrows the gap; False if there is none."""
        incumbent, brancher = self.budget.incumbent, self._search.brancher
        least = int(incumbent.lower_bound or 0)
        if incumbent.values is None or least >= incumbent.upper_bound:
            return False
        assert isinstance(brancher, Alternation)
        strategies = list(brancher.weights)
        adopt(self._parts.mac, strategies[self._probes % len(strategies)], self._guide())
        most = least + int(self._reach * (incumbent.upper_bound - least))
        self._probes += 1
        outcome = self._parts.search_all(most, Tuning.PROBE_FAILURES + 2 * self._probes)
        is_decided = outcome.is_exhausted or outcome.best is not None
        if outcome.is_exhausted and outcome.best is None:
            incumbent.prove_bound(most + 1)
        if not is_decided:
            self._reach = Tuning.REACHES[self._probes % len(Tuning.REACHES)]
        return is_decided

    def _guide(self) -> Ints | None:
        """The best solution, and once parts are searched its helpers too."""
        best = self.budget.incumbent.values
        if not self._use.value_guide:
            return None
        if best is None or self.budget.incumbent.cost is None:
            return self.mac.tree.branch.deepest
        if self.mac.work < Tuning.WITHOUT_PARTS:
            return best
        if self._best is None or not np.array_equal(self._best.values[: len(best)], best):
            self._best = self._parts.completed(best)
        return best if self._best is None else self._best.values
