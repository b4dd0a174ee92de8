"""The elements that go by a model's own indices, though every array of FlatZinc counts from 1.

Only an `output_array` keeps the index sets. Our library does not ask for these predicates.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.bounds import bounds_of
from deap_csp.formats.flatzinc.builtins import element, weighted_sum
from deap_csp.formats.flatzinc.signatures import check_arguments
from deap_csp.formats.flatzinc.variables import Tree

NONSHIFTED = {
    "array_var_int_element_nonshifted": "iIi",
    "array_var_bool_element_nonshifted": "iBb",
    "array_var_int_element2d_nonshifted": "iiIi",
    "array_var_bool_element2d_nonshifted": "iiBb",
}


def nonshifted_element(
    name: str, arguments: Sequence[Any], index_sets: Sequence[range]
) -> tuple[Tree, Sequence[range]]:
    """The equation, and the range within which each index must be for it to mean that."""
    check_arguments(arguments, NONSHIFTED[name])
    *indices, items, result = arguments
    if len(index_sets) != len(indices):
        index_sets = _implied_index_sets(indices, len(items))
    strides = [len(index_sets[-1]), 1][-len(indices) :]
    first = sum(by * span.start for by, span in zip(strides, index_sets))
    place = weighted_sum([*zip(strides, indices), (first != 1, 1 - first)])
    return element(place, items, result), index_sets


def _implied_index_sets(indices: list[Tree], length: int) -> list[range]:
    """MiniZinc keeps each index within its set, so two that span the array have the sets' ends."""
    if len(indices) == 1:
        return [range(1, length + 1)]
    ends = list(map(bounds_of, indices))
    if math.prod(max(0, high - low + 1) for low, high in ends) != length or not length:
        raise InputError(
            "the file does not say how many rows and columns its array has; "
            "compile the model with minizinc --solver deap-csp"
        )
    return [range(low, high + 1) for low, high in ends]
