"""Clauses, each watched by two of its literals."""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.search.learning.state import (
    CLAUSE,
    DECISION,
    GLUE,
    HEADER,
    IMPLICATION,
    NONE,
    SIZE,
    Engine,
)
from deap_csp.search.learning.trail import assert_literal, note_literal, release_atom


@subroutine
def _move_list(engine: Engine, literal: int) -> None:
    own, watches, state = engine.watch_lists[at(literal)], engine.watches, engine.state
    for place in range(own.count):
        watches[at(state.n_watches + place)] = watches[at(own.first + place)]
    own.first, own.room = state.n_watches, 2 * own.room + 4
    state.n_watches += own.room


@inline
def _watch(engine: Engine, literal: int, blocker: int, clause: int) -> None:
    own = engine.watch_lists[at(literal ^ 1)]
    if own.count == own.room:
        _move_list(engine, literal ^ 1)
    place = own.first + own.count
    engine.watches[at(place)], engine.watches[at(place + 1)] = blocker, clause
    own.count += 2


@subroutine
def attach(engine: Engine, clause: int) -> None:
    first, second = engine.clauses[at(clause + HEADER)], engine.clauses[at(clause + HEADER + 1)]
    own = NONE if engine.clauses[at(clause + SIZE)] == 2 else clause
    _watch(engine, first, second, own)
    _watch(engine, second, first, own)


@inline
def note_clause(engine: Engine, clause: int, skipped: int) -> None:
    """The opposites of its literals, after the first `skipped`."""
    for place in range(skipped, engine.clauses[at(clause + SIZE)]):
        note_literal(engine, engine.clauses[at(clause + HEADER + place)] ^ 1)


@subroutine
def propagate_clauses(engine: Engine) -> bool:
    """If it fails, the buffer has the conflict."""
    state, truth, watches, clauses = engine.state, engine.truth, engine.watches, engine.clauses
    work, is_sound = 0, True
    while is_sound and state.visited < state.n_fresh:
        literal = engine.fresh[at(state.visited)]
        state.visited += 1
        own = engine.watch_lists[at(literal)]
        kept, end = own.first, own.first + own.count
        work += 12 + own.count
        for place in range(own.first, end, 2):
            other, clause = watches[at(place)], watches[at(place + 1)]
            if is_sound and not truth[at(other)]:
                if clause != NONE:
                    first = clause + HEADER
                    other = clauses[at(first)] ^ clauses[at(first + 1)] ^ literal ^ 1
                    spare, last = first + 2, first + clauses[at(clause + SIZE)]
                    if not truth[at(other)]:
                        while spare < last and truth[at(clauses[at(spare)] ^ 1)]:
                            spare += 1
                        clauses[at(first)], clauses[at(first + 1)] = other, literal ^ 1
                    work += 4 + spare - first
                    if spare < last and not truth[at(other)]:
                        clauses[at(first + 1)], clauses[at(spare)] = clauses[at(spare)], literal ^ 1
                        _watch(engine, clauses[at(first + 1)], other, clause)
                        continue
                if truth[at(other ^ 1)]:
                    is_sound = False
                    _note_conflict(engine, literal, other, clause)
                elif not truth[at(other)]:
                    cause = IMPLICATION if clause == NONE else CLAUSE
                    assert_literal(engine, other, cause, literal if clause == NONE else clause)
            watches[at(kept)], watches[at(kept + 1)] = other, clause
            kept += 2
        own.count = kept - own.first
    state.n_fresh = state.visited = 0
    state.work += work
    return is_sound


@subroutine
def _note_conflict(engine: Engine, literal: int, other: int, clause: int) -> None:
    engine.state.buffered = 0
    if clause == NONE:
        note_literal(engine, literal)
        note_literal(engine, other ^ 1)
    else:
        note_clause(engine, clause, 0)


@kernel
def rebuild(given: Engine) -> None:
    """At the root: drop the clauses that hold or whose glue is NONE, and atoms that none names."""
    engine, state, clauses = by_reference(given), given.state, given.clauses
    for literal in range(2 * state.n_atoms):
        engine.watch_lists[at(literal)].count = engine.watch_lists[at(literal)].room = 0
    old, top, state.n_learned = 0, 0, 0
    while old < state.n_cells:
        size, glue = clauses[at(old + SIZE)], clauses[at(old + GLUE)]
        count = 0 if glue == NONE else _simplify(engine, old + HEADER, size, top + HEADER)
        old += HEADER + size
        if count > 1:
            clauses[at(top + SIZE)], clauses[at(top + GLUE)] = count, glue
            for place in range(count):
                own = engine.watch_lists[at(clauses[at(top + HEADER + place)] ^ 1)]
                own.count, own.room = 1, own.room + 2 * (place < 2)
            if glue:
                engine.learned[at(state.n_learned)] = top
                state.n_learned += 1
            top += HEADER + count
    state.work += 6 * state.n_cells + 10 * state.n_atoms
    state.n_cells, state.n_watches = top, 0
    for place in range(state.n_spare):
        engine.watch_lists[at(2 * engine.spare_atoms[at(place)])].count = 1
    for atom in range(state.first_new_atom, state.n_atoms):
        if engine.watch_lists[at(2 * atom)].count + engine.watch_lists[at(2 * atom + 1)].count == 0:
            release_atom(engine, atom)
    for literal in range(2 * state.n_atoms):
        own = engine.watch_lists[at(literal)]
        own.first, own.count = state.n_watches, 0
        state.n_watches += own.room
    for is_binary in (True, False):  # those come first, as they are the cheapest
        clause = 0
        while clause < top:
            if (clauses[at(clause + SIZE)] == 2) == is_binary:
                attach(engine, clause)
            clause += HEADER + clauses[at(clause + SIZE)]


@inline
def _simplify(engine: Engine, first: int, size: int, target: int) -> int:
    """Copy the literals that are open. Gives how many, or 0 if the clause holds."""
    clauses, count = engine.clauses, 0
    for place in range(first, first + size):
        literal = clauses[at(place)]
        if engine.truth[at(literal)]:
            return 0
        if not engine.truth[at(literal ^ 1)]:
            clauses[at(target + count)], count = literal, count + 1
    if count == 1:
        assert_literal(engine, clauses[at(target)], DECISION, NONE)
    engine.state.is_refuted |= count == 0
    return count
