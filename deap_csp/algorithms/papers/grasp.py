"""GRASP: build an assignment greedily with some chance in it, climb from there, and repeat."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.network import Network
from deap_csp.operators.decoders import ValueOrder, rank_sizes
from deap_csp.operators.individual import Individual
from deap_csp.operators.variation import initGenes
from deap_csp.parameters import Between, Count, Positive
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.search.construction.greedy import construct_by_ranks
from deap_csp.search.local.climbing import Climber


@dataclass(frozen=True)
class _SharedParameters:
    value_order: ValueOrder = "first"
    patience: Count = 50  # steps without a gain that end the climb; 0 for no climb


@dataclass(frozen=True)
class GraspParameters(_SharedParameters):
    """Cebrián and Dotú, Figures 1 and 2."""

    candidates: Positive = 5  # k: the next variable is any of the k best by dom/deg


@dataclass(frozen=True)
class ReactiveGraspParameters(_SharedParameters):
    """Cebrián and Dotú, section 3, with the probabilities of Prais and Ribeiro."""

    max_candidates: Annotated[int, Between(1, 10_000)] = 10  # k is drawn from 1 to this
    period: Positive = 50  # iterations between updates of the probabilities
    amplification: Annotated[float, Between(0, 100)] = 10.0


class _Iterations:
    def __init__(self, parameters: _SharedParameters, budget: Budget) -> None:
        self._parameters, self._budget = parameters, budget
        self._network = budget.network.binary
        self._climber = Climber(self._network)
        self._sizes = rank_sizes(self._network)

    def next(self, candidates: int) -> int:
        """Construct and climb once. Returns the violations at the end."""
        parameters, budget, network = self._parameters, self._budget, self._network
        budget.evaluations_left()
        ranks = initGenes(np.minimum(self._sizes, min(candidates, network.n_variables)))
        values, is_careful = Individual(ranks), parameters.value_order == "least-constraining"
        _, violations, checks = construct_by_ranks(network, ranks, values, is_careful)
        network.checks += checks
        budget.evaluations += 1
        budget.offer(values, violations)
        budget.check()
        if parameters.patience:
            return self._climber.climb(values, parameters.patience, budget)
        return violations


def run_grasp(network: Network, parameters: GraspParameters, budget: Budget) -> None:
    iterations = _Iterations(parameters, budget)
    while True:
        iterations.next(parameters.candidates)


def run_reactive(network: Network, parameters: ReactiveGraspParameters, budget: Budget) -> None:
    iterations, options = _Iterations(parameters, budget), parameters.max_candidates
    totals, uses, weights = [0] * options, [0] * options, [1.0] * options
    while True:
        for option in random.choices(range(options), weights, k=min(parameters.period, 10**5)):
            totals[option] += iterations.next(option + 1)
            uses[option] += 1
        weights = reactive_weights(totals, uses, parameters.amplification)


def reactive_weights(totals: list[int], uses: list[int], amplification: float) -> list[float]:
    """(best mean error / own mean error) ** amplification. An untried option counts as the best."""
    best = min(total / used for total, used in zip(totals, uses) if used)
    return [
        (best * used / total) ** amplification if used else 1.0 for total, used in zip(totals, uses)
    ]


GRASP = Algorithm(
    summary="randomised greedy construction, then min-conflicts, again and again",
    source="Feo and Resende, in Cebrián and Dotú",
    parameters=GraspParameters,
    run=run_grasp,
    default_allowance=Allowance(max_evaluations=100_000),
)
REACTIVE_GRASP = Algorithm(
    summary="GRASP that learns how greedy to be",
    source="Prais and Ribeiro, in Cebrián and Dotú",
    parameters=ReactiveGraspParameters,
    run=run_reactive,
    default_allowance=Allowance(max_evaluations=100_000),
)
