"""Where runs are carried out: in this process, in local ones, on an executor or on Dask."""

from __future__ import annotations

import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, suppress
from typing import Any

from deap_csp.errors import InputError
from deap_csp.interruption import noting_interrupts
from deap_csp.study.running.single_run import Outcome, Task, forget_problems, perform
from deap_csp.study.running.subprocesses import LocalProcesses, WorkerProcess

log = logging.getLogger("deap_csp.study")
_WIDTH_OF_UNKNOWN_EXECUTORS = 64
_SECONDS_BETWEEN_HEADCOUNTS = 5.0
_SECONDS_TO_CONNECT = 10
_this_thread = threading.local()


class _ThisProcess(Executor):
    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        future: Future[Any] = Future()
        future.set_result(function(*arguments))
        return future


class Workers(ExitStack):
    """Closes what it started. An executor of the user's stays open."""

    def __init__(self, jobs: int | None, executor: Any, scheduler: str | None) -> None:
        super().__init__()
        self.callback(forget_problems)
        self._client: Any = None
        self._interrupts: list[bool] = []
        self._next_headcount = 0.0
        self._executor: Executor
        if scheduler is not None:
            executor = self.enter_context(_connect(scheduler))
        if hasattr(executor, "get_executor"):
            self._client, executor = executor, executor.get_executor(pure=False)
        elif hasattr(getattr(executor, "_client", None), "get_executor"):
            self._client = executor._client  # the user has called `get_executor`
        if self._client is not None:
            self._executor, self._width = executor, 0
            self.check()
            if not self._client.nthreads():
                log.warning("the cluster has no workers yet: waiting for one")
        elif executor is not None:
            self._executor = executor
            self._width = jobs or getattr(executor, "_max_workers", _WIDTH_OF_UNKNOWN_EXECUTORS)
        else:
            self._width = jobs or 1
            local = _ThisProcess() if self._width == 1 else LocalProcesses(self._width)
            self._executor = self.enter_context(local)
        self.enter_context(noting_interrupts(lambda: self._interrupts.append(True)))

    @property
    def window(self) -> int:
        """How many runs may be pending: enough that no worker waits for its next."""
        if isinstance(self._executor, _ThisProcess):
            return 1
        if self._client is not None and time.monotonic() >= self._next_headcount:
            self._next_headcount = time.monotonic() + _SECONDS_BETWEEN_HEADCOUNTS
            with suppress(Exception):  # a lost scheduler shows when a run is submitted
                self._width = 2 * sum(self._client.nthreads().values())
        return 2 * max(1, self._width)

    def check(self) -> None:
        """Raise after a swallowed Ctrl-C, and if Dask's scheduler is gone, as futures then hang."""
        if self._interrupts:
            raise KeyboardInterrupt
        if self._client is not None and self._client.status != "running":
            raise InputError(
                "the connection to the Dask scheduler is lost; the finished runs are saved, "
                "and the same command does the rest"
            )

    def submit(self, task: Task) -> Future[Outcome]:
        self.check()
        try:
            return self._executor.submit(_carry_out, task)
        except BrokenExecutor:
            self._width = min(self._width, os.cpu_count() or 1)
            log.warning("the executor is broken: going on with %d local processes", self._width)
            self._executor = self.enter_context(LocalProcesses(self._width))
            return self.submit(task)
        except Exception as error:
            raise InputError(
                f"the workers take no more runs ({error}); the finished ones are saved"
            ) from error


def check_workers(jobs: int | None, executor: Any, scheduler: str | None) -> None:
    """Refuse a choice of workers that makes no sense."""
    if scheduler is not None and (executor is not None or jobs not in (None, 1)):
        raise InputError("a scheduler has its own workers: leave out jobs and executor")
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r}")


def _carry_out(task: Task) -> Outcome:
    # Dask's own threads draw from `random`, which would change a seeded run in their process.
    # A process for each of a worker's threads also lets them all use a core.
    if not _is_dask_task():
        return perform(task)
    studies = vars(_this_thread).setdefault("studies", set())
    if task.study not in studies:
        # A process keeps the modules that it has imported, and `upload_file` may have sent others.
        if studies:
            _this_thread.process.close()
        _this_thread.process = WorkerProcess()
        studies.add(task.study)
    return _this_thread.process.call(perform, task)


def _is_dask_task() -> bool:
    if "distributed" in sys.modules:
        with suppress(ValueError):
            return sys.modules["distributed"].get_worker() is not None
    return False


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install deap-csp with its dask extra") from None
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
