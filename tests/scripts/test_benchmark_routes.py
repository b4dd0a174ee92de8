"""The sections on routes: readers, the checker, each solver's models, and the tables."""

from itertools import combinations_with_replacement, pairwise, permutations
from random import Random

import numpy as np
import pytest
from click.testing import CliRunner

import deap_csp
from scripts.benchmarks.bench import Bench
from scripts.benchmarks.command import main
from scripts.benchmarks.journal import Journal, Key
from scripts.benchmarks.models import routes
from scripts.benchmarks.models.deliveries import Delivery, Vehicle, distances_of, read
from scripts.benchmarks.models.delivery_variations import VARIATIONS, large_delivery
from scripts.benchmarks.routes.checkers import checked_cost
from scripts.benchmarks.routes.files import every_file
from scripts.benchmarks.routes.sections import ROUTES

PLACES = np.array([(0, 0), (3, 0), (3, 4), (0, 4), (-3, 0)])
TOUR = Delivery(PLACES, distances_of(PLACES), [Vehicle()])
LOADS = TOUR._replace(vehicles=[Vehicle(3)] * 2, demands=[0, 1, 1, 1, 1])
WINDOWS = LOADS._replace(
    service=[0, 1, 1, 1, 1], earliest=[0, 0, 9, 0, 6], latest=[30, 4, 12, 6, 20]
)
CASES = {
    "tour": TOUR,
    "capacity": LOADS,
    "windows": WINDOWS,
    "fleet": LOADS._replace(vehicles=[Vehicle(4, 0, 5, 3), Vehicle(2, 0, 1, 1)]),
    "prizes": WINDOWS._replace(prizes={2: 9, 3: 2}),
    "shifts": WINDOWS._replace(
        depots=2,
        vehicles=[Vehicle(3, 0, shift=7), Vehicle(3, 1)],
        service=[0, 0, 1, 1, 1],
        latest=[30, 30, 12, 6, 20],
    ),
    "skills": LOADS._replace(allowed={1: [0], 2: [1]}),
    "together": LOADS._replace(together=[(2, 4)]),
    "ordered": LOADS._replace(ordered=[(1, 3), (3, 2)]),
    "longest": TOUR._replace(vehicles=[Vehicle()] * 2, is_min_max=True),
    "soft": WINDOWS._replace(latest=[30, 2, 9, 6, 6], lateness={1: 2, 2: 1, 3: 1, 4: 3}),
}
ODD = ("together", "ordered", "longest", "soft")
SQUARE = "NAME : a\nTYPE : TSP\nNODE_COORD_SECTION\n1 0 0\n2 3.0e0 0\n3 3 4\n4 0 4\nEOF\n"


def least_cost(data):
    plans = (
        [order[start:end] for start, end in pairwise([0, *cuts])]
        for order in permutations(data.stops)
        for cuts in combinations_with_replacement(range(len(order) + 1), len(data.vehicles))
    )
    return min(cost for plan in plans if (cost := checked_cost(data, plan)) is not None)


def test_the_readers(tmp_path):
    def read_text(text):
        (tmp_path / "a").write_text(text)
        return read(tmp_path / "a")

    assert (read_text(SQUARE).distances == TOUR.distances[:4, :4]).all()
    data = read_text("A\nVEHICLE\nNO\n2 9\nCUSTOMER\nNO\n \n0 0 0 0 0 50 0\n1 2 3 4 5 6 7\n")
    assert data.distances[0, 1] == 36
    assert data[2:7] == ([Vehicle(9)] * 2, [0, 4], [0, 70], [0, 50], [500, 60])
    places = "NODE_COORD_SECTION\n1 0 0\n2 1 1\n3 2 2\nDEMAND_SECTION\n1 0\n2 0\n3 30\n"
    data = read_text(f"TYPE : \tCVRP\t\nCAPACITY : 10\n{places}DEPOT_SECTION\n1\n-1\nEOF")
    assert (data.distances[0, 2], data.vehicles, data.depots) == (3, [Vehicle(10)] * 7, 1)
    data = read_text(
        f"TYPE: MDVRPTW\nVEHICLES: 2\nVEHICLES_MAX_DURATION: 8\nSERVICE_TIME: 2\n{places}"
        "CAPACITY_SECTION\n1 5\n2 6\nVEHICLES_DEPOT_SECTION\n1 2\n2 1\nDEPOT_SECTION\n1\n2\n"
        "VEHICLES_FIXED_COST_SECTION\n1 3\n2 4\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 7\n2 9\n"
        "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 1 2\nPRIZE_SECTION\n1 0\n2 0\n3 5\n"
    )
    assert data.vehicles == [Vehicle(5, 1, 3000, 7, 8000), Vehicle(6, 0, 4000, 9, 8000)]
    assert (data.service, data.latest[2], data.prizes) == ([0, 0, 2000], 2000, {2: 5000})
    assert data.distances[0, 1] == 1414


