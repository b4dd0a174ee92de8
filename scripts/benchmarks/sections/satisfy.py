"""Files with n-ary constraints: `deap-csp solve` beside ACE, and CP-SAT through CPMpy."""

from __future__ import annotations

import csv
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from deap_csp import InputError

from ..answers import is_settled, score
from ..bench import Bench, say
from ..competition import has_checker, judge_officially, read_competition_output, read_named_values
from ..instances import Instance
from ..journal import OURS, Figures, Key
from ..markdown import Report, Target, summary_row, table
from ..peers import ace
from ..peers.cpmpy import WORKERS, wanted_peers
from ..processes import Finished, program, solve_command, timed, timed_warm
from .families import recorded_runs, run_until_settled, warm_up
from .standings import Scores, file_row, solved_count, summary_cell

FAMILY = "satisfy"
_SOLVERS = (OURS, ace.ACE.name, *WORKERS)
_LEAST_DECIDED = 36
_SECONDS_TO_COUNT = 60


def every_file(bench: Bench) -> list[Instance]:
    if not (answers := bench.problems / "answers.tsv").is_file():
        return []
    with answers.open(encoding="utf-8", newline="") as file:
        return [
            Instance(
                FAMILY,
                bench.problems / row["file"],
                row["status"] or None,
                solutions=int(row["solutions"]) if row["solutions"] else None,
            )
            for row in csv.DictReader(file, delimiter="\t")
            if row["benchmark"] == FAMILY
        ]


def _key(bench: Bench, instance: Instance, solver: str) -> Key:
    return Key(FAMILY, instance.name, solver, limit=bench.satisfy_limit)


def _count_key(instance: Instance) -> Key:
    return Key(FAMILY, instance.name, f"{OURS} count", limit=_SECONDS_TO_COUNT)


def _runs_of(bench: Bench, instance: Instance, solver: str) -> list[Figures]:
    seeds = bench.seeds if solver == OURS else [0]
    return recorded_runs(bench, _key(bench, instance, solver), seeds)


def measure(bench: Bench) -> None:
    if not every_file(bench) or not has_checker():
        say(f"skipping {FAMILY}: it needs {bench.problems}, and Java and pycsp3 for the checker")
        return
    solvers = [name for name in (OURS, ace.ACE.name) if bench.wants_solver(name)]
    solvers += wanted_peers(bench)
    tasks: list[Callable[[], Any]] = []
    for instance in every_file(bench):
        try:
            if bench.wants_file(instance.name):
                tasks += _tasks(bench, instance, solvers)
        except Exception:
            bench.fail(f"{FAMILY} {instance.name}")
    bench.run_all(tasks)


def _tasks(bench: Bench, instance: Instance, solvers: list[str]) -> list[Callable[[], Any]]:
    """All is made ready first, so that no timed run is disturbed."""
    plain = bench.scratch / f"{instance.name}.xml"
    plain.write_bytes(ace.original_xcsp3(instance) or b"")
    tasks: list[Callable[[], Any]] = []
    for solver in solvers:
        key, run = _key(bench, instance, solver), partial(_run, bench, instance, plain, solver)
        if solver != OURS:
            tasks.append(partial(bench.measure, key, run))
        elif not is_settled(_runs_of(bench, instance, OURS), bench.seed_count):
            tasks.append(partial(run_until_settled, bench, key, run))
            with suppress(InputError):  # left for the timed run to show
                warm_up(instance.load())
    if OURS in solvers and instance.solutions is not None:
        tasks.append(partial(bench.measure, _count_key(instance), partial(_count, bench, instance)))
    return tasks


