"""Shares work among choices, by what each has gained for it."""

from __future__ import annotations

import math
import random
from collections.abc import Hashable, Iterable, Mapping
from typing import Generic, TypeVar

Arm = TypeVar("Arm", bound=Hashable)


class Turns(Generic[Arm]):
    """Deficit round robin: each arm gets its share of the work, however long its turns are."""

    def __init__(self, arms: Iterable[Arm]) -> None:
        self.debt = dict.fromkeys(arms, 0.0)

    def choose(self, among: Iterable[Arm] | None = None) -> Arm:
        """The arm that is owed most. The first wins a tie."""
        return min(self.debt if among is None else among, key=self.debt.__getitem__)

    def charge(self, arm: Arm, work: float, weights: Mapping[Arm, float]) -> None:
        """`arm` has done work that all should have shared by their `weights`."""
        self.debt[arm] += work
        unit = work / sum(weights.values())
        for each, weight in weights.items():
            self.debt[each] -= weight * unit


class Bandit(Turns[Arm]):
    """`evenly` of the work is shared evenly, and the rest by recent gain for work.

    An arm forgets `fading` of its past at each of its turns. Where gains are rare, `prior` credits
    each arm with so much gain at the usual rate, and a `greed` above 1 favours the best arms more.
    """

    def __init__(
        self,
        arms: Iterable[Arm],
        evenly: float = 0.25,
        fading: float = 0.05,
        prior: float = 0.0,
        greed: int = 1,
    ) -> None:
        super().__init__(arms)
        self._evenly, self._fading, self._prior, self._greed = evenly, fading, prior, greed
        self._gain, self._work = dict(self.debt), dict.fromkeys(self.debt, 1.0)

    def learn(self, arm: Arm, gain: float, work: float, fading: float | None = None) -> None:
        """The end of a turn that `choose` gave."""
        self.observe(arm, gain, work, fading)
        self.charge(arm, work, self.shares())

    def observe(self, arm: Arm, gain: float, work: float, fading: float | None = None) -> None:
        """As `learn`, for a caller that goes by `draw` or by `shares`."""
        keeping = 1 - (self._fading if fading is None else fading)
        self._gain[arm] = keeping * self._gain[arm] + gain
        self._work[arm] = keeping * self._work[arm] + work

    def draw(self) -> Arm:
        """An arm at random, where several turns begin before the outcome of one is known."""
        return random.choices(list(self.debt), list(self.shares().values()))[0]

    def shares(self) -> dict[Arm, float]:
        prior, work = self._prior, self._work
        doubt = prior and prior * sum(work.values()) / (sum(self._gain.values()) + prior)
        rates = {
            arm: ((gain + prior) / (work[arm] + doubt)) ** self._greed
            for arm, gain in self._gain.items()
        }
        total, even = sum(rates.values()), 1 / len(rates)
        if not total:
            return dict.fromkeys(rates, even)
        earned = 1 - self._evenly
        return {arm: self._evenly * even + earned * (rate / total) for arm, rate in rates.items()}


def fading_after(work: int, horizon: float) -> float:
    """For turns that differ in length: an arm is judged by about the last `horizon` of its work."""
    return min(0.7, 1 - math.exp(-work / (horizon + 1)))
