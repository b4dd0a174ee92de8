"""Evenly spaced values cost what a range does, and stay the user's own."""

import copy
import itertools
import pickle
import random
import sys
from datetime import date, datetime, timedelta, timezone
from fractions import Fraction
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from deap_csp import (
    AllDifferent,
    Cumulative,
    InputError,
    NoOverlap,
    Problem,
    Table,
    count,
    element,
    load,
    maximum,
    minimum,
    save,
    solve,
)
from deap_csp.model.domain import EvenDomain
from deap_csp.model.values import unpacked

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
EVE = datetime(2024, 3, 30, 23)  # the clocks of Paris change three hours later
PARIS = ZoneInfo("Europe/Paris")

# For each kind: so many values, and their step.
KINDS = {
    "datetimes": (lambda n: [EVE + at * HOUR for at in range(n)], HOUR),
    "falling": (lambda n: [EVE - at * HOUR for at in range(n)], HOUR),
    "zoned": (lambda n: [EVE.replace(tzinfo=PARIS) + at * HOUR for at in range(n)], HOUR),
    "dates": (lambda n: tuple(date(2024, 2, 27) + 2 * at * DAY for at in range(n)), 2 * DAY),
    "timedeltas": (lambda n: [(at - 2) * HOUR for at in range(n)], HOUR),
    "floats": (lambda n: [(at - 3) / 10 for at in range(n)], 0.1),
    "float array": (lambda n: np.arange(n) * 0.25, 0.25),
    "integer array": (lambda n: np.arange(5, 5 + 3 * n, 3), 3),
    "date_range": (lambda n: pd.date_range(EVE, periods=n, freq="h", tz=PARIS), pd.Timedelta(HOUR)),
    "series": (lambda n: pd.Series(pd.timedelta_range("1s", periods=n, freq="h")), HOUR),
    "nanoseconds": (
        lambda n: np.datetime64(EVE, "ns") + np.arange(n) * np.timedelta64(1, "h"),
        np.timedelta64(1, "h"),
    ),
}
kinds = pytest.mark.parametrize("kind", KINDS)


def shown(values):
    return [(type(it), repr(it), getattr(it, "unit", None)) for it in values]


def domain_of(values):
    problem = Problem()
    problem.add_variable("x", values)
    return problem.domains["x"]


@kinds
def test_the_values_are_the_users_own_wherever_they_go(kind, tmp_path):
    given = KINDS[kind][0](300)
    own, problem = list(unpacked(given)), Problem()
    x = problem.add_variable("x", given)
    problem.add_constraint(x == own[277])
    save(problem, tmp_path / "saved.xml")
    copies = pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem)
    for each in (problem, *copies, load(tmp_path / "saved.xml")):
        domain = each.domains["x"]
        assert shown(domain) == shown(domain.values) == shown(own)
        assert shown(map(domain.__getitem__, range(300))) == shown(own)
        assert all(value in domain for value in own)
        assert shown(solve(each, "mac").assignment.values()) == shown([own[277]])
    assert isinstance(problem.domains["x"], EvenDomain)
    assert len(pickle.dumps(problem.domains["x"])) < 1000


@pytest.mark.parametrize(
    ("kind", "place", "odd"),
    [
        ("datetimes", 9, lambda it: it.replace(fold=1)),
        ("datetimes", 9, lambda it: it + timedelta(microseconds=1)),
        ("datetimes", 9, pd.Timestamp),
        ("zoned", 99, lambda it: it.astimezone(timezone.utc)),
        ("floats", 3, lambda it: -0.0),
        ("floats", 13, int),
        ("floats", 6, lambda it: 0.1 + 0.2),
        ("date_range", 9, lambda it: it.as_unit("s")),
        ("date_range", 9, lambda it: it.tz_convert("UTC")),
        ("nanoseconds", 9, lambda it: it.astype("M8[s]")),
    ],
)
def test_one_value_that_only_looks_the_same_is_kept(kind, place, odd):
    problem, values = Problem(), list(KINDS[kind][0](300))
    problem.add_variable("even", values)
    values[place] = odd(values[place])
    problem.add_variable("odd", values)
    assert isinstance(problem.domains["even"], EvenDomain)
    assert shown(problem.domains["odd"]) == shown(values)


