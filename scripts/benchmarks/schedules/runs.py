"""One solver on one schedule: run it, check its plan, and say what the journal keeps."""

from __future__ import annotations

import json
import sys
from typing import Any

from ..bench import ROOT, Bench, say
from ..journal import OURS, Figures, Key
from ..models.projects import Project
from ..models.shops import Shop
from ..objectives.tasks import CP_SAT
from ..processes import Finished, timed
from ..programs.schedule import Request
from .checkers import checked_cost
from .files import LARGE, File, load

STARTS, POPULATION, ONE_WALK = "deap-csp-starts", "order-ga", "one-walk"
# The form of each solver's model, and the options of our own.
SOLVERS: dict[str, tuple[str, dict[str, Any]]] = {
    OURS: ("tasks", {}),
    STARTS: ("starts", {}),
    POPULATION: ("tasks", {"algorithm": "order-ga"}),
    ONE_WALK: ("tasks", {"algorithm": "order-ga", "population_size": 1}),
    CP_SAT: ("cp-sat", {}),
}
_GRACE = 30  # seconds past its own limit, after which a solver is killed
_SECONDS_TO_COMPILE = 600
_COMPILING = "deap-csp: compiling"


def run(bench: Bench, file: File, key: Key, clock: str) -> Figures:
    """A run that had to compile is thrown away, and taken again once its kernels are there."""
    form, options = SOLVERS[key.solver]
    request = Request(
        *(file.family, file.source, str(bench.plans), form, key.limit, clock),
        until_first=file.family == LARGE,
        options=options | {"seed": key.seed},
    )
    finished = _launch(bench, request, key.limit + _GRACE)
    if _COMPILING in finished.errors:
        say(f"{key.section} {key.item}: compiling")
        if clock == "wall":  # the search's clock stands still meanwhile, so it gets at least as far
            _launch(bench, request._replace(clock="search"), _SECONDS_TO_COMPILE)
        finished = _launch(bench, request, key.limit + _GRACE)
    figures = judged(load(file.family, file.source, bench.plans), file.best, finished)
    return figures | {"compiled": True} if _COMPILING in finished.errors else figures


def _launch(bench: Bench, request: Request, limit: float) -> Finished:
    program = [sys.executable, "-m", "scripts.benchmarks.programs.schedule"]
    command = [*program, json.dumps(request._asdict())]
    return timed(command, limit, bench.scratch, {"PYTHONPATH": str(ROOT)})


def judged(data: Shop | Project, best: int | None, finished: Finished) -> Figures:
    """The outcome is OPTIMUM, SAT, none, wrong or killed. A crash is raised, and not recorded."""
    spent = {"seconds": finished.seconds, "megabytes": finished.megabytes}
    if finished.timed_out:
        return {"outcome": "killed", **spent}
    claim = finished.json()
    if "plan" not in claim:  # every one of these problems has a solution
        return {"outcome": "wrong" if claim["status"] == "UNSAT" else "none", **spent}
    plan = claim["plan"]
    cost = checked_cost(data, plan)
    if cost is None or not _is_true(claim, cost, best):
        return {"outcome": "wrong", **spent, "claim": claim}
    figures = {"outcome": claim["status"], "objective": cost, **spent}
    return figures | {"plan": plan} if best is not None and cost < best else figures


def _is_true(claim: dict[str, Any], cost: int, best: int | None) -> bool:
    stated = claim.get("objective", cost)
    # Our model also charges for the lateness of a job that is left out, which need not be late.
    is_cost = stated >= cost if None in claim["plan"] else stated == cost
    proved = cost if claim["status"] == "OPTIMUM" else claim.get("bound") or 0
    return is_cost and proved <= min(cost, cost if best is None else best)
