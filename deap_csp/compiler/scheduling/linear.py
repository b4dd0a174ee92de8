"""The linear constraints of a network on its own variables, whether they became sums or edges."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.views import BeyondKernels, Scales, View
from deap_csp.model.reporting import Rational
from deap_csp.pulse import paced


class Total(NamedTuple):
    terms: list[tuple[Rational, View]]
    constant: Rational


class Band(NamedTuple):
    """The total lies from `low` to `high`."""

    total: Total
    low: Rational
    high: Rational
    primitive: int | None = None
    edge: int | None = None


def quotient(dividend: Rational, divisor: Rational) -> Any:
    """Exact, and an integer if it is whole."""
    whole, rest = divmod(dividend, divisor)
    return Fraction(dividend) / divisor if rest else whole


class Sums:
    def __init__(self, network: NaryNetwork) -> None:
        self._network = network
        self.definitions: dict[int, int] = {}
        """By helper: the primitive that works it out, which is the first that has it."""
        users = network.n_variables
        for number, primitive in enumerate(paced(network.primitives)):
            for variable, scale in () if primitive.is_implied else primitive.operands:
                if scale.size > 1 and not 0 <= variable < users:
                    self.definitions.setdefault(variable, number)

    def total_of(self, views: Iterable[View]) -> Total:
        """With its terms in the place of each helper that only names a sum."""
        terms, constant = [], 0
        pending: list[tuple[Any, View]] = [(1, view) for view in views]
        while pending:
            factor, view = pending.pop()
            if view.scale.size == 1:
                constant += factor * view.scale.low
            elif view.scale.table is None and (named := self._named_by(view.variable)):
                *parts, (_, own) = named
                ratio = factor * quotient(view.scale.step, -own.step)
                constant += factor * view.scale.offset + ratio * own.offset
                pending += [(ratio, part) for part in parts]
            else:
                terms.append((factor, view))
        return Total(terms, constant)

    def _named_by(self, helper: int) -> tuple[View, ...] | None:
        """Views that add up to 0, with the helper's last."""
        if (number := self.definitions.get(helper)) is None:
            return None
        kind, operands, *_ = self._network.primitives[number]
        return operands[:-1] if kind == "sum" and operands[-1].is_constant else None

    def bands(self) -> Iterator[Band]:
        for number, each in enumerate(paced(self._network.primitives)):
            is_rule = each.kind == "sum" and not (each.defines or each.is_implied)
            if is_rule and each.operands[-1].scale.low == 1:
                low, high = each.parameters
                yield Band(self.total_of(each.operands[:-1]), low, high, primitive=number)
        yield from self._of_edges()

    def _of_edges(self) -> Iterator[Band]:
        core, scales = self._network.core, Scales()
        known: dict[Any, Any] = {}
        rows = core.arcs.first_row[core.edge_arc].tolist()
        for edge, (first, second) in enumerate(paced(core.edges.tolist())):
            if second < self._network.n_variables:
                if (key := (rows[edge], core.domains[first], core.domains[second])) not in known:
                    known[key] = self._difference(edge, scales)
                if known[key] is not None:
                    one, other, low, high = known[key]
                    terms = [(1, View(first, one)), (1, View(second, other))]
                    yield Band(Total(terms, 0), low, high, edge=edge)  # type: ignore[arg-type]

    def _difference(self, edge: int, scales: Scales) -> tuple[Any, ...] | None:
        """If the edge only bounds how far apart its values are: two scales and their sum's ends."""
        core = self._network.core
        one, other = (core.domains[variable].measure for variable in core.edges[edge])
        if one is None or other is None or not (allowed := core.allowed(edge)).any():
            return None
        ratio = Fraction(one.grain) / other.grain
        try:
            down = scales.of(one.step_array.astype(object) * -ratio.numerator)
            across = scales.of(other.step_array.astype(object) * ratio.denominator)
        except BeyondKernels:
            return None
        gaps = down.values[:, None] + across.values
        low, high = int(gaps[allowed].min()), int(gaps[allowed].max())
        is_band = np.array_equal(allowed, (low <= gaps) & (gaps <= high))
        return (down, across, low, high) if is_band else None
