"""Asks one network again and again under other assumptions, and keeps what was learned."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from deap_csp.algorithms.calls.assumptions import assuming, assumptions_in
from deap_csp.algorithms.calls.checking import Checker
from deap_csp.algorithms.calls.deciding import decide
from deap_csp.compiler.horizons import has_resources
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.native import NativeCompiler
from deap_csp.compiler.network import Longs
from deap_csp.compiler.ranges import indices_of
from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain, EvenDomain
from deap_csp.model.measures import reading
from deap_csp.model.problem import Problem
from deap_csp.model.relations import Table
from deap_csp.run.budget import Budget
from deap_csp.run.limits import UNLIMITED, Stop
from deap_csp.search.learning.encoding.formula import Unencodable
from deap_csp.search.learning.solver import Outcome, Solver
from deap_csp.search.learning.state import ADVISED, GUIDED, SAVED

_FIRST_PATIENCE, _LEAST_PATIENCE = 100_000_000, 20_000_000  # in work, before `auto` takes over
_WORK_TO_COMPILE = 20_000  # for each variable of each constraint
_MOST_CORES = 100_000
_WAYS = (ADVISED, 30), (GUIDED, 1000), (SAVED, UNLIMITED)  # which values, for how many conflicts


class Span(NamedTuple):
    """The assumption that a variable's index is from `first` to `last`."""

    variable: int
    first: int
    last: int


class Oracle:
    """Clause learning answers first, for as much work as `auto` took when it was last needed.

    What that leaves open, or cannot encode, is compiled with its assumptions and goes to `auto`.
    """

    def __init__(self, problem: Problem, network: AnyNetwork) -> None:
        """`network` is the problem's, and holds what is kept."""
        self.problem, self.network = problem, network
        self._kept = network.derived_for_thread(_Kept)

    def span_of(self, name: Hashable, value: Any) -> Span:
        """It is empty if the network's domain lacks the value."""
        domain = self.network.domains[variable := self._kept.numbers[name]]
        if value not in domain:
            return Span(variable, 1, 0)
        return Span(variable, place := _place_of(value, domain), place)

    def _split(self, assumed: Sequence[Constraint]) -> tuple[list[Span], list[Constraint]]:
        """The spans that say what some of them say, and the others."""
        network, numbers = self.network, self._kept.numbers
        if network.has_empty_domain:
            return [], []
        unary = [it for it in assumed if len(it.scope) == 1 and it.scope[0] in numbers]
        domains = {it.scope[0]: network.domains[numbers[it.scope[0]]] for it in unary}
        left = NativeCompiler(domains).compile(unary)
        if left.has_empty_domain:
            return [Span(0, 1, 0)], []
        spans = {}
        for name, domain in zip(left.names, () if left.n_constraints else left.domains):
            variable, first, _ = self.span_of(name, domain[0])
            if (last := self.span_of(name, domain[len(domain) - 1]).last) - first < len(domain):
                spans[name] = Span(variable, first, last)
        others = [it for it in assumed if len(it.scope) != 1 or it.scope[0] not in spans]
        return [*spans.values()], others

    def ask(
        self,
        budget: Budget,
        spans: Sequence[Span],
        wanted: Sequence[Span] = (),
        implied: Iterable[Constraint] = (),
    ) -> Outcome:
        """A solution, not yet checked, or the places of spans that conflict.

        It first tries the `first` of each of the `wanted`, which are on distinct variables.
        What the spans are known to imply is read only if `auto` is needed.
        """
        budget.check()
        empty = [place for place, span in enumerate(spans) if span.first > span.last]
        if empty or self.network.has_empty_domain:
            return Outcome(core=[] if self.network.has_empty_domain else empty[:1])
        kept = self._kept
        if (core := kept.recall(spans)) is not None:
            return Outcome(core=core)
        try:
            outcome = kept.learn(budget, spans, wanted)
        except BaseException as error:
            if not isinstance(error, Stop):  # it may have come from the middle of a propagator
                vars(kept).pop("solver", None)
            raise
        if outcome.is_open:
            outcome = self._ask_auto(budget, spans, implied)
        if outcome.core:
            kept.remember([spans[place] for place in outcome.core])
        return outcome

    def _ask_auto(
        self, budget: Budget, spans: Sequence[Span], implied: Iterable[Constraint]
    ) -> Outcome:
        problem = self.problem
        constraints = [*problem.constraints, *map(self._constraint_of, spans), *implied]
        compiler = NativeCompiler(problem.domains, has_resources(problem.wishes))
        solution, work, _ = decide(network := compiler.compile(constraints), budget)
        work += _WORK_TO_COMPILE * sum(len(it.scope) for it in constraints)
        self._kept.patience = max(_LEAST_PATIENCE, work)
        if solution is None:
            return Outcome(core=list(range(len(spans))))
        values = network.decode(solution).values()
        indices = np.array([*map(_place_of, values, self.network.domains)], dtype=np.int64)
        self._kept.follow(budget, indices)
        return Outcome(indices)

    def _constraint_of(self, span: Span) -> Constraint:
        name, domain = self.network.names[span.variable], self.network.domains[span.variable]
        if domain.is_even:  # and perhaps too long to list
            ends = sorted([domain[span.first], domain[span.last]])
            return assumptions_in(self.problem, self.problem[name].between(*ends))[0]
        values = domain.values[span.first : span.last + 1]
        return Constraint("assumed", [name], Table([(value,) for value in values]))

    def checked(self, values: Longs) -> dict[Hashable, Any]:
        return self._kept.checker.checked(self.problem, values.tolist())


