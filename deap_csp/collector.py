"""A rest for Python's garbage collector."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
