"""The cost of a schedule, or None if it breaks a rule, by plain code that uses no solver."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ..models.projects import Project
from ..models.shops import Job, Plan, Shop


def checked_cost(data: Shop | Project, plan: Any) -> int | None:
    return shop_cost(data, plan) if isinstance(data, Shop) else project_cost(data, plan)


def project_cost(project: Project, starts: Sequence[int]) -> int | None:
    if len(starts) != len(project.activities) or min(starts) < 0:
        return None
    load: Counter[tuple[int, int]] = Counter()
    for start, (length, demands, successors) in zip(starts, project.activities):
        if any(starts[successor] < start + length for successor in successors):
            return None
        for time in range(start, start + length):
            for resource, demand in enumerate(demands):
                load[resource, time] += demand
    if any(used > project.capacities[resource] for (resource, _), used in load.items()):
        return None
    return max(start + activity.length for start, activity in zip(starts, project.activities))


def shop_cost(shop: Shop, plan: Plan) -> int | None:
    if len(plan) != len(shop.jobs):
        return None
    cost, latest_end, machine_of = 0, 0, {}
    queues = defaultdict(list)
    for number, (job, placed) in enumerate(zip(shop.jobs, plan)):
        if placed is None:
            if job.penalty is None:
                return None
            cost += job.penalty
            continue
        if (end := _end(shop, job, placed)) is None:
            return None
        for place, (machine, start) in enumerate(placed):
            queues[machine].append((start, start + job.steps[place][machine], job.family))
            machine_of[number, place] = machine
        cost += job.weight * max(end - job.due, 0) + job.early_weight * max(job.due - end, 0)
        latest_end = max(latest_end, end)
    for queue in queues.values():
        for (_, end, first), (start, _, second) in pairwise(sorted(queue)):
            if start < end + (shop.setups[first][second] if shop.setups else 0):
                return None
    if any(machine_of.get(one) != machine_of.get(other) for one, other in shop.pairs):
        return None
    return cost if shop.has_due_dates else latest_end


def _end(shop: Shop, job: Job, placed: Sequence[tuple[int, int]]) -> int | None:
    """When the job ends, if it keeps the rules that concern it alone."""
    if len(placed) != len(job.steps):
        return None
    end = 0
    for place, (lengths, (machine, start)) in enumerate(zip(job.steps, placed)):
        if machine not in lengths or not end <= start < shop.horizon:
            return None
        if shop.no_wait and place and start != end:
            return None
        end = start + lengths[machine]
        if any(start < until and since < end for since, until in shop.breaks.get(machine, ())):
            return None
    return end
