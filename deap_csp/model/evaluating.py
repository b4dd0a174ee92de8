"""The value of a term under an assignment, in the user's own types."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

from deap_csp.errors import InputError, TermError
from deap_csp.model.arithmetic import value_of
from deap_csp.model.derived import values_in, variables_in
from deap_csp.model.domain import Domain
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import is_condition
from deap_csp.model.operations import NO_VALUE
from deap_csp.model.reporting import as_reported, kind_of_tree
from deap_csp.model.terms.term import Term, Variable
from deap_csp.model.terms.translation import Translation
from deap_csp.model.terms.written import brief


def value_in(assignment: Mapping[Any, Any], term: Any, owner: bytes | None) -> Any:
    """`owner` is the mark of the problem that was assigned, if that is known."""

    def admit(variable: Variable) -> None:
        if owner not in (None, variable.owner):
            raise TermError(f"{variable!r} is a variable of another problem")
        if not all(name in assignment for name in islice(variables_in([variable.name]), 1)):
            raise TermError(f"{variable!r} has no value: it was added after the problem was solved")

    if not isinstance(term, Term):
        if isinstance(term, (int, float)):  # such as a sum of no terms
            return term
        raise TermError(
            f"value takes a term, such as task.start or problem[name], not {brief(term)}"
        )
    inner = term
    while isinstance(inner, Term) and inner.operator == "named":
        inner = inner.operands[1]
    if not isinstance(inner, Term):
        return inner
    translation = Translation(admit)
    tree = translation.tree(inner)
    values = values_in(assignment, translation.scope)
    if (value := value_of(tree, values)) is NO_VALUE:
        raise InputError(f"{brief(term)} has no value for this assignment")
    if is_condition(tree):
        return bool(value)
    operator = getattr(tree, "operator", None)
    if type(value) in (int, Fraction) and isinstance(operator, (str, Scaling)):
        return as_reported(value, kind_of_tree(tree, [Domain((it,)) for it in values]))
    return value
