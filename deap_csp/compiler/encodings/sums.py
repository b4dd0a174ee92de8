"""Sums, as a diagram whose states are the partial sums that can still meet the bound."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.diagrams import BYTES_PER_TRANSITION, encode_diagram, next_layer
from deap_csp.pulse import paced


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
        builder.check_room(transitions * BYTES_PER_TRANSITION)
        least, most = least - int(term.min()), most - int(term.max())
        reached, alive = _settled(sums[:, None] + term, operator, bound - most, bound - least)
        sums, layer = next_layer(reached, alive)
        layers.append(layer)
    encode_diagram(builder, [variables[index] for index in order], layers)


def _step(term: NDArray[Any]) -> int:
    return (int(term.max()) - int(term.min())) // max(1, len(term) - 1)


def _settled(sums: NDArray[Any], operator: str, low: int, high: int) -> tuple[Any, Any]:
    """Merge the sums whose outcome is certain, and say which can still succeed.

    The remaining terms can bring a sum to the bound only if it lies from `low` to `high`.
    """
    if operator == "<=":
        sums[sums < low] = low
        return sums, sums <= high
    in_reach = (low <= sums) & (sums <= high)
    if operator == "==":
        return sums, in_reach
    sums[~in_reach] = low - 1
    return sums, ~in_reach | (low < high)
