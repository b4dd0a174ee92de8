"""The last operand is the highest load at any time, or 0. The others are as in `cumulative`."""

from __future__ import annotations

from deap_csp.constraints import cumulative
from deap_csp.constraints.cumulative import LOAD, TASK, build_profile, least_of, most_of
from deap_csp.constraints.kind import last_is_output
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, gap_to
from deap_csp.state.store import Store, keep
from deap_csp.state.system import Operand, Posted, operand_of
from deap_csp.state.trail import read

IS_COSTLY = True
lay_out = cumulative.lay_out
outputs = last_is_output


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    if not cumulative.time_table(store, constraint):
        return False
    for task in range(constraint.count // TASK):
        for item in range(TASK):
            if least_of(store, task, item) < most_of(store, task, item):
                return True
    peak = build_profile(store, constraint)[1]
    return keep(store, operand_of(store.system, constraint, constraint.count - 1), peak, peak)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    cumulative.recount(evaluator, constraint)
    return _gap(evaluator, constraint)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    cumulative.shift(evaluator, constraint, operand, old, new)
    return _gap(evaluator, constraint)


@inline
def _gap(evaluator: Evaluator, constraint: Posted) -> int:
    peak = 0
    for task in range(constraint.cell, constraint.cell + constraint.count - 1, TASK):
        peak = max(peak, read(evaluator.trail, task + LOAD))
    return gap_to(evaluator, constraint, constraint.count - 1, peak)
