"""The warning for a comparison with a value that is never taken, such as a misspelt one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from deap_csp.errors import warn
from deap_csp.model.terms.checks import never_takes
from deap_csp.model.terms.sorts import TRUTH
from deap_csp.model.terms.written import Written, brief

STRAY = replace(TRUTH)
"""The sort of such a comparison, told by identity. Only its statement shows if it is a slip."""

_COUNTS = ("add", "sub", "or", "max", "min")


def warn_of_strays(operands: Sequence[Any]) -> None:
    """In a count, or in a list of conditions, it is enough that one term takes the value."""
    counts = [operands] if len(operands) > 1 else []
    pending = [] if counts else list(operands)
    while pending:
        term = pending.pop()
        if isinstance(term, Written) and term.operator in _COUNTS:
            counts.append([term])
        elif isinstance(term, Written):
            pending += term.operands
            _warn_of(list(_compared(term)))
    for count in counts:
        _warn_of([found for term in _parts(count) for found in _compared(term)])


def _parts(operands: Sequence[Any]) -> Iterator[Written]:
    pending = list(operands)[::-1]
    while pending:
        if isinstance(term := pending.pop(), Written):
            yield term
            pending += term.operands[::-1]


def _compared(condition: Written) -> Iterator[tuple[Written, Any, bool]]:
    """The term and each constant of an equality, and whether the term never takes that."""
    if condition.operator in ("eq", "ne", "in"):
        term, *others = condition.operands
        for other in others:
            if not isinstance(other, Written):
                yield term, other, condition.sort is STRAY and never_takes(term, other)


def _warn_of(comparisons: list[tuple[Written, Any, bool]]) -> None:
    settled = {value for _, value, is_stray in comparisons if not is_stray}
    for term, value, _ in comparisons:
        if value not in settled and (domain := term.sort.domain) is not None:
            shown = ", ".join(map(repr, domain.values[:8])) + (", ..." if len(domain) > 8 else "")
            warn(f"{brief(term)} never takes the value {value!r}; write one of its values: {shown}")
            return
