import copy
import itertools
import operator
import pickle
import random
from collections import defaultdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings

import deap_csp
from deap_csp import (
    AllDifferent,
    Circuit,
    Cumulative,
    InputError,
    InputWarning,
    Linear,
    NoOverlap,
    Problem,
    Regular,
    count,
    explain,
    maximum,
    solutions,
    solve,
)
from tests.oracle import seeds

SHIFTS = ["off", "early", "late"]
LIBRARY = {**vars(deap_csp), "Decimal": Decimal, "Fraction": Fraction, "defaultdict": defaultdict}
Colour = Enum("Colour", "RED GREEN")
DOMAINS = {
    "x": range(-2, 3),
    "y": range(3),
    "b": [False, True],
    "f": [0.1, 0.2, 0.3],
    "s": SHIFTS,
    "d": [date(2024, 1, day) for day in (1, 2, 4)],
    "c": [*Colour, None],
}


def names(*wanted):
    """A problem, and what a formula can name."""
    problem = Problem()
    terms = {name: problem.add_variable(name, DOMAINS[name]) for name in wanted or DOMAINS}
    return problem, {**globals(), **LIBRARY, **terms, "problem": problem}


def used_in(formula):
    return [name for name in DOMAINS if name in compile(formula, "", "eval").co_names]


@pytest.mark.parametrize(
    ("formula", "plain"),
    [
        ("x // 2 == -1", None),
        ("x % -3 == y - 2", None),
        ("7 - 2 * x >= y ** 2 + abs(x)", None),
        ("2 ** x * 4 == y", None),
        ("(y != 0) & (x // y == -1)", "y != 0 and x // y == -1"),
        ("(y == 0) | (3 % y == x)", "y == 0 or 3 % y == x"),
        ("~b ^ (x > 0)", "(not b) != (x > 0)"),
        ("b.implies(s == 'off')", "not b or s == 'off'"),
        ("(s == 'off') + (x > 0) + b == 2", None),
        ("f + 0.1 == 0.3", "f == 0.2"),
        ("f * 3 + Decimal('0.1') >= y * Fraction(1, 2)", "round(f * 30) + 1 >= y * 5"),
        ("(f + 0.1).map({0.3: 1, 0.4: 2}) == y", "y == {0.2: 1, 0.3: 2}.get(f)"),
        ("apply(lambda v: v == 0.3, f + 0.2)", "f == 0.1"),
        ("d + timedelta(1) * y == date(2024, 1, 4)", None),
        ("d - date(2024, 1, 1) - timedelta(1) >= timedelta(0)", None),
        ("sum([d - date(2024, 1, 1), y * timedelta(1)]) == timedelta(3)", "d.day + y == 4"),
        ("d.between(date(2024, 1, 2), date(2024, 1, 9))", "d.day >= 2"),
        ("c != None", None),
        ("c.isin({None, Colour.RED})", "c is not Colour.GREEN"),
        ("x.isin([y, 2])", "x in (y, 2)"),
        ("s + '!' == 'off!'", None),
        ("s.map({'off': 0, 'early': 8, 'late': 9}) > 4 * y", "[0, 8, 9][SHIFTS.index(s)] > 4 * y"),
        ("s.map(defaultdict(int, off=1)) == y", "(s == 'off') == y"),
        ("s.map({'off': x, 'early': y, 'late': 1}) == 2", "[x, y, 1][SHIFTS.index(s)] == 2"),
        ("y.map(SHIFTS) == s", "SHIFTS[y] == s"),
        ("s.map(len) - x == 3", "len(s) - x == 3"),
        ("maximum([x, y, 1]) == minimum(y + 1, 2)", "max(x, y, 1) == min(y + 1, 2)"),
        ("maximum([d, date(2024, 1, 2)]) == date(2024, 1, 2)", "d.day <= 2"),
        ("distinct([x, y, 1]) == 2", "len({x, y, 1}) == 2"),
        ("distinct([s, y.map(SHIFTS)]) == 1", "s == SHIFTS[y]"),
        ("element([y, 5, 1 // y], x) != 1", "x in (0, 1) and [y, 5][x] != 1 or (x, y) == (2, 2)"),
        ("element(SHIFTS, y) == s", "SHIFTS[y] == s"),
        ("np.int64(2) * x + np.float32(0.1) <= np.float64(0.1)", "x <= 0"),
        ("np.int8(1) <= x", None),
        ("np.float32(0.2) == f", "f == 0.2"),
        ("np.datetime64('2024-01-02') < d", None),
        ("np.True_ & b", None),
        ("np.array([2, 3]) @ np.array([x, y]) == 4", None),
        ("np.sum(np.array([[x, y], [y, 1]]) * np.array([1, 2])) == 5", None),
        ("(np.array([1, 2]) * x + y).sum() == np.dot([x, y], [2, 1])", None),
        ("np.array([0, 1]) <= x", "x >= 1"),
        ("[x > 0, y > x]", "0 < x < y"),
        ("x.isin(range(1, 99))", "x >= 1"),
    ],
)
def test_a_term_means_what_python_means(formula, plain):
    wanted = used_in(formula)
    problem, scope = names(*wanted)
    problem.add_constraint(eval(formula, scope))
    everything = [dict(zip(wanted, row)) for row in itertools.product(*map(DOMAINS.get, wanted))]
    expected = [at for at in everything if eval(plain or formula, {**globals(), **at})]
    assert 0 < len(expected) < len(everything)
    assert [at for at in everything if not problem.violated(at)] == expected
    assert sorted(solutions(problem), key=everything.index) == expected
    assert count(
        pickle.loads(pickle.dumps(problem)) if "lambda" not in formula else problem
    ) == len(expected)


