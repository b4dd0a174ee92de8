"""Lazy clause generation as a member of the portfolio. Its ways to search take turns."""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.primitives import Primitive
from deap_csp.pulse import paced
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.search.learning.encoding.formula import Unencodable
from deap_csp.search.learning.encoding.network import has_encoders
from deap_csp.search.learning.tuning import Tuning

if TYPE_CHECKING:
    from deap_csp.search.learning.ways import Ways

_PAIRED_KINDS = ("machine", "boxes", "peak", "paths", "travel", "mileage")


def _network_for(budget: Budget) -> Any:
    """The priced one if it can, so that the clauses outlast the first solution."""
    goal = budget.goal
    if goal is None or goal.priced is None or goal.valuation is not None or goal.is_partial:
        if budget.incumbent.stops_at_solution:
            return budget.network
        return goal.priced if goal.valuation is None else None
    return goal.priced


def _count_pairs(primitive: Primitive) -> int:
    """Those of its tasks, boxes, breaks or stops that each get a literal for their order."""
    items = len(primitive.operands) // 2
    if primitive.kind == "breaks":
        return items * len(primitive.parameters)
    return items**2 if primitive.kind in _PAIRED_KINDS else 0


def _searches(_: Budget) -> dict[Any, Ways | None]:
    """For `budget.shared`: by network, or None where it cannot be encoded."""
    return {}


class LearningSearch(Member):
    is_complete, lists_values = True, False

    def __init__(self, budget: Budget, _: Any = None) -> None:
        super().__init__(budget)
        self._network, self._searches = _network_for(budget), budget.shared(_searches)

    @staticmethod
    def suits(budget: Budget) -> bool:
        """Edges and tables of costs have searches of their own."""
        network, goal = _network_for(budget), budget.goal
        is_nary = isinstance(budget.network, NaryNetwork)
        is_nary |= network is not budget.network and goal.tables is None
        if not (is_nary and network is not None and network.derived(has_encoders)):
            return False
        stops = sum(it.parameters.stops for it in paced(network.primitives) if it.kind == "paths")
        return budget.incumbent.stops_at_solution or stops <= Tuning.MOST_STOPS

    @property
    def begins_at(self) -> int:  # type: ignore[override]
        if self._network in self._searches:
            return 0
        views = [view for it in paced(self._network.primitives) for view in it.operands]
        entries = sum(scale.size for _, scale in {*views} if scale.table is not None)
        wait = Tuning.WAIT_FOR_AN_OPERAND * len(views) + Tuning.WAIT_FOR_AN_ENTRY * entries
        pairs = sum(map(_count_pairs, self._network.primitives))
        return Tuning.WAIT + wait + Tuning.WAIT_FOR_A_PAIR * pairs

    @property
    def claim(self) -> float:
        if self._network not in self._searches:
            return Tuning.CLAIM
        ways = self._searches[self._network]
        return 0.0 if ways is None else Tuning.CLAIM if ways.is_hopeful else Tuning.LEAST_CLAIM

    def run_for(self, work: int) -> int:
        if self._network not in self._searches:
            from deap_csp.search.learning.ways import Ways

            self._searches[self._network] = None
            with suppress(Unencodable):
                self._searches[self._network] = Ways(self.budget, self._network)
        ways = self._searches[self._network]
        return work if ways is None else ways.run_for(work)
