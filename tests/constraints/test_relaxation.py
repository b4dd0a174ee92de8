"""The relaxation of a priced network, against brute force and scipy's linear programming."""

import itertools
import math
import os
import random
from functools import cache

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linear_sum_assignment, linprog, milp

import deap_csp
from deap_csp.constraints.linear.tableau import SPENT
from deap_csp.run.budget import Budget
from deap_csp.search.mac import descent
from deap_csp.search.mac.tree import Mac

SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 40)))


def is_relaxed(problem):
    priced = problem.network.goal.priced
    return priced is not None and any(each.kind == "relaxation" for each in priced.primitives)


def random_problem(seed):
    """Rows of every origin, with small, huge and mixed numbers of both signs."""
    chance, problem = random.Random(seed), deap_csp.Problem()
    sizes = chance.choice([[9], [9], [10**6], [2**50], [3, 2**50]])

    def number():
        size = chance.choice(sizes)
        return chance.randint(-size, size)

    x = [problem.add_variable(f"x{i}", range(chance.choice([3, 4]))) for i in range(3)]
    b = [problem.add_variable(f"b{i}", [0, 1]) for i in range(4)]
    some = {name: chance.choice(list(domain)) for name, domain in problem.domains.items()}

    def total():
        """A sum of look-ups, and what it is for `some`."""
        terms, value = [], 0
        for name in chance.sample(sorted(some), chance.randint(4, 7)):
            step, table = number(), [number() for _ in range(4)]
            is_linear = chance.random() < 0.6
            terms.append(step * problem[name] if is_linear else problem[name].map(table))
            value += step * some[name] if is_linear else table[some[name]]
        return sum(terms), value

    for _ in range(chance.randint(1, 2)):
        term, value = total()
        problem.add_constraint(chance.choice([term <= value, term >= value, term == value]))
    term, value = total()
    for condition in chance.sample(
        [
            (x[0] == 1).implies(b[0] == 1),
            (b[1] == 1) | (b[2] == 0) | (x[1] == 2),
            deap_csp.element(b, x[2]) == 1,
            deap_csp.element(b[:3] + b[:1], x[1]) == b[3],
            (term <= value) == (b[1] == 1),
            x[0].map([1, 0, 0, 1]) == b[2],
            x[0].map([2, 0, 1, 3]) == x[1],
        ],
        2,
    ):
        problem.add_constraint(condition)
    if chance.random() < 0.4:
        problem.add_constraint(deap_csp.AllDifferent(exempt=chance.choice([[], [0]])), x)
    extra = chance.choice([0, deap_csp.maximum(x), deap_csp.minimum(b), deap_csp.distinct(x)])
    chance.choice([problem.minimize, problem.maximize])(total()[0] + number() * extra)
    return problem


@cache
def solved(seed):
    """The problem, and the cost of each solution; of none unless it has a relaxation."""
    problem = random_problem(seed)
    return problem, costs_by_brute_force(problem) if is_relaxed(problem) else {}


def costs_by_brute_force(problem):
    network, costs = problem.network, {}
    for indices in itertools.product(*map(range, network.sizes[: len(network.names)])):
        assignment = network.decode(indices)
        if not problem.violated(assignment):
            costs[indices] = network.goal.cost_at(problem.objective_of(assignment))
    return costs


def tree_below(problem, upper_bound):
    search = Mac(problem.network.goal.priced)
    search.store.state.upper_bound, search.tree.branch.state.goal = (
        upper_bound,
        descent.EACH_SOLUTION,
    )
    return search, Budget(problem.network)


def solutions_up_to(problem, upper_bound):
    (search, budget), found = tree_below(problem, upper_bound), {}
    while (outcome := search.step(budget)) != descent.EXHAUSTED:
        if outcome == descent.SOLVED:
            values = search.tree.scores.fixed[: len(problem.domains)]
            found[tuple(values.tolist())] = search.least_cost
    return found


def root_bound(problem):
    search, budget = tree_below(problem, 2**62)
    while search.step(budget, last_node=0) == descent.OUT_OF_WORK:
        pass
    return problem.network.goal.objective_at(search.least_cost)


