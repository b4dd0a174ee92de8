"""`gap` and `target` against brute force."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings

import deap_csp as csp
from deap_csp.model.values import exact
from tests.algorithms.test_optima import mixed_problem, optimum
from tests.cli.test_commands import run
from tests.oracle import seeds
from tests.plans.samples import Ranked, knapsack

pytestmark = pytest.mark.filterwarnings("ignore:.*worked out in Python")


@settings(max_examples=10)
@given(seed=seeds)
def test_a_gap_holds_against_the_true_optimum(seed):
    problem = mixed_problem(seed)
    best, _ = optimum(problem)
    for gap in (0, 0.2, 1):
        result = csp.solve(problem, seed=seed, gap=gap)
        if best is not None:
            assert result.stop_reason == ("optimal" if result.optimal else "gap")
            found = exact(result.objective)
            assert abs(found - exact(best)) <= exact(gap) * abs(found)


@settings(max_examples=8)
@given(seed=seeds)
def test_with_priorities_the_gap_is_the_last_levels_and_a_target_is_a_tuple(seed):
    ranked = Ranked(seed, has_function=seed % 8 == 7)
    *proved, last = csp.solve(ranked.problem, seed=seed, gap=0.5).objective
    assert (*proved,) == ranked.best[:-1]
    assert abs(exact(last) - exact(ranked.best[-1])) <= abs(exact(last)) / 2
    target = ranked.objective_of(ranked.solutions[seed % len(ranked.solutions)])
    result = csp.solve(ranked.problem, seed=seed, target=target)
    steps = [it.objective for it in result.history if it.objective is not None]
    assert [ranked.minimised(it) <= ranked.minimised(target) for it in steps].index(True) == (
        len(steps) - 1
    )
    assert result.stop_reason in ("target", "optimal")


@pytest.mark.parametrize(
    ("algorithm", "jobs"),
    [("auto", 1), ("auto", 2), *((it, 1) for it in ("mac", "memetic", "local-search", "ga"))],
)
def test_each_optimiser_stops_at_its_first_solution_that_meets_the_target(algorithm, jobs):
    result = csp.solve(knapsack(), algorithm, seed=1, jobs=jobs, target=800)
    assert (result.stop_reason, result.optimal) == ("target", False)
    assert [it.objective >= 800 for it in result.history if it.objective].count(True) <= jobs
    assert result.objective >= 800
    assert "stopped at the target" in repr(result)


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_gap_ends_a_run_before_its_proof(jobs):
    result = csp.solve(knapsack(120), seed=1, jobs=jobs, gap=0.05)
    assert (result.stop_reason, result.optimal) == ("gap", False)
    assert 0 < result.bound - result.objective <= 0.05 * result.objective


@pytest.mark.parametrize("form", [tuple, np.array])
def test_an_infinite_target_leaves_a_level_free(form):
    problem = knapsack()
    problem.minimize(problem[0] + problem[1], priority=-1)
    result = csp.solve(problem, "local-search", seed=1, target=form([800, math.inf]))
    firsts = [it.objective[0] for it in result.history if it.objective]
    assert result.stop_reason == "target"
    assert firsts[-1] >= 800 > max(firsts[:-1], default=0)


def test_a_target_beyond_the_optimum_leaves_the_proof():
    assert csp.solve(knapsack(8), target=10**6).stop_reason == "optimal"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"gap": 5}, "gap must be a number from 0 to 1"),
        ({"target": "low"}, "target must be a number"),
        ({"target": (1, 2)}, "target must be a number"),
        ({"target": float("nan")}, "target must be a number"),
    ],
)
def test_bad_values_are_refused(keywords, message):
    with pytest.raises(csp.InputError, match=message):
        csp.solve(knapsack(4), **keywords)


def test_they_need_an_objective_and_a_number_for_each_level():
    with pytest.raises(csp.InputError, match="gap needs a problem with an objective"):
        csp.solve(csp.generators.queens(4), gap=0.1)
    with pytest.raises(csp.InputError, match="numbers, one for each priority"):
        csp.solve(Ranked(1).problem, target=3)


def test_the_command_line_takes_both(tmp_path):
    csp.save(knapsack(), path := tmp_path / "a.xml")
    for flag, value in (("gap", "0.9"), ("target", "500.5")):
        record = json.loads(run("solve", path, f"--{flag}", value, "--format", "json").stdout)
        assert record["stop_reason"] == flag
    assert "--target takes" in run("solve", path, "--target", "1,x").stderr
