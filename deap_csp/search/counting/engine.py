"""The search for a proof by counting, in a portfolio."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.pulse import paced
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.search.counting.tuning import Tuning

if TYPE_CHECKING:
    from deap_csp.search.counting.descent import Descent


class CountingProof(Member):
    """It sees too few people or hours, which no tree can count. It rests once the rows are met."""

    def __init__(self, budget: Budget, parameters: Any = None) -> None:
        super().__init__(budget, parameters)
        assert isinstance(budget.network, NaryNetwork)
        self._network = network = budget.network
        operands = sum(len(it.operands) for it in paced(network.primitives))
        operands += 2 * network.core.n_edges
        self._setting_up = Tuning.SETTING_UP * operands
        self.begins_at = max(Tuning.LEAST_WAIT, Tuning.WAIT * operands)
        self._descent: Descent | None = None
        self._claim = Tuning.CLAIM

    @staticmethod
    def suits(budget: Budget) -> bool:
        kinds = {it.kind for it in paced(getattr(budget.network, "primitives", ()))}
        return "sum" in kinds and not kinds & {"paths", "order", "machine", "cumulative"}

    @property
    def claim(self) -> float:
        return self._claim

    def run_for(self, work: int) -> int:
        if (descent := self._descent) is None:
            from deap_csp.search.counting.descent import descent_on

            self._descent = descent_on(self._network) if self._claim else None
            self._claim = Tuning.CLAIM if self._descent else 0.0
            return self._setting_up
        before = descent.work
        if descent.advance(work):
            self.budget.incumbent.prove_unsatisfiable()
        self.budget.check()
        if descent.is_feasible:
            self._claim = 0.0
        elif descent.steps >= Tuning.LATE_FROM_STEP:
            self._claim = Tuning.LATE_CLAIM
        # At rest, it gives up what it is owed, or it would be called again at once.
        return max(descent.work - before, work * descent.is_feasible)
