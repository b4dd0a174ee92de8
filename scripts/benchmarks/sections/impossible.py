"""Rosters that cannot be: the time to a proof and to an explanation, beside CP-SAT."""

from __future__ import annotations

import sys
from functools import partial
from importlib.util import find_spec

from ..bench import ROOT, Bench, say
from ..journal import OURS, Figures, Key
from ..markdown import Report, Target, figure, table
from ..models.impossible_rosters import ROSTERS, STYLES
from ..objectives.tasks import CP_SAT
from ..processes import timed, timed_warm

NAME = "impossible"
_SECONDS_TO_PROVE, _SECONDS_TO_EXPLAIN = 2, 10


def _keys(bench: Bench) -> list[Key]:
    """CP-SAT has the model on Booleans."""
    names = [name for name, it in ROSTERS.items() if it.people < 20 or not bench.quick]
    forms = [*((OURS, style) for style in STYLES), (CP_SAT, "booleans")]
    return [
        Key(NAME, f"{name}: {style}", solver, limit=bench.time_limit)
        for name in names
        for solver, style in forms
    ]


def measure(bench: Bench) -> None:
    keys = [key for key in _keys(bench) if bench.wants_solver(key.solver)]
    if find_spec("ortools") is None:
        say(f"skipping {CP_SAT}: it is missing; pip install -e '.[bench]'")
        keys = [key for key in keys if key.solver == OURS]
    bench.run_all(partial(bench.measure, key, partial(_run, bench, key)) for key in keys)


def _run(bench: Bench, key: Key) -> Figures:
    program = [sys.executable, "-m", "scripts.benchmarks.programs.explain_roster"]
    command = [*program, key.solver, *key.item.split(": "), key.limit]
    run = timed_warm if key.solver == OURS else timed
    return run(command, 2 * key.limit + 120, bench.scratch, {"PYTHONPATH": str(ROOT)}).json()


def report(bench: Bench) -> Report:
    runs = {key: run for key in _keys(bench) if (run := bench.journal.get(key)) is not None}
    rows = [
        [
            key.item,
            key.solver,
            figure(run["proving"]) if run["outcome"] == "UNSAT" else run["outcome"],
            figure(run["explaining"]) if run["rules"] else "none",
            f"{run['rules']}{', minimal' * run['minimal']}" if run["rules"] else "",
        ]
        for key, run in runs.items()
    ]
    if not (ours := [run for key, run in runs.items() if key.solver == OURS]):
        return Report()
    proved = sum(it["outcome"] == "UNSAT" and it["proving"] <= _SECONDS_TO_PROVE for it in ours)
    explained = sum(it["minimal"] and it["explaining"] <= _SECONDS_TO_EXPLAIN for it in ours)
    counts = {
        f"proved within {_SECONDS_TO_PROVE} s of search": proved,
        f"with a minimal explanation within {_SECONDS_TO_EXPLAIN} s": explained,
    }
    targets = [
        Target(f"impossible rosters {what}", "all", f"{count} of {len(ours)}", count == len(ours))
        for what, count in counts.items()
    ]
    header = ["roster", "solver", "proof, s", "explanation, s", "rules"]
    return Report({NAME: table(header, rows, text_columns=2)}, targets)
