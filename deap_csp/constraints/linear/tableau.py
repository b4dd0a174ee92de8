"""A `Programme` and the state of its solution, as named parts of a constraint's data and cells.

The tree does not take the basis back: each node starts from where the last one ended.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.relaxing.programme import Programme
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline

_MOST_ACTIVE = 600
CONSTANT, MAGNITUDE, PRECISION, TOLERANCE, FEASIBLE = range(5)  # `scalars`
BOUND, FIXED_COST, STALE_BELOW = range(3)  # `figures`
SIZE, FREE, RUN, WORK, IS_MOVED, DEBT, SPENT = range(7)  # `counts`, with which the cells begin
SOLVED_IN = 7  # the last run on the way to this node that solved it. The tree takes this one back
PLAIN_BOUND, ROOT_BOUND = 8, 9  # of the cost before any decision, without the programme and with
FOLLOWED_UNTIL = 10  # a total of work, up to which the tree branches by the solution
SUGGESTION = 11  # the variable to branch on, in 32 bits
UNASKED = 12  # the work that it has done while it was not followed
_COUNTS = 13
FEW_VALUES = 64  # a ranged variable with more gets no advice


class Tableau(NamedTuple):
    """The basis is `counts[SIZE]` *active* rows, each held at one end, and as many *ties*.

    Each free variable has its mass on its cheapest choice, its *key*. A tie moves some weight
    from its `minus` choice to its `plus` choice. It is *live* while the first is the key and the
    second is as cheap; otherwise its weight must come to 0.
    """

    first_choice: Longs
    first_entry: Longs
    entry_row: Longs
    entries: Floats
    widths: Floats
    costs: Floats
    lows: Floats
    highs: Floats
    magnitudes: Floats
    scalars: Floats

    counts: Longs
    figures: Floats
    inverse: Floats  # [slot * len(active) + tie]: of the ties' entries in the active rows
    active: Longs  # by slot: a row
    plus: Longs  # by tie
    minus: Longs
    owner: Longs  # by tie: its variable
    weights: Floats  # by tie
    column: Floats  # by tie: the entering column, in terms of the basis

    multipliers: Floats  # by row; above 0 at the high end, and below at the low
    sides: Longs  # by row: 1 if it is active at its high end, -1 at its low end, else 0
    slots: Longs  # by active row
    fixed: Floats  # by row: what is settled of its sum
    keyed: Floats  # by row: that, and the keys' part
    levels: Floats  # by row: that, and the ties' part
    direction: Floats  # by row: how its multiplier is moving

    keys: Longs  # by variable
    masses: Floats
    shared: Floats  # by variable: the weight that ties take from its key
    live_ties: Longs  # by variable: how many
    free: Longs  # the variables that are not fixed
    first_left: Longs  # by place in `free`, into `left`
    crossings: Floats  # by place in `free`: the step at which its rival becomes the cheapest
    rivals: Longs  # by place in `free`

    left: Longs  # the choices of the free variables
    seen_in: Longs  # by choice: the last run in which it was left
    prices: Floats  # by choice: its reduced price
    slopes: Floats  # by choice: how the direction moves that
    portions: Floats  # by choice: its weight in the solution, or a ranged variable's index there


def lay_out(programme: Programme) -> Layout:
    """The data begin with the borders of the parts: ten in the data, then those in the cells."""
    *arrays, constant, magnitude, precision, tolerance = vars(programme).values()
    # A row may be missed by so much, which must be far less than a step of the widest variable.
    feasible = min(max(0.01 / programme.widths.max(initial=1), 1e-12), 1e-7)
    parts = [*arrays, np.array([constant, magnitude, precision, tolerance, feasible])]
    rows, variables, choices = len(programme.lows), len(programme.widths), len(programme.costs)
    slots = min(rows, _MOST_ACTIVE, choices) + 1
    lengths = [
        _COUNTS,
        3,
        slots**2,
        *[slots] * 6,
        *[rows] * 7,
        *[variables + 1] * 8,
        *[choices] * 5,
    ]
    data_ends = np.cumsum([len(parts) + len(lengths) + 2, *map(len, parts)])
    cell_ends = np.cumsum([0, *lengths])
    words = [part.view(np.int64) if part.dtype == np.float64 else part for part in parts]
    return Layout(np.concatenate([data_ends, cell_ends, *words]), np.zeros(cell_ends[-1], np.int64))


@inline
def tableau_in(data: Longs, cells: Longs) -> Tableau:
    """Both arrays begin at the constraint's own part."""
    real_data, real_cells = data.view(np.float64), cells.view(np.float64)
    return Tableau(
        first_choice=data[_part(data, 0)],
        first_entry=data[_part(data, 1)],
        entry_row=data[_part(data, 2)],
        entries=real_data[_part(data, 3)],
        widths=real_data[_part(data, 4)],
        costs=real_data[_part(data, 5)],
        lows=real_data[_part(data, 6)],
        highs=real_data[_part(data, 7)],
        magnitudes=real_data[_part(data, 8)],
        scalars=real_data[_part(data, 9)],
        counts=cells[_part(data, 11)],
        figures=real_cells[_part(data, 12)],
        inverse=real_cells[_part(data, 13)],
        active=cells[_part(data, 14)],
        plus=cells[_part(data, 15)],
        minus=cells[_part(data, 16)],
        owner=cells[_part(data, 17)],
        weights=real_cells[_part(data, 18)],
        column=real_cells[_part(data, 19)],
        multipliers=real_cells[_part(data, 20)],
        sides=cells[_part(data, 21)],
        slots=cells[_part(data, 22)],
        fixed=real_cells[_part(data, 23)],
        keyed=real_cells[_part(data, 24)],
        levels=real_cells[_part(data, 25)],
        direction=real_cells[_part(data, 26)],
        keys=cells[_part(data, 27)],
        masses=real_cells[_part(data, 28)],
        shared=real_cells[_part(data, 29)],
        live_ties=cells[_part(data, 30)],
        free=cells[_part(data, 31)],
        first_left=cells[_part(data, 32)],
        crossings=real_cells[_part(data, 33)],
        rivals=cells[_part(data, 34)],
        left=cells[_part(data, 35)],
        seen_in=cells[_part(data, 36)],
        prices=real_cells[_part(data, 37)],
        slopes=real_cells[_part(data, 38)],
        portions=real_cells[_part(data, 39)],
    )


