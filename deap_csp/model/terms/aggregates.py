"""Terms over many others."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from deap_csp.errors import TermError
from deap_csp.model.functions import Applied
from deap_csp.model.terms.checks import check_order, checked_operand
from deap_csp.model.terms.matrices import cell_of, check_index
from deap_csp.model.terms.sorts import INTEGER, UNKNOWN, sort_of_any
from deap_csp.model.terms.term import Term, cells_of, chosen, compound, operands_in
from deap_csp.model.terms.written import brief, sort_of


def apply(function: Callable[..., Any], *terms: Any) -> Term:
    """What `function` gives for the values of a few terms. It is called on every combination."""
    if not callable(function):
        raise TermError(f"apply takes a function and then its terms, not {brief(function)}")
    return compound("apply", (Applied(function), *map(checked_operand, terms)), UNKNOWN)


def maximum(terms: Any, *more: Any) -> Term:
    """The largest value of some terms and constants."""
    return _extreme("max", _gathered(terms, more, "maximum"))


def minimum(terms: Any, *more: Any) -> Term:
    """The smallest value of some terms and constants."""
    return _extreme("min", _gathered(terms, more, "minimum"))


def distinct(terms: Any, *more: Any) -> Term:
    """The number of different values that some terms and constants have."""
    operands = _gathered(terms, more, "distinct")
    return compound("distinct", operands, INTEGER) if operands else compound("max", [0], INTEGER)


def element(items: Any, index: Any, column: Any = ...) -> Term:
    """`items[index]`, or `items[index][column]`, from 0, where the items are terms or constants.

    An index that is negative or past the end gives no value, so a comparison with it is false.
    A matrix that is a frame or a mapping goes by its labels.
    """
    index = checked_operand(index)
    if column is not ...:
        return cell_of(items, index, checked_operand(column))
    if hasattr(items, "keys") and isinstance(index, Term):
        return index.map(items)
    if not (listed := operands_in(items, "element")):
        raise TermError("element needs at least one item")
    check_index(index, "write index.map({value: item, ...})")
    return chosen(listed, index)


def _gathered(terms: Any, more: tuple[Any, ...], user: str) -> list[Any]:
    if getattr(terms, "ndim", 0) > 1:
        terms = cells_of(terms)
    return operands_in((terms, *more) if more else terms, user)


def _extreme(name: str, operands: list[Any]) -> Term:
    if not operands:
        raise TermError(f"{name}imum needs at least one term; add a constant to start from")
    check_order(operands)
    sort = sort_of_any(map(sort_of, operands))
    if sort.has(frozenset):
        raise TermError(f"sets have no {name}imum; rank them with term.map(len)")
    return compound(name, operands, sort)