def test_no_solution_under_an_upper_bound_is_lost():
    checked = 0
    for seed in SEEDS:
        problem, costs = solved(seed)
        if costs:
            ranked, checked = sorted(costs.values()), checked + 1
            for upper_bound in (ranked[0], ranked[len(ranked) // 3], ranked[-1]):
                wanted = {values: cost for values, cost in costs.items() if cost <= upper_bound}
                assert solutions_up_to(problem, upper_bound) == wanted, seed
    assert checked >= len(SEEDS) // 2


@pytest.mark.parametrize("seed", range(8))
def test_the_root_bound_is_that_of_the_linear_programme(seed):
    chance, problem = np.random.default_rng(seed), deap_csp.Problem()
    matrix, costs = chance.integers(-20, 50, (6, 25)), chance.integers(-1000, 300, 25)
    limits = matrix.sum(axis=1) + 300
    x = [problem.add_variable(f"x{i}", range(4)) for i in range(25)]
    for row, limit in zip(matrix.tolist(), limits.tolist()):
        problem.add_constraint(sum(map(math.prod, zip(row, x))) <= limit)
    problem.minimize(sum(map(math.prod, zip(costs.tolist(), x))))
    relaxed = linprog(costs, matrix, limits, bounds=(0, 3)).fun
    assert relaxed - 0.05 <= root_bound(problem) <= relaxed + 1


@pytest.mark.parametrize("size", [8, 70])  # as edges, and as a native constraint
def test_an_assignment_is_bounded_by_its_optimum(size):
    costs, problem = np.random.default_rng(size).integers(0, 100, (size, size)), deap_csp.Problem()
    x = [problem.add_variable(f"x{i}", range(size)) for i in range(size)]
    problem.add_constraint(deap_csp.AllDifferent(), x)
    problem.minimize(sum(each.map(row) for each, row in zip(x, costs.tolist())))
    assert root_bound(problem) == costs[linear_sum_assignment(costs)].sum()


def test_a_knapsack_is_proved_in_few_nodes():
    chance, problem = random.Random(1), deap_csp.Problem()
    weights = [chance.randint(1, 1000) for _ in range(50)]
    values = [max(1, weight + chance.randint(-100, 100)) for weight in weights]
    best = np.zeros(sum(weights) // 2 + 1, dtype=np.int64)
    for weight, value in zip(weights, values):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + value)
    x = [problem.add_variable(f"x{i}", [0, 1]) for i in range(50)]
    problem.add_constraint(sum(map(math.prod, zip(weights, x))) <= len(best) - 1)
    problem.maximize(sum(map(math.prod, zip(values, x))))
    result = deap_csp.solve(problem, "mac", max_nodes=50_000, seed=1)
    assert (result.objective, result.optimal) == (best[-1], True)


@pytest.mark.parametrize("seed", range(3))
def test_a_covering_is_proved_by_following_the_relaxation(seed):
    chance, problem = np.random.default_rng(seed), deap_csp.Problem()
    covers, costs = chance.random((40, 150)) < 0.08, chance.integers(10, 30, 150)
    x = [problem.add_variable(f"x{i}", [0, 1]) for i in range(150)]
    for row in covers:
        problem.add_constraint(sum(itertools.compress(x, row)) >= 1)
    problem.minimize(sum(map(math.prod, zip(costs.tolist(), x))))
    best = milp(costs, constraints=LinearConstraint(covers, 1), integrality=1, bounds=(0, 1)).fun
    result = deap_csp.solve(problem, parts="tree", max_nodes=20_000, seed=1)
    assert (result.objective, result.optimal) == (round(best), True)


def test_the_default_search_proves_the_optimum_of_brute_force():
    for seed in SEEDS:
        problem, costs = solved(seed)
        if costs:
            result = deap_csp.solve(problem, seed=seed)
            best = problem.network.goal.objective_at(min(costs.values()))
            assert (result.objective, result.bound, result.optimal) == (best, best, True), seed


def test_it_backs_off_where_it_does_not_prune():
    """Equations on many bits have fractional solutions until nearly all the bits are fixed."""
    chance, problem = np.random.default_rng(0), deap_csp.Problem()
    x = [problem.add_variable(f"x{i}", [0, 1]) for i in range(60)]
    for row in chance.integers(1, 100, (12, 60)).tolist():
        problem.add_constraint(sum(map(math.prod, zip(row, x))) % 7 == 3)
    problem.minimize(sum(x))
    search, budget = tree_below(problem, 2**62)
    while search.work < 200_000_000:
        search.step(budget)
    spent = search.store.trail.cells[search.store.system.constraints[0]["cell"] + SPENT]
    assert is_relaxed(problem) and 0 < spent < search.work / 5


def test_a_schedule_is_not_relaxed():
    problem = deap_csp.Problem()
    starts = [problem.add_variable(f"s{i}", range(500)) for i in range(4)]
    problem.add_constraint(deap_csp.NoOverlap([3, 5, 7, 9]), starts)
    problem.add_constraint(starts[0] + 3 <= starts[1])
    problem.minimize(deap_csp.maximum(start + 5 for start in starts))
    assert not is_relaxed(problem)
