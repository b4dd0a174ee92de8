"""Routes as a user states them, and as the problem checks them without its network."""

import copy
import pickle
import random
from collections import Counter
from datetime import datetime, time, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import deap_csp
from deap_csp import InputError, InputWarning
from deap_csp.model.assignment import Assignment
from tests.routes.samples import Facts, sample

KM = [[0, 4, 7, 9], [5, 0, 2, 6], [8, 3, 0, 1], [10, 12, 11, 0]]
NAMES = ["depot", "Oak", "Elm", "Quay"]
PAIRS = {(a, b): KM[i][j] for i, a in enumerate(NAMES) for j, b in enumerate(NAMES) if a != b}
EIGHT, MINUTE = datetime(2025, 3, 3, 8), timedelta(minutes=1)


def stated(places=NAMES, **options):
    problem = deap_csp.Problem()
    options = {"start": places[0], **options}
    return problem, problem.add_routes("round", places[1:], ["van", "bike"], **options)


def values_of(*plan, places=NAMES):
    """The van's stops, and the bike's, by their places in the list."""
    values = {f"round.{it}({stop!r})": None for it in ("next", "vehicle") for stop in places[1:]}
    for vehicle, route in zip(["van", "bike"], plan):
        stops = [places[it] for it in route]
        for stop, following in zip(stops, [*stops[1:], None]):
            values.update({f"round.next({stop!r})": following, f"round.vehicle({stop!r})": vehicle})
    return Assignment(values)


@given(st.integers(0, 10**6))
def test_the_problem_judges_a_plan_as_plain_python_does(seed):
    made, chance = sample(seed), random.Random(seed)
    sound = made.solutions()
    for plan in [*sound[:4], *(made.random_plan(chance) for _ in range(4))]:
        assignment = made.assignment_of(plan)
        assert (not made.problem.violated(assignment)) == made.is_sound(plan)
        cost = made.cost(plan)
        assert made.problem.objective_of(assignment) == (cost and float(cost))


@given(st.integers(0, 10**6))
def test_each_term_has_the_value_that_plain_python_gives(seed):
    made = sample(seed, {"windows", "depots", "open", "optional", "dates", "decimals"}, stops=5)
    plan = made.random_plan(random.Random(seed))
    values, terms, facts = Assignment(made.assignment_of(plan)), made.terms, Facts(made, plan)
    amounts = [3, -5, 4, 1, -1]
    for stop in made.stops:
        assert values[terms.at(stop)] == terms.time(facts.at(stop))
        assert values[terms.position(stop)] == facts.position(stop)
        assert values[terms.visited(stop)] is facts.visited(stop)
    for it, van in enumerate(made.vans):
        assert values[terms.routes.stops(van)] == tuple(made.names[stop] for stop in plan[it])
        assert values[terms.used(it)] is facts.used(it)
        assert values[terms.total(amounts, it)] == facts.total(amounts, it)
        assert values[terms.peak(amounts, it)] == facts.peak(amounts, it)
        assert values[terms.distance(it)] == float(facts.distance(it))
        assert values[terms.back(it)] == terms.time(facts.back(it))
        assert values[terms.duration(it)] == terms.span(facts.duration(it))


@pytest.mark.parametrize(
    ("places", "matrix"),
    [
        (NAMES, PAIRS),
        (NAMES, pd.Series(PAIRS)),
        (NAMES, {a: {b: PAIRS[a, b] for b in NAMES if a != b} for a in NAMES}),
        (NAMES, lambda a, b: PAIRS[a, b]),
        (NAMES, pd.DataFrame(KM, NAMES, NAMES).iloc[::-1].assign(note="text")),
        (range(4), KM),
        (range(4), np.array(KM, dtype=np.uint8)),
        (range(4), np.array(KM, dtype=np.float32) + np.diag([np.nan] * 4).astype(np.float32)),
        (range(4), list(np.array(KM))),
        (range(4), pd.DataFrame(KM)),
        ([(0, it) for it in range(4)], lambda a, b: KM[a[1]][b[1]]),
    ],
)
def test_a_matrix_can_have_any_form(places, matrix):
    _, routes = stated(places)
    values = values_of([2, 1], [3], places=places)
    assert values[routes.distance(matrix, "van")] == 7 + 3 + 5
    assert values[routes.distance(matrix)] == 15 + 9 + 10


@pytest.mark.parametrize(
    ("scale", "expected"),
    [
        (lambda it: it / 10, 1.5),
        (lambda it: Decimal(it) / 100, Decimal("0.15")),
        (lambda it: Fraction(it, 7), Fraction(15, 7)),
        (lambda it: it * MINUTE, 15 * MINUTE),
        (lambda it: pd.Timedelta(seconds=it), timedelta(seconds=15)),
    ],
)
def test_a_distance_has_the_type_of_its_entries(scale, expected):
    _, routes = stated()
    value = values_of([2, 1], [3])[routes.distance(lambda a, b: scale(PAIRS[a, b]), "van")]
    assert value == expected and type(value) is type(expected)


