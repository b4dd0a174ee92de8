"""A rest for Python's garbage collector, and a prompt for it."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

_MOST_UNCOLLECTED = 3


@contextmanager
def resting_collector() -> Iterator[None]:
    """For a step that makes many lasting objects, which the collector would only scan again."""
    if collecting := gc.isenabled():  # else another thread may be about to end its rest
        gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class LargeObjects:
    """The collector counts objects and not bytes, so it would leave these in dead cycles."""

    def __init__(self) -> None:
        self._alive: WeakSet[Any] = WeakSet()
        self._in_use = 0  # after the last collection

    def add(self, large: Any) -> None:
        self._in_use = min(self._in_use, len(self._alive))
        if len(self._alive) >= self._in_use + _MOST_UNCOLLECTED and gc.isenabled():
            gc.collect()
            self._in_use = len(self._alive)
        self._alive.add(large)
