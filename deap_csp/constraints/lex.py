"""The first half of the operands comes before the second, as words do in a dictionary.

The parameter says whether they may not be equal. Frisch, Hnich, Kiziltan, Miguel and Walsh, "Global
constraints for lexicographic orderings".
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import NO_LEADER, Evaluator, any_position, held, send
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import Posted, datum, operand_of
from deap_csp.state.trail import read, write

_IS_STRICT = 0  # data
_EQUAL = 0  # the cell: how many first pairs are fixed and equal


def lay_out(scales: Sequence[Scale], is_strict: bool) -> Layout:
    return Layout([is_strict], [0])


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, length = store.system, constraint.count // 2
    for place in range(read(store.trail, constraint.cell + _EQUAL), length):
        own = operand_of(system, constraint, place)
        theirs = operand_of(system, constraint, length + place)
        (least, most), (low, high) = bounds(store, own), bounds(store, theirs)
        spend(store, 8)
        if most < low:
            return True
        if not least == most == low == high:
            gap = not _rest_can_hold(store, constraint, place + 1)
            return keep(store, own, -LARGEST, high - gap) and keep(
                store, theirs, least + gap, LARGEST
            )
        write(store.trail, constraint.cell + _EQUAL, place + 1)
    return not datum(system, constraint, _IS_STRICT)


@inline
def _rest_can_hold(store: Store, constraint: Posted, start: int) -> bool:
    system, length = store.system, constraint.count // 2
    for place in range(start, length):
        least = bounds(store, operand_of(system, constraint, place))[0]
        high = bounds(store, operand_of(system, constraint, length + place))[1]
        spend(store, 6)
        if least != high:
            return least < high
    return not datum(system, constraint, _IS_STRICT)


@inline
def _first_difference(evaluator: Evaluator, constraint: Posted) -> int:
    """Or the last place, if there is none."""
    place, length = 0, constraint.count // 2
    while place + 1 < length and held(evaluator, constraint, place) == held(
        evaluator, constraint, length + place
    ):
        place += 1
    evaluator.state.work += 2 * place
    return place


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """By how much the pair that decides is the wrong way round."""
    place = _first_difference(evaluator, constraint)
    excess = held(evaluator, constraint, place) - held(
        evaluator, constraint, constraint.count // 2 + place
    )
    return datum(evaluator.system, constraint, _IS_STRICT) if excess == 0 else max(excess, 0)


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    place = any_position(evaluator, _first_difference(evaluator, constraint) + 1)
    return place + any_position(evaluator, 2) * (constraint.count // 2)


@subroutine
def leap(evaluator: Evaluator, constraint: Posted) -> int:
    """The two words change places."""
    for position in range(constraint.count):
        operand = operand_of(evaluator.system, constraint, position)
        if operand.extent > 1 and evaluator.leader[operand.variable] == NO_LEADER:
            opposite = (position + constraint.count // 2) % constraint.count
            send(evaluator, operand, held(evaluator, constraint, opposite))
    evaluator.state.work += 5 * constraint.count
    return 0
