"""One solver on one file: run it, check its plan, and say what the journal keeps."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..bench import ROOT, Bench, say
from ..journal import Figures, Key
from ..processes import Finished, timed
from ..programs.planning import Request
from .files import File


class Solver(NamedTuple):
    form: str  # of its model
    options: Mapping[str, Any] = {}  # of deap_csp.solve
    package: str | None = None  # what a peer needs


class Subject(NamedTuple):
    """Schedules or routes."""

    program: str
    solvers: Mapping[str, Solver]
    every_file: Callable[[Path, bool], list[File]]
    load: Callable[[str, str, Path], Any]
    checked_cost: Callable[[Any, Any], int | None]
    large: str  # the family whose runs end at their first solution


POPULATION, ONE_WALK = "order-ga", "one-walk"
_GRACE = 30  # seconds past its own limit, after which a solver is killed
_SECONDS_TO_COMPILE = 600
_COMPILING = "deap-csp: compiling"


def evolutions(form: str) -> dict[str, Solver]:
    return {
        POPULATION: Solver(form, {"algorithm": "order-ga"}),
        ONE_WALK: Solver(form, {"algorithm": "order-ga", "population_size": 1}),
    }


def run(bench: Bench, subject: Subject, file: File, key: Key, clock: str) -> Figures:
    """A run that had to compile is thrown away, and taken again once its kernels are there."""
    solver = subject.solvers[key.solver]
    request = Request(
        *(file.family, file.source, str(bench.plans), solver.form, key.limit, clock),
        until_first=file.family == subject.large,
        options={**solver.options, "seed": key.seed},
    )
    launch = partial(_launch, bench, subject.program)
    finished = launch(request, key.limit + _GRACE)
    if _COMPILING in finished.errors:
        say(f"{key.section} {key.item}: compiling")
        if clock == "wall":  # the search's clock stands still meanwhile, so it gets at least as far
            launch(request._replace(clock="search"), _SECONDS_TO_COMPILE)
        finished = launch(request, key.limit + _GRACE)
    data = subject.load(file.family, file.source, bench.plans)
    figures = judged(partial(subject.checked_cost, data), file.best, finished)
    return figures | {"compiled": True} if _COMPILING in finished.errors else figures


def _launch(bench: Bench, name: str, request: Request, limit: float) -> Finished:
    program = [sys.executable, "-m", f"scripts.benchmarks.programs.{name}"]
    command = [*program, json.dumps(request._asdict())]
    return timed(command, limit, bench.scratch, {"PYTHONPATH": str(ROOT)})


def judged(check: Callable[[Any], int | None], best: float | None, finished: Finished) -> Figures:
    """The outcome is OPTIMUM, SAT, none, wrong or killed. A crash is raised, and not recorded."""
    spent = {"seconds": finished.seconds, "megabytes": finished.megabytes}
    if finished.timed_out:
        return {"outcome": "killed", **spent}
    claim = finished.json()
    if "plan" not in claim:  # every one of these problems has a solution
        return {"outcome": "wrong" if claim["status"] == "UNSAT" else "none", **spent}
    plan = claim["plan"]
    cost = check(plan)
    if cost is None or not _is_true(claim, cost, best):
        return {"outcome": "wrong", **spent, "claim": claim}
    figures = {"outcome": claim["status"], "objective": cost, **spent}
    return figures | {"plan": plan} if best is not None and cost < best else figures


def _is_true(claim: dict[str, Any], cost: int, best: float | None) -> bool:
    stated = claim.get("objective", cost)
    # Our shops also charge for the lateness of a job that is left out, which need not be late.
    is_cost = stated >= cost if None in claim["plan"] else stated == cost
    proved = cost if claim["status"] == "OPTIMUM" else claim.get("bound") or 0
    return is_cost and proved <= min(cost, cost if best is None else best)
