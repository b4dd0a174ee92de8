"""The binary form of what terms and XCSP3 state has just the solutions of the problem."""

import random
from datetime import date, timedelta

import pytest

from deap_csp import (
    AllDifferent,
    Circuit,
    Cumulative,
    InputError,
    Linear,
    NoOverlap,
    Problem,
    Regular,
    Table,
    apply,
    distinct,
    element,
    maximum,
)
from deap_csp.algorithms.calls.enumeration import _each_solution
from deap_csp.compiler.encodings import expressions
from deap_csp.run.budget import Budget
from tests.formats.core_forms import FORMS
from tests.formats.samples import load_text, xcsp3
from tests.oracle import as_tuples, brute_force

DAYS = [date(2024, 1, day) for day in (1, 2, 4)]
NO_TWO_ONES = [("a", 0, "a"), ("a", 2, "a"), ("a", 1, "b"), ("b", 0, "a"), ("a", 0, "c")]
ROWS = [[random.Random(row).randrange(4) for _ in range(2)] + [row % 3] for row in range(20)]
NUMBERS = range(4)
CASES = {
    "element": (NUMBERS, lambda a, b, c, d: [element([b, 2, c], a) == d]),
    "element in a sum": (NUMBERS, lambda a, b, c, d: [element([b, c, 1], a - 1) + d + b < 5]),
    "no element": (NUMBERS, lambda a, b, c, d: [~(element([b, c, a], a + d) != 1)]),
    "words": ("uvw", lambda a, b, c, d: [element([a, b, "w"], (c == "u") + (d > a)) == c]),
    "a count": ("uvw", lambda *all: [sum(it == "u" for it in all).between(1, 2)]),
    "decimals": ([0.1, 0.25, 0.3], lambda a, b, c, d: [a + 2 * b - c + d * 0.5 <= 0.45]),
    "dates": (DAYS, lambda a, b, c, d: [(a - b) + (c - d) >= timedelta(1)]),
    "the latest": (DAYS, lambda a, b, c, d: [maximum([a, b, c]) == d]),
    "a function": (NUMBERS, lambda a, b, c, d: [apply(pow, a + b, c) % 3 == d]),
    "distinct": (NUMBERS, lambda a, b, c, d: [distinct([a, b + 1, c]) == d]),
    "offsets": (NUMBERS, lambda a, b, c, d: [AllDifferent(), [a, b + 1, c - 1, 6 // d, 2]]),
    "exceptions": (NUMBERS, lambda a, b, c, d: [AllDifferent([0]), [a, b - 1, c % 2, d]]),
    "gaps": (NUMBERS, lambda a, b, c, d: [AllDifferent(), [a - b, b - c, c // d, a]]),
    "no value": (NUMBERS, lambda a, b, c, d: [AllDifferent(), [a + b, c // (d - d), a]]),
    "a sum": (NUMBERS, lambda a, b, c, d: [Linear([0.5, 1, -1], ">", 1), [a * b, c, a // d]]),
    "a table": (NUMBERS, lambda a, b, c, d: [Table(ROWS), [a + b, c, d - 1]]),
    "a predicate": (NUMBERS, lambda a, b, c, d: [lambda x, y: x > y, [a + b, c * d]]),
    "regular": (NUMBERS, lambda a, b, c, d: [Regular(NO_TWO_ONES, "a", "bc"), [a, b, c % 2, a, d]]),
    "tasks": (NUMBERS, lambda a, b, c, d: [NoOverlap([1, d, 2]), [a, b, c]]),
    "a load": (NUMBERS, lambda a, b, c, d: [Cumulative([1, 2, 2], [1, d, 2], 3), [a, b, c]]),
    "a tour": (NUMBERS, lambda *all: [Circuit(), all]),
}


def on_edges(problem):
    return _each_solution(problem.network.binary, Budget(problem.network.binary))


def problem_of(case):
    domain, arguments = CASES[case]
    problem = Problem()
    problem.add_constraint(*arguments(*problem.add_variables("abcd", domain).values()))
    return problem


@pytest.fixture(params=[50_000, 8], ids=["whole", "cut up"])
def cells(request, monkeypatch):
    monkeypatch.setattr(expressions, "_MOST_CELLS", request.param)


@pytest.mark.parametrize("case", CASES)
def test_terms(cells, case):
    problem = problem_of(case)
    assert as_tuples(problem, on_edges(problem)) == sorted(brute_force(problem))


def test_the_forms_of_xcsp3(cells, tmp_path):
    for text in FORMS:
        problem = load_text(tmp_path, xcsp3(text))
        assert as_tuples(problem, on_edges(problem)) == brute_force(problem), text


def test_what_has_no_encoding_is_refused_by_name():
    problem = Problem()
    problem.add_variables(range(9), range(9))
    problem.add_constraint(Circuit(), range(9), name="tour")
    with pytest.raises(InputError, match=r"constraint tour .* only be encoded as a table"):
        _ = problem.network.binary
