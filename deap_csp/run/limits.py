"""What ends a run: the limits that the user sets, and the clock that keeps those on time."""

from __future__ import annotations

import math
from dataclasses import dataclass
from time import perf_counter

from deap_csp.jit.clock import solving_time

UNLIMITED = 2**62
WORK_PER_SLICE = 4_000_000
"""A unit of work takes about two nanoseconds."""


class Stop(BaseException):
    """Ends a run from any depth, DEAP's loops included. Not an error, so not an `Exception`."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Allowance:
    """The limits of a run; None means no limit."""

    time_limit: float | None = None
    max_evaluations: int | None = None
    max_generations: int | None = None
    max_nodes: int | None = None
    is_endless: bool = False  # the user has set none that would end the run


class Clock:
    """Seconds of search, which leave out compilation."""

    def __init__(self, time_limit: float | None) -> None:
        self.limit = math.inf if time_limit is None else time_limit
        self._started = solving_time()
        self.deadline = math.inf  # by `perf_counter`: when the caller will stop the run
        self.cancelled: str | None = None  # a stop reason, set by another thread
        self.is_ending = False  # the time limit or the callback has stopped the run

    @property
    def seconds(self) -> float:
        return solving_time() - self._started

    @property
    def seconds_left(self) -> float:
        return min(self.limit - self.seconds, self.deadline - perf_counter())

    def stop(self, reason: str) -> None:
        self.is_ending = True
        raise Stop(reason)
