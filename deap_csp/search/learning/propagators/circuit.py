"""No path is closed while a place that must be visited is off it, and no second tour is begun.

The terms are the successors. The data are room for two numbers for each place, and then for each
pair the literal that one follows the other. Francis and Stuckey, "Explaining circuit propagation".
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.learning.propagators.terms import conclude_literal, least, term_of
from deap_csp.search.learning.state import NONE, Engine
from deap_csp.search.learning.trail import note_literal

_ENTERED = -2


@inline
def _arc(engine: Engine, constraint: Any, place: int, successor: int) -> int:
    return engine.data[at(constraint.limit + (2 + place) * constraint.count + successor)]


@subroutine
def propagate(engine: Engine, constraint: Any) -> bool:
    data, count = engine.data, constraint.count
    nexts, heads = constraint.limit, constraint.limit + count
    for place in range(count):
        data[at(heads + place)] = NONE
    for place in range(count):
        successor = least(engine, term_of(engine, constraint, place))
        is_fixed = (
            successor != place and engine.truth[at(_arc(engine, constraint, place, successor))]
        )
        data[at(nexts + place)] = successor if is_fixed else NONE
        if is_fixed:
            data[at(heads + successor)] = _ENTERED
    engine.state.work += 10 * count
    for unmarked in (NONE, _ENTERED):  # the paths, and then what is left: the tours
        for head in range(count):
            is_head = data[at(heads + head)] == unmarked and data[at(nexts + head)] != NONE
            if is_head and not _keep_open(engine, constraint, head):
                return False
    return True


@inline
def _keep_open(engine: Engine, constraint: Any, head: int) -> bool:
    data, nexts, heads = engine.data, constraint.limit, constraint.limit + constraint.count
    tail, data[at(heads + head)] = head, head
    while data[at(nexts + tail)] != NONE and data[at(heads + data[at(nexts + tail)])] < 0:
        tail = data[at(nexts + tail)]
        data[at(heads + tail)] = head
    closing = _arc(engine, constraint, tail, head)
    for other in range(0 if tail == head else constraint.count):
        skips = _arc(engine, constraint, other, other)
        if engine.truth[at(closing ^ 1)]:
            break
        is_closed, is_needed = engine.truth[at(closing)], engine.truth[at(skips ^ 1)]
        is_off = data[at(heads + other)] != head and not engine.truth[at(skips)]
        if is_off and (is_closed or is_needed):
            place = head
            while place != tail:
                note_literal(engine, _arc(engine, constraint, place, data[at(nexts + place)]))
                place = data[at(nexts + place)]
            note_literal(engine, closing if is_closed else skips ^ 1)
            if not conclude_literal(engine, skips if is_closed else closing ^ 1):
                return False
    return True
