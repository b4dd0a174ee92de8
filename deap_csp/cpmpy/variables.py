"""From CPMpy's variables to those of a problem, with its helpers kept apart from the user's."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

from cpmpy.expressions.variables import _BoolVarImpl, _IntVarImpl, _NumVarImpl

from deap_csp.cpmpy.errors import refusing
from deap_csp.errors import InputError
from deap_csp.model.problem import Problem
from deap_csp.model.terms.term import Variable

_NUMBERED = re.compile(r"(BV|IV)([0-9]+)")
_COUNTERS = {"BV": _BoolVarImpl, "IV": _IntVarImpl}


class Variables:
    """CPMpy tells variables apart by name, and numbers the unnamed ones anew in each process.

    A model that comes from another process thus has names which CPMpy would give to helpers.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._users: dict[str, tuple[_NumVarImpl, Variable]] = {}
        self._helpers: dict[str, tuple[_NumVarImpl, Variable]] = {}
        self._first_free = dict.fromkeys(_COUNTERS, 0)

    def reserve(self, variables: Iterable[_NumVarImpl]) -> None:
        """Move CPMpy's counters past these names and all that were reserved before."""
        for variable in variables:
            if match := _NUMBERED.fullmatch(variable.name):
                self._first_free[match[1]] = max(self._first_free[match[1]], int(match[2]) + 1)
        for prefix, kind in _COUNTERS.items():
            kind.counter = max(kind.counter, self._first_free[prefix])

    def declare(self, variable: _NumVarImpl) -> Variable:
        """The term of one of the user's variables, which is added if it is new."""
        if variable.name not in self._users:
            self._users[variable.name] = variable, self._added(variable)
        first, term = self._users[variable.name]
        if (known := (first.lb, first.ub)) != (bounds := (variable.lb, variable.ub)):
            raise InputError(
                f"two variables are named {variable.name!r}, with the bounds {known} and {bounds}; "
                "CPMpy tells variables apart by name, so rename one"
            )
        return term

    def term(self, variable: _NumVarImpl) -> Variable:
        """The term of any variable. One that is unnamed and was not declared is a helper."""
        name = variable.name
        if name in self._users or not _NUMBERED.fullmatch(name):
            return self.declare(variable)
        if name not in self._helpers or self._helpers[name][0] is not variable:
            self._helpers[name] = variable, self._added(variable)
        return self._helpers[name][1]

    def names(self) -> dict[str, Hashable]:
        """The name in the problem of each of the user's variables."""
        return {name: term.name for name, (_, term) in self._users.items()}

    def _added(self, variable: _NumVarImpl) -> Variable:
        name, helper = variable.name, self._helpers.get(variable.name)
        if helper is not None and helper[0] is variable:
            return helper[1]
        while name in self._problem:  # a helper had it before the user's variable was added
            name += "'"
        with refusing():
            return self._problem.add_variable(name, range(variable.lb, variable.ub + 1))
