"""Collects helper variables and primitives. What is small becomes a table or an edge.

Each helper is a total function of the variables before it, so it never changes a count, and a walk
works it out. A helper that was asked for before is made only once.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.builder import NetworkBuilder
from deap_csp.compiler.encodings.tables import reduced_diagram
from deap_csp.compiler.matrices import words_for
from deap_csp.compiler.network import Flags
from deap_csp.compiler.primitives import Layers, Primitive, Rows
from deap_csp.compiler.resources import Resource
from deap_csp.compiler.tabulation import along, true_cells
from deap_csp.compiler.views import BeyondKernels, Scales, View, check_magnitude
from deap_csp.pulse import paced

MOST_LISTED = 2**17
"""The most values that a helper may have as a bitset."""
_SHORT_HORIZON = 2**12
SMALL_EDGE, LARGE_EDGE = 2**12, 2**18
"""Cells up to which an edge takes the place of an inequality, and of any other relation."""
_FEW_ROWS = 1024


class Range(NamedTuple):
    """The views add up to from `low` to `high` or, unless `inside`, to anything else."""

    views: tuple[View, ...]  # on distinct variables, and none is constant
    low: int
    high: int
    inside: bool = True


def span_of(views: Iterable[View]) -> tuple[int, int]:
    least = most = 0
    for _, scale in views:
        least, most = least + scale.low, most + scale.high
    return least, most


class Poster:
    def __init__(self, builder: NetworkBuilder, scales: Scales) -> None:
        self.builder, self.scales = builder, scales
        self.primitives: list[Primitive] = []
        self.intervals: list[int] = []  # the size of each
        self.resources: list[Resource] = []
        self.fleets: Any = None  # the `Fleets`, if the problem has routes
        self.most_tabulated = _SHORT_HORIZON if builder.is_schedule else MOST_LISTED
        """The values of a variable up to which a comparison or the like on it is a table."""
        self.ordered_pairs = 0  # of the tasks on all machines
        self._required: dict[tuple[View, ...], tuple[int, int, int]] = {}  # low, high, origin
        self._made: dict[Hashable, Any] = {}

    def is_long(self, variable: int) -> bool:
        """Whether a comparison or the like on it is a helper, and no table."""
        return variable in self.builder.wide or self.builder.size(variable) > self.most_tabulated

    def index(self, variable: int) -> View:
        return View(variable, self.scales.linear(self.builder.size(variable)))

    def add(
        self, kind: str, operands: Iterable[View], parameters: Any = None, **roles: bool
    ) -> None:
        self.primitives.append(
            Primitive(kind, (*operands,), parameters, self.builder.origin, **roles)
        )

    def new_helper(self, low: int, high: int, is_listed: bool, step: int = 1) -> View:
        size = (high - low) // step + 1
        if is_listed and size > MOST_LISTED:
            raise BeyondKernels(f"it needs each of the {size:,} values of a term apart")
        scale = self.scales.linear(size, low, step)
        if is_listed:
            return View(self.builder.add_helper(size), scale)
        self.intervals.append(size)
        return View(-len(self.intervals), scale)

    def result_of(
        self, kind: str, operands: Sequence[View], low: int, high: int, parameters: Any = None
    ) -> View:
        """A helper from `low` to `high`, as the last operand of a primitive that works it out."""
        if low == high:
            return self.scales.constant(low)
        if (key := (kind, parameters, *operands)) not in self._made:
            is_listed = high - low < (1024 if kind == "element" else 2)
            self._made[key] = self.new_helper(low, high, is_listed)
            self.add(kind, [*operands, self._made[key]], parameters, defines=True)
        return self._made[key]

    def total(self, views: tuple[View, ...], is_listed: bool = False) -> View:
        """One view for the sum of several."""
        if len(views) == 1 and not is_listed:
            return views[0]
        if len(views) == 1 and views[0].variable >= 0:
            self.builder.listed(views[0].variable)
            return views[0]
        if (key := ("total", views, is_listed)) not in self._made:
            helper = self.new_helper(*span_of(views), is_listed, _grain(views))
            self._made[key] = self._defined(helper, views)
        return self._made[key]

    def total_within(self, views: tuple[View, ...], low: int, high: int) -> View:
        """As `total`, where the sum is known to be always within these ends."""
        if (key := ("total", views, low, high)) not in self._made:
            self._made[key] = self._defined(self.new_helper(low, high, False), views)
        return self._made[key]

    def _defined(self, helper: View, views: tuple[View, ...]) -> View:
        terms = (*views, self.scales.scaled(helper, -1))
        self._add_sum(Range(terms, 0, 0), self.scales.constant(1), defines=True)
        return helper

    def reify(self, wanted: Range) -> View:
        """A literal: a view that is 1 if the range is met, and else 0."""
        test = _simplified(wanted)
        if isinstance(test, bool):
            return self.scales.constant(int(test))
        views, low, high, inside = test
        variable, scale = views[0]
        is_listed = variable >= 0 and (scale.table is not None or not self.is_long(variable))
        if len(views) == 1 and is_listed:
            if (key := ("literal", scale, low, high)) not in self._made:
                self._made[key] = self.scales.of((low <= scale.values) & (scale.values <= high))
            literal = View(variable, self._made[key])
        elif (literal := self._made.get((views, low, high))) is None:  # type: ignore[assignment]
            literal = self._made[views, low, high] = self.new_helper(0, 1, True)
            self._add_sum(Range(views, low, high), literal, defines=True)
        return literal if inside else self.scales.scaled(literal, -1, 1)

    def require(self, wanted: Range) -> None:
        """Ranges on the same sum are joined, so they wait for `finish`."""
        test = _simplified(wanted)
        if test is False:
            self.builder.add_contradiction()
        elif isinstance(test, Range) and not test.inside:
            self._add_sum(test, self.scales.constant(0))
        elif isinstance(test, Range):
            low, high, origin = self._required.get(test.views, (*test[1:3], self.builder.origin))
            self._required[test.views] = max(low, test.low), min(high, test.high), origin
            if max(low, test.low) > min(high, test.high):
                self.builder.add_contradiction()

    def finish(self) -> None:
        for views, (low, high, origin) in paced(self._required.items()):
            self.builder.origin = origin
            self._add_sum(Range(views, low, high), self.scales.constant(1))
        self._required.clear()
        if self.fleets is not None:
            self.fleets.finish()

    def _add_sum(self, test: Range, literal: View, defines: bool = False) -> None:
        reach, wide = sum(max(-it.low, it.high) for _, it in test.views), self.builder.wide
        if wide:  # there are no encodings to fall back on, so it goes as far as the kernels can
            check_magnitude(max(reach - 1, *(it.high - it.low for _, it in test.views)))
        else:
            check_magnitude(2 * reach)
        varying = test.views if literal.is_constant else (*test.views, literal)
        if 2 <= len(varying) <= 3 and all(it >= 0 and it not in wide for it, _ in varying):
            key = (
                "sum",
                *(view.scale for view in (*test.views, literal)),
                test.low,
                test.high,
                defines,
            )
            if key not in self._made:
                self._made[key] = self._tabulated_sum(test, literal, varying, defines)
            if self._made[key] is not None:
                self.add_tabulated([view.variable for view in varying], self._made[key], defines)
                return
        self.add("sum", [*test.views, literal], (test.low, test.high), defines=defines)

    def _tabulated_sum(
        self, test: Range, literal: View, varying: Sequence[View], defines: bool
    ) -> int | Rows | Layers | None:
        """Bounds prune all that can be pruned of an inequality, but not of an equation."""
        least, most = span_of(test.views)
        is_inequality = test.low <= least or test.high >= most
        is_edge = len(varying) == 2 and not defines
        cells = math.prod(view.scale.size for view in varying)
        if cells > (LARGE_EDGE if not is_inequality else SMALL_EDGE if is_edge else 0):
            return None
        axes = [along(view.scale.values, axis, len(varying)) for axis, view in enumerate(varying)]
        total = sum(axes[: len(test.views)])
        literals = literal.scale.low if literal.is_constant else axes[-1]
        grid = np.equal((test.low <= total) & (total <= test.high), literals)
        if is_edge:
            return self.tabulated(grid, grid.shape)
        if not 0 < grid.sum() <= _FEW_ROWS:
            return None
        scales = tuple(view.scale for view in (*test.views, literal))
        return Rows(true_cells(grid, grid.shape), (scales, test.low, test.high))

    def tabulated(self, grid: Flags, sizes: Sequence[int]) -> int | Rows | Layers:
        """The true cells of a grid, which may be flat, in the form that suits them."""
        if len(sizes) == 2:
            square = grid.reshape(sizes)
            height, width = sizes
            return self.builder.matrices.from_grid(height, width, lambda at, end: square[at:end])
        allowed = int(np.count_nonzero(grid))
        if allowed > _FEW_ROWS:
            tables = reduced_diagram(grid, list(sizes))
            if 2 * sum(table.size for table in tables) < allowed:
                return Layers.of(tables)
        self.check_table(allowed, sizes)
        return Rows(true_cells(grid, sizes))

    def check_table(self, rows: int, sizes: Sequence[int]) -> None:
        self.builder.check_room(16 * (rows * len(sizes) + sum(sizes) * words_for(rows)))

    def add_tabulated(
        self, variables: Sequence[int], relation: int | Rows | Layers, defines: bool = False
    ) -> None:
        """A number is that of an edge's matrix."""
        if isinstance(relation, int):
            self.builder.add_edge(variables[0], variables[1], relation)
        elif isinstance(relation, Rows) and len(relation.indices):
            self.add("table", map(self.index, variables), relation, defines=defines)
        elif isinstance(relation, Layers) and relation.viable[0][0]:
            self.add("diagram", map(self.index, variables), relation)
        else:
            self.builder.add_contradiction()

    def function_of(self, variables: Sequence[int], rows: Rows) -> int:
        """A helper whose index is the last column of the rows, which cover all the others."""
        if (key := (rows, *variables)) not in self._made:
            helper = self._made[key] = self.builder.add_helper(int(rows.indices[:, -1].max()) + 1)
            self.add_tabulated([*variables, helper], rows, defines=True)
        return self._made[key]


def _grain(views: Iterable[View]) -> int:
    """A number that divides the difference of any two totals."""
    grain = 0
    for _, scale in views:
        grain = math.gcd(grain, scale.step if scale.table is None else 1)
        if grain == 1:
            break
    return grain or 1


def _simplified(test: Range) -> Range | bool:
    """With ends that the sum can reach, and `inside` wherever one range will do."""
    views, low, high, inside = test
    (least, most), grain = span_of(views), _grain(views)
    low, high = max(low, least), min(high, most)
    low, high = low + (least - low) % grain, high - (high - least) % grain
    if low > high:
        return not inside
    if low == least and high == most:
        return inside
    if not inside and low == least:
        return Range(views, high + grain, most)
    if not inside and high == most:
        return Range(views, least, low - grain)
    return Range(views, low, high, inside)
