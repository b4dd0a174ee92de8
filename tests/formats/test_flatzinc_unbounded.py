"""Integers without bounds, in FlatZinc."""

import random
import re
import warnings

import pytest
from hypothesis import given

from deap_csp import InputWarning, count, solve
from tests.formats.flatzinc_meanings import PREDICATES, RandomFile
from tests.formats.test_flatzinc import load_text
from tests.oracle import seeds


def load_open(names, constraints, goal="satisfy"):
    declared = "".join(f"var int: {name} :: output_var;" for name in names)
    stated = "".join(f"constraint {it};" for it in constraints.split(";") if it)
    return load_text(f"{declared} {stated} solve {goal};")


def shown(problem, result):
    return [value for (value,) in problem._annotations.shown(result.assignment)]


def test_no_proof_rests_on_bounds_that_were_assumed():
    with pytest.warns(InputWarning, match=r"line 1: .* x in -2147483647\.\.2147483647; so noth"):
        best = solve(load_open("x", "", "maximize x"), "mac")
    assert (best.objective, best.optimal, best.bound) == (2**31 - 1, False, None)
    with pytest.warns(InputWarning):
        far = load_open("x", "int_div(x, 1000000, 70000000)")
    assert solve(far, "mac").status == "UNKNOWN"


@pytest.mark.filterwarnings("ignore:.*for want of bounds")
@pytest.mark.parametrize(
    ("names", "constraints", "holds"),
    [
        ("x", "int_div(x, 1000, 700000)", lambda x: x // 1000 == 700_000),
        ("x", "int_lt(5000000000000, x)", lambda x: x > 5 * 10**12),
        ("xyz", "int_times(x, y, z); int_lt(1000000, z)", lambda x, y, z: x * y == z > 10**6),
        ("xyz", "int_times(x, x, y); int_times(y, y, z); int_lt(9, x)", lambda x, y, z: x**4 == z),
        ("xy", "int_times(x, y, 1000036000099)", lambda x, y: x * y == 1_000_003 * 1_000_033),
        (
            "xyz",
            "int_times(x, y, z); int_le(7, x); int_le(7, y); int_le(z, 1000000000000000)",
            lambda x, y, z: 49 <= x * y == z <= 10**15,
        ),
        ("xy", "int_pow(2, x, y); int_lt(1000, y)", lambda x, y: 2**x == y > 1000),
        ("xy", "int_lin_le([9000000000, -7], [x, y], 0)", lambda x, y: 9 * 10**9 * x <= 7 * y),
        (
            "xyzv",
            "int_times(x, y, z); array_int_element(z, [4, 6, 9], v); int_lt(8, v)",
            lambda x, y, z, v: (x * y, z, v) == (3, 3, 9),
        ),
    ],
)
def test_far_values_are_found_and_nothing_overflows(names, constraints, holds):
    problem = load_open(names, constraints)
    assert holds(*shown(problem, solve(problem, "mac", seed=0)))


@given(seeds)
def test_an_optimum_is_proved_where_a_cap_on_the_objective_bounds_all(seed):
    rng = random.Random(seed)
    (a, b, c, d), need, sign = rng.sample(range(1, 9), 4), rng.randint(1, 30), rng.choice([1, -1])
    rules = f"""int_le(0, x); int_le(0, y); int_lin_le([{-a}, {-b}], [x, y], {-need});
        int_lin_eq([{c}, {d}, {-sign}], [x, y, z], 0)"""
    with pytest.warns(InputWarning, match="keeps z in .* only an optimum is proved"):
        problem = load_open("xyz", rules, "minimize z" if sign > 0 else "maximize z")
    least = min(c * x + d * y for x in range(31) for y in range(31) if a * x + b * y >= need)
    result = solve(problem, "mac", seed=0)
    assert (result.objective, result.bound, result.optimal) == (sign * least, sign * least, True)


@pytest.mark.filterwarnings("ignore:.*for want of bounds")
def test_a_cap_on_the_objective_proves_nothing_else():
    problem = load_open("x", "int_le(5, x)", "minimize x")
    assert solve(problem, "mac").optimal
    problem.maximize(problem["x"])
    assert not solve(problem, "mac").optimal
    problem = load_open("x", "int_le(5, x)", "minimize x")
    problem.add_constraint(problem["x"] > 10**10, weight=10**11)
    assert not solve(problem, "mac").optimal
    far = load_open("x", "int_le(5, x); int_div(x, 1000000, 70000000)", "minimize x")
    assert solve(far, "mac").status == "UNKNOWN"
    # The better side is open, or another variable is.
    assert not solve(load_open("x", "int_le(x, 5)", "minimize x"), "mac").optimal
    assert not solve(load_open("xy", "int_le(5, x); int_le(x, y)", "minimize x"), "mac").optimal


def test_a_product_narrows_only_its_own_factors():
    with pytest.warns(InputWarning):
        problem = load_open("xyzw", "int_times(x, y, z); int_ne(z, w)")
    assert [problem.domains[name][-1] for name in "xyw"] == [2**28, 2**28, 2**31 - 1]


@pytest.mark.parametrize(
    ("names", "constraints", "solutions"),
    [
        ("xy", "int_times(x, y, 391)", 8),
        ("xyz", "int_times(x, y, z); int_le(2, x); int_le(2, y); int_le(z, 6)", 3),
        ("xy", "int_times(x, x, y); int_le(y, 10)", 7),
        ("x", "int_times(x, x, 1000000000000)", 2),
        ("xy", "int_abs(x, y); int_le(y, 3)", 7),
        ("xy", "int_max(x, y, 2); int_min(x, y, -1)", 2),
        ("x", "set_in(x, {3, 7000000})", 2),
        ("xyz", "deap_circuit([x, y, z], 4)", 2),
        ("xy", "deap_table_int([x, y], [1, 9000000, 2, 3])", 2),
        ("xy", "deap_regular([x, y], 1..2, [1, 2, 1, 0], 1, 1..2)", 3),
        ("xyzw", "deap_inverse([x, y], [z, w], 0, 5)", 2),
    ],
)
def test_bounds_that_follow_from_the_constraints_are_no_assumption(names, constraints, solutions):
    problem = load_open(names, constraints)
    assert not problem._annotations.unbounded and count(problem) == solutions


@pytest.mark.parametrize("name", PREDICATES)
def test_each_predicate_takes_them_and_keeps_its_small_solutions(name):
    rng = random.Random(name)
    for _ in range(3):
        file = RandomFile(rng)
        file.post(name)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            problem = load_text(re.sub(r"var [-{\d][^:]*:", "var int:", file.text()))
        problem.refresh()
        for solution in file.solutions[:: 1 + len(file.solutions) // 10]:
            assert not problem.violated({name: solution[name] for name in problem.variables})
