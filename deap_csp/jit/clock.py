"""A clock that stands still while our kernels compile or load, and what else must know of that."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import numpy.ma  # noqa: F401  (numba imports it at the first call of a kernel, outside its lock)
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock

from deap_csp.pulse import pulse

_SECONDS_BETWEEN_TRIES = 0.02
# The seconds left out so far, and when the clock stopped, if it stands. Other threads read it.
_pauses: tuple[float, float | None] = (0.0, None)


@contextmanager
def compiling() -> Iterator[None]:
    """Hold numba's lock and stop the clock. A wait for others' functions is time like any other."""
    global _pauses
    lock = global_compiler_lock._lock
    while not lock.acquire(timeout=_SECONDS_BETWEEN_TRIES):
        pulse()
    left_out, stopped_at = _pauses
    started = time.perf_counter()
    try:
        if stopped_at is None:
            _pauses = left_out, started
        yield
    finally:
        if stopped_at is None:
            _pauses = left_out + time.perf_counter() - started, None
        lock.release()


def is_compiling() -> bool:
    """Whether the clock stands still."""
    return _pauses[1] is not None


def solving_time() -> float:
    """Seconds from an arbitrary start, leaving out the compilation of our kernels."""
    left_out, stopped_at = _pauses
    return (time.perf_counter() if stopped_at is None else stopped_at) - left_out


class _Pulses(event.Listener):
    """Lets a limit end a compilation between two passes. Finished kernels stay in the cache."""

    def on_start(self, _: Any) -> None:
        pulse()

    def on_end(self, _: Any) -> None:
        pass


def _hold_still() -> None:
    """A child forked while another thread imports or compiles would wait for that for ever."""
    for name, module in list(sys.modules.items()):
        if name.startswith("deap_csp.") and getattr(module.__spec__, "_initializing", False):
            with suppress(Exception):
                import_module(name)
    global_compiler_lock.acquire()


event.register("numba:run_pass", _Pulses())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_hold_still,
        after_in_parent=global_compiler_lock.release,
        after_in_child=global_compiler_lock.release,
    )
