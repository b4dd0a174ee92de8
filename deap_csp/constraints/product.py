"""The third operand is the product of the first two. It keeps bounds."""

from __future__ import annotations

from deap_csp.constraints.kind import last_is_output
from deap_csp.jit.decorators import subroutine
from deap_csp.state.evaluator import Evaluator, gap_to, held
from deap_csp.state.store import Store, bounds, drop, keep, meets
from deap_csp.state.system import Operand, Posted, operand_of

outputs = last_is_output


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    first, second = operand_of(store.system, constraint, 0), operand_of(store.system, constraint, 1)
    product = operand_of(store.system, constraint, 2)
    (low, high), (least, most) = bounds(store, first), bounds(store, second)
    corners = low * least, low * most, high * least, high * most
    return (
        keep(store, product, min(corners), max(corners))
        and _narrow_factor(store, first, second, product)
        and _narrow_factor(store, second, first, product)
    )


@subroutine
def _narrow_factor(store: Store, factor: Operand, other: Operand, product: Operand) -> bool:
    if not meets(store, product, 0, 0) and not drop(store, other, 0, 0):
        return False
    (low, high), (least, most) = bounds(store, product), bounds(store, other)
    if least <= 0 <= most:
        furthest = max(-low, high)
        return low <= 0 <= high or keep(store, factor, -furthest, furthest)
    first = -max(-low // least, -low // most, -high // least, -high // most)  # rounded up
    return keep(store, factor, first, max(low // least, low // most, high // least, high // most))


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    return gap_to(
        evaluator, constraint, 2, held(evaluator, constraint, 0) * held(evaluator, constraint, 1)
    )
