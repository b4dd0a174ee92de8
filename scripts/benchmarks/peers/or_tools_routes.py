"""The rules that PyVRP lacks, for OR-Tools' routing solver. The fleet is alike, at one depot."""

from __future__ import annotations

import time
from typing import Any

from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from ..models.deliveries import Delivery, Plan, Vehicle

_SPAN_WEIGHT = 100  # of the longest route against the total distance, as in OR-Tools' guide


def solve(data: Delivery, seconds: float) -> Plan | None:
    """Half of the time goes to a stricter problem, whose plan starts the search of the real one.

    From nothing, it finds no plan with pairs on one vehicle, and poor ones for the soft costs.
    """
    end, start = time.perf_counter() + seconds, None
    if stricter := _stricter(data):
        start = Router(stricter).solve(seconds / 2)
    return Router(data).solve(end - time.perf_counter(), start) or start


def _stricter(data: Delivery) -> Delivery | None:
    if data.is_min_max:  # each vehicle has about as many stops
        count = len(data.vehicles)
        fleet = [Vehicle(capacity=len(data.stops) // count + 1)] * count
        return data._replace(is_min_max=False, vehicles=fleet, demands=[0] + [1] * len(data.stops))
    if data.together or data.lateness:
        return data._replace(together=(), ordered=data.together, lateness={})
    return None


class Router:
    """Its matrices and vectors are native, so the search never calls Python."""

    def __init__(self, data: Delivery) -> None:
        self.data = data
        self.manager = pywrapcp.RoutingIndexManager(len(data.positions), len(data.vehicles), 0)
        self.model = model = pywrapcp.RoutingModel(self.manager)
        index, solver = self.manager.NodeToIndex, model.solver()
        distance = model.RegisterTransitMatrix(data.distances.tolist())
        model.SetArcCostEvaluatorOfAllVehicles(distance)
        if data.demands:
            demand = model.RegisterUnaryTransitVector(list(data.demands))
            model.AddDimension(demand, 0, data.vehicles[0].capacity, True, "load")
        if data.latest:
            self._add_windows()
        if data.is_min_max or data.ordered:
            model.AddDimension(distance, 0, int(data.distances.max(axis=1).sum()), True, "length")
            length = model.GetDimensionOrDie("length")
        if data.is_min_max:
            length.SetGlobalSpanCostCoefficient(_SPAN_WEIGHT)
        for first, second in (*data.together, *data.ordered):
            solver.Add(model.VehicleVar(index(first)) == model.VehicleVar(index(second)))
        for first, second in data.ordered:
            model.AddPickupAndDelivery(index(first), index(second))
            solver.Add(length.CumulVar(index(first)) <= length.CumulVar(index(second)))

    def _add_windows(self) -> None:
        data, horizon = self.data, self.data.latest[0]
        times = (data.distances.T + data.service).T.tolist()
        self.model.AddDimension(
            self.model.RegisterTransitMatrix(times), horizon, horizon, True, "t"
        )
        clock = self.model.GetDimensionOrDie("t")
        for stop in data.stops:
            at = self.manager.NodeToIndex(stop)
            clock.CumulVar(at).SetMin(data.earliest[stop])
            if stop in data.lateness:
                clock.SetCumulVarSoftUpperBound(at, data.latest[stop], data.lateness[stop])
            else:
                clock.CumulVar(at).SetMax(data.latest[stop])

    def solve(self, seconds: float, start: Plan | None = None) -> Plan | None:
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        methods = routing_enums_pb2.LocalSearchMetaheuristic
        parameters.local_search_metaheuristic = methods.GUIDED_LOCAL_SEARCH
        parameters.time_limit.FromMilliseconds(max(1, round(1000 * seconds)))
        self.model.CloseModelWithParameters(parameters)
        routes = [list(map(self.manager.NodeToIndex, route)) for route in start or ()]
        first = self.model.ReadAssignmentFromRoutes(routes, True) if routes else None
        solution = self.model.SolveFromAssignmentWithParameters(first, parameters)
        if solution is None:
            return None
        return [self._route(solution, van) for van in range(len(self.data.vehicles))]

    def _route(self, solution: Any, van: int) -> list[int]:
        route, at = [], self.model.Start(van)
        while not self.model.IsEnd(at := solution.Value(self.model.NextVar(at))):
            route.append(self.manager.IndexToNode(at))
        return route
