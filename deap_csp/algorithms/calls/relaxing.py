"""The fewest constraints that must go for a problem to have a solution."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Sequence
from time import perf_counter
from typing import Any

from deap_csp.algorithms.calls.assumptions import assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.checking import Checker
from deap_csp.algorithms.calls.explanation import Finding, Shrinker
from deap_csp.algorithms.calls.solving import checked_allowance, solve
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint, broken_by
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.routes.constraint import RoutesConstraint
from deap_csp.model.terms.term import Term
from deap_csp.model.terms.written import brief
from deap_csp.parameters import Seconds, checked
from deap_csp.randomness import seeded
from deap_csp.result import Progress, Status
from deap_csp.run.limits import Allowance
from deap_csp.wording import counted

_SECONDS_FOR_CORES = 60.0  # at most, and no more than half of a limit


class Relaxation(Finding):
    """Constraints without which `assignment` is a solution. Empty unless `status` is SAT."""

    def __init__(
        self,
        constraints: Iterable[Constraint] = (),
        status: Status = Status.UNKNOWN,
        assignment: dict[Hashable, Any] | None = None,
        bound: int = 0,
        interrupted: bool = False,
    ) -> None:
        super().__init__(constraints)
        self.status, self.assignment = status, assignment
        self.bound = bound
        """It is proved that at least so many must go."""
        self.interrupted = interrupted

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no fewer would do."""
        return self.status is Status.SAT and len(self) == self.bound

    def verdict(self) -> str:
        """What it means, in a sentence or two."""
        if self.status is Status.UNKNOWN:
            return "The search stopped before it found what to give up."
        if self.status is Status.UNSAT:
            return "There is no solution even without all the constraints that may go."
        if not self:
            return "The problem has a solution, so nothing must go."
        enough = f"There is a solution without {counted(len(self), 'constraint')}"
        if self.optimal:
            return f"{enough}, and no fewer would do."
        return f"{enough}. Fewer may do; it is proved only that {self.bound} must go."


def relax(
    problem: Problem,
    among: Iterable[Constraint | str] | Constraint | str | None = None,
    *,
    assume: Any = None,
    time_limit: float | None = None,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
    seed: int | None = None,
) -> Relaxation:
    """As few hard constraints as must go, of all or of those that `among` lists or names.

    What is assumed stays. The limits and `callback` are those of `solve`. If one of them or Ctrl-C
    stops it, it returns the shortest list found, with `optimal` false.
    """
    started = perf_counter()
    checked_problem(problem)
    time_limit, seed = checked_allowance(time_limit).time_limit, checked("seed", seed, int | None)
    wall_limit = checked("wall_limit", wall_limit, Seconds | None)
    candidates = _candidates(problem, among)
    cores = _DisjointCores(problem, candidates, assumptions_in(problem, assume))
    call = Call(wall_limit and wall_limit / 2, callback)
    seconds = _SECONDS_FOR_CORES if time_limit is None else min(_SECONDS_FOR_CORES, time_limit / 2)
    reason = call.run(lambda: cores.find(call, Allowance(seconds), seed or 0))
    status, bound, assignment = cores.status, cores.count, cores.assignment
    is_settled = status is Status.UNSAT or (assignment is not None and cores.is_best(assignment))
    if not is_settled and reason not in ("callback", "interrupted"):
        result = solve(
            cores.as_wishes(),
            seed=seed or 0,
            time_limit=_less(time_limit, call.budget.seconds if call.budget else 0.0),
            wall_limit=_less(wall_limit, perf_counter() - started),
            callback=callback,
            start=assignment,
            target=bound if candidates else None,
        )
        status, reason, bound = result.status, result.stop_reason, max(bound, result.bound or 0)
        assignment = result.assignment if status is Status.SAT else None
    if problem._annotations.unbounded:  # nothing is ruled out beyond their bounds
        status, bound = Status.UNKNOWN if status is Status.UNSAT else status, 0
    broken = () if assignment is None else broken_by(assignment, problem.constraints)
    return Relaxation(broken, status, assignment, bound, reason == "interrupted")


def _less(limit: float | None, seconds: float) -> float | None:
    return None if limit is None else max(0.0, limit - seconds)


def _candidates(problem: Problem, among: Any) -> set[Constraint]:
    """That of a set of routes says what its terms mean, and so always stays."""
    chosen = hard = set(problem.constraints)
    if among is not None:
        by_name: dict[str, list[Constraint]] = {}
        for constraint in problem.constraints:
            by_name.setdefault(constraint.name, []).append(constraint)
        chosen, is_many = set(), isinstance(among, Iterable) and not isinstance(among, str)
        for given in among if is_many else [among]:
            if isinstance(given, Term) or not isinstance(given, (str, Constraint)):
                raise InputError(
                    f"among takes what add_constraint returned, or names, not {brief(given)}"
                )
            found = by_name.get(given, []) if isinstance(given, str) else {given} & hard
            if not found:
                raise InputError(f"among: the problem has no hard constraint {str(given)!r}")
            chosen.update(found)
    return {it for it in chosen if not isinstance(it, RoutesConstraint)}


class _DisjointCores:
    """Conflicts that share no candidate. One of each must go, which a search on wishes is slow to
    prove: the first phase in Davies and Bacchus, "Solving MAXSAT by solving a sequence of simpler
    SAT instances".
    """

    def __init__(
        self, problem: Problem, candidates: set[Constraint], assumed: Sequence[Constraint]
    ) -> None:
        self._problem, self._candidates = problem, candidates
        self._constraints = [*problem.constraints, *assumed]
        self.status, self.count = Status.UNKNOWN, 0
        self.assignment: dict[Hashable, Any] | None = None

    def find(self, call: Call, allowance: Allowance, seed: int) -> None:
        """Until the rest has a solution, or a conflict has no candidate."""
        left = self._constraints
        with seeded(seed):
            while self.status is Status.UNKNOWN:
                rest = self._restated(left)
                with call.phase("building"):
                    network = rest.refresh()
                budget = call.budget or call.begin_search(network, allowance)
                shrinker = Shrinker(rest)
                try:
                    shrinker.shrink(network, budget)
                finally:  # a conflict counts even if a limit leaves it long
                    core = {left[number] for number in shrinker.conflict or ()} & self._candidates
                    self.count += bool(core)
                if shrinker.conflict is None:
                    self.assignment = Checker(network).checked(rest, shrinker.solution)
                    self.status = Status.SAT
                elif not core:
                    self.status = Status.UNSAT
                left = [it for it in left if it not in core]

    def is_best(self, assignment: dict[Hashable, Any]) -> bool:
        return len(broken_by(assignment, self._constraints)) == self.count

    def as_wishes(self) -> Problem:
        """The problem in which each candidate costs 1 if it is broken."""
        constraints, candidates = self._constraints, self._candidates
        wishes = [
            Constraint(it.name, it.scope, it.relation, 1) for it in constraints if it in candidates
        ]
        return self._restated([it for it in constraints if it not in candidates], wishes)

    def _restated(self, hard: list[Constraint], wishes: Sequence[Constraint] = ()) -> Problem:
        """On the same variables, with no objective."""
        restated = copy.copy(self._problem)
        restated._constraints, restated._wishes, restated._objectives = [*hard], [*wishes], {}
        restated._seen = restated._seen[0], len(hard) + len(wishes)
        return restated
