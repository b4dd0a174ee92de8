"""A population of good solutions, of which any two differ in some number of variables.

It is a steady-state GA with crowding: a child competes with the member that it is near, or else
with the worst. The walks that improve the children grow with the run.
"""

from __future__ import annotations

import math
import random
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from deap import base

from deap_csp.algorithms.default import order_ga
from deap_csp.algorithms.default.encodings import encoding_for
from deap_csp.algorithms.default.orders import is_about_order, order_of
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import exact_cost
from deap_csp.model.differences import distance
from deap_csp.model.objective import Number
from deap_csp.model.problem import Problem
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.individual import individual_of
from deap_csp.operators.optimising import mutAnneal, mutNeighbourhood
from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget


class Tuning:
    """The tuned numbers of the search for alternatives."""

    FIRST_WALK, WALK_FOR_A_VARIABLE = 1_000_000, 10_000  # in work
    MUTATED = 2  # genes of a newcomer, for each in which it must differ
    DRIFTING, IDLE_STEPS = 2, 3  # a step, in first walks; so many that get no further end a drift
    TOURNAMENT = 3  # of which the worst is improved
    EVENLY = 0.2  # the share of the work that goes to all ways alike
    MISSES = 6  # children in a row that fill no empty place, after which it gives up
    UNTIMED = 3  # children for each place, without a time limit
    OF_SECONDS = 0.9  # the share of the time left that the last walk is fitted to


class Member(NamedTuple):
    cost: Number
    values: Ints
    assignment: dict[Any, Any]


def suits(network: AnyNetwork) -> bool:
    """Whether there is a cost, and a walk that sees all of it."""
    goal = network.goal
    if goal is None or goal.priced is None or (goal.levels and goal.valuation is not None):
        return False
    return bool(network.derived(order_of).size) or not is_about_order(network)


class Niching:
    def __init__(self, problem: Problem, size: int, distance: int) -> None:
        self._problem, self.size, self.distance = problem, size, distance
        self.members: list[Member] = []
        """The best first."""

    def distances(self, assignment: dict[Any, Any]) -> list[int]:
        return [distance(self._problem, assignment, it.assignment) for it in self.members]

    def admit(self, values: Any, network: AnyNetwork) -> None:
        """A solution that is near two members would leave a place empty, and stays out."""
        values = np.array(values, dtype=network.sizes.dtype)
        if count_violations(individual_of(values), network):
            return
        if (cost := exact_cost(network, values)) is None:
            return
        child = Member(cost, values, network.decode(values.tolist()))
        near, far = list[Member](), list[Member]()
        for member, apart in zip(self.members, self.distances(child.assignment)):
            (near if apart < self.distance else far).append(member)
        if not near or (len(near) == 1 and cost <= near[0].cost):
            ranked = sorted([*far, child], key=lambda member: member.cost)
            self.members = ranked[: self.size]

    def evolve(self, budget: Budget) -> None:
        """From the budget's best solution, until a `Stop`. It gives up if places stay empty."""
        self.admit(budget.incumbent.values, budget.network)
        try:
            _Breeder(self, budget).run()
        finally:  # the walk that was cut short may have set a record
            self.admit(budget.incumbent.values, budget.network)