@pytest.mark.parametrize(
    "formula",
    [
        "x + 2 * y - (x - y) <= -3",
        "(x + 1) * y // 2 % 3 != -x ** 2 + (-x) ** 2 + (-2) ** y",
        "(x == 1) & ((y > 0) | ~b) ^ ~(s != 'off')",
        "(x < y) == b",
        "x + 1 <= y",
        "(s == 'late').implies(abs(x).between(1, y + 1))",
        "s.isin(['off', 'late']) + y.map([3, 1, 2]) + s.map(len)",
        "s.map({'off': 0, 'early': 1, 'late': 1})",
        "maximum([x, 1]) + minimum([y]) + distinct([x, y]) + element([x, 4], y) + apply(max, x, y)",
    ],
)
def test_a_term_prints_as_it_was_written(formula):
    term = eval(formula, names()[1])
    assert str(term) == repr(copy.deepcopy(term)) == formula


def test_an_unnamed_constraint_shows_what_it_says():
    problem = Problem()
    x, y = problem.add_variables("xy", range(3)).values()
    problem.add_constraint(sum([x, y]) >= 4)
    problem.add_constraint(AllDifferent(), [x + 1, y + 1])
    said = ["x + y >= 4", "AllDifferent() on x + 1, y + 1"]
    assert list(map(str, explain(problem))) == said
    assert [each.name for each in problem.violated({"x": 0, "y": 0})] == said
    assert problem.add_constraint(AllDifferent(), "xy").name == "c2"


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("1 <= x <= 3", r"between\(1, 3\)"),
        ("x > 0 and y > 0", r"\(a\) & \(b\)"),
        ("max(x, y)", "maximum"),
        ("x in [1, 2]", "isin"),
        ("x == [1, 2]", "isin"),
        ("x == 1 & y == 2", "brackets"),
        ("~x", "takes conditions"),
        ("b & ~(sum([]) >= 1)", "~False is -1"),
        ("problem.add_constraint(~(sum([]) >= 1))", "~False is -1"),
        ("SHIFTS[y]", r"element\(items, term\)"),
        ("x / 2", "//"),
        ("c < Colour.RED", "rank with term.map"),
        ("s < 3", "no order"),
        ("maximum([x, s])", "no order"),
        ("maximum([])", "at least one"),
        ("sum([s, x])", "term.map"),
        ("d + 1", "no meaning"),
        ("s.isin('off')", r"write \['off'\]"),
        ("s.map({'off': 0})", "can be 'early'"),
        ("x.map([1, 2, 3])", "can be -2"),
        ("element([1, 2], s)", "index.map"),
        ("f == float('nan')", "equals nothing"),
        ("problem.add_constraint(x + y)", "is not one"),
        ("problem.add_constraint(x > y, 'first')", "name='first'"),
        ("problem.add_constraint(x > names('y')[1]['y'])", r"another problem.*problem\['y'\]"),
        ("problem.add_constraint(AllDifferent(), [x, names('y')[1]['y']])", "another problem"),
        ("problem.add_constraint(AllDifferent(), [x, 'why'])", "unknown variable 'why'"),
        ("problem.add_constraint(Linear([1], '<', 2), [s + 's'])", "real numbers"),
        ("problem.add_constraint(Table([(1,)]), [x + 1, y])", "scope has 2"),
        ("problem.add_constraint(reduce(lambda t, _: -t % 5, range(999), x) > 0)", "depth"),
        ("problem.add_constraint(reduce(lambda t, _: t + t, range(99), x) > 0)", "written out"),
        ("problem.add_variable('w', [x, y])", "holds values"),
        ("problem['w']", "unknown variable 'w'"),
        ("AllDifferent([x, y])", "the terms are the scope"),
        ("Table([(x, 1)])", "in the scope"),
        ("NoOverlap([1, -1])", "negative"),
        ("NoOverlap([x])", "negative"),
        ("NoOverlap(['y'])", r"problem\[name\]"),
        ("NoOverlap(3)", "takes a list"),
        ("NoOverlap({'y': 2, 'x': 1})", "order of the scope"),
        ("Cumulative([1, 2], {1, 2}, 3)", "order of the scope"),
        ("Cumulative([1], [1], [3])", "one capacity"),
        ("Circuit([x, y])", "successors are the scope"),
        ("Regular([(0, ANY, 0)], 0, [0])", "plain value"),
        ("Regular([(0, x, 0)], 0, [0])", "plain value"),
        ("Cumulative([1, 2], [1], 3)", "2 lengths, but 1 heights"),
        ("problem.add_constraint(NoOverlap([1]), [x, y])", "1 lengths"),
        ("problem.add_constraint(NoOverlap([1]), [d])", "dates with timedeltas"),
        ("problem.add_constraint(NoOverlap([timedelta(1)]), [x])", "dates with timedeltas"),
        ("problem.add_constraint(Circuit(), [s])", "from 0"),
        ("Regular([(0, 'off')], 0, [0])", "state, value, next state"),
    ],
)
def test_misuse_says_what_to_write(formula, message):
    with pytest.raises(InputError, match=message):
        eval(formula, names()[1])


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("problem.add_constraint(s == 'erly')", "never takes the value 'erly'.*'early'"),
        ("problem.add_constraint(b.implies(s != 'erly'))", "never takes"),
        ("problem.add_constraint(s.isin(['off', 'erly']))", "never takes"),
        ("problem.minimize(y.map(SHIFTS) == 'erly')", "never takes"),
        ("problem.add_constraint(AllDifferent(), [x == 'y', b])", "never takes"),
        (
            "problem.add_constraint((x == 7) + (y == 7) + (y == 1) >= 1)",
            "x never takes the value 7",
        ),
        ("problem.add_constraint((x == -1) & (y == -1))", "y never takes"),
        ("problem.add_constraint((x == -1) + b >= (y == -1) + b)", "y never takes"),
        ("(x == 1) == ~(sum([]) >= 1)", r"~False is -1.*condition \^ True"),
        ("b != ~(sum([]) == 0)", "~True is -2"),
        ("problem.add_constraint([True, False])", "plainly False"),
        ("problem.add_constraint(np.array([True, True]))", "plainly True"),
        ("problem.minimize(len({x, y}))", "objective is plainly 2"),
        ("x + 1 == s", "never equals"),
        ("s < 'late'", "alphabetically"),
        ("problem.add_constraint(x is y)", "plainly False.*isin"),
        ("problem.add_constraint(AllDifferent(['x', 'y']))", "names belong in the scope"),
        ("problem.add_constraint(Regular([(0, 'of', 0)], 0, [0]), [s])", "takes 'of'"),
        ("problem.add_constraint(Regular([(0, 'off', 0)], 0, [1]), [s])", "accepting state 1"),
    ],
)
def test_a_likely_slip_is_warned_of_where_it_is_written(formula, message):
    with pytest.warns(InputWarning, match=message) as caught:
        eval(formula, names()[1])
    assert caught[0].filename == "<string>"


