"""Lists that must differ, compared as numerals rather than place by place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import sub

from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import LinearExpr
from deap_csp.compiler.views import View
from deap_csp.model.nodes import Argument
from deap_csp.model.xcsp3.orders import DifferentLists
from deap_csp.pulse import paced

_LARGEST_NUMERAL = 2**52


def post_different_lists(trees: Conditions, relation: DifferentLists) -> None:
    """Each list becomes a few numerals, and any two lists differ in one of those."""
    algebra = trees.algebra
    rows = [
        [algebra.view(trees.linear(Argument(at))) for at in row] for row in paced(relation.lists)
    ]
    numerals = [[LinearExpr.of(algebra.view(it)) for it in totals] for totals in _numerals(rows)]
    for one, other in paced(combinations(zip(*numerals), 2)):
        gaps = list(map(sub, one, other))
        if len(gaps) > 1:
            gaps = [LinearExpr.sum((1, algebra.reify("ne", gap)) for gap in gaps)]
        trees.poster.require(algebra.compare("ne", gaps[0]))


def _numerals(rows: Sequence[Sequence[View]]) -> Iterator[list[LinearExpr]]:
    """For each run of columns, the number whose digits are those of each row."""
    totals, unit = [LinearExpr()] * len(rows), 1
    for column in paced(zip(*rows)):
        low = min(view.scale.low for view in column)
        base = max(view.scale.high for view in column) - low + 1
        if unit > 1 and unit * base > _LARGEST_NUMERAL:
            yield totals
            totals, unit = [LinearExpr()] * len(rows), 1
        digits = [LinearExpr.of(view) - low for view in column]
        totals = [total.plus(digit.times(unit)) for total, digit in zip(totals, digits)]
        unit *= base
    yield totals
