import copy
import itertools
import pickle
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings

import deap_csp
from deap_csp import AllDifferent, InputError, Linear, Problem, Table, count, solve
from tests.oracle import random_problem, seeds


def xyz(domain=range(3)):
    problem = Problem()
    problem.add_variables("xyz", domain)
    return problem


def test_violated_names_the_broken_constraints():
    problem = xyz()
    problem.add_constraint(lambda x, y: x < y, ["x", "y"], name="x first")
    problem.add_constraint(AllDifferent(), ["x", "y", "z"], name="apart")
    problem.add_constraint(Table([(1, 2)], allowed=False), ["x", "z"], name="not 1 2")
    broken = problem.violated({"x": 1, "y": 1, "z": 0})
    assert [(each.name, each.scope) for each in broken] == [
        ("x first", ("x", "y")),
        ("apart", ("x", "y", "z")),
    ]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda p: p.add_variable("x", [1]), "'x' is declared twice"),
        (lambda p: p.add_variable([], [1]), "must be hashable"),
        (lambda p: p.add_variable("w", [[1]]), "'w'.*hashable values"),
        (lambda p: p.add_variable("w", 5), "'w'.*iterable"),
        (lambda p: p.add_variable("w", range(2 * 10**30)), r"at most 2\*\*60"),
        (lambda p: p.add_variable("w", itertools.count()), "domain_size"),
        (lambda p: p.add_constraint(AllDifferent(), ["x", "w"]), "unknown variable 'w'"),
        (lambda p: p.add_constraint(AllDifferent, ["x"]), "not the class"),
        (lambda p: p.add_constraint("x < y", ["x", "y"]), "expected a function"),
        (lambda p: p.add_constraint(Table([(1, 2)]), ["x"], "t"), "t .x.: its tuples have 2"),
        (lambda p: Table([(1, 2), (1,)]), "tuple 2"),
        (lambda p: p.add_constraint(Linear([1], "<", 2), ["x", "y"]), "1 coefficients"),
        (lambda p: Linear([1], "=<", 2), "unknown comparison"),
        (lambda p: Linear([1], ["<"], 2), "unknown comparison"),
        (lambda p: Linear(3, "<", 2), "a coefficient for each"),
        (lambda p: Linear(["1"], "<", 2), "real numbers"),
        (lambda p: Linear([float("nan")], "<", 2), "finite"),
        (lambda p: p.violated({"x": 0, "y": 0}), "no value to variable 'z'"),
        (lambda p: p.violated({"x": 0, "y": 0, "z": 9}), "9 is not in the domain"),
        (lambda p: solve("file.xml"), "deap_csp.load"),
        (lambda p: solve(p, time_limit=-1), "time_limit must be"),
        (lambda p: solve(p, "mac", order="dom"), "ordering, weights"),
    ],
)
def test_misuse_is_named(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(xyz())


@given(seeds)
def test_a_table_holds_on_its_rows_alone(seed):
    # Codes above 255 fill two bytes, and few values make rows that straddle a wanted one.
    rng = np.random.default_rng(seed)
    values, width = [0, 1, 256, 257], int(rng.integers(1, 4))
    rows = rng.choice(values, size=(int(rng.integers(1, 8)), width))
    table = Table(np.vstack([rows, np.full((300, width), 258)]))
    for row in itertools.product([*values, -1], repeat=width):
        assert table.holds(row) == (list(row) in rows.tolist())


def test_values_come_back_as_given():
    problem = Problem()
    for name, domain in {"int": [1], "bool": [True], "float": [1.0], (0, None): [("a", 1)]}.items():
        problem.add_variable(name, domain)
    assert (
        repr(solve(problem).assignment)
        == "{'int': 1, 'bool': True, 'float': 1.0, (0, None): ('a', 1)}"
    )


def test_a_change_after_solving_counts():
    problem = xyz()
    assert count(problem) == 27
    twin = copy.copy(problem)
    problem.add_constraint(AllDifferent())
    assert (count(problem), count(twin), count(pickle.loads(pickle.dumps(problem)))) == (6, 27, 6)


def test_an_emptied_domain_is_unsatisfiable():
    problem = xyz()
    problem.add_constraint(lambda x: x > 5, ["x"])
    problem.add_constraint(AllDifferent())
    assert (solve(problem).status, count(problem)) == ("UNSAT", 0)


def test_no_variables_is_one_solution():
    assert (solve(Problem()).assignment, count(Problem())) == ({}, 1)
    assert list(deap_csp.solutions(Problem())) == [{}]


def test_a_raising_predicate_is_reported_with_its_values():
    problem = xyz()
    problem.add_constraint(lambda x, y: 6 / (x - 2) > y, ["x", "y"], name="ratio")
    with pytest.raises(
        InputError, match=r"ratio \(x, y\).*ZeroDivisionError on the values \(2, 0\)"
    ):
        solve(problem)


def test_a_predicate_too_wide_says_what_to_use():
    problem = Problem()
    problem.add_variables(range(12), range(10))
    problem.add_constraint(lambda *digits: sum(digits) == 9, name="total")
    with pytest.raises(InputError, match=r"total.*too wide.*Linear"):
        solve(problem)


def test_the_network_limit_is_checked_first(monkeypatch):
    monkeypatch.setattr(deap_csp.limits, "network_bytes", 10**6)
    problem = xyz(range(50_000))
    problem.add_constraint(Table([(1, 2)], allowed=False), "xy")
    with pytest.raises(InputError, match="network_bytes"):
        solve(problem)


def test_equal_predicates_are_tabulated_once():
    calls = []

    def by_closure(gap):
        return lambda x, y: calls.append(1) or abs(x - y) != gap

    def by_default(gap):
        return lambda x, y, gap=gap: calls.append(1) or abs(x - y) != gap

    def apart(gap, x, y):
        return calls.append(1) or abs(x - y) != gap

    for make in (by_closure, by_default, lambda gap: partial(apart, gap)):
        problem = Problem()
        problem.add_variables(range(8), range(8))
        problem.add_constraint(AllDifferent())
        for first, second in itertools.combinations(range(8), 2):
            problem.add_constraint(make(second - first), [first, second])
        calls.clear()
        assert count(problem) == 92
        assert len(calls) == 7 * 64


def test_predicates_that_only_look_alike_stay_apart():
    def is_a(marker):
        return lambda value: repr(value) == repr(marker)

    problem = Problem()
    for name, marker in enumerate([1, True, 1.0, np.int64(1)]):
        problem.add_variable(name, [1])
        problem.add_constraint(is_a(marker), [name])
    assert problem.network.sizes.tolist() == [1, 0, 0, 0]


@settings(max_examples=10)
@given(seeds)
def test_the_network_allows_what_the_constraints_allow(seed):
    problem = random_problem(seed, variables=3, values=70, density=1)
    problem.add_constraint(lambda y, x: (2 * x + y) % 5 > 0, [1, 0])
    problem.add_constraint(lambda x: x != 3, [2])
    network = problem.network
    for edge, (first, second) in enumerate(network.edges.tolist()):
        on_pair = [each for each in problem.constraints if {*each.scope} == {first, second}]
        for down in (0, 63, len(network.domains[first]) - 1):
            value = network.domains[first][down]
            expected = [
                all(each.holds({first: value, second: other}) for each in on_pair)
                for other in network.domains[second]
            ]
            assert network.allowed(edge)[down].tolist() == expected


def test_large_domains_are_tabulated_in_bands():
    problem = Problem()
    problem.add_variables("xy", range(3000))
    problem.add_constraint(Linear([1, 2], "==", 5000), ["x", "y"])
    assert count(problem) == sum(0 <= 5000 - 2 * y < 3000 for y in range(3000))


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        (AllDifferent(), 700 * 640 - 600),
        (Table([(0, 100), (699, 739), (5, 5)]), 2),
        (Table([(0, 100), (699, 739), (5, 5)], allowed=False), 700 * 640 - 2),
    ],
)
def test_large_domains_with_listed_pairs(relation, expected):
    problem = Problem()
    problem.add_variable("x", range(700))
    problem.add_variable("y", range(100, 740))
    problem.add_constraint(relation)
    assert count(problem) == problem.network.allowed(0).sum() == expected
