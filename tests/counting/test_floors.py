"""The bound before any search, where constraints speak of the objective's own terms."""

import itertools
import os
import random

import pytest

import deap_csp
from deap_csp import Linear, Problem
from tests.oracle import brute_force

SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 150)))


def first_bound(problem):
    goal = problem.network.goal
    return goal.reported(goal.lower_bound)


@pytest.mark.parametrize("holding", [1, 3, 0.25])
def test_the_cost_of_stock_is_never_negative(holding):
    problem, costs = Problem(), []
    for product in range(3):
        stock = 0
        for month in range(12):
            made = problem.add_variable((product, month), range(5000))
            stock = stock + made - (1000 + 100 * month)
            problem.add_constraint(stock >= 10)
            costs += [holding * stock, 500 * (made > 0)]
    problem.minimize(sum(costs))
    assert first_bound(problem) >= 3 * 12 * 10 * holding
    result = deap_csp.solve(problem, max_evaluations=0, max_nodes=0)
    assert result.bound >= first_bound(problem)


def test_either_side_of_a_comparison_may_come_first():
    problem = Problem()
    x, y, z, w = problem.add_variables("xyzw", range(50)).values()
    problem.add_constraint(y + 2 <= x)
    problem.add_constraint(Linear([2, -2], "<=", -6), [z, w])
    problem.maximize(5 * (y - x) + (z - w))
    assert first_bound(problem) == -13


@pytest.mark.filterwarnings("ignore")
def test_no_solution_is_better_than_the_first_bound():
    raised = 0
    for seed in SEEDS:
        rng, problem, parts = random.Random(seed), Problem(), []
        terms = list(problem.add_variables(range(4), range(-1, 3)).values())
        atoms = [*terms, *(one * other for one, other in itertools.pairwise(terms)), terms[0] > 0]
        for _ in range(3):
            one, other, last = (rng.choice([-2, 1, 1, 0.5]) * it for it in rng.sample(atoms, 3))
            left, right, gap = rng.choice([one, one + last]), other, rng.randint(-2, 2)
            compare = getattr(left, rng.choice(["__le__", "__lt__", "__ge__", "__gt__", "__eq__"]))
            problem.add_constraint(compare(right + gap))
            parts.append(rng.choice([-3, 1, 1.5]) * rng.choice([left - right, right - left + 1]))
        problem.add_constraint(terms[0] != terms[3], weight=2)
        (problem.minimize if seed % 2 else problem.maximize)(sum(parts))
        if solutions := brute_force(problem):
            values = [problem.objective_of(dict(enumerate(it))) for it in solutions]
            bound = first_bound(problem)
            assert bound <= min(values) if seed % 2 else bound >= max(values), seed
            raised += problem.network.goal.lower_bound > 0
    assert raised > len(SEEDS) // 5
