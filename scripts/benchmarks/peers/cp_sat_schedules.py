"""Shops and projects for CP-SAT. Each function returns one that reads the plan from a solver."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from ..models.projects import Project
from ..models.shops import Job, Shop, Step

Reader = Callable[[Any], Any]


class _Task(NamedTuple):
    start: Any
    end: Any
    on: dict[int, Any]  # a literal for each machine


def state_project(model: Any, project: Project) -> Reader:
    starts = [model.new_int_var(0, project.horizon - 1, "") for _ in project.activities]
    makespan = model.new_int_var(0, project.horizon, "")
    intervals = []
    for start, (length, _, successors) in zip(starts, project.activities):
        intervals.append(model.new_fixed_size_interval_var(start, length, ""))
        for later in [starts[it] for it in successors] or [makespan]:
            model.add(start + length <= later)
    for resource, capacity in enumerate(project.capacities):
        demands = [activity.demands[resource] for activity in project.activities]
        model.add_cumulative(intervals, demands, capacity)
    model.minimize(makespan)
    return lambda solver: list(map(solver.value, starts))


def state_shop(model: Any, shop: Shop) -> Reader:
    steps = shop.steps
    last = shop.horizon + max(max(lengths.values()) for lengths in steps.values())
    present = [True if job.penalty is None else model.new_bool_var("") for job in shop.jobs]
    tasks = {it: _task(model, steps[it], present[it[0]], shop.horizon, last) for it in steps}
    jobs = [[tasks[j, at] for at in range(len(job.steps))] for j, job in enumerate(shop.jobs)]
    for first, second in (pair for job in jobs for pair in pairwise(job)):
        model.add(first.end == second.start if shop.no_wait else first.end <= second.start)
    for machine in shop.machines:
        lengths = {step: own[machine] for step, own in steps.items() if machine in own}
        _state_machine(model, shop, machine, lengths, tasks)
    for one, other in shop.pairs:
        for machine in steps[one].keys() | steps[other].keys():
            model.add(tasks[one].on.get(machine, 0) == tasks[other].on.get(machine, 0))
    ends = [job[-1].end for job in jobs]
    if shop.has_due_dates:
        model.minimize(sum(_cost(model, *it, last) for it in zip(shop.jobs, ends, present)))
    else:
        makespan = model.new_int_var(0, last, "")
        model.add_max_equality(makespan, ends)
        model.minimize(makespan)

    def plan(solver: Any) -> Any:
        def place(task: _Task) -> tuple[int, int]:
            [machine] = (it for it, literal in task.on.items() if solver.boolean_value(literal))
            return machine, solver.value(task.start)

        done = map(solver.boolean_value, present)
        return [list(map(place, job)) if is_done else None for job, is_done in zip(jobs, done)]

    return plan


def _task(model: Any, lengths: dict[int, int], present: Any, horizon: int, last: int) -> _Task:
    start = model.new_int_var(0, horizon - 1, "")
    if len(lengths) == 1:
        [(machine, fixed)] = lengths.items()
        return _Task(start, start + fixed, {machine: present})
    on = {machine: model.new_bool_var("") for machine in lengths}
    model.add_exactly_one([*on.values(), *([] if present is True else [~present])])
    end = model.new_int_var(0, last, "")
    length = model.new_int_var(min(lengths.values()), max(lengths.values()), "")
    model.new_interval_var(start, length, end, "")
    for machine, literal in on.items():
        model.add(length == lengths[machine]).only_enforce_if(literal)
    return _Task(start, end, on)


def _state_machine(
    model: Any, shop: Shop, machine: int, lengths: dict[Step, int], tasks: dict[Step, _Task]
) -> None:
    intervals = [
        model.new_optional_fixed_size_interval_var(
            tasks[step].start, length, tasks[step].on[machine], ""
        )
        for step, length in lengths.items()
    ]
    for since, until in shop.breaks.get(machine, ()):
        intervals.append(model.new_fixed_size_interval_var(since, until - since, ""))
    model.add_no_overlap(intervals)
    if not shop.setups:
        return
    nodes = dict(enumerate(lengths, 1))  # node 0 is the machine at rest
    arcs = [(0, 0, model.new_bool_var(""))]
    for node, step in nodes.items():
        arcs += [(0, node, model.new_bool_var("")), (node, 0, model.new_bool_var(""))]
        if (on := tasks[step].on[machine]) is not True:
            arcs.append((node, node, ~on))
    for (tail, first), (head, second) in permutations(nodes.items(), 2):
        if first[0] == second[0] and first > second:
            continue
        follows = model.new_bool_var("")
        gap = lengths[first] + shop.setups[shop.jobs[first[0]].family][shop.jobs[second[0]].family]
        model.add(tasks[first].start + gap <= tasks[second].start).only_enforce_if(follows)
        arcs.append((tail, head, follows))
    model.add_circuit(arcs)


def _cost(model: Any, job: Job, end: Any, present: Any, last: int) -> Any:
    cost = 0 if job.penalty is None else job.penalty * (1 - present)
    for weight, excess in (job.weight, end - job.due), (job.early_weight, job.due - end):
        if weight:
            amount = model.new_int_var(0, max(last, job.due), "")
            if present is True:
                model.add_max_equality(amount, [excess, 0])
            else:
                model.add(amount >= excess).only_enforce_if(present)
            cost += weight * amount
    return cost
