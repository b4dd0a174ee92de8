"""One labelling of a cost network, under a budget. The searches on tables share it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.cost_network import FINENESS, cost_network_of
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.evaluators import violation_and_cost
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED
from deap_csp.search.annealing.tables.cooling import cross, quench
from deap_csp.search.annealing.tables.labelling import new_labelling, place
from deap_csp.search.annealing.tables.tuning import Tuning

WORK_OF_AN_EVALUATION = 25  # about that of a move tried
_WORK_OF_A_CALL = 20_000  # what Python does around a kernel


class Rises(NamedTuple):
    """How much single moves raise the energy of a local minimum."""

    slight: float  # among the least rises of the sites, a small one
    firm: float  # and a large one
    steep: float  # a large one among all


class Walker:
    def __init__(self, budget: Budget) -> None:
        found = budget.network.derived(cost_network_of)
        assert found is not None and budget.goal is not None
        self.budget, self._priced = budget, budget.goal.priced
        self.sites, self.net = found
        self.labelling = new_labelling(self.net)
        self._record = UNLIMITED  # the least energy of a solution that was offered

    @property
    def energy(self) -> int:
        return int(self.labelling.state.energy)

    @property
    def violates_a_difference(self) -> bool:
        own = self.labelling.field[self.net.first_cell[:-1] + self.labelling.labels]
        return bool(own.max() >= self.net.penalty)

    def start_at(self, values: Any) -> Ints:
        """Go to the local minimum next to `values`, and give its labels."""
        place(self.labelling, self.sites.labels_of(values))
        self.settle()
        return self.labelling.labels.copy()

    def run(self, kernel: Callable[[int], Any], work: int) -> int:
        """Call `kernel` with as much of the work as the budget allows. Gives what it took."""
        granted = self.budget.reserve_evaluations(work // WORK_OF_AN_EVALUATION + 1)
        kernel(granted * WORK_OF_AN_EVALUATION)
        spent = int(self.labelling.state.work) + _WORK_OF_A_CALL
        self.labelling.state.work = 0
        self.budget.network.checks += spent // 4
        self.budget.spend(spent)
        return spent

    def settle(self) -> None:
        """Go down to a local minimum, and offer it if it may be the best."""
        quench(self.labelling)
        if self.energy < self._record:
            values = self.sites.values_of(self.labelling.labels)
            violations, cost = self._judged(values)
            self._record = self._record if violations else self.energy
            self.budget.offer(values, violations, cost)

    def take_from(self, labels: Ints) -> None:
        cross(self.labelling, labels)
        self.settle()

    def outcome(self, start: Any) -> Ints:
        """The values of the labelling, or `start` where a price was too low and made them worse."""
        values, start = self.sites.values_of(self.labelling.labels), np.array(start, dtype=np.int32)
        return min(values, start, key=self._judged)

    def crossed(self, first: Any, second: Any) -> Ints:
        labels = self.start_at(second)
        self.start_at(first)
        self.run(lambda _: self.take_from(labels), 0)
        return self.outcome(first)

    def rises(self) -> Rises:
        """From the present labelling, differences aside."""
        net, starts = self.net, self.net.first_cell[:-1]
        soft = self.labelling.field & ((net.penalty - 1) | net.closed)
        rises = soft - soft[starts + self.labelling.labels][net.site_of]
        counts = (soft < net.closed) & (rises > 0)
        if not counts.any():
            return Rises(FINENESS, FINENESS, FINENESS)
        least = np.minimum.reduceat(np.where(counts, rises, net.closed), starts)
        slight, firm = np.quantile(least[least < net.closed], [Tuning.SLIGHT, Tuning.FIRM]).tolist()
        return Rises(slight, firm, max(firm, float(np.quantile(rises[counts], Tuning.FIRM))))

    def _judged(self, values: Ints) -> tuple[int, int]:
        self.labelling.state.work += len(self.net.links) + 5 * len(self.net.differences)
        return violation_and_cost(self._priced, values)
