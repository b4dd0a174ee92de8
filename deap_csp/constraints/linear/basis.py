"""Changes to the basis of a `Tableau`, and to its dense inverse."""

from __future__ import annotations

from deap_csp.compiler.network import Floats
from deap_csp.constraints.linear.tableau import (
    IS_MOVED,
    SIZE,
    WORK,
    Tableau,
    add_column,
    entries_of,
)
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine

_NOTHING = 1e-11


@subroutine
def clear(lp: Tableau) -> None:
    lp.counts[SIZE], lp.counts[IS_MOVED] = 0, True
    for row in range(len(lp.sides)):
        lp.sides[row], lp.multipliers[row] = 0, 0.0


@subroutine
def weigh_ties(lp: Tableau) -> None:
    """The weights that bring each active row to its end."""
    size = lp.counts[SIZE]
    for tie in range(size):
        lp.weights[tie] = 0.0
    for slot in range(size):
        row = lp.active[slot]
        lacking = (lp.highs[row] if lp.sides[row] > 0 else lp.lows[row]) - lp.keyed[row]
        if abs(lacking) > _NOTHING:
            _add_line(lp, lp.weights, slot, lacking)


@inline
def _add_line(lp: Tableau, target: Floats, slot: int, factor: float) -> None:
    inverse, first, size = lp.inverse, slot * len(lp.active), lp.counts[SIZE]
    for tie in range(size):
        target[at(tie)] += factor * inverse[at(first + tie)]
    lp.counts[WORK] += 3 + size // 6


@subroutine
def set_key(lp: Tableau, variable: int, choice: int) -> None:
    add_column(lp, lp.keyed, lp.keys[variable], -lp.masses[variable])
    add_column(lp, lp.keyed, choice, lp.masses[variable])
    lp.keys[variable] = choice


@subroutine
def turn_round(lp: Tableau, tie: int) -> None:
    """Let the ties that start from this one's `minus` start from its `plus`."""
    size, width, old, new = lp.counts[SIZE], len(lp.active), lp.minus[tie], lp.plus[tie]
    for other in range(size):
        if other != tie and lp.minus[other] == old:
            lp.minus[other] = new
            for slot in range(size):
                lp.inverse[at(slot * width + tie)] += lp.inverse[at(slot * width + other)]
            lp.counts[WORK] += size
    for slot in range(size):
        lp.inverse[at(slot * width + tie)] *= -1.0
    lp.plus[tie], lp.minus[tie] = old, new
    lp.counts[WORK] += 2 * size


@subroutine
def open_slot(lp: Tableau, row: int) -> None:
    """Just beyond the basis, write what it would be with this row, and its slack for a tie."""
    size, width = lp.counts[SIZE], len(lp.active)
    for slot in range(size):
        lp.inverse[at(slot * width + size)] = lp.inverse[at(size * width + slot)] = 0.0
    lp.inverse[size * width + size], lp.active[size], lp.slots[row] = 1.0, row, size
    for tie in range(size):
        entry = _entry(lp, lp.plus[tie], row) - _entry(lp, lp.minus[tie], row)
        if entry != 0:
            for slot in range(size):
                lp.inverse[at(slot * width + size)] -= entry * lp.inverse[at(slot * width + tie)]
            lp.counts[WORK] += size


@inline
def _entry(lp: Tableau, choice: int, row: int) -> float:
    total = 0.0
    for entry in entries_of(lp, choice):
        if lp.entry_row[at(entry)] == row:
            total += lp.entries[at(entry)]
    lp.counts[WORK] += 2 + len(entries_of(lp, choice)) // 2
    return total


@subroutine
def enter_choice(lp: Tableau, tie: int, variable: int, choice: int) -> None:
    """In the place of `tie`, tie a choice to its variable's key."""
    lp.plus[tie], lp.minus[tie], lp.owner[tie] = choice, lp.keys[variable], variable
    for other in range(lp.counts[SIZE]):
        lp.column[other] = 0.0
    for end in range(2):
        for entry in entries_of(lp, lp.minus[tie] if end else choice):
            row = lp.entry_row[entry]
            if lp.sides[row]:
                _add_line(lp, lp.column, lp.slots[row], (1 - 2 * end) * lp.entries[entry])
    _pivot(lp, tie)


@subroutine
def release_row(lp: Tableau, tie: int, row: int) -> None:
    """Take a row whose multiplier has come to 0 out of the basis, along with `tie`."""
    last, width, slot = lp.counts[SIZE] - 1, len(lp.active), lp.slots[row]
    for other in range(last + 1):
        lp.column[other] = lp.inverse[at(slot * width + other)]
    _pivot(lp, tie)
    for other in range(last + 1):
        lp.inverse[at(slot * width + other)] = lp.inverse[at(last * width + other)]
    for other in range(last):
        lp.inverse[at(other * width + tie)] = lp.inverse[at(other * width + last)]
    lp.active[slot] = lp.active[last]
    lp.slots[lp.active[slot]] = slot
    lp.plus[tie], lp.minus[tie], lp.owner[tie] = lp.plus[last], lp.minus[last], lp.owner[last]
    lp.sides[row], lp.multipliers[row], lp.counts[SIZE] = 0, 0.0, last


@subroutine
def _pivot(lp: Tableau, tie: int) -> None:
    size, width, inverse, column = lp.counts[SIZE], len(lp.active), lp.inverse, lp.column
    for slot in range(size):
        first, factor = slot * width, 0.0
        if abs(inverse[at(first + tie)]) > _NOTHING:
            factor = inverse[at(first + tie)] / column[tie]
            for other in range(size):
                inverse[at(first + other)] -= factor * column[at(other)]
            lp.counts[WORK] += 3 + size // 6
        inverse[at(first + tie)] = factor
    lp.counts[WORK] += 2 * size
