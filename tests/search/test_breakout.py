"""Each step of the kernels against a plain statement of what it may do."""

import itertools
import random

import numpy as np
from hypothesis import given

from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance, Stop
from deap_csp.search.local.climbing import Breakout
from tests.oracle import random_problem, seeds


def violated(network, values):
    return np.array(
        [
            not network.allowed(edge)[values[x], values[y]]
            for edge, (x, y) in enumerate(network.edges)
        ],
        dtype=bool,
    )


def cost(network, values, weights):
    return weights[violated(network, values)].sum()


def least_cost_within_one_change(network, values, weights):
    return min(
        cost(network, [*values[:x], value, *values[x + 1 :]], weights)
        for x, size in enumerate(network.sizes)
        for value in range(size)
    )


@given(seeds)
def test_a_climb_takes_the_steepest_step_and_weights_rise_on_violated_edges(seed):
    network = random_problem(seed, variables=5, tightness=0.6).network
    random.seed(seed)
    climber = Breakout(network, Budget(network))
    try:
        climber.restart()
        for _ in range(6):
            before, weights = climber.values.copy(), climber.weights.copy()
            climber.climb(1)
            assert (before != climber.values).sum() <= 1
            least = least_cost_within_one_change(network, before, weights)
            assert cost(network, climber.values, weights) == least
            climber.raise_weights()
            assert (climber.weights - weights == violated(network, climber.values)).all()
    except Stop:
        assert not violated(network, climber.values).any()


@given(seeds)
def test_breakout_raises_weights_only_at_a_local_minimum(seed):
    network = random_problem(seed, variables=5, tightness=0.6).network
    states = []
    for steps in range(1, 10):
        random.seed(seed)
        budget = Budget(network, Allowance(max_evaluations=steps))
        breakout = Breakout(network, budget)
        try:
            breakout.restart()
            breakout.search()
        except Stop:
            states.append((breakout.values.tolist(), breakout.weights))
        assert budget.incumbent.violations == min(violated(network, v).sum() for v, _ in states)
    for (values, weights), (next_values, next_weights) in itertools.pairwise(states):
        now = cost(network, values, weights)
        if least_cost_within_one_change(network, values, weights) < now:
            assert cost(network, next_values, weights) < now
            assert (next_weights == weights).all()
        else:
            assert next_values == values
            assert (next_weights - weights == violated(network, values)).all()
