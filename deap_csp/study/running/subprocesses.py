"""Local worker processes that fail alone and never outlive the study.

In a `ProcessPoolExecutor` one death ends every run, workers survive a `kill -9` of their parent,
and a script without a `__main__` guard starts itself again.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, BinaryIO


class WorkerDied(RuntimeError):
    """The process ended while it had a run."""

    def __init__(self, status: int) -> None:
        super().__init__(status)
        self.status = status

    @property
    def may_lack_memory(self) -> bool:
        """The system ends a process for its memory with SIGKILL, and with no other signal."""
        return self.status == -9

    def __str__(self) -> str:
        cause = f"signal {-self.status}" if self.status < 0 else f"exit status {self.status}"
        return f"the worker process died ({cause})"


class WorkerProcess:
    """A Python process that makes one call at a time, and is replaced if it dies."""

    def __init__(self) -> None:
        self._killing = threading.Lock()
        self._killed = False
        self._launch()

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        request = pickle.dumps((function, arguments))
        try:
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            status = self._process.returncode
            with self._killing:
                if not self._killed:
                    self._launch()
            raise WorkerDied(status) from None

    def kill(self) -> None:
        """End it for good, whatever it is doing. Any thread may."""
        with self._killing:
            self._killed = True
            self._process.kill()

    def _launch(self) -> None:
        self._process: Any = _start()
        self.close = weakref.finalize(self, _reap, self._process)


class LocalProcesses(ThreadPoolExecutor):
    """Each thread waits on one process."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._processes = [WorkerProcess() for _ in range(jobs)]
        self._idle: queue.SimpleQueue[WorkerProcess] = queue.SimpleQueue()
        for process in self._processes:
            self._idle.put(process)

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Future[Any]:  # type: ignore[override]
        return super().submit(self._call, function, *arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        """End the processes at once, whatever they are doing."""
        super().shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.kill()
        super().shutdown()
        for process in self._processes:
            process.close()

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        process = self._idle.get()
        try:
            return process.call(function, *arguments)
        finally:
            self._idle.put(process)


def _start() -> subprocess.Popen[bytes]:
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
    return subprocess.Popen(
        [sys.executable, "-c", program, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "DEAP_CSP_COMPILE_AHEAD": "0"},  # the other workers have the cores
        start_new_session=True,  # Ctrl-C is for the study, which then ends its workers
    )


def _reap(process: Any) -> None:
    with suppress(OSError):
        process.stdin.close()
    process.wait()
    process.stdout.close()


def serve() -> None:
    """A worker's life: answer the requests on standard input, until the study closes it."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what an operator prints must not get between the replies
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    import deap_csp.algorithms.calls.solving  # noqa: F401  (while the study reads its files)

    with suppress(BrokenPipeError):
        while True:
            function, arguments = pickle.loads(inbox.get())
            reply = function(*arguments)
            sys.stdout.flush()
            pickle.dump(reply, replies)
            replies.flush()
    os._exit(0)


def _listen(requests: BinaryIO, inbox: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)  # the study is gone: do not finish a run that nobody will record
