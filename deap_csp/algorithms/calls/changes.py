"""The price of changing a start: a wish for each of its decisions to stay as it is."""

from __future__ import annotations

import copy
import math
from collections.abc import Container, Hashable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem
from deap_csp.model.schedules.task import mode_at
from deap_csp.model.terms.term import Term
from deap_csp.model.values import exactly
from deap_csp.pulse import paced


def with_change_costs(
    problem: Problem, start: Mapping[Hashable, Any], stated: Container[Hashable], cost: Any
) -> tuple[Problem, list[Constraint]]:
    """A copy of the problem, and its new wishes. `stated` has the user's own keys of the start.

    At an infinite cost, the changes are counted at a priority above all others.
    """
    priority = 0
    if type(exactly(cost)) is float and cost == math.inf:
        cost, priority = 1, max(problem.priorities, default=-1) + 1
    if isinstance(cost, bool) or type(exactly(cost)) not in (int, Fraction) or cost < 0:
        raise InputError(f"change_cost must be a number of at least 0, not {cost!r}")
    priced = copy.copy(problem)
    wishes = [
        priced.add_constraint(condition, name="changes", weight=cost, priority=priority)
        for condition in _unchanged(priced, start, stated)
    ]
    if priority not in priced.priorities:  # so that the objective has one form, whatever the start
        priced.minimize(0, priority=priority)
    return priced, wishes


def _unchanged(
    problem: Problem, start: Mapping[Hashable, Any], stated: Container[Hashable]
) -> Iterator[Term]:
    """Of a route only the vehicles count, and of a task that is absent, not its start."""
    kept = dict(start)
    for fleet in (routes._fleet for routes in problem.routes.values()):
        for place, name in enumerate(paced(fleet.variables)):
            is_new = kept.get(name) is None and name not in stated
            if place < len(fleet.stops) or is_new:
                kept.pop(name, None)
    for task in paced(problem.tasks.values()):
        if task.start.name in kept and not all(mode.present for mode in task._modes.values()):
            time = kept.pop(task.start.name)
            assert task._choice is not None
            if task._choice.name not in kept or mode_at(task, kept[task._choice.name]).present:
                yield (task.start == time) | ~task.present
    for name, value in paced(kept.items()):
        yield problem[name] == value
