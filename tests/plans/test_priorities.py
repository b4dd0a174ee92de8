"""Lexicographic objectives against brute force, in searches, toolboxes and files."""

import copy
import json
import pickle
import random

import pytest
from deap import algorithms, tools
from hypothesis import given, settings

import deap_csp as csp
from tests.cli.test_commands import run
from tests.oracle import seeds
from tests.plans.samples import SIZES, Ranked, delivery, shop

pytestmark = pytest.mark.filterwarnings("ignore:.*(worked out in Python|past 32 bits)")


def check_run(ranked, algorithm, **limits):
    seen, key = [], ranked.minimised
    result = csp.solve(ranked.problem, algorithm, seed=1, callback=seen.append, **limits)
    for report in [*seen, *result.history, result]:
        assert report.bound is None or key(report.bound) <= key(ranked.best)
        assert report.objective is None or key(report.objective) >= key(ranked.best)
        assert not report.optimal or report.objective == report.bound == ranked.best
    assert result.objective is None or result.objective == ranked.objective_of(result.assignment)
    return result


@settings(max_examples=24)
@given(seed=seeds)
def test_the_optimum_and_every_bound_agree_with_brute_force(seed):
    ranked = Ranked(seed, SIZES[:5] if seed % 3 == 0 else SIZES, has_function=seed % 8 == 7)
    for algorithm in ("auto", "mac"):
        assert check_run(ranked, algorithm).optimal
    assert check_run(ranked, "mac", max_nodes=9).nodes <= 9
    assert check_run(ranked, "ga", max_evaluations=60, population_size=6).evaluations <= 60
    assert check_run(ranked, "memetic", max_evaluations=3000).evaluations <= 3000
    for solution in ranked.solutions[::40]:
        objective = ranked.objective_of(solution)
        assert ranked.problem.objective_of(solution) == objective
        assert ranked.problem.breakdown(solution).total == objective
        assert [*map(type, ranked.problem.objective_of(solution))] == [*map(type, objective)]


@pytest.mark.parametrize("make", [shop, delivery])
@pytest.mark.parametrize("priority", [-1, 1])
def test_a_function_is_a_level_on_tasks_and_routes_too(make, priority):
    problem = make()
    problem.minimize(lambda plan: sum(it in (0, 1) for it in plan.values()), priority=priority)
    result = csp.solve(problem, "order-ga", seed=1, max_evaluations=300)
    steps = [it.objective for it in result.history if it.objective]
    assert result.objective == problem.objective_of(result.assignment) == min(steps)
    assert (result.stop_reason, result.evaluations) == ("max_evaluations", 300)


def three_large_levels(size=24):
    """Each level decides a third of the variables, and is blind to the others."""
    problem = csp.Problem()
    x = list(problem.add_variables(range(size), range(10)).values())
    for level in range(3):
        own = x[level::3]
        problem.add_constraint(sum(own) >= 20)
        problem.minimize(sum((2**36 + at) * it for at, it in enumerate(own)), priority=-level)
    return problem, (20 * 2**36 + 9 + 2 * 2,) * 3


@pytest.mark.parametrize(("algorithm", "jobs"), [("auto", 1), ("auto", 2), ("mac", 1)])
def test_levels_beyond_64_bits_are_proved_without_listing_the_ties(algorithm, jobs):
    problem, best = three_large_levels(12)
    result = csp.solve(problem, algorithm, seed=1, jobs=jobs, max_nodes=20_000)
    assert (result.objective, result.bound, result.stop_reason) == (best, best, "optimal")


