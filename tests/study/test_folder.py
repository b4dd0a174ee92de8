"""Nothing is lost: kills, torn lines, a full disk, and a second process."""

import os
import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from deap_csp import InputError
from deap_csp.study import Study
from deap_csp.study.folder import locked
from tests.study.support import (
    GRAPH,
    QUEENS,
    SMALL_GA,
    small_study,
    start_python,
    timeless,
    wait_until,
)

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
LONGER = {"runs": 40, "max_evaluations": 500}


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return timeless(small_study(tmp_path_factory.mktemp("unbroken"), **LONGER).folder)


# However late the signal is sent, the study has not ended by then.
WAITING_PROGRAM = """
import itertools, sys
from deap_csp.cli import main
from deap_csp.study.folder import Journal

def append(journal, record, append=Journal.append, lines=itertools.count()):
    if next(lines) == 100:
        sys.stdin.read()
    append(journal, record)

Journal.append = append
main()
"""


def start_study(out, *options, program=("-m", "deap_csp"), **settings):
    command = ["compare", QUEENS, GRAPH, "--algorithms", f"{SMALL_GA},mac", "--out", out, *options]
    limits = ["--runs", LONGER["runs"], "--max-evaluations", LONGER["max_evaluations"]]
    return start_python(*program, *command, *limits, **settings)


def lines_in(folder):
    file = folder / "runs.jsonl"
    return file.read_bytes().count(b"\n") if file.exists() else 0


@posix_only
@pytest.mark.parametrize(("ending", "jobs"), [("SIGKILL", 2), ("SIGINT", 1), ("SIGINT", 2)])
def test_a_killed_study_resumes_to_the_records_of_an_unbroken_one(tmp_path, unbroken, ending, jobs):
    waiting = {"program": ("-c", WAITING_PROGRAM), "stdin": subprocess.PIPE}
    with start_study(tmp_path, "--jobs", jobs, **waiting) as process:
        wait_until(lambda: lines_in(tmp_path) >= 5 or process.poll() is not None)
        process.send_signal(getattr(signal, ending))
        errors = process.communicate(timeout=200)[1]  # ends only when the workers have ended too
    assert process.returncode == (130 if ending == "SIGINT" else -9)
    assert "Traceback" not in errors
    assert 5 <= lines_in(tmp_path) < len(unbroken)
    small_study(tmp_path, **LONGER)
    assert timeless(tmp_path) == unbroken


@posix_only
def test_a_second_process_is_refused_and_busy_workers_die_with_the_first(tmp_path):
    script = tmp_path / "no_main_guard.py"
    script.write_text(
        "import pathlib, time\n"
        "from deap_csp.study import compare\n"
        "def endless(problem):\n"
        "    pathlib.Path('started').touch()\n"
        "    time.sleep(300)\n"
        f"compare([{str(QUEENS)!r}], [endless], out='.', jobs=2)\n"
    )
    with start_python(script, cwd=tmp_path) as process:
        try:
            wait_until(lambda: (tmp_path / "started").exists() or process.poll() is not None)
            with pytest.raises(InputError, match="in use by another study"):
                small_study(tmp_path)
        finally:
            process.kill()
        assert process.communicate(timeout=200)[1] == ""
    assert len(small_study(tmp_path)) == 12


def test_a_second_thread_is_refused(tmp_path):
    with locked(tmp_path), ThreadPoolExecutor(1) as thread:
        assert "in use" in str(thread.submit(small_study, tmp_path).exception())


@posix_only
def test_a_full_disk_loses_nothing(tmp_path, unbroken):
    def fill_the_disk():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, 30_000))

    with start_study(tmp_path, preexec_fn=fill_the_disk) as process:
        errors = process.communicate(timeout=200)[1]
    assert (process.returncode, errors.count("\n")) == (2, 1)
    assert f"cannot write {tmp_path / 'runs.jsonl'}" in errors
    assert len(timeless(tmp_path)) > 5
    small_study(tmp_path, **LONGER)
    assert timeless(tmp_path) == unbroken


@pytest.mark.parametrize("kept", [-1, -200, 10, 0])
def test_a_torn_last_line_is_redone(tmp_path, kept):
    small_study(tmp_path)
    whole, file = timeless(tmp_path), tmp_path / "runs.jsonl"
    file.write_bytes(file.read_bytes()[:kept])
    if kept < 0:
        assert len(Study(tmp_path)) == 11
    small_study(tmp_path)
    assert timeless(tmp_path) == whole


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"{", b"\xff", "line 1: it is not JSON"),
        (b'"format_version":1', b'"format_version":3', "line 1: its format version is 3"),
        (b'"run":0', b'"run":"0"', "line 1: its field 'run'"),
        (b'"history":[', b'"history":[1,', "line 1: its field 'history'"),
    ],
)
def test_a_damaged_line_is_named_and_left_alone(tmp_path, old, new, message):
    small_study(tmp_path, runs=1)
    file = tmp_path / "runs.jsonl"
    file.write_bytes(damaged := file.read_bytes().replace(old, new, 1))
    with pytest.raises(InputError, match=message):
        small_study(tmp_path)
    assert file.read_bytes() == damaged


def test_joined_files_count_each_run_once_and_must_agree(tmp_path):
    def join(*names):
        parts = [(tmp_path / name / "runs.jsonl").read_bytes() for name in names]
        (tmp_path / "runs.jsonl").write_bytes(b"".join(parts))
        return Study(tmp_path)

    small_study(tmp_path / "a", [QUEENS])
    small_study(tmp_path / "b", algorithms=["mac"])
    small_study(tmp_path / "c", max_evaluations=50)
    assert len(join("a", "b")) == 9
    with pytest.raises(InputError, match="max_evaluations has changed"):
        join("a", "c")


def test_a_folder_of_version_1_opens_and_grows(tmp_path):
    """The fixture stands for users' folders: never make it anew."""
    folder = shutil.copytree(Path(__file__).parent / "version-1", tmp_path / "study")
    study = Study(folder)
    assert [(row["algorithm"], row["runs"], row["failed"]) for row in study.summary()] == [
        ("broken", 0, 2),
        (SMALL_GA, 2, 0),
        ("mac", 2, 0),
    ]
    old = timeless(folder)
    assert len(small_study(folder, [folder / "triangle.col"], ["mchc"], colors=3, report=True)) == 7
    fresh = small_study(tmp_path / "fresh", [folder / "triangle.col"], colors=3, runs=2)
    assert [r["seed"] for r in timeless(fresh.folder)] == [r["seed"] for r in old]


def test_every_algorithm_of_the_first_release_resumes(tmp_path):
    """That release wrote the fixture, with each algorithm's defaults: never make it anew."""
    here = Path(__file__).parent
    folder = shutil.copytree(here / "version-1-algorithms", tmp_path / "study")
    names, before = list(Study(folder).entries), (folder / "runs.jsonl").read_bytes()
    triangle = here / "version-1" / "triangle.col"
    study = small_study(folder, [triangle], names, runs=1, colors=3, max_evaluations=50)
    assert {"auto", "memetic", "local-search"} < set(names)
    assert (folder / "runs.jsonl").read_bytes() == before
    assert not study.spans and "gap" not in study.summary()[0]
