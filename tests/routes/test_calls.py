"""Routes in `explain`, `start`, `save`, studies and pickles, and beside other variables."""

import itertools
import pickle
import random

import numpy as np
import pytest

import deap_csp
from deap_csp import InputError, InputWarning, Problem, apply, graph
from deap_csp.evaluation.costs import exact_cost
from deap_csp.study.running.problem_digest import problem_digest
from tests.routes.samples import indices_of, sample

pytestmark = pytest.mark.filterwarnings("error")
VANS = ["van", "bike"]


def km(one, other):
    return abs(one - other) + (one * other) % 3


def delivery(stops=(1, 2, 3, 4), problem=None, name="round", **options):
    problem = problem or Problem()
    return problem, problem.add_routes(name, stops, VANS, start=0, **options)


def plans_of(stops):
    for order in itertools.permutations(stops):
        yield from ((order[:cut], order[cut:]) for cut in range(len(stops) + 1))


def length(plan):
    return sum(km(*leg) for route in plan if route for leg in itertools.pairwise([0, *route, 0]))


def plan_in(result, routes):
    return tuple(result.value(routes.stops(van)) for van in VANS)


def test_a_stop_that_is_too_heavy_for_each_vehicle_is_the_explanation():
    problem, routes = delivery(range(1, 41))
    for van in VANS:
        limit = routes.total(lambda stop: 99 if stop == 17 else 1, van) <= 30
        problem.add_constraint(limit, name=f"load of {van}")
    found = deap_csp.explain(problem)
    assert [it.name for it in found] == ["round.visited(17)", "load of van", "load of bike"]
    assert found.minimal


def test_a_stop_that_closes_too_soon_is_the_explanation():
    problem, routes = delivery(range(1, 41))
    routes.clock(km, latest={stop: 16 if stop == 17 else 900 for stop in range(1, 41)})
    found = deap_csp.explain(problem)
    assert [it.name for it in found] == ["round.visited(17)", "round.clock.at(17) <= 16"]


def test_more_stops_at_one_time_than_vehicles_are_the_explanation():
    problem, routes = delivery(range(1, 26))
    opens = {stop: 200 if stop in (4, 11, 19) else 20 * stop for stop in range(26)}
    clock = routes.clock(lambda first, second: 10, service=5, earliest=opens)
    for stop in range(1, 26):
        closes = opens[stop] + (10 if opens[stop] == 200 and stop != 10 else 300)
        problem.add_constraint(clock.at(stop) <= closes, name=f"window({stop})")
    found = deap_csp.explain(problem, time_limit=60)
    blamed = {f"{rule}({it})" for rule in ("round.visited", "window") for it in (4, 11, 19)}
    assert found.minimal and {it.name for it in found} == blamed


@pytest.mark.parametrize("seed", range(12))
def test_an_explanation_is_a_minimal_conflict_by_brute_force(seed):
    chance, (problem, routes) = random.Random(seed), delivery(range(1, 5))
    clock = routes.clock(km, service=3, earliest=lambda stop: stop and chance.randrange(6))
    loads = {stop: chance.randint(1, 5) for stop in range(1, 5)}
    plans = [
        dict(zip(map(routes.stops, VANS), (order[:cut], order[cut:])))
        for size in range(5)
        for order in itertools.permutations(loads, size)
        for cut in range(size + 1)
    ]
    while any(not problem.violated(plan) for plan in plans):
        one, other = chance.sample([*loads], 2)
        rules = [
            clock.at(one) <= chance.randint(4, 12),
            routes.total(loads, chance.choice(VANS)) <= chance.randint(5, 10),
            routes.vehicle(one) == routes.vehicle(other),
            routes.position(one) < routes.position(other),
        ]
        problem.add_constraint(chance.choice(rules), name=f"rule {len(problem.constraints)}")
    found = deap_csp.explain(problem)
    names = {it.name for it in found}
    broken = [names & {it.name for it in problem.violated(plan)} for plan in plans]
    assert found.minimal and all(broken) and all({name} in broken for name in names)


def test_a_stop_that_no_vehicle_may_serve_is_the_explanation():
    problem, routes = delivery()
    problem.add_constraint(routes.position(1) == 0)
    problem.add_constraint(~routes.vehicle(3).isin(VANS), name="skills")
    assert [it.name for it in deap_csp.explain(problem)] == ["round.visited(3)", "skills"]


