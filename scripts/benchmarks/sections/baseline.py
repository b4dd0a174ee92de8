"""This checkout against an earlier one, on problems without an objective, and the first run.

Each measurement holds a run of both, made one after the other, and they take turns to go first:
a machine's speed drifts by more than the differences that are looked for.
"""

from __future__ import annotations

import compileall
import json
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from deap_csp import Problem

from ..answers import DECIDED, read_our_answer, run_figures
from ..bench import ROOT, Bench, say
from ..catalogue import chosen_instances, every_instance
from ..instances import FAMILIES, Instance
from ..journal import Figures, Key
from ..markdown import Report, Target, at_most, figure, table
from ..processes import program, solve_command, timed, timed_warm
from . import satisfy

SIDES = ("now", "before")
_TOOLBOXES = {"toolbox ga": 30, "toolbox arc": 10, "toolbox saw": 10}  # generations
# The most, of the time before. The README's examples run on one core, and on all.
_FIRST_RUNS = {"first-run queens-8": 1.1, "first-run readme": 0.5, "first-run readme-cores": 0.5}
ITEMS = (*_TOOLBOXES, *_FIRST_RUNS)
PATIENCE = 600  # a run stops itself, but it may have to compile
_LEAST_SEARCH = 0.2  # seconds; a shorter search says little of luck or of speed
_MOST_SLOWDOWN = 1.1
_turns = count()


def measure(bench: Bench) -> None:
    if bench.baseline is None:
        say("skipping baseline: give --baseline DIR")
        return
    for checkout in (ROOT, bench.baseline):  # as pip does; else each start may parse the source
        compileall.compile_dir(checkout / "deap_csp", quiet=1)
    files = [*chosen_instances(bench), *satisfy.every_file(bench)]
    bench.run_all(partial(_measure_file, bench, it) for it in files if bench.wants_file(it.name))
    for item in filter(bench.wants_file, ITEMS):
        take = _time_toolbox if item in _TOOLBOXES else _first_run
        for seed in bench.seeds:
            both = partial(in_turns, bench, partial(take, bench, item))
            bench.measure(Key("baseline", item, seed=seed), both)


def _measure_file(bench: Bench, instance: Instance) -> None:
    for seed in bench.seeds:
        key = Key("baseline", instance.name, seed=seed, limit=bench.baseline_limit)
        pair = bench.measure(key, partial(_solve_with_both, bench, instance, seed))
        if pair is None or not luck_matters(pair):
            break


def luck_matters(pair: Figures) -> bool:
    """Not if both did the same work, were done at once, or used up their time."""
    runs = [pair[side] for side in SIDES]
    return (
        pair["now"]["checks"] != pair["before"]["checks"]
        and any(run["search_seconds"] >= _LEAST_SEARCH for run in runs)
        and any(run["outcome"] in DECIDED for run in runs)
    )


def in_turns(bench: Bench, take: Callable[[dict[str, str]], Figures]) -> Figures:
    checkouts = list(zip(SIDES, (ROOT, bench.baseline)))
    if next(_turns) % 2:
        checkouts.reverse()
    return {side: take({"PYTHONPATH": str(checkout)}) for side, checkout in checkouts}


def _solve_with_both(bench: Bench, instance: Instance, seed: int) -> Figures:
    options = [*instance.options, "--seed", seed, "--time-limit", bench.baseline_limit]
    command = solve_command(instance.path, *options)
    return in_turns(bench, partial(_solve, bench, command, instance.load(), instance.status))


def _solve(
    bench: Bench, command: list[Any], problem: Problem, status: str | None, settings: dict[str, str]
) -> Figures:
    finished = timed_warm(command, PATIENCE, bench.scratch, settings)
    figures = run_figures(finished, read_our_answer, problem, status)
    if "search_seconds" not in figures:
        finished.require_success()
    return {**figures, "checks": json.loads(finished.output)["checks"]}


def _time_toolbox(bench: Bench, item: str, settings: dict[str, str]) -> Figures:
    command = program("time_toolbox", item.split()[1], 1 if bench.quick else _TOOLBOXES[item])
    return {"microseconds": timed(command, PATIENCE, bench.scratch, settings).json()}


def _first_run(bench: Bench, item: str, settings: dict[str, str]) -> Figures:
    command = program("run_readme", ROOT / "README.md")
    if "readme" not in item:
        command = solve_command(ROOT / "instances" / f"{item.split()[1]}.xml", "--seed", 1)
    with tempfile.TemporaryDirectory(dir=bench.scratch) as empty:
        settings = settings | {"NUMBA_CACHE_DIR": empty}
        finished = timed(command, PATIENCE, bench.scratch, settings, pinned="cores" not in item)
        if not any(Path(empty).rglob("*.nbc")):
            raise RuntimeError(f"the run compiled nothing: {finished.errors[-2000:]}")
    return {"seconds": finished.require_success().seconds}


def report(bench: Bench) -> Report:
    pairs: dict[str, list[Figures]] = defaultdict(list)
    for key, pair in bench.journal.section("baseline").items():
        if key.seed in bench.seeds and key.limit in (0, bench.baseline_limit):
            pairs[key.item].append(pair)
    rows, targets = [], []
    instances = [*every_instance(bench), *satisfy.every_file(bench)]
    for family in (*FAMILIES, satisfy.FAMILY):
        names = [instance.name for instance in instances if instance.family == family]
        if files := [pairs[name] for name in names if name in pairs]:
            row, target = _family(family, files)
            rows.append(row)
            targets += [target] * (len(files) == len(names))
    for item in filter(pairs.__contains__, ITEMS):
        x, unit, goal = ("microseconds", "µs", _MOST_SLOWDOWN)
        if item in _FIRST_RUNS:
            x, unit, goal = "seconds", "s", _FIRST_RUNS[item]
        now, before = (min(pair[side][x] for pair in pairs[item]) for side in SIDES)
        targets.append(at_most(f"`{item}` against the baseline", goal, now, before, unit))
    header = ["family", "files", "runs", "decided", "before", "seconds", "before"]
    return Report({"baseline": table([*header, "time a check, against before"], rows)}, targets)


def _family(family: str, files: list[list[Figures]]) -> tuple[list[Any], Target]:
    """Each file counts once, with its mean over seeds. An undecided run counts as what it took."""
    pairs = [pair for own in files for pair in own]
    decided = [sum(pair[side]["outcome"] in DECIDED for pair in pairs) for side in SIDES]
    now, before = (
        sum(statistics.fmean(pair[side]["seconds"] for pair in own) for own in files)
        for side in SIDES
    )
    paces = [
        [pair[side]["search_seconds"] / pair[side]["checks"] for side in SIDES]
        for pair in pairs
        if all(pair[x]["search_seconds"] >= _LEAST_SEARCH and pair[x]["checks"] for x in SIDES)
    ]
    pace = f"{statistics.geometric_mean(a / b for a, b in paces):.2f}×" if paces else ""
    row = [f"`{family}`", len(files), len(pairs), *decided, figure(now), figure(before), pace]
    target = at_most(f"`{family}` against the baseline", _MOST_SLOWDOWN, now, before)
    if any(pair["now"]["outcome"] == "wrong" for pair in pairs):
        target = target._replace(measured="a wrong answer", met=False)
    return row, target
