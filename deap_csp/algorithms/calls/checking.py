"""The problem's own check of many solutions of one network, which is most of their cost."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.errors import InputError
from deap_csp.model import edits
from deap_csp.model.constraint import Constraint, broken_by
from deap_csp.model.problem import Problem

_LARGEST_SCOPE, _MOST_REMEMBERED = 4, 500_000


class Checker:
    """A constraint on a few variables is not asked again about values that it has accepted."""

    def __init__(self, network: AnyNetwork) -> None:
        self._network, self._numbers = network, {name: at for at, name in enumerate(network.names)}
        self._made_for: tuple[int, list[Constraint]] | None = None
        self._small: list[tuple[Constraint, Callable[[Any], Any], set[Any]]] = []
        self._others: list[Constraint] = []
        self._remembered = 0

    def checked(self, problem: Problem, indices: list[int]) -> dict[Hashable, Any]:
        """A solution by names and values, once the problem's constraints have accepted it."""
        now = edits.count, list(problem.constraints)
        if now != self._made_for or self._remembered > _MOST_REMEMBERED:
            self._begin(now)
        assignment = self._network.decode(indices[: len(self._numbers)])
        new = [
            (it, key, known)
            for it, read, known in self._small
            if (key := read(indices)) not in known
        ]
        if broken := broken_by(assignment, [*self._others, *(it for it, _, _ in new)]):
            raise InputError(
                f"constraint {broken[0]} gave another answer than when the problem was "
                "compiled; a predicate must depend on its arguments alone"
            )
        for _, key, known in new:
            known.add(key)
        self._remembered += len(new)
        return assignment

    def _begin(self, now: tuple[int, list[Constraint]]) -> None:
        small: list[Any] = []
        others, numbers = [], self._numbers
        for constraint in now[1]:
            scope = constraint.scope
            if 0 < len(scope) <= _LARGEST_SCOPE and all(name in numbers for name in scope):
                small.append((constraint, itemgetter(*map(numbers.get, scope)), set[Any]()))
            else:
                others.append(constraint)
        self._small, self._others, self._made_for, self._remembered = small, others, now, 0
