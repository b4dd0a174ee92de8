"""`alternatives` against brute force, and its population on each kind of genome."""

import itertools
import json
import random
from dataclasses import replace
from unittest import mock

import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import deap_csp as csp
from deap_csp.algorithms.calls import diversity
from deap_csp.algorithms.calls.diversity import alternatives
from deap_csp.algorithms.calls.shared_limits import SharedLimits
from deap_csp.algorithms.calls.starting import GivenStart
from deap_csp.algorithms.default import niching
from deap_csp.cli.alternatives import alternatives as command
from deap_csp.randomness import seeded
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from scripts.benchmarks.models.wished_rosters import generated
from tests.oracle import seeds
from tests.plans.samples import (
    SIZES,
    Ranked,
    blank,
    delivery,
    knapsack,
    shop,
    solutions_of,
    state_level,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*worked out in Python")


def distance(one, other):
    return sum(one[name] != other[name] for name in one)


def check_plans(problem, plans, differ):
    assert not any(map(problem.violated, plans))
    assert all(distance(*pair) >= differ for pair in itertools.combinations(plans, 2))


def check_proved(found, count, left, price, is_far):
    assert (found.proved, found.stop_reason, found.status) == (True, "solved", "SAT")
    for result in found:
        assert result.assignment in left
        assert price(result.assignment) == min(map(price, left))
        left = [it for it in left if is_far(it, result.assignment)]
    assert len(found) == count or not left


@settings(max_examples=16)
@given(seed=seeds, nodes=st.sampled_from([7, 200_000]))  # with few, a population comes first
def test_each_is_the_best_of_those_that_differ_from_all_before(seed, nodes):
    problem, terms = blank(seed)
    if seed % 4 > 0:
        state_level(problem, terms, seed, SIZES, is_function=seed % 16 == 3)

    def price(solution):
        return (-1 if problem.sense == "max" else 1) * (problem.objective_of(solution) or 0)

    if seed % 4 == 2:
        ranked = Ranked(seed)
        problem, price = ranked.problem, lambda it: ranked.minimised(ranked.objective_of(it))
    differ, left = 1 + seed % 5, solutions_of(problem)
    with mock.patch.object(diversity, "_FIRST_NODES", nodes):
        found = alternatives(problem, 4, differ=differ, seed=seed)
    check_proved(found, 4, left, price, lambda *pair: distance(*pair) >= differ)
    assert all(it.objective == problem.objective_of(it.assignment) for it in found)


@settings(max_examples=6)
@given(seed=seeds, differ=st.integers(1, 4))
def test_tours_differ_by_the_neighbours_of_their_stops(seed, differ):
    rng, problem, stops = random.Random(seed), csp.Problem(), [1, 2, 3, 4]
    routes = problem.add_routes("round", stops, ["van", "bike"], start=0, optional=[4])
    problem.minimize(routes.distance([rng.choices(range(9), k=5) for _ in range(5)]))
    sides, solutions = {}, list(csp.solutions(problem))
    for solution in solutions:
        own = sides[tuple(solution.values())] = dict.fromkeys(stops, (None, None))
        for vehicle in ("van", "bike"):
            left = [it for it in stops if solution[f"round.vehicle({it})"] == vehicle]
            after = {it: solution[f"round.next({it})"] for it in left}
            before = {following: it for it, following in after.items()}
            own |= {it: (before.get(it), after[it] or vehicle) for it in left}

    def is_far(one, other):
        pairs = zip(*(sides[tuple(it.values())].values() for it in (one, other)))
        return sum(a[1] != b[1] and a != b[::-1] for a, b in pairs) >= differ

    found = alternatives(problem, 4, differ=differ, seed=seed)
    check_proved(found, 4, solutions, problem.objective_of, is_far)


def test_the_same_tour_backwards_or_on_another_van_is_no_alternative():
    problem = csp.Problem()
    routes = problem.add_routes("round", range(1, 6), 2, start=0)
    problem.minimize(routes.distance(lambda one, other: min((one - other) % 6, (other - one) % 6)))
    assert [it.objective for it in alternatives(problem, 5, seed=1)] == [6, 6, 6, 6, 8]
    assert [it.objective > 6 for it in alternatives(problem, 2, differ=3, seed=1)] == [False, True]


def test_the_start_of_an_absent_task_makes_no_difference():
    problem = csp.Problem()
    task = problem.add_task("polish", range(3), 1, optional=True)
    problem.minimize(task.present + task.start)
    found = alternatives(problem, 9, seed=1)
    assert ([it.objective for it in found], found.proved) == ([0, 1, 2, 3], True)


def test_time_that_the_places_leave_over_goes_to_the_proofs():
    problem = knapsack(4)
    found = alternatives(problem, 10**9, seed=1, time_limit=600)
    objectives = sorted(map(problem.objective_of, solutions_of(problem)), reverse=True)
    assert ([it.objective for it in found], found.proved) == (objectives, True)


def test_only_the_first_search_is_built_outside_the_time_limit():
    search = csp.solve(knapsack(4), seed=1)
    search = replace(search, seconds=1.0, phases={"building": {"seconds": 8.0}})
    limits = SharedLimits(10, None, None)
    limits.book(search, "optimal")
    assert limits.for_a_search(1)["time_limit"] == 9
    limits.book(search, "optimal")
    with pytest.raises(Stop, match="time_limit"):
        limits.check()


def test_without_a_solution_or_without_variables():
    found = alternatives(csp.generators.queens(3), 2)
    assert (found, found.status, found.proved) == ([], "UNSAT", True)
    assert [it.assignment for it in alternatives(csp.Problem(), 2)] == [{}]


@pytest.mark.parametrize("make", [lambda: generated(1, 10, 14), knapsack, shop, delivery])
def test_a_population_fills_its_places_with_solutions_that_are_apart(make):
    problem = make()
    first = csp.solve(problem, seed=1, callback=lambda it: it.objective is not None)
    budget, population = Budget(problem.network, optimises=True), niching.Niching(problem, 3, 4)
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
