"""route JSON: state a delivery, solve it, and print each vehicle's stops. See `Request`."""

from __future__ import annotations

import json
import sys
import time
from functools import partial
from pathlib import Path
from typing import Any

from .deadline import Deadline
from .planning import Request, answer


def _load(request: Request) -> Any:
    from ..routes.files import load  # here, so that importing numpy is on every solver's clock

    return load(request.family, request.source, Path(request.folder))


def with_deap_csp(request: Request) -> dict[str, Any]:
    started = time.perf_counter()
    from ..models import routes

    data = _load(request)
    problem = routes.problem_of(data, request.form == "routes")
    return answer(request, started, problem, partial(routes.plan_of, data, problem))


def with_pyvrp(request: Request) -> dict[str, Any]:
    deadline = Deadline(request.seconds)
    import pyvrp
    from pyvrp.stop import FirstFeasible

    from ..peers.pyvrp_routes import state

    data, plan_of = state(_load(request))
    end, is_feasible = time.perf_counter() + deadline.hand_over(), FirstFeasible()

    def stop(best_cost: int) -> bool:  # its own MaxRuntime leaves out the first solution's time
        return time.perf_counter() > end or (request.until_first and is_feasible(best_cost))

    result = pyvrp.solve(data, stop, collect_stats=False)
    if not result.is_feasible():
        return {"status": "UNKNOWN"}
    return {"status": "SAT", "plan": plan_of(result.best), "objective": result.cost()}


def with_or_tools(request: Request) -> dict[str, Any]:
    deadline = Deadline(request.seconds)
    from ..peers.or_tools_routes import solve

    plan = solve(_load(request), deadline.hand_over())
    return {"status": "UNKNOWN"} if plan is None else {"status": "SAT", "plan": plan}


if __name__ == "__main__":
    asked = Request(**json.loads(sys.argv[1]))
    peers = {"pyvrp": with_pyvrp, "or-tools": with_or_tools}
    print(json.dumps(peers.get(asked.form, with_deap_csp)(asked)))
