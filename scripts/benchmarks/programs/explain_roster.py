"""explain_roster SOLVER ROSTER STYLE SECONDS: time a proof and an explanation, as JSON."""

import json
import sys
import time
from typing import Any

from ..models import impossible_rosters as models


def with_deap_csp(roster: models.Roster, style: str, seconds: float) -> dict[str, Any]:
    """The explanation is of a problem that has not been compiled yet."""
    from deap_csp import explain, solve

    result = solve(models.model(roster, style), seed=1, time_limit=seconds)
    problem, started = models.model(roster, style), time.perf_counter()
    conflict = explain(problem, time_limit=seconds)
    return {
        "outcome": str(result.status),
        "proving": result.seconds,
        "explaining": time.perf_counter() - started,
        "rules": len(conflict),
        "minimal": conflict.minimal,
    }


def with_cp_sat(roster: models.Roster, seconds: float) -> dict[str, Any]:
    """Its core is of assumptions, one for each rule. It does not say whether that is minimal."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 8
    is_refuted = solver.solve(models.cp_sat_model(roster)) == cp_model.INFEASIBLE
    proving, switched = solver.wall_time, models.cp_sat_model(roster, switched=True)
    solver.parameters.linearization_level = 2  # or rules under assumptions get no rows
    has_core = solver.solve(switched) == cp_model.INFEASIBLE
    core = solver.sufficient_assumptions_for_infeasibility() if has_core else ()
    return {
        "outcome": "UNSAT" if is_refuted else "UNKNOWN",
        "proving": proving,
        "explaining": solver.wall_time,
        "rules": len(core),
        "minimal": False,
    }


def main(solver: str, name: str, style: str, seconds: str) -> None:
    roster, limit = models.ROSTERS[name], float(seconds)
    is_ours = solver == "deap-csp"
    answer = with_deap_csp(roster, style, limit) if is_ours else with_cp_sat(roster, limit)
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
