"""The problems that have searches of their own. Each is imported only if it is needed."""

from __future__ import annotations

from deap_csp.algorithms.default.orders import is_about_order, order_of
from deap_csp.algorithms.registry import Request, find_algorithm
from deap_csp.analysis.structure import is_colouring
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Specialist


class FewestColours(Specialist):
    """Every algorithm gets the bound of a clique."""

    @staticmethod
    def suits(budget: Budget) -> bool:
        has_colours = budget.goal is not None and bool(budget.goal.colour_costs)
        return has_colours and budget.network.derived(is_colouring)

    def run(self, request: Request) -> None:
        from deap_csp.algorithms.default import fewest_colours

        fewest_colours.bound_by_clique(self.budget)
        if request.takes_specialists and request.toolbox is None:
            fewest_colours.descend(self.budget, request)
        else:
            request.run(self.budget)


class BlackBox(Specialist):
    @staticmethod
    def suits(budget: Budget) -> bool:
        return budget.incumbent.is_black_box

    def run(self, request: Request) -> None:
        budget, network = self.budget, self.budget.network
        is_on_orders = request.algorithm == "order-ga" and network.derived(order_of).size
        if is_on_orders or not request.takes_specialists:
            request.run(budget)
            return
        from deap_csp.algorithms.default import black_box

        if request.algorithm == "auto" and is_about_order(network):
            black_box.find_a_solution(budget)
            Request("order-ga", find_algorithm("order-ga").parameters(), None, False).run(budget)
        else:
            black_box.run(request, budget)


class Priorities(Specialist):
    """A toolbox of the user's belongs to the problem's own network, and so stays with that."""

    @staticmethod
    def suits(budget: Budget) -> bool:
        return budget.goal is not None and bool(budget.goal.levels)

    def run(self, request: Request) -> None:
        is_rounded = self.budget.goal.valuation is not None
        if request.toolbox is None and (is_rounded or request.algorithm == "auto"):
            from deap_csp.algorithms.default import priorities

            priorities.descend(self.budget, request)
        else:
            request.run(self.budget)
