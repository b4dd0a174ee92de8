"""Posts the `relaxation` of a priced network, if its structure gives it a chance to pay."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.network import Network
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.relaxing.programme import lay_out_programme
from deap_csp.compiler.relaxing.rows import Rows
from deap_csp.compiler.views import BeyondKernels, Scale, View
from deap_csp.model.constraint import Constraint
from deap_csp.model.relations import AllDifferent
from deap_csp.pulse import paced, paced_if_many

_FEW_VALUES = 512  # a variable with more is heard only when its bounds move
# Where they hold up the only term of the cost, as tasks do a makespan, rows add nothing.
_WEAK_KINDS = frozenset({"order", "cumulative", "boxes", "machine", "costs"})


def relaxations(
    poster: Poster, core: Network, views: Sequence[View], cost: View, hard: Sequence[Constraint]
) -> list[Primitive]:
    """One primitive or none. The `views` add up to the `cost`."""
    kinds = {each.kind for each in paced(poster.primitives)}
    if not views or "paths" in kinds or (len(views) == 1 and kinds & _WEAK_KINDS):
        return []
    scales, rows = poster.scales, Rows(poster.scales)
    others = [it for it in paced(poster.primitives) if cost.variable not in dict(it.operands[-2:])]
    try:
        rows.add_edges(core)
        rows.add_primitives(others)
        if "alldifferent" not in kinds:
            for clique, exempt in _cliques(poster, core, hard):
                rows.add_distinct(clique, exempt)
    except BeyondKernels:
        return []
    rooted = rows.functions.rooted
    costs = list(map(rooted, paced(views)))
    ranges = [
        it._replace(views=tuple(map(rooted, paced_if_many(it.views)))) for it in paced(rows.ranges)
    ]
    priced = {view.variable for view in costs if not view.is_constant}
    is_tied = any(view.variable in priced for each in paced(ranges) for view in each.views)
    # On chains of pairs that lead to one cost, as in a schedule, bounds do as well.
    if not is_tied or (len(priced) == 1 and all(len(each.views) <= 2 for each in ranges)):
        return []
    if (laid_out := lay_out_programme(costs, ranges)) is None:
        return []
    programme, examples, _ = laid_out
    unordered = {
        variable
        for each in paced([costs, *(it.views for it in ranges)])
        for variable, scale in each
        if scale.step == 0 and 2 < scale.size <= _FEW_VALUES
    }
    heard = {size: _unordered(size) for size in {int(core.sizes[it]) for it in unordered}}
    operands = [
        View(variable, heard[scale.size] if variable in unordered else scales.linear(scale.size))
        for variable, scale in paced(examples)
    ]
    return [Primitive("relaxation", (*operands, cost), programme, len(hard), is_implied=True)]


def _unordered(size: int) -> Scale:
    """The index, as a table that hears of every removal."""
    return Scale(size, 0, size - 1, 0, 0, np.arange(size))


def _cliques(
    poster: Poster, core: Network, hard: Sequence[Constraint]
) -> Iterator[tuple[list[View], set[int]]]:
    """Each `AllDifferent` on plain variables, which a binary problem has as edges."""
    number_of = {name: number for number, name in enumerate(core.names)}
    for constraint in paced(hard):
        if isinstance(relation := constraint.relation, AllDifferent) and len(constraint.scope) > 2:
            if not poster.builder.wide.isdisjoint(map(number_of.__getitem__, constraint.scope)):
                continue
            symbols: dict[Hashable, int] = {}
            views = []
            for variable in map(number_of.__getitem__, paced(dict.fromkeys(constraint.scope))):
                codes = [symbols.setdefault(it, len(symbols)) for it in core.domains[variable]]
                views.append(View(variable, poster.scales.of(np.array(codes))))
            yield views, {code for symbol, code in symbols.items() if symbol in relation.exempt}
