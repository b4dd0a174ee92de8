"""From boxes and loads to primitives, with the constraints that they imply."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain, combinations
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.flattening.columns import NotNumeric, Values
from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.resources import Resource, Use
from deap_csp.compiler.views import LARGEST, BeyondKernels, Scale, View, check_magnitude
from deap_csp.model.arithmetic import value_of
from deap_csp.model.nodes import Argument, Call, Node, is_constant
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.values import exact
from deap_csp.pulse import paced

_MOST_ORDERED = 64  # tasks on one machine, each two of which get a variable for their order
_MOST_PAIRS = 25_000  # of such tasks, in the whole problem
_MOST_WEIGHED = 200  # tasks whose energy is checked


class Side(NamedTuple):
    start: View
    end: View
    length: View


def post_boxes(trees: Conditions, relation: Boxes, operands: Sequence[Node]) -> None:
    poster = trees.poster
    axes = [_sides(trees, sides) for sides in zip(*relation.split(operands))]
    boxes = list(zip(*axes))
    if relation.zero_ignored:
        boxes = [box for box in boxes if not any(_is_zero(side.length) for side in box)]
    if len(boxes) < 2:
        return
    is_solid = all(side.length.scale.low > 0 for box in boxes for side in box)
    first = len(poster.primitives)
    if not (is_solid and len(axes) == 1 and post_orders(trees, [side for (side,) in boxes])):
        views = chain.from_iterable(chain.from_iterable(boxes))
        poster.add("boxes", views, (len(axes), relation.zero_ignored))
    if any(side.length.scale.low < 0 for box in boxes for side in box):
        return
    one = poster.scales.constant(1)
    if len(axes) == 1:
        add_energy(trees, [view for (side,) in boxes for view in (*side, one)] + [one])
        if is_solid or relation.zero_ignored:
            uses = [Use(side.start, side.length, one) for (side,) in boxes]
            poster.resources.append(Resource(uses, one, range(first, len(poster.primitives))))
    for along, across in ((0, 1), (1, 0)) if len(axes) == 2 else ():
        low = min(box[across].start.scale.low for box in boxes)
        width = poster.scales.constant(max(box[across].end.scale.high for box in boxes) - low)
        tasks = [view for box in boxes for view in (*box[along], box[across].length)]
        if len(boxes) * width.scale.low < LARGEST:
            poster.add("cumulative", [*tasks, width], is_implied=True)
            add_energy(trees, [*tasks, width])


def post_orders(trees: Conditions, sides: Sequence[Side]) -> bool:
    """Keep tasks of positive length apart, pair by pair. False if the pairs are too many."""
    pairs = trees.poster.ordered_pairs + math.comb(len(sides), 2)
    if len(sides) > _MOST_ORDERED or pairs > _MOST_PAIRS:
        return False
    trees.poster.ordered_pairs = pairs
    for one, other in paced(combinations(sides, 2)):
        trees.order(one.start, one.end, other.start, other.end)
    return True


def post_load(trees: Conditions, relation: Load, operands: Sequence[Node]) -> None:
    views, capacity = _loading(trees, relation, operands)
    trees.poster.require(trees.algebra.compare("ge", LinearExpr.of(capacity)))
    if views:
        poster, first = trees.poster, len(trees.poster.primitives)
        poster.add("cumulative", [*views, capacity])
        add_energy(trees, [*views, capacity])
        uses = list(map(Use, views[::4], views[2::4], views[3::4]))
        if all(use.length.scale.low >= 0 for use in uses):
            poster.resources.append(Resource(uses, capacity, range(first, len(poster.primitives))))


def is_within_capacity(trees: Conditions, relation: Load, operands: Sequence[Node]) -> View:
    """The literal of a load with no negative height, in one helper for its peak."""
    views, capacity = _loading(trees, relation, operands)
    peak = trees.poster.result_of("peak", views, 0, sum(it.scale.high for it in views[3::4]))
    excess = LinearExpr.of(peak) - LinearExpr.of(capacity)
    return trees.poster.reify(trees.algebra.compare("le", excess))


def _loading(
    trees: Conditions, relation: Load, operands: Sequence[Node]
) -> tuple[list[View], View]:
    """The start, end, length and height of each task that can add to the load; the capacity."""
    tasks, limit = relation.split(operands)
    sides = _sides(trees, [task[:2] for task in tasks])
    amounts = [trees.linear(node) for node in (*(task[2] for task in tasks), limit)]
    *heights, capacity = trees.algebra.views(amounts)[0]
    if any(height.scale.low < 0 for height in heights):
        raise BeyondKernels("the height of a task cannot be negative")
    check_magnitude(sum(height.scale.high for height in heights))
    views = [
        view
        for side, height in zip(sides, heights)
        if height.scale.high > 0 and side.length.scale.high > 0
        for view in (*side, height)
    ]
    return views, capacity


def add_energy(trees: Conditions, views: list[View]) -> None:
    tasks = len(views) // 4
    if not 2 < tasks <= _MOST_WEIGHED:
        return
    furthest = max(max(-view.scale.low, view.scale.high) for view in views)
    if 4 * tasks * furthest**3 < LARGEST:
        trees.poster.add("energy", views, is_implied=True)


def _sides(trees: Conditions, spans: Sequence[tuple[Node, Node]]) -> list[Side]:
    """Views for each (start, length), on one axis of time."""
    algebra = trees.algebra
    try:
        pairs = [(trees.linear(start), trees.linear(length)) for start, length in paced(spans)]
        parts = [(start, start.plus(length), length) for start, length in pairs]
        views = algebra.views(list(chain.from_iterable(parts)))[0]
        return list(map(Side, views[::3], views[1::3], views[2::3]))
    except NotNumeric:  # values for which their ranks will do
        times = [node for span in spans for node in (span[0], Call("add", span))]
        views = trees.comparable(times, ordered=True)
    except BeyondKernels:  # floats of 17 digits, as `numpy.arange` makes them
        if not all(isinstance(start, Argument) and is_constant(length) for start, length in spans):
            raise
        views = _among_starts(trees, spans)
    return [
        Side(start, end, algebra.view(LinearExpr.of(end) - LinearExpr.of(start)))
        for start, end in paced(zip(views[::2], views[1::2]))
    ]


def _among_starts(trees: Conditions, spans: Sequence[tuple[Node, Node]]) -> list[View]:
    """For each start and each end, how many of all the possible starts are before it."""
    listings = [trees.listing(start) for start, _ in spans]
    lengths = [exact(value_of(length, ())) for _, length in spans]
    numbers = {values: found for _, values in listings if (found := values.integers)}
    if min(lengths) < 0 or any(values not in numbers for _, values in listings):
        raise BeyondKernels("its numbers could overflow 64 bits")
    unit = math.lcm(*(own for _, own in numbers.values()), *(it.denominator for it in lengths))
    starts = {key: it.astype(object) * (unit // own) for key, (it, own) in paced(numbers.items())}
    axis = np.array(sorted(set(chain.from_iterable(paced(starts.values())))), dtype=object)

    @cache
    def ranks(values: Values, length: int) -> Scale:
        return trees.poster.scales.of(axis.searchsorted(starts[values] + length))

    return [
        View(variable, ranks(values, int(shift * unit)))
        for (variable, values), length in paced(zip(listings, lengths))
        for shift in (0, length)
    ]


def _is_zero(view: View) -> bool:
    return view.is_constant and view.scale.low == 0
