"""What `assume=` says, as constraints that hold for one call."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.constraint import Constraint, Wording
from deap_csp.model.problem import Problem
from deap_csp.model.statements import stated
from deap_csp.model.terms.term import Term, Variable
from deap_csp.model.terms.written import brief, shortened, text_of


def assumptions_in(problem: Problem, assume: Any) -> list[Constraint]:
    """One for each entry of a mapping from names or terms to values, and for each condition."""
    try:
        return [
            stated(problem._variables, it, None, Wording(f"assumed: {shortened(text_of(it))}"), 0)
            for it in _conditions(problem, () if assume is None else assume)
        ]
    except InputError as error:
        raise type(error)(f"assume: {error}") from None


def _conditions(problem: Problem, given: Any) -> Iterator[Term]:
    if isinstance(given, Term):
        yield given
    elif isinstance(given, Mapping) or hasattr(given, "to_dict"):
        for key, value in given.items():
            yield _equality(problem, key, value)
    elif isinstance(given, Iterable) and not isinstance(given, (str, bytes)):
        for item in given:
            yield from _conditions(problem, item)
    else:
        raise InputError(
            f"expected a mapping from names to values, or conditions, not {brief(given)}"
        )


def _equality(problem: Problem, key: Any, value: Any) -> Term:
    term = key if isinstance(key, Term) else problem[key]
    domain = problem.domains.get(term.name) if isinstance(term, Variable) else None
    if not (domain is None or isinstance(value, Term) or value in domain):
        raise InputError(f"{value!r} is not in the domain of variable {brief(term)}")
    is_route = domain is None and isinstance(value, list)  # as a start has it
    return term == (tuple(value) if is_route else value)


def assuming(problem: Problem, assumed: Sequence[Constraint]) -> Problem:
    """A copy with these after its own constraints; the problem itself if there are none."""
    if not assumed:
        return problem
    narrowed = copy.copy(problem)
    narrowed._add_checked(assumed)
    return narrowed
