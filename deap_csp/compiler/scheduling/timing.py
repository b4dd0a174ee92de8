"""The tasks that have been found so far, and what a sum of views says about them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.scheduling.linear import Total, quotient
from deap_csp.compiler.scheduling.schedule import FURTHEST, NO_CHOICE, Anchor, Mode, Task
from deap_csp.compiler.views import Scale
from deap_csp.model.domain import MOST_EVEN
from deap_csp.model.reporting import Rational


class Reading(NamedTuple):
    """A total as slopes on the starts of tasks, tables on choices, and a constant."""

    slopes: dict[int, Rational]
    tables: dict[int, list[Rational]]
    constant: Rational


class Timing:
    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.tasks: list[Task] = []
        self.anchors: dict[int, Anchor] = {}  # helpers too
        self.choices: set[int] = set()
        self._lines: dict[Any, tuple[Rational, Rational] | None] = {}
        self._listings: dict[Any, tuple[Longs, Longs]] = {}

    def add_task(self, earliest: int, latest: int, choice: int = NO_CHOICE) -> int:
        modes = 1 if choice == NO_CHOICE else self.sizes[choice]
        self.tasks.append(Task([Mode(earliest, latest) for _ in range(modes)], choice))
        if choice != NO_CHOICE:
            self.choices.add(choice)
        return len(self.tasks) - 1

    def add_variable(self, variable: int, times: range | Longs, choice: int = NO_CHOICE) -> bool:
        """A task that starts at `times[index of the variable]`, unless those are too far off.

        Times with gaps are listed, so they must not be too many either.
        """
        if not isinstance(times, range) and len(steps := np.unique(np.diff(times))) == 1:
            times = range(times[0], times[-1] + steps[0], steps[0])
        ends = (times[0], times[-1]) if isinstance(times, range) else (times.min(), times.max())
        earliest, latest = sorted(map(int, ends))
        if max(-earliest, latest) >= FURTHEST or MOST_EVEN < len(times) <= latest - earliest:
            return False
        task = self.add_task(earliest, latest, choice)
        modes = len(self.tasks[task].modes)
        if isinstance(times, range) and abs(times.step) == 1:
            self.anchors[variable] = Anchor(task, times.step, [-times[0] * times.step] * modes)
            return True
        if (key := times if isinstance(times, range) else times.tobytes()) not in self._listings:
            indices = np.argsort(times)
            self._listings[key] = np.asarray(times)[indices], indices
        self.tasks[task].starts, indices = self._listings[key]
        self.anchors[variable] = Anchor(task, 0, [0] * modes, indices)
        return True

    def unknown(self, total: Total) -> set[int]:
        variables = (view.variable for _, view in total.terms)
        return {it for it in variables if it not in self.anchors and it not in self.choices}

    def read(self, total: Total) -> Reading | None:
        """None if it has another variable, or is not linear in a start."""
        slopes: dict[int, Rational] = {}
        tables: dict[int, list[Rational]] = {}
        constant = total.constant
        for factor, (variable, scale) in total.terms:
            if variable in self.choices:
                _add(tables, variable, factor, scale.values.tolist())
                continue
            anchor = self.anchors.get(variable)
            if anchor is None or (line := self._line(anchor, scale)) is None:
                return None
            slopes[anchor.task] = slopes.get(anchor.task, 0) + factor * line[0]
            constant += factor * (line[1] + scale.step * anchor.bases[0])
            if len(anchor.bases) > 1 and min(anchor.bases) < max(anchor.bases):
                shifts = [base - anchor.bases[0] for base in anchor.bases]
                _add(tables, self.tasks[anchor.task].choice, factor * scale.step, shifts)
        return Reading({task: it for task, it in slopes.items() if it}, tables, constant)

    def _line(self, anchor: Anchor, scale: Scale) -> tuple[Rational, Rational] | None:
        """The scale's slope in the task's start, and its value at 0 but for the anchor's base."""
        if anchor.indices is None:
            return (scale.step * anchor.stride, scale.offset) if scale.table is None else None
        if (key := (id(anchor.indices), scale)) not in self._lines:
            values, times = scale.values[anchor.indices], self.tasks[anchor.task].starts
            assert times is not None
            slope = quotient(int(values[1] - values[0]), int(times[1] - times[0]))
            rises, runs = np.diff(values).astype(object), np.diff(times).astype(object)
            is_line = (rises * slope.denominator == runs * slope.numerator).all()
            self._lines[key] = (slope, int(values[0]) - slope * int(times[0])) if is_line else None
        return self._lines[key]

    def by_mode(self, reading: Reading, *tasks: int) -> list[list[Rational]] | None:
        """For each task, its part of the tables by mode. The first has the constant too."""
        tables, parts = dict(reading.tables), []
        for task in map(self.tasks.__getitem__, tasks):
            parts.append(tables.pop(task.choice, [0] * len(task.modes)))
        parts[0] = [entry + reading.constant for entry in parts[0]]
        return None if tables else parts

    def narrow(self, task: int, windows: Iterable[tuple[Rational, Rational]]) -> bool:
        """Keep each mode's start within a window. False, with no change, if it cannot be done."""
        own = self.tasks[task]
        kept = [
            (max(mode.earliest, math.ceil(low)), min(mode.latest, math.floor(high)))
            for mode, (low, high) in zip(own.modes, windows)
        ]
        if own.is_maximum and kept[0][0] > own.modes[0].earliest:
            return False
        for mode, (earliest, latest) in zip(own.modes, kept):
            if earliest <= latest:
                mode.earliest, mode.latest = earliest, latest
            else:
                mode.latest = mode.earliest - 1
        return True


def _add(tables: dict[int, list[Rational]], choice: int, factor: Rational, more: list[int]) -> None:
    known = tables.get(choice) or [0] * len(more)
    tables[choice] = [entry + factor * added for entry, added in zip(known, more)]


def window_of(slope: Rational, rest: Rational, low: Rational, high: Rational) -> tuple[Any, Any]:
    """The least and the greatest t at which `slope * t + rest` lies from `low` to `high`."""
    ends = quotient(low - rest, slope), quotient(high - rest, slope)
    return ends if slope > 0 else ends[::-1]
