"""Lists that must differ, compared as numerals rather than place by place."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from deap_csp.compiler.flattening.conditions import Conditions
from deap_csp.compiler.flattening.linear import Form
from deap_csp.compiler.views import View
from deap_csp.model.nodes import Argument
from deap_csp.model.xcsp3.orders import DifferentLists
from deap_csp.pulse import paced

_LARGEST_NUMERAL = 2**52


def post_different_lists(trees: Conditions, relation: DifferentLists) -> None:
    """Each list becomes a few numerals, and any two lists differ in one of those."""
    forms = trees.forms
    rows = [[forms.view(trees.form(Argument(at))) for at in row] for row in paced(relation.lists)]
    numerals = [[Form.of(forms.view(total)) for total in totals] for totals in _numerals(rows)]
    for one, other in paced(combinations(zip(*numerals), 2)):
        gaps = list(map(Form.minus, one, other))
        if len(gaps) > 1:
            gaps = [Form.sum((1, forms.truth("ne", gap)) for gap in gaps)]
        trees.poster.require(forms.compare("ne", gaps[0]))


def _numerals(rows: Sequence[Sequence[View]]) -> Iterator[list[Form]]:
    """For each run of columns, the number whose digits are those of each row."""
    totals, unit = [Form()] * len(rows), 1
    for column in paced(zip(*rows)):
        low = min(view.scale.low for view in column)
        base = max(view.scale.high for view in column) - low + 1
        if unit > 1 and unit * base > _LARGEST_NUMERAL:
            yield totals
            totals, unit = [Form()] * len(rows), 1
        digits = [Form.of(view).minus(Form((), low)) for view in column]
        totals = [Form.sum([(1, total), (unit, digit)]) for total, digit in zip(totals, digits)]
        unit *= base
    yield totals
