"""Which values each variable has in some solution."""

from __future__ import annotations

import math
import random
from bisect import bisect
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from operator import attrgetter
from typing import Any

from deap_csp.algorithms.calls.assumptions import assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.oracle import Oracle, Span, oracle_under
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.compiler.native import WIDE_FROM
from deap_csp.errors import InputError, warn
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.model.terms.term import Variable
from deap_csp.model.terms.written import brief
from deap_csp.parameters import checked
from deap_csp.randomness import seeded
from deap_csp.result import Progress, Status
from deap_csp.run.budget import Budget
from deap_csp.wording import counted, some_of

_MOST_OF_A_LONG_RANGE = 256


class Possibilities(dict[Hashable, list[Any]]):
    """For each variable, the values that it has in some solution, in the order of its domain."""

    def __init__(
        self,
        values: Mapping[Hashable, list[Any]],
        status: Status = Status.UNKNOWN,
        undecided: Iterable[Hashable] = (),
        interrupted: bool = False,
    ) -> None:
        super().__init__(values)
        self.status = status
        self.undecided = list(undecided)
        """The variables that may have further values."""
        self.interrupted = interrupted

    @property
    def complete(self) -> bool:
        """Whether it is proved that no solution has any other value."""
        return self.status is not Status.UNKNOWN and not self.undecided

    def __repr__(self) -> str:
        doubt = f" and perhaps more for {some_of(self.undecided)}" * bool(self.undecided)
        return super().__repr__() + doubt


def possible(
    problem: Problem,
    assume: Any = None,
    *,
    variables: Iterable[Any] | None = None,
    time_limit: float | None = None,
    wall_limit: float | None = None,
    callback: Callable[[Progress], Any] | None = None,
    seed: int | None = None,
) -> Possibilities:
    """The values that each of `variables`, or of all, has in some solution that meets `assume`.

    What is built and learned is kept for the next call. The limits and `callback` are those of
    `solve`. If one of them or Ctrl-C stops it, `undecided` names the variables that may have more.
    """
    call = Call(wall_limit, callback)
    checked_problem(problem)
    allowance, seed = checked_allowance(time_limit), checked("seed", seed, int | None)
    assumed, survey = assumptions_in(problem, assume), _Survey(_names_of(problem, variables))

    def ask_of_each() -> None:
        with call.phase("building"):
            oracle, spans = oracle_under(problem, assumed)
        with seeded(seed or 0):
            survey.run(oracle, spans, call.begin_search(oracle.network, allowance))

    reason, status = call.run(ask_of_each), survey.status
    values = {name: it.values() for name, it in survey.by_name.items()}
    undecided = [name for name, it in survey.by_name.items() if it.gaps]
    if undecided and reason == "finished":
        warn(
            f"possible lists only the least, the greatest and some other values of "
            f"{counted(len(undecided), 'long range')} ({some_of(undecided)}); "
            "name the variables that you need in variables="
        )
    if unbounded := problem._annotations.unbounded:  # nothing is ruled out beyond their bounds
        sizes = {name: len(problem.domains[name]) for name in values if name not in unbounded}
        undecided = [name for name, it in values.items() if len(it) != sizes.get(name)]
        status = Status.UNKNOWN if status is Status.UNSAT else status
    return Possibilities(values, status, undecided, reason == "interrupted")


def _names_of(problem: Problem, variables: Any) -> list[Hashable]:
    if variables is None:
        return problem.variables
    if isinstance(variables, Mapping):  # as `add_variables` gives
        variables = variables.keys()
    elif isinstance(variables, str) or not isinstance(variables, Iterable):
        variables = [variables]
    names = []
    for variable in variables:
        if variable not in problem:
            raise InputError(f"variables: {brief(variable)} is not a variable of the problem")
        names.append(variable.name if isinstance(variable, Variable) else variable)
    return names


class _Values:
    """What is known of the indices of one variable."""

    def __init__(self, variable: int = 0, domain: Any = (None,)) -> None:
        self.variable, self._domain, self.is_long = variable, domain, len(domain) > WIDE_FROM
        self.gaps = [Span(variable, 0, len(domain) - 1)]  # in order: neither found nor ruled out
        self._found: list[int] = []
        self._least, self._most = len(domain), -1

    def values(self) -> list[Any]:
        return [self._domain[index] for index in sorted(self._found)]

    def note(self, index: int) -> None:
        """A solution has it."""
        if self.close(Span(self.variable, index, index)):
            self._found.append(index)
            self._least, self._most = min(self._least, index), max(self._most, index)

    def close(self, span: Span) -> bool:
        """Take out a part of one gap. Says whether it was in one."""
        variable, first, last = span
        place = bisect(self.gaps, (variable, first, math.inf)) - 1
        if place < 0 or (gap := self.gaps[place]).last < first:
            return False
        sides = Span(variable, gap.first, first - 1), Span(variable, last + 1, gap.last)
        self.gaps[place : place + 1] = [it for it in sides if it.first <= it.last]
        return True

    def next_question(self) -> Span | None:
        """The ends of a long range are found by bisection, and may be all that it gets."""
        if not self.gaps:
            return None
        lowest, highest = self.gaps[0], self.gaps[-1]
        if not self.is_long:
            return lowest
        if lowest.last < self._least:
            return lowest._replace(last=(lowest.first + lowest.last) // 2)
        if highest.first > self._most:
            return highest._replace(first=(highest.first + highest.last + 1) // 2)
        is_endless = self._most - self._least > WIDE_FROM
        return None if is_endless and len(self._found) >= _MOST_OF_A_LONG_RANGE else lowest

    def some_open_value(self) -> Span:
        gap = random.choice(self.gaps)
        return Span(self.variable, index := random.randint(gap.first, gap.last), index)


class _Survey:
    """Each question is for a solution with a new value of one variable, and of many if it can."""

    def __init__(self, names: Iterable[Hashable]) -> None:
        self.status = Status.UNKNOWN
        self.by_name = {name: _Values() for name in names}

    def run(self, oracle: Oracle, spans: Sequence[Span], budget: Budget) -> None:
        solution, _ = oracle.ask(budget, spans)
        if solution is None:
            self.status = Status.UNSAT
            for values in self.by_name.values():
                values.gaps.clear()
            return
        for variable, (name, domain) in enumerate(
            zip(oracle.network.names, oracle.network.domains)
        ):
            if name in self.by_name:
                self.by_name[name] = _Values(variable, domain)
        wanted = self._note(oracle, solution)
        for values in sorted(self.by_name.values(), key=attrgetter("is_long")):
            while (question := values.next_question()) is not None:
                solution, _ = oracle.ask(budget, [*spans, question], wanted)
                if solution is None:
                    values.close(question)
                else:
                    wanted = self._note(oracle, solution)

    def _note(self, oracle: Oracle, solution: Any) -> list[Span]:
        """Gives the values to try next."""
        oracle.checked(solution)
        self.status, indices = Status.SAT, solution.tolist()
        undecided = [it for it in self.by_name.values() if it.gaps]
        for values in undecided:
            values.note(indices[values.variable])
        wanted = [it.some_open_value() for it in undecided if it.gaps]
        random.shuffle(wanted)
        return wanted
