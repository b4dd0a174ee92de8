"""Rows and a cost, laid out by column in floating point."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from deap_csp.compiler.flattening.posting import Range
from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.views import Scale, View
from deap_csp.pulse import paced

_MOST_ENTRIES = 400_000
_LOSS = 0.02  # the most that perturbing the costs takes off a bound, unless they are huge


@dataclass(eq=False)
class Programme:
    """A variable shares a mass out among its *choices*, each of which is a column.

    One that has a table in some row has a choice for each value, and a mass of 1. Any other is
    *ranged*: its choices are an empty column and that of `width` steps up from its first index.
    Rows and widths are scaled by powers of two, which rounds nothing.
    """

    first_choice: Longs  # by variable
    first_entry: Longs  # by choice
    entry_row: Longs
    entries: Floats
    widths: Floats  # by variable; 0 unless it is ranged
    costs: Floats  # by choice. Each is lowered a little, as ties would stall the simplex method
    lows: Floats  # by row
    highs: Floats
    magnitudes: Floats  # by row: the most that its terms and an end come to, all taken as positive
    constant: float  # of the cost
    magnitude: float  # of the cost
    precision: float  # the most that rounding can do to a sum, for its magnitude
    tolerance: float  # prices that are closer count as tied


def lay_out_programme(
    costs: Sequence[View], ranges: Sequence[Range]
) -> tuple[Programme, list[View], Floats] | None:
    """The programme, a view of each variable, and the divisor of each row. None if too large."""
    sums = [*(each.views for each in ranges), costs]  # the cost is the last row for now
    terms = [
        (row, *it) for row, views in enumerate(paced(sums)) for it in views if not it.is_constant
    ]
    examples = {variable: View(variable, scale) for _, variable, scale in paced(terms)}
    place_of = {variable: place for place, variable in enumerate(examples)}
    tabled = {variable for _, variable, scale in paced(terms) if scale.table is not None}
    sizes = np.array([view.scale.size for view in examples.values()])
    is_ranged = np.array([variable not in tabled for variable in examples])
    widths = np.where(is_ranged, _power_of_two(sizes - 1), 0.0)
    first_choice = np.concatenate([[0], np.cumsum(np.where(is_ranged, 2, sizes))])
    if first_choice[-1] > _MOST_ENTRIES:
        return None

    numbers: dict[tuple[Scale, bool], int] = {}
    pattern = [numbers.setdefault((it, at in tabled), len(numbers)) for _, at, it in paced(terms)]
    indices, amounts = zip(*(_pattern(*key) for key in paced(numbers)))
    lengths = np.array([len(each) for each in indices])
    counts = lengths[pattern]
    if counts.sum() > _MOST_ENTRIES:
        return None
    term = np.repeat(np.arange(len(terms)), counts)
    within = np.arange(len(term)) + (np.cumsum(lengths)[pattern] - np.cumsum(counts))[term]
    term_row = np.array([row for row, _, _ in paced(terms)])
    place = np.array([place_of[variable] for _, variable, _ in paced(terms)])[term]
    row, choice = term_row[term], first_choice[place] + np.concatenate(indices)[within]
    entries = np.concatenate(amounts)[within] * np.maximum(widths[place], 1)

    greatest = np.zeros(len(terms))
    np.maximum.at(greatest, term, np.abs(entries))
    units = np.ones(len(sums))
    np.maximum.at(units, term_row, _power_of_two(greatest))
    magnitudes = np.bincount(term_row, greatest, len(sums))
    shifts = [sum(view.scale.offset for view in views) for views in paced(sums)]
    ends = [[float(it.low - shift), float(it.high - shift)] for it, shift in zip(ranges, shifts)]
    lows, highs = np.array(ends).T

    is_cost = row == len(ranges)
    noise = max(_LOSS / len(sizes), 1e-10 * units[-1])
    lowered = noise * np.random.default_rng(0).uniform(0.1, 1, first_choice[-1])
    lowered[first_choice[:-1][is_ranged]] = 0
    order = np.flatnonzero(~is_cost)[np.argsort(choice[~is_cost], kind="stable")]
    programme = Programme(
        first_choice=first_choice,
        first_entry=np.searchsorted(choice[order], np.arange(first_choice[-1] + 1)),
        entry_row=row[order],
        entries=entries[order] / units[row[order]],
        widths=widths,
        costs=np.bincount(choice[is_cost], entries[is_cost], first_choice[-1]) - lowered,
        lows=lows / units[:-1],
        highs=highs / units[:-1],
        magnitudes=(magnitudes[:-1] + np.maximum(abs(lows), abs(highs))) / units[:-1],
        constant=float(shifts[-1]),
        magnitude=float(magnitudes[-1] + abs(shifts[-1]) + noise * len(sizes)),
        precision=(len(terms) + len(sums) + 16) * 2.0**-51,
        tolerance=float(noise / 1000),
    )
    return programme, list(examples.values()), units[:-1]


def _pattern(scale: Scale, is_tabled: bool) -> tuple[Longs, Floats]:
    """The choices at which a term is not its scale's offset, and by how much."""
    if not is_tabled:
        return np.array([1]), np.array([float(scale.step)])
    differences = scale.values - scale.offset
    indices = np.flatnonzero(differences)
    return indices, differences[indices].astype(np.float64)


def _power_of_two(numbers: Longs | Floats) -> Floats:
    """For each number from 1, a power of two that is not below it."""
    fractions, exponents = np.frexp(numbers.astype(np.float64))
    return np.ldexp(1.0, exponents - (fractions == 0.5))
