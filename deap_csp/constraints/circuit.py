"""Each operand is the place that follows its own, and those that follow no self form one tour.

It leaves it to an `alldifferent` that no place follows two. Caseau and Laburthe, "Solving small
TSPs with constraints": a path may not be closed while a place that must be visited is off it.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, held
from deap_csp.state.store import Store, bounds, drop, keep, meets, spend
from deap_csp.state.system import ON_REMOVAL, Posted, operand_of

EVENT = ON_REMOVAL
IS_COSTLY = True

_OPEN = -1
_NEXT, _IS_ENTERED, _IS_NEEDED, _PATH, _ITEMS = range(5)  # in the scratch, for each place


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    return Layout(scratch=_ITEMS * len(scales))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    places, facts, needed, skipped = constraint.count, store.scratch, 0, 0
    spend(store, 12 * places)
    for place in range(places):
        facts[_ITEMS * place + _IS_ENTERED], facts[_ITEMS * place + _PATH] = False, _OPEN
    for place in range(places):
        successor = operand_of(store.system, constraint, place)
        least, most = bounds(store, successor)
        facts[_ITEMS * place + _NEXT] = least if least == most else _OPEN
        facts[_ITEMS * place + _IS_NEEDED] = not meets(store, successor, place, place)
        needed += facts[_ITEMS * place + _IS_NEEDED]
        if least == most:
            if facts[_ITEMS * least + _IS_ENTERED]:
                return False
            facts[_ITEMS * least + _IS_ENTERED] = True
            skipped += least == place

    for head in range(places):
        if not facts[_ITEMS * head + _IS_ENTERED] and facts[_ITEMS * head + _NEXT] != _OPEN:
            tail, on_path = _follow(store, head)
            last_step = operand_of(store.system, constraint, tail)
            if on_path < needed and not drop(store, last_step, head, head):
                return False
    for head in range(places):
        successor = facts[_ITEMS * head + _NEXT]
        if facts[_ITEMS * head + _PATH] == _OPEN and successor != _OPEN and successor != head:
            _follow(store, head)
            return _skip_the_rest(store, constraint, head)
    return skipped < places


@inline
def _follow(store: Store, head: int) -> tuple[int, int]:
    """Mark the path from `head`. Gives its last place, and how many on it must be visited."""
    facts, place, needed = store.scratch, head, 0
    while True:
        facts[_ITEMS * place + _PATH] = head
        needed += facts[_ITEMS * place + _IS_NEEDED]
        if facts[_ITEMS * place + _NEXT] == _OPEN or facts[_ITEMS * place + _NEXT] == head:
            return place, needed
        place = facts[_ITEMS * place + _NEXT]


@inline
def _skip_the_rest(store: Store, constraint: Posted, tour: int) -> bool:
    for place in range(constraint.count):
        successor = operand_of(store.system, constraint, place)
        if store.scratch[_ITEMS * place + _PATH] != tour and not keep(
            store, successor, place, place
        ):
            return False
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """How many tours too many there are, or too few."""
    reached_from, tours = evaluator.scratch, 0
    for place in range(constraint.count):
        reached_from[place] = _OPEN
    for head in range(constraint.count):
        place = head
        while reached_from[place] == _OPEN:
            reached_from[place], place = head, held(evaluator, constraint, place)
        tours += reached_from[place] == head and held(evaluator, constraint, place) != place
    evaluator.state.work += 4 * constraint.count
    return abs(tours - 1)
