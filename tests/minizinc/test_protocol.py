import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from deap_csp.cli import main
from deap_csp.jit import ahead

PAIRS = """var 1..3: x :: output_var; var 1..3: y; var bool: b :: output_var;
array [1..2] of var int: a :: output_array([0..0, 2..3]) = [y, 7];
constraint int_lt(x, y); constraint int_eq_reif(x, 1, b) :: defines_var(b);
"""
BEST = "x = 2;\nb = false;\na = array2d(0..0, 2..3, [3, 7]);\n----------\n"


def ruler(marks):
    """A Golomb ruler: solutions come at once, and for a dozen marks no proof does."""
    pairs = [(i, j) for j in range(1, marks + 1) for i in range(1, j)]
    return (
        f"array [1..{marks}] of var 0..400: m :: output_array([1..{marks}]);"
        + "".join(
            f"var 1..400: d{i}_{j}; constraint int_lin_eq([1,-1,-1], [m[{j}],m[{i}],d{i}_{j}], 0);"
            for i, j in pairs
        )
        + f"constraint fzn_all_different_int([{','.join(f'd{i}_{j}' for i, j in pairs)}]);"
        + f"solve minimize m[{marks}];"
    )


def lengths_in(output):
    return [int(line.split()[-1][:-3]) for line in output.splitlines() if line.startswith("m =")]


@pytest.fixture
def command(capsys):
    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as ending:
            main(["minizinc", *map(str, arguments)])
        assert ending.value.code == status
        return capsys.readouterr()

    return run


@pytest.fixture
def answer(command, tmp_path):
    def run(text, *flags):
        (path := tmp_path / "model.fzn").write_text(text)
        return command(*flags, path).out

    return run


def test_an_optimum_is_printed_once_and_closed(answer):
    assert answer(PAIRS + "solve maximize x;", "-f", "-r", 1, "-p", 1) == BEST + "==========\n"


@pytest.mark.parametrize(
    ("flags", "printed", "is_closed"),
    [([], 1, False), (["-a"], 3, True), (["-n", 2], 2, False), (["-n", 9], 3, True)],
)
def test_only_a_whole_list_of_solutions_is_closed(answer, flags, printed, is_closed):
    *solutions, ending = answer(PAIRS + "solve satisfy;", *flags).split("----------\n")
    assert (len(solutions), len(set(solutions))) == (printed, printed)
    assert ending == "==========\n" * is_closed


@pytest.mark.parametrize("goal", ["satisfy", "minimize x"])
@pytest.mark.parametrize("flags", [[], ["-a"]])
def test_no_solution(answer, goal, flags):
    text = f"{PAIRS} constraint int_lt(y, x); solve {goal};"
    assert answer(text, *flags) == "=====UNSATISFIABLE=====\n"


def test_each_solution_is_better_than_the_last(answer):
    output = answer(ruler(7), "-i", "-s", "-r", 1)
    lengths = lengths_in(output)
    assert lengths == sorted(set(lengths), reverse=True) and len(lengths) > 1 and lengths[-1] == 25
    assert "==========\n%%%mzn-stat: " in output and "%%%mzn-stat: objective=25\n" in output
    assert output.endswith("%%%mzn-stat-end\n")
    first = answer(ruler(14), "-n", 1)
    assert len(lengths_in(first)) == 1 and first.endswith("----------\n")


def test_a_limit_before_any_solution_is_no_failure(answer):
    assert answer(ruler(20), "-t", 1) == "=====UNKNOWN=====\n"


@pytest.mark.parametrize("goal", ["satisfy", "maximize x"])
def test_assumed_bounds_close_nothing(answer, goal):
    text = "var int: x :: output_var; constraint int_div(x, 2, 3);"
    output = answer(f"{text} solve {goal};", "-a")
    assert "x = 7;" in output and output.endswith("----------\n")


def test_bad_input_is_a_failure(command, tmp_path):
    (path := tmp_path / "model.fzn").write_text("var float: x; solve satisfy;")
    assert "line 1: the float variable 'x'" in command(path, status=2).err


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_signal_leaves_the_best_solution_and_no_proof(tmp_path, number):
    (path := tmp_path / "model.fzn").write_text(ruler(14))
    arguments = [sys.executable, "-m", "deap_csp", "minizinc", "-a", path]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as process:
        try:
            output = process.stdout.readline()
            process.send_signal(number)
            output += process.stdout.read()
            assert process.wait() == 0
        finally:
            process.kill()
    assert lengths_in(output) and output.endswith("----------\n")


def test_the_configuration_names_this_installation(command, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE", "APPDATA"):
        monkeypatch.setenv(name, str(tmp_path))
    assert "Wrote" in command("--install").out
    [installed] = tmp_path.glob("*ini?inc/solvers/deap-csp.msc")
    assert Path(command().out.strip(), "deap-csp.msc").read_text() == installed.read_text()
    settings = json.loads(installed.read_text())
    assert Path(settings["mznlib"], "fzn_circuit.mzn").is_file()
    assert Path(settings["executable"][0]).is_absolute()


def test_a_limit_that_went_on_compiling_is_said_to_have(tmp_path):
    (path := tmp_path / "model.fzn").write_text(ruler(12))
    cold = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache"), ahead.SWITCH: "0"}
    command = [sys.executable, "-m", "deap_csp", "minizinc", "-t", "4000", path]
    done = subprocess.run(command, env=cold, capture_output=True, text=True, check=True)
    assert "% Run 'deap-csp compile'" in done.stdout


def test_the_rest_is_compiled_by_a_process_that_does_not_wait_for_its_parent(monkeypatch, tmp_path):
    marker = tmp_path / "done"
    fake = f"parts.PARTS = dict(one=lambda: open({str(marker)!r}, 'w').close()); parts."
    monkeypatch.setattr(ahead, "_PROGRAM", ahead._PROGRAM.replace("parts.", fake))
    monkeypatch.setattr(ahead, "_started", {})
    monkeypatch.setenv(ahead.SWITCH, "1")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert ahead.compile_the_rest()
    ahead._started[""].communicate()
    assert marker.exists()
