"""What makes one solution better than another: an objective, and the wishes that it grants."""

from __future__ import annotations

import math
import pickle
import reprlib
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Literal, TypeAlias

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import value_of
from deap_csp.model.assignment import Assignment
from deap_csp.model.constraint import Constraint, broken_by
from deap_csp.model.derived import values_in
from deap_csp.model.expression import Expression
from deap_csp.model.functions import name_of
from deap_csp.model.operations import NO_VALUE
from deap_csp.model.reporting import Number as Number
from deap_csp.model.reporting import Rational as Rational
from deap_csp.model.reporting import as_reported as as_reported
from deap_csp.model.reporting import widest
from deap_csp.model.values import exact, exactly, is_missing, is_number_type

Sense: TypeAlias = Literal["min", "max"]

_MOST_SHOWN = 100  # variables in a message


class NoValue(InputError):
    """The objective divides by zero, or looks past the end of a list."""


class ObjectiveFailed(InputError):
    """The user's function raised an exception, or returned no number."""

    assignment: dict[Hashable, Any]


@dataclass(frozen=True, eq=False)
class Objective:
    """What `minimize` or `maximize` was given: a term over `scope`, or a function."""

    sense: Sense
    scope: tuple[Hashable, ...]
    term: Expression  # only its tree matters, whose value is a number
    function: Callable[[dict[Hashable, Any]], Any] | None = None
    kind: type = int  # the widest type of number in the term

    def value_at(self, assignment: Mapping[Any, Any]) -> Number:
        if self.function is not None:
            return _called(self.function, assignment)
        try:
            value = value_of(self.term.tree, values_in(assignment, self.scope))
            if value is not NO_VALUE:
                return exact(value)
        except InputError as error:
            raise InputError(f"the objective: {error}") from error.__cause__
        raise NoValue("the objective has no value for this assignment")


WISHES_ALONE = Objective("min", (), Expression(0))


def _called(function: Callable[..., Any], assignment: Mapping[Any, Any]) -> Number:
    try:
        value = function(Assignment(assignment))
    except Exception as error:
        raise _failure(function, f"raised {type(error).__name__} ({error})", assignment) from error
    value = value[()] if isinstance(value, np.ndarray) and value.ndim == 0 else value
    kind: type = type(value)
    if not is_number_type(kind) or is_missing(value):
        raise _failure(function, f"must return a number, not {reprlib.repr(value)},", assignment)
    return value


def _failure(function: Any, what: str, assignment: Mapping[Any, Any]) -> ObjectiveFailed:
    shown = f"{dict(islice(assignment.items(), _MOST_SHOWN))}"
    if len(assignment) > _MOST_SHOWN:
        shown = f"{shown[:-1]}, ...}}, all of which is in this error's attribute `assignment`"
    failure = ObjectiveFailed(f"the objective {name_of(function)} {what} on the assignment {shown}")
    failure.assignment = dict(assignment)
    return failure


@dataclass(frozen=True, eq=False)
class Valuation:
    """Works out the whole objective of an assignment, without the compiled form."""

    objective: Objective
    wishes: tuple[Constraint, ...]

    @property
    def sign(self) -> int:
        """1 if less is better, and else -1."""
        return 1 if self.objective.sense == "min" else -1

    @property
    def is_function(self) -> bool:
        return self.objective.function is not None

    @cached_property
    def kind(self) -> type:
        return widest([self.objective.kind, *(type(wish.weight) for wish in self.wishes)])

    def __call__(self, assignment: Mapping[Any, Any]) -> Rational:
        """Exactly, for an objective that is a term."""
        return exact(self.objective.value_at(assignment)) + self._penalty(assignment)

    def reported(self, assignment: Mapping[Any, Any]) -> Number:
        """In the user's type of number. A function may give infinity."""
        if self.objective.function is None:
            return as_reported(self(assignment), self.kind)
        value = self.objective.value_at(assignment)
        if (number := exactly(value)) in (math.inf, -math.inf):
            return number
        return as_reported(number + self._penalty(assignment), widest([self.kind, type(value)]))

    def _penalty(self, assignment: Mapping[Any, Any]) -> Rational:
        return self.sign * sum(exact(wish.weight) for wish in broken_by(assignment, self.wishes))

    def __reduce__(self) -> tuple[Any, ...]:
        """A network goes to a pool's workers, though it may hold a lambda."""
        fields = self.objective, self.wishes
        try:
            return _unpickled, (pickle.dumps(fields),)
        except (pickle.PicklingError, AttributeError, TypeError):
            import cloudpickle

            return _unpickled, (cloudpickle.dumps(fields),)

    def __deepcopy__(self, memo: dict[int, Any]) -> Valuation:
        return self


def _unpickled(fields: bytes) -> Valuation:
    return Valuation(*pickle.loads(fields))
