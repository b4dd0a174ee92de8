"""What the commands say of objectives, bounds and wishes."""

import json
from types import SimpleNamespace

import networkx as nx
import pytest

from deap_csp import Problem, graph, load, save, solve
from deap_csp.wording import search_line
from tests.cli.test_commands import run
from tests.formats.samples import WCSP

PENTAGON = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n"


@pytest.fixture
def wishes(tmp_path):
    """The best is to grant the dearest wish alone."""
    problem = Problem()
    day = problem.add_variable("day", ["Mon", "Tue", "Wed"])
    for name, weight in {"Mon": 2, "Tue": 7, "Wed": 4.5}.items():
        problem.add_constraint(day == name, name=f"on {name}", weight=weight)
    save(problem, tmp_path / "wishes.xml")
    return tmp_path / "wishes.xml"


def test_text_names_the_wishes_not_granted_costliest_first(wishes):
    outcome = run("solve", wishes)
    assert outcome.exit_code == 0
    assert outcome.stdout.splitlines()[:-1] == [
        "SAT",
        "day = Tue",
        "Wishes not granted, 2 of 3, costliest first:",
        "  4.5  on Wed (day)",
        "  2  on Mon (day)",
        "Objective: 6.5, proved optimal",
    ]


def test_json_has_the_objective_and_verify_prints_it(wishes):
    printed = run("solve", wishes, "--format", "json").stdout
    result = json.loads(printed)
    assert (result["objective"], result["bound"], result["optimal"]) == (6.5, 6.5, True)
    assert result["history"][-1]["objective"] == 6.5
    assert run("verify", wishes, "-", stdin=printed).stdout.endswith("Objective: 6.5\n")
    worse = run("verify", wishes, "-", stdin='{"day": "Mon"}')
    assert (worse.exit_code, worse.stdout.splitlines()[-1]) == (0, "Objective: 11.5")


def test_xcsp_prints_falling_o_lines_and_then_the_optimum(tmp_path):
    (tmp_path / "costs").write_text(WCSP, encoding="utf-8")
    printed = run("solve", tmp_path / "costs", "--format", "xcsp").stdout
    *found, status, solution = [line for line in printed.splitlines() if line[0] != "c"]
    costs = [int(line.removeprefix("o ")) for line in found]
    assert costs == sorted(set(costs), reverse=True)
    assert (costs[-1], status) == (solve(load(tmp_path / "costs")).objective, "s OPTIMUM FOUND")
    assert f'type="optimum" cost="{costs[-1]}"' in solution
    assert run("verify", tmp_path / "costs", "-", stdin=printed).stdout.endswith(f" {costs[-1]}\n")


def test_a_solution_without_a_proof_is_satisfiable_and_has_status_0():
    words = "solve", "-", "--colors=min", "-aga", "--max-generations=3", "--seed=1"
    outcome = run(*words, "--format=xcsp", stdin=PENTAGON)
    assert (outcome.exit_code, outcome.stdout.splitlines()[:2]) == (0, ["o 3", "s SATISFIABLE"])
    assert "Objective: 3, not proved optimal" in run(*words, stdin=PENTAGON).stdout


@pytest.mark.parametrize(
    ("text", "colours"),
    [(PENTAGON, 3), ("p edge 3 0", 1), ("p edge 0 0", 0), ("p edge 3 1\ne 1 2\nf 1 7\nf 3 5", 2)],
)
def test_the_fewest_colours_are_found_and_proved(text, colours):
    result = json.loads(run("solve", "-", "--colors=min", "--format=json", stdin=text).stdout)
    assert (result["objective"], result["optimal"]) == (colours, True)
    assert len(set(result["assignment"].values())) == colours


def test_a_clique_bounds_the_colours_of_a_networkx_graph():
    hard = nx.gnp_random_graph(90, 0.5, seed=1)
    hard.add_edges_from(nx.complete_graph(13).edges)
    result = solve(graph.coloring_problem(hard, "min"), seed=1, max_evaluations=3000)
    assert 13 <= result.bound <= result.objective == len(set(result.assignment.values()))


def test_the_line_of_progress_keeps_the_best_value_and_the_bound_when_it_is_short():
    counters = {"seconds": 1, "generations": 0, "evaluations": 12345, "nodes": 678}
    progress = SimpleNamespace(**counters, phase="search", violations=0, objective=90, bound=82)
    line = "auto: 1.00 s, best 90, bound 82"
    assert search_line("auto", progress, 40) == line
    assert search_line("auto", progress, 80) == f"{line}, 12,345 evaluations, 678 nodes"
    progress.objective = progress.bound = 10**40
    assert len(search_line("auto", progress, 79)) == 79


def test_verify_breaks_the_objective_down(wishes):
    lines = run("verify", wishes, "-", "--breakdown", stdin='{"day": "Mon"}').stdout.splitlines()
    assert lines[1:] == [
        " 7.0  on Tue",
        " 4.5  on Wed",
        " 0.0  1 more",
        "11.5  total",
        "Objective: 11.5",
    ]
