"""Gathers the constraints that only put two times in order into one graph."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.flattening.posting import span_of
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import Scales, View
from deap_csp.constraints.precedences import ALWAYS, Precedences
from deap_csp.pulse import paced

# Constraints, below which they are as fast on their own. But round a cycle of wide variables, their
# bounds would creep for ever.
_FEWEST = 16


class _Arc(NamedTuple):
    """The two views, with their signs, add up to `most` at most if the `switch` is `holds`."""

    one: View
    other: View
    signs: tuple[int, int]
    most: int
    switch: View
    holds: int


def fused(
    primitives: Sequence[Primitive], has_wide: bool = False
) -> tuple[Primitive | None, list[int]]:
    """The graph, if there is one, and the numbers of the primitives that it stands for."""
    found = {number: arcs for number, it in enumerate(paced(primitives)) if (arcs := _arcs_of(it))}
    if not found or len(found) < (2 if has_wide else _FEWEST):
        return None, []
    times: dict[tuple[int, int], int] = {}
    switches: dict[tuple[int, int], int] = {}

    def place(view: View, among: dict[tuple[int, int], int]) -> int:
        return among.setdefault((view.variable, view.scale.size), len(among))

    rows = []
    for number, arcs in paced(found.items()):
        for one, other, (sign, other_sign), most, switch, holds in arcs:
            earlier, later = (one, other) if sign * one.scale.step > 0 else (other, one)
            room = most - sign * one.scale.offset - other_sign * other.scale.offset
            literal = ALWAYS
            if not switch.is_constant:
                literal = 2 * place(switch, switches) + (switch.scale.offset != holds)
            # No two indices are further apart, so that a gap and a bound can be added.
            gap = min(max(-(room // abs(one.scale.step)), -earlier.scale.size), later.scale.size)
            rows.append((place(earlier, times), place(later, times), gap, literal, number))
    scales = Scales()
    operands = [
        View(variable, scales.linear(size)) for variable, size in paced((*times, *switches))
    ]
    graph = Precedences(len(times), np.array(rows, dtype=np.int64))
    return Primitive("precedences", (*operands,), graph), list(found)


def _arcs_of(primitive: Primitive) -> list[_Arc]:
    """All that the primitive says, or nothing."""
    if primitive.kind == "order":
        start, end, other_start, other_end, switch = primitive.operands
        arcs = [
            _Arc(end, other_start, (1, -1), 0, switch, 1),
            _Arc(other_end, start, (1, -1), 0, switch, 0),
        ]
    elif primitive.kind == "sum" and len(primitive.operands) == 3:
        one, other, switch = primitive.operands
        (low, high), (least, most) = primitive.parameters, span_of((one, other))  # type: ignore[misc]
        ends = [(1, high)] * (high < most) + [(-1, -low)] * (low > least)
        arcs = [_Arc(one, other, (sign, sign), end, switch, 1) for sign, end in ends]
        if switch.scale.low == 0:
            if len(ends) != 1:
                return []
            [(sign, end)] = ends
            arcs.append(_Arc(one, other, (-sign, -sign), -end - 1, switch, 0))
    else:
        return []
    if switch.is_constant:
        arcs = [arc for arc in arcs if arc.holds == switch.scale.low]
    elif switch.variable < 0 or switch.scale.size > 2:
        return []
    return arcs if all(map(_is_difference, arcs)) else []


def _is_difference(arc: _Arc) -> bool:
    (one, first), (other, second) = arc.one, arc.other
    if one == other or first.table is not None or second.table is not None:
        return False
    return first.step != 0 and arc.signs[0] * first.step == -arc.signs[1] * second.step