def test_what_is_no_value_is_not_found():
    floats, times = (domain_of(KINDS[kind][0](300)) for kind in ("floats", "datetimes"))
    assert not any(it in floats for it in (0.15, 0.1 + 0.2, Fraction(1, 10), 30.0, "a", [], EVE))
    assert not any(it in times for it in (EVE - HOUR, EVE + HOUR / 2, EVE.date(), 0, None))
    assert 1 in floats
    assert np.datetime64(EVE, "ns") in times


def shop(values, step):
    problem = Problem()
    starts = [problem.add_variable(f"x{at}", values) for at in range(12)]
    lengths = [step * (at + 1) for at in range(12)]
    own = [problem.domains["x0"][at] for at in range(0, 240, 20)]
    problem.add_constraint(NoOverlap(lengths), starts)
    problem.add_constraint(Cumulative(lengths, [1] * 12, 2), problem.variables)
    problem.add_constraint(AllDifferent(), starts)
    for at, (one, other) in enumerate(itertools.pairwise(starts)):
        problem.add_constraint(one + lengths[at] <= other)
        problem.add_constraint((one >= own[at]) | (abs(one - other) > 9 * step), weight=2)
        problem.add_constraint((one >= own[at]) if own[0] < own[1] else (one <= own[at]))
        problem.add_constraint(other <= own[at], weight=1)
    problem.minimize((maximum(starts) - own[0]) // step)
    return problem


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "integer array"])
def test_the_work_does_not_grow_with_the_values(kind, tmp_path):
    def calls(size):
        values, events = KINDS[kind][0](size), itertools.count()
        sys.setprofile(lambda *_: next(events))
        try:
            problem = shop(values, KINDS[kind][1])
            problem.refresh()
            save(problem, tmp_path / "shop.xml")
            load(tmp_path / "shop.xml").refresh()
        finally:
            sys.setprofile(None)
        return next(events)

    assert calls(20_000) + 5000 > calls(40_000)
    assert (tmp_path / "shop.xml").stat().st_size < 30_000


def test_floats_of_seventeen_digits_count_as_they_print():
    starts, lengths = np.arange(0, 2000, 0.1), [0.3, 0.1 * 3, 0.7]
    assert starts[3] == lengths[1] > lengths[0]
    chosen = starts[[0, 3, 6, 7, 10, 13, 14, -1]]
    problem = Problem()
    problem.add_constraint(NoOverlap(lengths), problem.add_variables("abc", chosen).values())
    rows = itertools.product(chosen.tolist(), repeat=3)
    assert count(problem) == sum(not problem.violated(dict(zip("abc", row))) for row in rows)
    problem = Problem()
    problem.add_constraint(NoOverlap(lengths), problem.add_variables("abc", starts).values())
    assert problem.network.core.n_edges == 0


def test_a_length_of_seventeen_digits_needs_no_table():
    problem = Problem()
    a, b = problem.add_variables("ab", KINDS["floats"][0](20_000)).values()
    for rule in (a != 0.5, b != 0.7, a + 0.1 * 3 <= b, b - a < 0.45):
        problem.add_constraint(rule)
    assert problem.network.core.n_edges == 0
    found = solve(problem, "mac").assignment
    assert round(found["b"] - found["a"], 9) == 0.4


def random_span(chance, moments, step, depth):
    def moment():
        pick = chance.choice
        return pick(
            [
                lambda: pick(moments),
                lambda: pick(moments) + random_span(chance, moments, step, depth - 1),
                lambda: pick([maximum, minimum])(chance.sample(moments[:3], 2)),
                lambda: element(moments[2:], (moments[0] > moments[1]) + 0),
            ][: 4 if depth > 0 else 1]
        )()

    gap = chance.choice(moments[:3]) - moment()
    return chance.choice(
        [
            lambda: gap,
            lambda: abs(gap),
            lambda: -gap + step,
            lambda: gap * chance.randint(-2, 3),
            lambda: gap % (step * 3),
            lambda: gap // (step * 2) * step,
            lambda: gap // 2,
            lambda: (moments[0] < moments[2]).map({False: step, True: step * 3}) + gap,
            lambda: gap + step / 2 if not isinstance(step, np.timedelta64) else gap,
        ]
    )()


