"""From a conflict to a clause, at the first unique implication point, or to a core of assumptions.

Marques-Silva and Sakallah, "GRASP: a search algorithm for propositional satisfiability"; Ohrimenko,
Stuckey and Codish, "Propagation via lazy clause generation"; Sörensson and Biere, "Minimizing
learned clauses".
"""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.activity import bump, decay
from deap_csp.search.learning.clauses import attach, note_clause
from deap_csp.search.learning.linear import explain_sum
from deap_csp.search.learning.state import (
    CLAUSE,
    CONDITION,
    DECISION,
    GLUE,
    HEADER,
    IMPLICATION,
    NONE,
    SIZE,
    STORED,
    TERM,
    USED,
    Engine,
)
from deap_csp.search.learning.trail import (
    assert_literal,
    backtrack,
    below,
    event_of,
    literal_for,
    note,
    note_literal,
)
from deap_csp.search.learning.tuning import Tuning

_LONGEST_MINIMISED = Tuning.LONGEST_MINIMISED
_IMPLIED, _NEEDED, _MARKS = range(1, 4)  # added to the stamp, which alone marks an antecedent


@subroutine
def explain(engine: Engine, number: int, needed: int) -> None:
    """Fill the buffer with predicates that held before an event, and imply this much of it."""
    event, engine.state.buffered = engine.events[at(number)], 0
    if event.cause == IMPLICATION:
        note_literal(engine, event.detail)
    elif event.cause == CLAUSE:
        note_clause(engine, event.detail, 1)
    elif event.cause == TERM:
        constraint = engine.constraints[at(engine.terms[at(event.detail)].constraint)]
        explain_sum(engine, constraint, number, event.detail, 1 - needed)
        note_literal(engine, constraint.condition)
    elif event.cause == CONDITION:
        explain_sum(engine, engine.constraints[at(event.detail)], number, NONE, 0)
    elif event.cause == STORED:
        for entry in range(event.detail + 1, event.detail + engine.reasons[at(event.detail)], 2):
            note(engine, engine.reasons[at(entry)], engine.reasons[at(entry + 1)])
    engine.state.work += 10 + 4 * engine.state.buffered


@inline
def level_of_conflict(engine: Engine) -> int:
    level = 0
    for entry in range(0, engine.state.buffered if engine.state.level else 0, 2):
        number = event_of(engine, engine.buffer[at(entry)], engine.buffer[at(entry + 1)])
        if number != NONE:
            level = max(level, engine.events[at(number)].level)
    return level


@subroutine
def _take_in(engine: Engine, level: int) -> int:
    """Mark the events behind the buffer. Gives how many of the new ones are at this level."""
    state, count = engine.state, 0
    for entry in range(0, state.buffered, 2):
        bound = engine.buffer[at(entry + 1)]
        number = event_of(engine, engine.buffer[at(entry)], bound)
        if number == NONE:
            continue
        event = engine.events[at(number)]
        if event.mark == state.stamp:
            event.needed = max(event.needed, bound)
            continue
        event.mark, event.needed = state.stamp, bound
        count += event.level == level
        if event.level < level:
            engine.antecedents[at(state.n_antecedents)] = number
            state.n_antecedents += 1
    return count


@inline
def _latest_marked(engine: Engine, before: int) -> int:
    number = before - 1
    while engine.events[at(number)].mark != engine.state.stamp:
        number -= 1
    engine.state.work += before - number
    return number


@subroutine
def find_core(engine: Engine) -> None:
    """Flag the assumptions behind the buffer, none of whose predicates rests on a decision."""
    engine.state.stamp += _MARKS
    left, number = _take_in(engine, 1), engine.state.n_events
    while left:
        number = _latest_marked(engine, number)
        if engine.events[at(number)].cause == DECISION:
            engine.core[at(engine.events[at(number)].detail)] = True
        explain(engine, number, engine.events[at(number)].needed)
        left += _take_in(engine, 1) - 1


@inline
def _bump_near(engine: Engine, variable: int, bound: int, old: int) -> None:
    """The atom that is nearest to a true predicate, of those that its event made true."""
    literal = engine.bounds[at(variable)].closed
    while engine.literals[at(literal)].bound > bound:
        literal = below(engine, literal)
        engine.state.work += 2
    if engine.literals[at(literal)].bound > old:
        bump(engine, literal >> 1)


