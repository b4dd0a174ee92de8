"""What is known about the values of a term, so that misuse shows where it is written."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from deap_csp.model.domain import Domain
from deap_csp.model.values import is_integer_type, is_number_type


@dataclass(frozen=True, slots=True)
class Sort:
    """Some values that stand for all: one of each type. With none, nothing is known."""

    samples: tuple[Any, ...] = ()
    is_truth: bool = False  # 0 and 1 only
    is_integer: bool = False
    is_number: bool = False
    domain: Domain | None = None  # every value, where that is known

    def has(self, *kinds: type) -> bool:
        """Whether some value is known to be of one of these types."""
        return any(isinstance(sample, kinds) for sample in self.samples)

    @property
    def is_span(self) -> bool:
        """Whether the values are spans of time."""
        spans = [isinstance(sample, (timedelta, np.timedelta64)) for sample in self.samples]
        return bool(spans) and all(spans)


UNKNOWN = Sort()
TRUTH = Sort((True,), is_truth=True, is_integer=True, is_number=True)
INTEGER = Sort((1,), is_integer=True, is_number=True)
REAL = Sort((1.0,), is_number=True)


def sort_like(values: Iterable[Any], domain: Domain | None = None) -> Sort:
    """The sort of a term whose values have the types of `values`."""
    by_type = {(type(it), getattr(it, "tzinfo", None) is None): it for it in values}
    kinds: list[type] = [kind for kind, _ in by_type]
    if not kinds:
        return UNKNOWN
    is_integer = all(map(is_integer_type, kinds))
    is_truth = is_integer and domain is not None and len(domain) <= 2 and {*domain} <= {0, 1}
    is_number = all(map(is_number_type, kinds))
    return Sort(tuple(by_type.values()), is_truth, is_integer, is_number, domain)


def sort_over(domain: Domain) -> Sort:
    """The sort of a term that takes just the values of `domain`."""
    return sort_like(domain.samples, domain)


def sort_of_any(sorts: Iterable[Sort]) -> Sort:
    """The sort of a term that takes its value from one of several."""
    sorts = list(sorts)
    if all(sort.is_integer for sort in sorts):
        return TRUTH if all(sort.is_truth for sort in sorts) else INTEGER
    if not all(sort.samples for sort in sorts):
        return UNKNOWN
    return sort_like(sample for sort in sorts for sample in sort.samples)
