"""schedule JSON: state a shop or a project, solve it, and print the plan. See `Request`."""

from __future__ import annotations

import json
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

from ..models.shops import Shop
from ..schedules.files import load
from .deadline import Deadline
from .planning import Request, answer


def with_deap_csp(request: Request) -> dict[str, Any]:
    started = time.perf_counter()
    from ..models import schedules

    data = load(request.family, request.source, Path(request.folder))
    problem = schedules.problem_of(data, request.form == "tasks")
    return answer(request, started, problem, partial(schedules.plan_of, data, problem))


def with_cp_sat(request: Request) -> dict[str, Any]:
    deadline = Deadline(request.seconds) if request.clock == "wall" else None
    from ortools.sat.python import cp_model

    from ..peers.cp_sat_schedules import state_project, state_shop

    data = load(request.family, request.source, Path(request.folder))
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    plan = state_shop(model, data) if isinstance(data, Shop) else state_project(model, data)
    solver.parameters.num_workers = request.options.get("workers", 8)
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
