"""Optima and bounds against brute force, and what `solve` reports of an objective."""

import itertools
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import pytest

import deap_csp as csp
from deap_csp.algorithms.registry import ALGORITHMS, find_algorithm
from tests.model.test_wishes import RELATIONS

WEIGHTS = [
    [1, 2, 3, 7],
    [-4, 0, 1, 5],
    [0.1, 0.2, 0.3, -1.25],
    [Decimal("0.01"), Decimal("2.5"), 3],
    [Fraction(1, 3), Fraction(2, 7), 1],
    [2**53 + 1, 2**53 + 2, 1, 2**55],
    [10**30 + 1, 10**30, 1, -3],
]
OBJECTIVES = [
    lambda x, w: sum(weight * term for weight, term in zip(w, x)),
    lambda x, w: csp.maximum(term + place for place, term in enumerate(x)) * w[0],
    lambda x, w: csp.distinct(x) - csp.minimum(x[:3]),
    lambda x, w: x[0] * x[1] - abs(x[2] - x[3]) + x[4].map(w),
    lambda x, w: csp.element(x[1:], x[0]) * w[1] + csp.apply(lambda a, b: a ^ b, x[1], x[4]),
    lambda x, w: sum((one == other) * w[0] for one, other in itertools.pairwise(x)),
]


def mixed_problem(seed):
    """Each kind of relation is a wish for some seeds, and hard for others."""
    rng, problem = random.Random(seed), csp.Problem()
    terms = list(problem.add_variables("abcde", range(4)).values())
    weights = rng.choices(WEIGHTS[seed % len(WEIGHTS)], k=5)
    relations = [RELATIONS[seed % len(RELATIONS)], *rng.sample(RELATIONS, 2)]
    for relation, weight in zip(relations, weights):
        problem.add_constraint(relation, rng.sample(terms, 4), weight=weight)
    for weight in [None, *weights[3:]]:
        one, other = rng.sample(terms, 2)
        condition = rng.choice([one != other, one < other, one + other == 3, one == 2])
        problem.add_constraint(condition, weight=weight)
    if seed % 3:
        problem.add_constraint(RELATIONS[seed * 7 % len(RELATIONS)], rng.sample(terms, 4))
    if rng.random() < 0.75:
        rng.choice([problem.minimize, problem.maximize])(rng.choice(OBJECTIVES)(terms, weights))
    return problem


def optimum(problem):
    every = (
        dict(zip(problem.variables, it)) for it in itertools.product(*problem.domains.values())
    )
    values = [problem.objective_of(it) for it in every if not problem.violated(it)]
    return (min if problem.sense == "min" else max)(values, default=None), len(values)


@pytest.mark.filterwarnings("ignore:.*worked out in Python")
@pytest.mark.parametrize("seed", range(42))
def test_optimum_and_bound_agree_with_brute_force(seed):
    problem = mixed_problem(seed)
    (best, count), sign = optimum(problem), 1 if problem.sense == "min" else -1
    assert csp.count(problem) == count
    for algorithm, limit in [("auto", None), ("mac", None), ("mac", 6), ("memetic", 20_000)]:
        seen = []

        def is_at_best(progress, seen=seen, stops=algorithm == "memetic"):
            seen.append(progress)
            return stops and best is not None and progress.objective == best

        result = csp.solve(
            problem, algorithm, seed=seed, max_evaluations=limit, callback=is_at_best
        )
        if best is None:
            assert result.status == "UNSAT" or (limit and result.status == "UNKNOWN")
            assert (result.objective, result.optimal) == (None, False)
            continue
        for report in [*seen, *result.history, result]:
            assert report.bound is None or sign * report.bound <= sign * best
            assert report.objective is None or sign * report.objective >= sign * best
            assert not report.optimal or report.objective == report.bound == best
        # A walk sees costs beyond 64 bits only rounded.
        if limit is None or (algorithm == "memetic" and problem.network.goal.valuation is None):
            assert result.objective == problem.objective_of(result.assignment) == best
            assert result.optimal or limit


def seating():
    problem = csp.Problem()
    a, b, c = problem.add_variables("abc", range(3)).values()
    problem.add_constraint(a != b)
    problem.add_constraint(a == b, name="together", weight=5)
    problem.add_constraint(c > a + b, name="last", weight=2)
    return problem