def test_a_rule_on_routes_is_on_all_their_variables_in_the_graph():
    problem, routes = delivery(range(1, 4))
    spare = problem.add_variable("spare", range(3))
    problem.add_constraint(routes.total(lambda stop: 1, "van") <= spare)
    problem.minimize(routes.distance(km))
    assert graph.to_networkx(problem).degree["spare"] == 6
    with pytest.warns(InputWarning, match="expected number of solutions is unknown: routes"):
        assert graph.analyze(problem).arity == 7


@pytest.mark.parametrize("route", [(), (2,), (3, 1), (4, 2, 3, 1), (1, 1), (9,)])
def test_a_fixed_route_keeps_just_the_plans_that_have_it(route):
    problem, routes = delivery(range(1, 5), optional=[4])
    van = routes.stops("van")
    judge, twin = delivery(range(1, 5), optional=[4])
    judge.add_constraint(apply(lambda stops: stops == route, twin.stops("van")))
    plans = [it for it in deap_csp.solutions(problem) if not judge.violated(it)]
    assert deap_csp.count(problem, assume={van: list(route)}) == len(plans)
    problem.add_constraint(van == route)
    assert sorted(map(str, deap_csp.solutions(problem))) == sorted(map(str, plans))


def test_a_round_of_real_size_is_found_around_a_fixed_route():
    problem, routes = delivery(range(1, 41))
    route, van = (30, 7, 33, 4, 19), routes.stops("van")
    result = deap_csp.solve(problem, assume={van: route}, seed=1, max_evaluations=10**6)
    assert result.value(van) == route


def test_lists_of_stops_are_a_start():
    problem, routes = delivery(optional=[4])
    problem.minimize(routes.distance(km))
    start = {routes.stops("van"): [3, 1], routes.stops("bike"): (2,)}
    result = deap_csp.solve(problem, start=start, max_evaluations=0, max_nodes=0)
    assert plan_in(result, routes) == ((3, 1), (2,))
    assert result.objective == length([(3, 1), (2,)])


def test_a_start_may_have_stops_that_are_gone_and_lack_new_ones():
    problem, routes = delivery(range(1, 10))
    start = {routes.stops("van"): [7, 3, 99, 1, 5], routes.stops("bike"): [8, 2, 6, 4]}
    with pytest.warns(InputWarning, match=r"without 1 unknown stop \(99\)"):
        van, bike = plan_in(deap_csp.solve(problem, start=start, seed=1), routes)
    assert 9 in van + bike
    assert [[it for it in own if it != 9] for own in (van, bike)] == [[7, 3, 1, 5], [8, 2, 6, 4]]


def test_a_result_is_a_start_on_a_day_with_other_stops():
    problem, routes = delivery(range(1, 8))
    yesterday = deap_csp.solve(problem, start={routes.stops("van"): [4, 7, 6, 1, 3, 5, 2]})
    problem, routes = delivery([1, 2, 3, 4])
    with pytest.warns(InputWarning, match="6 unknown variables"):
        result = deap_csp.solve(problem, start=yesterday, max_evaluations=0, max_nodes=0)
    assert plan_in(result, routes) == ((4, 1, 3, 2), ())
    problem, routes = delivery([1, 2, 3, 4, 5], optional=[5])
    result = deap_csp.solve(problem, start=result, max_evaluations=0, max_nodes=0)
    assert plan_in(result, routes) == ((4, 1, 3, 2), ())


@pytest.mark.parametrize(
    ("van", "message"), [([1, 2], "stop 2 is listed twice"), (1, "must be a list")]
)
def test_a_start_that_makes_no_sense_is_refused(van, message):
    problem, routes = delivery()
    with pytest.raises(InputError, match=f"routes 'round': .*{message}"):
        deap_csp.solve(problem, start={routes.stops("van"): van, routes.stops("bike"): [2]})


def test_a_function_of_the_stops_can_be_the_objective():
    def effort(route):
        return sum(place * stop for place, stop in enumerate(route, 1)) / 2

    problem, routes = delivery()
    problem.minimize(routes.distance(km) + sum(apply(effort, routes.stops(it)) for it in VANS))
    best = min(length(plan) + sum(map(effort, plan)) for plan in plans_of([1, 2, 3, 4]))
    assert deap_csp.solve(problem, seed=1, max_evaluations=3000).objective == best


