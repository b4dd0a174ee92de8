"""The short rule that a planner might write instead of using a solver."""

from __future__ import annotations

from bisect import insort
from typing import TypeAlias

from ..models.shops import Plan, Shop

Queue: TypeAlias = list[tuple[int, int, int]]  # the start, end and family of a machine's steps


def greedy_plan(shop: Shop) -> Plan:
    """Whole jobs by due date and then weight, each step in the gap where it ends first."""
    queues: dict[int, Queue] = {machine: [] for machine in shop.machines}
    plan: list[list[tuple[int, int]]] = [[] for _ in shop.jobs]
    for number, job in sorted(enumerate(shop.jobs), key=lambda it: (it[1].due, -it[1].weight)):
        end = 0
        for step in job.steps:
            end, machine = min(
                (_first_gap(shop, it, queues[it], end, length, job.family) + length, it)
                for it, length in step.items()
            )
            insort(queues[machine], (end - step[machine], end, job.family))
            plan[number].append((machine, end - step[machine]))
    return plan


def _first_gap(shop: Shop, machine: int, queue: Queue, start: int, length: int, family: int) -> int:
    def setup(first: int, second: int) -> int:
        return shop.setups[first][second] if shop.setups else 0

    def outside_breaks(start: int) -> int:
        for since, until in shop.breaks.get(machine, ()):
            if start < until and since < start + length:
                start = until
        return start

    trial = outside_breaks(start)
    for since, until, other in queue:
        if trial + length + setup(family, other) <= since:
            break
        trial = outside_breaks(max(start, until + setup(other, family)))
    return trial
