"""What a run tells its user: progress as it goes, and at the end its phases and its logbook."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from typing import Any

from deap_csp.result import Progress

SECONDS_BETWEEN_CALLBACKS = 0.1


class Reporter:
    def __init__(self, callback: Callable[[Progress], Any] | None = None) -> None:
        self._callback, self._owner = callback, threading.get_ident()
        self.next_due = math.inf if callback is None else 0.0  # in seconds of search
        self.phases: dict[str, dict[str, float]] = {}
        self.logbook: Any = None

    def phase(self, name: str) -> dict[str, float]:
        """What has been spent in it so far."""
        nothing = {"seconds": 0.0, "evaluations": 0, "checks": 0, "nodes": 0}
        return self.phases.setdefault(name, nothing)

    def is_told_to_stop(self, progress: Callable[[], Progress]) -> bool:
        """Call the callback, which runs only on the thread that began the run."""
        if self._callback is None or threading.get_ident() != self._owner:
            return False
        standing = progress()
        self.next_due = standing.seconds + SECONDS_BETWEEN_CALLBACKS
        return bool(self._callback(standing))
