"""replan ROSTER PEOPLE SECONDS SEED: a solve, its repairs and five alternatives, as JSON."""

import json
import math
import sys
from itertools import combinations
from typing import Any

import deap_csp
from deap_csp.algorithms.calls.diversity import alternatives

from ..models.wished_rosters import fall_sick, generated

COUNT, SICKNESSES, SECONDS_TO_REPAIR = 5, 4, 5


def five_alternatives(problem: Any, seconds: float, seed: int) -> dict[str, Any]:
    """Each is checked again here. `apart` is the least share of cells in which two differ."""
    cells = problem.variables
    found = alternatives(problem, COUNT, differ=len(cells) // 10, seed=seed, time_limit=seconds)
    plans = [it.assignment for it in found if it.assignment and not problem.violated(it.assignment)]
    distances = (sum(one[it] != other[it] for it in cells) for one, other in combinations(plans, 2))
    return {
        "costs": [problem.objective_of(plan) for plan in plans],
        "apart": min(distances, default=0) / len(cells),
    }


def repair(problem: Any, plan: dict[Any, str], seed: int) -> dict[str, Any]:
    """`proving` is the time of the whole call until the number of changes is proved least."""
    shifts, moments = fall_sick(problem, plan, seed), []

    def is_proved(progress: Any) -> bool:
        if progress.objective and progress.objective[0] == progress.bound[0]:
            moments.append(progress.elapsed)
        return bool(moments)

    result = deap_csp.solve(
        problem,
        start=plan,
        change_cost=math.inf,
        seed=seed,
        wall_limit=SECONDS_TO_REPAIR,
        callback=is_proved,
    )
    if result.optimal:  # perhaps before the callback's next turn
        moments.append(result.seconds + result.phases["building"]["seconds"])
    return {"shifts": shifts, "changes": result.changes, "proving": min(moments, default=None)}


def main(roster: str, people: str, seconds: str, seed: str) -> None:
    def problem() -> Any:
        return generated(int(roster), int(people))

    first = deap_csp.solve(problem(), seed=int(seed), time_limit=float(seconds))
    if first.objective is None or first.assignment is None:
        sys.exit("no roster was found to begin with")
    repairs = [
        repair(problem(), first.assignment, 100 * int(roster) + it) for it in range(SICKNESSES)
    ]
    found = five_alternatives(problem(), 3 * float(seconds), int(seed))
    json.dump({"cost": first.objective, **found, "repairs": repairs}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
