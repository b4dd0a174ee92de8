"""Why a problem has no solution: a set of its constraints that cannot all hold."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_csp.algorithms.calls.assumptions import assuming, assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.deciding import decide
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork, NaryNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.routes.constraint import RoutesConstraint
from deap_csp.parameters import checked
from deap_csp.randomness import seeded
from deap_csp.result import Progress, Status
from deap_csp.run.budget import Budget
from deap_csp.search.mac.engines import TreeSearch
from deap_csp.wording import counted, some_of

if TYPE_CHECKING:
    from deap_csp.algorithms.calls.subsets import Subsets

_MOST_SHOWN = 30
_FEW = 32  # constraints, of which each subset is compiled anew as quickly
_WORK_ON_A_SUBSET = 200_000_000  # after which it gets a network and a portfolio of its own
_REPROVING = 3  # or after so many times the work of the last such portfolio
_SECONDS_FOR_A_CORE = 2.0  # even past the time limit: all the constraints would explain nothing
_STRETCHES, _WORK_ON_A_STRETCH = (2, 4, 8), 20_000_000


class Finding(list[Constraint]):
    """Some constraints, which print with a verdict on them."""

    status: Status

    def verdict(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        listed = f" {some_of(self, 5)}" if self else ""
        return f"<{type(self).__name__} {self.status}: {self.verdict()}{listed}>"

    def _repr_html_(self) -> str:
        from deap_csp.display.markup import panel, table

        rows = ([it.name, some_of(it.scope, 4)] for it in self)
        listed = table(["constraint", "variables"], rows, len(self), most=_MOST_SHOWN)
        return panel(str(self.status), listed, note=self.verdict())


class Explanation(Finding):
    """Constraints that conflict, in the problem's order. Empty unless `status` is UNSAT."""

    def __init__(
        self,
        constraints: Iterable[Constraint] = (),
        status: Status = Status.UNSAT,
        minimal: bool = False,
        interrupted: bool = False,
    ) -> None:
        super().__init__(constraints)
        self.status = status
        self.minimal = minimal
        """Whether it is proved that dropping any one of them leaves the rest solvable."""
        self.interrupted = interrupted

    def verdict(self) -> str:
        """What it means, in a sentence or two."""
        if self.status is Status.SAT:
            return "The problem has a solution, so there is no conflict."
        if self.status is Status.UNKNOWN:
            return "The search stopped before it found a solution or a conflict."
        if not self:
            return "No constraint is at fault: a variable has an empty domain."
        size = f"No assignment satisfies this set of {counted(len(self), 'constraint')}"
        if self.minimal:
            return f"{size}, and none can be dropped from it."
        return f"{size}. The search stopped early, so it may not be minimal."


