"""Ants that build assignments, led by pheromone on each value (our reading of Solnon's method)."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Arcs, Floats, Ints, Longs, Network
from deap_csp.evaluation.conflicts import first_values
from deap_csp.jit.chance import new_generator, new_seed, uniform
from deap_csp.jit.decorators import inline, kernel
from deap_csp.run.budget import Budget
from deap_csp.search.construction.greedy import UNASSIGNED, count_clashes

LEAST_PHEROMONE, MOST_PHEROMONE = 0.01, 4.0
_CHECKS_IN_A_SLICE = 2_000_000


class _Odds(NamedTuple):
    first_value: Longs  # by variable: where its values begin in `attraction`
    attraction: Floats  # pheromone ** alpha
    deterrence: Floats  # by number of conflicts: (1 + conflicts) ** -beta
    conflicts: Longs  # room for one domain
    cumulative: Floats  # room for one domain


class Colony:
    """An ant picks a value with odds pheromone ** alpha / (1 + conflicts) ** beta."""

    def __init__(self, network: Network, alpha: float, beta: float) -> None:
        self._network, self._alpha = network, alpha
        first_value, widest = network.derived(first_values), int(network.sizes.max())
        self.pheromone = np.full(first_value[-1], MOST_PHEROMONE)
        self._odds = _Odds(
            first_value=first_value,
            attraction=self.pheromone**alpha,
            deterrence=np.arange(1.0, network.degrees.max() + 2) ** -beta,
            conflicts=np.zeros(widest, dtype=np.int64),
            cumulative=np.zeros(widest),
        )
        self._generator = new_generator()
        self._orders = np.random.default_rng(new_seed())

    def send_ant(self, budget: Budget) -> tuple[Ints, int]:
        """One evaluation: an assignment built in a random order, and the edges that it violates."""
        network = self._network
        budget.evaluations_left()
        order = self._orders.permutation(network.n_variables)
        values = np.full(network.n_variables, UNASSIGNED, dtype=np.int32)
        violations = 0
        while len(order):
            assigned, violated, checks = _walk(
                network.arcs, self._odds, order, values, self._generator
            )
            order, violations = order[assigned:], violations + violated
            network.checks += checks
            budget.check()
        budget.evaluations += 1
        budget.offer(values, violations)
        return values, violations

    def reinforce(self, values: Ints, violations: int, evaporation: float) -> None:
        """Evaporate, then lay 1 / `violations` on the given values, within the MAX-MIN bounds."""
        self.pheromone *= 1 - evaporation
        self.pheromone[self._odds.first_value[:-1] + values] += 1 / violations
        self.pheromone.clip(LEAST_PHEROMONE, MOST_PHEROMONE, out=self.pheromone)
        np.power(self.pheromone, self._alpha, out=self._odds.attraction)


@kernel
def _walk(
    arcs: Arcs, odds: _Odds, order: Longs, values: Ints, generator: Longs
) -> tuple[int, int, int]:
    """Assign a slice of `order`. Returns its length, the new violations and the checks."""
    assigned = violations = checks = 0
    while assigned < len(order) and checks < _CHECKS_IN_A_SLICE:
        variable = order[assigned]
        checks += count_clashes(arcs, odds.conflicts, values, variable)
        values[variable] = _spin(odds, variable, arcs.sizes[variable], generator)
        violations += odds.conflicts[values[variable]]
        assigned += 1
    return assigned, violations, checks


@inline
def _spin(odds: _Odds, variable: int, size: int, generator: Any) -> int:
    total, first = 0.0, odds.first_value[variable]
    for value in range(size):
        deterrence = odds.deterrence[odds.conflicts[value]]
        total += odds.attraction[first + value] * deterrence
        odds.cumulative[value] = total
    pointer, value = uniform(generator) * total, 0
    while value < size - 1 and odds.cumulative[value] <= pointer:
        value += 1
    return value
