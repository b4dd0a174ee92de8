"""Which choices are still open after each click in a configurator, beside CP-SAT."""

from __future__ import annotations

import hashlib
import json
import sys
from functools import partial
from importlib.util import find_spec
from statistics import median

from ..bench import ROOT, Bench, say
from ..journal import OURS, Figures, Key
from ..markdown import Report, Target, figure, table
from ..processes import timed, timed_warm

NAME, PEER = "configurator", "cp-sat-1"
_CLICKS, _SECONDS_A_CLICK, _SECONDS_IN_ALL = 5, 0.5, 900


def _keys(bench: Bench) -> list[Key]:
    return [Key(NAME, f"{40 if bench.quick else 400} options", solver) for solver in (OURS, PEER)]


def measure(bench: Bench) -> None:
    keys = [key for key in _keys(bench) if bench.wants_solver(key.solver)]
    if find_spec("ortools") is None:
        say(f"skipping {PEER}: it is missing; pip install -e '.[bench]'")
        keys = [key for key in keys if key.solver == OURS]
    bench.run_all(partial(bench.measure, key, partial(_run, bench, key)) for key in keys)


def _run(bench: Bench, key: Key) -> Figures:
    program = [sys.executable, "-m", "scripts.benchmarks.programs.configure"]
    command = [*program, key.solver, key.item.split()[0], _CLICKS]
    run = timed_warm if key.solver == OURS else timed
    session = run(command, _SECONDS_IN_ALL, bench.scratch, {"PYTHONPATH": str(ROOT)}).json()
    first, *later = session["seconds"]
    return {
        "first": first,
        "median": median(later),
        "slowest": max(later),
        "open": sum(map(len, session["answers"][-1])),
        "answers": hashlib.sha256(json.dumps(session["answers"]).encode()).hexdigest()[:16],
    }


def report(bench: Bench) -> Report:
    keys = _keys(bench)
    ours, theirs = runs = list(map(bench.journal.get, keys))
    if ours is None:
        return Report()
    rows = [
        [
            key.item,
            key.solver,
            *(figure(run[it]) for it in ("first", "median", "slowest")),
            str(run["open"]),
        ]
        for key, run in zip(keys, runs)
        if run is not None
    ]
    work, slowest = f"`possible` on {keys[0].item}", ours["slowest"]
    goal = f"each click within {_SECONDS_A_CLICK} s"
    targets = [Target(work, goal, f"{figure(slowest)} s", slowest <= _SECONDS_A_CLICK)]
    if theirs is not None:
        ratio, agrees = ours["median"] / theirs["median"], ours["answers"] == theirs["answers"]
        measured = f"{figure(ratio)} of its time" if agrees else "the answers differ"
        targets.append(Target(work, "faster than CP-SAT", measured, agrees and ratio < 1))
    header = [
        "product",
        "solver",
        "first call, s",
        "median click, s",
        "slowest click, s",
        "open choices",
    ]
    return Report({NAME: table(header, rows, text_columns=2)}, targets)
