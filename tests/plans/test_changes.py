"""`change_cost` against brute force, on variables, tasks and routes."""

import json
import random
from decimal import Decimal

import pytest
from hypothesis import given, settings

import deap_csp as csp
from tests.cli.test_commands import run
from tests.oracle import seeds
from tests.plans.samples import SIZES, Ranked, blank, solutions_of, state_level

pytestmark = pytest.mark.filterwarnings("ignore:.*worked out in Python")


@settings(max_examples=12)
@given(seed=seeds)
def test_the_objective_with_its_changes_is_the_least(seed):
    rng, (problem, terms) = random.Random(seed), blank(seed)
    if seed % 4:
        state_level(problem, terms, seed, SIZES[:2])
    start = {name: rng.randrange(3) for name in rng.sample("abcde", rng.randint(3, 5))}
    cost, sign = rng.choice([0, 1, 3, 1000]), -1 if problem.sense == "max" else 1
    wishes = len(problem.wishes)

    def changes(solution):
        return sum(solution[name] != value for name, value in start.items())

    def price(solution):
        return sign * (problem.objective_of(solution) or 0) + cost * changes(solution)

    result = csp.solve(problem, seed=seed, start=start, change_cost=cost)
    assert result.optimal
    assert sign * result.objective == price(result.assignment)
    assert price(result.assignment) == min(map(price, solutions_of(problem)))
    assert (result.changes, len(problem.wishes)) == (changes(result.assignment), wishes)


@settings(max_examples=4)
@given(seed=seeds)
def test_changes_count_at_priority_0(seed):
    ranked = Ranked(seed, SIZES[:2])
    start, priorities = ranked.solutions[5], ranked.problem.priorities

    def price(solution):
        levels = dict(zip(priorities, ranked.minimised(ranked.objective_of(solution))))
        levels[0] = levels.get(0, 0) + 2 * sum(solution[it] != start[it] for it in start)
        return [levels[it] for it in sorted(levels, reverse=True)]

    result = csp.solve(ranked.problem, start=start, change_cost=2)
    assert price(result.assignment) == min(map(price, ranked.solutions))


@settings(max_examples=4)
@given(seed=seeds)
def test_at_an_infinite_cost_the_changes_decide_first(seed):
    ranked, start = Ranked(seed), dict.fromkeys("abcde", 0)

    def price(solution):
        return sum(map(bool, solution.values())), ranked.minimised(ranked.objective_of(solution))

    best = min(ranked.solutions, key=price)
    result = csp.solve(ranked.problem, start=start, change_cost=[float, Decimal][seed % 2]("inf"))
    assert result.objective == result.bound == (price(best)[0], *ranked.objective_of(best))


@settings(max_examples=6)
@given(seed=seeds)
def test_a_task_changes_by_its_time_or_its_resource(seed):
    rng, problem = random.Random(seed), csp.Problem()
    problem.add_resource("lathe", breaks=[(1, 2)])
    problem.add_resource("mill")
    lengths = [{"lathe": rng.randint(1, 2), "mill": 2} for _ in range(3)]
    tasks = [problem.add_task(at, range(4), it, optional=at > 0) for at, it in enumerate(lengths)]
    problem.add_constraint(tasks[1].start >= tasks[0].end)
    problem.minimize(3 * ~tasks[2].present)
    start = {name: rng.choice(domain.values) for name, domain in problem.domains.items()}

    def price(solution):
        total = problem.objective_of(solution)
        for time, on in ((f"{at}.start", f"{at}.resource") for at in range(3)):
            total += 2 * (solution[on] != start[on])
            total += 2 * (None not in (solution[on], start[on]) and solution[time] != start[time])
        return total

    result = csp.solve(problem, seed=seed, start=start, change_cost=2)
    assert result.objective == price(result.assignment) == min(map(price, solutions_of(problem)))


def test_a_stop_changes_by_its_vehicle_and_a_new_one_is_no_change():
    problem = csp.Problem()
    routes = problem.add_routes("round", [1, 2, 3, 4, 5], ["van", "bike"], start=0)
    problem.add_constraint(routes.total(lambda stop: 1, "van") <= 2)
    problem.minimize(routes.distance(lambda one, other: abs(one - other)))
    start = {routes.stops("van"): [3, 1, 2], routes.stops("bike"): [4]}
    result = csp.solve(problem, seed=1, start=start, change_cost=100)
    assert (result.changes, result.objective, result.optimal) == (1, 114, True)
    assert sorted(result.value(routes.stops("van"))) == [1, 2]
    again = csp.solve(problem, seed=1, start=result, change_cost=100)
    assert (again.changes, again.objective) == (0, 14)


def test_mistakes_are_named():
    problem, _ = blank(0)
    with pytest.raises(csp.InputError, match="change_cost needs a start"):
        csp.solve(problem, change_cost=1)
    for cost in (-1, "1", float("nan"), True):
        with pytest.raises(csp.InputError, match="change_cost must be a number"):
            csp.solve(problem, start={"a": 1}, change_cost=cost)


def test_the_command_line_counts_the_changes(tmp_path):
    problem = csp.Problem()
    problem.add_variables("abc", range(3))
    problem.add_constraint(csp.AllDifferent())
    csp.save(problem, path := tmp_path / "a.xml")
    (start := tmp_path / "old.json").write_text(json.dumps({"a": 2, "b": 2, "c": 0}))
    text = run("solve", path, "--start", start, "--change-cost", "1.5").stdout
    assert "Objective: 1.5, proved optimal\nChanges to the start: 1\n" in text
