"""The third term is the product of the first two."""

from __future__ import annotations

from typing import Any

from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.propagators.terms import (
    least,
    lower_to,
    most,
    note_at_least,
    note_at_most,
    raise_to,
    term_of,
)
from deap_csp.search.learning.state import Engine


@subroutine
def propagate(engine: Engine, constraint: Any) -> bool:
    first, second = term_of(engine, constraint, 0), term_of(engine, constraint, 1)
    product = term_of(engine, constraint, 2)
    engine.state.work += 30
    for is_upper in (False, True):
        if not _bound_product(engine, first, second, product, is_upper):
            return False
    if least(engine, first) < 0 or least(engine, second) < 0:
        return True
    return _bound_factor(engine, first, second, product) and _bound_factor(
        engine, second, first, product
    )


@subroutine
def _bound_product(engine: Engine, first: Any, second: Any, product: Any, is_upper: bool) -> bool:
    low, high = least(engine, first), most(engine, first)
    bottom, top = least(engine, second), most(engine, second)
    corners = low * bottom, low * top, high * bottom, high * top
    if (
        max(corners) >= most(engine, product)
        if is_upper
        else min(corners) <= least(engine, product)
    ):
        return True
    has_signs = low < 0 or bottom < 0
    note_at_least(engine, first, low if has_signs or not is_upper else 0)
    note_at_least(engine, second, bottom if has_signs or not is_upper else 0)
    if has_signs or is_upper:
        note_at_most(engine, first, high)
        note_at_most(engine, second, top)
    if is_upper:
        return lower_to(engine, product, max(corners))
    return raise_to(engine, product, min(corners))


@inline
def _bound_factor(engine: Engine, factor: Any, other: Any, product: Any) -> bool:
    """Neither factor is negative."""
    low, high = least(engine, other), most(engine, other)
    if low > 0 and most(engine, factor) * low > most(engine, product):
        bound = most(engine, product) // low
        note_at_least(engine, other, low)
        note_at_most(engine, product, (bound + 1) * low - 1)
        if not lower_to(engine, factor, bound):
            return False
    if high == 0 or least(engine, factor) * high >= least(engine, product):
        return True
    bound = -(-least(engine, product) // high)
    note_at_least(engine, factor, 0)
    note_at_most(engine, other, high)
    note_at_least(engine, product, (bound - 1) * high + 1)
    return raise_to(engine, factor, bound)
