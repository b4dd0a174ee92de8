"""Which values look cheap, by following the cost back through the constraints that tie it down."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Floats
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import View
from deap_csp.pulse import paced, paced_if_many, pulse

Price = Any  # a number for each step of a variable's index, or an array with one for each index


def prices_of(network: NaryNetwork) -> dict[int, Price]:
    """By variable, numbered as in a `View`. Nearer the cost comes first, and counts alone."""
    uses: dict[int, list[tuple[Primitive, View]]] = {}
    for primitive in paced(network.primitives):
        if primitive.kind in ("sum", "maximum", "table", "costs"):
            for view in paced_if_many(primitive.operands):
                if not view.is_constant:
                    uses.setdefault(view.variable, []).append((primitive, view))
    prices: dict[int, Price] = {-len(network.intervals): 1.0}
    pending, used = deque(prices), set()
    while pending:
        pulse()
        source = pending.popleft()
        passed: dict[int, Price] = {}
        steps = [_across_edges(network, source, prices)] if source >= 0 else []
        for primitive, view in uses.get(source, ()):
            if id(primitive) not in used:
                used.add(id(primitive))
                steps.append(_through(primitive, view, prices[source]))
        for step in paced_if_many(steps):
            passed.update((variable, price) for variable, price in step if variable not in prices)
        prices.update(passed)
        pending.extend(passed)
    return prices


def _through(primitive: Primitive, source: View, price: Price) -> Iterator[tuple[int, Price]]:
    operands, last = primitive.operands, primitive.operands[-1]
    if primitive.kind == "table":
        yield from _through_rows(primitive, source, price)
        return
    if primitive.kind == "costs":  # its propagator keeps their prices up to date
        yield from ((variable, np.zeros(scale.size)) for variable, scale in operands[:-1])
        return
    slope = _slope(source, price)
    if primitive.kind == "maximum":
        slope *= source == last
    elif source == last:  # the truth of a range, which may be open at one end
        (low, high), terms = primitive.parameters, [view.scale for view in operands[:-1]]
        slope *= (high >= sum(it.high for it in terms)) - (low <= sum(it.low for it in terms))
    else:
        slope *= -1 if last.scale.low and primitive.parameters[0] == primitive.parameters[1] else 0
    for variable, scale in paced_if_many(operands) if slope else ():
        if scale.size > 1:
            yield variable, slope * (scale.step if scale.table is None else scale.table)


def _slope(view: View, price: Price) -> float:
    """How the price goes with the view's value."""
    scale = view.scale
    if scale.table is None and not np.ndim(price):
        return price / scale.step
    each, values = _each(price, scale.size), scale.values
    return float(each[values.argmax()] - each[values.argmin()]) / (scale.high - scale.low)


def _through_rows(table: Primitive, source: View, price: Price) -> Iterator[tuple[int, Price]]:
    rows, each = table.parameters.indices, _each(price, source.scale.size)
    costs = np.append(each, each.min())[rows[:, table.operands.index(source)]]
    for column, (variable, scale) in zip(rows.T, table.operands):
        least = np.full(scale.size + 1, each.max())
        np.minimum.at(least, column, costs)
        if np.ptp(least := np.minimum(least[:-1], least[-1])):
            yield variable, least


def _across_edges(
    network: NaryNetwork, source: int, prices: dict[int, Price]
) -> Iterator[tuple[int, Price]]:
    core, arcs = network.core, network.core.arcs
    for arc in range(arcs.first_arc[source], arcs.first_arc[source + 1]):
        if (target := int(arcs.target[arc])) not in prices:
            allowed = core.allowed(int(arcs.edge[arc]))
            allowed = allowed if target < source else allowed.T
            each = _each(prices[source], allowed.shape[1])
            least = np.where(allowed, each, each.max()).min(axis=1)
            if np.ptp(least):
                yield target, least


def _each(price: Price, size: int) -> Floats:
    return np.asarray(price, dtype=np.float64) if np.ndim(price) else price * np.arange(size)
