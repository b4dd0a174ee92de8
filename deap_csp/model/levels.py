"""Objectives and wishes of several priorities, of which the higher decides first."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from deap_csp.model.constraint import Constraint
from deap_csp.model.objective import Number, Rational, Valuation
from deap_csp.model.reporting import negated
from deap_csp.model.values import exactly

_STEEPNESS = 10


@dataclass(frozen=True, eq=False)
class Levels:
    """Works out a lexicographic objective, as a `Valuation` does a plain one."""

    valuations: tuple[Valuation, ...]  # from the highest priority down

    @property
    def wishes(self) -> list[Constraint]:
        return [wish for level in self.valuations for wish in level.wishes]

    @property
    def is_function(self) -> bool:
        return any(level.is_function for level in self.valuations)

    def __call__(self, assignment: Mapping[Any, Any]) -> tuple[Rational, ...]:
        """Exactly, for objectives that are terms."""
        return tuple(level(assignment) for level in self.valuations)

    def reported(self, assignment: Mapping[Any, Any]) -> tuple[Number, ...]:
        return tuple(level.reported(assignment) for level in self.valuations)


class LexicographicCost(tuple[Number, ...]):
    """The cost where only Python knows the levels: each of them, negated if it is maximised."""

    def __sub__(self, other: LexicographicCost) -> Any:
        """Only the last level can be traded, so a difference in any other is infinite."""
        if self[:-1] != other[:-1]:
            return math.inf if self > other else -math.inf
        return 0 if self[-1] == other[-1] else exactly(self[-1]) - exactly(other[-1])

    def blended(self, typical: LexicographicCost) -> float:
        """One number to steer a walk by. Each level counts far less than the one above it."""
        total, weight = 0.0, 1.0
        for place, (own, usual) in enumerate(zip(map(float, self), map(float, typical))):
            if math.isinf(own):
                return own
            if place:
                weight /= _STEEPNESS * (1 + (abs(usual) if math.isfinite(usual) else 0))
            total += weight * own
        return total


def signed(numbers: tuple[Number, ...], signs: tuple[int, ...]) -> tuple[Number, ...]:
    """From objectives to what is minimised, or back."""
    return tuple(number if sign > 0 else negated(number) for number, sign in zip(numbers, signs))


def by_level(objective: Any) -> tuple[Number, ...]:
    """A plain objective is one level."""
    return objective if isinstance(objective, tuple) else (objective,)