@pytest.mark.parametrize(
    ("weights", "expected"),
    [
        ((1, 2), 3),
        ((0.1, 0.2), 0.3),
        ((1.0, 2), 3.0),
        ((Decimal("0.1"), 2), Decimal("2.1")),
        ((Fraction(1, 3), 2), Fraction(7, 3)),
        ((2**60, 1), 2**60 + 1),
        ((-1, -2), -3),
    ],
)
def test_the_objective_has_the_type_of_the_weights(weights, expected):
    problem = csp.Problem()
    x = problem.add_variable("x", range(3))
    for weight in weights:
        problem.add_constraint(x * x == 2, weight=weight)
    result = csp.solve(problem)
    assert [*map(repr, (result.objective, result.bound))] == [repr(expected)] * 2


def test_edits_between_solves_are_honoured():
    problem = seating()
    together, last = problem.wishes
    assert csp.solve(problem).objective == 5
    last.weight = -2
    assert csp.solve(problem).objective == 3
    problem.maximize(problem["c"] * 10)
    assert csp.solve(problem).objective == 17
    together.weight = None
    assert csp.solve(problem).status == "UNSAT"
    problem.remove_constraint("together")
    table = {0: 9, 1: 1, 2: 4}
    problem.minimize(problem["c"].map(lambda value: table[value]))
    assert csp.solve(problem).objective == -1
    table[1] = 7
    assert csp.solve(problem).objective == 2


def test_counting_and_explaining_go_by_the_hard_constraints():
    problem = seating()
    problem.minimize(1 // problem["c"])
    assert csp.count(problem) == len(list(csp.solutions(problem))) == 18
    assert csp.explain(problem).status == "SAT"
    problem.add_constraint(problem["a"] - problem["b"] == 0, name="same")
    assert [it.name for it in csp.explain(problem)] == ["a != b", "same"]


@pytest.mark.parametrize("algorithm", ["auto", "mac"])
def test_a_solution_without_an_objective_is_still_a_solution(algorithm):
    problem = csp.Problem()
    x, y = problem.add_variables("xy", range(3)).values()
    problem.add_constraint(x * y + y + x == 0)
    problem.minimize(x // y)
    result = csp.solve(problem, algorithm)
    assert (result.status, result.objective, result.optimal) == ("SAT", None, False)


@pytest.mark.parametrize("name", [it for it in ALGORITHMS if not find_algorithm(it).optimises])
def test_the_papers_algorithms_report_their_first_solution_and_warn_once(name):
    problem = seating()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = csp.solve(problem, name, seed=1)
    assert ["does not optimise" in str(it.message) for it in caught] == [True]
    advice = str(caught[0].message).split(";")[1].replace(",", "").split()
    assert {it for it in ALGORITHMS if find_algorithm(it).optimises} == set(ALGORITHMS) & {*advice}
    assert (result.stop_reason, result.optimal, result.bound) == ("solved", False, None)
    assert result.objective == problem.objective_of(result.assignment)


@pytest.mark.parametrize("sense", ["minimize", "maximize"])
def test_the_plain_ga_optimises(sense):
    problem = csp.Problem()
    terms = list(problem.add_variables(range(12), range(4)).values())
    problem.add_constraint(terms[0] != terms[1])
    getattr(problem, sense)(sum(terms))
    result = csp.solve(problem, "ga", seed=1, population_size=40, max_generations=60)
    assert result.objective == (1 if sense == "minimize" else 35)


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda p: p.add_constraint(p["a"] == 1, weight="2"), "a weight is a finite number"),
        (lambda p: p.add_constraint(p["a"] == 1, weight=True), "a weight is a finite number"),
        (lambda p: p.add_constraint(p["a"] == 1, weight=float("inf")), "leave it out"),
        (lambda p: p.add_constraint(p["a"] == 1, weight=p["b"]), "a weight is a finite number"),
        (lambda p: p.minimize([p["a"], p["b"]]), r"write sum\(terms\)"),
        (lambda p: p.minimize("a"), "an objective is a number"),
        (lambda p: p.minimize(p.add_variable("day", ["Mon", "Tue"])), r"\.map\(table\)"),
        (lambda p: p.minimize(seating()["a"]), "problem"),
        (lambda p: p.objective_of({"a": 0}), "no value to variable 'b'"),
    ],
)
def test_misuse_is_refused_with_its_cause(misuse, message):
    with pytest.raises(csp.InputError, match=message):
        misuse(seating())