def _run(bench: Bench, instance: Instance, plain: Path, solver: str, seed: int = 0) -> Figures:
    if solver == OURS:
        command = solve_command(plain, "--seed", seed, output_format="xcsp")
    elif solver in WORKERS:
        command = program("solve_with_cpmpy", plain, WORKERS[solver])
    else:
        command = ace.command(plain)
    clock = timed_warm if solver == OURS else timed
    finished = clock(command, bench.satisfy_limit, bench.scratch)
    outcome = outcome_of(finished, instance, plain, prints_json=solver in WORKERS)
    figures = {"outcome": outcome, "seconds": finished.seconds, "megabytes": finished.megabytes}
    if outcome in ("unreadable", "crashed"):
        figures["errors"] = (finished.errors or finished.output)[-500:]
    return figures


def outcome_of(finished: Finished, instance: Instance, plain: Path, prints_json: bool) -> str:
    """SAT, UNSAT, wrong, undecided, time-out, unreadable or crashed."""
    if finished.timed_out:
        return "time-out"
    if not prints_json:
        status, solution = read_competition_output(finished.output)
    elif finished.exit_status == 0:
        status, solution = read_named_values(instance.load(), finished.output)
    else:
        status, solution = "UNKNOWN", ""
    if status == "UNSUPPORTED":
        return "unreadable"
    if status == "UNKNOWN" and finished.exit_status != 0:
        return "crashed"
    return judge_officially(plain, instance.status, status, solution)


def _count(bench: Bench, instance: Instance) -> Figures:
    command = solve_command(instance.path, subcommand="count")
    finished = timed_warm(command, _SECONDS_TO_COUNT, bench.scratch)
    found = None if finished.timed_out or finished.exit_status > 1 else json.loads(finished.output)
    return {"solutions": found and found["solutions"], "seconds": finished.seconds}


def report(bench: Bench) -> Report:
    files = every_file(bench)
    scores: Scores = {solver: {} for solver in _SOLVERS}
    for instance in files:
        runs = {solver: _runs_of(bench, instance, solver) for solver in _SOLVERS}
        has_solution = any(run["outcome"] == "SAT" for made in runs.values() for run in made)
        for solver, made in runs.items():
            if is_settled(made, bench.seed_count if solver == OURS else 1):
                scores[solver][instance.name] = score(made, bench.satisfy_limit, has_solution)
    if not (scores := {solver: own for solver, own in scores.items() if own}):
        return Report()
    rows = [file_row(instance.name, scores) for instance in files]
    cells = {solver: summary_cell(own, len(files)) for solver, own in scores.items()}
    summary = summary_row(FAMILY, len(files), bench.satisfy_limit, cells)
    # A total over some of the files would say nothing about a target.
    complete = {solver: own for solver, own in scores.items() if len(own) == len(files)}
    targets = _targets(bench, files, complete) if OURS in complete else []
    return Report({FAMILY: table(["file", *scores], rows)}, targets, [summary])


def _targets(bench: Bench, files: list[Instance], scores: Scores) -> list[Target]:
    peers = {solver: solved_count(own) for solver, own in scores.items()}
    decided = peers.pop(OURS)
    wrong = sum(one.outcome == "wrong" for one in scores[OURS].values())
    counts = [
        (bench.journal.get(_count_key(instance)) or {}).get("solutions") == instance.solutions
        for instance in files
        if instance.solutions is not None
    ]
    rows = [
        (
            f"decided within {bench.satisfy_limit:g} s",
            f"at least {_LEAST_DECIDED}",
            f"{decided} of {len(files)}",
            decided >= _LEAST_DECIDED,
        ),
        (
            "against the listed status and the official checker",
            "none wrong",
            f"{wrong} wrong",
            not wrong,
        ),
        ("listed counts", "all", f"{sum(counts)} of {len(counts)}", all(counts)),
    ]
    if peers:
        best = max(peers, key=peers.__getitem__)
        measured = f"{decided} against {peers[best]}"
        rows.append(
            (f"decided against the best peer, {best}", "more", measured, decided > peers[best])
        )
    return [Target(*row)._replace(work=f"`{FAMILY}`, {row[0]}") for row in rows]
