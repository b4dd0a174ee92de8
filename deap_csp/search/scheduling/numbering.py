"""Number the tasks so that precedences point forwards, and group them into blocks and jobs."""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from deap_csp.compiler.scheduling.schedule import Precedence, Schedule, Task
from deap_csp.pulse import paced
from deap_csp.search.scheduling.tuning import Tuning


class Numbering(NamedTuple):
    """A *block* is a task, or several that maximum lags tie together. It is placed as one."""

    blocks: list[list[int]]  # of the schedule's tasks, in an order that respects the precedences
    ordered: range  # the blocks whose order matters; the sources precede them and the sinks follow
    jobs: list[int]  # by block: a number that the ordered ones share if precedences join them


def numbering_of(schedule: Schedule) -> Numbering:
    tasks, arcs = schedule.tasks, schedule.precedences
    blocks = [[task] for task in range(len(tasks))]
    order, successors = _sorted(blocks, arcs)
    if len(order) < len(blocks):
        blocks, arcs = _without_cycles(len(tasks), arcs)
        order, successors = _sorted(blocks, arcs)
    sinks: set[int] = set()
    for block in paced(reversed(order)):
        is_idle = all(_is_milestone(tasks[task]) for task in blocks[block])
        if is_idle and sinks.issuperset(successors[block]):
            sinks.add(block)
    sources, ordered, is_held = [], [], [False] * len(blocks)
    for block in paced(it for it in order if it not in sinks):
        is_settled = all(_is_milestone(tasks[it]) or _is_fixed(tasks[it]) for it in blocks[block])
        if is_settled and not is_held[block]:
            sources.append(block)
            continue
        ordered.append(block)
        for later in successors[block]:
            is_held[later] = True
    order = [*sources, *ordered, *(block for block in order if block in sinks)]
    jobs = _components(len(blocks), ((it, successors[it] - sinks) for it in ordered))
    span = range(len(sources), len(sources) + len(ordered))
    return Numbering([blocks[it] for it in order], span, [jobs[it] for it in order])


def _is_milestone(task: Task) -> bool:
    return not any(mode.demands for mode in task.modes)


def _is_fixed(task: Task) -> bool:
    return len(task.modes) == 1 and task.modes[0].earliest == task.modes[0].latest


def _sorted(
    blocks: Sequence[list[int]], arcs: Iterable[Precedence]
) -> tuple[list[int], list[set[int]]]:
    """The blocks that no cycle holds up, as near their given order as can be; their successors."""
    block_of = {task: number for number, block in enumerate(blocks) for task in block}
    successors: list[set[int]] = [set() for _ in blocks]
    waiting = [0] * len(blocks)
    for arc in paced(arcs):
        before, after = block_of[arc.before], block_of[arc.after]
        if before != after and after not in successors[before]:
            successors[before].add(after)
            waiting[after] += 1
    ready, order = [block for block, count in enumerate(waiting) if not count], []
    for _ in paced(blocks):
        if not ready:
            break
        order.append(block := heapq.heappop(ready))
        for later in successors[block]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(ready, later)
    return order, successors


def _without_cycles(count: int, arcs: list[Precedence]) -> tuple[list[list[int]], list[Precedence]]:
    """Blocks, and the arcs that order them. A cycle that is too large loses its maximum lags."""
    import networkx as nx

    for is_dropped in (lambda arc: max(arc.lags) + max(arc.leads) < 0, lambda _: True, None):
        graph = nx.DiGraph((arc.before, arc.after) for arc in paced(arcs))
        graph.add_nodes_from(range(count))
        parts = sorted(map(sorted, nx.strongly_connected_components(graph)))
        large = {it: part[0] for part in parts if len(part) > Tuning.LARGEST_BLOCK for it in part}
        if is_dropped is None or not large:
            break
        is_within = [large.get(arc.before, -1) == large.get(arc.after) for arc in paced(arcs)]
        arcs = [arc for arc, within in zip(arcs, is_within) if not (within and is_dropped(arc))]
    part_of = {task: number for number, part in enumerate(parts) for task in part}
    inner: list[list[Precedence]] = [[] for _ in parts]
    for arc in paced(arcs):
        if part_of[arc.before] == part_of[arc.after]:
            inner[part_of[arc.before]].append(arc)
    return [_by_earliest_start(*each) for each in paced(zip(parts, inner))], arcs


def _by_earliest_start(block: list[int], arcs: list[Precedence]) -> list[int]:
    starts = dict.fromkeys(block, 0)
    for _ in paced(block):
        for before, after, lags, leads in arcs:
            starts[after] = max(starts[after], starts[before] + max(lags) + min(leads))
    return sorted(block, key=starts.__getitem__)


def _components(count: int, neighbours: Iterable[tuple[int, set[int]]]) -> list[int]:
    parents = list(range(count))

    def root(node: int) -> int:
        while parents[node] != node:
            parents[node] = node = parents[parents[node]]
        return node

    for node, others in paced(neighbours):
        for other in others:
            parents[root(other)] = root(node)
    return list(map(root, paced(range(count))))
