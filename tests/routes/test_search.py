"""`order-ga` on routes, alone and in `auto`, against brute force and known optima."""

import cmath
import itertools
import math
import random

import pytest

import deap_csp
from deap_csp import Problem, solve
from deap_csp.search.routing.instance import Instance
from tests.routes.samples import FEATURES, sample


def ring(count, seed=1):
    """Distances between shuffled points on a circle, and the length of the way round it."""
    points = [cmath.rect(10_000, 2 * math.pi * it / count) for it in range(count)]
    side = round(abs(points[0] - points[1]))
    random.Random(seed).shuffle(points)
    return [[round(abs(one - other)) for other in points] for one in points], count * side


def deliveries(stops=40, vans=6, seed=1):
    chance, problem = random.Random(seed), Problem()
    points = [complex(chance.randrange(1000), chance.randrange(1000)) for _ in range(stops + 1)]
    km = [[round(abs(one - other)) for other in points] for one in points]
    kilos = [chance.randint(1, 9) for _ in points]
    routes = problem.add_routes("round", range(1, stops + 1), range(vans), start=0, end=0)
    for van in range(vans):
        problem.add_constraint(routes.total(kilos, van) <= sum(kilos) // (vans - 1))
    problem.minimize(routes.distance(km))
    return problem, routes, km


@pytest.mark.parametrize(("seed", "feature"), [*enumerate(FEATURES, 200)])
def test_it_finds_the_optimum_of_brute_force(seed, feature):
    made = sample(seed, {feature, *random.Random(seed).sample(FEATURES, 4)}, stops=4)
    plans = made.solutions()
    result = solve(made.problem, "order-ga", seed=seed, max_evaluations=20_000)
    assert (result.status == "SAT") == bool(plans)
    if plans:
        assert made.plan_of(result.assignment) in plans
        if made.problem.sense:
            assert result.objective == float(min(map(made.cost, plans)))


@pytest.mark.parametrize("form", ["routes", "circuit", "saved", "one way"])
def test_every_way_to_state_a_tour_goes_round_the_ring(form, tmp_path):
    (km, least), problem = ring(60), Problem()
    if form == "one way":
        after = min(range(1, 60), key=km[0].__getitem__)
        km[after][0] += 1
        km[0][after] += 999
        least += 1
    if form == "routes":
        problem.minimize(problem.add_routes("tour", range(1, 60), ["van"], 0, 0).distance(km))
    else:
        nexts = [*problem.add_variables(range(60), range(60)).values()]
        problem.add_constraint(deap_csp.Circuit(), nexts)
        problem.minimize(sum(map(deap_csp.element, km, nexts)))
    if form == "saved":
        deap_csp.save(problem, tmp_path / "tour.xml")
        problem = deap_csp.load(tmp_path / "tour.xml")
    assert (problem.network.derived(Instance).tour is None) == (form == "one way")
    assert solve(problem, seed=1, max_evaluations=20_000).objective == least


def test_auto_still_proves():
    made = sample(3, {"capacities", "windows", "distance"}, stops=6, vehicles=2)
    result = solve(made.problem, seed=1)
    assert (result.objective, result.optimal) == (min(map(made.cost, made.solutions())), True)


@pytest.mark.parametrize("seed", range(6))
def test_tight_rules_without_an_objective_are_met(seed):
    rules = {"capacities", "windows", "skills", "pickups", "together", "order"}
    made = sample(seed, rules, stops=30, vehicles=4)
    result = solve(made.problem, seed=seed, max_evaluations=300_000)
    assert made.is_sound(made.plan_of(result.assignment))


def test_odd_rules_that_a_good_plan_keeps_cost_little():
    problem, routes, _ = deliveries()
    free = solve(problem, seed=1, max_evaluations=30_000)
    for van in range(6):
        stops = free.value(routes.stops(van))
        for first, second in zip(stops[: len(stops) // 2], reversed(stops)):
            problem.add_constraint(routes.vehicle(first) == routes.vehicle(second))
            problem.add_constraint(routes.position(first) < routes.position(second))
    assert solve(problem, seed=2, max_evaluations=30_000).objective <= 1.01 * free.objective


def test_other_variables_are_searched_with_the_routes():
    (km, least), problem = ring(20), Problem()
    routes = problem.add_routes("round", range(1, 20), ["van"], start=0, end=0)
    size = problem.add_variable("size", range(0, 50, 5))
    problem.add_constraint(routes.total([1] * 20, "van") <= size)
    problem.minimize(routes.distance(km) + 100 * size)
    assert solve(problem, "order-ga", seed=1, max_evaluations=20_000).objective == least + 2000


def test_a_python_function_of_the_routes_is_the_objective():
    (km, least), problem = ring(15), Problem()
    routes = problem.add_routes("round", range(1, 15), ["van"], start=0, end=0)

    def length(stops):
        return sum(km[first][second] for first, second in itertools.pairwise([0, *stops, 0]))

    problem.minimize(deap_csp.apply(length, routes.stops("van")))
    assert solve(problem, seed=1, max_evaluations=10_000).objective == least


def test_a_start_is_improved_and_a_seed_repeats():
    problem, *_ = deliveries(100, 10)
    first = solve(problem, seed=1, max_evaluations=10)
    runs = [solve(problem, seed=2, max_evaluations=3000, start=first) for _ in range(2)]
    assert runs[0].objective < first.objective
    assert runs[0].assignment == runs[1].assignment


def test_yesterdays_routes_stay_as_they_are_around_a_new_stop():
    problem, routes, _ = deliveries(100, 10)
    old = solve(problem, seed=1, max_evaluations=20_000)
    lists = {routes.stops(van): old.value(routes.stops(van)) for van in range(10)}
    start = {term: [it for it in stops if it != 7] for term, stops in lists.items()}
    assert solve(problem, seed=1, max_evaluations=50, start=start).objective <= old.objective
