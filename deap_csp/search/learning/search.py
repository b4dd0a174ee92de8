"""The loop of propagation, learning and decisions."""

from __future__ import annotations

from deap_csp.jit.addresses import invoke
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel
from deap_csp.jit.references import by_reference
from deap_csp.search.learning.analysis import find_core, learn, level_of_conflict
from deap_csp.search.learning.brancher import next_decision
from deap_csp.search.learning.clauses import propagate_clauses
from deap_csp.search.learning.linear import propagate_sum
from deap_csp.search.learning.state import DECISION, LINEAR, NONE, Engine
from deap_csp.search.learning.trail import (
    backtrack,
    forget_root,
    high,
    low,
    note,
    open_level,
    tighten,
)
from deap_csp.search.learning.tuning import Tuning

PAUSED, SOLVED, REFUTED, CROWDED = range(4)
_RESTART = Tuning.RESTART


@inline
def _wake(engine: Engine) -> None:
    state, constraints, truth = engine.state, engine.constraints, engine.truth
    for number in range(state.woken, state.n_events):
        event = engine.events[at(number)]
        first, end = (
            engine.first_wake[at(event.variable)],
            engine.first_wake[at(event.variable + 1)],
        )
        state.work += 4 + 3 * (end - first)
        for place in range(first, end):
            wake = engine.wakes[at(place)]
            own = constraints[at(wake.constraint)]
            own.slack -= wake.factor * (event.new - event.old)
            if own.slack >= own.reach * truth[at(own.condition)]:
                continue
            if not (own.is_queued or truth[at(own.condition ^ 1)]):
                ring, own.is_queued = int(own.kind != LINEAR), True
                last = engine.ends[ring, 1] & (engine.queues.shape[1] - 1)
                engine.queues[ring, at(last)] = wake.constraint
                engine.ends[ring, 1] += 1
    state.woken = state.n_events


@inline
def _is_quiet(engine: Engine) -> bool:
    ends = engine.ends
    return ends[0, 0] == ends[0, 1] and ends[1, 0] == ends[1, 1]


@inline
def _run_next(engine: Engine) -> bool:
    ring = int(engine.ends[0, 0] == engine.ends[0, 1])
    number = engine.queues[ring, at(engine.ends[ring, 0] & (engine.queues.shape[1] - 1))]
    engine.ends[ring, 0] += 1
    own = engine.constraints[at(number)]
    own.is_queued, engine.state.buffered = False, 0
    engine.state.work += 12
    engine.state.checks += 1
    if own.kind == LINEAR:
        return propagate_sum(engine, own, number)
    if not engine.truth[at(own.condition)]:
        return True
    engine.state.condition = own.condition
    return invoke(engine.hooks[at(own.kind)], (engine, own)) != 0


@inline
def _restart(engine: Engine) -> None:
    """By Knuth's recurrence for Luby's sequence."""
    state = engine.state
    is_last = state.luby_index & -state.luby_index == state.luby
    state.luby_index, state.luby = state.luby_index + is_last, 1 if is_last else 2 * state.luby
    state.restart_at = state.conflicts + _RESTART * state.luby
    backtrack(engine, 1)


@inline
def _assume_next(engine: Engine) -> bool:
    state, number = engine.state, engine.state.assumed
    variable, bound = engine.assumptions[at(2 * number)], engine.assumptions[at(2 * number + 1)]
    state.assumed += 1
    if bound > high(engine, variable):
        engine.core[at(number)], state.buffered = True, 0
        note(engine, variable ^ 1, 1 - bound)
        find_core(engine)
        return False
    if bound > low(engine, variable):
        tighten(engine, variable, bound, DECISION, number)
    return True


@inline
def _is_crowded(engine: Engine) -> bool:
    state = engine.state
    is_due = state.n_learned >= state.most_learned and state.work >= state.tidy_at
    is_due |= state.n_atoms - state.n_spare > state.most_atoms
    return is_due or state.n_cells > state.most_cells


@kernel
def search(given: Engine, work: int, decisions: int, conflicts: int) -> int:
    """Go on until one of the counters reaches its total, or else says why it stopped."""
    engine, state = by_reference(given), given.state
    while not state.is_refuted:
        is_sound = propagate_clauses(engine) if state.n_fresh else True
        if is_sound and not state.is_full:
            _wake(engine)
            if state.level == 0:
                forget_root(engine)
            if state.work >= work:
                return PAUSED
            if not _is_quiet(engine):
                is_sound = _run_next(engine)
                first = engine.levels[at(state.level)].first_event
                state.is_full |= state.level > 0 and state.n_events - first > state.most_in_level
                if is_sound:
                    continue
        if state.is_full:
            state.is_full, state.overflows = False, state.overflows + 1
            backtrack(engine, 0)
        elif not is_sound:
            state.conflicts += 1
            level = level_of_conflict(engine)
            state.is_refuted = level == 0
            if level == 1:
                find_core(engine)
                return REFUTED
            if level:
                learn(engine, level)
                if _is_crowded(engine):
                    backtrack(engine, 0)
                    return CROWDED
        elif state.level == 0:
            open_level(engine)
        elif state.assumed < state.n_assumptions:
            if not _assume_next(engine):
                return REFUTED
        elif state.conflicts >= state.restart_at:
            _restart(engine)
        elif state.decisions >= decisions or state.conflicts >= conflicts:
            return PAUSED
        else:
            variable, bound = next_decision(engine)
            if variable == NONE:
                return SOLVED
            state.decisions += 1
            open_level(engine)
            tighten(engine, variable, bound, DECISION, NONE)
    return REFUTED


@kernel
def restrict(given: Engine, variable: int, bound: int) -> None:
    """Go back to the root, and there make a predicate hold for good."""
    engine = by_reference(given)
    backtrack(engine, 0)
    engine.state.is_refuted |= bound > high(engine, variable)
    if low(engine, variable) < bound <= high(engine, variable):
        tighten(engine, variable, bound, DECISION, NONE)
