"""--assume, possible and relax."""

import json
from datetime import datetime

import pytest

import deap_csp
from tests.cli.test_commands import TRIANGLE, run


@pytest.fixture
def car(tmp_path):
    problem = deap_csp.Problem()
    engine = problem.add_variable("engine", ["electric", "v4", "v8"])
    seats = problem.add_variable(("seats", "a=b"), range(2, 8))
    problem.add_constraint((engine == "v8").implies(seats <= 4), name="rule[0]")
    problem.add_constraint((engine == "v4").implies(seats <= 5), name="rule[1]")
    deap_csp.save(problem, tmp_path / "car.xml")
    return tmp_path / "car.xml"


SEATS = "('seats', 'a=b')"
IMPOSSIBLE = "--assume", "engine = v8", "--assume", f"{SEATS}>4"


def test_possible_lists_the_values_that_are_left(car):
    outcome = run("possible", car, "--assume", "engine!=electric", "--assume", f"{SEATS}>=5")
    assert (outcome.exit_code, outcome.stdout) == (0, f"SAT\nengine: v4\n{SEATS}: 5\n")
    outcome = run("possible", car, "--assume", "engine=v8", "--variable", SEATS, "--format", "json")
    expected = {"status": "SAT", "complete": True, "values": {SEATS: [2, 3, 4]}, "undecided": []}
    assert json.loads(outcome.stdout) == expected
    assert run("possible", car, *IMPOSSIBLE).stdout == "UNSAT\n"


def test_the_other_commands_take_assumptions(car):
    assert run("count", car, "--assume", "engine=v4").stdout == "4\n"
    assert run("explain", car, *IMPOSSIBLE).stdout.count("assumed: ") == 2
    assert "engine = electric" in run("solve", car, "--assume", f"{SEATS}=7").stdout


def test_relax_names_what_must_go(car):
    outcome = run("relax", "-", "--colors", 1, "--format", "json", stdin=TRIANGLE)
    answer = json.loads(outcome.stdout)
    assert (outcome.exit_code, answer["optimal"], answer["bound"]) == (0, True, 4)
    assert len(answer["constraints"]) == len(answer["assignment"]) == 4
    assert "rule[0]" in run("relax", car, *IMPOSSIBLE, "--among", "rule[*]").stdout
    assert run("relax", car, *IMPOSSIBLE, "--among", "rule[1]").stdout.startswith("UNSAT")


@pytest.mark.parametrize(
    ("command", "limit"),
    [("possible", "--time-limit"), ("possible", "--wall-limit"), ("relax", "--wall-limit")],
)
def test_a_limit_leaves_it_undecided(car, command, limit):
    outcome = run(command, car, limit, 0, "--format", "json")
    assert (outcome.exit_code, json.loads(outcome.stdout)["status"]) == (3, "UNKNOWN")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["possible", "--assume", "engine"], "takes NAME=VALUE"),
        (["count", "--assume", "motor=v8"], "unknown variable 'motor'"),
        (["explain", "--assume", "engine=v9"], "'v9' is not in the domain"),
        (["possible", "--assume", f"{SEATS}=9"], "9 is not in the domain"),
        (["possible", "--assume", "engine<3"], "engine"),
        (["possible", "--variable", "motor"], "unknown variable 'motor'"),
        (["relax", "--among", "law*"], "no hard constraint 'law*'"),
    ],
)
def test_a_mistake_is_named(car, words, message):
    outcome = run(*words, car)
    assert outcome.exit_code == 2 and message in outcome.stderr


@pytest.mark.parametrize("word", ["2027-03-01 09:00:00", "2027-03-01T09:00:00"])
def test_a_time_is_assumed_as_it_is_printed_or_in_one_word(word, tmp_path):
    problem = deap_csp.Problem()
    problem.add_variable("at", [datetime(2027, 3, 1, hour) for hour in (8, 9, 11)])
    deap_csp.save(problem, path := tmp_path / "times.xml")
    assert run("count", path, "--assume", f"at>={word}").stdout == "2\n"
