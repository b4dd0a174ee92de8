"""The solution of the programme, and what it tells a tree that follows it."""

from __future__ import annotations

import numpy as np

from deap_csp.constraints.linear.tableau import (
    FEW_VALUES,
    FREE,
    SIZE,
    SUGGESTION,
    WORK,
    Tableau,
    is_live,
)
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import subroutine
from deap_csp.state.store import WHOLE, Store, first_index, is_interval, last_index
from deap_csp.state.system import Posted, operand_of

_LATER = 1e-3  # the doubt about a wide variable weighs so much, as the others decide more
_UPWARDS = 0.3  # taking an item or a set usually decides more than leaving it


@subroutine
def share_out(store: Store, constraint: Posted, lp: Tableau) -> None:
    """Work out the `portions`, while the domains are as they were gathered."""
    for listed in range(lp.first_left[lp.counts[FREE]]):
        lp.portions[at(lp.left[at(listed)])] = 0.0
    for place in range(lp.counts[FREE]):
        own = lp.free[place]
        lp.portions[lp.keys[own]] = lp.masses[own]
    for tie in range(lp.counts[SIZE]):
        if is_live(lp, tie):
            lp.portions[lp.plus[tie]] += lp.weights[tie]
            lp.portions[lp.minus[tie]] -= lp.weights[tie]
    for place in range(lp.counts[FREE]):
        own = lp.free[place]
        if lp.widths[own]:
            first = first_index(store, operand_of(store.system, constraint, own).variable)
            upper = lp.first_choice[own] + 1
            lp.portions[upper] = first + lp.portions[upper] * lp.widths[own]
    lp.counts[WORK] += 4 * (lp.counts[FREE] + lp.counts[SIZE]) + lp.first_left[lp.counts[FREE]]


@subroutine
def advise(store: Store, constraint: Posted, lp: Tableau) -> None:
    """Price the values by how near the solution they are, and suggest the most fractional."""
    suggested, most_doubt = 0, 1e-6
    for place in range(lp.counts[FREE]):
        own = lp.free[place]
        variable, start = operand_of(store.system, constraint, own).variable, lp.first_choice[own]
        if store.twin[variable] != variable:  # a wide variable has one price: where to aim
            wide, aim = store.twin[variable], lp.portions[start + 1]
            store.prices[64 * store.domains.first_word[wide]] = aim
            doubt = abs(aim - np.rint(aim))
            if doubt > WHOLE and doubt * _LATER > most_doubt:
                suggested, most_doubt = wide, doubt * _LATER
        if is_interval(store, variable) or lp.widths[own] > FEW_VALUES:
            continue
        first_bit, doubt = 64 * store.domains.first_word[variable], 1.0
        if lp.widths[own]:
            relaxed = lp.portions[start + 1]
            for index in range(first_index(store, variable), last_index(store, variable) + 1):
                store.prices[at(first_bit + index)] = abs(index - relaxed - _UPWARDS)
                doubt = min(doubt, abs(index - relaxed))
        else:
            for listed in range(lp.first_left[place], lp.first_left[place + 1]):
                choice = lp.left[at(listed)]
                extra = lp.prices[at(choice)] - lp.prices[lp.keys[own]]
                store.prices[at(first_bit + choice - start)] = extra - lp.portions[at(choice)]
                doubt = min(doubt, 1 - lp.portions[at(choice)])
        if doubt > most_doubt and store.domains.sizes[variable] > 1:
            suggested, most_doubt = variable, doubt
    lp.counts[SUGGESTION:].view(np.int32)[0] = suggested
    lp.counts[WORK] += 8 * lp.counts[FREE] + 2 * lp.first_left[lp.counts[FREE]]