class _Breeder:
    """A bandit chooses how to breed, by what each way takes off the members' costs together."""

    def __init__(self, population: Niching, budget: Budget) -> None:
        self._population, self._budget, network = population, budget, budget.network
        genes = min(Tuning.MUTATED * population.distance, network.n_variables)
        is_order = is_about_order(network)
        self._toolbox = (_order_toolbox if is_order else _value_toolbox)(budget, genes)
        self._founding = [self._newcomer] if is_order else [self._newcomer, self._drifter]
        deepening = [self._annealed] if is_order else [self._annealed, self._rebuilt]
        self._ways = Bandit([*self._founding[::-1], *deepening], Tuning.EVENLY)
        self._least = Tuning.FIRST_WALK + Tuning.WALK_FOR_A_VARIABLE * network.n_variables

    def run(self) -> None:
        population, budget, pace, misses = self._population, self._budget, 0.0, 0
        is_timed, halfway = budget.seconds_left < math.inf, budget.seconds_left / 2
        while is_timed or budget.generations < Tuning.UNTIMED * population.size:
            members, work = population.members, self._least
            if is_full := len(members) == population.size:
                way, work = self._ways.choose(), work + budget.work // population.size
            elif misses < Tuning.MISSES and budget.seconds_left >= halfway:
                way = self._founding[misses % len(self._founding)]
            else:
                return
            if is_timed and pace:  # a cooling that is cut off is lost
                work = min(work, self._least + int(Tuning.OF_SECONDS * budget.seconds_left / pace))
            started, before = budget.seconds, budget.work
            population.admit(self._toolbox.express(way(work)), budget.network)
            spent = budget.work - before + 1
            pace = (budget.seconds - started) / spent if spent > work // 2 else pace
            misses = misses + 1 if len(population.members) == len(members) else 0
            if is_full:
                gain = sum(it.cost for it in members) - sum(it.cost for it in population.members)
                self._ways.learn(way, float(gain), spent + self._least)
            budget.end_generation()

    def _newcomer(self, work: int) -> Any:
        """From the crossover of two members, with many mutations."""
        toolbox = self._toolbox
        parents = (
            toolbox.encode(it.values) for it in random.choices(self._population.members, k=2)
        )
        return toolbox.improve(*toolbox.mutate(toolbox.mate(*parents)[0]), work=work)[0]

    def _drifter(self, _: int) -> Any:
        """The best, after it has moved among solutions as good until it is far from all members."""
        population, toolbox = self._population, self._toolbox
        child, farthest, idle = toolbox.encode(population.members[0].values), 0, 0
        while farthest < population.distance and idle < Tuning.IDLE_STEPS:
            (child,) = toolbox.rebuild(child, work=Tuning.DRIFTING * self._least)
            apart = min(population.distances(self._budget.network.decode(list(child))))
            farthest, idle = (apart, 0) if apart > farthest else (farthest, idle + 1)
        return child

    def _annealed(self, work: int) -> Any:
        return self._toolbox.improve(self._a_poor_member(), work=work)[0]

    def _rebuilt(self, work: int) -> Any:
        return self._toolbox.rebuild(self._a_poor_member(), work=work)[0]

    def _a_poor_member(self) -> Any:
        drawn = random.choices(self._population.members, k=Tuning.TOURNAMENT)
        return self._toolbox.encode(max(drawn, key=lambda member: member.cost).values)


def _value_toolbox(budget: Budget, mutated: int) -> base.Toolbox:
    """With `encode`, which makes an individual of a value vector."""
    network = budget.network
    toolbox = value_toolbox(network, mutated / network.n_variables)
    toolbox.register("encode", individual_of)
    toolbox.register("improve", mutAnneal, network=network, budget=budget)
    toolbox.register("rebuild", mutNeighbourhood, network=network, budget=budget)
    return toolbox


def _order_toolbox(budget: Budget, mutated: int) -> base.Toolbox:
    network, encoding = budget.network, encoding_for(budget.network)
    toolbox, search = order_ga.make_toolbox(network), budget.shared(encoding.search)
    blank = partial(toolbox.clone, toolbox.individual())
    toolbox.register("encode", lambda it: encoding.with_genome(blank(), search.genome_of(it)))
    toolbox.register("mutate", _repeated, toolbox.mutate, mutated)
    toolbox.register("improve", encoding.improve, network=network, budget=budget)
    return toolbox


def _repeated(mutate: Any, times: int, individual: Any) -> tuple[Any]:
    for _ in range(times):
        (individual,) = mutate(individual)
    return (individual,)
