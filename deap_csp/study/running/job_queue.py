"""Keep the workers busy with a bounded number of runs, and hand back each as it ends."""

from __future__ import annotations

import logging
import queue
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any, NamedTuple

from deap_csp.study.running.executors import Workers
from deap_csp.study.running.pickling import Parcel
from deap_csp.study.running.single_run import Outcome, Task, failure
from deap_csp.study.running.subprocesses import WorkerDied

log = logging.getLogger("deap_csp.study")
_SECONDS_BETWEEN_CHECKS = 0.5


class Job(NamedTuple):
    """A run as the client sees it."""

    header: dict[str, Any]  # the fields of its record that are known beforehand
    task: Task
    problem: Parcel
    deaths: int = 0


def dispatch(jobs: Iterable[Job], workers: Workers) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, finished or failed, in the order in which they end."""
    fresh = iter(jobs)
    again: deque[Job] = deque()
    pending: dict[Future[Outcome], Job] = {}
    ended: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
    try:
        while True:
            while len(pending) < workers.window and (
                job := again.popleft() if again else next(fresh, None)
            ):
                future = workers.submit(job.task)
                pending[future] = job
                future.add_done_callback(ended.put)
            if not pending:
                return
            future = _next_to_end(ended, workers)
            workers.check()  # Ctrl-C or a lost scheduler is no fault of the run
            job = pending.pop(future)
            outcome = _outcome_of(future, job)
            if outcome.kind == "interrupted":
                raise KeyboardInterrupt
            if outcome.kind in ("finished", "failed"):
                yield job, outcome
            else:
                task = job.task._replace(problem=job.problem)
                again.append(job._replace(task=task, deaths=job.deaths + (outcome.kind == "died")))
    finally:
        for future in pending:
            future.cancel()


def run_name(header: dict[str, Any]) -> str:
    """A run in words."""
    return f"run {header['run']} of {header['entry']} on {header['instance']}"


def _next_to_end(ended: queue.SimpleQueue[Future[Outcome]], workers: Workers) -> Future[Outcome]:
    while True:
        try:
            return ended.get(timeout=_SECONDS_BETWEEN_CHECKS)
        except queue.Empty:
            workers.check()


def _outcome_of(future: Future[Outcome], job: Job) -> Outcome:
    try:
        return future.result()
    except (WorkerDied, BrokenExecutor) as error:
        # The run may be innocent: its worker can have been killed for another's memory.
        if job.deaths:
            return failure(error)
        log.warning("%s is tried again: %s", run_name(job.header), error)
        return Outcome("died", {})
    except (Exception, CancelledError) as error:
        return failure(error)
