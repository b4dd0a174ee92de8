"""The tasks of one resource in whole numbers, which say just what the user's own values do."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.model.limits import limits
from deap_csp.model.measures import NUMBER, Amount, Measure, Steps, common_grain
from deap_csp.model.schedules.resource import Resource, pauses_of, setup_amount
from deap_csp.model.schedules.task import Mode, Task, starts_of
from deap_csp.model.schedules.times import calendar_of
from deap_csp.model.values import exact
from deap_csp.pulse import paced

_MOST_CLOSED = 200  # families among which the shortest ways are worked out


class Grid:
    """Every start, set-up and end of a break is a whole number of `steps`.

    An end is only compared with those, so a length is rounded up to the next step.
    """

    def __init__(self, resource: Resource, tasks: Sequence[Task]) -> None:
        self._name, self._tasks = resource.name, tasks
        domains = dict.fromkeys(map(starts_of, tasks))
        measures: list[Measure] = [it.measure for it in domains if it.measure]
        calendar = calendar_of(starts_of(tasks[0])[0])
        origin = 0 if calendar == NUMBER else min(it.origin for it in measures)
        pauses = pauses_of(resource, calendar)
        codes, spans = _setups(resource, [task.name for task in tasks], calendar)
        moments = chain((it.origin for it in measures), *pauses)
        grains = [int(calendar == NUMBER), *spans, *(it.grain for it in measures)]
        grain = common_grain([*grains, *(it - origin for it in moments)])
        self.steps = Steps(origin, grain)
        self.breaks = [
            ((one - origin) // grain, (other - origin) // grain) for one, other in pauses
        ]
        self.families, between = _families(codes)
        self.setups = np.array([it // grain for it in spans], dtype=object)[between]
        """By two families. Without set-ups there is one family."""
        amounts = {mode.uses.get(self._name, 0) for it in tasks for mode in it._modes.values()}
        unit = common_grain([*map(exact, (*amounts, resource.capacity)), 1])
        self._heights = {amount: exact(amount) // unit for amount in amounts}
        self.capacity: int = exact(resource.capacity) // unit

    def length(self, mode: Mode) -> int:
        """0 where the task is not on this resource."""
        return -(-mode.span // self.steps.grain) if self._name in mode.uses else 0

    def height(self, mode: Mode) -> int:
        return self._heights[mode.uses.get(self._name, 0)]

    @property
    def is_unary(self) -> bool:
        """Whether no two tasks fit at once."""
        return all(2 * height > self.capacity for height in self._heights.values() if height)

    @property
    def has_setups(self) -> bool:
        return bool(self.setups.any())

    @cached_property
    def least_gaps(self) -> NDArray[np.int64]:
        """By two families: the least time between two tasks, with or without others between."""
        gaps = self.setups.astype(np.int64)
        shortest = np.full(len(gaps), gaps.max())
        for family, task in paced(zip(self.families.tolist(), self._tasks)):
            lengths = filter(None, map(self.length, task._modes.values()))
            shortest[family] = min(int(shortest[family]), *lengths)
        if len(gaps) > _MOST_CLOSED:
            detour = gaps.min(axis=1)[:, None] + shortest.min() + gaps.min(axis=0)
            return np.minimum(gaps, detour)
        for family in paced(range(len(gaps))):
            gaps = np.minimum(gaps, gaps[:, [family]] + shortest[family] + gaps[family])
        return gaps


def _setups(
    resource: Resource, names: Sequence[Hashable], calendar: Hashable
) -> tuple[NDArray[np.int32], list[Amount]]:
    """The distinct set-ups in order; and for each two tasks, the place of theirs among those."""
    count, setup = len(names), resource.setup
    if setup is None or count < 2:
        return np.zeros((count, 0), dtype=np.int32), [0]
    what = f"the set-ups among its {count:,} tasks"
    limits.check("network_bytes", 16 * count**2, f"{what} need {16 * count**2:,} bytes")
    found: dict[Amount, int] = {}
    known: dict[Any, int] = {}

    def code_of(span: Any, first: Hashable, second: Hashable) -> int:
        try:
            return known[span]
        except (KeyError, TypeError):
            amount = setup_amount(calendar, span, first, second)
        return known.setdefault(span, found.setdefault(amount, len(found)))

    codes = np.full((count, count), code_of(0, None, None), dtype=np.int32)
    if isinstance(setup, dict) and len(setup) < count**2:
        place = {name: at for at, name in enumerate(names)}
        for (first, second), span in paced(setup.items()):
            if first in place and second in place:
                codes[place[first], place[second]] = code_of(span, first, second)
    else:
        limits.check("predicate_calls", count**2, f"{what} would take {count**2:,} calls")
        between = resource.setup_between
        for at, first in paced(enumerate(names)):
            others = paced(chain(names[:at], names[at + 1 :]))
            row = [code_of(between(first, second), first, second) for second in others]
            codes[at, :at], codes[at, at + 1 :] = row[:at], row[at:]
    spans: list[int | Fraction] = sorted(found)
    rank = {span: at for at, span in enumerate(spans)}
    return np.array([rank[span] for span in found], dtype=np.int32)[codes], spans


def _families(codes: NDArray[np.int32]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """The family of each task, and the codes between families: alike tasks share one."""
    if not codes.size:
        return np.zeros(len(codes), dtype=np.int32), np.zeros((1, 1), dtype=np.int32)
    # No task follows itself, so any diagonal is right. Within a family a set-up is mostly least.
    np.fill_diagonal(codes, codes.max())
    np.fill_diagonal(codes, codes.min(axis=1))
    known: dict[bytes, int] = {}
    keys = (row.tobytes() + column.tobytes() for row, column in paced(zip(codes, codes.T)))
    families = np.array([known.setdefault(key, len(known)) for key in keys], dtype=np.int32)
    examples = np.unique(families, return_index=True)[1]
    return families, codes[np.ix_(examples, examples)]
