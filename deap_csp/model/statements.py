"""From the arguments of `add_constraint` to a checked constraint."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import numpy as np

from deap_csp.collector import resting_collector
from deap_csp.errors import InputError, TermError, warn
from deap_csp.model.constraint import Constraint, Wording
from deap_csp.model.derived import Derived
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression, OnTrees
from deap_csp.model.objective import Objective, Sense
from deap_csp.model.predicate import as_relation
from deap_csp.model.relations import Linear, Relation
from deap_csp.model.reporting import kind_of_tree
from deap_csp.model.scoped import OnTerms
from deap_csp.model.terms.checks import check_condition, checked_operand, inversion_advice
from deap_csp.model.terms.slips import raise_swallowed
from deap_csp.model.terms.sorts import TRUTH
from deap_csp.model.terms.strays import warn_of_strays
from deap_csp.model.terms.tasks import NoOverlap, OnTasks
from deap_csp.model.terms.term import Term, Variable, cells_of, compound
from deap_csp.model.terms.translation import Translation
from deap_csp.model.terms.written import shortened, sort_of, text_of
from deap_csp.model.variables import Variables


def stated(variables: Variables, given: Any, scope: Any, name: Any, number: int) -> Constraint:
    """The constraint that `given` states. Without a name or terms, its number names it."""
    raise_swallowed(variables._mark)
    if conditions := _conditions_in(given):
        if scope is not None:
            raise TermError(f"a condition has its own scope; for a name, write name={scope!r}")
        return _of_conditions(variables, conditions, name)
    label = f"c{number}" if name is None else name
    relation, items = as_relation(given, label), _items(variables, scope, label)
    if isinstance(relation, NoOverlap) and relation.general.dimensions > 1:
        with _blaming(label):
            items = relation.coordinates_in(scope, items)
    try:
        domains = [variables.domains[variable] for variable in items]
    except (KeyError, TypeError):
        with _blaming(label):
            operands = _operands(variables, items)
        return _on_terms(variables, relation, operands, name)
    if isinstance(relation, OnTasks):
        return _on_terms(variables, relation, list(map(variables.term, items)), name)
    return _checked(Constraint(label, items, relation), domains)


@resting_collector()
def stated_objective(variables: Variables, sense: Sense, given: Any) -> Objective:
    """The objective that a term, a number or a function of the whole assignment states."""
    raise_swallowed(variables._mark)
    if callable(given) and not isinstance(given, Term):
        return Objective(sense, (), Expression(0), given)
    is_array = getattr(given, "ndim", 0) > 0
    if is_array or isinstance(given, (list, tuple, set, Mapping, Iterator)):
        raise TermError(
            f"an objective is one term or one function, not a {type(given).__name__}; "
            "write sum(terms) or maximum(terms), or rank them: "
            f"{sense}imize(first, priority=1), and then {sense}imize(second)"
        )
    is_empty_sum = type(given) is int and given == 0
    given, translation = checked_operand(given), Translation(variables.admit)
    sort = sort_of(given)
    if sort.samples and not sort.is_number:
        how = "turn its values into numbers with .map(table)"
        if sort.is_span:
            how = "divide it by a unit, as in span // timedelta(minutes=1)"
        elif sort.has(date, np.datetime64):
            how = "count from some moment, as in (end - opening) // timedelta(minutes=1)"
        text = shortened(text_of(given))
        raise TermError(f"an objective is a number, and {text} is not one; {how}")
    if not isinstance(given, Term) and not is_empty_sum:
        warn(
            f"the objective is plainly {given}, whatever the variables are; if it was worked out "
            "from terms, a function took them for values"
        )
    tree, scope = translation.tree(given), translation.scope
    if translation.has_strays:
        warn_of_strays([given])
    kind = int if sort.is_integer else kind_of_tree(tree, variables.domains_of(scope))
    return Objective(sense, scope, Expression(tree, translation.foreign), kind=kind)


def check_again(variables: Variables, constraint: Any) -> None:
    """Refuse a constraint that an edit has spoilt."""
    if not isinstance(constraint, Constraint):
        raise InputError(f"{constraint!r} is among the constraints; use add_constraint to add one")
    for variable in constraint.scope:
        if isinstance(variable, Term) or not (
            variable in variables or isinstance(variable, Derived)
        ):
            raise constraint.blamed(InputError(f"unknown variable {variable!r}"))
    _checked(constraint, variables.domains_of(constraint.scope))
    if isinstance(constraint.relation, OnTrees):
        with _blaming(str(constraint)):
            constraint.relation.check_width(len(constraint.scope))


def _checked(constraint: Constraint, domains: Sequence[Domain]) -> Constraint:
    try:
        constraint.relation.check_scope(domains)
    except InputError as error:
        raise constraint.blamed(error) from None
    labels, scope = constraint.relation.labels, constraint.scope
    if labels and labels != scope and {*labels} == {*scope}:
        warn(
            f"constraint {constraint}: its data is read by position, but is labelled {labels}; "
            "list the scope in that order"
        )
    return constraint


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"constraint {name}: {error}") from None


def _wording(operands: Sequence[Any]) -> str:
    return shortened(", ".join(map(text_of, operands)))


def _conditions_in(given: Any) -> Sequence[Any]:
    """One condition, or those of a list or an array. Anything else has none."""
    if isinstance(given, Term):
        return [given]
    if callable(given) or isinstance(given, Relation):
        return []
    if inversion_advice(given):
        check_condition(given, "add_constraint")
    if isinstance(given, Iterator):
        given = list(given)
    elif isinstance(given, np.ndarray) or getattr(given, "ndim", 0) > 0:
        given = cells_of(given)
    items = given if isinstance(given, (list, tuple)) else [given]
    if not items or any(isinstance(item, Term) for item in items):
        return items or [True]
    if not all(isinstance(item, (bool, np.bool_)) for item in items):
        return []
    warn(
        f"this constraint is plainly {all(items)}, whatever the variables are. That is right for a "
        "sum of no terms; otherwise compare terms, such as problem[name], and write "
        "term.isin(values) for `in` and == for `is`"
    )
    return [all(items)]


def _of_conditions(variables: Variables, conditions: Sequence[Any], name: Any) -> Constraint:
    name = Wording(_wording(conditions)) if name is None else name
    translation = Translation(variables.admit)
    with _blaming(name):
        for condition in conditions:
            check_condition(condition, "add_constraint")
        whole = conditions[0] if len(conditions) == 1 else compound("and", conditions, TRUTH)
        relation = Expression(translation.tree(whole), translation.foreign)
    if translation.has_strays:
        warn_of_strays(conditions)
    return Constraint(name, translation.scope, relation)


def _items(variables: Variables, scope: Any, label: str) -> tuple[Any, ...]:
    if type(scope) in (tuple, list):
        return tuple(scope)
    if scope is None:
        return tuple(variables.domains)
    if isinstance(scope, Term) or (isinstance(scope, str) and scope in variables):
        return (scope,)
    if isinstance(scope, Mapping) and any(isinstance(item, Term) for item in scope.values()):
        return tuple(scope.values())
    if not hasattr(scope, "__iter__") and not hasattr(scope, "__getitem__"):
        raise InputError(
            f"constraint {label}: the scope must be a list of variable names, not {scope!r}"
        )
    if getattr(scope, "ndim", 0) > 1 and any(isinstance(it, Term) for it in cells_of(scope)):
        return tuple(cells_of(scope))
    return tuple(scope.flat if isinstance(scope, np.ndarray) and scope.dtype == object else scope)


def _operands(variables: Variables, items: Sequence[Any]) -> list[Any]:
    """The terms and constants of a scope that is not just names."""
    terms = [item for item in items if isinstance(item, Term)]
    operands = []
    for item in items:
        if isinstance(item, Term):
            operands.append(item)
        elif item in variables:
            operands.append(variables.term(item))
            if terms and isinstance(item, int):
                warn(f"{item} in a scope is the variable of that name; write {operands[-1]!r}")
        elif not isinstance(item, Hashable):
            raise InputError(f"the scope must be a list of variable names or terms, not {items!r}")
        elif terms and not _looks_like_a_name(item, terms):
            operands.append(checked_operand(item))
        else:
            raise InputError(f"unknown variable {item!r}")
    return operands


def _looks_like_a_name(item: Any, terms: Sequence[Term]) -> bool:
    """A string or a tuple that none of the terms can be is more likely misspelt than constant."""
    sorts = (term.sort for term in terms)
    return isinstance(item, (str, tuple)) and not any(
        item in sort.domain if sort.domain else not sort.is_number for sort in sorts
    )


def _on_terms(
    variables: Variables, relation: Relation, operands: list[Any], name: Any
) -> Constraint:
    if name is None:
        name = Wording(f"{shortened(repr(relation))} on {_wording(operands)}")
    if not isinstance(relation, OnTasks) and all(isinstance(it, Variable) for it in operands):
        for variable in operands:
            variables.admit(variable)
        scope = [variable.name for variable in operands]
        return _checked(Constraint(name, scope, relation), [variables.domains[it] for it in scope])
    translation = Translation(variables.admit)
    with _blaming(name):
        relation.check_scope(list(map(_some_values, operands)))
        as_values = not isinstance(relation, (Linear, OnTasks))
        if isinstance(relation, OnTasks):
            operands, relation = [*operands, *relation.sizes], relation.general
        trees = [translation.tree(operand, as_values) for operand in operands]
    if translation.has_strays:
        warn_of_strays(operands)
    return Constraint(name, translation.scope, OnTerms(relation, trees, translation.foreign))


def _some_values(operand: Any) -> Domain:
    if not isinstance(operand, Term):
        return Domain((operand,))
    return operand.sort.domain or Domain(operand.sort.samples)
