"""Small schedules of every feature, against brute force."""

import copy
import os
import random
from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache
from zoneinfo import ZoneInfo

import cloudpickle
import numpy as np
import pandas as pd
import pytest

import deap_csp
from deap_csp.compiler import callbacks
from deap_csp.compiler.flattening import flattener, posting, statements
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.evaluation.evaluators import violation_and_cost
from deap_csp.formats.loading import read_instance
from tests.schedules.samples import FEATURES, Machine, sample

SEEDS = range(int(os.environ.get("DEAP_CSP_SAMPLES", 40)))
pytestmark = pytest.mark.filterwarnings("ignore")


@cache
def solutions_of(seed):
    return sample(seed).solutions()


def samples(step=1):
    for seed in SEEDS[::step]:
        yield seed, sample(seed), solutions_of(seed)


def as_set(plans):
    return {tuple(plan.values()) for plan in plans}


def some_plans(made, solutions, rng):
    anything = [{it: rng.choice(made.slots(it)) for it in made.jobs} for _ in range(20)]
    return anything + rng.sample(solutions, min(10, len(solutions)))


@pytest.fixture(params=["tabulated", "as for a long horizon"])
def horizon(request, monkeypatch):
    if request.param != "tabulated":
        monkeypatch.setattr(flattener, "_SMALL_GRID", 0)
        monkeypatch.setattr(statements, "_SMALL_GRID", 0)
        for name in ("SMALL_EDGE", "LARGE_EDGE", "_SHORT_HORIZON"):
            monkeypatch.setattr(posting, name, 0)
        for name in ("_FEW_CALLS", "_ALL_CALLS"):
            monkeypatch.setattr(callbacks, name, 0)
        monkeypatch.setattr("deap_csp.compiler.windows._FEW_VALUES", 0)
        monkeypatch.setattr("deap_csp.compiler.native._SMALL_PAIR", 0)
        monkeypatch.setattr("deap_csp.compiler.objective.addends._SMALL_TABLE", 0)
        monkeypatch.setattr("deap_csp.compiler.rewriting.times._FEW_CELLS", 1)


def test_the_samples_have_each_feature_with_a_solution_and_some_have_none():
    solvable = [made for _, made, solutions in samples() if solutions]
    assert {it for made in solvable for it in made.features} == set(FEATURES)
    assert len(SEEDS) // 2 < len(solvable) < len(SEEDS)


def test_the_problem_judges_a_plan_as_plain_python_does():
    for seed, made, solutions in samples():
        for plan in some_plans(made, solutions, random.Random(seed)):
            assignment = made.assignment_of(plan)
            broken = [it.name for it in made.problem.violated(assignment)]
            assert [it for it in broken if it in made.machines] == made.overused(plan), seed
            assert (not broken) == made.is_sound(plan), seed
            assert made.problem.objective_of(assignment) == made.cost(plan), seed


def test_the_tree_finds_just_the_solutions(horizon):
    for seed, made, solutions in samples():
        found = list(map(made.plan_of, deap_csp.solutions(made.problem)))
        assert (len(found), as_set(found)) == (len(solutions), as_set(solutions)), seed
        assert deap_csp.count(made.problem) == len(solutions), seed


def test_the_evaluator_judges_a_plan_as_plain_python_does(horizon):
    for seed, made, solutions in samples():
        goal = (network := made.problem.network).goal
        network = goal.priced if goal else network
        for plan in some_plans(made, solutions, random.Random(seed)):
            values = list(
                zip(network.domains if network else (), made.assignment_of(plan).values())
            )
            if not network or not all(value in domain for domain, value in values):
                assert not made.is_sound(plan), seed
            elif isinstance(network, NaryNetwork) and not network.has_empty_domain:
                violation, cost = violation_and_cost(network, [it.index[at] for it, at in values])
                assert (violation == 0) == made.is_sound(plan), seed
                assert violation or not goal or goal.reported(cost) == made.cost(plan), seed


def test_solve_proves_the_optimum_and_gives_the_value_of_each_term(horizon):
    for seed, made, solutions in samples():
        result = deap_csp.solve(made.problem, seed=seed)
        assert result.status == ("SAT" if solutions else "UNSAT"), seed
        if solutions and made.problem.sense:
            assert (result.objective, result.optimal) == (made.best(solutions), True), seed
        for name, slot in made.plan_of(result.assignment).items() if solutions else ():
            task, (time, span, *_) = made.problem.tasks[name], made.words
            terms = task.start, task.end, task.length, task.resource, task.present
            expected = time(slot.start), time(slot.end), span(slot.length), *slot[2:]
            assert tuple(map(result.value, terms)) == expected, seed


