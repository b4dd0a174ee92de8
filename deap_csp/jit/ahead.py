"""While a run waits for one kernel, an idle core compiles those that it will need later."""

from __future__ import annotations

import atexit
import json
import multiprocessing
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from deap_csp.jit.cache import cache_folder
from deap_csp.jit.watching import Compilations, watching

SWITCH = "DEAP_CSP_COMPILE_AHEAD"
"""With "0" in this variable of the environment, no process is started."""
_PROGRAM = "import sys; sys.path[:] = sys.argv[2:]; from deap_csp.warmup.ahead import main; main()"
_started: dict[str, Any] = {}  # by shape; each ends when it is done, or when this process is


@contextmanager
def compiling_ahead(shape: Callable[[], dict[str, Any]]) -> Iterator[None]:
    """At the block's first missing kernel, warm up for a problem of this shape in a new process."""

    def begin(_: Compilations) -> None:
        if not told:
            told.append(json.dumps(shape()))
            if told[0] not in _started and _has_idle_core():
                with suppress(OSError):
                    _started[told[0]] = _start(told[0])

    told: list[str] = []
    with watching(begin):
        yield


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _has_idle_core() -> bool:
    """Workers of a pool have none. It is also of no use where the result could not be handed on."""
    is_off = os.environ.get(SWITCH) == "0" or multiprocessing.parent_process() is not None
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    busy = 1 + sum(process.poll() is None for process in _started.values())
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    return not is_off and is_python and busy < usable_cores() and os.access(cache_folder(), os.W_OK)


def _start(shape: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM, shape, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={**os.environ, SWITCH: "0"},
        start_new_session=True,  # Ctrl-C is for the run
    )


@atexit.register
def _end_all() -> None:
    for process in _started.values():
        with suppress(OSError), process:
            process.kill()


if hasattr(os, "register_at_fork"):  # they are not a forked child's to end
    os.register_at_fork(after_in_child=_started.clear)
