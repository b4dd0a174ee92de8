"""Shops and projects as problems, written as a newcomer would: with tasks, or with starts."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import deap_csp
from deap_csp import Problem, Result, Term, maximum

from .projects import Project
from .shops import Job, Shop, Step


def problem_of(data: Shop | Project, with_tasks: bool = True) -> Problem:
    if isinstance(data, Shop):
        return shop_with_tasks(data) if with_tasks else shop_with_no_overlap(data)
    return project_with_tasks(data) if with_tasks else project_with_cumulative(data)


def plan_of(data: Shop | Project, problem: Problem, result: Result) -> Any:
    """A shop's `Plan`, or a project's starts."""
    tasks = problem.tasks

    def start(name: Any) -> int:
        return result.value(tasks[name].start if tasks else problem[name])

    if isinstance(data, Project):
        return list(map(start, range(len(data.activities))))
    plan: list[list[tuple[int, int]]] = [[] for _ in data.jobs]
    for step, lengths in data.steps.items():
        if not tasks:
            plan[step[0]].append((min(lengths), start(step)))
        elif result.value(tasks[step].present):
            plan[step[0]].append((result.value(tasks[step].resource), start(step)))
    return [placed or None for placed in plan]


def shop_with_tasks(shop: Shop) -> Problem:
    """A task is named (job, place), and a resource by its machine's number."""

    def setup(first: Step, second: Step) -> int:
        return shop.setups[shop.jobs[first[0]].family][shop.jobs[second[0]].family]

    problem = Problem("shop")
    for machine in shop.machines:
        problem.add_resource(
            machine, setup=setup if shop.setups else None, breaks=shop.breaks.get(machine, ())
        )
    tasks = [
        [
            problem.add_task(
                (number, place), range(shop.horizon), length=step, optional=job.penalty is not None
            )
            for place, step in enumerate(job.steps)
        ]
        for number, job in enumerate(shop.jobs)
    ]
    for job, steps in zip(shop.jobs, tasks):
        for first, second in pairwise(steps):
            problem.add_constraint(
                first.end == second.start if shop.no_wait else first.end <= second.start
            )
            if job.penalty is not None:
                problem.add_constraint(first.present == second.present)
    for (one, place), (other, other_place) in shop.pairs:
        problem.add_constraint(tasks[one][place].resource == tasks[other][other_place].resource)
    lasts = [steps[-1] for steps in tasks]
    if shop.has_due_dates:
        problem.minimize(sum(_cost(job, it.end, it.present) for job, it in zip(shop.jobs, lasts)))
    else:
        problem.minimize(maximum(last.end for last in lasts))
    return problem


def _cost(job: Job, end: Term, present: Term) -> Term:
    cost = job.weight * maximum(end - job.due, 0)
    if job.early_weight:
        cost += job.early_weight * maximum(job.due - end, 0)
    if job.penalty is not None:
        cost += job.penalty * ~present
    return cost


def shop_with_no_overlap(shop: Shop) -> Problem:
    """Of a plain job shop. A start is named (job, place)."""
    problem = Problem("job shop")
    starts: dict[int, list[Term]] = {machine: [] for machine in shop.machines}
    lengths: dict[int, list[int]] = {machine: [] for machine in shop.machines}
    ends = []
    for number, job in enumerate(shop.jobs):
        end = None
        for place, step in enumerate(job.steps):
            [(machine, length)] = step.items()
            start = problem.add_variable((number, place), range(shop.horizon))
            starts[machine].append(start)
            lengths[machine].append(length)
            if end is not None:
                problem.add_constraint(end <= start)
            end = start + length
        ends.append(end)
    for machine in starts:
        problem.add_constraint(deap_csp.NoOverlap(lengths[machine]), starts[machine])
    problem.minimize(maximum(ends))
    return problem


def project_with_tasks(project: Project) -> Problem:
    """Tasks and resources are named by their numbers."""
    problem, times = Problem("project"), range(project.horizon)
    for resource, capacity in enumerate(project.capacities):
        problem.add_resource(resource, capacity=capacity)
    tasks = []
    for number, activity in enumerate(project.activities):
        uses = {resource: demand for resource, demand in enumerate(activity.demands) if demand}
        tasks.append(problem.add_task(number, times, length=activity.length, uses=uses))
    for task, activity in zip(tasks, project.activities):
        for successor in activity.successors:
            problem.add_constraint(task.end <= tasks[successor].start)
    problem.minimize(maximum(task.end for task in tasks))
    return problem


def project_with_cumulative(project: Project) -> Problem:
    """A start is named by its activity's number."""
    problem = Problem("project")
    lengths = [activity.length for activity in project.activities]
    starts = list(problem.add_variables(range(len(lengths)), range(project.horizon)).values())
    for start, activity in zip(starts, project.activities):
        for successor in activity.successors:
            problem.add_constraint(start + activity.length <= starts[successor])
    for resource, capacity in enumerate(project.capacities):
        demands = [activity.demands[resource] for activity in project.activities]
        problem.add_constraint(deap_csp.Cumulative(lengths, demands, capacity), starts)
    problem.minimize(maximum(start + length for start, length in zip(starts, lengths)))
    return problem
