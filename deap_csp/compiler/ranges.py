"""Wide variables: long ranges of which nothing is kept for each value.

A primitive has a wide variable by its own number, on a linear scale, and a value vector has its
index. Only MAC, whose variables are bitsets, needs more: it takes `with_intervals`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import View
from deap_csp.model.limits import limits
from deap_csp.pulse import paced, paced_if_many

if TYPE_CHECKING:
    from deap_csp.compiler.nary import AnyNetwork, NaryNetwork

_ON_BOUNDS = {"sum", "maximum", "product", "quotient", "nvalues", "lex", "callback", "element"}
_ON_BOUNDS |= {"order", "boxes", "cumulative", "energy", "peak", "machine", "breaks"}


def listed_by(primitives: Iterable[Primitive]) -> set[int]:
    """The variables whose values some primitive needs one by one."""
    listed = set()
    for kind, operands, *_ in paced(primitives):
        for position, (variable, scale) in enumerate(paced_if_many(operands)):
            is_index = kind not in _ON_BOUNDS or (kind == "element" and position == 0)
            if scale.size > 1 and (is_index or scale.table is not None):
                listed.add(variable)
    return listed


def check_listed(network: AnyNetwork, user: str) -> None:
    """Refuse a network with too long a range for `user`, who tries every value."""
    for variable in network.core.wide:
        name, size = network.names[variable], len(network.domains[variable])
        limits.check("domain_size", size, f"{user} would try all {size:,} values of {name!r}")


def is_left_to_relaxation(priced: NaryNetwork | None, share: float = 0.0) -> bool:
    """Whether over this share of its variables are wide, with a programme to find their values."""
    if priced is None or len(priced.core.wide) <= share * priced.n_variables:
        return False
    return any(it.kind == "relaxation" for it in priced.primitives[:1])


def with_intervals(network: NaryNetwork) -> NaryNetwork:
    """The first intervals take the places of `core.wide`, in that order.

    The wide variables themselves are then in no constraint.
    """
    wide = network.core.wide
    if not wide:
        return network
    interval_of = {variable: ~place for place, variable in enumerate(wide)}

    def moved(view: View) -> View:
        if view.variable < 0:
            return View(view.variable - len(wide), view.scale)
        is_wide = view.variable in interval_of and view.scale.size > 1
        return View(interval_of[view.variable], view.scale) if is_wide else view

    primitives = [
        it._replace(operands=tuple(map(moved, paced_if_many(it.operands))))
        for it in paced(network.primitives)
    ]
    intervals = [*network.sizes[[*wide]].tolist(), *network.intervals]
    return replace(network, primitives=primitives, intervals=intervals, resources=(), _derived={})


def vector_of(network: AnyNetwork, indices: Any) -> Any:
    """The value vector, from an index for each of `core.extents` and then for each interval."""
    return np.array(indices[: network.n_variables], dtype=network.sizes.dtype)


def indices_of(network: AnyNetwork, vector: Any) -> tuple[Longs, Longs]:
    """The reverse of `vector_of`: the places of the user's variables, and their indices."""
    return np.arange(network.n_variables), np.array(vector[: network.n_variables], dtype=np.int64)
