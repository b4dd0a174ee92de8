"""The third operand is the first divided by the second, rounded down. The second is positive."""

from __future__ import annotations

from deap_csp.compiler.views import LARGEST
from deap_csp.constraints.kind import last_is_output
from deap_csp.jit.decorators import subroutine
from deap_csp.state.evaluator import Evaluator, gap_to, held
from deap_csp.state.store import Store, bounds, keep
from deap_csp.state.system import Posted, operand_of

outputs = last_is_output


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system = store.system
    dividend, divisor = operand_of(system, constraint, 0), operand_of(system, constraint, 1)
    quotient = operand_of(system, constraint, 2)
    (low, high), (least, most) = bounds(store, dividend), bounds(store, divisor)
    if not keep(store, quotient, min(low // least, low // most), max(high // least, high // most)):
        return False
    first, last = bounds(store, quotient)
    above = max((last + 1) * least, (last + 1) * most)
    if not keep(store, dividend, min(first * least, first * most), above - 1):
        return False
    if first < 0:
        return True
    return keep(store, divisor, low // (last + 1) + 1, high // first if first else LARGEST)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    return gap_to(
        evaluator, constraint, 2, held(evaluator, constraint, 0) // held(evaluator, constraint, 1)
    )
