"""`deap-csp compile`."""

from __future__ import annotations

import tempfile
import time
from concurrent.futures import FIRST_COMPLETED, Executor, wait
from pathlib import Path

import click

from deap_csp.cli import options
from deap_csp.cli.notices import StatusLine
from deap_csp.errors import InputError
from deap_csp.parameters import Positive
from deap_csp.wording import counted, printable


@click.command()
@options.number_option("--jobs", Positive, "The number of processes; the default is the cores.")
def compile(jobs: int | None) -> None:
    """Fill the cache with the kernels of every algorithm and constraint, so that no run waits."""
    from deap_csp.jit.ahead import usable_cores
    from deap_csp.jit.cache import cache_folder
    from deap_csp.study.running.subprocesses import LocalProcesses, WorkerDied
    from deap_csp.warmup.parts import PARTS

    folder, started = cache_folder(), time.monotonic()
    _require_writable(folder)
    known = set(folder.glob("*.nbc"))
    try:
        with LocalProcesses(min(jobs or usable_cores(), len(PARTS))) as processes:
            _warm_up_all(processes, started)
    except WorkerDied as error:
        advice = "; if memory ran out, lower --jobs" if error.may_lack_memory else ""
        raise click.ClickException(f"{error}{advice}") from None
    added = counted(len(set(folder.glob("*.nbc")) - known), "kernel")
    print(f"Added {added} to {printable(str(folder))} in {time.monotonic() - started:.0f} s.")


def _warm_up_all(processes: Executor, started: float) -> None:
    from deap_csp.warmup.parts import PARTS, warm_up

    line, waiting = StatusLine(), {processes.submit(warm_up, name): name for name in PARTS}
    try:
        while waiting:
            done, seconds = len(PARTS) - len(waiting), time.monotonic() - started
            standing = f"{done} of {len(PARTS)} parts done, {seconds:.0f} s"
            line.show(f"compiling {next(iter(waiting.values()))}", standing)
            for future in wait(waiting, timeout=1, return_when=FIRST_COMPLETED).done:
                future.result()
                del waiting[future]
    finally:
        line.clear()


def _require_writable(folder: Path) -> None:
    """A run does without a cache in silence, but here all would be for nothing."""
    import numba

    if numba.config.DISABLE_JIT:
        raise InputError("NUMBA_DISABLE_JIT is set, so nothing can be compiled")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = f"{error.strerror}; set NUMBA_CACHE_DIR to a folder that can be written"
        raise InputError(f"{folder}: {cause}") from None
