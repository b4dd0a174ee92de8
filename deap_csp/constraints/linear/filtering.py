"""From the domains of a node to the choices of a `Tableau`, and from their prices back."""

from __future__ import annotations

import math

from deap_csp.constraints.linear.tableau import (
    CONSTANT,
    FIXED_COST,
    FREE,
    RUN,
    WORK,
    Tableau,
    add_column,
)
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import subroutine
from deap_csp.state.store import (
    Store,
    drop_indices,
    first_index,
    index_of,
    keep_indices,
    last_index,
    words_of,
)
from deap_csp.state.system import Posted, operand_of


@subroutine
def gather(store: Store, constraint: Posted, lp: Tableau) -> None:
    """List the choices that are left, and add up what is settled."""
    for row in range(len(lp.lows)):
        lp.fixed[row] = 0.0
    free, left, fixed_cost = 0, 0, lp.scalars[CONSTANT]
    for own in range(constraint.count - 1):
        variable, start = operand_of(store.system, constraint, own).variable, lp.first_choice[own]
        first, last = first_index(store, variable), last_index(store, variable)
        width = lp.widths[own]
        if width and first:
            add_column(lp, lp.fixed, start + 1, first / width)
            fixed_cost += lp.costs[start + 1] * (first / width)
        elif not width and first == last:
            add_column(lp, lp.fixed, start + first, 1.0)
            fixed_cost += lp.costs[start + first]
        if first == last:
            continue
        lp.free[free], lp.masses[own] = own, (last - first) / width if width else 1.0
        if width:
            lp.left[left], lp.left[left + 1] = start, start + 1
            left += 2
        else:
            for word in words_of(store, variable):
                bits = store.domains.bits[at(word)]
                while bits:
                    lp.left[at(left)] = start + index_of(store, variable, word, bits)
                    left, bits = left + 1, bits & (bits - 1)
        free += 1
        lp.first_left[free] = left
    for listed in range(left):
        lp.seen_in[at(lp.left[at(listed)])] = lp.counts[RUN]
    lp.counts[FREE], lp.figures[FIXED_COST] = free, fixed_cost
    lp.counts[WORK] += 100 + 4 * constraint.count + 2 * left + len(lp.lows) // 2


@subroutine
def prune(store: Store, constraint: Posted, lp: Tableau, room: float) -> bool:
    """Remove the values that are dearer than their variable's cheapest by more than `room`.

    The cheapest stays, since `room` is not below 0. Says whether any value went.
    """
    has_pruned = False
    for place in range(lp.counts[FREE]):
        own = lp.free[place]
        variable, start = operand_of(store.system, constraint, own).variable, lp.first_choice[own]
        if lp.widths[own]:
            price = lp.prices[start + 1]
            if abs(price) * lp.masses[own] > room:
                steps = int(room / abs(price) * lp.widths[own] * (1 + 1e-14))
                first, last = first_index(store, variable), last_index(store, variable)
                low, high = (first, first + steps) if price > 0 else (last - steps, last)
                has_pruned |= keep_indices(store, variable, low, high)
            continue
        least = math.inf
        for listed in range(lp.first_left[place], lp.first_left[place + 1]):
            least = min(least, lp.prices[at(lp.left[at(listed)])])
        for listed in range(lp.first_left[place], lp.first_left[place + 1]):
            choice = lp.left[at(listed)]
            if lp.prices[at(choice)] > least + room:
                has_pruned |= drop_indices(store, variable, choice - start, choice - start)
    lp.counts[WORK] += 3 * lp.counts[FREE] + lp.first_left[lp.counts[FREE]]
    return has_pruned
