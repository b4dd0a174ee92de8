"""The last term is at least one of the others whose literal holds. The data are those literals.

With inequalities the other way, this is a minimum, a maximum or an element.
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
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
from deap_csp.search.learning.state import NONE, Engine
from deap_csp.search.learning.trail import note_literal


@subroutine
def propagate(engine: Engine, constraint: Any) -> bool:
    result = term_of(engine, constraint, constraint.count - 1)
    ceiling, supports, support = most(engine, result), 0, NONE
    floor, known = ceiling + 1, least(engine, result)
    for item in range(constraint.count - 1):
        value = least(engine, term_of(engine, constraint, item))
        engine.state.work += 3
        if value <= ceiling and not engine.truth[at(engine.data[at(constraint.limit + item)] ^ 1)]:
            floor, supports, support = min(floor, value), supports + 1, item
            if floor <= known and supports > 1:
                return True
    if floor > known:
        _note_items_from(engine, constraint, floor, NONE)
        if not raise_to(engine, result, floor):
            return False
    if supports > 1 or most(engine, term_of(engine, constraint, support)) <= ceiling:
        return True
    _note_items_from(engine, constraint, ceiling + 1, support)
    note_at_most(engine, result, ceiling)
    return lower_to(engine, term_of(engine, constraint, support), ceiling)


@inline
def _note_items_from(engine: Engine, constraint: Any, value: int, skipped: int) -> None:
    for item in range(constraint.count - 1):
        term, literal = term_of(engine, constraint, item), engine.data[at(constraint.limit + item)]
        if item != skipped and least(engine, term) >= value:
            note_at_least(engine, term, value)
        elif item != skipped:
            note_literal(engine, literal ^ 1)
