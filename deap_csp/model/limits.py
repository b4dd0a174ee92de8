"""Sizes above which input is refused before memory is spent on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from deap_csp.errors import InputError

_BYTES_A_PAIR = 1000  # of an expression that is spelt out pair by pair


@dataclass(slots=True)
class Limits:
    """Assign to a field of `deap_csp.limits` to raise it."""

    variables: int = 1_000_000
    domain_size: int = 100_000
    file_bytes: int = 2**30
    network_bytes: int = 4 * 2**30
    expression_depth: int = 200
    predicate_calls: int = 50_000_000

    def check(self, limit: str, amount: int, what: str) -> None:
        """Refuse `amount` if it is above the named limit. `what` words it: "10 variables"."""
        allowed = getattr(self, limit)
        if amount > allowed:
            raise InputError(
                f"{what}, above the limit of {allowed:,}; "
                f"raise it with --limit {limit}=N or deap_csp.limits.{limit}"
            )


limits = Limits()


def pairs_of(items: Sequence[Any], width: int = 1) -> Iterator[tuple[Any, Any]]:
    """Every pair of `items`, each of `width` terms, if there is room to spell them out."""
    size = len(items) * (len(items) - 1) // 2 * width * _BYTES_A_PAIR
    limits.check("network_bytes", size, f"the pairs of {len(items):,} terms need {size:,} bytes")
    return combinations(items, 2)