@pytest.mark.filterwarnings("error::deap_csp.InputWarning")
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sum(slot == -1 for slot in (y, x)) == 1", 3),
        ("sum(2 * ((slot == -1) & (y > 0)) for slot in (x, y)) == 2", 2),
        ("sum(slot.isin([-1, 0]) for slot in (x, y)) == 2", 2),
        ("(y == -2) | (x == -2)", 3),
        ("[slot != -1 for slot in (x, y)]", 12),
        ("(sum([]) >= 1) ^ True ^ (x == 0)", 12),
    ],
)
def test_a_value_that_one_variable_of_a_count_takes_is_no_slip(formula, expected):
    problem, scope = names("x", "y")
    problem.add_constraint(eval(formula, scope))
    assert count(problem) == expected


@pytest.mark.parametrize(("truths", "expected"), [([True, np.True_], 3), ((True, False), 0)])
def test_plain_truth_values_are_conditions(truths, expected):
    problem, _ = names("y")
    with pytest.warns(InputWarning, match="plainly"):
        problem.add_constraint(iter(truths))
    assert count(problem) == expected


def test_a_wide_function_is_shown_as_a_term():
    problem = Problem()
    problem.add_variables(range(12), range(10))
    problem.add_constraint(lambda first, *rest: sum(rest) == 2 * first)
    with pytest.raises(InputError, match=r"rest\[0\] \+ .* rest\[10\] == 2 \* first"):
        solve(problem)


