"""Ctrl-C, and SIGTERM in a program that treats it as Ctrl-C."""

from __future__ import annotations

import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, NamedTuple

_ECHO_SECONDS = 1.0  # `timeout` signals its child, and then the child's whole group


class _Termination:
    def __init__(self) -> None:
        self._process, self._latest = os.getpid(), -math.inf

    def __call__(self, number: int, _frame: Any) -> None:
        if os.getpid() != self._process:  # a forked worker, which is meant to die
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
        if time.monotonic() > self._latest + _ECHO_SECONDS:
            self._latest = time.monotonic()
            raise KeyboardInterrupt


@contextmanager
def handling(number: int, handler: Any) -> Iterator[bool]:
    """Handle a signal during the block. Says whether it does: only the main thread can."""
    if threading.current_thread() is not threading.main_thread():
        yield False
        return
    before = signal.signal(number, handler)
    try:
        yield True
    finally:
        signal.signal(number, signal.SIG_DFL if before is None else before)


def termination_as_interrupt() -> Any:
    """A block in which SIGTERM raises `KeyboardInterrupt`. It is for a program, not a library."""
    return handling(signal.SIGTERM, _Termination())


@contextmanager
def noting_interrupts(note: Callable[[], None]) -> Iterator[None]:
    """Call `note` at each signal that raises `KeyboardInterrupt`: numba or a finaliser can swallow
    that. Blocks may be nested.
    """
    with ExitStack() as undo:
        for number in (signal.SIGINT, signal.SIGTERM):
            handler = signal.getsignal(number)
            ours = handler is signal.default_int_handler or type(handler) in (_Termination, _Noted)
            if ours and undo.enter_context(handling(number, _Noted(note, handler))):
                undo.callback(setattr, sys, "unraisablehook", hook := sys.unraisablehook)
                sys.unraisablehook = partial(_unless_interrupt, hook)
        yield


class _Noted(NamedTuple):
    note: Callable[[], None]
    handler: Any

    def __call__(self, number: int, frame: Any) -> None:
        self.note()
        self.handler(number, frame)


def _unless_interrupt(hook: Callable[[Any], Any], lost: Any) -> None:
    if lost.exc_type is not KeyboardInterrupt:
        hook(lost)
