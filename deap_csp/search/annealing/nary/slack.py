"""Slack variables, bounded only by inequalities: a `z` that is at least each load, an implied flag.

Each is best as low, or as high, as they allow. Stated as a maximum, it follows in a walk.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from deap_csp.compiler.flattening.posting import span_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import Scales, View
from deap_csp.pulse import paced


class _Use(NamedTuple):
    primitive: int
    position: int
    pull: int  # 1 if a higher index suits it, -1 if a lower one does, and else 0
    is_cost: bool


class _Edge(NamedTuple):
    other: int
    pull: int
    needs: Flags  # by value of the other: whether the variable must go that way


class _Slack(NamedTuple):
    pull: int
    sums: list[_Use]  # those that hold it back
    edges: list[_Edge]  # likewise


def without_slack(network: NaryNetwork) -> NaryNetwork:
    """For each solution of a priced network, the result has one that costs no more."""
    primitives = [each for each in network.primitives if not each.is_implied]
    slack = _slack_variables(network, primitives)
    if not slack:
        return network
    scales, intervals, cost = Scales(), network.intervals[:-1], -len(network.intervals)
    maxima = []
    for variable, (pull, sums, edges) in slack.items():
        pressed = View(variable, scales.linear(int(network.sizes[variable]), 0, -pull))
        bounds = [scales.constant(pressed.scale.low)]
        bounds += [View(it.other, scales.of(pressed.scale.low + it.needs)) for it in edges]
        for use in sums:
            (*rest, truth), ends = primitives[use.primitive][1:3]
            scale, (least, most) = rest.pop(use.position).scale, span_of(rest)
            intervals.append(most - least + 1)
            total = View(-len(intervals) - 1, scales.linear(most - least + 1, least))
            terms = *rest, scales.scaled(total, -1), truth
            primitives[use.primitive] = Primitive("sum", terms, (0, 0), defines=True)
            side = use.pull * scale.step
            bounds.append(scales.scaled(total, -side, side * (ends[side < 0] - scale.offset)))
        maxima.append(Primitive("maximum", (*bounds, pressed)))
    intervals.append(network.intervals[-1])

    def renumbered(view: View) -> View:
        """The new intervals came after the cost, which must be the last."""
        if view.variable > cost:
            return view
        return View(-len(intervals) if view.variable == cost else view.variable + 1, view.scale)

    stated = [
        each._replace(operands=(*map(renumbered, each.operands),))
        for each in paced(primitives + maxima)
    ]
    return NaryNetwork(network.core, stated, intervals, None, is_priced=True)


def _slack_variables(network: NaryNetwork, primitives: list[Primitive]) -> dict[int, _Slack]:
    """None is held back by another that is itself held back, so that they form no cycle."""
    slack, uses, edges_of = {}, _monotone_uses(network, primitives), _Edges(network.core)
    for variable, own in paced(uses.items()):
        if (edges := edges_of(variable)) is None:
            continue
        pulls = (
            {use.pull for use in own if use.is_cost}
            or {use.pull for use in own}
            or {edge.pull for edge in edges if edge.other in uses}
        )
        sums = [use for use in own if use.pull not in pulls]
        if len(pulls) == 1 and all(_is_widest(primitives[it.primitive], it) for it in sums):
            against = [edge for edge in edges if edge.pull not in pulls]
            slack[variable] = _Slack(pulls.pop(), sums, against)
    held = {variable for variable, own in slack.items() if own.sums or own.edges}
    return {
        variable: own
        for variable, own in slack.items()
        if not any(_variables(primitives[it.primitive]) & held - {variable} for it in own.sums)
        and not any(edge.other in held for edge in own.edges)
    }


def _monotone_uses(network: NaryNetwork, primitives: list[Primitive]) -> dict[int, list[_Use]]:
    """For each variable of the user's that every primitive on it pulls just one way."""
    cost = -len(network.intervals)
    uses: dict[int, list[_Use]] = {it: [] for it in np.flatnonzero(network.sizes > 1).tolist()}
    for number, primitive in enumerate(paced(primitives)):
        if not any(view.variable in uses for view in primitive.operands):
            continue
        is_cost = primitive.kind == "sum" and primitive.operands[-2].variable == cost
        side = -1 if is_cost else _side(primitive)
        for position, (variable, scale) in enumerate(primitive.operands):
            if variable in uses and scale.size > 1:
                pull = side * ((scale.step > 0) - (scale.step < 0))
                uses[variable].append(_Use(number, position, pull, is_cost))
                if not pull:
                    del uses[variable]
    return uses


def _side(primitive: Primitive) -> int:
    """1 if it only says that a sum is high enough, -1 if only that it is low enough, and else 0."""
    *terms, truth = primitive.operands
    if primitive.kind != "sum" or truth.scale.low == 0:
        return 0
    (low, high), (least, most) = primitive.parameters, span_of(terms)
    return int(low > least) - int(high < most)


class _Edges:
    def __init__(self, core: Network) -> None:
        self._core = core
        self._known: dict[tuple[int, int], tuple[int, Flags]] = {}

    def __call__(self, variable: int) -> list[_Edge] | None:
        """None unless it has no edge, or has two values of which each edge always allows one."""
        arcs, edges = self._core.arcs, []
        own = slice(*arcs.first_arc[variable : variable + 2])
        for other, first in zip(arcs.target[own].tolist(), arcs.first_row[own].tolist()):
            if arcs.sizes[variable] != 2:
                return None
            if (key := (first, int(arcs.sizes[other]))) not in self._known:
                rows = arcs.rows[first : first + 2 * arcs.words[other]].view(np.uint8)
                low, high = np.unpackbits(rows.reshape(2, -1), 1, key[1], bitorder="little")
                self._known[key] = int(high.all()) - int(low.all()), (low & high) == 0
            if self._known[key][1].any():
                edges.append(_Edge(other, *self._known[key]))
        return edges if all(edge.pull for edge in edges) else None


def _is_widest(primitive: Primitive, use: _Use) -> bool:
    """Whether the variable can take up any slack, unit by unit."""
    scales = [view.scale for view in primitive.operands]
    own = scales.pop(use.position)
    is_plain = own.table is None and abs(own.step) == 1 and own.size > 2
    return is_plain and len(scales) > 1 and all(2 * own.size > other.size for other in scales)


def _variables(primitive: Primitive) -> set[int]:
    return {view.variable for view in primitive.operands if not view.is_constant}
