"""A proof that sums over wide variables contradict each other, as `x + y < z` and `z < x` do.

Propagation would move their bounds by one at a time. The multipliers must cancel exactly, so they
come from a vertex of a linear programme, and are then rounded to simple fractions.
"""

from __future__ import annotations

import math
from collections import Counter
from fractions import Fraction

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array, eye_array, hstack

from deap_csp.compiler.flattening.posting import span_of
from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.relaxing.certificates import TracedRows, refutes
from deap_csp.compiler.views import BeyondKernels
from deap_csp.pulse import paced

_MOST_PIVOTS, _MOST_DENOMINATOR = 5000, 10**6


def has_contradictory_sums(network: NaryNetwork) -> bool:
    """False says nothing."""
    try:
        ranges = TracedRows(network).ranges
    except BeyondKernels:
        return False
    columns: dict[object, tuple[int, int]] = {}  # each with its number, and its greatest value
    sides: list[tuple[int, int]] = []  # each a row, and the sign of one of its ends
    limits, entries = [], []
    for row, (views, low, high, _) in paced(enumerate(ranges)):
        for sign, end, extreme in zip((-1, 1), (low, high), span_of(views)):
            if end == extreme:
                continue
            for variable, scale in views:
                is_linear = scale.table is None
                key = variable if is_linear else (variable, scale)
                end -= scale.offset if is_linear else scale.low
                if scale.low < scale.high:
                    most = scale.size - 1 if is_linear else scale.high - scale.low
                    column = columns.setdefault(key, (len(columns), most))[0]
                    entries.append((sign * (scale.step if is_linear else 1), len(sides), column))
            sides.append((row, sign))
            limits.append(float(sign * end))
    if not entries:
        return False
    factors, *places = np.array(entries, dtype=np.int64).T
    matrix = coo_array((factors.astype(float), tuple(places)), (len(sides), len(columns)))
    least_violation = linprog(
        np.repeat([0, 1], [len(columns), len(sides)]),
        hstack([matrix, -eye_array(len(sides))]),
        limits,
        bounds=[(0, most) for _, most in columns.values()] + [(0, None)] * len(sides),
        method="highs-ds",
        options={"maxiter": _MOST_PIVOTS},
    )
    if not least_violation.success:
        return False
    shares = [Fraction(-it) for it in least_violation.ineqlin.marginals]
    shares = [it.limit_denominator(_MOST_DENOMINATOR) for it in paced(shares)]
    unit = math.lcm(*(it.denominator for it in shares))
    multipliers: Counter[int] = Counter()
    for (row, sign), share in zip(sides, shares):
        multipliers[row] += int(sign * share * unit)
    return refutes(ranges, multipliers)
