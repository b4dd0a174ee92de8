"""Tasks, boxes and tours. Where two things must lie apart, a literal says which comes first."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, permutations

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.primitives import Changeovers
from deap_csp.compiler.views import View
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding.arithmetic import (
    is_at_most,
    require_equal,
    require_maximum,
    require_product,
)
from deap_csp.search.learning.encoding.formula import Term, constant
from deap_csp.search.learning.encoding.views import Indices, Views, indices_of
from deap_csp.search.learning.propagators.timetable import DATA_FOR_A_TASK
from deap_csp.search.learning.state import FALSE, TRUE

_MOST_COMPARED = 500  # tasks on a capacity, among which those are sought that cannot overlap
_CELLS_OF_AN_ORDER = 100  # with an allowance for the time that Python takes


def _precedes(views: Views, end: Sequence[Term], start: Term, gap: int = 0) -> int:
    key = *end, start, gap
    if key not in views.orders:
        views.orders[key] = is_at_most(views.formula, (*end, -start), -gap)
    return views.orders[key]


def _is_zero(views: Views, view: View) -> int:
    scale = view.scale
    if view.is_constant or not scale.low <= 0 <= scale.high:
        return TRUE if scale.low == 0 else FALSE
    if scale.table is not None:
        return (
            views.among(view.variable, indices_of(scale.table == 0)) if 0 in scale.table else FALSE
        )
    index, rest = divmod(-scale.offset, scale.step)
    return FALSE if rest else views.among(view.variable, Indices(index, index))


def order(views: Views, operands: Sequence[View], _: None) -> None:
    start, end, other_start, other_end = map(views.term, operands[:4])
    is_first = views.literal(operands[4])
    views.formula.require_at_most((end, -other_start), 0, is_first)
    views.formula.require_at_most((other_end, -start), 0, is_first ^ 1)


def boxes(views: Views, operands: Sequence[View], parameters: tuple[int, bool]) -> None:
    formula, (dimensions, zero_ignored) = views.formula, parameters
    sides = list(zip(map(views.term, operands[::3]), map(views.term, operands[1::3])))
    are_flat = [_is_zero(views, view) if zero_ignored else FALSE for view in operands[2::3]]
    formula.afford(_CELLS_OF_AN_ORDER * len(sides) ** 2 // dimensions)
    for box, other in paced(combinations(range(0, len(sides), dimensions), 2)):
        ways: list[int] = []
        for axis in range(dimensions):
            for one, two in ((box + axis, other + axis), (other + axis, box + axis)):
                ways += are_flat[one], _precedes(views, sides[one][1:], sides[two][0])
        formula.require(*ways)


def machine(views: Views, operands: Sequence[View], changeovers: Changeovers | None) -> None:
    formula, tasks = views.formula, len(operands) // 2
    formula.afford(_CELLS_OF_AN_ORDER * tasks**2)
    setups = gaps = np.zeros((tasks, tasks), dtype=np.int64)
    if changeovers is not None:
        pairs = np.ix_(changeovers.families, changeovers.families)
        setups, gaps = changeovers.setups[pairs], changeovers.least_gaps[pairs]
    formula.afford(_CELLS_OF_AN_ORDER * tasks * int((setups > gaps).sum()))
    spans = list(zip(map(views.term, operands[::2]), map(views.term, operands[1::2])))
    are_absent = [_is_zero(views, view) for view in operands[1::2]]

    def leads(one: int, other: int, least: Longs = gaps) -> int:
        return _precedes(views, spans[one], spans[other][0], int(least[one, other]))

    for one, other in paced(permutations(range(tasks), 2)):
        excuses = are_absent[one], are_absent[other], leads(other, one)
        if setups[one, other] > gaps[one, other]:  # a task between them may shorten the way
            detours = (
                formula.all_of((leads(one, it), leads(it, other), are_absent[it] ^ 1))
                for it in range(tasks)
                if it not in (one, other)
            )
            formula.require(*excuses, leads(one, other, setups), *detours)
        if one < other:
            formula.require(*excuses, leads(one, other))


def breaks(views: Views, operands: Sequence[View], pauses: Sequence[tuple[int, int]]) -> None:
    formula = views.formula
    formula.afford(_CELLS_OF_AN_ORDER * len(operands) * len(pauses) // 2)
    for start, length in zip(operands[::2], operands[1::2]):
        span, is_absent = (views.term(start), views.term(length)), _is_zero(views, length)
        for begins, ends in paced(pauses):
            is_after = formula.at_least(span[0], ends)
            formula.require(is_absent, is_after, is_at_most(formula, span, begins))


def cumulative(views: Views, operands: Sequence[View], _: None) -> None:
    formula, capacity, tasks = views.formula, views.term(operands[-1]), len(operands) // 4
    starts, ends, heights = (list(map(views.term, operands[it:-1:4])) for it in (0, 1, 3))
    solid = [task for task in range(tasks) if operands[4 * task + 2].scale.low > 0]
    formula.require_at_most([-capacity], 0)
    for task in solid:
        formula.require_at_most((heights[task], -capacity), 0)
    least = np.array([operands[4 * task + 3].scale.low for task in solid], dtype=np.int64)
    least = least[:_MOST_COMPARED]
    rivals = np.argwhere(np.triu(np.add.outer(least, least) > operands[-1].scale.high, 1))
    if len(rivals) <= views.rivals_left:
        views.rivals_left -= len(rivals)
        for one, other in paced(np.array(solid, dtype=np.int64)[rivals].tolist()):
            ways = (ends[one], starts[other]), (ends[other], starts[one])
            formula.require(*(_precedes(views, [end], start) for end, start in ways))
        if len(rivals) == tasks * (tasks - 1) // 2:
            return
    terms = [term for task in zip(starts, ends, heights) for term in task]
    formula.require_kind("timetable", [*terms, capacity], np.arange(DATA_FOR_A_TASK * tasks))


def peak(views: Views, operands: Sequence[View], _: None) -> None:
    """The load is highest at the start of some task."""
    formula, loads = views.formula, [constant(0)]
    starts, ends, heights = (list(map(views.term, operands[it:-1:4])) for it in (0, 1, 3))
    formula.afford(3 * _CELLS_OF_AN_ORDER * len(starts) ** 2)
    cumulative(views, operands, None)
    for time in paced(starts):
        shares = []
        for start, end, height in zip(starts, ends, heights):
            runs = formula.all_of(
                (_precedes(views, [start], time), _precedes(views, [end], time) ^ 1)
            )
            share = formula.as_term(runs).scaled(most := formula.span(height)[1])
            if height.variable > 1:
                share = formula.new_variable(most + 1)
                require_product(formula, formula.as_term(runs), height, share)
            shares.append(share)
        loads.append(formula.new_variable(1 + sum(formula.span(it)[1] for it in shares)))
        require_equal(formula, [*shares, -loads[-1]])
    require_maximum(formula, loads, views.term(operands[-1]))


def circuit(views: Views, operands: Sequence[View], _: None) -> None:
    arcs = views.table_of(operands, len(operands))
    views.formula.require(*(arcs.diagonal() ^ 1).tolist())
    data = np.append(np.zeros(2 * len(operands)), arcs)
    views.formula.require_kind("circuit", list(map(views.term, operands)), data)
