"""What a propagator sees: terms `factor * variable + offset`, and how it narrows them.

It notes its reason in the buffer, and then calls a narrowing, which empties the buffer or fails
with the conflict in it.
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.state import STORED, Engine
from deap_csp.search.learning.trail import high, low, note, note_literal, tighten


@inline
def term_of(engine: Engine, constraint: Any, position: int) -> Any:
    return engine.terms[at(constraint.first + position)]


@inline
def least(engine: Engine, term: Any) -> int:
    return term.offset + term.factor * low(engine, term.variable)


@inline
def most(engine: Engine, term: Any) -> int:
    return term.offset + term.factor * high(engine, term.variable)


@inline
def _rounded_up(amount: int, factor: int) -> int:
    return amount if factor == 1 else -(-amount // factor)


@inline
def _note_unless_root(engine: Engine, variable: int, bound: int) -> None:
    if bound > engine.roots[at(variable)]:
        note(engine, variable, bound)


@inline
def note_at_least(engine: Engine, term: Any, value: int) -> None:
    _note_unless_root(engine, term.variable, _rounded_up(value - term.offset, term.factor))


@inline
def note_at_most(engine: Engine, term: Any, value: int) -> None:
    _note_unless_root(engine, term.variable ^ 1, _rounded_up(term.offset - value, term.factor))


@inline
def raise_to(engine: Engine, term: Any, value: int) -> bool:
    return conclude(engine, term.variable, _rounded_up(value - term.offset, term.factor))


@inline
def lower_to(engine: Engine, term: Any, value: int) -> bool:
    return conclude(engine, term.variable ^ 1, _rounded_up(term.offset - value, term.factor))


@inline
def conclude_literal(engine: Engine, literal: int) -> bool:
    own = engine.literals[at(literal)]
    return conclude(engine, own.variable, own.bound)


@subroutine
def conclude(engine: Engine, variable: int, bound: int) -> bool:
    state, first = engine.state, engine.state.n_reasons
    note_literal(engine, state.condition)
    if bound > high(engine, variable):
        note(engine, variable ^ 1, 1 - bound)
        return False
    if first + state.buffered >= len(engine.reasons) or state.n_events > state.most_events:
        state.is_full = True
    elif bound > low(engine, variable):
        engine.reasons[at(first)] = state.buffered
        for entry in range(state.buffered):
            engine.reasons[at(first + 1 + entry)] = engine.buffer[at(entry)]
        state.n_reasons += 1 + state.buffered
        tighten(engine, variable, bound, STORED, first)
    state.work += 10 + state.buffered
    state.buffered = 0
    return True
