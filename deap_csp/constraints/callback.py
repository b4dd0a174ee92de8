"""The last operand is 1 if a Python function accepts the others, and else 0.

The parameter is a `Callback`. The tree calls it once those operands are all fixed.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.callbacks import Callback
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout, last_is_output
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import subroutine
from deap_csp.jit.interpreter import ask
from deap_csp.state.evaluator import Evaluator, gap_to, held
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import ON_FIXING, Posted, datum, operand_of

EVENT = ON_FIXING
IS_COSTLY = True
outputs = last_is_output

_ADDRESS, _WORK = range(2)


def lay_out(scales: Sequence[Scale], callback: Callback) -> Layout:
    """A layout never leaves its process, and the network keeps the callback alive."""
    return Layout([id(callback), callback.work], scratch=len(scales))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, count = store.system, constraint.count - 1
    for position in range(count):
        least, most = bounds(store, operand_of(system, constraint, position))
        if least < most:
            return True
        store.scratch[at(position)] = least
    spend(store, datum(system, constraint, _WORK))
    truth = ask(datum(system, constraint, _ADDRESS), store.scratch, count)
    return keep(store, operand_of(system, constraint, count), truth, truth)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    system, count = evaluator.system, constraint.count - 1
    for position in range(count):
        evaluator.scratch[at(position)] = held(evaluator, constraint, position)
    evaluator.state.work += datum(system, constraint, _WORK)
    truth = ask(datum(system, constraint, _ADDRESS), evaluator.scratch, count)
    return gap_to(evaluator, constraint, count, truth)