@inline
def _part(ends: Longs, number: int) -> slice:
    return slice(ends[number], ends[number + 1])


@inline
def entries_of(lp: Tableau, choice: int) -> range:
    return range(lp.first_entry[at(choice)], lp.first_entry[at(choice + 1)])


@inline
def add_column(lp: Tableau, sums: Floats, choice: int, factor: float) -> None:
    for entry in entries_of(lp, choice):
        sums[at(lp.entry_row[at(entry)])] += factor * lp.entries[at(entry)]
    lp.counts[WORK] += 1 + len(entries_of(lp, choice))


@inline
def times_column(lp: Tableau, factors: Floats, choice: int) -> float:
    total = 0.0
    for entry in entries_of(lp, choice):
        total += factors[at(lp.entry_row[at(entry)])] * lp.entries[at(entry)]
    return total


@inline
def is_left(lp: Tableau, choice: int) -> bool:
    return lp.seen_in[at(choice)] == lp.counts[RUN]


@inline
def is_live(lp: Tableau, tie: int) -> bool:
    plus, minus = lp.plus[tie], lp.minus[tie]
    if minus != lp.keys[lp.owner[tie]] or not (is_left(lp, plus) and is_left(lp, minus)):
        return False
    return abs(lp.prices[plus] - lp.prices[minus]) <= lp.scalars[TOLERANCE]


@inline
def solution_in(data: Longs, cells: Longs) -> tuple[Longs, Floats, Floats, Floats]:
    """`first_choice`, `widths`, `figures` and `portions`, for what needs no more."""
    reals = cells.view(np.float64)
    widths = data.view(np.float64)[_part(data, 4)]
    return data[_part(data, 0)], widths, reals[_part(data, 12)], reals[_part(data, 39)]
