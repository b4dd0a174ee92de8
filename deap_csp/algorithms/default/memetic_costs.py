"""`memetic` on a problem with an objective or wishes: a steady-state GA, one child a generation.

It shares its work between improving the best individual and raising rivals to it. A rival is
improved until it stalls, and then mates. If that brings nothing new, a newcomer takes its place.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from deap import base, tools

from deap_csp.algorithms.default.orders import is_about_order
from deap_csp.algorithms.evolution import Evolution, EvolvingMember, Population, fittest
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.model.levels import by_level
from deap_csp.operators.improvement import initGreedy
from deap_csp.operators.objectives import evalObjective, initWithObjective
from deap_csp.operators.optimising import cxPartition, mutImprove
from deap_csp.run.bandit import Bandit, fading_after
from deap_csp.run.budget import Budget
from deap_csp.run.improvers import Improvers


class Tuning:
    """The tuned numbers of the memetic search on costs."""

    LEAST_SIZE = 6  # of the population, once it has grown
    EVENLY = 0.2  # the share of the work that goes to the best and to its rivals alike
    MEMORY = 0.25  # of the work so far, by which each of the two is judged
    SWITCHES_CLAIM = 6.0  # in a portfolio: on wide variables, the trees gain far less
    HOPE = 0.5  # rivals count as if they gained this much of the last gain in each doubling of work


def make_toolbox(network: AnyNetwork) -> base.Toolbox:
    toolbox = value_toolbox(network)
    toolbox.register("individual", initWithObjective, partial(initGreedy, network), network)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", evalObjective, network=network)
    toolbox.register("mate", cxPartition, network=network, budget=None)
    toolbox.register("mutate", mutImprove, network=network, budget=None)
    return toolbox


class MemeticOptimiser(EvolvingMember):
    """Without rivals, which have cost more than they brought in every measurement."""

    def __init__(self, budget: Budget, _: Any) -> None:
        super().__init__(budget)
        self.generations = generations(budget, make_toolbox(budget.network), "population")

    @property
    def claim(self) -> float:
        return Tuning.SWITCHES_CLAIM if "switches" in self.budget.shared(Improvers).kinds else 1.0

    @staticmethod
    def suits(budget: Budget) -> bool:
        return not is_about_order(budget.network, share=1.0)


def generations(
    budget: Budget, toolbox: base.Toolbox, without: str, size: int = 0
) -> Iterator[None]:
    improvers = budget.shared(Improvers)
    improvers.keep_to(*(name for name in improvers.kinds if name != without))
    evolution = Evolution(budget, toolbox, make_toolbox(budget.network))
    breeder = _Breeder(evolution, without, max(size, Tuning.LEAST_SIZE))
    yield from evolution.generations(1, breeder.breed)


class _Breeder:
    """The population is the best individual, and then its rivals in the order of their turns."""

    def __init__(self, evolution: Evolution, without: str, size: int) -> None:
        self._evolution, self._budget = evolution, evolution.budget
        self._toolbox, self._without = evolution.toolbox, without
        self._arms = Bandit([self._deepen, self._raise_rival], Tuning.EVENLY)
        self._size, self._last_gain = size, 0.0

    def breed(self, population: Population) -> Population:
        budget, arm = self._budget, self._arms.choose()
        best, *rivals = population
        best = self._caught_up(best)
        if self._without == "population":
            return self._deepen(best, rivals)
        started, before = budget.work, budget.incumbent.cost
        population = arm(best, rivals)
        spent, gain = budget.work - started + 1, 0.0
        if before is not None and budget.incumbent.cost < before:
            gain = self._last_gain = float(min(before - budget.incumbent.cost, 2**62))
        if arm == self._raise_rival and budget.incumbent.cost is not None:
            gain += Tuning.HOPE * max(self._last_gain, 1) * spent / (budget.work + 1)
        self._arms.learn(arm, gain, spent, fading_after(spent, Tuning.MEMORY * budget.work))
        [best] = fittest(population, 1)
        return [best, *(other for other in population if other is not best)]

    def _caught_up(self, best: Any) -> Any:
        """Another search may have found a better one. A user's own fitness has the last word."""
        budget, values = self._budget, best.fitness.values
        known = (0, *by_level(budget.incumbent.objective_at(budget.incumbent.cost)))
        if budget.incumbent.cost is None or len(values) != len(known) or tuple(values) == known:
            return best
        assert budget.incumbent.values is not None
        twin = self._toolbox.clone(best)
        for gene, value in enumerate(budget.incumbent.values.tolist()):
            twin[gene] = value
        del twin.fitness.values
        return fittest([*self._evolution.evaluate([twin]), best], 1)[0]

    def _deepen(self, best: Any, rivals: Population) -> Population:
        return [*fittest([self._improved(best), best], 1), *rivals]

    def _raise_rival(self, best: Any, rivals: Population) -> Population:
        if 1 + len(rivals) < self._size:
            return [best, *rivals, self._improved(*self._evolution.populate(1))]
        rival, *others = rivals
        child = self._improved(rival)
        if not child.fitness > rival.fitness and self._without != "crossover":
            parents = child, *self._toolbox.select([best, *others], 1)
            child = self._improved(self._toolbox.mate(*map(self._toolbox.clone, parents))[0])
        is_new = all(child.fitness != other.fitness for other in (best, *others))
        return (
            [best, *others, child] if is_new and child.fitness > rival.fitness else [best, *others]
        )

    def _improved(self, individual: Any) -> Any:
        return self._evolution.vary([individual], cxpb=0.0, mutpb=1.0)[0]
