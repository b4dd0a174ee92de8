"""Python and pandas answer some questions about a term without asking it."""

import operator
import pickle
import warnings
from collections import Counter
from enum import Enum
from itertools import product
from types import SimpleNamespace

import pytest

from deap_csp import AllDifferent, InputError, InputWarning, Problem, count, maximum, solve

pytestmark = pytest.mark.filterwarnings("error::deap_csp.InputWarning")

Colour = Enum("Colour", "RED GREEN")
HOURS = {"off": 0, "early": 8, "night": 10}


def warnings_of(statements, in_function):
    """Each is run often enough for Python to specialise its bytecode."""
    problem = Problem()
    x, y = problem.add_variables("xy", range(3)).values()
    given = {"x": x, "y": y, "c": problem.add_variable("c", Colour), "Colour": Colour}
    given |= {"allowed": {1, 2}, "table": {1: 8}, "counts": Counter([1]), "one": 1}
    given |= {"rules": SimpleNamespace(by_day={("Ann", 1): {1}}), "weights": {y: 2}}
    source = f"for _ in range(40):\n        {statements}"
    if in_function:
        source = f"def state({', '.join(given)}):\n    {source}\nstate(**given)"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        exec(source, {"given": given} if in_function else given)
    return caught


@pytest.mark.parametrize("in_function", [False, True])
@pytest.mark.parametrize(
    "statements",
    [
        "(y == 1).implies(x in {1, 2})",
        "x not in allowed",
        "x + y in table",
        "x in {one, 2}",
        "c in {Colour.RED}",
        "(x, one) in {(0, 1), (1, 2)}",
        "x in rules.by_day['Ann', one]",
        "sum(it in allowed for it in [x])",
        "[it in allowed for it in [x]]",
        "{1: 8, 2: 10}.get(x, 0)",
        "{one: 8}.get(x)",
        "table.get(abs(x - y), table.get(0))",
        "counts[x]",
    ],
)
def test_a_term_that_is_sought_among_its_values_is_warned_of(statements, in_function):
    caught = warnings_of(statements, in_function)
    assert len(caught) == 40
    assert (caught[0].category, caught[0].filename) == (InputWarning, "<string>")
    assert "isin" in str(caught[0].message)


@pytest.mark.parametrize("in_function", [False, True])
@pytest.mark.parametrize(
    "statements",
    [
        "assert x not in weights and y in weights",
        "assert weights.get(x, 0) == 0 and weights[y] == 2",
        "assert x in {1, x} and x not in {1, y} and (x, 1) not in {(y, 1)}",
        "assert x not in {'x', 'y'} and x not in set()",
        "assert {x: 1, 2: 3}[x] == 1 and len({x, y, x, 1}) == 3",
        "assert table.get(len({x})) == 8",
        "assert x not in (weights if one else allowed)",
        "assert (weights if one else table).get(y) == 2",
        "x in allowed or allowed.add(x)",
        "table[x] = table.get(x, 0) + 1",
        "counts[x] += 1",
    ],
)
def test_terms_are_keys_like_any_other(statements, in_function):
    assert warnings_of(statements, in_function) == []


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


@pytest.fixture
def ward(pd):
    problem = Problem()
    return problem, pd.Series(problem.add_variables(product("AB", range(2)), list(HOURS)))


@pytest.mark.parametrize(
    ("formula", "advice"),
    [
        ("s == 'night'", "term == value"),
        ("s != 'night'", "term == value"),
        ("s.unstack().eq('night')", "term == value"),
        ("s == s.to_numpy()[::-1]", "combine"),
        ("s.isin(['night'])", r"line 1.*term\.isin"),
        ("s.isin(pd.Series(['night']))", r"term\.isin"),
        ("s.unstack().isin({'night'})", r"term\.isin"),
        ("s.unstack().isin({0: ['night']})", r"term\.isin"),
        ("s.map(lambda it: it.map(HOURS) + 1).isin(range(9))", r"term\.isin"),
        ("s.map(HOURS)", r"term\.map"),
        ("s.map(pd.Series(HOURS))", r"term\.map"),
        ("s.map(HOURS.get)", r"term\.map"),
        ("s.apply(HOURS.get)", r"term\.map"),
        ("s.unstack().map(HOURS.get)", r"term\.map"),
        ("s.replace(HOURS)", "term by term"),
        ("s.map(lambda it: it.map(HOURS)).max()", "maximum"),
    ],
)
def test_pandas_does_not_turn_terms_into_constants(pd, ward, formula, advice):
    problem, s = ward
    with pytest.raises(InputError, match=advice):
        problem.minimize(eval(formula, {"s": s, "pd": pd, "HOURS": HOURS}).to_numpy().sum())
    assert count(problem) == 81  # the error comes once


def test_a_slip_in_pandas_is_held_against_its_own_problem(ward):
    problem, s = ward
    s.isin(["night"])
    assert count(Problem()) == 1
    with pytest.raises(InputError, match=r"test_slips\.py, line"):
        solve(problem)


def test_pandas_takes_terms_as_keys(pd, ward):
    problem, s = ward
    first, second = (s.iloc[at].map(HOURS) for at in range(2))
    assert s.isin([s.iloc[1]]).tolist() == [False, True, False, False]
    assert pd.Series([first, second]).map({first: 1, second: 2}).tolist() == [1, 2]
    assert pd.DataFrame({"a": {first: 1}, "b": {second: 2}}).shape == (2, 2)
    assert count(problem) == 81


def test_a_frame_of_terms_states_what_loops_state(ward):
    problem, s = ward
    frame = s.unstack()
    hours = frame.map(lambda duty: duty.map(HOURS))
    problem.add_constraint(hours.sum(axis=1).map(lambda total: total >= 10))
    problem.add_constraint(frame.map(lambda duty: duty != "off").iloc[:1])
    problem.add_constraint(hours[0].combine(hours[1], operator.le))
    problem.add_constraint(AllDifferent(), frame[[0]])
    problem.minimize(maximum(hours) + hours.sum().sum())
    costs = [
        max(a, b, c, d) + a + b + c + d
        for a, b, c, d in product(HOURS.values(), repeat=4)
        if min(a + b, c + d) >= 10 and 0 < a <= b and a != c <= d
    ]
    result = solve(problem, seed=1)
    assert (count(problem), result.objective) == (len(costs), min(costs))
    assert s.map(result.assignment).to_dict() == result.assignment
    assert count(pickle.loads(pickle.dumps(problem))) == len(costs)
