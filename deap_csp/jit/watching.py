"""Follow the compilation of the kernels that are not in the cache."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from deap_csp.jit.cache import MISSING_KERNEL


class Compilations(event.Listener):
    """How compiling stands. `on_change` hears of each kernel, and of each step in between."""

    def __init__(self, on_change: Callable[[Compilations], None]) -> None:
        self._on_change = on_change
        self.module: str | None = None
        """Where the kernel that is being compiled is from."""
        self.done = 0
        """The kernels so far, compiled here or by a process that this one waited for."""

    def on_start(self, happening: Any) -> None:
        if happening.kind == MISSING_KERNEL:
            self.module = happening.data.__module__
        if self.module:
            self._on_change(self)

    def on_end(self, happening: Any) -> None:
        if happening.kind == MISSING_KERNEL and self.module:
            self.module, self.done = None, self.done + 1
            self._on_change(self)


@contextmanager
def watching(on_change: Callable[[Compilations], None]) -> Iterator[None]:
    listener = Compilations(on_change)
    with (
        event.install_listener(MISSING_KERNEL, listener),
        event.install_listener("numba:run_pass", listener),
    ):
        yield
