"""Why a problem has no solution: a set of its constraints that cannot all hold."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np

from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.algorithms.default.auto import AutoParameters, portfolio_of
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.routes.constraint import RoutesConstraint
from deap_csp.parameters import checked
from deap_csp.randomness import seeded
from deap_csp.result import Progress, Status
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Stop
from deap_csp.run.registry import SATISFYING
from deap_csp.search.mac.engines import TreeSearch
from deap_csp.wording import counted, some_of

_MOST_SHOWN = 30


class Explanation(list[Constraint]):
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

    def __repr__(self) -> str:
        listed = f" {some_of(self, 5)}" if self else ""
        return f"<Explanation {self.status}: {self.verdict()}{listed}>"

    def _repr_html_(self) -> str:
        from deap_csp.display.markup import panel, table

        rows = ([it.name, some_of(it.scope, 4)] for it in self)
        listed = table(["constraint", "variables"], rows, len(self), most=_MOST_SHOWN)
        return panel(str(self.status), listed, note=self.verdict())


def explain(
    problem: Problem,
    time_limit: float | None = None,
    seed: int | None = None,
    *,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> Explanation:
    """Constraints of `problem` that conflict, and from which none can be dropped.

    The limits and `callback` are those of `solve`. If one of them or Ctrl-C stops it, it returns
    the smallest conflict found, with `minimal` false.
    """
    call = Call(wall_limit, callback)
    checked_problem(problem)
    allowance, seed = checked_allowance(time_limit), checked("seed", seed, int | None)
    shrinker = _Shrinker(problem)

    def shrink() -> None:
        with call.phase("building"):
            network = problem.refresh()
        with seeded(seed or 0):
            shrinker.shrink(call.begin_search(network, allowance))

    reason = call.run(shrink)
    interrupted = reason == "interrupted"
    if shrinker.conflict is None:
        status = Status.SAT if reason == "finished" else Status.UNKNOWN
        return Explanation((), status, interrupted=interrupted)
    minimal = reason == "finished" and shrinker.every_test_ran
    constraints = [problem.constraints[number] for number in sorted(shrinker.conflict)]
    return Explanation(constraints, Status.UNSAT, minimal, interrupted)


class _Shrinker:
    """Ranks constraints by the weights of a proof, then drops ever smaller runs of the lightest.

    The ranking is that of Hemery, Lecoutre, Saïs and Boussemart, "Extracting MUCs from
    constraint networks".
    """

    budget: Budget

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._compiler = NativeCompiler(problem.domains, has_resources(problem.constraints))
        self._weights = np.zeros(len(problem.constraints))
        # They say what the terms of routes mean, as a domain does, and so are never at fault.
        self._routes = [
            number for number, it in enumerate(problem.constraints) if type(it) is RoutesConstraint
        ]
        self.every_test_ran = True
        self.conflict: list[int] | None = None

    def shrink(self, budget: Budget) -> None:
        self.budget = budget
        everything = list(range(len(self._problem.constraints)))
        if not self._conflicts(everything, budget.network):
            return
        suspects = self._heaviest_conflict([it for it in everything if it not in self._routes])
        needed: list[int] = []
        run = max(1, len(suspects) // 2)
        while suspects:
            run = min(run, len(suspects))
            if self._conflicts(needed + suspects[:-run]):
                suspects = self._by_weight(suspects[:-run])
                run *= 2
            elif run == 1:
                needed.append(suspects.pop())
            else:
                run //= 2

    def _heaviest_conflict(self, numbers: list[int]) -> list[int]:
        """Double the number of the heaviest constraints until they conflict."""
        ranked, size = self._by_weight(numbers), 4
        while size < len(ranked) and not self._conflicts(ranked[:size]):
            size *= 2
        return self._by_weight(ranked[:size])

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

    def _conflicts(self, numbers: list[int], network: AnyNetwork | None = None) -> bool:
        """Whether these constraints have no solution. If so, they become `conflict`."""
        if network is None:
            numbers = numbers + self._routes
            try:
                network = self._compiler.compile([self._problem.constraints[at] for at in numbers])
            except InputError as error:
                # A predicate may need a dropped constraint as its guard, which then has to stay.
                # Without a cause, it is a size limit that leaves the question open.
                self.every_test_ran &= error.__cause__ is not None
                return False
        self.budget.check()
        if not network.has_empty_domain:
            if network.n_constraints == 0:
                return False
            part = Budget(network)
            part.clock = self.budget.clock
            portfolio = portfolio_of(SATISFYING, part, AutoParameters())
            try:
                portfolio.run()
            except Stop as stop:
                if stop.reason == "solved":
                    return False
                if stop.reason != "unsatisfiable":
                    raise
            finally:
                self.budget.nodes += part.nodes
                self.budget.evaluations += part.evaluations
            for member in portfolio.members:
                if isinstance(member, TreeSearch):
                    self._weights[numbers] += member.mac.constraint_weights() - 1
        self.conflict = [it for it in numbers if it not in self._routes]
        return True
