"""--wall-limit, for the steps that come before the library's call."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from time import perf_counter
from typing import Any

import deap_csp
from deap_csp.interruption import handling
from deap_csp.model.problem import Problem

_LONGEST_TIMER = 1e8


class OutOfTime(KeyboardInterrupt):
    """Not an `Exception`, which a reader would take for a fault of the file."""


class Deadline:
    """`seconds` from now, or never."""

    def __init__(self, seconds: float | None) -> None:
        self._end = None if seconds is None else perf_counter() + seconds

    @property
    def seconds_left(self) -> float | None:
        return None if self._end is None else max(0.0, self._end - perf_counter())

    def load(self, file: str, colors: Any) -> Problem | None:
        """None if the time is up first."""
        with suppress(OutOfTime), self.enforced():
            return deap_csp.load(file, colors)
        return None

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Raise `OutOfTime` in the block, even while it waits for input. Windows has no alarm."""
        seconds = self.seconds_left
        if seconds is None or not hasattr(signal, "setitimer"):
            yield
            return
        with handling(signal.SIGALRM, _ring) as is_handled:
            try:
                if is_handled:
                    signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 1e-6), _LONGEST_TIMER))
                yield
            finally:
                if is_handled:
                    signal.setitimer(signal.ITIMER_REAL, 0)


def _ring(*_: Any) -> None:
    raise OutOfTime
