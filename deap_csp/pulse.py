"""How a long loop lets the call that it serves report progress, or stop it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import chain, islice
from time import perf_counter
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[], None]

_SECONDS_BETWEEN_PULSES = 0.005
_LONGEST_RUN, _FEW_ITEMS = 4096, 32
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def pulse() -> None:
    """Call it every few milliseconds. It may raise a `KeyboardInterrupt`, so keep no half result.

    It costs about a microsecond; a tighter loop should go over `paced(items)`.
    """
    listener = _listener.get()
    if listener is not None:
        listener()


def paced(items: Iterable[Item]) -> Iterator[Item]:
    """`items`, with a pulse whenever the loop over them has run for some milliseconds."""
    return iter(items) if _listener.get() is None else chain.from_iterable(_runs(iter(items)))


def paced_if_many(items: Sequence[Item]) -> Iterable[Item]:
    """For a quick loop that runs very often, and nearly always over a few items."""
    return items if len(items) <= _FEW_ITEMS else paced(items)


@contextmanager
def listening(listener: Listener | None) -> Iterator[Listener | None]:
    """Send this thread's pulses to `listener`. Gives the one that had them before."""
    before = _listener.get()
    token = _listener.set(listener)
    try:
        yield before
    finally:
        _listener.reset(token)


def _runs(items: Iterator[Item]) -> Iterator[Iterable[Item]]:
    length = 1
    for first in items:
        pulse()
        started = perf_counter()
        yield (first,)
        yield islice(items, length - 1)
        was_quick = perf_counter() - started < _SECONDS_BETWEEN_PULSES
        length = min(4 * length, _LONGEST_RUN) if was_quick else (length + 1) // 2
