"""How long the walks of tabu search are, and how often one takes a long tenure."""

from __future__ import annotations

import math
import random

from deap_csp.run.bandit import Bandit
from deap_csp.run.budget import Budget
from deap_csp.search.local.tuning import Tuning


class TabuSchedule:
    """What one run has learned. Short walks make a population converge soon, but less deeply."""

    def __init__(self, budget: Budget) -> None:
        self._budget, self._growth = budget, Tuning.FIRST_GROWTH
        self._walks_again = Bandit((True, False), Tuning.LONG_EVENLY, Tuning.LONG_FADING)
        for _ in range(round(1 / Tuning.LONG_FADING)):
            self.note_second_walk(0.5)

    @property
    def patience(self) -> int:
        """It grows only with the root of the steps so far, so that generations stay affordable."""
        count, root = self._budget.network.n_variables, math.isqrt(self._budget.evaluations)
        return Tuning.TABU_PATIENCE + Tuning.FOR_A_VERTEX * count + int(self._growth * root)

    def lengthen(self) -> None:
        """The population has converged on no solution."""
        self._growth = min(2 * self._growth, Tuning.MOST_GROWTH)

    def second_tenure(self) -> int | None:
        """The tenure of a walk that is to follow one with the short tenure, if any."""
        return random.choice(Tuning.LONG_TENURES) if self._walks_again.draw() else None

    def note_second_walk(self, gain: float) -> None:
        """1 if it gained. One that did not speaks for leaving it out."""
        self._walks_again.observe(True, gain, 1)
        self._walks_again.observe(False, 1 - gain, 1)
