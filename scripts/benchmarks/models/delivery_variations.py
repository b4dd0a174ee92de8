"""Seeded variations of a delivery, and generated deliveries of any size."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

import numpy as np

from .deliveries import Delivery, Vehicle, ample_fleet, distances_of

SKILL_COUNT = 4


def with_skills(data: Delivery, rng: Random) -> Delivery:
    """A vehicle has two of four skills, and half of the stops need one."""
    skills = range(SKILL_COUNT)
    owned = [rng.sample(skills, 2) for _ in data.vehicles]
    able = [[at for at, own in enumerate(owned) if skill in own] for skill in skills]
    stops = sorted(rng.sample(data.stops, len(data.stops) // 2))
    return data._replace(allowed={stop: rng.choice(able) for stop in stops})


def with_pairs_together(data: Delivery, rng: Random) -> Delivery:
    return data._replace(together=_pairs(data, rng))


def with_pairs_in_order(data: Delivery, rng: Random) -> Delivery:
    return data._replace(ordered=_pairs(data, rng))


def with_least_longest(data: Delivery, _: Random) -> Delivery:
    """Five vehicles and the places alone: with a whole fleet, the farthest stop would decide."""
    vehicles = [Vehicle()] * 5
    return Delivery(data.positions, data.distances, vehicles, scale=data.scale, is_min_max=True)


def with_soft_windows(data: Delivery, rng: Random) -> Delivery:
    return data._replace(lateness={stop: rng.randint(1, 3) for stop in data.stops})


def _pairs(data: Delivery, rng: Random) -> list[tuple[int, int]]:
    """Of a fifth of the stops. A vehicle could serve each pair in this order, and nothing else."""
    free, pairs = list(data.stops), list[tuple[int, int]]()
    while len(pairs) < max(1, len(data.stops) // 10):
        first, second = rng.sample(free, 2)
        if _can_follow(data, first, second):
            pairs.append((first, second))
            free = [stop for stop in free if stop not in (first, second)]
    return pairs


def _can_follow(data: Delivery, first: int, second: int) -> bool:
    time = 0
    for here, there in [(0, first), (first, second), (second, 0)] if data.latest else ():
        time = max(time + data.service[here] + data.distances[here, there], data.earliest[there])
        if time > data.latest[there]:
            return False
    return data.demands[first] + data.demands[second] <= (data.vehicles[0].capacity or 0)


VARIATIONS: dict[str, Callable[[Delivery, Random], Delivery]] = {
    "skills": with_skills,
    "together": with_pairs_together,
    "ordered": with_pairs_in_order,
    "longest": with_least_longest,
    "soft": with_soft_windows,
}


def large_delivery(stops: int, has_windows: bool) -> Delivery:
    """Stops all over a square around the depot, about 20 to a full vehicle."""
    rng = Random(stops)
    corners = [(rng.randint(0, 1000), rng.randint(0, 1000)) for _ in range(stops)]
    positions = np.array([(500, 500), *corners])
    demands = [0] + [rng.randint(1, 19) for _ in range(stops)]
    data = Delivery(positions, distances_of(positions), ample_fleet(demands, 200), demands)
    if not has_windows:
        return data
    earliest = [0] + [rng.randint(500, 4000) for _ in range(stops)]
    return data._replace(
        service=[0] + [30] * stops,
        earliest=earliest,
        latest=[6000] + [time + 600 for time in earliest[1:]],
    )
