"""Time a command as a whole process, on a core of its own."""

from __future__ import annotations

import json
import os
import queue
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from deap_csp.jit.cache import cache_folder

_PROGRAMS = Path(__file__).parent / "programs"
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_MOST_TRIES = 3
_INTERRUPTED = (-signal.SIGINT, 128 + signal.SIGINT)


def usable_cores() -> list[str]:
    """The cores that we may use, as blanks where the system cannot pin a process."""
    if hasattr(os, "sched_getaffinity"):
        return [str(core) for core in sorted(os.sched_getaffinity(0))]
    return [""] * (os.cpu_count() or 1)


_free_cores: queue.LifoQueue[str] = queue.LifoQueue()
for _core in usable_cores():
    _free_cores.put(_core)


class Finished(NamedTuple):
    seconds: float
    megabytes: float
    timed_out: bool
    exit_status: int
    output: str
    errors: str

    def require_success(self) -> Finished:
        if self.timed_out:
            raise RuntimeError(f"no answer within {self.seconds:.0f} s")
        if self.exit_status != 0:
            raise RuntimeError(f"exit status {self.exit_status}: {self.errors[-2000:]}")
        return self

    def json(self) -> Any:
        """What the process printed; it must have succeeded."""
        return json.loads(self.require_success().output)


def program(name: str, *arguments: Any) -> list[Any]:
    """The command for one of our `programs`."""
    return [sys.executable, _PROGRAMS / f"{name}.py", *arguments]


def solve_command(
    path: Path, *options: Any, subcommand: str = "solve", output_format: str = "json"
) -> list[Any]:
    return [sys.executable, "-m", "deap_csp", subcommand, path, "--format", output_format, *options]


def timed(
    command: Sequence[Any],
    limit: float,
    folder: Path,
    settings: Mapping[str, str] = {},
    pinned: bool = True,
) -> Finished:
    """Run `command` in `folder`, with `settings` in its environment, for `limit` s at most."""
    core = _free_cores.get()
    try:
        watch = [sys.executable, "-I", "-S", _PROGRAMS / "stopwatch.py", limit, core * pinned]
        done = subprocess.run(
            list(map(str, [*watch, *command])),
            capture_output=True,
            text=True,
            cwd=folder,
            env={**os.environ, **_ONE_THREAD, **settings},
        )
    finally:
        _free_cores.put(core)
    if done.returncode in _INTERRUPTED:
        raise KeyboardInterrupt
    if done.returncode != 0:
        raise RuntimeError(done.stderr)
    finished = Finished(**json.loads(done.stdout))
    if finished.exit_status in _INTERRUPTED:
        raise KeyboardInterrupt
    return finished


def timed_warm(
    command: Sequence[Any], limit: float, folder: Path, settings: Mapping[str, str] = {}
) -> Finished:
    """`timed`, and again while kernels had to be compiled meanwhile."""
    for _ in range(_MOST_TRIES):
        started = time.time()
        finished = timed(command, limit, folder, settings)
        if _last_compilation(settings.get("PYTHONPATH")) < started:
            break
    return finished


def _last_compilation(checkout: str | None) -> float:
    """The first release keeps its kernels in its package, or in folders under NUMBA_CACHE_DIR."""
    folders = [Path(os.environ.get("NUMBA_CACHE_DIR") or cache_folder())]
    folders += [Path(checkout, "deap_csp")] if checkout else []
    kernels = (kernel for folder in folders for kernel in folder.rglob("*.nbc"))
    return max((kernel.stat().st_mtime for kernel in kernels), default=0.0)
