"""`auto`, `memetic` and `local-search`, where only Python can work out the cost.

One walk steps from solution to solution. It descends, and is then annealed in ever longer cycles,
each from the best solution or from its child with the best of another cycle.
"""

from __future__ import annotations

import math
import random
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from deap import base, tools

from deap_csp.algorithms.default.trials import Trials
from deap_csp.algorithms.evolution import Population, fittest
from deap_csp.algorithms.registry import Request, find_algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.evaluation.costs import RecentCosts
from deap_csp.operators.objectives import evalObjective
from deap_csp.operators.optimising import cxShared, mutNeighbourhood
from deap_csp.operators.selection import merit
from deap_csp.operators.stepping import initFeasible
from deap_csp.run.budget import Budget
from deap_csp.run.stage import Stage
from deap_csp.search.black_box.steps import difference
from deap_csp.search.black_box.tuning import Tuning


def make_toolbox(network: AnyNetwork) -> base.Toolbox:
    toolbox = value_toolbox(network)
    toolbox.register("individual", initFeasible, network=network, budget=None)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", evalObjective, network=network, recent=RecentCosts())
    toolbox.register("mate", cxShared, network=network, budget=None)
    toolbox.register("mutate", mutNeighbourhood, network=network, budget=None)
    return toolbox


def find_a_solution(budget: Budget) -> None:
    """As `auto` would without an objective. It is left with the incumbent, as `unvalued`."""
    auto, network = find_algorithm("auto"), budget.network
    search = partial(auto.run, network, auto.parameters())
    budget.incumbent.unvalued = Stage(budget, network).solution_by(search)


def run(request: Request, budget: Budget) -> None:
    """`memetic` evaluates a generation at once, whatever its `map`, so that a seed repeats."""
    algorithm, settings, toolbox, *_ = request
    jobs = getattr(settings, "jobs", 1)
    is_memetic = algorithm == "memetic"
    brood = max(Tuning.GENERATION, settings.population_size or 0) if is_memetic else jobs
    find_a_solution(budget)
    own = make_toolbox(budget.network)
    with ThreadPoolExecutor(jobs) as pool:
        if jobs > 1:
            own.register("map", pool.map)
        trials = Trials(budget, toolbox or own, own)
        trials.run(1, _Walk(trials, brood, mates=algorithm != "local-search").breed)


class _Walk:
    def __init__(self, trials: Trials, brood: int, mates: bool) -> None:
        self._trials, self._brood, self._mates = trials, brood, mates
        variables = 5 + int((trials.budget.network.sizes > 1).sum())
        self._most_idle, self._length = Tuning.STALL * variables, Tuning.CYCLE * variables
        self._current: Any = None
        self._best: Any = None  # of this cycle
        self._elites: Population = []  # the best of the earlier cycles
        self._merged: Population = []
        self._losses: deque[float] = deque(maxlen=Tuning.RECENT_LOSSES)
        self._temperature = self._cooling = 0.0
        self._idle = 0

    def breed(self, population: Population) -> Population:
        if self._current is None:
            self._current = self._best = fittest(population, 1)[0]
        for _ in range(-(-Tuning.GENERATION // self._brood)):
            self._step()
        if self._idle >= self._most_idle:
            self._begin_cycle()
        return [self._current, *self._elites]

    def _step(self) -> None:
        trials, parent = self._trials, self._current
        children, self._merged = self._merged, []
        while len(children) < self._brood:
            children += trials.toolbox.mutate(trials.toolbox.clone(parent))
            del children[-1].fitness.values
        children = fittest(trials.evaluate(children), len(children))
        losses = [_loss(parent, child) for child in children]
        self._losses.extend(loss for loss in losses if 0 < loss < math.inf)
        if losses[0] <= self._temperature * random.expovariate(1):
            self._current = children[0]
        if len(gainers := [child for child, loss in zip(children, losses) if loss < 0]) > 1:
            self._merged = [trials.with_genes(it, parent) for it in _merges(parent, gainers)]
        if merit(self._current) > merit(self._best):
            self._best = self._current
        self._temperature = max(0.0, self._temperature - self._cooling * len(children))
        self._idle = 0 if losses[0] < 0 or self._temperature else self._idle + len(children)

    def _begin_cycle(self) -> None:
        trials, others = self._trials, [it for it in self._elites if list(it) != list(self._best)]
        self._elites = fittest([self._best, *others], Tuning.ELITES)
        self._current = self._elites[0]
        if self._mates and len(self._elites) > 1 and random.random() < Tuning.MATING:
            parents = map(trials.toolbox.clone, [self._current, random.choice(self._elites[1:])])
            child = trials.toolbox.mate(*parents)[0]
            del child.fitness.values
            [self._current] = trials.evaluate([child])
        losses = sorted(self._losses) or [0.0]
        self._temperature = losses[int(random.choice(Tuning.TEMPERATURES) * len(losses))]
        self._cooling = self._temperature / self._length
        self._length *= Tuning.GROWTH
        self._best, self._idle = self._current, 0


def _loss(parent: Any, child: Any) -> float:
    """How much worse the child is. Only the last part of a fitness can be traded."""
    old, new = merit(parent), merit(child)
    if old[:-1] != new[:-1]:
        return math.inf if new < old else -math.inf
    return difference(old[-1], new[-1])


def _merges(parent: Any, children: Sequence[Any]) -> list[Ints]:
    """The changes of the first child and of the next, as far as they do not overlap."""
    before, merged = np.array(parent), [np.array(children[0])]
    for child in map(np.array, children[1:]):
        changed = child != before
        if (merged[-1] == before)[changed].all():
            merged.append(np.where(changed, child, merged[-1]))
    return merged[1:]
