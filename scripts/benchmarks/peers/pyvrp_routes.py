"""A delivery for PyVRP, stated as its own reader would state the file."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE

from ..models.deliveries import Delivery, Plan, Vehicle


def state(data: Delivery) -> tuple[pyvrp.ProblemData, Callable[[pyvrp.Solution], Plan]]:
    """Its data, and what reads the plan from a solution."""
    alike = defaultdict(list)
    for van, vehicle in enumerate(data.vehicles):
        barred = tuple(stop for stop, able in data.allowed.items() if van not in able)
        alike[vehicle, barred].append(van)
    profiles = list(dict.fromkeys(barred for _, barred in alike))
    matrices: list[Any] = [_without(data.distances, barred) for barred in profiles]
    types = [
        _vehicle_type(data, vehicle, len(vans), profiles.index(barred))
        for (vehicle, barred), vans in alike.items()
    ]
    locations = [pyvrp.Location(x, y) for x, y in data.positions]
    clients = [_client(data, stop) for stop in data.stops]
    depots = [pyvrp.Depot(place, **_window(data, place)) for place in range(data.depots)]

    def plan_of(solution: pyvrp.Solution) -> Plan:
        plan: list[list[int]] = [[] for _ in data.vehicles]
        idle = [iter(vans) for vans in alike.values()]
        for route in solution.routes():
            stops = [data.stops[visit.idx] for visit in route if visit.is_client()]
            plan[next(idle[route.vehicle_type()])] = stops
        return plan

    return pyvrp.ProblemData(locations, clients, depots, types, matrices, matrices), plan_of


def _without(distances: np.ndarray, barred: tuple[int, ...]) -> np.ndarray:
    if barred:
        distances = distances.copy()
        distances[barred, :] = distances[:, barred] = MAX_VALUE
        np.fill_diagonal(distances, 0)
    return distances


def _window(data: Delivery, place: int) -> dict[str, Any]:
    return {"tw_early": data.earliest[place], "tw_late": data.latest[place]} if data.latest else {}


def _client(data: Delivery, stop: int) -> pyvrp.Client:
    return pyvrp.Client(
        stop,
        # Its penalties are bounded, so loads must be on the scale of the distances.
        delivery=[data.scale * data.demands[stop]] if data.demands else [],
        service_duration=data.service[stop] if data.service else 0,
        prize=data.prizes.get(stop, 0),
        required=stop not in data.prizes,
        **_window(data, stop),
    )


def _vehicle_type(data: Delivery, vehicle: Vehicle, count: int, profile: int) -> pyvrp.VehicleType:
    limits = _window(data, vehicle.depot)
    if vehicle.shift is not None:
        limits["shift_duration"] = vehicle.shift
    return pyvrp.VehicleType(
        count,
        capacity=[] if vehicle.capacity is None else [data.scale * vehicle.capacity],
        start_depot=vehicle.depot,
        end_depot=vehicle.depot,
        fixed_cost=vehicle.fixed_cost,
        unit_distance_cost=vehicle.unit_cost,
        profile=profile,
        **limits,
    )
