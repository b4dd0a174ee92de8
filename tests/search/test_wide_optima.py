"""Models with numbers in the millions and beyond, against CP-SAT."""

import os
import random
from itertools import chain

import pytest

from deap_csp import Problem, maximum, solve
from deap_csp.randomness import seeded
from deap_csp.run.budget import Budget
from deap_csp.search.lns.switches import SwitchAnnealer
from scripts.benchmarks.models import production

cp = pytest.importorskip("cpmpy")
SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 8)))


def stated(seed, variable, greatest):
    """Constraints and an objective, on the terms of either library."""
    chance = random.Random(seed)
    size = chance.choice([50_000, 10**7, 10**11])
    terms = [variable(f"x{it}", -size * chance.randrange(2), size) for it in range(5)]
    flags = [variable(f"f{it}", 0, 1) for it in range(3)]

    def part():
        one, other = chance.sample(terms, 2)
        options = [one, one, greatest([one, other]), abs(one - other), one * chance.choice(flags)]
        return chance.choice([*options, size // 3 * (one > chance.randrange(size))])

    def total(count):
        return sum(chance.choice([-3, -1, 1, 1, 2, 7]) * part() for _ in range(count))

    def rule():
        left, right = total(chance.randint(1, 3)), chance.randint(-size, size)
        return chance.choice([left <= right, left >= right, left >= right, left == right])

    rules = [rule() | rule() if chance.random() < 0.3 else rule() for _ in range(4)]
    return rules, total(4)


def cp_sat_below(seed, bound):
    """Its verdict on a cost below the bound, or on any if that is None."""
    rules, cost = stated(seed, lambda name, low, high: cp.intvar(low, high, name=name), cp.max)
    model = cp.Model(rules if bound is None else [*rules, cost < bound])
    model.solve("ortools", time_limit=60, num_workers=1)
    return model.status().exitstatus.name


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_claimed_agrees_with_cp_sat(seed):
    problem = Problem()
    rules, cost = stated(
        seed, lambda name, low, high: problem.add_variable(name, range(low, high + 1)), maximum
    )
    for rule in rules:
        problem.add_constraint(rule)
    problem.minimize(cost)
    result = solve(problem, seed=1, max_evaluations=30_000)
    assert cp_sat_below(seed, result.bound) == "UNSATISFIABLE"


@pytest.mark.parametrize("form", production.FORMS)
def test_annealing_the_switches_finds_the_best_plan(form):
    plant = production.generated(2, products=3, months=4)
    problem, plan = production.problem_of(plant, form)
    proved = solve(problem, seed=1, parts="tree", max_nodes=200_000)
    busy, everything = production.problem_of(plant, form)
    for quantity in chain(*everything):
        busy.add_constraint(quantity >= 1000)
    first = solve(busy, seed=1, callback=lambda progress: progress.objective is not None)
    assert proved.optimal
    assert proved.objective < first.objective
    assert min(moment.bound for moment in proved.history) >= 0

    network = problem.network
    values = [
        it.values.index(first.assignment[at]) for at, it in zip(network.names, network.domains)
    ]
    with seeded(1):
        found = SwitchAnnealer(Budget(network, optimises=True)).improve(values, 30_000_000)
    assignment = network.decode(found.tolist())
    quantities = [[assignment[term.name] for term in row] for row in plan]
    assert production.checked_cost(plant, quantities) == proved.objective
