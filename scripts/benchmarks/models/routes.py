"""Deliveries as problems, written as a newcomer would: with routes, or a tour with `Circuit`."""

from __future__ import annotations

from typing import Any

from deap_csp import Circuit, Problem, Result, Term, maximum

from .deliveries import Delivery, Plan


def problem_of(data: Delivery, with_routes: bool = True) -> Problem:
    return delivery_with_routes(data) if with_routes else tour_with_circuit(data)


def plan_of(data: Delivery, problem: Problem, result: Result) -> Plan:
    if problem.routes:
        routes = problem.routes["round"]
        return [list(result.value(routes.stops(van))) for van in range(len(data.vehicles))]
    tour = [0]
    for _ in data.stops:
        tour.append(result.value(problem[tour[-1]]))
    return [tour[1:]]


def delivery_with_routes(data: Delivery) -> Problem:
    """Places and vehicles are named by their numbers."""
    problem, vans, km = Problem("delivery"), dict(enumerate(data.vehicles)), data.distances
    depots = {van: vehicle.depot for van, vehicle in vans.items()}
    routes = problem.add_routes(
        "round", data.stops, list(vans), start=depots, end=depots, optional=list(data.prizes)
    )
    for van, vehicle in vans.items():
        if vehicle.capacity is not None:
            problem.add_constraint(routes.total(data.demands, van) <= vehicle.capacity)
    for stop, able in data.allowed.items():
        problem.add_constraint(routes.vehicle(stop).isin(able))
    for first, second in (*data.together, *data.ordered):
        problem.add_constraint(routes.vehicle(first) == routes.vehicle(second))
    for first, second in data.ordered:
        problem.add_constraint(routes.position(first) < routes.position(second))
    costs = _add_windows(problem, routes, data) if data.latest else []
    costs += [prize * ~routes.visited(stop) for stop, prize in data.prizes.items()]
    if data.is_min_max:
        costs.append(maximum(routes.distance(km, van) for van in vans))
    elif any(vehicle.fixed_cost or vehicle.unit_cost != 1 for vehicle in data.vehicles):
        costs += [
            vehicle.fixed_cost * routes.used(van) + vehicle.unit_cost * routes.distance(km, van)
            for van, vehicle in vans.items()
        ]
    else:
        costs.append(routes.distance(km))
    problem.minimize(sum(costs))
    return problem


def _add_windows(problem: Problem, routes: Any, data: Delivery) -> list[Term]:
    """Returns the costs of lateness."""
    has_shifts = any(vehicle.shift is not None for vehicle in data.vehicles)
    clock = routes.clock(
        data.distances,
        service=data.service,
        earliest=data.earliest,
        latest=data.latest if has_shifts else None,
    )
    for stop in data.stops:
        if stop not in data.lateness:
            problem.add_constraint(clock.at(stop) <= data.latest[stop])
    for van, vehicle in enumerate(data.vehicles):
        problem.add_constraint(clock.back(van) <= data.latest[vehicle.depot])
        if vehicle.shift is not None:
            problem.add_constraint(clock.duration(van) <= vehicle.shift)
    return [
        weight * maximum(clock.at(stop) - data.latest[stop], 0)
        for stop, weight in data.lateness.items()
    ]


def tour_with_circuit(data: Delivery) -> Problem:
    """The variable of a place is the place that comes next."""
    problem, km = Problem("tour"), data.distances.tolist()
    after = problem.add_variables(range(len(km)), range(len(km)))
    problem.add_constraint(Circuit(), after)
    problem.minimize(sum(after[place].map(km[place]) for place in after))
    return problem
