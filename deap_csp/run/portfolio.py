"""Engines take plain turns. Turns are counted in work and not in seconds, so a seed repeats."""

from __future__ import annotations

import threading
from collections import Counter, deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, NoReturn

from deap_csp.run.bandit import Turns
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.run.tuning import Tuning

_VERDICTS = ("solved", "unsatisfiable", "optimal", "gap", "target")


class _Gain(NamedTuple):
    moment: int  # in work
    member: Member
    size: float


class Portfolio:
    """A member's weight is its own claim, or more if it has made most of the recent gains."""

    def __init__(self, budget: Budget, kinds: Iterator[type[Member]], parameters: Any) -> None:
        """`kinds` is read beyond the first only after the head start."""
        self._budget, self._kinds, self._parameters = budget, kinds, parameters
        self.leader = next(kinds)(budget, parameters)
        self._copies = {self.leader: 1}  # by member: how many of its kind there are
        self._turns: Turns[Member] = Turns([self.leader])
        self._busy: set[Member] = set()
        self._gains: deque[_Gain] = deque()
        self._work, self._lock = 0, threading.Lock()

    @property
    def members(self) -> list[Member]:
        return list(self._copies)

    @property
    def work(self) -> int:
        """Of the turns that have ended, with the whole of the head start."""
        return self.leader.head_start + self._work

    def run(self, jobs: int = 1, leader_alone: bool = False) -> NoReturn:
        """Search until a `Stop`. With several `jobs`, a seed no longer repeats."""
        self.leader.run_for(UNLIMITED if leader_alone else self.leader.head_start)
        for kind in self._kinds:
            copies = jobs if kind.is_parallel else 1
            for _ in range(copies):
                member = kind(self._budget, self._parameters)
                self._copies[member], self._turns.debt[member] = copies, member.begins_at
        self._turns.debt[self.leader] = 1  # it has just had its turn
        if (jobs := min(jobs, len(self._copies))) > 1:
            self._on_threads(jobs)
        self._take_turns()

    def _on_threads(self, jobs: int) -> NoReturn:
        """Kernels let go of the GIL, so each has a core. The first to stop stops the others."""
        clock, reasons = self._budget.clock, []

        def work() -> None:
            try:
                self._take_turns()
            except Stop as stop:
                reasons.append(stop.reason)
            finally:
                clock.cancelled = reasons[0] if reasons else "interrupted"

        with ThreadPoolExecutor(jobs - 1) as pool:
            try:
                others = [pool.submit(work) for _ in range(jobs - 1)]
                work()
            finally:
                clock.cancelled = clock.cancelled or "interrupted"
        clock.cancelled = None  # the run may have a further stage
        for other in others:
            other.result()
        raise Stop(next((reason for reason in reasons if reason in _VERDICTS), reasons[0]))

    def _take_turns(self) -> NoReturn:
        turns, incumbent = self._turns, self._budget.incumbent
        while True:
            with self._lock:
                member = turns.choose(it for it in self._copies if it not in self._busy)
                self._busy.add(member)
            before = incumbent.cost
            spent = member.run_for(max(Tuning.SHORTEST_TURN, int(-turns.debt[member]))) + 1
            with self._lock:
                self._busy.remove(member)
                self._work += spent
                if before is not None and incumbent.cost < before:
                    self._gains.append(_Gain(self._work, member, float(before - incumbent.cost)))
                turns.charge(member, spent, self._weights())

    def _weights(self) -> dict[Member, float]:
        while self._gains and self._gains[0].moment < (1 - Tuning.RECENT) * self._work:
            self._gains.popleft()
        gains: Any = Counter()
        for gain in self._gains:
            gains[gain.member] += gain.size
        total = sum(gains.values()) or 1.0
        return {
            member: max(member.claim / copies, Tuning.MOST_EARNED * (gains[member] / total) ** 2)
            for member, copies in self._copies.items()
        }
