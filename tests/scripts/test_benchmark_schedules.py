"""The sections on schedules: readers, checkers, both solvers' models, and the tables."""

import json
from functools import partial
from itertools import product
from random import Random

import pytest
from click.testing import CliRunner

import deap_csp
from scripts.benchmarks.bench import Bench
from scripts.benchmarks.command import main
from scripts.benchmarks.journal import Journal, Key
from scripts.benchmarks.models import projects, schedules, shops, variations
from scripts.benchmarks.models.projects import Activity, Project
from scripts.benchmarks.models.shops import Job, Shop
from scripts.benchmarks.peers.cp_sat_schedules import state_project, state_shop
from scripts.benchmarks.plans.runs import judged
from scripts.benchmarks.processes import Finished
from scripts.benchmarks.schedules.checkers import checked_cost, project_cost, shop_cost
from scripts.benchmarks.schedules.files import every_file
from scripts.benchmarks.schedules.greedy import greedy_plan
from scripts.benchmarks.schedules.sections import SCHEDULES

PLAIN = Shop([Job([{0: 2}, {1: 1}]), Job([{0: 1}, {1: 2}])], 8)
FLEXIBLE = Shop([Job([{0: 2, 1: 3}, {1: 1}], 0), Job([{0: 1}, {0: 3, 1: 2}], 1)], 8)
DUE = [job._replace(due=due, weight=2) for job, due in zip(FLEXIBLE.jobs, (3, 2))]
PROJECT = Project([Activity(2, [2], [2]), Activity(3, [2], []), Activity(1, [1], [])], [3])
CASES = {
    "plain": PLAIN,
    "flexible": FLEXIBLE,
    "setups": FLEXIBLE._replace(setups=[[0, 1], [2, 0]]),
    "breaks": FLEXIBLE._replace(breaks={0: [(1, 2)], 1: [(2, 4)]}),
    "pairs": FLEXIBLE._replace(pairs=[((0, 0), (1, 1))], breaks={1: [(0, 1)]}),
    "nowait": PLAIN._replace(no_wait=True, breaks={0: [(3, 4)], 1: [(1, 4)]}),
    "lateness": FLEXIBLE._replace(jobs=DUE),
    "earliness": FLEXIBLE._replace(jobs=[job._replace(due=6, early_weight=1) for job in DUE]),
    "optional": FLEXIBLE._replace(jobs=[job._replace(penalty=3) for job in DUE]),
    "project": PROJECT,
}


def least_cost(data):
    if isinstance(data, Project):
        plans = product(range(data.horizon), repeat=len(data.activities))
    else:
        ways = [
            [*product(*(product(step, range(data.horizon)) for step in job.steps)), None]
            for job in data.jobs
        ]
        plans = product(*ways)
    return min(cost for plan in plans if (cost := checked_cost(data, plan)) is not None)


def test_the_readers(tmp_path):
    (tmp_path / "a.txt").write_text("2 2\n0 2 1 1\n 0 1  1 2 \n")
    assert shops.read(tmp_path / "a.txt") == PLAIN._replace(horizon=6)
    (tmp_path / "a.fjs").write_text("2\t2\t1.5\n2 2 1 2 2 3 1 2 1\n2 1 1 1 2 1 3 2 2\n")
    assert shops.read(tmp_path / "a.fjs").steps == FLEXIBLE.steps
    (tmp_path / "a.sm").write_text(
        "PRECEDENCE RELATIONS:\njobnr. #modes\n1 1 1 3\n2 1 0\n3 1 0\n***\n"
        "REQUESTS/DURATIONS:\njobnr.\n---\n1 1 2 2\n2 1 3 2\n3 1 1 1\n***\n"
        "RESOURCEAVAILABILITIES:\n R 1\n 3\n***\n"
    )
    assert projects.read(tmp_path / "a.sm") == PROJECT


def test_the_checkers_see_each_rule():
    plan = [[(0, 1), (1, 3)], [(0, 0), (1, 1)]]
    costs = {name: shop_cost(shop, plan) for name, shop in CASES.items() if name != "project"}
    assert costs == {
        **{"plain": 4, "flexible": 4, "lateness": 4, "earliness": 5, "optional": 4},
        **dict.fromkeys(["setups", "breaks", "pairs", "nowait"]),
    }
    waits = [[(0, 1), (1, 4)], plan[1]]
    assert (shop_cost(PLAIN, waits), shop_cost(PLAIN._replace(no_wait=True), waits)) == (5, None)
    for first in [(0, 0), (1, 3)], [(0, 2), (1, 3)], [(1, 3), (1, 6)], [(0, 1)], None:
        assert shop_cost(PLAIN, [first, plan[1]]) is None
    assert shop_cost(CASES["optional"], [None, plan[1]]) == 5
    starts = (0, 2, 2), (0, 1, 2), (0, 2, 1), (0, 2)
    assert [project_cost(PROJECT, it) for it in starts] == [5, None, None, None]


