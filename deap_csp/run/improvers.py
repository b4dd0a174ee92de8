"""The searches that improve one assignment, and the choice among them."""

from __future__ import annotations

import math
from collections import deque
from typing import Any, NamedTuple, Protocol

from deap_csp.analysis.cost_network import terrain_of
from deap_csp.compiler.network import Ints
from deap_csp.compiler.wide import AnyNetwork
from deap_csp.evaluation.evaluators import violation_and_cost
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.search.annealing.nary.engines import WideAnnealer
from deap_csp.search.annealing.tables.engines import MessagePassing, RegionAnnealer, TableAnnealer
from deap_csp.search.lns.engine import NeighbourhoodSearch

_FIRST_TURN = 4_000_000
_SHORT_TURN = 1 / 200  # of the work so far, on anything but the best
_WORK_FOR_A_NEIGHBOUR = 3000  # to set up a tree
_GROWTH = 3  # of a cooling that has set a record
_EASY_GAIN = 50  # more than one part in this many tells of a poor start, and not of the search
_MEMORY = 0.1  # of the work so far: how much of its own a search is judged by


class Improver(Protocol):
    """It is made by `budget.tool`. It offers what it finds, and tells `budget.spend` its work."""

    def __init__(self, budget: Budget) -> None: ...

    def improve(self, values: Any, work: int) -> Ints:
        """The best assignment that about this much work finds from `values`."""


class Way(NamedTuple):
    make: type[Improver]
    turn: float  # on the best solution, as a share of the work so far
    cools: bool = False  # whether one long turn is worth more than many short ones
    begins_at: int = 0  # the work before which it is not worth setting up


def improvers_for(network: AnyNetwork) -> dict[str, Way]:
    terrain = network.derived(terrain_of)
    ways = {"annealing": Way(WideAnnealer if terrain is None else TableAnnealer, 1 / 15, True)}
    setting_up = 0
    if terrain is not None:
        ways["regions"] = Way(RegionAnnealer, _SHORT_TURN)
        if MessagePassing.suits(terrain.landscape):
            ways["messages"] = Way(MessagePassing, 1 / 50)
        setting_up = _WORK_FOR_A_NEIGHBOUR * len(terrain.landscape.neighbours)
    return {**ways, "neighbourhoods": Way(NeighbourhoodSearch, 1 / 30, begins_at=20 * setting_up)}


def fading_after(work: int, budget: Budget, memory: float = _MEMORY) -> float:
    """For a bandit whose turns differ in length, and whose early gains dwarf the later ones."""
    return min(0.7, 1 - math.exp(-work / (memory * budget.work + 1)))


class Improvers:
    """On the best solution a search is judged by its gains, and on others by how far up it gets."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._ways = budget, improvers_for(budget.network)
        self.keep_to(*self._ways)
        self._recent: deque[tuple[int, int]] = deque(maxlen=12)  # outcomes on other starts
        self._cooling = 0  # the work of the next one, if the last set a record
        self._pace = 0.0  # the seconds that a unit of its work took

    @property
    def names(self) -> list[str]:
        return list(self._ways)

    def keep_to(self, *names: str) -> None:
        self._on_best, self._on_others = Bandit(names, evenly=0.15), Bandit(names, evenly=0.15)
        self._has_choice = len(names) > 1

    def improve(self, values: Any) -> Ints:
        budget, before = self._budget, self._judged(values)
        is_best = budget.best_cost is None or before <= (0, budget.ceiling + 1)
        bandit = self._on_best if is_best else self._on_others
        may_wait = self._has_choice and budget.best_cost is not None
        while budget.work < self._ways[name := bandit.choose()].begins_at and may_wait:
            bandit.learn(name, 0, _FIRST_TURN + budget.work // 100)
        way = self._ways[name]
        work = _FIRST_TURN + int(budget.work * (way.turn if is_best else _SHORT_TURN))
        if is_best and way.cools:
            work = self._fitted(max(work, self._cooling))
        improver = budget.tool(way.make)
        started, clock, record = budget.work, budget.seconds, budget.ceiling
        best = improver.improve(values, work)
        after, spent = self._judged(best), budget.work - started + 1
        if is_best:
            gain = before[1] - after[1] if before[0] == after[0] else before[0] - after[0]
            gain = min(max(0, gain), 1 + after[1] // _EASY_GAIN)
            bandit.learn(name, gain, spent, fading_after(spent, budget))
            if way.cools:
                self._cooling = work * _GROWTH if after < before else work // 2
                self._pace = (budget.seconds - clock) / work
        else:
            rank = 0 if budget.ceiling < record else 1 + sum(it <= after for it in self._recent)
            bandit.learn(name, (after < before) / (1 + rank) ** 2, spent)
            self._recent.append(after)
        return best

    def _fitted(self, work: int) -> int:
        """A cooling that the time limit cuts off is lost, and the last had best be the longest."""
        left = 0.9 * self._budget.seconds_left / self._pace if self._pace else math.inf
        is_winning = work == self._cooling and self._on_best.shares()["annealing"] > 0.5
        is_last = left < (_GROWTH if is_winning else 1) * work
        return max(int(left), _FIRST_TURN) if is_last else work

    def _judged(self, values: Any) -> tuple[int, int]:
        assert self._budget.goal is not None
        return violation_and_cost(self._budget.goal.priced, values)
