"""Objectives as a study compares them: exactly, and by their gap to the best that any run found."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from deap_csp.compiler.network import Floats
from deap_csp.model.levels import by_level, signed
from deap_csp.model.objective import Rational
from deap_csp.study.reading.statistics import mean_interval
from deap_csp.study.records import Objective, Record, objective_in, unrounded


@dataclass
class Span:
    """The best and the worst objective with which a run on one instance ended."""

    sense: str
    best: Objective | None = None
    worst: Objective | None = None
    senses: tuple[str, ...] = ()  # of each priority, if there are several
    _seen: list[tuple[Rational, ...]] = field(default_factory=list, repr=False)  # only then

    def minimised(self, objective: Objective) -> tuple[Rational, ...]:
        signs = tuple(1 if it == "min" else -1 for it in self.senses or [self.sense])
        return signed(by_level(objective), signs)

    def widen(self, objective: Objective | None) -> None:
        if objective is not None:
            seen = [it for it in (objective, self.best, self.worst) if it is not None]
            seen.sort(key=self.minimised)
            self.best, self.worst = seen[0], seen[-1]
            if self.senses:
                insort(self._seen, self.minimised(objective))

    def gap(self, objective: Objective | None) -> float:
        """From the best, in per cent of it, or of the worst if it is 0. No solution: infinite.

        With priorities it is that of the highest on which any runs differ.
        """
        if objective is None or self.best is None:
            return math.inf
        own, best, worst = map(by_level, (objective, self.best, self.worst))
        at = next((at for at, it in enumerate(best) if it != worst[at]), len(best) - 1)
        if own[:at] != best[:at]:  # a step on the way
            return math.inf
        return float(100 * abs(Fraction(own[at] - best[at]) / (best[at] or worst[at] or 1)))

    def tie_break(self, objective: Objective | None) -> float:
        """With priorities, the share of the runs that ended better. A gap sees only one level."""
        if objective is None or not self._seen:
            return 0.0
        return bisect_left(self._seen, self.minimised(objective)) / len(self._seen)

    def gaps_over_time(self, record: Record, x: str) -> list[tuple[float, float]]:
        """The moment, in `x`, and the gap of each better solution of a run."""
        steps = ((step[x], self.gap(objective_in(step))) for step in record["history"])
        return [(moment, gap) for moment, gap in steps if gap < math.inf]


def objective_measures(gaps: Floats, objectives: Sequence[Any], span: Span | None) -> Record:
    """Of the runs that found a solution. Objectives mean something only within one `span`."""
    gaps = np.sort(gaps[np.isfinite(gaps)])
    row: dict[str, Any] = dict.fromkeys(["best", "mean", "mean_low", "mean_high"])
    if span is not None and objectives and span.senses:  # tuples have no mean
        row["best"] = tuple(map(unrounded, min(objectives, key=span.minimised)))
    elif span is not None and objectives:
        row["best"] = unrounded(min(objectives, key=span.minimised))
        mean = Fraction(sum(objectives), len(objectives))
        row["mean"] = int(mean) if mean.denominator == 1 else float(mean)
        values = np.array(sorted(objectives), dtype=np.float64)
        row["mean_low"], row["mean_high"] = mean_interval(values, -math.inf)
    row["gap"] = float(gaps.mean()) if gaps.size else None
    row["gap_low"], row["gap_high"] = mean_interval(gaps)
    return row
