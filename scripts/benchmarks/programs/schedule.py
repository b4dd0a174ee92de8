"""schedule JSON: state a shop or a project, solve it, and print the plan. See `Request`."""

from __future__ import annotations

import json
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

from ..models.shops import Shop
from ..schedules.files import load
from .deadline import Deadline


class Request(NamedTuple):
    family: str
    source: str
    folder: str
    form: str  # tasks, starts or cp-sat
    seconds: float
    clock: str  # "wall" also counts importing and building, and "search" does not
    until_first: bool  # stop at the first solution
    options: dict[str, Any]  # of deap_csp.solve


def with_deap_csp(request: Request) -> dict[str, Any]:
    started = time.perf_counter()
    import deap_csp
    from deap_csp.cli.notices import CompilationNotice
    from deap_csp.jit.watching import watching

    from ..models import schedules

    data = load(request.family, request.source, Path(request.folder))
    problem, solve = schedules.problem_of(data, request.form == "tasks"), deap_csp.solve
    options = dict(request.options)
    if request.until_first:
        options["callback"] = lambda progress: progress.objective is not None
    if request.clock == "wall":
        options["wall_limit"] = max(0, request.seconds - (time.perf_counter() - started))
    else:
        options["time_limit"] = request.seconds
    with watching(CompilationNotice()):
        result = solve(problem, **options)
    if result.status != "SAT":
        return {"status": result.status}
    return {
        "status": "OPTIMUM" if result.optimal else "SAT",
        "plan": schedules.plan_of(data, problem, result),
        "objective": result.objective,
        "bound": result.bound,
    }


def with_cp_sat(request: Request) -> dict[str, Any]:
    deadline = Deadline(request.seconds) if request.clock == "wall" else None
    from ortools.sat.python import cp_model

    from ..peers.cp_sat_schedules import state_project, state_shop

    data = load(request.family, request.source, Path(request.folder))
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    plan = state_shop(model, data) if isinstance(data, Shop) else state_project(model, data)
    solver.parameters.num_workers = 8
    solver.parameters.stop_after_first_solution = request.until_first
    solver.parameters.max_time_in_seconds = deadline.hand_over() if deadline else request.seconds
    verdict = solver.status_name(solver.solve(model))
    if verdict == "MODEL_INVALID":
        sys.exit(model.validate())
    if verdict not in ("OPTIMAL", "FEASIBLE"):
        return {"status": "UNSAT" if verdict == "INFEASIBLE" else "UNKNOWN"}
    return {"status": "OPTIMUM" if verdict == "OPTIMAL" else "SAT", "plan": plan(solver)}


if __name__ == "__main__":
    asked = Request(**json.loads(sys.argv[1]))
    print(json.dumps((with_cp_sat if asked.form == "cp-sat" else with_deap_csp)(asked)))
