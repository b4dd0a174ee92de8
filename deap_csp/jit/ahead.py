"""While a run waits for one kernel, an idle core compiles those that it will need later."""

from __future__ import annotations

import multiprocessing
import os
import subprocess
import sys
from contextlib import suppress
from typing import Any

from deap_csp.jit.cache import cache_folder
from deap_csp.jit.watching import watching

SWITCH = "DEAP_CSP_COMPILE_AHEAD"
"""With "0" in this variable of the environment, no process is started."""
_PROGRAM = "import sys; sys.path[:] = sys.argv[2:]; from deap_csp.warmup import parts; parts.{}()"
_started: dict[str, Any] = {}  # by parts; each ends when it is done, or when this process is


def compiling_ahead(parts: list[str]) -> Any:
    """A block at whose first missing kernel a new process runs these parts of the warm-up."""

    def begin(_: Any) -> None:
        if parts and (names := "\n".join(parts)) not in _started:
            with suppress(OSError):
                if _has_idle_core():
                    _started[names] = _start("ahead", names)
        parts.clear()

    return watching(begin)


def compile_the_rest() -> bool:
    """Start a process that outlives this one and fills the cache. Says whether it could."""
    with suppress(OSError):
        if _may_start():
            _started[""] = _start("behind", "")
    return "" in _started


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _has_idle_core() -> bool:
    busy = 1 + sum(process.poll() is None for process in _started.values())
    return busy < usable_cores() and _may_start()


def _may_start() -> bool:
    """Not in the workers of a pool, or where the result could not be handed on."""
    is_off = os.environ.get(SWITCH) == "0" or multiprocessing.parent_process() is not None
    is_python = os.path.basename(sys.executable or "").lower().startswith("python")
    cache_folder().mkdir(parents=True, exist_ok=True)
    return not is_off and is_python and os.access(cache_folder(), os.W_OK)


def _start(function: str, names: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM.format(function), names, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env={**os.environ, SWITCH: "0"},
        start_new_session=True,  # Ctrl-C is for the run
    )