@pytest.mark.parametrize(
    ("origin", "tick"),
    [
        (0.5, 0.25),
        (Fraction(-1, 3), Fraction(2, 7)),
        (date(2024, 2, 27), timedelta(days=1)),
        (datetime(2025, 3, 30, 1, tzinfo=ZoneInfo("Europe/Paris")), timedelta(minutes=30)),
        (pd.Timestamp("2025-03-30 01:00", tz="Europe/Paris"), pd.Timedelta(minutes=30)),
        (np.datetime64("2025-03-30T01:00"), np.timedelta64(5, "m")),
    ],
    ids=["floats", "fractions", "days", "zoned", "pandas", "numpy"],
)
def test_any_kind_of_time_gives_the_same_schedules(origin, tick, horizon, monkeypatch, tmp_path):
    monkeypatch.setattr("tests.schedules.samples.ORIGIN", origin)
    monkeypatch.setattr("tests.schedules.samples.TICK", tick)
    for seed in SEEDS[::2]:
        if "dates" in (made := sample(seed)).features:
            solutions = solutions_of(seed)
            deap_csp.save(made.problem, tmp_path / "plan.xml")
            for problem in (made.problem, deap_csp.load(tmp_path / "plan.xml")):
                found = map(made.plan_of, deap_csp.solutions(problem))
                assert as_set(found) == as_set(solutions), seed
                if solutions and problem.sense:
                    result = deap_csp.solve(problem, "mac", seed=seed)
                    assert result.objective == made.best(solutions), seed


def test_a_start_is_never_made_worse():
    for seed, made, solutions in samples(2):
        for plan in solutions[-1:]:
            start = made.assignment_of(plan)
            result = deap_csp.solve(made.problem, seed=seed, start=start, max_evaluations=1)
            found = made.plan_of(result.assignment)
            assert made.is_sound(found), seed
            assert not made.problem.sense or made.best([found, plan]) == result.objective, seed


@pytest.mark.parametrize("few", [0, 100], ids=["by cores", "compiled anew"])
def test_an_explanation_has_no_solution_and_nothing_to_spare(few, monkeypatch):
    monkeypatch.setattr("deap_csp.algorithms.calls.explanation._FEW", few)

    def has_solution(made, kept):
        problem, names = copy.copy(made.problem), {it.name for it in kept}
        for constraint in list(problem.constraints):
            if constraint.name not in names:
                problem.remove_constraint(constraint)
        return deap_csp.count(problem) > 0

    for seed, made, solutions in samples():
        if not solutions:
            core = deap_csp.explain(made.problem)
            assert not has_solution(made, core), seed
            assert all(has_solution(made, {*core} - {it}) for it in core), seed


def test_the_encoding_in_edges_has_a_solution_just_when_there_is_one():
    for seed, made, solutions in samples(2):
        result = deap_csp.solve(made.problem, "hc-mac", seed=seed)
        assert result.status == ("SAT" if solutions else "UNSAT"), seed


def test_a_resource_can_be_a_wish(horizon):
    for seed, made, _ in samples(2):
        wish = made.problem.constraints[random.Random(seed).randrange(len(made.machines))]
        wish.weight, sign = 2, {"min": 1, "max": -1}[made.sense]
        relaxed = replace(made, machines={**made.machines, wish.name: Machine(9, {}, [])})
        costs = [
            sign * (made.cost(plan) or 0) + 2 * bool(made.overused(plan))
            for plan in relaxed.solutions()
        ]
        result = deap_csp.solve(made.problem, "mac", seed=seed)
        assert result.objective == (sign * min(costs) if costs else None), seed


@pytest.mark.parametrize("way", ["pickle", "file"])
def test_a_stored_schedule_is_the_same(way, tmp_path):
    for seed, made, solutions in samples():
        if way == "file":
            deap_csp.save(made.problem, tmp_path / "plan.xml")
            problem = deap_csp.load(tmp_path / "plan.xml")
        else:
            problem = cloudpickle.loads(cloudpickle.dumps(made.problem))
        assert (list(problem.tasks), list(problem.resources)) == ([*made.jobs], [*made.machines])
        assert deap_csp.count(problem) == len(solutions), seed
        if way == "file":  # as another solver reads it
            assert deap_csp.count(read_instance(tmp_path / "plan.xml").problem) == len(solutions)
        for plan in some_plans(made, solutions, random.Random(seed)):
            assignment = made.assignment_of(plan)
            broken = [it for it in problem.violated(assignment) if it.name in made.machines]
            assert [it.name for it in broken] == made.overused(plan), seed
            assert problem.objective_of(assignment) == made.cost(plan), seed
