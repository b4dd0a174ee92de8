"""The starts of a task, which are mostly one long list that all tasks are given."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model.domain import Domain
from deap_csp.model.schedules.times import as_python
from deap_csp.model.terms.term import Term
from deap_csp.model.terms.written import brief
from deap_csp.model.values import likeness
from deap_csp.model.variables import Variables

_LONG, _PROBES = 2**12, 16


class Horizon:
    """Reads a long list only once, or a schedule would cost its tasks times its horizon.

    If the same object comes again, its length and a few values tell whether it was refilled.
    """

    def __init__(self) -> None:
        self._latest: tuple[Any, Any, Domain] | None = None

    def domain_of(self, variables: Variables, given: Any) -> Domain:
        if isinstance(given, (str, Term)) or not isinstance(given, Iterable):
            raise InputError(
                f"its starts are a collection, such as range(100) or [0], not {brief(given)}"
            )
        probes = _probes(given)
        if self._latest and self._latest[0] is given and self._latest[1] == probes:
            return self._latest[2]
        domain = _checked(variables, given)
        if probes is not None:
            self._latest = given, probes, domain
        return domain


def _checked(variables: Variables, given: Iterable[Any]) -> Domain:
    domain = variables.domain_of(given)
    if not domain:
        raise InputError("it fits nowhere: it has no starts")
    if domain.measure is None and isinstance(domain[0], np.datetime64):  # of whole days
        domain = variables.domain_of(list(map(as_python, domain)))
    if domain.measure is None:
        raise InputError(
            f"its starts, such as {brief(domain[0])}, must be all numbers or all dates of one "
            "kind; round floats that have many digits"
        )
    return domain


def _probes(values: Any) -> Any:
    """Something to compare, from a few places of a long list, array or column; else None."""
    is_column = getattr(values, "ndim", 0) == 1 and hasattr(values, "take")
    if not (is_column or isinstance(values, (list, tuple))) or len(values) <= _LONG:
        return None
    places = [*range(0, len(values), len(values) // _PROBES), -1]
    probes = values.take(places).tolist() if is_column else [values[place] for place in places]
    return len(values), list(map(likeness, probes))