def test_no_conditions_forbid_nothing():
    problem, scope = names("x")
    problem.add_constraint(scope["x"] > bound for bound in [])
    assert count(problem) == 5


def test_a_problem_gives_its_terms():
    problem = Problem()
    x = problem.add_variable("x", range(2))
    cells = problem.add_variables(itertools.product("ab", [0]), range(2))
    assert problem["x"] is x and problem["a", 0] is cells["a", 0] and x.name == "x"
    assert ["x" in problem, x in problem, "w" in problem, [] in problem] == [1, 1, 0, 0]
    assert {x: 1, cells["a", 0]: 2}[x] == 1
    with pytest.raises(TypeError):
        iter(problem)
    with pytest.raises(KeyError):
        problem["w"]
    twin = copy.deepcopy(problem)
    twin.add_constraint(x == 1)
    assert (count(problem), count(twin)) == (8, 4)


@pytest.mark.parametrize(
    ("join", "expected"),
    [(operator.add, 1), (operator.sub, 0), (operator.and_, 0), (operator.or_, 1), (maximum, 1)],
)
def test_a_long_chain_needs_no_recursion(join, expected):
    problem = Problem()
    bits = problem.add_variables(range(5000), [0, 1])
    term = reduce(join, bits.values()) == 1
    assert str(term).count("problem[") == 5000
    problem, term = copy.deepcopy(pickle.loads(pickle.dumps((problem, term))))
    constraint = problem.add_constraint(term)
    assert len(str(constraint)) < 400
    assignment = {name: int(name == 7) for name in bits}
    assert pickle.loads(pickle.dumps(constraint)).holds(assignment) == expected


def apart(starts, lengths):
    spans = [(start, start + length) for start, length in zip(starts, lengths) if length]
    return all(a[1] <= b[0] or b[1] <= a[0] for a, b in itertools.combinations(spans, 2))


def fits(starts, lengths, heights, capacity):
    tasks = list(zip(starts, lengths, heights))
    return all(sum(h for s, n, h in tasks if s <= now < s + n) <= capacity for now in starts)


HOUR = timedelta(hours=1)
HOURS = [datetime(2024, 1, 1, hour) for hour in range(4)]
STEPS = [(0, "off", 0), (0, "early", 0), (0, "late", 1), (1, "late", 1), (1, "off", 0)]


