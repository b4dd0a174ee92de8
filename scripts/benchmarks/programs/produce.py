"""produce JSON: state a production plan, solve it, and print the quantities. See `Request`."""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterator
from typing import Any

from ..models.production import MOST, Plant, generated, problem_of
from .deadline import Deadline
from .planning import Request, answer


def with_deap_csp(request: Request, plant: Plant) -> dict[str, Any]:
    started = time.perf_counter()
    problem, plan = problem_of(plant, request.form)
    return answer(request, started, problem, lambda it: [[*map(it.value, row)] for row in plan])


def _limits(plant: Plant) -> Iterator[list[int]]:
    """The peers get the tight big M that an expert would write."""
    for demands, hours in zip(plant.demands, plant.hours):
        most = min(MOST, plant.capacity // hours)
        yield [min(most, sum(demands[month:])) for month in range(len(demands))]


def with_cp_sat(request: Request, plant: Plant) -> dict[str, Any]:
    deadline = Deadline(request.seconds)
    from ortools.sat.python import cp_model

    model, solver, plan, costs = cp_model.CpModel(), cp_model.CpSolver(), [], []
    for product, limits in enumerate(_limits(plant)):
        plan.append([model.new_int_var(0, most, "") for most in limits])
        before: Any = 0
        for made, most, demand in zip(plan[-1], limits, plant.demands[product]):
            stock, is_set_up = model.new_int_var(0, MOST, ""), model.new_bool_var("")
            model.add(stock == before + made - demand)
            model.add(made <= most * is_set_up)
            costs += [plant.setup_costs[product] * is_set_up, plant.holding_costs[product] * stock]
            before = stock
    for column in zip(*plan):
        model.add(sum(by * it for by, it in zip(plant.hours, column)) <= plant.capacity)
    model.minimize(sum(costs))
    solver.parameters.num_workers = 8
    solver.parameters.max_time_in_seconds = deadline.hand_over()
    verdict = solver.status_name(solver.solve(model))
    if verdict not in ("OPTIMAL", "FEASIBLE"):
        return {"status": "UNSAT" if verdict == "INFEASIBLE" else "UNKNOWN"}
    found = [[*map(solver.value, row)] for row in plan]
    return {"status": "OPTIMUM" if verdict == "OPTIMAL" else "SAT", "plan": found}


def with_highs(request: Request, plant: Plant) -> dict[str, Any]:
    """It chooses the set-ups for real quantities, and then whole quantities for those."""
    deadline = Deadline(request.seconds)
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp

    limits, (products, months) = np.ravel([*_limits(plant)]), np.shape(plant.demands)
    cells, loads = len(limits), np.kron(plant.hours, np.eye(months))
    carried, one = np.kron(np.eye(products), np.eye(months, k=-1) - np.eye(months)), np.eye(cells)
    holding, setups = np.repeat([plant.holding_costs, plant.setup_costs], months, axis=1)
    seconds, may_make = deadline.hand_over(), np.ones(cells)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # it prints notes, whatever its options
    for unit in (100_000, 1):  # its cuts are far stronger on small numbers
        demands = np.ravel(plant.demands) / unit
        found = milp(  # on the quantities, the stocks and the set-ups
            np.concatenate([0 * holding, holding, setups / unit]),
            integrality=np.repeat([unit == 1, False, True], cells),
            bounds=Bounds(0, np.concatenate([limits / unit, [MOST / unit] * cells, may_make])),
            constraints=[
                LinearConstraint(np.hstack([one, carried, 0 * one]), demands, demands),
                LinearConstraint(
                    np.hstack([loads, 0 * loads, 0 * loads]), 0, plant.capacity / unit
                ),
                LinearConstraint(np.hstack([one, 0 * one, -np.diag(limits / unit)]), ub=0),
            ],
            options={"time_limit": seconds},
        )
        if found.x is None:
            return {"status": "UNKNOWN"}
        quantities, _, may_make = found.x.round().astype(int).reshape(3, cells)
        limits = limits * may_make
    return {"status": "SAT", "plan": quantities.reshape(-1, months).tolist()}


if __name__ == "__main__":
    asked = Request(**json.loads(sys.argv[1]))
    solver = {"cp-sat": with_cp_sat, "highs": with_highs}.get(asked.form, with_deap_csp)
    with open(os.dup(sys.stdout.fileno()), "w") as output:
        json.dump(solver(asked, generated(int(asked.source.split("-")[1]))), output)
