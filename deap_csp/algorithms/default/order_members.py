"""`order-ga` as a member of `auto`'s portfolio."""

from __future__ import annotations

import math
from typing import Any

from deap_csp.algorithms.default.orders import is_about_order, order_of
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import Stop
from deap_csp.run.tuning import Tuning


class OrderSearch(Member):
    """On a few tasks or stops, after the tree, which mostly decides such a problem at once."""

    is_parallel, lists_values = True, False

    def __init__(self, budget: Budget, _: Any = None) -> None:
        from deap_csp.algorithms.default.order_ga import Epochs

        super().__init__(budget)
        self._epochs = Epochs(budget)
        self._generations = self._epochs.generations()

    @staticmethod
    def suits(budget: Budget) -> bool:
        network = budget.network
        return network.derived(order_of).size >= Tuning.SHORTEST_ORDER and not is_about_order(
            network
        )

    def run_for(self, work: int) -> int:
        search = self._epochs.search
        before = search.work
        while search.work - before < work:
            if next(self._generations, "ended"):
                raise Stop("finished")
        return search.work - before


class LargeOrderSearch(OrderSearch):
    """It leads. Its claim falls with each epoch that gains nothing, to leave room for a proof."""

    @staticmethod
    def suits(budget: Budget) -> bool:
        return is_about_order(budget.network)

    @property
    def claim(self) -> float:
        claims = Tuning.ORDER_CLAIMS[self.budget.incumbent.stops_at_solution :]
        order = self.budget.network.derived(order_of)
        most = math.inf if order.is_of_stops else 1 + (order.size / Tuning.PROVABLE_TASKS) ** 3
        return min(most, claims[min(self._epochs.idle, len(claims) - 1)])

    @property
    def head_start(self) -> int:
        if self.budget.incumbent.stops_at_solution:
            return Tuning.HEAD_START
        return Tuning.HEAD_START_FOR_A_PAIR * self.budget.network.derived(order_of).size ** 2