def random_rule(chance, terms, values, step):
    moments = [*terms, chance.choice(values)]
    spans = [random_span(chance, moments, step, 1) for _ in range(2)]
    lengths = [step * chance.randint(0, 3), step * 2, step * 3 // 2]
    return chance.choice(
        [
            (spans[0] <= spans[1],),
            (spans[0] == spans[1],),
            ((terms[0] + spans[0] > terms[1]) | terms[2].isin(values[:2]),),
            (spans[0] // step != chance.randint(-1, 2),),
            (NoOverlap(lengths), terms),
            (NoOverlap([abs(terms[0] - terms[1]), *lengths[1:]]), terms),
            (Cumulative(lengths, [1, 2, 1], 2), terms),
            (AllDifferent(), terms),
            (AllDifferent(), [terms[0] + step, *terms[1:]]),
            (AllDifferent([values[0], values[-1]]), terms),
            (Table([chance.choices(values, k=3) for _ in range(40)]), terms),
        ]
    )


@kinds
def test_random_rules_hold_just_where_python_says_so(kind, monkeypatch, tmp_path):
    """With short progressions, so that every assignment can be tried."""
    for module in ("model.domain", "model.progressions", "compiler.rewriting.times"):
        monkeypatch.setattr(f"deap_csp.{module}.SHORTEST", 4)
    monkeypatch.setattr("deap_csp.compiler.rewriting.times._FEW_CELLS", 3)
    chance, (make, step) = random.Random(kind), KINDS[kind]
    values = list(unpacked(make(9)))
    for trial in range(16):
        monkeypatch.setattr("deap_csp.compiler.flattening.statements._SMALL_GRID", trial % 2 * 4096)
        domains = (
            values[:5],
            values[1:8:2],
            chance.choice([values[7:2:-1], values[:2] + values[5:7]]),
        )
        problem = Problem()
        terms = list(map(problem.add_variable, "abc", domains))
        problem.add_constraint(terms[0] != values[4 * (trial % 2)])
        rule = problem.add_constraint(*random_rule(chance, terms, values[1:4], step))
        rows = [dict(zip("abc", row)) for row in itertools.product(*domains)]
        solutions = [row for row in rows if not problem.violated(row)]
        assert count(problem) == len(solutions), rule
        save(problem, tmp_path / "rule.xml")
        loaded = load(tmp_path / "rule.xml")
        assert [row for row in rows if not loaded.violated(row)] == solutions, rule
        assert count(loaded) == len(solutions), rule


def test_a_legend_of_a_progression_is_checked(tmp_path):
    problem, path = Problem(), tmp_path / "edited.xml"
    problem.add_variable("x", values := KINDS["floats"][0](300))
    save(problem, path)
    text = path.read_text()
    assert '"version":4' in text
    path.write_text(text.replace("0..299", "3 7..9"))
    assert list(load(path).domains["x"]) == [values[3], *values[7:10]]
    for old, new, cause in [
        ("0..299", "0..300", "lacks a value"),
        ("-0.2,", "-0.3,", "evenly spaced"),
        ("-0.2,", '"b",', "evenly spaced"),
        (",300]", ',"many"]', "cannot be used"),
        (",300]", ",-4]", "evenly spaced"),
    ]:
        path.write_text(text.replace(old, new))
        with pytest.raises(InputError, match=cause):
            load(path)


def test_what_was_stored_with_every_value_listed_opens_whole():
    """Both files were written before there were progressions; the legend has version 2."""
    stem, hours = Path(__file__).with_name("listed_hours"), KINDS["datetimes"][0](300)
    pickled = pickle.loads(stem.with_suffix(".pickle").read_bytes())
    apart = sum(a + 3 <= b or b + 2 <= a for a in range(10) for b in range(10))
    for problem in (pickled, load(stem.with_suffix(".xml.gz"))):
        assert shown(problem.domains["a"]) == shown(hours)
        assert count(problem) == apart
        problem.add_constraint(problem.add_variable("c", hours) == problem["a"] + HOUR)
        assert count(problem) == apart
