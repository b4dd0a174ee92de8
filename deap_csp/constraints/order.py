"""One of two tasks ends before the other starts, and the last operand says that the first does.

The operands before it are the start and end of each. The two orders cannot both hold. Branching on
the order and not on times is as in Grimes and Hebrard, "Solving variants of the job shop
scheduling problem through conflict-directed search".
"""

from __future__ import annotations

from deap_csp.compiler.views import LARGEST
from deap_csp.constraints.kind import last_is_output
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, gap_to, held
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import Posted, operand_of

outputs = last_is_output

_START, _END, _OTHER_START, _OTHER_END, _IS_FIRST = range(5)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    is_first = operand_of(store.system, constraint, _IS_FIRST)
    must_be_first, may_be_first = bounds(store, is_first)
    spend(store, 10)
    if must_be_first:
        return _put_before(store, constraint, _END, _OTHER_START)
    if not may_be_first:
        return _put_before(store, constraint, _OTHER_END, _START)
    if slack(store, constraint, _END, _OTHER_START) < 0:
        return keep(store, is_first, 0, 0)
    return slack(store, constraint, _OTHER_END, _START) >= 0 or keep(store, is_first, 1, 1)


@inline
def slack(store: Store, constraint: Posted, end: int, start: int) -> int:
    latest = bounds(store, operand_of(store.system, constraint, start))[1]
    return latest - bounds(store, operand_of(store.system, constraint, end))[0]


@inline
def _put_before(store: Store, constraint: Posted, earlier: int, later: int) -> bool:
    end = operand_of(store.system, constraint, earlier)
    start = operand_of(store.system, constraint, later)
    (first_end, last_end), (first_start, last_start) = bounds(store, end), bounds(store, start)
    if first_start < first_end and not keep(store, start, first_end, LARGEST):
        return False
    return last_end <= last_start or keep(store, end, -LARGEST, last_start)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """How far one task must move to clear the other."""
    late = held(evaluator, constraint, _END) - held(evaluator, constraint, _OTHER_START)
    other_late = held(evaluator, constraint, _OTHER_END) - held(evaluator, constraint, _START)
    gap_to(evaluator, constraint, _IS_FIRST, late <= other_late)
    return max(0, late if held(evaluator, constraint, _IS_FIRST) else other_late)
