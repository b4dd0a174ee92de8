"""From the primitives that `add_routes` became to the parts of a `Routing`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.primitives import Depots, Dimension, Output, Primitive
from deap_csp.compiler.routing.routing import UNBOUNDED, Clock, Input, Measure, Quantity, Routing
from deap_csp.compiler.scheduling.linear import Total
from deap_csp.compiler.views import View
from deap_csp.model.routes.plan import chained
from deap_csp.pulse import paced

_OF_LOADS = {
    Output.LEVEL: Measure.POSITION,
    Output.USED: Measure.USED,
    Output.END: Measure.TOTAL,
    Output.PEAK: Measure.PEAK,
}
_OF_CLOCKS = {Output.LEVEL: Measure.AT, Output.END: Measure.BACK, Output.DURATION: Measure.DURATION}


class FleetReader:
    """Each `takes_` method says whether the typed routes now stand for what it was given."""

    def __init__(self, paths: Primitive) -> None:
        self._depots: Depots = paths.parameters
        stops = self._depots.stops
        self._variables = np.array([view.variable for view in paths.operands])
        self._allowed = np.zeros((stops, len(self._depots.starts) + 1), dtype=np.bool_)
        for stop, view in enumerate(paced(paths.operands[stops:])):
            self._allowed[stop, view.scale.values] = True
        self._stop_of = {it: stop for stop, it in enumerate(self._variables[stops:].tolist())}
        self._penalties = [0.0] * stops
        self._matrices: list[Longs] = []
        self._amounts: list[Longs] = []
        self._clocks: list[Clock] = []
        self._outputs: dict[int, tuple[Quantity, int]] = {}  # by helper; with its least value

    @staticmethod
    def suits(paths: Primitive) -> bool:
        """Whether any stop may follow any other. No term of routes can forbid that."""
        stops = paths.parameters.stops
        return all(view.scale.size == stops + 1 for view in paths.operands[:stops])

    def takes_definition(self, primitive: Primitive) -> bool:
        dimension = primitive.parameters
        if not isinstance(dimension, Dimension) or dimension.depots is not self._depots:
            return dimension is self._depots
        views = primitive.operands[len(self._variables) :]
        if dimension.outputs:
            measures, source = self._source_of(dimension)
        for (output, subject), view in paced(zip(dimension.outputs, views)):
            measure = measures[output]
            own = 0 if measure in (Measure.POSITION, Measure.USED) else source
            self._outputs[view.variable] = Quantity(measure, own, subject), view.scale.low
        return True

    def _source_of(self, dimension: Dimension) -> tuple[dict[Output, Measure], int]:
        if dimension.matrix is None:
            return _OF_LOADS, _number_in(self._amounts, dimension.amounts[: self._depots.stops])
        matrix = _number_in(self._matrices, dimension.matrix)
        if dimension.windows is None:
            return {Output.END: Measure.DISTANCE}, matrix
        self._clocks.append(Clock(matrix, dimension.amounts, *dimension.windows))
        return _OF_CLOCKS, len(self._clocks) - 1

    def takes_limit(self, helper: int, last_index: int) -> bool:
        """Not one that a vehicle breaks by staying at home."""
        if helper not in self._outputs:
            return False
        quantity, low = self._outputs[helper]
        idle, most = 0, min(low + last_index, UNBOUNDED)
        if quantity.measure is Measure.BACK:
            idle = self._clocks[quantity.source].earliest[self._depots.starts[quantity.subject]]
        if most >= idle:
            quantity.most = min(quantity.most, most)
        return most >= idle

    def takes_cost(self, addend: Total) -> bool:
        if len(addend.terms) == 1 and addend.terms[0][1].variable in self._stop_of:
            return self._takes_penalty(*addend.terms[0])
        if not all(
            variable in self._outputs and scale.table is None and factor * scale.step > 0
            for factor, (variable, scale) in addend.terms
        ):
            return False
        for factor, (variable, scale) in addend.terms:
            self._outputs[variable][0].price += float(factor * scale.step)
        return True

    def _takes_penalty(self, factor: Any, view: View) -> bool:
        stop, costs = self._stop_of[view.variable], view.scale.values
        is_penalty = self._allowed[stop, -1] and (costs[:-1] == costs[0]).all()
        if is_penalty:
            self._penalties[stop] += float(factor * int(costs[-1] - costs[0]))
        return bool(is_penalty)

    def routing(self, rest: NaryNetwork) -> Routing:
        read = {
            it.variable
            for each in paced(rest.primitives)
            for it in each.operands
            if not it.is_constant
        }
        read.update(rest.core.edges.ravel().tolist())
        quantities: list[Quantity] = []
        inputs = []
        for variable, (quantity, low) in paced(self._outputs.items()):
            if variable in read:
                inputs.append(Input(variable, len(quantities), low))
            quantities.append(quantity)
        for variable, quantity, indices in self._read_variables(read):
            inputs.append(Input(variable, len(quantities), 0, indices))
            quantities.append(quantity)
        rest.inputs |= frozenset([*self._outputs, *self._variables.tolist()])
        return Routing(
            starts=self._depots.starts,
            ends=self._depots.ends,
            allowed=self._allowed,
            penalties=self._penalties,
            matrices=self._matrices,
            amounts=self._amounts,
            clocks=self._clocks,
            quantities=quantities,
            rest=rest,
            inputs=inputs,
            variables=self._variables,
            values_of=partial(_values_of, _indices_in(self._allowed)),
            stops_of=partial(_stops_of, self._variables, self._allowed),
        )

    def _read_variables(self, read: set[int]) -> Iterator[tuple[int, Quantity, Ints | None]]:
        stops = self._depots.stops
        for stop, (successor, vehicle) in enumerate(
            paced(self._variables.reshape(2, -1).T.tolist())
        ):
            if successor in read:
                indices = np.arange(self._depots.places, dtype=np.int32).clip(0, stops)
                indices[stop] = stops
                yield successor, Quantity(Measure.NEXT, 0, stop), indices
            if vehicle in read:
                yield vehicle, Quantity(Measure.VEHICLE, 0, stop), _indices_in(self._allowed[stop])


def _number_in(arrays: list[Longs], array: Longs) -> int:
    """It is added if it is new."""
    if not any(each is array for each in arrays):
        arrays.append(array)
    return next(number for number, each in enumerate(arrays) if each is array)


def _indices_in(allowed: Flags) -> Ints:
    """Of each vehicle in a stop's domain."""
    return (allowed.cumsum(axis=-1, dtype=np.int32) - 1).clip(0)


def _values_of(indices: Ints, routes: Sequence[Sequence[int]]) -> Ints:
    stops = len(indices)
    successors, vehicles = np.full(stops, stops), np.full(stops, -1)
    for vehicle, route in enumerate(routes):
        if len(route):
            successors[list(route[:-1])], vehicles[list(route)] = route[1:], vehicle
    return np.concatenate([successors, indices[np.arange(stops), vehicles]], dtype=np.int32)


def _stops_of(variables: Longs, allowed: Flags, values: Ints) -> list[list[int]]:
    """Where the stops of a vehicle form several paths, it takes one after another."""
    (stops, columns), (successors, indices) = allowed.shape, values[variables].reshape(2, -1)
    vehicles = (allowed.cumsum(axis=1) > indices[:, None]).argmax(axis=1)
    vehicles[indices < 0] = columns - 1
    links = np.where(np.append(vehicles, -1)[successors] == vehicles, successors, stops).tolist()
    routes: list[list[int]] = [[] for _ in range(columns)]
    for stop in chained(links):
        routes[vehicles[stop]].append(stop)
    return routes[:-1]
