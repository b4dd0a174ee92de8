"""The last term says whether a Python function accepts the others, once those are fixed.

The data are its address, the work of a call, and room for its arguments.
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import subroutine
from deap_csp.jit.interpreter import ask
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
    count, arguments = constraint.count - 1, engine.data[constraint.limit + 2 :]
    for position in range(count):
        term = term_of(engine, constraint, position)
        value = arguments[at(position)] = least(engine, term)
        if value < most(engine, term):
            return True
        note_at_least(engine, term, value)
        note_at_most(engine, term, value)
    engine.state.work += engine.data[at(constraint.limit + 1)]
    if ask(engine.data[at(constraint.limit)], arguments, count):
        return raise_to(engine, term_of(engine, constraint, count), 1)
    return lower_to(engine, term_of(engine, constraint, count), 0)
