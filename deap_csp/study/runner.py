"""Run algorithms × instances × seeds under equal budgets, and lose nothing."""

from __future__ import annotations

import logging
import math
import os
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from deap_csp.errors import InputError, InputWarning
from deap_csp.formats.instance import Colors
from deap_csp.parameters import Gap, Positive, checked
from deap_csp.study.folder import Journal, locked
from deap_csp.study.reading.study import Study
from deap_csp.study.records import (
    FAILURES,
    RUNS,
    RunIndex,
    ignored_in_words,
    stops_at_first_solution,
    unoptimised_in_words,
)
from deap_csp.study.running.entries import as_entries
from deap_csp.study.running.executors import Workers, check_workers
from deap_csp.study.running.instances import as_subjects, with_names, with_recorded_digests
from deap_csp.study.running.job_queue import Job, dispatch, run_name
from deap_csp.study.running.plan import Plan
from deap_csp.study.running.progress import progress_bar
from deap_csp.study.running.single_run import Outcome

log = logging.getLogger("deap_csp.study")
DEFAULT_EVALUATIONS = 100_000


def compare(
    instances: Any,
    algorithms: Any,
    *,
    out: str | os.PathLike[str],
    runs: int = 10,
    seed: int = 0,
    time_limit: float | None = None,
    max_evaluations: int | None = None,
    max_generations: int | None = None,
    max_nodes: int | None = None,
    gap: float | None = None,
    colors: Colors = None,
    parameter_name: str = "parameter",
    jobs: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    report: bool = True,
    progress: bool = True,
) -> Study:
    """Run each algorithm `runs` times on each instance, and return the study in the folder `out`.

    `instances` are paths, `Problem`s or `Instance`s. `algorithms` are names, `Entry`s or functions
    from a `Problem` to a toolbox. A dict in place of either list gives the names. Runs that the
    folder already holds are not made again. With no limit, a run gets 100,000 evaluations.
    With `gap`, a run on an objective ends, and is decided, once its bound is that near.

    The runs are made in this process, in `jobs` local ones, on any `executor` or on the Dask
    cluster at `scheduler`. Those that fail are logged and listed in `Study.failures`.
    """
    runs = checked("runs", runs, Positive)
    jobs = checked("jobs", jobs, Positive | None)
    check_workers(jobs, executor, scheduler)
    if not isinstance(out, (str, os.PathLike)) or not os.fspath(out):
        raise InputError(f"out must be the path of a folder, not {out!r}")
    settings = {
        "study_seed": checked("seed", seed, int),
        "budget": _budget(time_limit, max_evaluations, max_generations, max_nodes, gap=gap),
        "parameter_name": str(parameter_name),
    }
    entries, subjects = as_entries(algorithms), as_subjects(instances, colors)

    folder = Path(out)
    with locked(folder):
        index = RunIndex(folder)
        for _ in index.read():
            pass
        recorded = {name: known["instance_digest"] for name, known in index.instances.items()}
        subjects = with_names(with_recorded_digests(subjects, index), recorded)
        plan = Plan(subjects, entries, runs, settings, index)
        with ExitStack() as stack:
            journals = {"finished": Journal(folder / RUNS), "failed": Journal(folder / FAILURES)}
            for journal in journals.values():
                journal.repair()
                stack.callback(journal.close)
            if plan.missing:
                jobs = jobs and min(jobs, max(2, plan.missing))
                workers = stack.enter_context(Workers(jobs, executor, scheduler))
                stack.enter_context(closing(plan)).read_files()
                travels = scheduler is not None or (executor is None and jobs not in (None, 1))
                outcomes = dispatch(plan.jobs(workers.window, travels), workers)
                _record(stack.enter_context(closing(outcomes)), journals, plan, progress)
        study = Study(folder)
        study.arrange(
            [entry.name for entry in entries],
            [subject.description() for subject in plan.subjects],
            str(parameter_name),
        )
        if report:
            study.write_report()
    return study


def _budget(*limits: Any, gap: Any) -> dict[str, Any]:
    from deap_csp.algorithms.calls.solving import checked_allowance

    budget = asdict(checked_allowance(*limits))
    del budget["is_endless"]  # no limit, and no keyword of `solve`
    if budget["time_limit"] == math.inf:
        budget["time_limit"] = None
    if all(limit is None for limit in budget.values()):
        # Left to themselves, the algorithms would each stop at a default of their own.
        budget["max_evaluations"] = DEFAULT_EVALUATIONS
    return budget if gap is None else budget | {"gap": checked("gap", gap, Gap)}


def _record(
    outcomes: Iterator[tuple[Job, Outcome]], journals: dict[str, Journal], plan: Plan, shown: bool
) -> None:
    told: set[tuple[str, str]] = set()
    with progress_bar(plan.total - plan.missing, plan.total, shown) as advance:
        for job, outcome in outcomes:
            journals[outcome.kind].append({**job.header, **outcome.details})
            advance()
            for name in outcome.details.get("ignored_parameters", ()):
                if (kind := (job.header["entry"], name)) not in told:
                    told.add(kind)
                    warnings.warn(ignored_in_words(*kind), InputWarning, stacklevel=3)
            if stops_at_first_solution(outcome.details) and (job.header["entry"], "") not in told:
                told.add((job.header["entry"], ""))
                warnings.warn(unoptimised_in_words(job.header["entry"]), InputWarning, stacklevel=3)
            if outcome.kind == "failed":
                error = outcome.details["error"]
                if (kind := (job.header["entry"], error.partition(":")[0])) not in told:
                    told.add(kind)
                    log.warning("%s failed: %s", run_name(job.header), error)
