"""A `Circuit` with a sum of distances is read as one vehicle, against the problem itself."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import deap_csp
from deap_csp import AllDifferent, Circuit, Problem, Table, element
from deap_csp.compiler.flattening import posting, statements
from deap_csp.compiler.routing.reading import routing_of
from deap_csp.evaluation.costs import exact_cost

PLACES = range(6)


def distances(seed=0, is_symmetric=True):
    km = np.random.default_rng(seed).integers(1, 30, (len(PLACES), len(PLACES)))
    return (km + km.T * is_symmetric).tolist()


def circuit(first=0):
    problem = Problem()
    successors = [
        problem.add_variable(it, range(first, first + len(PLACES))) - first for it in PLACES
    ]
    problem.add_constraint(Circuit(), successors)
    return problem, successors


def by_lookups(km, first=0):
    problem, successors = circuit(first)
    problem.minimize(sum(map(element, km, successors)))
    return problem


def by_variables(km, most=400, longest_leg=60):
    problem, successors = circuit()
    legs = [problem.add_variable(f"leg {it}", range(longest_leg)) for it in PLACES]
    for leg, row, successor in zip(legs, km, successors):
        problem.add_constraint(leg == element(row, successor))
    total = problem.add_variable("total", range(most))
    problem.add_constraint(total == sum(legs))
    problem.minimize(total)
    return problem


def by_tables(km):
    problem, successors = circuit()
    legs = [problem.add_variable(f"leg {it}", sorted({*km[it]}, key=str)) for it in PLACES]
    for leg, row, successor in zip(legs, km, successors):
        problem.add_constraint(Table(enumerate(row)), [successor, leg])
    problem.maximize(100 - 3 * sum(legs))
    return problem


def with_closed_roads(km):
    problem = by_lookups(km)
    for place in (0, 2, 3):
        problem.add_constraint(problem[place] != place + 1)
    return problem


MODELS = {
    "lookups": by_lookups,
    "from 1": lambda km: by_lookups(km, first=1),
    "variables": by_variables,
    "short legs": lambda km: by_variables(km, longest_leg=int(np.quantile(km, 0.9))),
    "a limit": lambda km: by_variables(km, most=int(6 * np.mean(km))),
    "tables": by_tables,
    "closed roads": with_closed_roads,
}


def check(problem):
    """Gives its routing, which has just the problem's solutions, at their costs."""
    network, offsets = problem.network, set()
    routing = routing_of(network)
    [length], [matrix] = routing.quantities, routing.matrices
    found = 0
    for route in permutations(PLACES[:-1]):
        values = np.zeros(network.n_variables, dtype=np.int32)
        values[routing.variables] = routing.values_of([route])
        way = sum(matrix[leg] for leg in pairwise([PLACES[-1], *route, PLACES[-1]]))
        assert (way <= length.most) == (not problem.violated(network.decode(values)))
        if way <= length.most:
            found += 1
            assert routing.stops_of(values) == [list(route)]
            offsets.add(exact_cost(network, values) - int(length.price) * int(way))
    assert found == deap_csp.count(problem) > 0
    assert max(offsets) - min(offsets) <= 30 * (length.price - 1)
    return routing


@pytest.mark.parametrize("is_tabulated", [True, False])
@pytest.mark.parametrize("is_symmetric", [True, False])
@pytest.mark.parametrize("model", MODELS)
def test_a_plain_tour_is_one_vehicle(model, is_symmetric, is_tabulated, monkeypatch):
    if not is_tabulated:
        monkeypatch.setattr(statements, "_SMALL_GRID", 0)
        monkeypatch.setattr(posting, "LARGE_EDGE", 0)
    [matrix] = check(MODELS[model](distances(1, is_symmetric))).matrices
    if model not in ("closed roads", "short legs"):
        assert np.array_equal(matrix, matrix.T) == is_symmetric


def test_long_floats_stay_symmetric():
    [matrix] = check(by_lookups(np.sqrt(distances()).tolist())).matrices
    assert np.array_equal(matrix, matrix.T)


def test_a_tour_can_come_from_xcsp3(tmp_path):
    legs = "".join(
        f"<intension>ne(x[{it}],{it})</intension><element><list>{' '.join(map(str, row))}</list>"
        f"<index>x[{it}]</index><value>d[{it}]</value></element>"
        for it, row in enumerate(distances())
    )
    (path := tmp_path / "tour.xml").write_text(
        '<instance format="XCSP3" type="COP"><variables><array id="x" size="[6]">0..5</array>'
        '<array id="d" size="[6]">0..60</array></variables><constraints><circuit>x[]</circuit>'
        f'{legs}</constraints><objectives><minimize type="sum">d[]</minimize></objectives>'
        "</instance>"
    )
    check(deap_csp.load(path))


def test_a_tour_can_come_from_cpmpy():
    cp = pytest.importorskip("cpmpy")
    km, successors = cp.cpm_array(distances()), cp.intvar(0, 5, shape=6)
    model = cp.Model(cp.Circuit(successors), minimize=sum(km[it, successors[it]] for it in PLACES))
    check(deap_csp.cpmpy.Solver(model).native_model)


@pytest.mark.parametrize(
    "more",
    [
        lambda it: it.add_constraint(it[0] + it[1] + it[2] <= 9),
        lambda it: it.add_constraint(it[0] < it[1]),
        lambda it: it.add_constraint(it[0] < it[1], weight=5),
        lambda it: it.add_constraint(it.add_variable("free", range(9)) >= it[0]),
        lambda it: it.add_constraint(AllDifferent(), [it[place] + place for place in PLACES]),
        lambda it: it.add_constraint(Circuit(), [it[5 - place] for place in PLACES]),
        lambda it: it.minimize(
            deap_csp.maximum(map(element, distances(), map(it.__getitem__, PLACES)))
        ),
    ],
)
def test_a_tour_with_more_to_it_is_left_to_the_other_searches(more):
    more(problem := by_lookups(distances()))
    assert routing_of(problem.network) is None
