"""Shares work among ways of searching, by what each has gained for it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

Arm = TypeVar("Arm", bound=Hashable)


class Bandit(Generic[Arm]):
    """Each arm gets a share of the work, and not of the turns. Nothing here is random.

    `evenly` of the work is shared evenly, and the rest by recent gain for work. An arm forgets
    `fading` of its past at each of its turns.
    """

    def __init__(self, arms: Iterable[Arm], evenly: float = 0.25, fading: float = 0.05) -> None:
        self._evenly, self._keeping = evenly, 1 - fading
        self._debt = dict.fromkeys(arms, 0.0)
        self._gain, self._work = dict(self._debt), dict.fromkeys(self._debt, 1.0)

    def choose(self) -> Arm:
        return min(self._debt, key=self._debt.__getitem__)

    def learn(self, arm: Arm, gain: float, work: float, fading: float | None = None) -> None:
        keeping = self._keeping if fading is None else 1 - fading
        self._gain[arm] = keeping * self._gain[arm] + gain
        self._work[arm] = keeping * self._work[arm] + work
        self._debt[arm] += work
        for each, share in self.shares().items():
            self._debt[each] -= share * work

    def shares(self) -> dict[Arm, float]:
        rates = {arm: gain / self._work[arm] for arm, gain in self._gain.items()}
        total, even = sum(rates.values()), 1 / len(rates)
        if not total:
            return dict.fromkeys(rates, even)
        earned = (1 - self._evenly) / total
        return {arm: self._evenly * even + earned * rate for arm, rate in rates.items()}
