"""A first solution from the linear relaxation. A binary problem must not pay for importing it."""

from __future__ import annotations

from typing import Any

from deap_csp.compiler.ranges import is_left_to_relaxation
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.mac.tuning import Tuning


class RelaxedDives(Member):
    """Bounds see late that a choice leaves no room for the wide variables. This sees it at once."""

    _parts: Any = None
    _failures = Tuning.FIRST_RUN

    @staticmethod
    def suits(budget: Budget) -> bool:
        return is_left_to_relaxation(budget.goal and budget.goal.priced)

    def run_for(self, work: int) -> int:
        from deap_csp.search.mac.parts import PartSearch
        from deap_csp.search.mac.strategies import FOLLOWING, adopt

        self._parts = self._parts or PartSearch(self.budget, self.budget.goal.priced)
        adopt(self._parts.mac, FOLLOWING)
        self._failures *= Tuning.GROWTH
        return self._parts.search_all(UNLIMITED, int(min(self._failures, Tuning.COMPLETING))).work
