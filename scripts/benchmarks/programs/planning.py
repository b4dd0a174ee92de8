"""What the programs on schedules and routes are asked, and how deap-csp answers them."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any, NamedTuple


class Request(NamedTuple):
    family: str
    source: str
    folder: str
    form: str  # of the model: one of ours, or a peer's
    seconds: float
    clock: str  # "wall" also counts importing and building, and "search" does not
    until_first: bool  # stop at the first solution
    options: dict[str, Any]  # of deap_csp.solve


def answer(
    request: Request, started: float, problem: Any, plan_of: Callable[[Any], Any]
) -> dict[str, Any]:
    """`started` is the `perf_counter` from before deap-csp was imported."""
    from deap_csp import solve
    from deap_csp.cli.notices import CompilationNotice
    from deap_csp.jit.watching import watching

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
        "plan": plan_of(result),
        "objective": result.objective,
        "bound": result.bound,
    }
