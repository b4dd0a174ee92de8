"""Several good solutions that differ from each other.

`auto` finds the first. A population then evolves the others, all on the problem's own network. A
place that it leaves empty, and any proof, is for `auto` again, held away from the earlier ones.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.shared_limits import PROOFS, SharedLimits
from deap_csp.algorithms.calls.solving import solve
from deap_csp.algorithms.calls.starting import GivenStart
from deap_csp.algorithms.default import niching
from deap_csp.errors import InputError
from deap_csp.model.differences import distance
from deap_csp.model.levels import by_level, signed
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.relations import Table
from deap_csp.model.values import exactly
from deap_csp.parameters import Positive, checked
from deap_csp.randomness import draw_seed, seeded
from deap_csp.result import Progress, Result, Status
from deap_csp.run.limits import Allowance, Stop
from deap_csp.wording import ENDINGS, counted, figures

_FIRST_SHARE = 1 / 3  # of the time
_FIRST_NODES = 200_000  # without a limit: so that Ctrl-C finds more than one alternative
_SHARES = ("time_limit", "max_nodes")  # the limits that a search gets only a part of


class Alternatives(list[Result]):
    """Solutions that differ from each other, the best first."""

    def __init__(
        self,
        results: Iterable[Result] = (),
        status: Status = Status.UNKNOWN,
        proved: bool = False,
        stop_reason: str = "finished",
    ) -> None:
        super().__init__(results)
        self.status = status
        self.proved = proved
        """Whether each is the best of those that differ from all before it, and none is missing."""
        self.stop_reason = stop_reason
        """ "solved" if it is proved, and else as in a `Result`."""

    def verdict(self) -> str:
        """What it means, in a sentence."""
        if self.status is Status.UNSAT:
            return "The problem has no solution."
        found = counted(len(self), "alternative")
        if self.proved:
            return f"{found}, proved: none could be bettered, and none is missing."
        return f"{found}, not proved: {ENDINGS[self.stop_reason]}."

    def __repr__(self) -> str:
        objectives = [figures(it.objective) for it in self if it.objective is not None]
        listed = f" Objectives: {', '.join(objectives)}" if objectives else ""
        return f"<Alternatives {self.status}: {self.verdict()}{listed}>"


def alternatives(
    problem: Problem,
    count: int,
    *,
    differ: int = 1,
    seed: int | None = None,
    time_limit: float | None = None,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> Alternatives:
    """Up to `count` solutions, the best first, of which any two differ in `differ` variables.

    The same tours on other vehicles or driven backwards, and the starts of absent tasks, hardly
    count. Without a limit, each is proved the best of those that differ so from all before it, and
    there are fewer only if no further solution does. The limits and `callback` are as in `solve`.
    """
    search = _Search(
        checked_problem(problem),
        checked("count", count, Positive),
        checked("differ", differ, Positive),
        draw_seed() if seed is None else checked("seed", seed, int),
        SharedLimits(time_limit, wall_limit, callback),
    )
    try:
        search.run()
    except Stop as stop:
        return search.answer(stop.reason)
    except KeyboardInterrupt:
        return search.answer("interrupted")
    return search.answer(search.limits.last_reason)


class _Search:
    def __init__(
        self, problem: Problem, count: int, differ: int, seed: int, limits: SharedLimits
    ) -> None:
        self._problem, self._count, self._differ, self._seed = problem, count, differ, seed
        self.limits = limits
        self._results: list[Result] = []
        self._proved = 0  # of the first results
        self._is_exhausted = False  # no further solution differs from the results
        self._bound: Any = None  # on every solution
        self._unproved: tuple[list[Result], int] = [], 0
        """The results before the proofs, which may empty places and have no time to fill them."""

    def run(self) -> None:
        count, is_timed = self._count, self.limits.is_timed
        if count == 1 or self._problem.sense is None:
            first = self._fill(0, 1)
        else:
            first = self._fill(0, _FIRST_SHARE, None if is_timed else _FIRST_NODES)
            if first.objective is not None and not first.optimal:
                self._evolve(first)
        if not self._results:
            return
        if is_timed:
            self._fill_from(len(self._results), is_shared=self._problem.sense is not None)
        if not self._is_proved:
            self._unproved = self._results, self._proved
            was_cut_short = is_timed or first.stop_reason in ("max_nodes", "callback")
            self._fill_from(self._proved if was_cut_short else len(self._results))

    @property
    def _is_proved(self) -> bool:
        proved = self._proved
        return proved == len(self._results) and (proved == self._count or self._is_exhausted)

    def answer(self, reason: str) -> Alternatives:
        results, proved, is_proved = self._results, self._proved, self._is_proved
        if not is_proved and len(results) < len(self._unproved[0]):
            results, proved = self._unproved
        unproved = [
            replace(it, optimal=False, bound=self._bound, stop_reason=reason)
            for it in sorted(results[proved:], key=self._rank)
        ]
        status = Status.SAT if results else Status.UNSAT if is_proved else Status.UNKNOWN
        ending = "solved" if is_proved else reason
        ranked = (replace(it, **self.limits.spent) for it in [*results[:proved], *unproved])
        return Alternatives((it._of(self._problem) for it in ranked), status, is_proved, ending)

    def _rank(self, result: Result) -> tuple[Any, ...]:
        if result.objective is None:
            return (1,)
        signs = tuple(level.sign for level in self._problem._levels().values())
        return 0, *signed(tuple(map(exactly, by_level(result.objective))), signs)

    def _fill_from(self, first: int, is_shared: bool = False) -> None:
        for place in range(first, self._count):
            self._fill(place, 1 / (self._count - place) if is_shared else 1)
            if len(self._results) <= place:
                return

    def _fill(self, place: int, share: float, max_nodes: int | None = None) -> Result:
        """Seek the best solution that differs from those before `place`, and put it there."""
        problem, earlier, later = self._problem, self._results[:place], self._results[place:]
        self.limits.check()
        if earlier:
            problem = copy.copy(problem)
            for it in earlier:
                is_far = distance(problem, it._assigned(), problem) >= self._differ
                problem.add_constraint(is_far if problem.domains else Table([]))
        search = partial(solve, problem, seed=self._seed, start=later[0] if later else None)
        result = search(max_nodes=max_nodes, **self.limits.for_a_search(share))
        if result.status is Status.UNKNOWN and result.stop_reason in _SHARES and share < 1:
            self.limits.book(result, result.stop_reason)
            result = search(**self.limits.for_a_search(1, until_solved=True))
        self._bound = self._bound if place else result.bound
        self._is_exhausted = result.status is Status.UNSAT
        if result.status is Status.SAT:
            self._proved += self._proved == place and result.stop_reason in PROOFS
            apart = partial(distance, problem, result._assigned())
            kept = [it for it in later if apart(it._assigned()) >= self._differ]
            self._results = [*earlier, result, *kept][: self._count]
        self.limits.book(result, result.stop_reason)
        return result

    def _evolve(self, first: Result) -> None:
        problem, network = self._problem, self._problem.network
        if not niching.suits(network):
            return
        limits = self.limits.for_a_search(1)
        call = Call(limits["wall_limit"], limits["callback"])
        population = niching.Niching(problem, self._count, self._differ)

        def search() -> None:
            with seeded(self._seed):
                budget = call.begin_search(network, Allowance(limits["time_limit"]), True)
                GivenStart(problem, first).hand_to(budget)
                population.evolve(budget)

        reason = call.run(search)
        if (budget := call.budget) is None:
            raise Stop(reason)
        found = [member.assignment for member in population.members]
        results = [first if it == first.assignment else self._checked(it, first) for it in found]
        self._results = results or [first]
        self.limits.book(budget, reason)

    def _checked(self, assignment: dict[Any, Any], like: Result) -> Result:
        if broken := self._problem.violated(assignment):
            raise InputError(
                f"constraint {broken[0]} must depend on its arguments alone, and it does not"
            )
        objective = self._problem.objective_of(assignment)
        return replace(like, assignment=assignment, objective=objective, history=[], logbook=None)
