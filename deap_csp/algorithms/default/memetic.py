"""`memetic`: a small population whose children are improved by local search.

The scheme is Moalic and Gondran's HEAD ("Variations on memetic algorithms for graph coloring
problems"): children replace their parents, and an old elite comes back each cycle. As in GAHC,
mates are chosen far from the elite, and a population that is stuck on one point is dropped.
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import count
from typing import Annotated, Any, Literal

from deap import algorithms, base, tools

from deap_csp.algorithms.evolution import Evolution, EvolvingMember, Population, fittest
from deap_csp.algorithms.registry import Algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.analysis.structure import is_colouring
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.genes import with_values
from deap_csp.operators.improvement import initGreedy, mutLocalSearch
from deap_csp.operators.partition import cxGreedyPartition, partition_distance
from deap_csp.operators.selection import distant_shares, selDistantRoulette
from deap_csp.parameters import Between, Positive, Probability
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.search.local.engine import LocalSearch
from deap_csp.search.local.tabu_schedule import TabuSchedule


@dataclass(frozen=True)
class MemeticParameters:
    """The population is that of HEAD; the length of a cycle is our reading."""

    population_size: Annotated[int, Between(2)] = 2
    cycle: Positive = 10  # generations between two returns of an elite
    patience: Positive | None = None  # steps of a walk without a new best; None: it grows
    least_distance: Probability = 0.02  # the share of genes; any closer to the elite is stuck
    # With an objective, for measuring what each piece is worth:
    without: Literal[
        "nothing", "population", "crossover", "annealing", "regions", "messages", "neighbourhoods"
    ] = "nothing"


def make_toolbox(network: AnyNetwork, parameters: MemeticParameters) -> base.Toolbox:
    if network.goal is not None and network.goal.priced is None:
        from deap_csp.algorithms.default import black_box

        return black_box.make_toolbox(network)
    if network.goal is not None:
        from deap_csp.algorithms.default import memetic_costs

        return memetic_costs.make_toolbox(network)
    return make_satisfying_toolbox(network, parameters)


def make_satisfying_toolbox(network: AnyNetwork, parameters: MemeticParameters) -> base.Toolbox:
    toolbox = value_toolbox(network)
    toolbox.register("individual", initGreedy, network)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("select", selDistantRoulette, network=network)
    if network.derived(is_colouring):
        toolbox.register("mate", cxGreedyPartition, network=network)
    for alias in ("mutate", "improve"):
        toolbox.register(
            alias, mutLocalSearch, network=network, patience=parameters.patience, budget=None
        )
    return toolbox


def run(
    network: AnyNetwork, parameters: MemeticParameters, budget: Budget, toolbox: base.Toolbox
) -> None:
    if budget.goal is None:
        generations = _generations(parameters, budget, toolbox)
    else:
        from deap_csp.algorithms.default import memetic_costs

        budget.end_when_stale()
        without, size = parameters.without, parameters.population_size
        generations = memetic_costs.generations(budget, toolbox, without, size)
    deque(generations, maxlen=0)


class MemeticSearch(EvolvingMember):
    def __init__(self, budget: Budget, _: Any) -> None:
        super().__init__(budget)
        parameters = MemeticParameters()
        toolbox = make_satisfying_toolbox(budget.network, parameters)
        self.generations = _generations(parameters, budget, toolbox, pauses=True)


def _generations(
    parameters: MemeticParameters, budget: Budget, toolbox: base.Toolbox, pauses: bool = False
) -> Iterator[None]:
    """With `pauses` it also yields within each walk, which may be far longer than a fair turn."""
    network = budget.network
    evolution = Evolution(budget, toolbox, make_satisfying_toolbox(network, parameters))
    bred = count()
    elites: Population = []  # the best of the last cycle, then the best of this one

    def are_close(first: Any, second: Any) -> bool:
        return _distance(first, second, network) <= parameters.least_distance

    def improved(parents: Population, cxpb: float) -> Generator[None, None, Population]:
        children = algorithms.varAnd(parents, evolution.toolbox, cxpb, mutpb=0.0)
        for at, child in enumerate(children):
            if pauses:
                yield from (search := LocalSearch(budget)).slices(child)
                children[at] = with_values(child, search.state.walk.best)
            else:
                (children[at],) = evolution.toolbox.mutate(child)
            del children[at].fitness.values
        return evolution.evaluate(children)

    def breed(population: Population) -> Generator[None, None, Population]:
        if (generation := next(bred)) == 0:
            return (yield from improved(population, cxpb=0.0))
        parents = evolution.toolbox.select(population, len(population))
        children = yield from improved(parents, cxpb=1.0)
        elites[1:] = fittest(children + elites[1:], 1)
        if generation % parameters.cycle == 0:
            # It takes the place of its twin, if it has one, or the two would seem stuck.
            twins = [at for at, child in enumerate(children) if are_close(elites[0], child)]
            children[random.choice(twins or range(len(children)))] = elites[0]
            elites[:] = elites[-1:]
        best, *others = fittest(children, len(children))
        if all(are_close(best, other) for other in others):
            # The stuck elite is not lost: the budget has seen it.
            elites.clear()
            budget.shared(TabuSchedule).lengthen()
            return (yield from improved(evolution.populate(len(children)), cxpb=0.0))
        return children

    return evolution.generations(parameters.population_size, breed)


def _distance(first: Any, second: Any, network: AnyNetwork) -> float:
    if network.derived(is_colouring):
        return partition_distance(first, second) / network.n_variables
    return float(distant_shares([first], second, network)[0])


MEMETIC = Algorithm(
    summary="Small GA whose children are improved by local search",
    source="Moalic and Gondran; Galinier and Hao; Kanoh, Matsumoto and Nishihara",
    parameters=MemeticParameters,
    run=run,
    make_toolbox=make_toolbox,
    optimises=True,
    has_generations=True,
    takes_specialists=True,
    default_allowance=Allowance(max_evaluations=200_000_000),
)
