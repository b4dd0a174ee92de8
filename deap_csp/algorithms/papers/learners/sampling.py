"""Weights from what good assignments still violate (Mouhoub and Jafari, in Karim and Mouhoub)."""

from __future__ import annotations

from dataclasses import dataclass
from operator import itemgetter
from typing import Annotated

from deap_csp.algorithms.papers.learners.base import WeightLearner, with_mac
from deap_csp.compiler.network import Floats, Network
from deap_csp.operators.encounters import violated_edges
from deap_csp.parameters import Between, Count, Positive, Probability
from deap_csp.run.budget import Budget
from deap_csp.search.construction.ants import Colony
from deap_csp.search.local.climbing import Breakout

_SOURCE = "Mouhoub and Jafari, in Karim and Mouhoub"


@dataclass(frozen=True)
class HillClimbingLearner(WeightLearner):
    """Counts how often each constraint is violated at the end of a short, weighted climb."""

    iterations: Count = 50  # climbs; the paper tries 5 to 500
    cutoff: Count = 50  # steps in a climb

    def learn(self, network: Network, weights: Floats, budget: Budget) -> None:
        climber = Breakout(network, budget)
        for _ in range(self.iterations):
            climber.restart()
            climber.climb(self.cutoff)
            climber.raise_weights()
            weights[:] = climber.weights


@dataclass(frozen=True)
class AntColonyLearner(WeightLearner):
    """Counts how often each constraint is violated by the best ant of a cycle."""

    iterations: Count = 50  # cycles
    ants: Positive = 8
    alpha: Annotated[float, Between(0, 20)] = 2.0  # the power of pheromone
    beta: Annotated[float, Between(0, 20)] = 10.0  # the power of conflicts
    evaporation: Probability = 0.01

    def learn(self, network: Network, weights: Floats, budget: Budget) -> None:
        colony = Colony(network, self.alpha, self.beta)
        for _ in range(self.iterations):
            ants = (colony.send_ant(budget) for _ in range(self.ants))
            values, violations = min(ants, key=itemgetter(1))
            colony.reinforce(values, violations, self.evaporation)
            weights += violated_edges(values, network)


HC_MAC = with_mac(HillClimbingLearner, "MAC with weights from short hill climbs", _SOURCE)
ACO_MAC = with_mac(AntColonyLearner, "MAC with weights from an ant colony", _SOURCE)
