"""A sum that is at most a limit if its condition holds. It is explained only when asked."""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.state import CONDITION, NONE, TERM, Engine
from deap_csp.search.learning.trail import (
    assert_literal,
    high,
    low,
    low_before,
    note,
    note_literal,
    tighten,
)


@inline
def propagate_sum(engine: Engine, constraint: Any, number: int) -> bool:
    """Its terms come by falling span, so it looks at only those that can be too wide."""
    slack, holds = constraint.slack, engine.truth[at(constraint.condition)]
    if slack < 0 and holds:
        engine.state.buffered = 0
        explain_sum(engine, constraint, engine.state.n_events, NONE, 0)
        note_literal(engine, constraint.condition)
        return False
    if slack < 0 and not engine.truth[at(constraint.condition ^ 1)]:
        assert_literal(engine, constraint.condition ^ 1, CONDITION, number)
    for place in range(constraint.first, constraint.first + constraint.count * holds):
        term = engine.terms[at(place)]
        if term.offset <= slack:
            break
        least = low(engine, term.variable)
        engine.state.work += 2
        if (high(engine, term.variable) - least) * term.factor > slack:
            room = slack if term.factor == 1 else slack // term.factor
            tighten(engine, term.variable ^ 1, -least - room, TERM, place)
    return True


@subroutine
def explain_sum(engine: Engine, constraint: Any, moment: int, chosen: int, value: int) -> None:
    """Why it was above its limit at that moment, had the chosen term been at `value`.

    What it has to spare goes to drop the narrowest terms, and then to weaken the widest.
    """
    state, buffer, first = engine.state, engine.buffer, engine.state.buffered
    excess = -constraint.limit - 1
    for place in range(constraint.first, constraint.first + constraint.count):
        term = engine.terms[at(place)]
        bound = value if place == chosen else low_before(engine, term.variable, moment)
        excess += term.factor * bound
        if place != chosen and bound > engine.roots[at(term.variable)]:
            note(engine, place, bound)
    for entry in range(state.buffered - 2, first - 2, -2):
        term = engine.terms[at(buffer[at(entry)])]
        worth = term.factor * (buffer[at(entry + 1)] - engine.roots[at(term.variable)])
        if worth <= excess:
            buffer[at(entry)], excess = NONE, excess - worth
    end, state.buffered = state.buffered, first
    for entry in range(first, end, 2):
        if buffer[at(entry)] != NONE:
            term = engine.terms[at(buffer[at(entry)])]
            spared = excess // term.factor if excess >= term.factor else 0
            excess -= spared * term.factor
            note(engine, term.variable, buffer[at(entry + 1)] - spared)
    state.work += 3 * constraint.count + 2 * (end - first)
