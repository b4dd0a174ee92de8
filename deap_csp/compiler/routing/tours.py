"""A `Circuit` and a sum of distances as one vehicle, whose depot is the last place.

The model may have a variable for each leg's length and for their total, and may forbid some legs.
Anything else leaves it to the other searches.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.rest import rest_of
from deap_csp.compiler.routing.routing import UNBOUNDED, Measure, Quantity, Routing
from deap_csp.compiler.views import Scale, View
from deap_csp.model.routes.plan import chained
from deap_csp.pulse import paced

_LEAST_DENSITY = 0.5  # of the legs that are allowed; among fewer, the tree does better
_LONGEST = 2**44  # of a tour; beyond it digits are dropped, as for distances that were floats
_ROUNDING = 3  # by which the two directions of a leg can then differ


class _ByLegs(NamedTuple):
    """A number that the tour decides: `constant`, and for some places `rows[place][successor]`."""

    rows: dict[int, Longs]
    constant: int = 0


def tour_of(network: NaryNetwork, circuit: Primitive) -> Routing | None:
    views, users = circuit.operands, range(network.n_variables)
    variables = {view.variable for view in views}
    if (
        not network.is_priced
        or len(variables) < len(views)
        or any(it not in users for it in variables)
    ):
        return None
    if any(view.scale.size != network.sizes[view.variable] for view in views):
        return None
    reader = _TourReader(network, circuit)
    return reader.routing() if reader.takes_all() else None


class _TourReader:
    """Each `takes_` method says whether the tour now stands for what it was given."""

    def __init__(self, network: NaryNetwork, circuit: Primitive) -> None:
        self._network, self._circuit, count = network, circuit, len(circuit.operands)
        self._allowed: Flags = np.zeros((count, count), dtype=np.bool_)
        self._indices: dict[int, _ByLegs] = {}  # by variable
        self._totals: dict[int, int] = {}  # the size of each variable that several places decide

    def takes_all(self) -> bool:
        network, circuit = self._network, self._circuit
        pending = [
            each
            for each in paced(network.primitives)
            if not (each.is_implied or each is circuit or _is_part_of(each, circuit))
        ]
        if any(each.kind != "sum" or not each.operands[-1].is_constant for each in pending):
            return False
        guards: dict[int, list[Primitive]] = {}
        for each in paced(pending):
            if len(each.operands) == 2:
                guards.setdefault(each.operands[0].variable, []).append(each)
        for place, view in enumerate(paced(circuit.operands)):
            if not self._takes_successor(place, view, guards.get(view.variable, [])):
                return False
        if not all(map(self._takes_edge, paced(range(network.core.n_edges)))):
            return False
        while len(left := [it for it in paced(pending) if not self._takes_sum(it)]) < len(pending):
            pending = left
        return not pending

    def _takes_successor(self, place: int, view: View, guards: list[Primitive]) -> bool:
        is_kept = np.ones(view.scale.size, dtype=np.bool_)
        for guard in guards:
            is_kept &= _holds(guard, guard.operands[0].scale.values)
        successors, indices = view.scale.values[is_kept], np.zeros(len(self._allowed), np.int64)
        self._allowed[place, successors], indices[successors] = True, np.flatnonzero(is_kept)
        self._indices[view.variable] = _ByLegs({place: indices})
        return bool(self._allowed[place].sum() == len(successors))

    def _takes_edge(self, edge: int) -> bool:
        """One by which a successor decides a new variable."""
        core = self._network.core
        (known, new), allowed = core.edges[edge].tolist(), core.allowed(edge)
        if new in self._indices:
            known, new, allowed = new, known, allowed.T
        if known not in self._indices or new in self._indices:
            return False
        [(place, indices)] = self._indices[known].rows.items()
        choices = allowed.sum(axis=1)[indices]
        self._allowed[place] &= choices > 0
        self._indices[new] = _ByLegs({place: allowed.argmax(axis=1)[indices]})
        return bool((choices[self._allowed[place]] == 1).all())

    def _takes_sum(self, rule: Primitive) -> bool:
        """One that forbids legs from one place, or that works out a new variable."""
        *views, literal = rule.operands
        new = [it for it in views if not it.is_constant and it.variable not in self._indices]
        low, high = rule.parameters
        if new and not (len(new) == 1 and low == high and literal.scale.low):
            return False
        if (known := self._sum_of([it for it in views if it not in new])) is None:
            return False
        if len(known.rows) != 1:
            return bool(new) and self._takes_total(
                new[0], known._replace(constant=known.constant - low)
            )
        [(place, row)] = known.rows.items()
        if new:
            variable, scale = new[0]
            if not scale.is_injective:
                return False
            indices = _nearest_indices(scale, low - known.constant - row)
            self._indices[variable], row = _ByLegs({place: indices}), row + _at(scale, indices)
        self._allowed[place] &= _holds(rule, row + known.constant)
        return True

    def _takes_total(self, total: View, opposite: _ByLegs) -> bool:
        """They add up to 0."""
        variable, scale = total
        constant = (
            opposite.constant + scale.offset + sum(int(it[0]) for it in opposite.rows.values())
        )
        rows = {place: row - row[0] for place, row in paced(opposite.rows.items())}
        if scale.table is not None or constant % scale.step:
            return False
        if any((row % scale.step).any() for row in paced(rows.values())):
            return False
        rows = {place: row // -scale.step for place, row in paced(rows.items())}
        self._indices[variable] = _ByLegs(rows, constant // -scale.step)
        self._totals[variable] = scale.size
        return True

    def _sum_of(self, views: Sequence[View]) -> _ByLegs | None:
        rows: dict[int, Longs] = {}
        constant = 0
        for variable, scale in paced(views):
            if scale.size == 1:
                constant += scale.low
                continue
            own = self._indices[variable]
            if variable in self._totals:
                if scale.table is not None:
                    return None
                constant += scale.offset + scale.step * own.constant
                scale = Scale(scale.size, scale.low, scale.high, 0, scale.step)
            for place, indices in own.rows.items():
                rows[place] = rows.get(place, 0) + _at(scale, indices)
        return _ByLegs(rows, constant)

    def _matrix_of(self, number: _ByLegs) -> tuple[Longs, int]:
        """With 0 as the least of each row, and for a forbidden leg; and what that leaves out."""
        matrix, least = np.zeros(self._allowed.shape, dtype=np.int64), number.constant
        for place, row in paced(number.rows.items()):
            own = row[self._allowed[place]]
            matrix[place, self._allowed[place]], least = own - own.min(), least + int(own.min())
        return matrix, least

    def routing(self) -> Routing | None:
        network, allowed, count = self._network, self._allowed, len(self._allowed)
        cost = self._indices.get(-len(network.intervals))
        is_dense = allowed.any(axis=1).all() and allowed.mean() >= _LEAST_DENSITY
        if cost is None or not is_dense or allowed.diagonal().any():
            return None
        matrix, most = self._matrix_of(cost)[0], UNBOUNDED
        for variable, size in self._totals.items():
            own, least = self._matrix_of(self._indices[variable])
            is_limited = least + _longest(own) >= size
            if least < 0 or (is_limited and not np.array_equal(own, matrix)):
                return None
            most = min(most, size - 1 - least) if is_limited else most
        grain = 1 + _longest(matrix) // _LONGEST
        if most < 0 or (grain > 1 and most < UNBOUNDED):
            return None
        matrix //= grain
        if allowed.sum() == count * (count - 1):
            most += _make_symmetric(matrix, _ROUNDING * (grain > 1))
        else:
            most = min(most, _longest(matrix))
            matrix[~allowed] = most + 1
            if count * (most + 1) >= UNBOUNDED:
                return None
        np.fill_diagonal(matrix, 0)
        settled = {key: it for key, it in self._indices.items() if 0 <= key < network.n_variables}
        variables, depot = np.array([*settled]), np.array([count - 1])
        rest = rest_of(network, [], range(network.core.n_edges))
        return Routing(
            starts=depot,
            ends=depot,
            allowed=np.tile([True, False], (count - 1, 1)),
            penalties=[0.0] * (count - 1),
            matrices=[matrix],
            amounts=[],
            clocks=[],
            quantities=[Quantity(Measure.DISTANCE, 0, 0, min(most, UNBOUNDED), float(grain))],
            rest=rest,
            inputs=[],
            variables=variables,
            values_of=partial(_values_of, [*settled.values()], network.sizes[variables], count - 1),
            stops_of=partial(_stops_of, self._circuit.operands),
        )


def _is_part_of(other: Primitive, circuit: Primitive) -> bool:
    """Whether it says that the successors differ."""
    if other.kind != "alldifferent" or other.origin != circuit.origin:
        return other.kind == "alldifferent" and other.operands == circuit.operands
    return [it.variable for it in other.operands] == [it.variable for it in circuit.operands]


def _holds(rule: Primitive, totals: Longs) -> Flags:
    low, high = rule.parameters
    return ((low <= totals) & (totals <= high)) == bool(rule.operands[-1].scale.low)


def _at(scale: Scale, indices: Longs) -> Longs:
    return scale.offset + scale.step * indices if scale.table is None else scale.table[indices]


def _nearest_indices(scale: Scale, values: Longs) -> Longs:
    """Any valid index for a value that it lacks."""
    if scale.table is None:
        return ((values - scale.offset) // scale.step).clip(0, scale.size - 1)
    order = scale.table.argsort()
    return order[scale.table.searchsorted(values, sorter=order).clip(0, scale.size - 1)]


def _longest(matrix: Longs) -> int:
    return int(matrix.max(axis=1).sum())


def _make_symmetric(matrix: Longs, tolerance: int) -> int:
    """By adding a number to each row, if that will do. Gives what it adds to every tour."""
    added = matrix[0] - matrix[:, 0]
    added -= added.min()
    lifted = matrix + added[:, None]
    if abs(lifted - lifted.T).max() > tolerance:
        return 0
    np.minimum(lifted, lifted.T, out=matrix)
    return int(added.sum())


def _values_of(
    indices: list[_ByLegs], sizes: Ints, depot: int, routes: Sequence[Sequence[int]]
) -> Ints:
    successors, [route] = np.arange(depot + 1), routes
    successors[[depot, *route]] = [*route, depot]
    found = [
        constant + sum(row.item(successors[place]) for place, row in rows.items())
        for rows, constant in paced(indices)
    ]
    return np.clip(found, 0, sizes - 1).astype(np.int32)


def _stops_of(successors: Sequence[View], values: Ints) -> list[list[int]]:
    *links, first = (
        int(_at(scale, values[variable])) if values[variable] >= 0 else len(successors) - 1
        for variable, scale in paced(successors)
    )
    return [list(chained(links, first))]