def test_long_floats_are_cut_so_that_a_limit_that_a_route_just_meets_holds():
    problem, routes = stated()
    distance = routes.distance(lambda a, b: PAIRS[a, b] * 2 / 3, "van")
    problem.add_constraint(distance <= 10)
    assert values_of([2, 1], [3])[distance] == pytest.approx(10, rel=1e-11)
    assert not problem.violated(values_of([2, 1], [3]))
    with pytest.warns(InputWarning, match="from 'Oak' to 'Elm' is 1e"):
        routes.distance({pair: it / 3 for pair, it in PAIRS.items()} | {("Oak", "Elm"): 1e11})


@pytest.mark.parametrize(
    "amounts",
    [
        {"Oak": 2, "Elm": 0, "Quay": 5, "elsewhere": "text"},
        Counter(Oak=2, Quay=5),
        pd.Series([5, 0, 2], ["Quay", "Elm", "Oak"]),
        {"Oak": 2, "Elm": 0, "Quay": 5}.get,
    ],
)
def test_amounts_can_have_any_form(amounts):
    assert values_of([1, 2, 3])[stated()[1].total(amounts, "van")] == 7


def test_what_is_refilled_between_two_terms_is_read_again():
    (_, routes), matrix, amounts = stated(range(4)), np.array(KM), [0, 1, 1, 1]
    terms = [routes.distance(matrix), routes.total(amounts, "van")]
    assert routes.distance(matrix) is terms[0]
    matrix[0, 1], amounts[1] = 104, 101
    terms += [routes.distance(matrix), routes.total(amounts, "van")]
    assert [values_of([1, 2, 3], places=range(4))[it] for it in terms] == [17, 3, 117, 103]


def test_a_clock_takes_constants_and_mappings_that_lack_places():
    problem, routes = stated(end=None)
    clock = routes.clock(PAIRS, service=1.5, earliest={"Elm": 20}, latest=22)
    values = values_of([1, 2], [3])
    assert [values[clock.at(stop)] for stop in NAMES[1:]] == [4, 20, 9]
    assert (values[clock.back("van")], values[clock.duration("van")]) == (21.5, 9)
    assert not problem.violated(values)
    [late] = problem.violated(values_of([1, 2, 3]))
    assert str(late) == "round.clock.at('Quay') <= 22, but round.clock.at('Quay') is 22.5"


def test_a_clock_takes_times_of_pandas_and_of_several_zones():
    _, routes = stated()
    frame = pd.DataFrame(KM, NAMES, NAMES) * pd.Timedelta(minutes=1)
    east = timezone(timedelta(hours=1))
    opens = {
        "depot": pd.Timestamp(EIGHT, tz="UTC"),
        "Oak": (EIGHT + 70 * MINUTE).replace(tzinfo=east),
    }
    clock = routes.clock(frame, service=np.timedelta64(30, "s"), earliest=opens)
    assert values_of([1, 2, 3])[clock.at("Elm")] == opens["depot"] + 12.5 * MINUTE


def test_what_is_broken_is_named_in_the_users_words():
    problem, routes = stated(optional=["Quay"])
    kilos = pd.Series([500, 400.5, 1], NAMES[1:], name="kilos")
    capacity = problem.add_constraint(routes.total(kilos, "van") <= 800, name="payload")
    assert problem.violated(values_of([1, 2])) == [capacity]
    assert not capacity.holds(dict(values_of([1, 2])))
    texts = lambda values: list(map(str, problem.violated(values)))  # noqa: E731
    assert texts(values_of([1, 2])) == ["payload, but round.total(kilos, 'van') is 900.5"]
    assert texts(values_of([1])) == ["round.visited('Elm')"]
    assert texts(values_of([1], [2]) | {"round.next('Oak')": "Elm"}) == [
        "Elm follows Oak, but van does not serve it"
    ]
    assert texts(values_of([1], [2]) | {"round.vehicle('Elm')": "van"}) == [
        "Elm is given to van, but is not on its route"
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((["a", "b", "a"], 2, "d"), "routes 'r': stop 'a' is listed twice"),
        ((["a"], ["v", "v"], "d"), "vehicle 'v' is listed twice"),
        ((["a", None], 2, "d"), "None cannot be a stop"),
        ((["a", float("nan")], 2, "d"), "nan cannot be a stop"),
        (("abc", 2, "d"), "its stops must be a list"),
        ((["a"], 0, "d"), "at least one vehicle"),
        ((["a", "d"], 2, "d"), "'d' is its start, so leave it out of the stops"),
        ((["a"], ["v", "w"], {"v": "d"}), "its start has no place for vehicle 'w'"),
        ((["a"], 2, ["d", "e"]), "cannot be a place"),
        ((["Oak"], 2, "d", "d", ["Oek"]), "no stop 'Oek'; did you mean 'Oak'"),
    ],
)
def test_routes_that_make_no_sense_leave_no_trace(arguments, message):
    problem = deap_csp.Problem()
    with pytest.raises(InputError, match=message):
        problem.add_routes("r", *arguments)
    assert not (problem.variables or problem.constraints or problem.routes)


