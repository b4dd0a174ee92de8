"""Whether an operator suits its operands, and what to write if it does not."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise, product
from typing import Any

import numpy as np

from deap_csp.errors import TermError, warn
from deap_csp.model.terms.sorts import INTEGER, REAL, UNKNOWN, Sort, sort_like
from deap_csp.model.terms.written import Written, brief, sort_of
from deap_csp.model.values import exactly, is_missing

PYTHON: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "floordiv": operator.floordiv,
    "floormod": operator.mod,
    "pow": operator.pow,
    "neg": operator.neg,
    "abs": abs,
    "lt": operator.lt,
    "le": operator.le,
    "ge": operator.ge,
    "gt": operator.gt,
}


def checked_operand(operand: Any) -> Any:
    """A term, or a constant that a term can be combined with."""
    if isinstance(operand, Written) or type(operand) in (int, str):
        return operand
    if (advice := getattr(type(operand), "_as_operand", None)) is not None:
        raise TermError(f"{operand!r} is not a term; {advice}")
    if isinstance(operand, np.ndarray) and operand.ndim == 0:
        operand = operand[()]
    if isinstance(operand, (np.integer, np.bool_, np.str_, np.float64)):
        operand = operand if isinstance(operand, np.timedelta64) else operand.item()
    try:
        hash(operand)
    except TypeError:
        raise TermError(
            f"a term cannot be combined with the {type(operand).__name__} {brief(operand)}; "
            "write term.isin(values) for one of several, or a loop for each of them"
        ) from None
    if isinstance(operand, (tuple, frozenset)) and any(isinstance(it, Written) for it in operand):
        raise TermError(f"{brief(operand)} is not a value: compare its terms one by one")
    if is_missing(operand):
        raise TermError(f"{operand!r} equals nothing, not even itself; fill in the missing value")
    return operand


def arithmetic_sort(name: str, *operands: Any) -> Sort:
    """The sort of the result of an arithmetic operator, which must work on its operands."""
    sorts = list(map(sort_of, operands))
    if all(sort.is_integer for sort in sorts):
        return INTEGER
    if all(sort.is_number for sort in sorts):
        has_floats = any(sort.has(float, np.floating) for sort in sorts)
        return REAL if has_floats else sort_like([Decimal(1)])
    results = []
    for samples in product(*(sort.samples for sort in sorts)):
        values = [1 if sort_of(sample).is_number else exactly(sample) for sample in samples]
        try:
            results.append(PYTHON[name](*values))
        except ArithmeticError:
            return UNKNOWN
        except (TypeError, ValueError):
            raise TermError(
                f"{brief(Written(name, operands, UNKNOWN, 0))} has no meaning for the values "
                f"{' and '.join(map(repr, samples))}; turn values into numbers with "
                "term.map(table), or count a condition such as term == value"
            ) from None
    return sort_like(results)


def check_order(operands: Sequence[Any]) -> None:
    """Refuse to rank values that have no order, and warn of an order that looks unintended."""
    sorts = list(map(sort_of, operands))
    if all(sort.is_number for sort in sorts):
        return
    samples = sort_like(sample for sort in sorts for sample in sort.samples).samples
    for one, other in product(map(exactly, samples), repeat=2):
        try:
            operator.lt(one, other)
        except TypeError:
            raise TermError(
                f"{' and '.join(map(brief, operands[:2]))} cannot be ranked: there is no order "
                f"between {one!r} and {other!r}. Write term.isin(values), or give each value a "
                "rank with term.map(ranks)"
            ) from None
    for operand, sort in zip(operands, sorts):
        words = sort.domain if sort.domain and sort.has(str) else ()
        for earlier, later in pairwise(words):
            if later < earlier:
                warn(
                    f"{brief(operand)} is ranked alphabetically, so {later!r} comes before "
                    f"{earlier!r}. For an order of your own, write term.map(ranks) or "
                    "term.isin(values)"
                )
                return


def check_can_equal(term: Written, other: Any) -> bool:
    """Warn of a comparison with a kind of thing that `term` never is."""
    mine = term.sort
    if mine.is_truth and (advice := inversion_advice(other)):
        warn(f"the condition {brief(term)} never equals {other}{advice}")
        return False
    if mine.domain is None or isinstance(other, Written):
        theirs = sort_of(other)
        if _never_a_number(theirs if mine.is_number else mine if theirs.is_number else UNKNOWN):
            warn(
                f"{brief(term)} never equals {brief(other)}, as only one of them is a number; "
                "turn values into numbers with term.map(table)"
            )
            return False
    return True


def never_takes(term: Written, other: Any) -> bool:
    """Whether `other` is a constant that is known not to be among the values of `term`."""
    domain = term.sort.domain
    if domain is None or isinstance(other, Written) or other in domain:
        return False
    return domain.is_integer or not _among(other, domain)


def inversion_advice(operand: Any) -> str:
    """The end of a message about `operand`, if that is what ~ makes of True or False."""
    if type(operand) is not int or operand not in (-1, -2):
        return ""
    return (
        f". In Python ~{operand == -2} is {operand}: to negate what may be a plain truth value, "
        "write condition ^ True"
    )


def _never_a_number(sort: Sort) -> bool:
    return bool(sort.samples) and not any(sort_of(sample).is_number for sample in sort.samples)


def _among(value: Any, values: Any) -> bool:
    return exactly(value) in map(exactly, values)


def check_condition(operand: Any, user: str) -> None:
    """Refuse what is known not to be true or false."""
    sort = sort_of(operand)
    if sort.samples and not sort.is_truth:
        raise TermError(
            f"{user} takes conditions, and {brief(operand)} is not one. Compare it with something, "
            f"and put each comparison in brackets: (x == 1) & (y > 2){inversion_advice(operand)}"
        )
