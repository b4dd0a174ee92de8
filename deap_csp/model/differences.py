"""How far two plans are apart: the variables in which they differ, less those that say nothing."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from deap_csp.model.problem import Problem
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.schedules.task import mode_in


def distance(
    problem: Problem, one: Mapping[Hashable, Any], other: Mapping[Hashable, Any] | Problem
) -> Any:
    """Between two solutions. With the problem as the `other`, it is a term."""
    return sum(_differences(problem, one, other))


def _differences(problem: Problem, one: Mapping[Hashable, Any], other: Any) -> Iterator[Any]:
    plain = dict(one)
    for routes in problem.routes.values():
        yield from _broken_pairs(routes._fleet, one, other)
        for name in routes._fleet.variables:
            del plain[name]
    for task in problem.tasks.values():
        if not all(mode.present for mode in task._modes.values()):
            time = plain.pop(task.start.name)
            if mode_in(task, one).present:
                is_present = task.present if other is problem else mode_in(task, other).present
                yield is_present & (other[task.start.name] != time)
    for name, value in plain.items():
        yield other[name] != value


def _broken_pairs(fleet: Fleet, one: Mapping[Hashable, Any], other: Any) -> Iterator[Any]:
    """For each stop, whether another stop or another vehicle's end follows it.

    A stop whose two neighbours only change places does not count. Else the same tours, driven
    backwards or by other vehicles, would be as far away as a plan can be.
    """
    successors = dict(zip(fleet.stops, fleet.variables))
    before = {one[name]: stop for stop, name in successors.items()}
    for (stop, name), vehicle in zip(successors.items(), fleet.variables[len(successors) :]):
        after = one[name]
        differs = other[name] != after
        if after is None:
            differs |= other[vehicle] != one[vehicle]
        elif stop in before:
            differs &= (other[name] != before[stop]) | (other[successors[after]] != stop)
        yield differs