class _Kept:
    """What lasts as long as a network does."""

    def __init__(self, network: AnyNetwork) -> None:
        # A twin, or the solver's large arrays would be in a cycle, and outlast the problem.
        self._network = network = replace(network, _derived={})
        self.checker = Checker(network)
        self.numbers = {name: number for number, name in enumerate(network.names)}
        self.patience = _FIRST_PATIENCE
        self._most_wanted = UNLIMITED  # fewer once they have been too much to ask
        self._cores: dict[Span, list[Span]] = {}  # the latest, by its last span
        self.narrowed: tuple[list[Any], Problem] | None = None  # by which conditions, and to what

    @cached_property
    def solver(self) -> Solver | None:
        try:
            return Solver(self._network)
        except Unencodable:
            return None

    def remember(self, core: list[Span]) -> None:
        if len(self._cores) >= _MOST_CORES:
            self._cores.clear()
        self._cores[core[-1]] = core

    def recall(self, spans: Sequence[Span]) -> list[int] | None:
        """The places of an earlier core that ended as these do, if they hold all of it."""
        if not spans or (core := self._cores.get(spans[-1])) is None:
            return None
        places = {span: place for place, span in enumerate(spans)}
        return sorted({places[it] for it in core}) if places.keys() >= {*core} else None

    def learn(self, budget: Budget, spans: Sequence[Span], wanted: Sequence[Span]) -> Outcome:
        if (solver := self.solver) is None:
            return Outcome()
        variables, first, last = np.array(spans, dtype=np.int64).reshape(-1, 3).T
        sides = solver.at_least(variables, first), solver.at_most(variables, last)
        predicates = np.hstack(sides).reshape(-1, 2)
        # The strongest on each side of a variable.
        order = np.argsort(-predicates[:, 1], kind="stable")
        places = np.sort(order[np.unique(predicates[order, 0], return_index=True)[1]])
        outcome = self._search(solver, budget, predicates[places], wanted)
        if outcome.core is None:
            return outcome
        return Outcome(core=np.unique(places[outcome.core] // 2).tolist())

    def _search(
        self, solver: Solver, budget: Budget, assumed: Longs, wanted: Sequence[Span] = ()
    ) -> Outcome:
        """With the wanted values, then near the last solution, and then freely."""
        end = solver.state.work + self.patience
        for phases, conflicts in _WAYS if wanted else _WAYS[1:]:
            solver.assume(assumed)
            solver.state.wanted = phases
            if is_steered := phases == ADVISED:
                solver.put_first(*np.array(wanted[: self._most_wanted]).T[:2])
            outcome = solver.go_on(budget, end - solver.state.work, conflicts)
            if is_steered and outcome.core is None:
                tried = min(len(wanted), self._most_wanted)
                self._most_wanted = tried // 4 + 1 if outcome.is_open else 3 * tried // 2 + 1
            if outcome.values is not None:
                solver.follow()
            if not outcome.is_open:
                break
        return outcome

    def follow(self, budget: Budget, values: Longs) -> None:
        """The next question is likely to have an answer near this solution from elsewhere."""
        if (solver := self.solver) is not None:
            self._search(solver, budget, solver.equal(*indices_of(self._network, values)))


def oracle_under(problem: Problem, assumed: Sequence[Constraint]) -> tuple[Oracle, list[Span]]:
    """Those that leave a variable one run of its values become spans, for which nothing is built.

    The others are compiled with a copy of the problem, which is kept until they change.
    """
    oracle = Oracle(problem, problem.refresh())
    spans, others = oracle._split(assumed)
    if not others:
        return oracle, spans
    kept, key = oracle._kept, [(it.scope, it.relation.key()) for it in others]
    if kept.narrowed is None or kept.narrowed[0] != key:
        kept.narrowed = key, assuming(problem, others)
    return oracle_under(kept.narrowed[1], [it for it in assumed if it not in others])


def _place_of(value: Any, domain: Domain) -> int:
    """Without listing evenly spaced values."""
    if not isinstance(domain, EvenDomain) or (found := reading(value)) is None:
        return int(domain.positions[value])
    origin, grain, steps, _ = domain.measure
    return int(steps.index((found[0] - origin) // grain))  # type: ignore[union-attr]
