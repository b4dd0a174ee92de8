"""What the other constraints imply of the cost, which is the last operand: a Lagrangian bound.

The other operands are the indices of the variables of a `Programme`. With a multiplier on each
row, each value has a reduced price, and no solution costs less than the cheapest values together.
The bound is lowered by the most that rounding can have raised it, as in Neumaier and Shcherbina,
"Safe bounds in linear and mixed-integer linear programming".

Unless the tree follows its solution, it has a small share of the work, and earns more by pruning.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from deap_csp.compiler.relaxing.programme import Programme
from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.constraints.linear import advice, basis, filtering, simplex, tableau
from deap_csp.constraints.linear.tableau import (
    BOUND,
    DEBT,
    FOLLOWED_UNTIL,
    IS_MOVED,
    PLAIN_BOUND,
    ROOT_BOUND,
    RUN,
    SOLVED_IN,
    SPENT,
    STALE_BELOW,
    UNASKED,
    WORK,
    solution_in,
    tableau_in,
)
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.state.store import (
    Store,
    first_index,
    index_of,
    keep_indices,
    last_index,
    spend,
    words_of,
)
from deap_csp.state.system import Operand, Posted, operand_of
from deap_csp.state.trail import read, write

IS_COSTLY = True

_WORK_OF_A_RUN = 4_000_000  # at most. It goes on from there when it is next woken
_LEAST_SHARE, _MOST_SHARE, _CREDIT = 0.02, 0.6, 10_000_000
_FOR_PRUNING, _FOR_FAILING = 2.0, 6.0  # what it earns, in runs of the mean length
_NEARLY = 1e-6


def lay_out(_: Sequence[Scale], programme: Programme) -> Layout:
    return tableau.lay_out(programme)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    """While the last solution is left, only a much lower upper bound can lead to more."""
    trail, variable = store.trail, operand.variable
    if not _is_due(store, constraint):
        return False
    if read(trail, constraint.cell + SOLVED_IN) != read(trail, constraint.cell + RUN):
        return True
    data, cells = store.system.data[constraint.constants :], trail.cells[constraint.cell :]
    first_choice, widths, figures, portions = solution_in(data, cells)
    if operand.position == len(widths):
        return last_index(store, variable) < figures[STALE_BELOW]
    start = first_choice[operand.position]
    if widths[operand.position]:
        first, last = first_index(store, variable), last_index(store, variable)
        return not first - _NEARLY <= portions[start + 1] <= last + _NEARLY
    held = 0.0
    for word in words_of(store, variable):
        bits = store.domains.bits[at(word)]
        while bits:
            held += portions[at(start + index_of(store, variable, word, bits))]
            bits &= bits - 1
    spend(store, store.domains.sizes[variable])
    return held < 1 - _NEARLY


@inline
def _is_due(store: Store, constraint: Posted) -> bool:
    work, counts = store.domains.state.work, store.trail.cells[constraint.cell :]
    excess = max(counts[DEBT] - _LEAST_SHARE * work, counts[UNASKED] - _MOST_SHARE * work)
    return excess < _CREDIT or _is_followed(store, constraint)


@inline
def _is_followed(store: Store, constraint: Posted) -> bool:
    return store.domains.state.work < read(store.trail, constraint.cell + FOLLOWED_UNTIL)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    data, cells = store.system.data[constraint.constants :], store.trail.cells[constraint.cell :]
    lp = by_reference(tableau_in(data, cells))
    cost = operand_of(store.system, constraint, constraint.count - 1).variable
    upper_bound, is_followed = last_index(store, cost), _is_followed(store, constraint)
    if lp.counts[RUN] == 0:
        lp.counts[PLAIN_BOUND] = first_index(store, cost)
    lp.counts[RUN], lp.counts[WORK] = lp.counts[RUN] + 1, 0
    store.idle[constraint.number] = 0  # it keeps its own account
    filtering.gather(store, constraint, lp)
    simplex.place_keys(lp)
    margin = simplex.price(lp)
    outcome = simplex.climb(lp, upper_bound + 0.001 + 2 * margin, _WORK_OF_A_RUN)
    if lp.counts[IS_MOVED]:
        margin = simplex.price(lp)

    bound, is_possible, reward = lp.figures[BOUND], True, 0.0
    if abs(bound) + margin < math.inf:
        least = math.ceil(min(max(bound - margin, 0.0), float(LARGEST)))
        if store.trail.state.epoch == 1:  # before any decision
            lp.counts[ROOT_BOUND] = least
        is_possible = keep_indices(store, cost, least, upper_bound)
        if is_possible:
            advice.share_out(store, constraint, lp)
            room = max(0.0, upper_bound - bound + 4 * margin + 1e-15 * upper_bound)
            reward = _FOR_PRUNING * filtering.prune(store, constraint, lp, room)
            if is_followed:
                advice.advise(store, constraint, lp)
            if outcome == simplex.OPTIMAL:
                write(store.trail, constraint.cell + SOLVED_IN, lp.counts[RUN])
                lp.figures[STALE_BELOW] = bound + 0.8 * (upper_bound - bound)
    else:
        basis.clear(lp)
    if outcome == simplex.UNBOUNDED:
        for row in range(len(lp.lows)):
            lp.multipliers[row] = lp.levels[row]

    spend(store, lp.counts[WORK])
    lp.counts[SPENT] += lp.counts[WORK]
    if not is_followed:
        earned = (reward if is_possible else _FOR_FAILING) * lp.counts[SPENT] / lp.counts[RUN]
        debt = lp.counts[DEBT] + lp.counts[WORK] - earned
        lp.counts[DEBT] = int(max(debt, _LEAST_SHARE * store.domains.state.work))
        lp.counts[UNASKED] += lp.counts[WORK]
    return is_possible