def explain(
    problem: Problem,
    time_limit: float | None = None,
    seed: int | None = None,
    *,
    assume: Any = None,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> Explanation:
    """Constraints of `problem` that conflict, and from which none can be dropped.

    Each entry of `assume` counts as one more constraint. The limits and `callback` are those of
    `solve`. If one of them or Ctrl-C stops it, it returns the smallest conflict found, with
    `minimal` false. To shorten a first conflict, it may pass `time_limit` by two seconds.
    """
    call = Call(wall_limit, callback)
    checked_problem(problem)
    allowance, seed = checked_allowance(time_limit), checked("seed", seed, int | None)
    assumed = assumptions_in(problem, assume)
    constraints, problem = [*problem.constraints, *assumed], assuming(problem, assumed)
    shrinker = Shrinker(problem)

    def shrink() -> None:
        with call.phase("building"):
            network = problem.refresh()
        with seeded(seed or 0):
            shrinker.shrink(network, call.begin_search(network, allowance), _SECONDS_FOR_A_CORE)

    reason = call.run(shrink)
    interrupted = reason == "interrupted"
    if shrinker.conflict is None:
        status = Status.SAT if reason == "finished" else Status.UNKNOWN
        return Explanation((), status, interrupted=interrupted)
    minimal = reason == "finished" and shrinker.every_test_ran
    conflict = [constraints[number] for number in sorted(shrinker.conflict)]
    return Explanation(conflict, Status.UNSAT, minimal, interrupted)


class Shrinker:
    """Starts from the constraints that a proof used, and drops ever smaller runs of them.

    Where no proof names them, they are ranked by the tree's weights, as in Hemery, Lecoutre, Saïs
    and Boussemart, "Extracting MUCs from constraint networks".
    """

    budget: Budget
    _network: AnyNetwork

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._has_resources = has_resources(problem.constraints)
        self._compiler = NativeCompiler(problem.domains, self._has_resources)
        self._subsets: Subsets | None = None
        self._guarded_for = math.inf  # the size of the conflict when `_subsets` was last made
        self._weights = np.zeros(len(problem.constraints))
        # They say what the terms of routes mean, as a domain does, and so are never at fault.
        self._routes = [
            number for number, it in enumerate(problem.constraints) if type(it) is RoutesConstraint
        ]
        self._patience = _WORK_ON_A_SUBSET
        self._work = 0  # of the last portfolio
        self.every_test_ran = True
        self.conflict: list[int] | None = None
        self.solution: Any = None  # as indices; of the whole problem, if it has no conflict

    def shrink(self, network: AnyNetwork, budget: Budget, grace: float = 0.0) -> None:
        """`network` is the problem's. The first core has `grace` seconds, whatever the limit."""
        self._network, self.budget = network, budget
        if not self._is_refuted(list(range(len(self._problem.constraints))), network):
            return
        limit = budget.clock.limit
        budget.clock.limit = max(limit, budget.seconds + grace)
        self._find_core()
        budget.clock.limit = limit
        self._drop_stretches()
        suspects = self._by_weight(self.conflict or [])
        needed: list[int] = []
        run = max(1, len(suspects) // 2)
        while suspects:
            run = min(run, len(suspects))
            if self._conflicts(needed + suspects[:-run]):
                needed = self._still_blamed(needed)
                suspects = self._by_weight(self._still_blamed(suspects))
                run *= 2
            elif run == 1:
                needed.append(suspects.pop())
            else:
                run //= 2

    def _find_core(self) -> None:
        """The core of a proof. Failing that, twice as many of the heaviest until they conflict."""
        assert self.conflict is not None
        numbers, subsets = self.conflict, self._current_subsets()
        self._patience = max(self._patience, _REPROVING * self._work)
        core = subsets and subsets.test(numbers, self._patience, conflicts=True)
        if isinstance(core, list):
            self.conflict = core
            return
        ranked, size = self._by_weight(numbers), 4
        while size < len(ranked) and not self._conflicts(ranked[:size]):
            size *= 2

    def _drop_stretches(self) -> None:
        """Rules that were added together often go together, as those of some days do.

        Single ones would go only until the rest is barely in conflict, and hard to test.
        """
        for count in _STRETCHES:
            for stretch in np.array_split(sorted(self.conflict or ()), count):
                numbers = self.conflict or []
                rest = np.setdiff1d(numbers, stretch).tolist()
                if len(rest) < len(numbers) and (subsets := self._current_subsets()):
                    verdict = subsets.test(rest, _WORK_ON_A_STRETCH)
                    self.conflict = verdict if isinstance(verdict, list) else numbers

    def _still_blamed(self, numbers: list[int]) -> list[int]:
        return [*filter({*(self.conflict or ())}.__contains__, numbers)]

    def _current_subsets(self) -> Subsets | None:
        """Made anew once the conflict is far smaller. A binary problem is best left to the tree."""
        network, numbers = self._network, self.conflict or []
        is_nary = isinstance(network, NaryNetwork) or network.has_empty_domain
        if (len(numbers) <= _FEW and not self._routes) or not is_nary:
            return None
        if 2 * len(numbers) <= self._guarded_for:
            from deap_csp.algorithms.calls.subsets import Subsets
            from deap_csp.compiler.guarded import guarded

            numbers = numbers + self._routes
            constraints = [self._problem.constraints[at] for at in numbers]
            made = guarded(self._problem.domains, constraints, self._has_resources)
            self._subsets = made and Subsets(made, numbers, self.budget)
            self._guarded_for = len(numbers)
        return self._subsets

    def _by_weight(self, numbers: list[int]) -> list[int]:
        """By the lightest variable of each: a conflict also needs edges that never failed."""
        constraints, weights = self._problem.constraints, self._weights.tolist()
        by_variable: Counter[Hashable] = Counter()
        for number in numbers:
            by_variable.update(dict.fromkeys(constraints[number].scope, weights[number]))

        def rank(number: int) -> tuple[float, float]:
            scope = constraints[number].scope
            return min(map(by_variable.__getitem__, scope), default=math.inf), weights[number]

        return sorted(numbers, key=rank, reverse=True)

    def _conflicts(self, numbers: list[int]) -> bool:
        """Whether these of the `conflict` have no solution. If so, it becomes them, or fewer."""
        subsets = self._current_subsets()
        verdict = subsets and subsets.test(numbers, self._patience)
        if verdict is not None:
            self.conflict = verdict if isinstance(verdict, list) else self.conflict
            return isinstance(verdict, list)
        try:
            return self._is_refuted(numbers)
        finally:
            self._patience = max(_WORK_ON_A_STRETCH, _REPROVING * self._work)

    def _is_refuted(self, numbers: list[int], network: AnyNetwork | None = None) -> bool:
        """As `_conflicts`, by all of `auto` on a network of their own."""
        if network is None:
            numbers = numbers + self._routes
            try:
                network = self._compiler.compile([self._problem.constraints[at] for at in numbers])
            except InputError as error:
                # A predicate may need a dropped constraint as its guard, which then has to stay.
                # Without a cause, it is a size limit that leaves the question open.
                self.every_test_ran &= error.__cause__ is not None
                return False
        self.solution, self._work, members = decide(network, self.budget)
        if self.solution is not None:
            return False
        for member in members:
            if isinstance(member, TreeSearch):
                self._weights[numbers] += member.mac.constraint_weights() - 1
        self.conflict = [it for it in numbers if it not in self._routes]
        return True