@pytest.mark.parametrize(
    ("domain", "state", "plain"),
    [
        (range(4), lambda *v: (NoOverlap([2, 1, 0]), v), lambda *v: apart(v, [2, 1, 0])),
        (
            range(4),
            lambda a, b, c: (NoOverlap([c, 2]), ["a", b + 1]),
            lambda a, b, c: apart([a, b + 1], [c, 2]),
        ),
        (
            [0.1, 0.2, 0.3, 0.5],
            lambda *v: (NoOverlap(np.array([0.2, 0.1, 0.2])), "abc"),
            lambda *v: apart([round(10 * it) for it in v], [2, 1, 2]),
        ),
        (
            HOURS,
            lambda *v: (NoOverlap([HOUR, 1.5 * HOUR, HOUR]), v),
            lambda *v: apart(v, [HOUR, 1.5 * HOUR, HOUR]),
        ),
        (
            HOURS,
            lambda *v: (Cumulative([2 * HOUR] * 3, [0.1, 0.2, 0.2], 0.3), v),
            lambda *v: fits(v, [2 * HOUR] * 3, [1, 2, 2], 3),
        ),
        (
            range(4),
            lambda a, b, c: (Cumulative([2, c, 1], [1, 2, a], c + 1), [a, b, 1]),
            lambda a, b, c: fits([a, b, 1], [2, c, 1], [1, 2, a], c + 1),
        ),
        (
            SHIFTS,
            lambda *v: (Regular(STEPS, 0, [0]), v),
            lambda *v: ("late", "early") not in itertools.pairwise(v) and v[-1] != "late",
        ),
        (
            range(3),
            lambda a, b, c: (AllDifferent(), {"a": a + 1, "b": b, "c": c}),
            lambda a, b, c: len({a + 1, b, c}) == 3,
        ),
        (range(4), lambda *v: (Circuit(), v), lambda *v: v in [(1, 2, 0), (2, 0, 1)]),
        (
            SHIFTS,
            lambda a, b, c: (AllDifferent(exempt=["off"]), [a, b, c, c]),
            lambda a, b, c: c == "off" and (a != b or a == "off"),
        ),
        (
            [0.1, 0.2, 0.3],
            lambda a, b, c: (AllDifferent(), [a + 0.1, "b", c]),
            lambda a, b, c: len({round(a + 0.1, 1), b, c}) == 3,
        ),
        (
            range(3),
            lambda a, b, c: (operator.lt, [a // b, c]),
            lambda a, b, c: b and a // b < c,
        ),
        (
            range(3),
            lambda a, b, c: (Linear([2, 1, 1], "==", 5), np.array([a * b, c, 1])),
            lambda a, b, c: 2 * a * b + c == 4,
        ),
    ],
)
def test_relations_on_terms(domain, state, plain):
    problem = Problem()
    problem.add_constraint(*state(*problem.add_variables("abc", domain).values()))
    everything = list(itertools.product(domain, repeat=3))
    expected = [row for row in everything if plain(*row)]
    assert [row for row in everything if not problem.violated(dict(zip("abc", row)))] == expected
    assert sorted(tuple(at.values()) for at in solutions(problem)) == sorted(expected)
    assert 0 < count(problem) == len(expected) < len(everything)


def random_number(rng, depth):
    """A formula on terms, and the same in plain Python."""
    if depth == 0:
        leaf = rng.choice([*"vwxyz", "v", "x", "b"])
        if rng.random() < 0.15:
            return "s.map({'off': 0, 'early': 2, 'late': -1})", "[0, 2, -1][SHIFTS.index(s)]"
        return leaf, leaf
    if rng.random() < 0.15:
        return random_condition(rng, depth - 1)
    small = rng.choice([-3, -2, 2, 3])
    same = ["({} + {})", "({} - {})", "({} * {})", "sum([{}, {}, {}])", "abs({})", "(-{})"]
    same += [f"({{}} // {small})", f"({{}} % {small})", f"({small} * {{}})", "({} ** 2)"]
    forms = [(form, form) for form in [*same, "({} // (abs({}) + 1))", f"({{}} + {small})"]]
    forms += [
        ("maximum([{}, {}, {}])", "max({}, {}, {})"),
        ("minimum([{}, {}])", "min({}, {})"),
        ("distinct([{}, {}, {}])", "len({{{}, {}, {}}})"),
        ("element([{}, {}, 1], {} % 3)", "[{}, {}, 1][{} % 3]"),
        ("apply(operator.sub, {}, {})", "({} - {})"),
    ]
    return filled(rng.choice(forms), [random_number(rng, rng.randrange(depth)) for _ in range(3)])


def random_condition(rng, depth):
    if depth == 0 or rng.random() < 0.5:
        forms = [(f"({{}} {it} {{}})",) * 2 for it in ("<", "<=", "==", "!=", ">=", ">")]
        forms += [
            ("{0}.between({1}, {2})", "({1} <= {0} <= {2})"),
            ("{}.isin([{}, 1])", "({} in [{}, 1])"),
            ("(s != 'off')",) * 2,
        ]
        return filled(rng.choice(forms), [random_number(rng, depth) for _ in range(3)])
    forms = [(f"({{}} {it} {{}})",) * 2 for it in "&|^"]
    forms += [("(~{})", "(not {})"), ("{}.implies({})", "(not {} or {})")]
    return filled(rng.choice(forms), [random_condition(rng, depth - 1) for _ in range(2)])


def filled(forms, parts):
    return tuple(form.format(*texts) for form, texts in zip(forms, zip(*parts)))


@pytest.mark.filterwarnings("ignore::deap_csp.InputWarning")
@settings(max_examples=80)
@given(seeds)
def test_random_terms_count_as_brute_force_does(seed):
    rng, problem = random.Random(seed), Problem()
    domains = {name: rng.sample(range(-3, 5), rng.randint(1, 4)) for name in "vwxyz"}
    domains.update(b=[False, True], s=SHIFTS)
    scope = {name: problem.add_variable(name, domain) for name, domain in domains.items()}
    formulas = [random_condition(rng, rng.randint(0, 3)) for _ in range(rng.randint(1, 3))]
    for formula, _ in formulas:
        problem.add_constraint(eval(formula, {**globals(), **LIBRARY, **scope}))
    plain = eval(f"lambda {', '.join(domains)}: {' and '.join(text for _, text in formulas)}")
    expected = sum(bool(plain(*row)) for row in itertools.product(*domains.values()))
    assert count(problem) == expected, formulas
    assert solve(problem, seed=1).status == ("SAT" if expected else "UNSAT")