def test_routes_mix_with_other_variables_and_other_routes():
    problem, early = delivery([1, 2, 3], name="early")
    _, late = delivery([2, 5], problem, name="late")
    size = problem.add_variable("size", [1, 2, 3])
    for van in VANS:
        problem.add_constraint(early.total(lambda _: 1, van) <= size)
    problem.add_constraint(early.vehicle(2) != late.vehicle(2))
    rule = apply(
        lambda route, count: len(route) + count != 3,
        early.stops("van"),
        late.total(lambda _: 1, "van"),
    )
    problem.add_constraint(rule)
    problem.minimize(early.distance(km) + late.distance(km) + 3 * size)
    costs = [
        length(one) + length(other) + 3 * most
        for one, other, most in itertools.product(plans_of([1, 2, 3]), plans_of([2, 5]), [1, 2, 3])
        if max(map(len, one)) <= most and (2 in one[0]) != (2 in other[0])
        if len(one[0] + other[0]) != 3
    ]
    assert deap_csp.count(problem) == len(costs)
    result = deap_csp.solve(problem, seed=1)
    assert result.optimal and result.objective == min(costs)
    problem.add_constraint(early.stops("van") != late.stops("van"))
    with pytest.raises(InputError, match="the stops of two sets of routes"):
        deap_csp.solve(problem)


def test_routes_may_have_no_stops():
    problem, routes = delivery([])
    problem.add_constraint(routes.total({}, "van") <= 3)
    problem.add_constraint(apply(lambda route: not route, routes.stops("van")))
    problem.minimize(routes.distance(km) + routes.used("van"))
    assert deap_csp.solve(problem).objective == 0


def test_saving_and_the_algorithms_on_pairs_refuse_routes_by_name(tmp_path):
    problem, _ = delivery()
    with pytest.raises(InputError, match="cannot hold the routes 'round'"):
        deap_csp.save(problem, tmp_path / "round.xml")
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="routes 'round'"):
        deap_csp.solve(problem, "saw")


def test_a_pickled_network_judges_as_the_first_does():
    made = sample(3, {"windows", "capacities", "function", "wish", "distance"}, stops=4)
    network = pickle.loads(pickle.dumps(made.problem.network))
    values = np.array(indices_of(network, made.assignment_of(made.hidden)))
    assert network.goal.objective_at(exact_cost(network, values)) == made.cost(made.hidden)


def stated(far=5, kilos=2, opens=3, first=1, end=0):
    problem, routes = delivery(end=end)
    shape = {"first": first}
    matrix = np.full((10, 10), far)
    problem.add_constraint(routes.total([kilos] * 5, "van") <= 6)
    problem.add_constraint(routes.clock(km, earliest={2: opens}).back("van") <= 20)
    problem.add_constraint(lambda route: route[:1] != (shape["first"],), [routes.stops("van")])
    problem.minimize(routes.distance(matrix))
    return problem


def test_a_digest_is_of_what_was_stated():
    changes = [{}, {"far": 6}, {"kilos": 3}, {"opens": 4}, {"first": 2}, {"end": None}]
    assert len({problem_digest(stated(**it)) for it in changes}) == len(changes)
    assert problem_digest(stated()) == problem_digest(stated())


def test_a_study_takes_routes(tmp_path):
    for _ in range(2):  # the second finds the runs of the first
        study = deap_csp.study.compare(
            [stated()], ["mac"], out=tmp_path, runs=1, jobs=1, time_limit=60
        )
    assert [it["objective"] for it in study.records()] == [deap_csp.solve(stated()).objective]


def test_a_plan_of_ones_own_is_checked_from_its_lists_of_stops():
    problem = deap_csp.Problem()
    routes = problem.add_routes("round", [1, 2, 3], ["a", "b"], start=0)
    problem.add_constraint(routes.total(1, "a") <= 2)
    problem.minimize(routes.distance(lambda here, there: abs(here - there)))
    plan = {routes.stops("a"): [3, 1], routes.stops("b"): [2]}
    assert (problem.violated(plan), problem.objective_of(plan)) == ([], 6 + 4)
    assert len(problem.violated({routes.stops("a"): [1, 2, 3]})) == 1
    assert [it.name for it in problem.violated({routes.stops("a"): [1, 2]})] == ["round.visited(3)"]
    with pytest.raises(deap_csp.InputError, match="no stop 9"):
        problem.violated({routes.stops("a"): [1, 9]})
    with pytest.warns(deap_csp.InputWarning, match=r"routes\.stops\(vehicle\)"):
        deap_csp.solve(problem, start={"a": [1, 2]}, seed=1)
