"""A run for MiniZinc, which is told each solution as it comes, and then what was proved."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from deap_csp.minizinc import printing
from deap_csp.model.problem import Problem
from deap_csp.pulse import pulse
from deap_csp.result import Progress, Status

_REST_AFTER_CHECK = 4  # times as long as the check took, so that checks leave time to search


@dataclass(frozen=True)
class Flags:
    all_solutions: bool = False
    most_solutions: int | None = None
    intermediate: bool = False
    statistics: bool = False
    jobs: int = 1
    seed: int | None = None


class Run:
    """Whatever ends `search`, `finish` says what is known."""

    def __init__(self, flags: Flags, say: Callable[[str], None]) -> None:
        self._flags, self._say = flags, say
        self._most = flags.most_solutions or math.inf
        self._printed = 0
        self._is_complete = False
        self._objective: Any = None  # of the last solution printed
        self._next_check = 0.0
        self._figures: dict[str, Any] = {}
        self._started = perf_counter()

    def search(self, problem: Problem, seconds: float | None) -> None:
        self._problem = problem
        self._figures["initTime"] = round(perf_counter() - self._started, 3)
        self._figures["variables"] = len(problem.domains)
        self._figures["propagators"] = len(problem.constraints)
        wanted = self._flags.most_solutions or (math.inf if self._flags.all_solutions else 1)
        if problem.sense is None and wanted > 1:
            from deap_csp.algorithms.calls.call import Call

            Call(seconds).run(self._list)
        else:
            self._solve(seconds)

    def finish(self) -> None:
        if self._is_complete:
            self._say(printing.COMPLETE if self._printed else printing.UNSATISFIABLE)
        elif not self._printed:
            self._say(printing.UNKNOWN)
        if self._flags.statistics:
            seconds = perf_counter() - self._started - self._figures.get("initTime", 0)
            figures = {"objective": self._objective, "solveTime": round(seconds, 3)}
            self._say(printing.statistics_text(self._figures | figures))

    def _list(self) -> None:
        from deap_csp.algorithms.calls.enumeration import solutions

        for solution in solutions(self._problem):
            self._print_checked(solution)
            if self._printed >= self._most:
                return
            pulse()
        self._is_complete = not self._problem._annotations.unbounded

    def _solve(self, seconds: float | None) -> None:
        from deap_csp.algorithms.calls.solving import solve

        flags = self._flags
        is_told = flags.all_solutions or flags.intermediate or flags.most_solutions
        result = solve(
            self._problem,
            seed=flags.seed,
            jobs=flags.jobs,
            wall_limit=seconds,
            callback=self._hear if is_told and self._problem.sense else None,
        )
        self._figures |= {"nodes": result.nodes, "objectiveBound": result.bound}
        is_new = not self._printed or result.objective != self._objective
        if result.status is Status.SAT and is_new and self._printed < self._most:
            assert result.assignment is not None
            self._print(result.assignment)
        is_best = result.optimal and result.objective == self._objective
        self._is_complete = is_best or result.status is Status.UNSAT

    def _hear(self, progress: Progress) -> bool:
        started = perf_counter()
        is_new = progress.objective not in (None, self._objective)
        if is_new and started >= self._next_check and self._printed < self._most:
            self._print_checked(self._problem.network.decode(progress._values.tolist()))
            self._next_check = perf_counter() + _REST_AFTER_CHECK * (perf_counter() - started)
        return self._printed >= self._most and not progress.optimal

    def _print_checked(self, solution: Mapping[Any, Any]) -> None:
        if broken := self._problem.violated(solution):
            raise RuntimeError(f"the search gave an assignment that breaks {broken[0]}")
        self._print(solution)

    def _print(self, solution: Mapping[Any, Any]) -> None:
        objective = self._problem.objective_of(solution)
        self._say(printing.solution_text(self._problem._annotations.outputs, solution))
        self._objective, self._printed = objective, self._printed + 1
