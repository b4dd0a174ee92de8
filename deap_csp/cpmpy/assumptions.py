"""CPMpy's assumptions: Boolean variables, or their negations, that hold for one call."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import starmap
from typing import Any, NamedTuple

from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.utils import flatlist
from cpmpy.expressions.variables import NegBoolView, _BoolVarImpl
from cpmpy.transformations.get_variables import get_variables

from deap_csp.algorithms.calls.assumptions import assuming, assumptions_in
from deap_csp.algorithms.calls.call import Call
from deap_csp.algorithms.calls.solving import checked_allowance
from deap_csp.cpmpy.errors import NotSupported, refusing
from deap_csp.cpmpy.relations import RELATIONS, stated_by
from deap_csp.cpmpy.terms import Terms
from deap_csp.cpmpy.transformations import transformed
from deap_csp.cpmpy.variables import Variables
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem
from deap_csp.model.statements import stated
from deap_csp.model.terms.written import brief
from deap_csp.parameters import checked
from deap_csp.randomness import seeded


class Answer(NamedTuple):
    """It has neither if a limit came first."""

    solution: Mapping[Hashable, Any] | None = None
    core: list[Any] | None = None


class Assumptions:
    """Those of the last call."""

    def __init__(self, problem: Problem, variables: Variables) -> None:
        self._problem, self._variables = problem, variables
        self._implied: dict[tuple[Hashable, int], list[GlobalConstraint]] = defaultdict(list)
        self.literals: list[Any] = []

    @property
    def variables(self) -> list[Any]:
        return list(map(_variable_of, self.literals))

    def note(self, constraint: Any) -> None:
        """CPMpy decomposes a global constraint under an implication. Keep it whole as well."""
        if constraint.name == "->":
            literal, implied = constraint.args
            is_native = isinstance(implied, GlobalConstraint) and implied.name in RELATIONS
            if is_native and isinstance(literal, _BoolVarImpl):
                self._implied[self._setting(literal)].append(implied)

    def replace(self, given: Any) -> None:
        """One literal, or any collection of them. A variable that is new is declared."""
        is_many = isinstance(given, Iterable) and not isinstance(given, str)
        literals = [] if given is None else flatlist([*given] if is_many else [given])
        for literal in literals:
            if not isinstance(literal, _BoolVarImpl):
                raise NotSupported(
                    f"an assumption is a Boolean variable or its negation, not {brief(literal)}"
                )
        variables = list(map(_variable_of, literals))
        self._variables.reserve(variables)
        for variable in variables:
            self._variables.declare(variable)
        self.literals = literals

    def problem(self) -> Problem:
        """The problem in which they hold."""
        settings = [dict([self._setting(literal)]) for literal in self.literals]
        assumed = assumptions_in(self._problem, settings)
        return assuming(self._problem, [*assumed, *self._consequences()])

    def ask(
        self,
        hint: Mapping[Hashable, int],
        time_limit: float | None,
        seed: int | None = None,
        **watching: Any,
    ) -> Answer:
        """By the search that is kept until the model changes. It ignores the objective."""
        from deap_csp.algorithms.calls.oracle import Oracle

        call, allowance = Call(**watching), checked_allowance(time_limit)
        seed, answer = checked("seed", seed, int | None), Answer()

        def ask() -> None:
            nonlocal answer
            with call.phase("building"), refusing():
                oracle = Oracle(self._problem, self._problem.network)
            spans = [oracle.span_of(*self._setting(literal)) for literal in self.literals]
            wanted = [it for it in starmap(oracle.span_of, hint.items()) if it.first <= it.last]
            with seeded(seed or 0):
                budget = call.begin_search(oracle.network, allowance)
                values, core = oracle.ask(budget, spans, wanted, self._consequences())
            if values is None:
                answer = Answer(core=[self.literals[place] for place in core or ()])
            else:
                answer = Answer(oracle.checked(values))

        if call.run(ask) == "interrupted":  # CPMpy's tools would take False for a proof
            raise KeyboardInterrupt
        return answer

    def _setting(self, literal: Any) -> tuple[Hashable, int]:
        """The name in the problem, and the value, that make a literal true."""
        variable = _variable_of(literal)
        return self._variables.term(variable).name, int(variable is literal)

    def _consequences(self) -> Iterator[Constraint]:
        """The native constraints that they imply, unless one would need a helper of CPMpy's."""
        terms = Terms(self._variables)
        for setting in dict.fromkeys(map(self._setting, self.literals)):
            for implied in self._implied.get(setting, ()):
                parts = transformed(implied)
                if {it.name for it in get_variables(parts)} <= {
                    it.name for it in get_variables(implied)
                }:
                    for relation, scope in stated_by(parts, terms):
                        yield stated(self._problem._variables, relation, scope, implied.name, 0)


def _variable_of(literal: Any) -> Any:
    return literal._bv if isinstance(literal, NegBoolView) else literal
