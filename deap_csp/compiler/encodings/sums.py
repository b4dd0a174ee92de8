"""Sums, as a diagram whose states are the partial sums that can still meet the bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import DEAD, encode_diagram
from deap_csp.pulse import paced

_BYTES_PER_TRANSITION = 48


def encode_sum(
    builder: NetworkBuilder,
    variables: Sequence[int],
    terms: list[NDArray[Any]],
    operator: str,
    bound: int,
) -> None:
    """Compare with `bound` the sum of `terms[i][value of variables[i]]`."""
    if operator in (">", ">="):
        terms, operator, bound = [-term for term in terms], operator.replace(">", "<"), -bound
    if operator == "<":
        operator, bound = "<=", bound - 1

    # Large steps first: what remains is then small, and the bound rules most sums out early.
    order = sorted(range(len(terms)), key=lambda index: -_step(terms[index]))
    least = sum(int(term.min()) for term in terms)
    most = sum(int(term.max()) for term in terms)
    sums = np.zeros(1, dtype=terms[0].dtype)
    layers, transitions = [], 0
    for term in (terms[index] for index in paced(order)):
        transitions += len(sums) * len(term)
        builder.check_room(transitions * _BYTES_PER_TRANSITION)
        least, most = least - int(term.min()), most - int(term.max())
        reached, alive = _settled(sums[:, None] + term, operator, bound - most, bound - least)
        layer = np.full(reached.shape, DEAD, dtype=np.int64)
        sums, layer[alive] = np.unique(reached[alive], return_inverse=True)
        layers.append(layer)
    encode_diagram(builder, [variables[index] for index in order], layers)


def _step(term: NDArray[Any]) -> int:
    return (int(term.max()) - int(term.min())) // max(1, len(term) - 1)


def _settled(sums: NDArray[Any], operator: str, low: int, high: int) -> tuple[Any, Any]:
    """Merge the sums whose outcome is certain, and say which can still succeed.

    The remaining terms can bring a sum to the bound only if it lies from `low` to `high`.
    """
    if operator == "<=":
        return _replaced(sums, sums < low, low), sums <= high
    in_reach = (low <= sums) & (sums <= high)
    if operator == "==":
        return sums, in_reach
    return _replaced(sums, ~in_reach, low - 1), ~in_reach | (low < high)


def _replaced(sums: NDArray[Any], where: NDArray[Any], value: int) -> NDArray[Any]:
    sums[where] = value
    return sums
