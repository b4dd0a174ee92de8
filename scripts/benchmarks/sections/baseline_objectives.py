"""This checkout against an earlier one, on the families with an objective. See `baseline`."""

from __future__ import annotations

import math
import statistics
from functools import partial
from typing import Any

from ..bench import Bench, say
from ..journal import Figures, Key
from ..markdown import Report, Target, figure, table
from ..objectives.scores import is_refuted
from ..objectives.solvers import launch_ours
from ..objectives.tasks import FAMILIES, Task, every_task
from ..processes import timed_warm
from .baseline import PATIENCE, SIDES, in_turns

NAME = "baseline-objectives"
_LUCK = 2  # standard deviations by which losses may outnumber wins


def _keys(bench: Bench, task: Task) -> list[Key]:
    return [Key(NAME, task.name, seed=seed, limit=bench.baseline_limit) for seed in bench.seeds]


def measure(bench: Bench) -> None:
    if bench.baseline is None:
        say(f"skipping {NAME}: give --baseline DIR")
        return
    bench.run_all(
        partial(bench.measure, key, partial(in_turns, bench, partial(_solve, bench, task, key)))
        for task in every_task(bench)
        if bench.wants_file(task.name)
        for key in _keys(bench, task)
    )


def _solve(bench: Bench, task: Task, key: Key, settings: dict[str, str]) -> Figures:
    """Both sides check their own answers, and each is held against the other's in the report."""
    launch = launch_ours(task, task.path, "--seed", key.seed, "--time-limit", key.limit)
    finished = timed_warm(launch.command, PATIENCE, bench.scratch, settings)
    if "Traceback" in finished.errors:
        finished.require_success()
    claim = launch.read(finished.output)
    figures = {"objective": claim.objective, "bound": claim.bound, "seconds": finished.seconds}
    return {"outcome": claim.status, **figures}


def report(bench: Bench) -> Report:
    rows, targets = [], []
    for family in FAMILIES:
        tasks = [task for task in every_task(bench) if task.family == family]
        runs = ((task, bench.journal.get(key)) for task in tasks for key in _keys(bench, task))
        if pairs := [(task, pair) for task, pair in runs if pair]:
            row, target = _family(family, pairs)
            rows.append(row)
            targets.append(target)
    header = ["family", "runs", "better", "worse", "median difference", "proved", "before"]
    return Report({NAME: table([*header, "seconds", "before"], rows)}, targets)


def _family(family: str, pairs: list[tuple[Task, Figures]]) -> tuple[list[Any], Target]:
    losses = [_loss(task, pair) for task, pair in pairs]
    better, worse = sum(it < 0 for it in losses), sum(it > 0 for it in losses)
    middle = statistics.median([it for it in losses if it] or [0])
    proved = [sum(pair[side]["outcome"] == "OPTIMUM" for _, pair in pairs) for side in SIDES]
    seconds = [figure(sum(pair[side]["seconds"] for _, pair in pairs)) for side in SIDES]
    measured = f"{better} better, {worse} worse"
    is_met = worse - better <= _LUCK * math.sqrt(worse + better)
    for task, pair in pairs:
        if any(
            is_refuted(task, pair["now"], it) for it in (task.best, pair["before"]["objective"])
        ):
            measured, is_met = f"a false proof on {task.name}", False
    target = Target(f"`{family}` against the baseline", "no worse than luck", measured, is_met)
    return [f"`{family}`", len(pairs), better, worse, f"{middle:+.2f}%", *proved, *seconds], target


def _loss(task: Task, pair: Figures) -> float:
    """In per cent of the earlier value. A missing solution counts as 100."""
    now, before = (pair[side]["objective"] for side in SIDES)
    if now is None or before is None:
        return 100 * ((now is None) - (before is None))
    return 100 * (task.as_cost(now) - task.as_cost(before)) / (abs(before) or 1)
