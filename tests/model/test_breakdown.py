import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given

from deap_csp import InputError, Problem, apply, element, load, maximum, save
from deap_csp.model.breakdown import breakdown
from tests.oracle import seeds

# Each is Python on numbers and on terms alike, and is its own name.
TERMS = ["x", "x * y % 3", "abs(x - z)", "(x + y - 2) // 2", "(x < y) & (y != z)", "z ** 2"]
WISHES = ["x < y", "y == z", "x + z >= 3"]
KINDS = [int, lambda n: n / 10, lambda n: Fraction(n, 3), lambda n: Decimal(n) / 100]


@given(seeds)
def test_each_part_is_what_python_makes_of_it_and_they_add_up(seed):
    rng, problem = random.Random(seed), Problem()
    terms, number = problem.add_variables("xyz", range(3)), rng.choice(KINDS)
    parts = {text: number(rng.randint(1, 9)) for text in rng.sample(TERMS, rng.randint(1, 4))}
    sign = rng.choice([1, -1])
    objective = sum(by * eval(text, dict(terms)) for text, by in parts.items())
    (problem.minimize if sign > 0 else problem.maximize)(objective)
    wishes = [(rng.choice("ab"), text, number(rng.randint(1, 9))) for text in WISHES]
    for name, text, weight in wishes:
        problem.add_constraint(eval(text, dict(terms)), name=name, weight=weight)

    for values in itertools.product(range(3), repeat=3):
        at = dict(zip("xyz", values))
        expected = {
            repr(by * eval(text, dict(terms))): Fraction(str(by)) * eval(text, dict(at))
            for text, by in parts.items()
        }
        for name, text, weight in wishes:
            cost = sign * Fraction(str(weight)) * (not eval(text, dict(at)))
            expected[name] = expected.get(name, 0) + cost
        found = breakdown(problem, at)
        assert {name: Fraction(str(amount)) for name, amount in found.items()} == expected
        assert sum(found.values()) == found.total == problem.objective_of(at)


def test_terms_read_as_they_were_written():
    problem = Problem()
    x, y = problem.add_variables("xy", range(3)).values()
    terms = [x.map([4, 5, 7]), element([x, 5, y], y), apply(max, x, y), maximum(x - y - 1, 0)]
    problem.minimize(sum(terms) - x.isin([1, 2]) + 7)
    found = breakdown(problem, {x: 2, y: 0})
    assert found == {**dict(zip(map(repr, terms), [7, 2, 2, 1])), "-x.isin([1, 2])": -1, "7": 7}


def test_tasks_and_routes_keep_their_names():
    problem = Problem()
    fit = problem.add_task("fit", range(9), 4, optional=True)
    routes = problem.add_routes("round", [1, 2], 1, start=0, optional=True)
    km = routes.distance([[0, 1.5, 9], [1.5, 0, 9], [9, 9, 0]])
    terms = [3 * maximum(fit.end - 5, 0), 100 * ~fit.present, km, 20 * ~routes.visited(2)]
    problem.minimize(sum(terms))
    at = {fit.start: 3, fit.present: True, routes.stops(0): [1]}
    assert breakdown(problem, at) == dict(zip(map(repr, terms), [6, 0, 3, 20]))
    problem.minimize(fit.end)
    assert breakdown(problem, at) == {"fit.end": 7}


def test_a_function_is_one_part_and_no_objective_is_none():
    def fuel(at):
        return at["x"] or math.inf

    problem = Problem()
    x = problem.add_variable("x", range(3))
    assert breakdown(problem, {"x": 1}) == {}
    problem.add_constraint(x > 1, weight=0.5)
    assert breakdown(problem, {"x": 1}) == {"x > 1": 0.5}
    problem.minimize(fuel)
    assert repr(breakdown(problem, {"x": 1})) == "1.0  fuel\n0.5  x > 1\n1.5  total"
    assert breakdown(problem, {"x": 0}).total == math.inf
    problem.minimize(1 // x + x)
    with pytest.raises(InputError, match="no value for this assignment"):
        breakdown(problem, {"x": 0})


def test_a_table_has_the_largest_and_keeps_text_as_text():
    problem = Problem()
    x = problem.add_variable("x", range(50))
    for least in range(40):
        problem.add_constraint(x >= least, name=f"<i>\x1b{least}", weight=least / 10)
    found = pickle.loads(pickle.dumps(breakdown(problem, {"x": 2})))
    assert found.table(2) == " 3.9  <i> 39\n 3.8  <i> 38\n70.0  38 more\n77.7  total"
    assert found.table().splitlines()[-2:] == [" 0.0  3 more", "77.7  total"]
    assert "&lt;i&gt; 39" in (html := found._repr_html_()) and "<i>" not in html
    assert sum(found.values()) == 77.7


def test_a_saved_problem_has_the_same_parts(tmp_path):
    problem = Problem()
    x, y = problem.add_variables("xy", range(4)).values()
    problem.minimize(3 * x + abs(x - y))
    problem.add_constraint(x > y, name="ahead", weight=5)
    save(problem, tmp_path / "saved.xml")
    found = breakdown(load(tmp_path / "saved.xml"), {"x": 1, "y": 3})
    assert found == {"ahead": 5, "3 * x": 3, "abs(x - y)": 2}
