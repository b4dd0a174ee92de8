"""A run that begins from an assignment of the user's, which may be partial or out of date."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from deap_csp.algorithms.calls.changes import with_change_costs
from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints
from deap_csp.errors import InputError, warn
from deap_csp.evaluation.completion import complete
from deap_csp.model.assignment import name_of
from deap_csp.model.constraint import Constraint, broken_by
from deap_csp.model.objective import NoValue
from deap_csp.model.problem import Problem
from deap_csp.model.routes.starting import on_variables
from deap_csp.model.terms.term import Compound, Variable
from deap_csp.operators.fitness import count_violations
from deap_csp.operators.individual import individual_of
from deap_csp.result import Result, Status
from deap_csp.run.budget import Budget
from deap_csp.run.hints import Start
from deap_csp.run.limits import Allowance
from deap_csp.wording import counted, some_of


class GivenStart:
    """What of a start fits the problem, judged by the problem alone and not by its network."""

    def __init__(self, problem: Problem, start: Any, change_cost: Any = None) -> None:
        if isinstance(start, Result):
            start = start.assignment or {}
        self.assignment = given = _fitting(problem, start)
        self.problem = problem
        """The one to solve, which has a wish for each change if those cost something."""
        self._unchanged: list[Constraint] | None = None
        if change_cost is not None:
            stated = {name_of(key) for key, _ in start.items() if not isinstance(key, Compound)}
            self.problem, self._unchanged = with_change_costs(problem, given, stated, change_cost)
        is_whole = len(given) == len(problem.domains)
        decided = [it for it in problem.constraints if is_whole or given.keys() >= set(it.scope)]
        broken = broken_by(given, decided)
        self.is_solution = is_whole and not broken
        self._suspects = {name for constraint in broken for name in constraint.scope}

    def hand_to(self, budget: Budget) -> None:
        """Make it the best so far, and the place where searches begin."""
        network = budget.network
        if network.has_empty_domain or not network.n_variables:
            return
        given = self._indices(network)
        is_settled = (given >= 0).all() or not fits_per_value(network)
        values = given.clip(0) if is_settled else complete(network.core, given)[0]
        given, values = given[: len(network.names)], values[: network.n_variables]
        is_kept = self.is_solution and (given >= 0).all()  # helpers need not be right then
        violations = 0 if is_kept else count_violations(individual_of(values), network)
        is_suspect = np.array([name in self._suspects for name in network.names])
        budget.hints.start = Start(values, given, is_suspect, is_solution=not violations)
        budget.hints.first = values
        budget.offer(values, violations)

    def concluded(self, result: Result, allowance: Allowance) -> Result:
        """No worse than the start, and with the number of changes to it."""
        result = self._unless_bettered(result, allowance)
        if self._unchanged is None or result.assignment is None:
            return result
        return replace(result, changes=len(broken_by(result.assignment, self._unchanged)))

    def _unless_bettered(self, result: Result, allowance: Allowance) -> Result:
        """A limit can end a run before its budget has seen the start, or before the last check."""
        if not self.is_solution or result.status is Status.SAT:
            return result
        objective, stated = None, self.problem._objectives.values()
        is_halted = allowance.max_evaluations == 0 or result.stop_reason == "interrupted"
        if not (is_halted and any(it.function is not None for it in stated)):
            with suppress(NoValue):
                objective = self.problem.objective_of(self.assignment)
        return replace(
            result,
            status=Status.SAT,
            assignment=self.assignment,
            violations=0,
            objective=objective,
            stop_reason="solved" if self.problem.sense is None else result.stop_reason,
        )

    def _indices(self, network: AnyNetwork) -> Ints:
        """-1 for a helper, and where no value is given or a unary constraint forbids it."""
        partial = np.full(network.core.n_variables, -1, dtype=network.sizes.dtype)
        for at, (name, domain) in enumerate(zip(network.names, network.domains)):
            if name in self.assignment and self.assignment[name] in domain:
                value, values = self.assignment[name], domain.values
                partial[at] = values.index(value) if type(values) is range else domain.index[value]
        return partial


def _fitting(problem: Problem, start: Any) -> dict[Hashable, Any]:
    """In the problem's order and its own values. One warning names all that is left out."""
    if not hasattr(start, "items"):
        raise InputError(f"start must map names to values, not be a {type(start).__name__}")
    domains, kept, unknown, gone = problem.domains, {}, [], []
    given, stops = problem._schedule.on_variables(start.items()), list[str]()
    for routes in problem.routes.values():
        given = on_variables(routes._fleet, given, stops)
    for key, value in given:
        name = key.name if isinstance(key, Variable) else key
        if name not in domains:
            unknown.append(repr(name))
        elif value not in (domain := domains[name]):
            gone.append(f"{name!r} = {value!r}")
        elif type(value) is int and type(domain.values) is range:
            kept[name] = value
        else:
            kept[name] = domain[domain.positions[value]]
    faults = [f"{counted(len(unknown), 'unknown variable')} ({some_of(unknown)})"] * bool(unknown)
    faults += [f"{counted(len(gone), 'value')} not in the domain ({some_of(gone)})"] * bool(gone)
    faults += [f"{counted(len(stops), 'unknown stop')} ({some_of(stops)})"] * bool(stops)
    if faults:
        advice = "; the key of a route is routes.stops(vehicle)" * bool(unknown and problem.routes)
        warn(f"the start is used without {' and '.join(faults)}{advice}")
    return {name: kept[name] for name in domains if name in kept}
