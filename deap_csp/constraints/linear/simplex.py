"""The dual simplex method, as a climb on the Lagrangian bound.

Keys are those of Dantzig and Van Slyke's generalised upper bounds, and a step goes on past
changes of key for as long as the bound rises (Fourer, "Notes on the dual simplex method").
Any multipliers give a bound, so an error here can cost strength but never soundness.
"""

from __future__ import annotations

import math

from deap_csp.constraints.linear import basis
from deap_csp.constraints.linear.tableau import (
    BOUND,
    FEASIBLE,
    FIXED_COST,
    FREE,
    IS_MOVED,
    MAGNITUDE,
    PRECISION,
    SIZE,
    TOLERANCE,
    WORK,
    Tableau,
    add_column,
    is_left,
    is_live,
    times_column,
)
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine

OPTIMAL, UNFINISHED, UNBOUNDED = range(3)
_NONE = -1
_FLAT, _ASTRAY = 1e-8, 1e-5
_MOST_CROSSINGS = 200  # in one step


@subroutine
def price(lp: Tableau) -> float:
    """Work out the prices, the keys and the bound afresh. Returns the most that rounding did."""
    bound, magnitude = lp.figures[FIXED_COST], lp.scalars[MAGNITUDE]
    for row in range(len(lp.lows)):
        multiplier = lp.multipliers[row]
        if multiplier != 0:
            bound += multiplier * (lp.fixed[row] - (lp.highs if multiplier > 0 else lp.lows)[row])
            magnitude += abs(multiplier) * lp.magnitudes[row]
    for place in range(lp.counts[FREE]):
        variable, cheapest, least = lp.free[place], lp.left[lp.first_left[place]], math.inf
        for listed in range(lp.first_left[place], lp.first_left[place + 1]):
            choice = lp.left[at(listed)]
            own = lp.prices[at(choice)] = lp.costs[at(choice)] + times_column(
                lp, lp.multipliers, choice
            )
            if own < least:
                cheapest, least = choice, own
        bound += lp.masses[variable] * least
        if lp.prices[lp.keys[variable]] > least + lp.scalars[TOLERANCE]:
            basis.set_key(lp, variable, cheapest)
    lp.figures[BOUND], lp.counts[IS_MOVED] = bound, False
    lp.counts[WORK] += _work_of_a_pass(lp)
    return magnitude * lp.scalars[PRECISION]


@inline
def _work_of_a_pass(lp: Tableau) -> int:
    left = lp.first_left[lp.counts[FREE]]
    return len(lp.lows) // 2 + 2 * left + left * len(lp.entries) // (2 * len(lp.costs))


@subroutine
def place_keys(lp: Tableau) -> None:
    """After a change of domains, give each free variable a key that it has."""
    for tie in range(lp.counts[SIZE]):
        key = lp.keys[lp.owner[tie]]
        if lp.minus[tie] == key and not is_left(lp, key) and is_left(lp, lp.plus[tie]):
            basis.turn_round(lp, tie)
            lp.keys[lp.owner[tie]] = lp.minus[tie]
    for row in range(len(lp.lows)):
        lp.keyed[row] = lp.fixed[row]
    for place in range(lp.counts[FREE]):
        variable = lp.free[place]
        key = lp.keys[variable]
        if key < lp.first_choice[variable] or not is_left(lp, key):
            lp.keys[variable] = lp.left[lp.first_left[place]]
        add_column(lp, lp.keyed, lp.keys[variable], lp.masses[variable])


