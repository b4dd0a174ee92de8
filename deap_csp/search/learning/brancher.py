"""The next decision: the most active atom, or else the next variable in a fixed order."""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline
from deap_csp.search.learning.activity import most_active
from deap_csp.search.learning.state import ADVISED, NONE, Engine
from deap_csp.search.learning.trail import high, low

IN_ORDER, NARROWEST, SMALLEST, LARGEST = range(4)


@inline
def next_decision(engine: Engine) -> tuple[int, int]:
    """A predicate that the wanted value meets, or NONE if every variable is fixed."""
    state, wanted = engine.state, engine.phases[at(engine.state.wanted)]
    while state.cursor < len(engine.order):
        variable = engine.order[at(state.cursor)].variable
        if low(engine, variable) < high(engine, variable):
            break
        state.cursor += 1
        state.work += 2
    if state.cursor == len(engine.order):
        return NONE, 0
    while state.n_heap and not (state.wanted == ADVISED and state.cursor < state.n_advised):
        literal = 2 * most_active(engine)
        if not (engine.truth[at(literal)] or engine.truth[at(literal + 1)]):
            own = engine.literals[at(literal)]
            own = engine.literals[at(literal + (wanted[at(own.variable >> 1)] < own.bound))]
            return own.variable, own.bound
    variable = _best_of_group(engine)
    least, value = low(engine, variable), min(wanted[at(variable >> 1)], high(engine, variable))
    return (variable, value) if value > least else (variable + 1, -least)


@inline
def _best_of_group(engine: Engine) -> int:
    first, best_score = engine.order[at(engine.state.cursor)], 0
    best = first.variable
    for place in range(engine.state.cursor, first.end if first.rule != IN_ORDER else 0):
        own = engine.order[at(place)]
        least, most = (
            own.offset + low(engine, own.variable),
            own.offset + high(engine, own.variable),
        )
        score = most - least if own.rule == NARROWEST else least if own.rule == SMALLEST else -most
        if place == engine.state.cursor or (least < most and score < best_score):
            best, best_score = own.variable, score
        engine.state.work += 2
    return best
