"""What is stated on one or two variables with many values is never listed value by value."""

import itertools
import tracemalloc
from datetime import date, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from deap_csp import (
    AllDifferent,
    Cumulative,
    InputError,
    Linear,
    NoOverlap,
    Problem,
    Table,
    count,
    limits,
    maximum,
    minimum,
    solve,
)
from deap_csp.analysis.structure import symbols_of
from deap_csp.compiler import native
from deap_csp.model.domain import Domain
from deap_csp.model.scoped import OnTerms


@pytest.mark.parametrize(
    ("condition", "left"),
    [
        (lambda x: x.between(10, 70_000), range(11, 70_000, 2)),
        (lambda x: x % 3 == 0, range(-3, 99_999, 6)),
        (lambda x: x == 5, range(5, 6)),
        (lambda x: x.isin([1, 3, 7]), (1, 3, 7)),
        (lambda x: x < -5, ()),
    ],
)
def test_a_range_stays_one_where_it_can(condition, left):
    problem = Problem()
    problem.add_constraint(condition(problem.add_variable("x", range(-5, 99_999, 2))))
    values = problem.network.domains[0].values
    assert values == left
    assert {type(value) for value in values} <= {int}


@pytest.mark.parametrize("size", [12, 90])
@pytest.mark.parametrize(
    ("state", "plain"),
    [
        (lambda a, b: (NoOverlap([3, 7]), [a, b]), lambda a, b: a + 3 <= b or b + 7 <= a),
        (lambda a, b: (Cumulative([3, 7], [2, 2], 3), [a, b]), lambda a, b: not -3 < a - b < 7),
        (
            lambda a, b: (AllDifferent([4]), [a + 1, 9 // b]),
            lambda a, b: b and (a + 1 != 9 // b or a == 3),
        ),
        (lambda a, b: (Linear([2, 0.5], "<", 9), [a % 5, b]), lambda a, b: 4 * (a % 5) + b < 18),
    ],
)
def test_a_relation_on_two_terms_is_not_called_on_every_pair(monkeypatch, size, state, plain):
    problem = Problem()
    problem.add_constraint(*state(*problem.add_variables("ab", range(size)).values()))
    with monkeypatch.context() as patch:
        patch.setattr(OnTerms, "holds", None)
        problem.refresh()
    assert count(problem) == sum(
        bool(plain(*it)) for it in itertools.product(range(size), repeat=2)
    )


def test_equal_values_get_one_symbol_in_ranges_and_in_lists():
    problem = Problem()
    domains = [range(3, 9), [4.0, "a", -2], range(6, -4, -2), range(10**9, 10**9 + 2), [10**9, 3]]
    for name, domain in enumerate(domains):
        problem.add_variable(name, domain)
    symbols, order = symbols_of(problem.network), list(dict.fromkeys(itertools.chain(*domains)))
    for name, domain in enumerate(domains):
        assert [order[number] for number in symbols.of(name)] == list(domain)


HOUR, NEW_YORK = timedelta(hours=1), ZoneInfo("America/New_York")


@pytest.mark.parametrize(
    ("domain", "state"),
    [
        (range(100_000), lambda a, b, c: (AllDifferent(), [a, b, c])),
        (range(100_000), lambda a, b, c: (AllDifferent(), [a, b])),
        (range(100_000), lambda a, b, c: (Table([(7, 99_999), (5, 5)]), [a, b])),
        (range(100_000), lambda a, b, c: (a.isin(range(50, 900, 7)) & (a - b == 9),)),
        (
            [datetime(2024, 1, 1) + at * HOUR for at in range(3000)],
            lambda a, b, c: (abs(a - b) > 99 * HOUR,),
        ),
        ([at * HOUR for at in range(3000)], lambda a, b, c: (a + b + c == 99 * HOUR,)),
    ],
)
def test_many_values_take_little_memory(monkeypatch, domain, state):
    monkeypatch.setattr(limits, "network_bytes", 2**22)
    problem = Problem()
    problem.add_constraint(*state(*problem.add_variables("abc", domain).values()))
    assert solve(problem, "mac").status == "SAT"


def night(zone):
    """Hours around a change of the clocks."""
    return [datetime(2024, 3, 10, hour, tzinfo=zone) for hour in (0, 1, 3, 4, 6, 9, 10)]


DAYS = [date(2024, 2, day) for day in (1, 2, 4, 5, 9, 28, 29)]


@pytest.mark.parametrize(
    "condition",
    [
        lambda a, b, c, span: b - a >= span,
        lambda a, b, c, span: abs(a - b) + abs(c - b) <= span + 2 * HOUR,
        lambda a, b, c, span: a + span + (c - b) < c,
        lambda a, b, c, span: (b - span == a) | (-(a - c) - span != 0 * HOUR) & (c - a > span),
    ],
)
@pytest.mark.parametrize("unit", [HOUR, 24 * HOUR, 1.5 * HOUR + timedelta(microseconds=1)])
@pytest.mark.parametrize(
    "moments",
    [
        (DAYS, DAYS),
        (night(None),) * 2,
        (night(NEW_YORK),) * 2,
        (night(NEW_YORK), night(timezone.utc)),
    ],
    ids=["dates", "naive", "one zone", "two zones"],
)
def test_arithmetic_on_times_is_pythons(monkeypatch, condition, unit, moments):
    monkeypatch.setattr("deap_csp.compiler.flattening.statements._SMALL_GRID", 0)
    monkeypatch.setattr("deap_csp.compiler.rewriting.times._FEW_CELLS", 4)
    domains = [moments[0], moments[1], moments[0], [unit * times for times in (3, -1, 0, 2)]]
    problem = Problem()
    problem.add_constraint(condition(*map(problem.add_variable, "abcs", domains)))
    assert count(problem) == sum(condition(*row) for row in itertools.product(*domains))


def chain_of(monkeypatch, size):
    monkeypatch.setattr(limits, "domain_size", size)
    problem = Problem()
    for one, other in itertools.pairwise(problem.add_variables(range(120), range(size)).values()):
        problem.add_constraint(one + 5 <= other)
    return problem


@pytest.mark.parametrize("size", [10**7, 10**10])
def test_too_many_values_are_refused_before_memory_is_spent(monkeypatch, size):
    monkeypatch.setattr(native, "WIDE_FROM", size)
    problem = chain_of(monkeypatch, size)
    problem.add_constraint(problem[0] >= 7)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=r"bytes or more.*limits.network_bytes"):
            problem.refresh()
        assert tracemalloc.get_traced_memory()[1] < 2**26
    finally:
        tracemalloc.stop()


def test_a_million_values_are_numbered_without_a_list(monkeypatch):
    monkeypatch.setattr(native, "WIDE_FROM", 10**6)
    network = chain_of(monkeypatch, 10**6).network.core
    monkeypatch.setattr(Domain, "__iter__", None)
    assert (symbols_of(network).of(7) == np.arange(10**6)).all()


def test_many_equal_values_get_one_symbol():
    problem, hours = Problem(), [datetime(2024, 1, 1) + at * HOUR for at in range(900)]
    domains = [range(4000, 0, -2), np.arange(999) / 4, [7, 4, 10], hours[::3], hours[500:], "ab"]
    for name, domain in enumerate(domains):
        problem.add_variable(name, domain)
    problem.add_variable("more", range(1000))
    symbols = symbols_of(problem.network)
    pairs = {it for at, domain in enumerate(domains) for it in zip(domain, symbols.of(at))}
    assert len(pairs) == len({value for value, _ in pairs}) == len({number for _, number in pairs})


def test_a_deadline_among_a_million_values_needs_no_table(monkeypatch):
    monkeypatch.setattr(limits, "domain_size", 10**6)
    monkeypatch.setattr(limits, "network_bytes", 2**24)  # room for the two, but not for a table
    problem = Problem()
    a, b = problem.add_variables("ab", range(10**6)).values()
    problem.add_constraint(a + 700_000 <= b)
    problem.add_constraint(a >= 100, weight=150)
    problem.add_constraint(b <= 700_099, weight=1000)
    problem.minimize(maximum(b - 600_000, 0) + abs(a - 40))
    result = solve(problem, "mac")
    assert (result.objective, result.optimal) == (100_000 + 40 + 150, True)


@pytest.mark.parametrize(
    "state",
    [lambda x, y, at: x != at, lambda x, y, at: (x + at) % 1000 <= y],
    ids=["gaps", "tables"],
)
def test_what_is_listed_for_each_variable_counts_towards_the_limit(monkeypatch, state):
    monkeypatch.setattr(limits, "network_bytes", 2**24)
    monkeypatch.setattr(native, "WIDE_FROM", 10**5)
    problem = Problem()
    *others, y = problem.add_variables(range(19), range(10**5)).values()
    for at, x in enumerate(others, 1):
        problem.add_constraint(state(x, y, at))
    with pytest.raises(InputError, match="network_bytes"):
        problem.refresh()


@pytest.mark.parametrize(
    "rule",
    [
        lambda a, b, c: (a <= 2) + (b <= 2) + (c == 4) + c.isin([1, 5]) == 2,
        lambda a, b, c: (a != 3) & (maximum(b - 2, 0) == abs(c - 3)) | (minimum(a, 2) > b),
        lambda a, b, c: (a % 3 == 1).implies((b > 3) ^ (c > 3)),
    ],
)
def test_a_helper_in_the_place_of_a_table_changes_no_count(monkeypatch, rule):
    problem = Problem()
    problem.add_constraint(rule(*problem.add_variables("abc", range(7)).values()))
    rows = itertools.product(range(7), repeat=3)
    solutions = sum(not problem.violated(dict(zip("abc", row))) for row in rows)
    monkeypatch.setattr("deap_csp.compiler.flattening.statements._SMALL_GRID", 0)
    monkeypatch.setattr("deap_csp.compiler.flattening.posting.MOST_LISTED", 6)
    assert count(problem) == solutions
