"""The annealer as a member of the portfolio. A binary problem must not pay for importing it."""

import random

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.search.annealing.nary.tuning import Tuning


class ColdStarts(Member):
    """Seeks a first solution. It has more kinds of move than the walks, and costs will need it."""

    begins_at = _work = Tuning.FIRST_COLD_START

    @staticmethod
    def suits(budget: Budget) -> bool:
        is_priced = budget.goal is not None and budget.goal.priced is not None
        return is_priced and isinstance(budget.network, NaryNetwork)

    def run_for(self, work: int) -> int:
        from deap_csp.search.annealing.nary.engines import NaryAnnealer

        budget, before = self.budget, self.budget.work
        values = [random.randrange(size) for size in budget.network.sizes]
        budget.shared(NaryAnnealer).improve(values, self._work)
        self._work += self._work // Tuning.COLD_GROWTH
        return budget.work - before
