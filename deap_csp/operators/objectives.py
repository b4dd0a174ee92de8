"""The fitness of a problem with an objective or wishes: violations first, then the objective."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Sequence
from typing import Any

from deap import base

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError
from deap_csp.evaluation.costs import RecentCosts, exact_cost
from deap_csp.model.levels import by_level
from deap_csp.operators.fitness import count_violations, score
from deap_csp.operators.individual import Genes
from deap_csp.run.budget import Budget


class CostFitness(base.Fitness):
    """`(violations, objective)`, both minimised. Unlike DEAP's own, it keeps integers exact."""

    weights: tuple[int, ...] = (-1, -1)

    def _values(self) -> Sequence[Any]:
        return tuple(value * weight for value, weight in zip(self.wvalues, self.weights))

    def _set_values(self, values: Sequence[Any]) -> None:
        if len(values) != len(self.weights):
            parts = ", ".join(["violations", *["objective"] * (len(self.weights) - 1)])
            raise InputError(
                f"with an objective a fitness is ({parts}), not {values!r}; "
                "for another fitness, make your own individuals with deap.creator"
            )
        base.Fitness.setValues(self, values)

    values = property(_values, _set_values, base.Fitness.delValues)


class GainFitness(CostFitness):
    """`(violations, objective)`, with the objective maximised."""

    weights = (-1, 1)


class LexicographicFitness(CostFitness):
    """`(violations, *objectives)`, from the highest priority down, each with its own weight."""

    def __init__(self, weights: tuple[int, ...]) -> None:
        self.weights = weights
        super().__init__()

    def __deepcopy__(self, memo: dict[int, Any]) -> LexicographicFitness:
        return copy.copy(self)


class Standing(tuple[Any, ...]):
    """A fitness tuple that also tells `solve` the individual's cost."""

    violations: int
    cost: Any


def evalObjective(
    individual: Genes, network: AnyNetwork, recent: RecentCosts | None = None
) -> tuple[Any, ...]:
    """The violations, and the objective: the worst possible one, unless there are none.

    With priorities there is an objective for each, from the highest down.
    `recent` spares the user's function a second call on the same assignment.
    """
    goal, violations = network.goal, count_violations(individual, network)
    if goal is None:
        raise InputError("evalObjective needs a problem with an objective or wishes")
    network.checks += network.n_constraints
    cost_of = exact_cost if recent is None else recent.cost_of
    return _standing(network, violations, None if violations else cost_of(network, individual))


def _standing(network: AnyNetwork, violations: int, cost: Any) -> Standing:
    """`cost` is None for anything but a solution whose objective has a value."""
    goal = network.goal
    assert goal is not None
    if cost is None:
        standing = Standing((violations or 1, *(sign * math.inf for sign in goal.signs)))
    else:
        standing = Standing((0, *by_level(goal.reported(cost))))
    standing.violations, standing.cost = standing[0], cost
    return standing


def initWithObjective(individual: Callable[[], Any], network: AnyNetwork) -> Any:
    """An individual whose fitness suits `evalObjective`."""
    assert network.goal is not None
    made = individual()
    if network.goal.levels:
        made.fitness = LexicographicFitness((-1, *(-sign for sign in network.goal.signs)))
    else:
        made.fitness = CostFitness() if network.goal.unit > 0 else GainFitness()
    return made


def fitness_of(
    values: Genes, is_suspect: Any, network: AnyNetwork, budget: Budget | None
) -> tuple[Any, ...]:
    """Of the values that a decoder has made, and has found to be a solution unless `is_suspect`."""
    violations = count_violations(values, network) if is_suspect else 0
    network.checks += network.n_constraints
    if network.goal is None:
        return score(violations, violations)
    remembers = budget is not None and budget.incumbent.is_black_box
    cost_of = budget.incumbent.recent.cost_of if budget and remembers else exact_cost
    return _standing(network, violations, None if violations else cost_of(network, values))