@subroutine
def climb(lp: Tableau, target: float, work_limit: int) -> int:
    """Raise the bound, at most just past `target`.

    After UNBOUNDED the multipliers are beyond it, and `levels` has those to come back to.
    """
    while True:
        if not _find_levels(lp):
            basis.clear(lp)
            return UNFINISHED
        tie, excess, steepness = _worst_tie(lp)
        row, overshoot = _worst_row(lp)
        if tie == _NONE and row == _NONE:
            return OPTIMAL
        if lp.counts[WORK] > work_limit or lp.figures[BOUND] > target:
            return UNFINISHED
        if overshoot**2 > steepness and row != _NONE:
            basis.open_slot(lp, row)
            steepness *= _squared_length(lp, lp.counts[SIZE], lp.counts[SIZE] + 1)
        if overshoot**2 > steepness and row != _NONE:
            tie, excess = lp.counts[SIZE], -overshoot
        elif is_live(lp, tie):
            variable = lp.owner[tie]
            lp.live_ties[variable] -= 1
            if lp.weights[tie] > excess:  # it is the key that has too little
                basis.turn_round(lp, tie)
                basis.set_key(lp, variable, lp.minus[tie])
        if not _step(lp, tie, excess, target):
            return UNBOUNDED


@inline
def _find_levels(lp: Tableau) -> bool:
    """The solution of this basis. False if rounding has spoilt the inverse."""
    basis.weigh_ties(lp)
    for row in range(len(lp.lows)):
        lp.levels[at(row)] = lp.keyed[at(row)]
    for place in range(lp.counts[FREE]):
        variable = lp.free[at(place)]
        lp.shared[at(variable)], lp.live_ties[at(variable)] = 0.0, 0
    for tie in range(lp.counts[SIZE]):
        weight, variable = lp.weights[tie], lp.owner[tie]
        if weight != 0:
            add_column(lp, lp.levels, lp.plus[tie], weight)
            add_column(lp, lp.levels, lp.minus[tie], -weight)
        lp.shared[variable] += weight * (lp.minus[tie] == lp.keys[variable])
        lp.live_ties[variable] += is_live(lp, tie)
    lp.counts[WORK] += 20 + 12 * lp.counts[SIZE] + lp.counts[FREE] + len(lp.lows)
    for slot in range(lp.counts[SIZE]):
        row = lp.active[slot]
        if not abs(lp.levels[row] - (lp.highs if lp.sides[row] > 0 else lp.lows)[row]) < _ASTRAY:
            return False
    return True


@inline
def _worst_tie(lp: Tableau) -> tuple[int, float, float]:
    """Of the ties whose weight, or whose key's, is out of bounds, that with the steepest edge.

    Returns it, that weight, and the square of the steepness (Forrest and Goldfarb).
    """
    worst, excess, steepest = _NONE, 0.0, 0.0
    for tie in range(lp.counts[SIZE]):
        weight, variable = lp.weights[tie], lp.owner[tie]
        if weight > 0 and is_live(lp, tie):
            weight = min(0.0, lp.masses[variable] - lp.shared[variable])
        if abs(weight) > lp.scalars[FEASIBLE]:
            steepness = weight**2 / _squared_length(lp, tie, lp.counts[SIZE])
            if steepness > steepest:
                worst, excess, steepest = tie, weight, steepness
    return worst, excess, steepest


@inline
def _squared_length(lp: Tableau, tie: int, slots: int) -> float:
    total = 0.0
    for slot in range(slots):
        total += lp.inverse[at(slot * len(lp.active) + tie)] ** 2
    lp.counts[WORK] += 3 + slots // 2
    return total


@inline
def _worst_row(lp: Tableau) -> tuple[int, float]:
    """The row that is furthest out of its range, if the basis has room; and by how much."""
    worst, overshoot = _NONE, lp.scalars[FEASIBLE]
    for row in range(len(lp.lows) if lp.counts[SIZE] + 1 < len(lp.active) else 0):
        level = lp.levels[at(row)]
        beyond = level - min(max(level, lp.lows[at(row)]), lp.highs[at(row)])
        if abs(beyond) > abs(overshoot) and not lp.sides[at(row)]:
            worst, overshoot = row, beyond
    return worst, overshoot


