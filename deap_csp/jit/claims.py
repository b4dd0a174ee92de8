"""Of the processes that need one kernel at once, the first compiles it and the others wait."""

from __future__ import annotations

import os
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from deap_csp.pulse import pulse

_PATIENCE = 300.0  # seconds; the other process may have been suspended
_SECONDS_BETWEEN_TRIES = 0.05


@contextmanager
def claimed(file: Path) -> Iterator[None]:
    """Holds a lock that ends with the process. Where there are no locks, each compiles alone."""
    deadline = time.monotonic() + _PATIENCE
    while not _set_lock(file, held=True) and time.monotonic() < deadline:
        time.sleep(_SECONDS_BETWEEN_TRIES)
        pulse()
    try:
        yield
    finally:
        _set_lock(file, held=False)


def claim_for_good(file: Path) -> bool:
    """Without waiting. False if another process has it."""
    return _set_lock(file, held=True)


def _set_lock(file: Path, held: bool) -> bool:
    """False if another process has it. Each kernel has a byte of one empty file."""
    if sys.platform == "win32":
        return True
    import fcntl

    action = fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN
    with suppress(OSError):
        descriptor = _lock_file(file.parent)
        try:
            fcntl.lockf(descriptor, action, 1, zlib.crc32(file.name.encode()) >> 1)
        except (BlockingIOError, PermissionError):
            return False
    return True


@cache
def _lock_file(folder: Path) -> int:
    """It stays open, since closing it would drop all of this process's locks."""
    folder.mkdir(parents=True, exist_ok=True)
    return os.open(folder / "claims", os.O_RDWR | os.O_CREAT, 0o666)
