"""solve, count, verify, explain, convert and algorithms, run in this process."""

import json
from dataclasses import fields

import pytest
from click.testing import CliRunner

import deap_csp
from deap_csp import Problem, Result, limits
from deap_csp.algorithms.registry import ALGORITHMS
from deap_csp.cli import COMMANDS, main
from tests.formats.samples import SAMPLES, xcsp3
from tests.oracle import brute_force

TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"


def run(*words, stdin=None):
    return CliRunner().invoke(main, list(map(str, words)), input=stdin, catch_exceptions=False)


@pytest.fixture
def file(tmp_path):
    def write(text, name="problem"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.mark.parametrize("form", ["json", "xcsp"])
@pytest.mark.parametrize("sample", SAMPLES)
def test_verify_accepts_what_solve_prints(file, sample, form):
    problem = file(SAMPLES[sample]), "--colors", 3
    solved = run("solve", *problem, "--format", form)
    verified = run("verify", *problem, "-", stdin=solved.stdout)
    assert (solved.exit_code, verified.exit_code, verified.stdout[:2]) == (0, 0, "OK")


@pytest.mark.parametrize("form", ["json", "xcsp"])
def test_verify_accepts_solutions_in_names_and_values_that_json_lacks(tmp_path, form):
    problem = Problem()
    problem.add_variables([1, "1", ("exam", 2)], [("A", 9), 0.5, b"\xff"])
    problem.add_constraint(deap_csp.AllDifferent())
    deap_csp.save(problem, tmp_path / "saved.xml")
    solved = run("solve", tmp_path / "saved.xml", "--format", form)
    assert run("verify", tmp_path / "saved.xml", "-", stdin=solved.stdout).exit_code == 0


def test_json_has_the_fields_of_the_result_and_a_seed_repeats_it(file):
    words = "solve", file(TRIANGLE), "--colors", 3, "-a", "ga", "--seed", 5, "--format", "json"
    first, second = (json.loads(run(*words, "--set", "population_size=7").stdout) for _ in "12")
    assert list(first) == [field.name for field in fields(Result) if field.name != "logbook"]
    assert (first["status"], first["algorithm"], first["seed"]) == ("SAT", "ga", 5)
    assert first["assignment"] == second["assignment"]


def test_text_lists_the_solution(file):
    lines = run("solve", file(xcsp3("<intension>eq(a,2)</intension>", '<var id="a">1 2</var>')))
    assert lines.stdout.splitlines()[:2] == ["SAT", "a = 2"]


@pytest.mark.parametrize(("form", "first"), [("text", "UNSAT"), ("xcsp", "s UNSATISFIABLE")])
def test_a_proof_is_a_decision(form, first):
    outcome = run("solve", "-", "--colors", 2, "--format", form, stdin=TRIANGLE)
    assert (outcome.exit_code, outcome.stdout.splitlines()[0]) == (0, first)


def test_an_undecided_run_names_the_broken_constraints(file):
    words = "solve", file(TRIANGLE), "--colors", 1, "-a", "ga", "--max-generations", 2
    outcome = run(*words)
    assert (outcome.exit_code, outcome.stdout.splitlines()[0]) == (3, "UNKNOWN")
    assert "breaks 4 constraints:\n  edge 1-2 (1, 2)\n" in outcome.stdout
    assert [line[0] for line in run(*words, "--format", "xcsp").stdout.splitlines()] == [*"scc"]


@pytest.mark.parametrize("sample", SAMPLES)
def test_count_agrees_with_brute_force_before_and_after_convert(file, tmp_path, sample):
    path, out = file(SAMPLES[sample]), tmp_path / "out.xml.gz"
    expected = len(brute_force(deap_csp.load(path, 3)))
    assert run("count", path, "--colors", 3).stdout == f"{expected}\n"
    form = "xcsp3" if sample == "wcsp" else "xcsp2"
    assert run("convert", path, out, "--colors", 3, "--format", form).exit_code == 0
    assert json.loads(run("count", out, "--format", "json").stdout) == {"solutions": expected}
    piped = run("convert", out, "-").stdout
    assert run("count", "-", stdin=piped).stdout == f"{expected}\n"


def test_count_prints_a_number_of_any_length():
    assert run("count", "-", "--colors", 10, stdin="p edge 5000 0").stdout == f"1{'0' * 5000}\n"


def test_count_out_of_time_is_undecided(file):
    text = xcsp3("<allDifferent> x[] </allDifferent>", '<array id="x" size="[30]">1..40</array>')
    text = text.replace("</constraints>", "<intension>lt(x[0],x[1])</intension></constraints>")
    outcome = run("count", file(text), "--time-limit", 0.01, "--format", "json")
    assert (outcome.exit_code, json.loads(outcome.stdout)) == (3, {"solutions": None})


def test_explain_names_the_conflict(file):
    outcome = run("explain", file(TRIANGLE), "--colors", 2)
    assert outcome.exit_code == 0
    assert "none can be dropped" in outcome.stdout
    assert [f"edge {e}" in outcome.stdout for e in ("1-2", "2-3", "1-3", "3-4")] == [1, 1, 1, 0]
    found = json.loads(run("explain", file(TRIANGLE), "--colors", 2, "--format", "json").stdout)
    assert (found["status"], found["minimal"], len(found["constraints"])) == ("UNSAT", True, 3)
    assert "has a solution" in run("explain", file(TRIANGLE), "--colors", 3).stdout


def instantiation(names, values):
    return f"<instantiation> <list> {names} </list> <values> {values} </values> </instantiation>"


@pytest.mark.parametrize(
    ("solution", "status", "said"),
    [
        ("s SATISFIABLE\r\nv 0 1\r\nv 0 0\r\n", 0, "OK"),
        ("\x1b[92mv\x1b[0m " + instantiation("x[]", "0 1 *x2"), 0, "OK"),
        ("v " + instantiation("x[2..3] x[1] x[0]", "3x3 2").replace("> <", ">\nv <"), 0, "OK"),
        (f"v {instantiation('x[]', '0x4')}\nv {instantiation('x[]', '0 1x3')}", 0, "OK"),
        (instantiation("x[]", "0 1 2 3"), 0, "OK"),
        ('{"x[0]": 0, "x[1]": 1, "x[2]": 0, "x[3]": 0}', 0, "OK"),
        ("v 1 0 0 0", 1, "  order (x[0], x[1])"),
        ("v 0 4 0 0", 1, "4 is not in the domain of variable x[1]"),
        ('{"assignment": {"x[0]": 0}}', 1, "x[1] has no value"),
        ('{"assignment": {"x[0]": [{}]}}', 1, "is not in the domain"),
        ("v 0 1 0", 2, "3 values for 4 variables"),
        ("v " + instantiation("x[] x[0]", "0 1 0 0 1"), 2, "given twice"),
        ('{"assignment": {"y": 0}}', 2, "unknown variable 'y'"),
        ('{"status": "UNSAT", "assignment": null}', 2, "no assignment"),
        ("s UNSATISFIABLE", 2, "no assignment"),
        ('{"assignment":\n', 2, "line 2: the JSON is malformed"),
    ],
)
def test_verify(file, solution, status, said):
    problem = file(xcsp3('<intension id="order"> lt(x[0],x[1]) </intension>'))
    outcome = run("verify", problem, file(solution, "solution"))
    assert outcome.exit_code == status
    assert said in outcome.output


def test_algorithms_lists_each_and_describes_one():
    assert [line.split()[0] for line in run("algorithms").stdout.splitlines()] == list(ALGORITHMS)
    described = run("algorithms", "gahc").stdout
    assert "Kanoh" in described
    assert "population_size=1000" in described


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    assert f"  {command} " in run("--help").stdout
    assert f"Usage: deap-csp {command}" in run(command, "-h").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("slove -", "unknown command 'slove'"),
        ("solve", "Missing argument"),
        ("solve - --colour 3", "--colour"),
        ("solve -", "standard input, line 1: a graph needs a number of colours: give --colors"),
        ("solve absent.xml", "absent.xml: cannot read it"),
        ("solve - --colors 0", "--colors must be"),
        ("solve - --colors 3 --time-limit -1", "--time-limit must be"),
        ("solve - --colors 3 --time-limit nan", "--time-limit must be"),
        ("solve - --colors 3 --max-nodes many", "--max-nodes must be"),
        ("solve - --colors 3 --jobs 0", "--jobs must be"),
        ("solve - --colors 3 --format yaml", "yaml"),
        ("solve - --colors 3 -a annealing", "unknown algorithm"),
        ("solve - --colors 3 -a ga --set mutation_rate=2", "from 0 to 1"),
        ("solve - --colors 3 -a ga --set toolbox=2", "its parameters are"),
        ("solve - --colors 3 --set fast", "PARAMETER=VALUE"),
        ("count - --colors 3 --limit variables=3", "4 variables, above the limit of 3"),
        ("count - --colors 3 --limit speed=3", "unknown limit"),
        ("verify - -", "only one"),
        ("convert - absent/out.xml --colors 3", "cannot write"),
        ("algorithms annealing", "unknown algorithm"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(words, cause):
    outcome = run(*words.split(), stdin=TRIANGLE)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    [line] = outcome.stderr.splitlines()
    assert line.startswith("deap-csp: error: ")
    assert cause in line
    assert limits.variables == 1_000_000


def test_a_warning_is_one_line_on_standard_error():
    outcome = run("convert", "-", "-", "--colors", 3, stdin=TRIANGLE.replace("4 4", "4 9"))
    [line] = outcome.stderr.splitlines()
    assert line.startswith("deap-csp: warning: standard input: it declares 9 edges")
    assert (outcome.exit_code, outcome.stdout[:5]) == (0, "<?xml")


@pytest.mark.parametrize(("failure", "status"), [(MemoryError, 2), (KeyboardInterrupt, 130)])
def test_running_out_of_memory_or_patience_gives_no_traceback(monkeypatch, failure, status):
    def fail(*_):
        raise failure

    monkeypatch.setattr("deap_csp.formats.load", fail)
    outcome = run("count", "-")
    assert (outcome.exit_code, len(outcome.stderr.splitlines())) == (status, 1)


@pytest.mark.parametrize(
    ("constraints", "arguments", "word"),
    [
        ("<stretch> x[] </stretch>", ["-"], "UNSUPPORTED"),
        ("", ["-", "--limit", "variables=2"], "UNSUPPORTED"),
        (
            "<extension><list> x[0] x[1] </list><conflicts> (0,1) </conflicts></extension>",
            ["-", "--limit", "domain_size=2"],
            "UNSUPPORTED",
        ),
        ("", ["-", "--limit", "file_bytes=20"], "UNSUPPORTED"),
        ("<allDifferent> x[] </allDifferent>", ["-", "--limit", "network_bytes=1"], "UNSUPPORTED"),
        ("<intension> eq( </intension>", ["-"], "UNKNOWN"),
        ("", ["is not supported.xml"], "UNKNOWN"),
        ("", ["-", "--algorithm", "none"], "UNKNOWN"),
        ("", ["-", "--start", "-"], "UNKNOWN"),
    ],
)
def test_every_ending_has_an_s_line_and_only_a_refusal_is_unsupported(constraints, arguments, word):
    outcome = run("solve", *arguments, "--format=xcsp", stdin=xcsp3(constraints))
    assert (outcome.exit_code, outcome.stdout) == (2, f"s {word}\n")
    assert len(outcome.stderr.splitlines()) == 1


@pytest.mark.parametrize(("failure", "status"), [(MemoryError, 2), (KeyboardInterrupt, 130)])
def test_running_out_of_memory_or_patience_has_an_s_line(monkeypatch, failure, status):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr("deap_csp.solve", fail)
    outcome = run("solve", "-", "--format=xcsp", stdin=xcsp3(""))
    assert (outcome.exit_code, outcome.stdout.splitlines()[0]) == (status, "s UNKNOWN")
