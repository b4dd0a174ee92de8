"""Seeded runs on threads. DEAP draws from the process's one `random`, so they take turns."""

from __future__ import annotations

import os
import random
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

from deap_csp.pulse import pulse

_SECONDS_BETWEEN_PULSES = 0.02

_source: ContextVar[Any] = ContextVar("source", default=random)
source = _source.get
"""What the tree search draws from: `random`, unless in a `privately` block."""


class _Thread(threading.local):
    level = 0  # how many runs, one inside another, this thread is working for


class _Process:
    def __init__(self) -> None:
        # The threads that work for a run take turns among themselves, within that run's turn.
        self.turns: dict[int, threading.Lock] = defaultdict(threading.Lock)
        self.mutex = threading.RLock()
        self.set_aside: random.Random | None = None  # the program's own stream, during a run


_thread, _process = _Thread(), _Process()
if hasattr(os, "register_at_fork"):  # a child has none of the threads that held the locks
    os.register_at_fork(after_in_child=partial(_Process.__init__, _process))


def draw_seed() -> int:
    """A seed from `random`. It leaves alone the stream of a run on another thread."""
    with _process.mutex:
        stream = _process.set_aside if _thread.level == 0 else None
        return (stream or random).getrandbits(32)


@contextmanager
def seeded(seed: int | None) -> Iterator[int]:
    """Seed `random` for the block, then restore it. Without a seed, draw one from it first."""
    seed = draw_seed() if seed is None else seed
    level, turn = _thread.level, _process.turns[_thread.level]
    while not turn.acquire(timeout=_SECONDS_BETWEEN_PULSES):
        pulse()
    try:
        with _stream_set_aside(level == 0), _at_level(level + 1), _drawing_from(random):
            random.seed(seed)
            yield seed
    finally:
        turn.release()


def privately(seed: int) -> Any:
    """A block in which the tree search has a stream of its own, and so needs no turn."""
    return _drawing_from(random.Random(seed))


def within_this_turn(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, for a pool that this run waits for: a run inside it must not wait for this."""
    passed = partial(_call_at_level, _thread.level, function)
    vars(passed)["__name__"] = getattr(function, "__name__", "evaluate")
    return passed


def _call_at_level(level: int, function: Callable[..., Any], *arguments: Any) -> Any:
    with _at_level(max(level, _thread.level)):
        return function(*arguments)


@contextmanager
def _at_level(level: int) -> Iterator[None]:
    before, _thread.level = _thread.level, level
    try:
        yield
    finally:
        _thread.level = before


@contextmanager
def _drawing_from(stream: Any) -> Iterator[None]:
    token = _source.set(stream)
    try:
        yield
    finally:
        _source.reset(token)


@contextmanager
def _stream_set_aside(is_programs: bool) -> Iterator[None]:
    saved = random.Random(0)
    with _process.mutex:
        saved.setstate(random.getstate())
        if is_programs:
            _process.set_aside = saved
    try:
        yield
    finally:
        with _process.mutex:
            random.setstate(saved.getstate())
            if is_programs:
                _process.set_aside = None