@subroutine
def _step(lp: Tableau, tie: int, excess: float, target: float) -> bool:
    """Move the multipliers so that only `tie` comes undone, and replace it. False if nothing can.

    If it is just beyond the basis, it is the slack of the row that `open_slot` put there.
    """
    slots = max(lp.counts[SIZE], tie + 1)
    row, room = _aim(lp, tie, slots, 1.0 if excess < 0 else -1.0)
    step, rate, chosen = 0.0, abs(excess), _NONE
    for crossed in range(_MOST_CROSSINGS + 1):
        place, crossing = _first_crossing(lp)
        reach = max(step, min(crossing, room))
        if reach == math.inf:
            for each in range(len(lp.lows)):
                lp.levels[each] = lp.multipliers[each]
            _move(lp, slots, step + 2 * max(1.0, target - lp.figures[BOUND]) / rate)
            return False
        lp.figures[BOUND] += rate * (reach - step)
        step = reach
        if room <= crossing:
            break
        variable, rival = lp.free[place], lp.rivals[place]
        rate -= lp.masses[variable] * (lp.slopes[lp.keys[variable]] - lp.slopes[rival])
        if rate <= lp.scalars[FEASIBLE] or lp.live_ties[variable] or crossed == _MOST_CROSSINGS:
            chosen = place
            break
        basis.set_key(lp, variable, rival)
        _find_rival(lp, place)

    _move(lp, slots, step)
    if slots > lp.counts[SIZE]:
        lp.counts[SIZE], lp.sides[lp.active[tie]] = slots, 1 if excess < 0 else -1
    if chosen == _NONE:
        basis.release_row(lp, tie, row)
    else:
        basis.enter_choice(lp, tie, lp.free[chosen], lp.rivals[chosen])
    return True


@inline
def _aim(lp: Tableau, tie: int, slots: int, sign: float) -> tuple[int, float]:
    """Set the direction and the slopes. Returns the first multiplier to reach 0, and when."""
    first, room = _NONE, math.inf
    for slot in range(slots):
        row = lp.active[slot]
        move = lp.direction[row] = sign * lp.inverse[at(slot * len(lp.active) + tie)]
        if move * lp.sides[row] < -_FLAT and lp.lows[row] < lp.highs[row]:
            reach = max(0.0, -lp.multipliers[row] / move)
            if reach < room:
                first, room = row, reach
    for listed in range(lp.first_left[lp.counts[FREE]]):
        choice = lp.left[at(listed)]
        lp.slopes[at(choice)] = times_column(lp, lp.direction, choice)
    for place in range(lp.counts[FREE]):
        _find_rival(lp, place)
    lp.counts[WORK] += 4 * slots + _work_of_a_pass(lp) + 2 * lp.first_left[lp.counts[FREE]]
    return first, room


@inline
def _find_rival(lp: Tableau, place: int) -> None:
    key = lp.keys[at(lp.free[at(place)])]
    own_price, own_slope = lp.prices[at(key)], lp.slopes[at(key)]
    rival, crossing = _NONE, math.inf
    for listed in range(lp.first_left[at(place)], lp.first_left[at(place + 1)]):
        choice = lp.left[at(listed)]
        gain, gap = own_slope - lp.slopes[at(choice)], lp.prices[at(choice)] - own_price
        if gain > _FLAT and gap < crossing * gain:
            rival, crossing = choice, gap / gain
    lp.rivals[at(place)], lp.crossings[at(place)] = rival, crossing


@inline
def _first_crossing(lp: Tableau) -> tuple[int, float]:
    first, crossing = _NONE, math.inf
    for place in range(lp.counts[FREE]):
        if lp.crossings[at(place)] < crossing:
            first, crossing = place, lp.crossings[at(place)]
    lp.counts[WORK] += 5 + lp.counts[FREE] // 2
    return first, crossing


@inline
def _move(lp: Tableau, slots: int, step: float) -> None:
    lp.counts[IS_MOVED] = True
    for slot in range(slots):
        row = lp.active[slot]
        lp.multipliers[row] += step * lp.direction[row]
        lp.direction[row] = 0.0
    for listed in range(lp.first_left[lp.counts[FREE]]):
        choice = lp.left[at(listed)]
        lp.prices[at(choice)] += step * lp.slopes[at(choice)]
