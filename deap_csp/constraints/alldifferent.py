"""No two operands take the same symbol, unless it is exempt.

Symbols are numbers from 0. The parameters are the exempt ones.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, held, violation_of
from deap_csp.state.store import Store, bounds, drop, spend
from deap_csp.state.system import ON_FIXING, Operand, Posted, datum, operand_of
from deap_csp.state.trail import read, remove_from_sparse_set, write, write_untrailed

EVENT = ON_FIXING

_SYMBOLS, _IS_EXEMPT = range(2)  # data
_OPEN, _ORDER = range(2)  # cells: the positions, with those first whose symbol is still to strike


def lay_out(scales: Sequence[Scale], exempt: frozenset[int]) -> Layout:
    symbols = max(scale.high for scale in scales) + 1
    data = np.concatenate([[symbols], np.isin(np.arange(symbols), list(exempt))])
    return Layout(data, [len(scales), *range(len(scales))], tallies=symbols)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    trail, system, order = store.trail, store.system, constraint.cell + _ORDER
    remaining = read(trail, constraint.cell + _OPEN)
    spend(store, 3 * remaining)
    for place in range(remaining - 1, -1, -1):
        position = read(trail, order + place)
        symbol, most = bounds(store, operand_of(system, constraint, position))
        if symbol < most:
            continue
        remaining = remove_from_sparse_set(trail, constraint.cell + _OPEN, order, place)
        if datum(system, constraint, _IS_EXEMPT + symbol):
            continue
        spend(store, 5 * remaining)
        for other in range(remaining):
            rival = operand_of(system, constraint, read(trail, order + other))
            if not drop(store, rival, symbol, symbol):
                return False
    return True


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """The number of equal pairs."""
    for symbol in range(datum(evaluator.system, constraint, _SYMBOLS)):
        write_untrailed(evaluator.trail, constraint.cell + symbol, 0)
    pairs = 0
    for position in range(constraint.count):
        pairs += _take(evaluator, constraint, held(evaluator, constraint, position), 1)
    return pairs


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    change = _take(evaluator, constraint, new, 1) - _take(evaluator, constraint, old, -1)
    return violation_of(evaluator, constraint.number) + change


@inline
def _take(evaluator: Evaluator, constraint: Posted, symbol: int, change: int) -> int:
    """Count one more holder of the symbol, or one fewer, and say how many others hold it."""
    if datum(evaluator.system, constraint, _IS_EXEMPT + symbol):
        return 0
    holders = read(evaluator.trail, constraint.cell + symbol)
    write(evaluator.trail, constraint.cell + symbol, holders + change)
    return min(holders, holders + change)


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    position = any_position(evaluator, constraint.count)
    for _ in range(constraint.count):
        if read(evaluator.trail, constraint.cell + held(evaluator, constraint, position)) > 1:
            break
        position = position + 1 if position + 1 < constraint.count else 0
        evaluator.state.work += 1
    return position