MINUTES = {pair: it * MINUTE for pair, it in PAIRS.items()}
FRAME = pd.DataFrame(KM, NAMES, NAMES)


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (
            lambda it: it.distance(FRAME.drop(columns="Elm")),
            "no entry for 'Elm' in the matrix's col",
        ),
        (lambda it: it.distance(FRAME.to_dict() | {"Oak": {}}), "in the matrix's row of 'Oak'"),
        (lambda it: it.distance(FRAME.where(FRAME != 2)), "distance from 'Oak' to 'Elm' is nan"),
        (lambda it: it.distance(PAIRS | {("Oak", "Elm"): None}), "'Oak' to 'Elm' must be a number"),
        (lambda it: it.distance(PAIRS | {("Oak", "Elm"): "2"}), "'Oak' to 'Elm' must be a number"),
        (lambda it: it.distance(PAIRS | {("Oak", "Elm"): np.inf}), "is inf; write a large number"),
        (
            lambda it: it.distance(PAIRS | {("Oak", "Elm"): 10**30}),
            "'Elm' is .*, which is too large",
        ),
        (lambda it: it.distance({(a, b): 1 for a, b in PAIRS if a < b}), "give both directions"),
        (lambda it: it.distance(KM), "no entry for 'Oak' in the matrix: .* use a mapping"),
        (lambda it: it.distance(lambda a, b: 1 / 0), r"ZeroDivisionError on the values \('Oak'"),
        (lambda it: it.distance(5), "the matrix must be a mapping"),
        (lambda it: it.distance(PAIRS, "vann"), "no vehicle 'vann'; did you mean 'van'"),
        (lambda it: it.position("depot"), "'depot' is a depot"),
        (lambda it: it.total({"Oak": 1}, "van"), "no entry for 'Elm' in the amounts"),
        (lambda it: it.total(FRAME, "van"), "pass one column"),
        (lambda it: it.peak(lambda stop: np.nan, "van"), "the amount of 'Oak' is nan"),
        (
            lambda it: it.clock(PAIRS | {("Elm", "Oak"): -3}),
            "time from 'Elm' to 'Oak' cannot be neg",
        ),
        (lambda it: it.clock(MINUTES | {("Elm", "Oak"): -MINUTE}), "'Oak' cannot be negative"),
        (lambda it: it.clock(MINUTES | {("Elm", "Oak"): 3}), "all numbers or all timedeltas"),
        (lambda it: it.clock(PAIRS, service={"Oak": -1}), "service at 'Oak' cannot be negative"),
        (lambda it: it.clock(PAIRS, service=MINUTE), "service at 'Oak' must be a number"),
        (lambda it: it.clock(PAIRS, service={"oak": 1}), "no key of service, such as 'oak'"),
        (lambda it: it.clock(PAIRS, earliest=EIGHT), "travel times as timedeltas"),
        (lambda it: it.clock(PAIRS, latest={"Elm": np.nan}), "the latest of 'Elm' is nan"),
        (lambda it: it.clock(MINUTES, earliest=time(8)), "write a number or a datetime"),
        (lambda it: it.clock(MINUTES, latest=EIGHT), "when vehicles can leave 'depot'"),
        (lambda it: it.clock(PAIRS, earliest=9, latest={"Elm": 8}), "'Elm' opens at 9, after"),
        (lambda it: deap_csp.Problem().minimize(it.used("van")), "routes of another problem"),
    ],
)
def test_a_mistake_in_a_term_is_named(use, message):
    with pytest.raises(InputError, match=message):
        use(stated()[1])


def test_the_constraint_that_makes_them_routes_stays():
    problem, _ = stated()
    with pytest.raises(InputError, match="cannot be removed"):
        problem.remove_constraint("round")
    with pytest.raises(InputError, match="cannot change"):
        problem.constraints[0].weight = 3
    problem.remove_constraint("round.visited('Elm')")
    assert not problem.violated(values_of([1, 3]))


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]
)
def test_a_copy_has_routes_of_its_own_and_takes_the_terms_of_the_first(clone):
    problem, routes = stated()
    problem.add_constraint(routes.position("Oak") == 0)
    other = clone(problem)
    other.routes["round"].clock(PAIRS, latest={"Quay": 5})
    other.minimize(routes.distance(PAIRS) + other.routes["round"].distance(PAIRS))
    assert problem.routes == {"round": routes} and not problem.violated(values_of([1, 2, 3]))
    assert len(other.violated(values_of([2, 1, 3]))) == 2
    assert other.objective_of(values_of([1, 2, 3])) == 34
