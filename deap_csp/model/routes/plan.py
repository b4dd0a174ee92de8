"""The routes under one assignment, with stops and vehicles by their numbers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Any

from deap_csp.pulse import paced


class Plan:
    """Any values give one, so that each term has a value even where they do not form routes.

    A route begins at the first stop of its vehicle that follows no other of them, and ends before
    it would leave them or repeat one. The numbers of stops and of vehicles stand for None.
    """

    def __init__(self, successors: Sequence[int], vehicles: Sequence[int], count: int) -> None:
        self.successors, self.vehicles = successors, vehicles
        stops = len(successors)
        links = [
            after if after < stops and vehicles[after] == vehicle else stops
            for after, vehicle in paced(zip(successors, vehicles))
        ]
        followers = set(links)
        self.routes: list[list[int]] = [[] for _ in range(count)]
        self.positions: dict[int, int] = {}
        """Of the stops that are on a route."""
        for stop, vehicle in paced(enumerate(vehicles)):
            if vehicle < count and stop not in followers and not (route := self.routes[vehicle]):
                while stop < stops and stop not in self.positions:
                    self.positions[stop] = len(route)
                    route.append(stop)
                    stop = links[stop]
        self._known: dict[Hashable, Any] = {}

    def along(self, work: Callable[[int, list[int]], Any], vehicle: int) -> Any:
        """`work(vehicle, route)`, which is done only once."""
        if (key := (work, vehicle)) not in self._known:
            self._known[key] = work(vehicle, self.routes[vehicle])
        return self._known[key]


def chained(links: Sequence[int], *firsts: int) -> Iterator[int]:
    """Each stop once, and where it can be before the one that it links to."""
    is_placed, followers = [False] * len(links) + [True], set(links)
    for stop in paced([*firsts, *sorted(range(len(links)), key=followers.__contains__)]):
        while not is_placed[stop]:
            yield stop
            is_placed[stop], stop = True, links[stop]
