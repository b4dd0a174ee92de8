"""One run, wherever it is carried out."""

from __future__ import annotations

import math
import sys
import threading
import traceback
import warnings
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import deap_csp
from deap_csp.formats.assignments import as_json
from deap_csp.model.problem import Problem
from deap_csp.model.values import exact
from deap_csp.randomness import seeded
from deap_csp.result import Improvement, Result
from deap_csp.study.records import unrounded
from deap_csp.study.running.factories import Factory, has_own_operators, parameters_in_effect
from deap_csp.study.running.identity import plain
from deap_csp.study.running.pickling import Parcel

_PROBLEMS_KEPT = 4
_problems: OrderedDict[tuple[str, str], Problem] = OrderedDict()
_problems_lock = threading.Lock()
_WARM_UP = {"time_limit": 0.2, "max_evaluations": 200, "max_nodes": 200}
_warmed_up: set[str] = set()
_TOLD_BY_THE_CLIENT = r"\S+ (does not optimise, and|has no effect on the given toolbox)"


class Task(NamedTuple):
    """All that a worker needs: it shares no file with the client."""

    study: str  # new for each call of `compare`
    instance: str
    problem: Parcel | None  # left out once the workers are likely to have it
    algorithm: str
    keywords: Parcel  # for `solve`: parameters and limits
    toolbox: Factory | None
    seed: int
    limits: dict[str, int]
    recursion_limit: int  # deep expressions need it raised with their own limit
    version: str


class Outcome(NamedTuple):
    """`kind` is finished (with the Result's fields), failed, interrupted or needs_problem."""

    kind: str
    details: dict[str, Any]


def perform(task: Task) -> Outcome:
    """Carry out a run. Errors come back as text, since not every exception can be unpickled."""
    try:
        if task.version != deap_csp.__version__:
            raise RuntimeError(
                f"the worker has deap-csp {deap_csp.__version__}, the client {task.version}"
            )
        for name, value in task.limits.items():
            setattr(deap_csp.limits, name, value)
        sys.setrecursionlimit(max(task.recursion_limit, sys.getrecursionlimit()))
        # One turn for all of it, since threads also share the problem and the filters of warnings.
        with seeded(0), warnings.catch_warnings():
            warnings.filterwarnings("ignore", _TOLD_BY_THE_CLIENT)
            if (problem := _problem_of(task)) is None:
                return Outcome("needs_problem", {})
            result, toolbox = _solve(problem, task)
            circumstances = _circumstances(problem, task, toolbox)
    except KeyboardInterrupt:
        return Outcome("interrupted", {})
    except (Exception, SystemExit) as error:
        return failure(error)
    if result.stop_reason == "interrupted":
        return Outcome("interrupted", {})
    kept = (field.name for field in fields(result) if field.name != "logbook")
    details = {name: getattr(result, name) for name in kept}
    details["status"] = result.status.value
    details["assignment"] = result.assignment and as_json(result.assignment)
    details["history"] = [
        step._asdict() | ({} if step.objective is None else _standing(step))
        for step in result.history
    ]
    if result.objective is not None and result.history[-1].objective is None:
        details["history"][-1] |= _standing(result)  # an algorithm that knows nothing of costs
    return Outcome("finished", plain(details | _standing(result) | circumstances))


def _standing(report: Result | Improvement) -> dict[str, Any]:
    return {"objective": _in_json(report.objective), "bound": _in_json(report.bound)}


def _in_json(number: Any) -> Any:
    """Exactly: what no float prints as becomes text, such as "1/3" or "inf"."""
    if number is None:
        return None
    if isinstance(number, tuple):
        return list(map(_in_json, number))
    if number in (math.inf, -math.inf):
        return str(float(number))
    reported = unrounded(exact(number))
    return str(reported) if isinstance(reported, Fraction) else reported


def failure(error: BaseException) -> Outcome:
    """The outcome of a run that ended in `error`."""
    trace = "".join(traceback.format_exception(error))
    return Outcome("failed", {"error": f"{type(error).__name__}: {error}", "traceback": trace})


def forget_problems() -> None:
    """Free the problems that runs in this process have left behind."""
    with _problems_lock:
        _problems.clear()


def _problem_of(task: Task) -> Problem | None:
    key = task.study, task.instance
    with _problems_lock:
        if key not in _problems:
            if task.problem is None:
                return None
            problem = task.problem.open()
            _ = problem.network  # here, so that no run's record has the time for it
            _problems[key] = problem
            if len(_problems) > _PROBLEMS_KEPT:
                _problems.popitem(last=False)
        _problems.move_to_end(key)
        return _problems[key]


def _solve(problem: Problem, task: Task) -> tuple[Result, Any]:
    """The result, and the user's toolbox if it ran on one."""
    from deap_csp.algorithms.calls.solving import solve

    keywords = task.keywords.open()
    if problem.sense is None:
        keywords = {name: it for name, it in keywords.items() if name != "gap"}
    if task.algorithm not in _warmed_up:
        # Numba sets itself up in its first calls, which can take a hundred times a short run.
        _warmed_up.add(task.algorithm)
        trial = solve(problem, task.algorithm, seed=0, **keywords | _WARM_UP)
        if trial.stop_reason == "interrupted":
            return trial, None
    if task.toolbox is None:
        return solve(problem, task.algorithm, seed=task.seed, **keywords), None
    from deap.base import Toolbox

    # The factory may draw too. It gets another stream than the run.
    with seeded(task.seed + 1), _numpy_seeded(task.seed):
        toolbox = task.toolbox.open(task.study)(problem)
        if not isinstance(toolbox, Toolbox):
            raise TypeError(f"the toolbox factory returned {toolbox!r}, not a deap.base.Toolbox")
        return solve(problem, task.algorithm, seed=task.seed, toolbox=toolbox, **keywords), toolbox


def _circumstances(problem: Problem, task: Task, toolbox: Any) -> dict[str, Any]:
    """What a record holds beyond the result, and only the worker knows."""
    found: dict[str, Any] = {
        "sense": problem.sense,
        "constraints": len(problem.constraints),
        "edges": getattr(problem.network, "n_edges", len(problem.constraints)),
        "checks_incomplete": toolbox is not None and has_own_operators(toolbox),
    }
    if len(levels := problem._levels().values()) > 1:
        found |= {"format_version": 2, "senses": [level.objective.sense for level in levels]}
    if toolbox is not None:
        found["parameters"], found["ignored_parameters"] = parameters_in_effect(
            problem, task.algorithm, task.keywords.open(), toolbox
        )
    return found


@contextmanager
def _numpy_seeded(seed: int) -> Iterator[None]:
    state = np.random.get_state()
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        np.random.set_state(state)
