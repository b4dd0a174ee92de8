"""Each change of a bound, with its cause, and the way back."""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.activity import reinstate
from deap_csp.search.learning.state import FALSE, NONE, SAVED, TRUE, Engine


@inline
def low(engine: Engine, variable: int) -> int:
    return engine.bounds[at(variable)].low


@inline
def high(engine: Engine, variable: int) -> int:
    return -engine.bounds[at(variable ^ 1)].low


@inline
def below(engine: Engine, literal: int) -> int:
    """The next weaker literal on its variable."""
    return engine.literals[at(literal ^ 1)].above ^ 1


@inline
def tighten(engine: Engine, variable: int, bound: int, cause: int, detail: int) -> None:
    """The bound must be above the present one, and leave a value."""
    state, own = engine.state, engine.bounds[at(variable)]
    if state.n_events == len(engine.events):
        state.is_full = True
        return
    event = engine.events[at(state.n_events)]
    event.variable, event.old, event.new, event.previous = variable, own.low, bound, own.event
    event.level, event.cause, event.detail = state.level, cause, detail
    own.low, own.event = bound, state.n_events
    state.n_events += 1
    literal = own.open
    while engine.literals[at(literal)].bound <= bound:
        engine.truth[at(literal)], engine.fresh[at(state.n_fresh)] = True, literal
        state.n_fresh += 1
        own.closed, literal = literal, engine.literals[at(literal)].above
    own.open = literal


@subroutine
def assert_literal(engine: Engine, literal: int, cause: int, detail: int) -> None:
    """It must be neither true nor false."""
    own = engine.literals[at(literal)]
    tighten(engine, own.variable, own.bound, cause, detail)


@inline
def note(engine: Engine, variable: int, bound: int) -> None:
    """Add a predicate to the buffer."""
    state = engine.state
    engine.buffer[at(state.buffered)], engine.buffer[at(state.buffered + 1)] = variable, bound
    state.buffered += 2


@inline
def note_literal(engine: Engine, literal: int) -> None:
    note(engine, engine.literals[at(literal)].variable, engine.literals[at(literal)].bound)


@inline
def event_of(engine: Engine, variable: int, bound: int) -> int:
    """The one that made a predicate true, or NONE if it holds at the root."""
    if bound <= engine.roots[at(variable)]:
        return NONE
    event = engine.bounds[at(variable)].event
    while engine.events[at(event)].old >= bound:
        event = engine.events[at(event)].previous
        engine.state.work += 2
    return event


@inline
def low_before(engine: Engine, variable: int, moment: int) -> int:
    bound, event = low(engine, variable), engine.bounds[at(variable)].event
    while event >= moment:
        bound, event = engine.events[at(event)].old, engine.events[at(event)].previous
        engine.state.work += 2
    return bound


@inline
def literal_for(engine: Engine, variable: int, bound: int) -> int:
    """That of a true predicate. It is made if no clause has named it yet."""
    own, literals, state = engine.bounds[at(variable)], engine.literals, engine.state
    weaker, stronger = own.closed, own.open
    while literals[at(weaker)].bound > bound:
        weaker, stronger = below(engine, weaker), weaker
        state.work += 2
    if literals[at(weaker)].bound == bound:
        return weaker
    if state.n_spare:
        state.n_spare -= 1
        literal = 2 * engine.spare_atoms[at(state.n_spare)]
    else:
        literal, state.n_atoms = 2 * state.n_atoms, state.n_atoms + 1
    literal += variable & 1
    new, opposite = literals[at(literal)], literals[at(literal ^ 1)]
    new.variable, new.bound, new.above = variable, bound, stronger
    opposite.variable, opposite.bound, opposite.above = variable ^ 1, 1 - bound, weaker ^ 1
    engine.truth[at(literal)], engine.truth[at(literal ^ 1)] = True, False
    _relink(engine, weaker, literal, literal, stronger)
    if own.closed == weaker:
        own.closed = literal
    if engine.bounds[at(variable ^ 1)].open == weaker ^ 1:
        engine.bounds[at(variable ^ 1)].open = literal ^ 1
    return literal


@inline
def _relink(engine: Engine, weaker: int, after: int, before: int, stronger: int) -> None:
    if weaker != TRUE:
        engine.literals[at(weaker)].above = after
    if stronger != FALSE:
        engine.literals[at(stronger ^ 1)].above = before ^ 1


@inline
def release_atom(engine: Engine, atom: int) -> None:
    """No clause may name it. It counts as true until it is used again, so none branches on it."""
    weaker, stronger = below(engine, 2 * atom), engine.literals[at(2 * atom)].above
    _relink(engine, weaker, stronger, weaker, stronger)
    for literal in (2 * atom, 2 * atom + 1):
        own = engine.bounds[at(engine.literals[at(literal)].variable)]
        if own.open == literal:
            own.open = engine.literals[at(literal)].above
        if own.closed == literal:
            own.closed = below(engine, literal)
    engine.truth[at(2 * atom)] = True
    engine.spare_atoms[at(engine.state.n_spare)] = atom
    engine.state.n_spare += 1


@inline
def open_level(engine: Engine) -> None:
    state = engine.state
    state.level += 1
    level = engine.levels[at(state.level)]
    level.first_event, level.first_reason = state.n_events, state.n_reasons
    level.cursor = state.cursor


@subroutine
def backtrack(engine: Engine, level: int) -> None:
    """Each variable keeps in its phase the value nearest to the old that its last bounds allow."""
    state = engine.state
    if state.level <= level:
        return
    first = engine.levels[at(level + 1)]
    for number in range(state.n_events - 1, first.first_event - 1, -1):
        event = engine.events[at(number)]
        variable, own = event.variable, engine.bounds[at(event.variable)]
        if number < state.woken:
            wakes = range(engine.first_wake[at(variable)], engine.first_wake[at(variable + 1)])
            for place in wakes:
                wake = engine.wakes[at(place)]
                slack = wake.factor * (event.new - event.old)
                engine.constraints[at(wake.constraint)].slack += slack
        sign, phase = 1 - 2 * (variable & 1), engine.phases[SAVED, at(variable >> 1)]
        engine.phases[SAVED, at(variable >> 1)] = sign * max(sign * phase, event.new)
        own.low, own.event, literal = event.old, event.previous, own.closed
        while engine.literals[at(literal)].bound > event.old:
            engine.truth[at(literal)] = False
            reinstate(engine, literal >> 1)
            own.open, literal = literal, below(engine, literal)
        own.closed = literal
    state.work += 8 * (state.n_events - first.first_event)
    state.n_events = state.woken = first.first_event
    state.level, state.n_reasons, state.cursor = level, first.first_reason, first.cursor
    state.n_fresh = state.visited = 0
    if level == 0:
        state.assumed = 0
    for ring in range(2):
        for place in range(engine.ends[ring, 0], engine.ends[ring, 1]):
            number = engine.queues[ring, at(place & (engine.queues.shape[1] - 1))]
            engine.constraints[at(number)].is_queued = False
        engine.ends[ring, 0] = engine.ends[ring, 1] = 0


@inline
def forget_root(engine: Engine) -> None:
    """What holds at the root needs no cause. All its events must have woken their constraints."""
    for number in range(engine.state.n_events):
        variable = engine.events[at(number)].variable
        engine.roots[at(variable)], engine.bounds[at(variable)].event = low(engine, variable), NONE
    engine.state.n_events = engine.state.woken = engine.state.n_reasons = 0
