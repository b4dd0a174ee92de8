"""A whole network as a formula."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Longs
from deap_csp.pulse import paced
from deap_csp.search.learning.encoding import arithmetic, extensions, resources, routes
from deap_csp.search.learning.encoding.formula import Formula, Unencodable
from deap_csp.search.learning.encoding.views import Views
from deap_csp.search.learning.state import TRUE

ENCODERS: dict[str, Callable[..., None]] = {
    "sum": arithmetic.sum_,
    "maximum": arithmetic.maximum,
    "element": arithmetic.element,
    "product": arithmetic.product,
    "quotient": arithmetic.quotient,
    "lex": arithmetic.lex,
    "alldifferent": arithmetic.alldifferent,
    "nvalues": arithmetic.nvalues,
    "callback": arithmetic.callback,
    "table": extensions.table,
    "diagram": extensions.diagram,
    "lookup": extensions.lookup,
    "costs": extensions.costs,
    "order": resources.order,
    "boxes": resources.boxes,
    "machine": resources.machine,
    "breaks": resources.breaks,
    "cumulative": resources.cumulative,
    "peak": resources.peak,
    "circuit": resources.circuit,
    "paths": routes.paths,
    "loads": routes.loads,
    "travel": routes.travel,
    "mileage": routes.mileage,
    "route_callback": routes.route_callback,
}
"""By kind: `(views, operands, parameters)`. An implied primitive of another kind is left out."""


class Guards(NamedTuple):
    """The number of the guard under which each holds, or -1 if it always does."""

    primitives: Sequence[int]
    edges: Sequence[int]


class Encoding(NamedTuple):
    formula: Formula
    guards: Longs  # their literals
    variables: int  # of the network, intervals included
    costly: list[int]  # the signed variables that raise the cost


def has_encoders(network: NaryNetwork) -> bool:
    return all(it.kind in ENCODERS or it.is_implied for it in paced(network.primitives))


def encode(network: NaryNetwork, guards: Guards | None = None) -> Encoding:
    """Raises `Unencodable`."""
    if not has_encoders(network):
        raise Unencodable("it has a kind without reasons")
    formula, core = Formula(), network.core
    views = Views(network, formula)
    variables = len(formula.sizes) - 1
    guards = guards or Guards([-1] * len(network.primitives), [-1] * core.n_edges)
    literals = formula.new_literals(1 + max([-1, *guards.primitives, *guards.edges]))
    by_number = [*literals.tolist(), TRUE]
    covers: dict[Any, extensions.Cover] = {}
    for edge, scope in paced(enumerate(core.edges.tolist())):
        key = core.arcs.first_row[core.edge_arc[edge]], *core.sizes[scope].tolist()
        if key not in covers:
            formula.afford(8 * key[1] * key[2])
            covers[key] = extensions.cover_of(core.allowed(edge))
        formula.guard = by_number[guards.edges[edge]]
        extensions.require_cover(views, scope, covers[key])
    for primitive, guard in paced(zip(network.primitives, guards.primitives)):
        if primitive.kind in ENCODERS:
            formula.guard = by_number[guard]
            ENCODERS[primitive.kind](views, primitive.operands, primitive.parameters)
            formula.afford()
    return Encoding(formula, np.array(literals), variables, _costly(network, views))


def _costly(network: NaryNetwork, views: Views) -> list[int]:
    cost, sums = -len(network.intervals), (it for it in network.primitives[::-1] if it.defines)
    total = next((it for it in sums if any(view.variable == cost for view in it.operands)), None)
    if total is None or not network.is_priced:
        return []
    return [views.term(view).variable for view in total.operands[:-2]]