def test_the_checker_sees_each_rule():
    costs = {name: checked_cost(data, [[1, 2], [3, 4]]) for name, data in CASES.items()}
    assert costs == {
        **{"capacity": 24, "windows": 24, "fleet": 54, "prizes": 24, "longest": 12, "soft": 38},
        **dict.fromkeys(["tour", "shifts", "skills", "together", "ordered"]),
    }
    for plan in [[1, 2, 3, 4], []], [[1, 2], [3]], [[1, 2], [3, 4, 1]], [[1, 2], [3, 4, 0]]:
        assert checked_cost(LOADS, plan) is None
    assert checked_cost(WINDOWS, [[2, 1], [3, 4]]) is None
    assert checked_cost(WINDOWS._replace(latest=[14, 4, 12, 6, 20]), [[1, 2], [3, 4]]) is None
    assert checked_cost(CASES["prizes"], [[1], [4]]) == 23
    ordered = [checked_cost(CASES["ordered"], [it, [4]]) for it in ([1, 3, 2], [1, 2, 3])]
    assert ordered == [22, None]
    # Stop 4 fits in a shift only if its vehicle leaves late.
    shifts = [checked_cost(CASES["shifts"], it) for it in ([[4], [3, 2]], [[3], [2, 4]])]
    assert shifts == [18, None]


@pytest.mark.parametrize("name", CASES)
def test_our_models_have_the_optimum_of_brute_force(name):
    data = CASES[name]
    for with_routes in (True, False) if name == "tour" else (True,):
        problem = routes.problem_of(data, with_routes)
        result = deap_csp.solve(problem, "mac", seed=1)
        plan = routes.plan_of(data, problem, result)
        assert result.objective == checked_cost(data, plan) == least_cost(data)


@pytest.mark.parametrize("name", [name for name in CASES if name not in ODD])
def test_the_models_for_pyvrp_have_the_optimum_of_brute_force(name):
    pyvrp = pytest.importorskip("pyvrp")
    from pyvrp.stop import MaxIterations

    from scripts.benchmarks.peers.pyvrp_routes import state

    data = CASES[name]
    stated, plan_of = state(data)
    result = pyvrp.solve(stated, MaxIterations(200))
    assert result.cost() == checked_cost(data, plan_of(result.best)) == least_cost(data)


@pytest.mark.parametrize("name", ODD)
def test_the_models_for_or_tools_keep_the_rules(name):
    pytest.importorskip("ortools")
    from scripts.benchmarks.peers.or_tools_routes import solve

    assert checked_cost(CASES[name], solve(CASES[name], 0.3)) is not None


@pytest.mark.parametrize("variation", VARIATIONS)
def test_a_variation_is_seeded(variation):
    data, vary = large_delivery(30, has_windows=True), VARIATIONS[variation]
    assert data[2:] != vary(data, Random(1))[2:] == vary(data, Random(1))[2:]


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "routes").mkdir()
    for name in ("a.tsp", "RC108.txt", "R108.txt"):
        (tmp_path / "routes" / name).write_text(SQUARE)
    (tmp_path / "answers.tsv").write_text(
        "file\tfamily\tbest\nroutes/a.tsp\ttour\t14\nroutes/HFVRP-a.vrp\tvariants\t0.002\n"
    )
    return Bench(Journal(tmp_path / "runs.jsonl"), tmp_path, plans=tmp_path, seed_count=1)


def verdicts(bench, section, costs):
    for file, pair in zip(ROUTES[section].files(bench), costs, strict=True):
        for solver, seed, cost in zip(ROUTES[section].solvers, (1, 0), pair):
            figures = {"outcome": "SAT", "objective": cost} if cost else {"outcome": "none"}
            bench.journal.add(Key(section, file.name, solver, seed, 10), figures)
    return [(it.measured, it.met) for it in ROUTES[section].report(bench).targets]


def test_a_gap_is_held_against_the_peers(bench):
    assert [it.name for it in every_file(bench.plans) if it.is_set_aside] == [
        "skills-RC108",
        "soft-RC108",
    ]
    assert verdicts(bench, "variants", [(206, 205), (103, 100)]) == [
        ("3.0%", True),
        ("3.0%", False),
        ("3.0%", False),
    ]


def test_a_tie_on_an_odd_rule_is_no_win(bench):
    assert verdicts(bench, "odd-routes", [(5, 6), (5, 5)])[:2] == [
        ("none", True),
        ("soft-RC108", False),
    ]


def test_a_run_from_the_command_line(bench):
    options = ["--plans", bench.plans, "--results", bench.journal.path, "--seeds", 1]
    arguments = ["tour", *map(str, options), "--solvers", "deap-csp"]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    assert "| a | 14 | 14 | 14 |  |" in output
