"""Rosters with wishes and fairness: five alternatives, and repairs after a sickness."""

from __future__ import annotations

import math
import sys
from functools import partial

from ..bench import ROOT, Bench
from ..journal import Figures, Key
from ..markdown import Report, Target, figure, table
from ..processes import timed_warm

NAME = "replanning"
_ROSTERS, _SET_ASIDE = (1, 2, 4, 3, 5, 6), (3, 5, 6)
_SECONDS, _COUNT, _MOST_EXCESS = 5, 5, 10  # of one solve; alternatives; in per cent


def _keys(bench: Bench) -> list[Key]:
    rosters = [it for it in _ROSTERS if not (bench.tuning and it in _SET_ASIDE)]
    people, limit = (10, 0.5) if bench.quick else (60, bench.objective_limit or _SECONDS)
    return [
        Key(NAME, f"{roster} {people}", seed=bench.first_seed, limit=limit)
        for roster in (rosters[:1] if bench.quick else rosters)
    ]


def measure(bench: Bench) -> None:
    keys = [key for key in _keys(bench) if bench.wants_solver(key.solver)]
    bench.run_all(partial(bench.measure, key, partial(_run, bench, key)) for key in keys)


def _run(bench: Bench, key: Key) -> Figures:
    program = [sys.executable, "-m", "scripts.benchmarks.programs.replan"]
    command = [*program, *key.item.split(), key.limit, key.seed]
    return timed_warm(command, 4 * key.limit + 600, bench.scratch, {"PYTHONPATH": str(ROOT)}).json()


def _excess(run: Figures) -> float:
    """Of the worst alternative over the one solve, in per cent; infinite if any is missing."""
    is_whole = len(run["costs"]) == _COUNT and run["apart"] >= 0.1
    return 100 * (max(run["costs"]) / run["cost"] - 1) if is_whole else math.inf


def report(bench: Bench) -> Report:
    runs = {
        int(key.item.split()[0]): run
        for key in _keys(bench)
        if (run := bench.journal.get(key)) is not None
    }
    if not runs:
        return Report()
    rows = [
        [
            f"{roster}{' (set aside)' * (roster in _SET_ASIDE)}",
            str(run["cost"]),
            ", ".join(map(str, run["costs"])),
            f"{run['apart']:.0%}",
            ", ".join(str(it["changes"]) for it in run["repairs"]),
            ", ".join(figure(it["proving"]) if it["proving"] else "no" for it in run["repairs"]),
        ]
        for roster, run in runs.items()
    ]
    worst = max(map(_excess, runs.values()))
    repairs = [it["proving"] is not None for run in runs.values() for it in run["repairs"]]
    targets = [
        Target(
            "the worst of five alternative rosters, over one solve in a third of the time",
            f"at most {_MOST_EXCESS}%",
            f"{worst:+.1f}%",
            worst <= _MOST_EXCESS,
        ),
        Target(
            "repairs of a roster whose changes are proved fewest within 5 s",
            "all",
            f"{sum(repairs)} of {len(repairs)}",
            all(repairs),
        ),
    ]
    header = ["roster", "one solve", "alternatives", "least apart", "changes", "proof, s"]
    return Report({NAME: table(header, rows)}, targets)
