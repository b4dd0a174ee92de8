"""When a solution is good enough: near enough to the bound, or as good as a target."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.levels import by_level, signed
from deap_csp.model.objective import Number, Rational
from deap_csp.model.problem import Problem
from deap_csp.model.values import exact, exactly
from deap_csp.parameters import Gap, checked
from deap_csp.wording import counted


@dataclass(frozen=True)
class Sufficiency:
    signs: tuple[int, ...]  # by level: -1 if it is maximised
    gap: Rational | None
    target: tuple[Number, ...] | None  # as it is minimised

    def reason_to_stop(self, objective: Any, bound: Any) -> str | None:
        """The gap is that of the last level, and counts once the others are proved."""
        best = self._minimised(objective)
        if self.target is not None and best <= self.target:
            return "target"
        if self.gap is None or bound is None:
            return None
        least = self._minimised(bound)
        is_near = best[:-1] == least[:-1] and best[-1] - least[-1] <= self.gap * abs(best[-1])
        return "gap" if is_near else None

    def _minimised(self, objective: Any) -> tuple[Number, ...]:
        return signed(tuple(map(exactly, by_level(objective))), self.signs)


def checked_sufficiency(problem: Problem, gap: Any, target: Any) -> Sufficiency | None:
    """None if the user has asked for the optimum."""
    if gap is None and target is None:
        return None
    signs = tuple(level.sign for level in problem._levels().values())
    if not signs:
        name = "target" if gap is None else "gap"
        raise InputError(f"{name} needs a problem with an objective or wishes")
    gap = None if gap is None else exact(checked("gap", gap, Gap))
    if problem._annotations.unbounded:  # the bounds hold only for a part of some domains
        gap = None
    return Sufficiency(signs, gap, None if target is None else _checked_target(target, signs))


def _checked_target(target: Any, signs: tuple[int, ...]) -> tuple[Number, ...]:
    is_several = isinstance(target, Sequence) and not isinstance(target, str)
    numbers = target if is_several or getattr(target, "ndim", 0) == 1 else [target]
    if len(numbers) != len(signs) or not all(map(_is_number, numbers)):
        wanted = f"{counted(len(signs), 'number')}, one for each priority from the highest"
        wanted = wanted if signs[1:] else "a number"
        raise InputError(f"target must be {wanted}, not {target!r}")
    return signed(tuple(map(exactly, numbers)), signs)


def _is_number(value: Any) -> bool:
    """With an infinity, any value of a level will do."""
    number = None if isinstance(value, bool) else exactly(value)
    return type(number) in (int, Fraction) or (type(number) is float and math.isinf(number))
