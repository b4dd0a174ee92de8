"""The cost of a plan of routes, or None if it breaks a rule, by plain code that uses no solver."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ..models.deliveries import Delivery, Plan, Vehicle


def checked_cost(data: Delivery, plan: Plan) -> int | None:
    visits = {stop: (van, at) for van, route in enumerate(plan) for at, stop in enumerate(route)}
    left_out = set(data.stops) - visits.keys()
    if (
        len(plan) != len(data.vehicles)
        or len(visits) != sum(map(len, plan))
        or any(stop not in data.stops for stop in visits)
        or any(stop not in data.prizes for stop in left_out)
        or any(visits[stop][0] not in able for stop, able in data.allowed.items())
        or any(visits[a][0] != visits[b][0] for a, b in (*data.together, *data.ordered))
        or any(visits[a] > visits[b] for a, b in data.ordered)
    ):
        return None
    costs = []
    for vehicle, route in zip(data.vehicles, plan):
        if (cost := _route_cost(data, vehicle, route) if route else 0) is None:
            return None
        costs.append(cost)
    return (max if data.is_min_max else sum)(costs) + sum(data.prizes[it] for it in left_out)


def _route_cost(data: Delivery, vehicle: Vehicle, route: Sequence[int]) -> int | None:
    if vehicle.capacity is not None and sum(data.demands[it] for it in route) > vehicle.capacity:
        return None
    path = [vehicle.depot, *route, vehicle.depot]
    cost = vehicle.fixed_cost + vehicle.unit_cost * sum(data.distances[it] for it in pairwise(path))
    if data.latest:
        for place, time in zip(path, _times(data, path, data.earliest[vehicle.depot])):
            if time > data.latest[place]:
                if place not in data.lateness:
                    return None
                cost += data.lateness[place] * (time - data.latest[place])
    if vehicle.shift is not None:
        departure = _latest_departure(data, path)
        if _times(data, path, departure)[-1] - departure > vehicle.shift:
            return None
    return int(cost)


def _times(data: Delivery, path: Sequence[int], departure: int) -> list[int]:
    times = [departure]
    for here, there in pairwise(path):
        arrival = times[-1] + data.service[here] + data.distances[here, there]
        times.append(max(arrival, data.earliest[there]))
    return times


def _latest_departure(data: Delivery, path: Sequence[int]) -> int:
    time = data.latest[path[-1]]
    for there, here in pairwise(reversed(path)):
        time = min(time - data.distances[here, there] - data.service[here], data.latest[here])
    return time
