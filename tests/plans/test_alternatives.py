"""`alternatives` against brute force, and its population on each kind of genome."""

import itertools
import json
import random

import pytest
from click.testing import CliRunner

import deap_csp as csp
from deap_csp.algorithms.calls import diversity
from deap_csp.algorithms.calls.diversity import alternatives
from deap_csp.algorithms.calls.starting import GivenStart
from deap_csp.algorithms.default import niching
from deap_csp.cli.alternatives import alternatives as command
from deap_csp.randomness import seeded
from deap_csp.run.budget import Budget
from scripts.benchmarks.models.wished_rosters import generated
from tests.plans.samples import SIZES, Ranked, blank, knapsack, solutions_of, state_level

pytestmark = pytest.mark.filterwarnings("ignore:.*worked out in Python")


def distance(one, other):
    return sum(one[name] != other[name] for name in one)


def check_plans(problem, plans, differ):
    assert not any(map(problem.violated, plans))
    assert all(distance(*pair) >= differ for pair in itertools.combinations(plans, 2))


@pytest.mark.parametrize("seed", range(16))
def test_each_is_the_best_of_those_that_differ_from_all_before(seed, monkeypatch):
    if seed >= 12:  # the first search is cut short, so that a population comes before the proofs
        monkeypatch.setattr(diversity, "_FIRST_NODES", 7)
    problem, terms = blank(seed)
    if seed % 4 > 0:
        state_level(problem, terms, seed, SIZES, is_function=seed == 3)

    def price(solution):
        return (-1 if problem.sense == "max" else 1) * (problem.objective_of(solution) or 0)

    if seed % 4 == 2:
        ranked = Ranked(seed)
        problem, price = ranked.problem, lambda it: ranked.minimised(ranked.objective_of(it))
    differ, left = 1 + seed % 5, solutions_of(problem)
    found = alternatives(problem, 4, differ=differ, seed=seed)
    assert (found.proved, found.stop_reason, found.status) == (True, "solved", "SAT")
    for result in found:
        assert result.assignment in left
        assert price(result.assignment) == min(map(price, left))
        assert result.objective == problem.objective_of(result.assignment)
        left = [it for it in left if distance(it, result.assignment) >= differ]
    assert len(found) == 4 or not left


def test_without_a_solution_or_without_variables():
    found = alternatives(csp.generators.queens(3), 2)
    assert (found, found.status, found.proved) == ([], "UNSAT", True)
    assert [it.assignment for it in alternatives(csp.Problem(), 2)] == [{}]


def shop():
    rng, problem, ends = random.Random(1), csp.Problem(), []
    for machine in range(5):
        problem.add_resource(machine)
    for job in range(6):
        steps = [
            problem.add_task((job, it), range(400), rng.randint(5, 20), uses=[it])
            for it in rng.sample(range(5), 5)
        ]
        problem.add_constraint([one.end <= other.start for one, other in itertools.pairwise(steps)])
        ends.append(steps[-1].end)
    problem.minimize(csp.maximum(ends))
    return problem


def delivery():
    problem = csp.Problem()
    routes = problem.add_routes("round", range(1, 16), 3, start=0)
    for van in range(3):
        problem.add_constraint(routes.total(lambda stop: 1, van) <= 6)
    problem.minimize(routes.distance(lambda one, other: (one * other + one + other) % 17))
    return problem


@pytest.mark.parametrize("make", [lambda: generated(1, 10, 14), knapsack, shop, delivery])
def test_a_population_fills_its_places_with_solutions_that_are_apart(make):
    problem = make()
    first = csp.solve(problem, seed=1, callback=lambda it: it.objective is not None)
    budget, population = Budget(problem.network, optimises=True), niching.Niching(3, 4)
    with seeded(1):
        GivenStart(problem, first).hand_to(budget)
        population.evolve(budget)
    plans = [problem.network.decode(it.values.tolist()) for it in population.members]
    check_plans(problem, plans, 4)
    costs = [problem.network.goal.cost_at(problem.objective_of(it)) for it in plans]
    assert costs == sorted(costs) == [it.cost for it in population.members]
    assert len(costs) == 3
    assert costs[0] <= problem.network.goal.cost_at(first.objective)


@pytest.mark.parametrize("nodes", [5, 20_000])
def test_a_callback_that_stops_the_population_leaves_its_members_unproved(nodes, monkeypatch):
    monkeypatch.setattr(diversity, "_FIRST_NODES", nodes)
    problem = generated(1, 10, 14)
    last = csp.solve(problem, seed=1, max_nodes=nodes).generations + 8
    found = alternatives(problem, 3, differ=14, seed=1, callback=lambda it: it.generations == last)
    assert (len(found), found.proved, found.stop_reason) == (3, False, "callback")
    check_plans(problem, [it.assignment for it in found], 14)
    objectives = [problem.objective_of(it.assignment) for it in found]
    assert [it.objective for it in found] == objectives == sorted(objectives)
    assert not any(it.optimal for it in found)
    assert "not proved: stopped by the callback" in repr(found)
    assert found[2].value(problem[0, 0]) == found[2].assignment[0, 0]


@pytest.mark.parametrize("limit", ["time_limit", "wall_limit"])
def test_a_limit_is_named(limit):
    found = alternatives(knapsack(), 3, **{limit: 0})
    assert (found, found.status, found.proved, found.stop_reason) == ([], "UNKNOWN", False, limit)


@pytest.mark.parametrize("name", ["count", "differ", "time_limit", "callback"])
def test_bad_values_are_refused(name):
    with pytest.raises(csp.InputError, match=f"{name} must be"):
        alternatives(knapsack(4), **{"count": 2, name: -1})


def test_the_command_prints_them(tmp_path):
    csp.save(problem := knapsack(6), path := tmp_path / "a.xml")
    words = [str(path), "--count", "2", "--differ", "2"]
    assert "Alternative 2: SAT" in CliRunner().invoke(command, words).stdout
    record = json.loads(CliRunner().invoke(command, [*words, "--format", "json"]).stdout)
    expected = [it.objective for it in alternatives(problem, 2, differ=2)]
    assert ([it["objective"] for it in record["results"]], record["proved"]) == (expected, True)