@pytest.mark.parametrize("name", CASES)
def test_our_models_have_the_optimum_of_brute_force(name):
    data = CASES[name]
    for with_tasks in (True, False) if name in ("plain", "project") else (True,):
        problem = schedules.problem_of(data, with_tasks)
        result = deap_csp.solve(problem, "mac", seed=1)
        plan = schedules.plan_of(data, problem, result)
        assert result.objective == checked_cost(data, plan) == least_cost(data)


@pytest.mark.parametrize("name", CASES)
def test_the_models_for_cp_sat_have_the_optimum_of_brute_force(name):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    data, model, solver = CASES[name], cp_model.CpModel(), cp_model.CpSolver()
    plan = (state_project if name == "project" else state_shop)(model, data)
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == checked_cost(data, plan(solver)) == least_cost(data)


@pytest.mark.parametrize("variation", ["setups", "lateness", "breaks", "optional", "earliness"])
def test_a_variation_is_seeded_and_the_greedy_rule_keeps_it(variation):
    shop, vary = variations.large_shop(60, machines=5, steps=5), variations.VARIATIONS[variation]
    varied = vary(shop, Random(1))
    assert shop != varied == vary(shop, Random(1))
    assert shop_cost(varied, greedy_plan(varied)) > 0


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ({"objective": 5, "bound": 4}, "SAT"),
        ({"objective": 4}, "wrong"),
        ({"bound": 5}, "wrong"),
        ({"status": "OPTIMUM"}, "wrong"),
        ({"plan": [[(0, 0), (1, 4)], [(0, 0), (1, 1)]]}, "wrong"),
    ],
)
def test_a_claim_is_held_against_the_checker_and_the_best_known(claim, outcome):
    printed = {"status": "SAT", "plan": [[(0, 1), (1, 4)], [(0, 0), (1, 1)]]} | claim
    finished = Finished(1, 1, False, 0, json.dumps(printed), "")
    assert judged(partial(shop_cost, PLAIN), 4, finished)["outcome"] == outcome


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "shops").mkdir()
    for name in ("la38", "abz7", "ta21"):
        (tmp_path / "shops" / f"{name}.txt").write_text("2 2\n0 2 1 1\n0 1 1 2\n")
    rows = "".join(f"shops/{name}.txt\tjob-shop\t4\n" for name in ("la38", "ta21", "abz7"))
    (tmp_path / "answers.tsv").write_text("file\tfamily\tbest\n" + rows)
    return Bench(Journal(tmp_path / "runs.jsonl"), tmp_path, plans=tmp_path, seed_count=1)


def note(bench, section, item, solver, cost):
    figures = {"outcome": "none"} if cost is None else {"outcome": "SAT", "objective": cost}
    bench.journal.add(Key(section, item, solver, int(solver != "cp-sat-8"), 10), figures)


def verdicts(bench, section):
    return [(it.measured, it.met) for it in SCHEDULES[section].report(bench).targets]


def test_the_files_set_aside_are_reported_apart(bench):
    aside = [file.name for file in every_file(bench.plans) if file.is_set_aside]
    assert aside == ["ta21", "breaks-ta21"]
    for name in ("la38", "abz7"):
        note(bench, "job-shop", name, "deap-csp", 4)
    assert verdicts(bench, "job-shop") == [("0.00%", True)]
    note(bench, "job-shop", "ta21", "deap-csp", 7)
    assert verdicts(bench, "job-shop") == [("0.00%", True), ("75.0%", False), ("25.0%", False)]
    note(bench, "job-shop", "la38", "deap-csp", None)
    assert verdicts(bench, "job-shop")[0] == ("a solution is missing", False)


def test_a_file_that_the_peer_does_not_solve_has_no_ratio(bench):
    bench.tuning = True
    costs = [(5, 10), (11, 10), (7, None), (8, 10), (8, 10)]
    for file, (ours, peer) in zip(SCHEDULES["varied-shops"].files(bench), costs, strict=True):
        note(bench, "varied-shops", file.name, "deap-csp", ours)
        note(bench, "varied-shops", file.name, "cp-sat-8", peer)
    assert verdicts(bench, "varied-shops") == [("0.800×", True), ("lateness-abz7", False)]


def test_a_run_from_the_command_line(bench):
    options = ["--plans", bench.plans, "--results", bench.journal.path, "--files", "la38"]
    arguments = ["job-shop", *map(str, options), "--solvers", "deap-csp", "--seeds", "1"]
    output = CliRunner().invoke(main, arguments, catch_exceptions=False).output
    assert "| la38 | 4 | 4 | 4 |  |" in output
