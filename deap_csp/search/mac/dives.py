"""A first solution from the linear relaxation. A binary problem must not pay for importing it."""

from __future__ import annotations

from typing import Any

from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.mac.tuning import Tuning


def is_left_to_relaxation(budget: Budget) -> bool:
    """Whether the run has wide variables, and a programme that can find their values."""
    priced = budget.goal and budget.goal.priced
    if not priced or not priced.core.wide:
        return False
    return any(it.kind == "relaxation" for it in priced.primitives[:1])


class RelaxedDives(Member):
    """Bounds see late that a choice leaves no room for the wide variables. This sees it at once."""

    suits = staticmethod(is_left_to_relaxation)
    _parts: Any = None
    _failures = Tuning.FIRST_RUN

    def run_for(self, work: int) -> int:
        from deap_csp.search.mac.parts import PartSearch
        from deap_csp.search.mac.strategies import FOLLOWING, adopt

        self._parts = self._parts or PartSearch(self.budget, self.budget.goal.priced)
        adopt(self._parts.mac, FOLLOWING)
        self._failures *= Tuning.GROWTH
        return self._parts.search_all(UNLIMITED, int(min(self._failures, Tuning.COMPLETING))).work
