"""The rows that a network implies, each with its causes, and the check that they cannot all hold.

By Farkas's lemma, multipliers prove that if the rows, so added up, ask for less than each variable
must give. Whatever found the multipliers, they are checked here in whole numbers.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from deap_csp.compiler.flattening.posting import Range, span_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.relaxing.counts import Counts
from deap_csp.compiler.relaxing.edges import Reading, best_readings, read_edges
from deap_csp.compiler.relaxing.rows import MOST_TERMS, Rows
from deap_csp.compiler.views import LARGEST, Scale, Scales, View
from deap_csp.pulse import paced, paced_if_many

_FEW_IMAGES, _MOST_CELLS = 16, 2**16


class TracedRows(Rows):
    """Each row follows from its cause alone. `causes` number the edges, and then the primitives.

    So no variable is put in another's place. Nothing is left to propagation, so a row on one
    variable is kept too.
    """

    def __init__(self, network: NaryNetwork) -> None:
        super().__init__(Scales())
        self.causes: list[int] = []
        self._domains, self._counts = network.core.domains, Counts()
        self._grains: dict[Scale, int] = {}
        self._methods.update(table=self._add_table, diagram=self._add_counts)
        for self._cause, primitive in paced(enumerate(network.primitives, network.core.n_edges)):
            if not primitive.is_implied:
                self.add_primitive(primitive)
        # Edges come last, since they count for least if there is no room for all.
        for self._cause, source, target, reading in paced(read_edges(network.core)):
            self._add_edge(source, target, reading)

    def _add(self, views: Sequence[View], low: int = -LARGEST, high: int = LARGEST) -> None:
        least, most = span_of(views)
        low = least if low == -LARGEST else max(low, least)
        high = most if high == LARGEST else min(high, most)
        if (low > least or high < most) and self._terms < MOST_TERMS:
            self.ranges.append(self._rounded(tuple(views), low, high))
            self.causes.append(self._cause)
            self._terms += len(views)

    def _substitutes(self, one: View, other: View, total: int) -> bool:
        return False

    def _add_edge(self, source: int, target: int, reading: Reading) -> None:
        images, implications, supported = reading
        self._add([self._member(source, supported)], low=1)
        if implications is not None:
            self._add_implications(source, target, implications)
        elif images is not None:
            indices = np.arange(len(self._domains[target]))
            if len(indices) <= _FEW_IMAGES:
                pairs = ((images == index, indices == index) for index in indices)
                self._add_implications(source, target, pairs)
            else:
                negated = View(target, self._scales.linear(len(indices), 0, -1))
                self._add([View(source, self._scales.of(images)), negated], 0, 0)

    def _add_table(self, table: Primitive) -> None:
        """One on two variables is read as an edge is."""
        variables = [view.variable for view in table.operands]
        shape, rows = tuple(len(self._domains[it]) for it in variables), table.parameters.indices
        if len(shape) != 2 or math.prod(shape) > _MOST_CELLS or rows.min() < 0:
            self._add_counts(table)
            return
        if (key := (table.parameters, shape)) not in self._known:
            allowed = np.zeros(shape, dtype=np.bool_)
            allowed[tuple(rows.T)] = True
            self._known[key] = best_readings(allowed)
        for source, reading in self._known[key]:
            self._add_edge(variables[source], variables[1 - source], reading)

    def _add_counts(self, primitive: Primitive) -> None:
        variables = [view.variable for view in primitive.operands]
        domains = [self._domains[variable] for variable in variables]
        if (key := (primitive.parameters, *domains)) not in self._known:
            self._known[key] = [
                (first, list(map(self._scales.of_few, amounts)), low, high)
                for first, amounts, low, high in self._counts.of(primitive.parameters, domains)
            ]
        for first, scales, low, high in paced_if_many(self._known[key]):
            self._add(list(map(View, variables[first : first + len(scales)], scales)), low, high)

    def _rounded(self, views: tuple[View, ...], low: int, high: int) -> Range:
        """Shifts of 8 hours that come to at most 100 come to at most 96."""
        for scale in (scales := {scale for _, scale in views}) - self._grains.keys():
            is_linear = scale.table is None
            steps = scale.step if is_linear else np.gcd.reduce(scale.values - scale.low)
            self._grains[scale] = int(steps)
        if (grain := math.gcd(*map(self._grains.__getitem__, scales))) > 1:
            least = span_of(views)[0]
            inner = low + (least - low) % grain, high - (high - least) % grain
            low, high = inner if inner[0] <= inner[1] else (low, high)
        return Range(views, low, high)


def refutes(ranges: Sequence[Range], multipliers: Mapping[int, int]) -> bool:
    """`multipliers` are by row: above 0 for its high end, and below for its low."""
    shortfall = 0
    factors: defaultdict[int, Counter[Scale]] = defaultdict(Counter)
    for row, multiplier in paced(multipliers.items()):
        views, low, high, _ = ranges[row]
        shortfall -= multiplier * (high if multiplier > 0 else low)
        for variable, scale in paced_if_many(views):
            if scale.low == scale.high:
                shortfall += multiplier * scale.low
            else:
                factors[variable][scale] += multiplier
    return shortfall + sum(map(_least_of, paced(factors.values()))) > 0


def _least_of(factors: Mapping[Scale, int]) -> int:
    """Of a sum of views of one variable. If all are linear, it lies at one end."""
    if all(scale.table is None for scale in factors):
        columns = [(it.offset, it.offset + it.step * (it.size - 1)) for it in factors]
    else:
        columns = [scale.values.tolist() for scale in factors]
    terms = ([by * value for value in column] for by, column in zip(factors.values(), columns))
    return min(map(sum, zip(*terms)))