@subroutine
def learn(engine: Engine, level: int) -> None:
    """Add the clause of the conflict in the buffer, jump back, and let it propagate."""
    state = engine.state
    state.stamp, state.n_antecedents = state.stamp + _MARKS, 0
    left, number = _take_in(engine, level), state.n_events
    while True:
        number = _latest_marked(engine, number)
        event = engine.events[at(number)]
        if left == 1:
            break
        _bump_near(engine, event.variable, event.needed, event.old)
        if event.cause == CLAUSE and engine.clauses[at(event.detail + GLUE)]:
            engine.clauses[at(event.detail + GLUE)] |= USED
        explain(engine, number, event.needed)
        left += _take_in(engine, level) - 1
    _minimise(engine)
    _add_clause(engine, number)
    decay(engine)


@inline
def _minimise(engine: Engine) -> None:
    state, antecedents, kept = engine.state, engine.antecedents, 0
    for place in range(state.n_antecedents):
        engine.levels[at(engine.events[at(antecedents[at(place)])].level)].mark = state.stamp
    for place in range(state.n_antecedents):
        event = engine.events[at(antecedents[at(place)])]
        if _is_redundant(engine, antecedents[at(place)]):
            _bump_near(engine, event.variable, event.needed, event.old)
        else:
            antecedents[at(kept)], kept = antecedents[at(place)], kept + 1
    state.n_antecedents = kept


@inline
def _is_worth_asking(engine: Engine, number: int) -> bool:
    event = engine.events[at(number)]
    if event.cause in (TERM, CONDITION):
        own = engine.terms[at(event.detail)].constraint if event.cause == TERM else event.detail
        return engine.constraints[at(own)].count <= _LONGEST_MINIMISED
    return event.cause != DECISION


@inline
def _is_redundant(engine: Engine, root: int) -> bool:
    """Whether earlier antecedents imply this one."""
    stamp, stack, count, asked = engine.state.stamp, engine.stack, 1, 0
    stack[0], is_implied = root, _is_worth_asking(engine, root)
    while is_implied and asked < count:
        own, asked = stack[at(asked)], asked + 1
        explain(engine, own, engine.events[at(own)].needed)
        for entry in range(0, engine.state.buffered, 2):
            bound = engine.buffer[at(entry + 1)]
            number = event_of(engine, engine.buffer[at(entry)], bound)
            if number == NONE:
                continue
            event = engine.events[at(number)]
            if event.mark >= stamp:
                is_implied = event.mark != stamp + _NEEDED and event.needed >= bound
            else:
                is_implied = engine.levels[at(event.level)].mark == stamp
                is_implied = is_implied and _is_worth_asking(engine, number)
                if is_implied:
                    event.mark, event.needed = stamp + _IMPLIED, event.new
                    stack[at(count)], count = number, count + 1
            if not is_implied:
                break
    for place in range(1, 0 if is_implied else count):
        engine.events[at(stack[at(place)])].mark = stamp + _NEEDED if place == asked - 1 else 0
    return is_implied


@inline
def _add_clause(engine: Engine, point: int) -> None:
    """Of the predicates on one signed variable, the strongest says all."""
    state, clauses, clause = engine.state, engine.clauses, engine.state.n_cells
    engine.antecedents[at(state.n_antecedents)] = point
    for place in range(state.n_antecedents + 1):
        engine.marks[at(engine.events[at(engine.antecedents[at(place)])].variable)] = NONE
    for place in range(state.n_antecedents + 1):
        number = engine.antecedents[at(place)]
        variable = engine.events[at(number)].variable
        engine.marks[at(variable)] = max(engine.marks[at(variable)], number)
    first, size, glue, target = clause + HEADER, 0, 0, 0
    for place in range(state.n_antecedents, -1, -1):
        event = engine.events[at(engine.antecedents[at(place)])]
        if engine.marks[at(event.variable)] != engine.antecedents[at(place)]:
            continue
        literal = literal_for(engine, event.variable, event.needed) ^ 1
        bump(engine, literal >> 1)
        clauses[at(first + size)] = literal
        if size and event.level > target:
            clauses[at(first + size)], clauses[at(first + 1)] = clauses[at(first + 1)], literal
            target = event.level
        size, glue = (
            size + 1,
            glue + (engine.levels[at(event.level)].mark != state.stamp + _IMPLIED),
        )
        engine.levels[at(event.level)].mark = state.stamp + _IMPLIED
    backtrack(engine, target)
    clauses[at(clause + SIZE)], clauses[at(clause + GLUE)] = size, glue | USED
    if size > 1:
        attach(engine, clause)
        engine.learned[at(state.n_learned)] = clause
        state.n_learned, state.n_cells = state.n_learned + 1, first + size
    state.work += 200 + 20 * size
    assert_literal(engine, clauses[at(first)], CLAUSE, clause)