def test_a_walk_shares_its_limit_among_large_levels():
    problem, best = three_large_levels()
    result = csp.solve(problem, "local-search", seed=1, max_evaluations=400_000)
    assert [it // 2**36 for it in result.objective] == [it // 2**36 for it in best]
    assert (result.stop_reason, result.evaluations) == ("max_evaluations", 400_000)


@pytest.mark.parametrize("seed", [1, 2, 7])
def test_the_fitness_ranks_solutions_as_the_priorities_do(seed):
    ranked = Ranked(seed, has_function=seed == 7)
    toolbox = csp.make_toolbox(ranked.problem, "ga")
    random.seed(seed)
    population = algorithms.eaSimple(toolbox.population(n=30), toolbox, 0.5, 0.5, 1, verbose=False)[
        0
    ]
    population = pickle.loads(pickle.dumps(copy.deepcopy(population)))
    solved = [it for it in tools.selBest(population, 30) if not it.fitness.values[0]]
    objectives = [ranked.objective_of(toolbox.decode(it)) for it in solved]
    assert [it.fitness.values[1:] for it in solved] == objectives
    assert objectives == sorted(objectives, key=ranked.minimised)
    assert len({*objectives}) > 1
    assert check_run(ranked, "ga", toolbox=toolbox, max_generations=1, population_size=20).objective


@settings(max_examples=6)
@given(seed=seeds)
def test_files_and_pickles_keep_the_levels(seed, tmp_path_factory):
    ranked, tmp_path = Ranked(seed, SIZES[:3]), tmp_path_factory.mktemp("levels")
    csp.save(ranked.problem, tmp_path / "a.xml")
    assert '"version":6' in (tmp_path / "a.xml").read_text()
    for twin in (csp.load(tmp_path / "a.xml"), copy.copy(ranked.problem)):
        assert twin.priorities == ranked.problem.priorities
        for solution in ranked.solutions[::9]:
            assert twin.objective_of(solution) == ranked.objective_of(solution)


def test_a_resource_that_is_a_wish_keeps_its_priority_in_a_file(tmp_path):
    problem = csp.Problem()
    problem.add_resource("oven")
    one, other = (problem.add_task(name, range(3), 2, uses="oven") for name in "ab")
    problem.add_constraint(one.start == other.start, weight=4)
    problem.constraints[0].weight, problem.wishes[-1].priority = 3, 2
    csp.save(problem, tmp_path / "a.xml")
    for twin in (csp.load(tmp_path / "a.xml"), pickle.loads(pickle.dumps(problem))):
        assert csp.solve(twin).objective == (0, 3)


def shifts():
    problem = csp.Problem()
    a, b = problem.add_variables("ab", range(4)).values()
    problem.add_constraint(a + b <= 4)
    problem.maximize(a, priority=2)
    problem.add_constraint(b == 2, name="two", weight=5)
    return problem


def test_one_level_is_a_plain_number_and_edits_are_seen():
    problem = shifts()
    assert csp.solve(problem).objective == (3, 5)
    problem.wishes[0].priority = 3
    assert (csp.solve(problem).objective, problem.sense) == ((0, 2), "min")
    problem.wishes[0].priority = 2
    assert (csp.solve(problem).objective, problem.priorities) == (2, (2,))
    problem.minimize(problem["a"], priority=2)
    assert csp.solve(problem).objective == 0


def test_mistakes_are_named():
    problem = shifts()
    with pytest.raises(csp.InputError, match=r"minimize\(first, priority=1\)"):
        problem.minimize((problem["a"], problem["b"]))
    with pytest.raises(csp.InputError, match="only a wish has a priority"):
        problem.add_constraint(problem["a"] == 1, priority=1)
    with pytest.raises(csp.InputError, match=r"a priority is a whole number, not 0\.5"):
        problem.minimize(problem["a"], priority=0.5)
    with pytest.raises(csp.InputError, match="a priority is a whole number, not 'high'"):
        problem.wishes[0].priority = "high"


def test_levels_are_shown():
    problem = shifts()
    result = csp.solve(problem)
    assert "objective (3, 5), proved optimal" in repr(result)
    assert result.plot().get_ylabel() == "objective, level 2 of 2"
    assert "priority 2\n3  a" in repr(problem.breakdown(result.assignment))
    assert "Priority 0" in problem.breakdown(result.assignment)._repr_html_()


def test_the_command_line_prints_the_levels(tmp_path):
    csp.save(shifts(), path := tmp_path / "a.xml")
    assert "Priority 0:\n  5  two (b)\nObjective: (3, 5), proved" in run("solve", path).stdout
    assert json.loads(run("solve", path, "--format", "json").stdout)["bound"] == [3, 5]
    lines = run("solve", path, "--format", "xcsp").stdout
    assert "o 3 5\ns OPTIMUM FOUND" in lines
    assert 'cost="3 5"' in lines
