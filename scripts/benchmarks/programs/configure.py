"""configure SOLVER OPTIONS CLICKS: time the open choices after each click, as JSON."""

import json
import random
import sys
import time
from collections.abc import Callable
from typing import Any

from ..models import configurators as models

Possible = Callable[[dict[int, int]], dict[Any, list[int]]]


def with_deap_csp(made: models.Product) -> Possible:
    from deap_csp import possible

    problem = models.model(made)
    return lambda clicked: possible(problem, clicked)


def with_cp_sat(made: models.Product) -> Possible:
    """Each solve must show a new choice, and is hinted towards one for each option.

    That takes far fewer solves than one for each choice. The parameters are tuned for this loop:
    with its defaults, CP-SAT gives up on a hint early, and presolves each time.
    """
    from ortools.sat.python import cp_model

    (built, chosen), chance, solver = (
        models.cp_sat_model(made),
        random.Random(0),
        cp_model.CpSolver(),
    )
    solver.parameters.num_workers, solver.parameters.cp_model_presolve = 1, False
    solver.parameters.linearization_level = solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level, solver.parameters.hint_conflict_limit = 0, 1000

    def possible(clicked: dict[int, int]) -> dict[Any, list[int]]:
        narrowed, unseen = built.clone(), [{*range(len(it))} for it in chosen]
        narrowed.add_bool_and(chosen[option][choice] for option, choice in clicked.items())
        while any(unseen):
            asked = narrowed.clone()
            asked.add_bool_or(own[it] for own, left in zip(chosen, unseen) for it in left)
            for own, left in zip(chosen, unseen):
                if left:
                    asked.add_hint(own[chance.choice(sorted(left))], True)
            if solver.solve(asked) == cp_model.INFEASIBLE:
                break
            for own, left in zip(chosen, unseen):
                left -= {it for it in left if solver.boolean_value(own[it])}
        return {at: sorted({*range(len(chosen[at]))} - left) for at, left in enumerate(unseen)}

    return possible


def session(solver: str, options: int, clicks: int) -> dict[str, Any]:
    """The first call has no click, and includes building. Times are of the processor."""
    made = models.product_of(options)
    possible = (with_deap_csp if solver == "deap-csp" else with_cp_sat)(made)
    clicked, seconds, answers = random.Random(0).sample(range(options), clicks), [], []
    for count in range(clicks + 1):
        started = time.process_time()
        answer = possible({option: made.sold[option] for option in clicked[:count]})
        seconds.append(time.process_time() - started)
        answers.append([*answer.values()])
    return {"seconds": seconds, "answers": answers}


if __name__ == "__main__":
    json.dump(session(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])), sys.stdout)
