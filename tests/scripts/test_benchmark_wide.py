"""The sections on n-ary constraints, and the comparison with an earlier checkout."""

import json
import random

import pytest

from scripts.benchmarks.bench import Bench
from scripts.benchmarks.journal import Journal, Key
from scripts.benchmarks.processes import Finished
from scripts.benchmarks.programs.solve_example import build
from scripts.benchmarks.sections import baseline, examples, satisfy

SUM = (
    '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3]">0..2</array>'
    '<var id="free">4 5</var></variables><constraints><sum><list>x[]</list>'
    "<condition>(eq,5)</condition></sum></constraints></instance>"
)


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "sum.xml").write_text(SUM)
    (tmp_path / "triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    (tmp_path / "answers.tsv").write_text(
        "file\tcolors\tstatus\tsolutions\tbenchmark\n"
        "sum.xml\t\tSAT\t6\tsatisfy\n"
        "triangle.col\t3\tSAT\t\tcoloring\n"
    )
    journal = Journal(tmp_path / "runs.jsonl")
    return Bench(journal, tmp_path, instances=tmp_path, problems=tmp_path, seed_count=1)


def competition(values):
    listed = f"<list> x[] free </list>\nv <values> {values} </values>"
    return f"s SATISFIABLE\nv <instantiation> {listed} </instantiation>"


def named(*values):
    assignment = {f"x[{index}]": value for index, value in enumerate(values)}
    return json.dumps({"status": "SAT", "assignment": {"IV7": 0, **assignment}})


@pytest.mark.skipif(not satisfy.has_checker(), reason="the official checker needs Java and pycsp3")
@pytest.mark.parametrize(
    ("output", "exit_status", "outcome"),
    [
        (competition("2x2 1 4"), 0, "SAT"),
        (competition("2 2 2 4"), 0, "wrong"),
        ("s SATISFIABLE", 0, "wrong"),
        ("s UNSATISFIABLE", 0, "wrong"),
        ("s UNSUPPORTED", 2, "unreadable"),
        ("", 1, "crashed"),
        (named(1, 2, 2), 0, "SAT"),
        (named(1, 1, 2), 0, "wrong"),
        ('{"status": "UNSUPPORTED"}', 0, "unreadable"),
    ],
)
def test_the_official_checker_judges_every_solver(bench, output, exit_status, outcome):
    (file,) = satisfy.every_file(bench)
    finished = Finished(1, 1, False, exit_status, output, "")
    assert satisfy.outcome_of(finished, file, file.path, output.startswith("{")) == outcome


def verdicts(report):
    return {target.work: (target.measured, target.met) for target in report.targets}


def test_a_tie_with_a_peer_and_a_wrong_count_miss_their_targets(bench):
    for solver, seed, outcome in [
        ("deap-csp", 1, "SAT"),
        ("ace", 0, "SAT"),
        ("cpmpy-8", 0, "unreadable"),
    ]:
        key = Key("satisfy", "sum", solver, seed, 10)
        bench.journal.add(key, {"outcome": outcome, "seconds": 1 + seed})
    bench.journal.add(Key("satisfy", "sum", "deap-csp count", 0, 60), {"solutions": 5})
    report = satisfy.report(bench)
    assert "| sum | 2.00 | **1.00** | unreadable |" in report.regions["satisfy"]
    assert verdicts(report)["`satisfy`, decided against the best peer, ace"] == (
        "1 against 1",
        False,
    )
    assert verdicts(report)["`satisfy`, listed counts"] == ("0 of 1", False)


def test_an_example_is_set_against_the_better_peer_that_solved_it(bench):
    def add(item, solver, outcome, seconds):
        key = Key("examples", item, solver, int(solver == "deap-csp"), bench.time_limit)
        bench.journal.add(key, {"outcome": outcome, "seconds": seconds, "megabytes": 1})

    for item, ours in ("ward 20", "SAT"), ("school 8", "wrong"):
        add(item, "deap-csp", ours, 3)
        add(item, "cpmpy-1", "crashed", 0.1)
        add(item, "cpmpy-8", "SAT", 2)
    assert verdicts(examples.report(bench)) == {
        "`ward 20` against CPMpy": ("1.50× (3.00 s against 2.00 s)", True),
        "`school 8` against CPMpy": ("not solved", False),
    }


@pytest.mark.parametrize(("example", "size"), examples.QUICK_SIZES.items())
def test_the_peers_model_is_the_example(example, size):
    cp = pytest.importorskip("cpmpy")
    from cpmpy.transformations.normalize import toplevel_list

    from scripts.benchmarks.programs.cpmpy_examples import MODELS

    problem, model = build(example, size), cp.Model()
    variables = MODELS[example](model, size)
    domains = list(problem.domains.values())
    assert [variable.ub + 1 for variable in variables] == list(map(len, domains))
    assert model.solve("ortools", num_workers=1)
    solution, rng, seen = [int(variable.value()) for variable in variables], random.Random(1), set()
    for trial in range(60):
        positions, changed = list(solution), rng.randrange(len(solution))
        if trial:
            positions[changed] = rng.randrange(len(domains[changed]))
        for variable, position in zip(variables, positions):
            variable._value = position
        theirs = all(constraint.value() for constraint in toplevel_list(model.constraints))
        printed = json.dumps({"status": "SAT", "positions": positions})
        assert theirs == (
            not problem.violated(examples.read_positions(problem, printed).assignment)
        )
        seen.add(theirs)
    assert seen == {True, False}


def test_the_baseline_runs_the_other_checkout_in_turns(bench, tmp_path):
    (package := tmp_path / "old" / "deap_csp").mkdir(parents=True)
    answer = {"status": "UNKNOWN", "assignment": None, "seconds": 2.0, "checks": 12345}
    (package / "__init__.py").touch()
    (package / "__main__.py").write_text(f"print({json.dumps(answer)!r})")
    bench.baseline, bench.files, bench.seed_count = package.parent, ("triangle*",), 2
    baseline.measure(bench)
    first, second = bench.journal.section("baseline").values()
    assert (first["now"]["outcome"], first["before"]["checks"]) == ("SAT", 12345)
    assert list(first) == list(second)[::-1]
    assert "| `coloring` | 1 | 2 | 2 | 0 |" in baseline.report(bench).regions["baseline"]
    assert not baseline.luck_matters({"now": first["before"], "before": first["before"]})
