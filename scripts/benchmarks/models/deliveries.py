"""Vehicles and stops as plain data, and the readers of VRPLIB's and Solomon's files."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .texts import read_lines

Plan: TypeAlias = Sequence[Sequence[int]]  # the stops of each vehicle


class Vehicle(NamedTuple):
    capacity: int | None = None
    depot: int = 0
    fixed_cost: int = 0
    unit_cost: int = 1  # of distance
    shift: int | None = None  # its longest time away; it may leave late


class Delivery(NamedTuple):
    """Places are numbered from 0, the depots first. A distance is also the time that it takes."""

    positions: np.ndarray
    distances: np.ndarray
    vehicles: Sequence[Vehicle]
    demands: Sequence[int] = ()  # by place, as the next three
    service: Sequence[int] = ()
    earliest: Sequence[int] = ()
    latest: Sequence[int] = ()  # for service to begin, or to be back at a depot
    depots: int = 1
    scale: int = 1  # of distances, times and costs, against the file's
    prizes: Mapping[int, int] = {}  # the cost of leaving out an optional stop
    allowed: Mapping[int, Sequence[int]] = {}  # the only vehicles that may serve a stop
    together: Sequence[tuple[int, int]] = ()  # on one vehicle
    ordered: Sequence[tuple[int, int]] = ()  # on one vehicle, in this order
    lateness: Mapping[int, int] = {}  # a stop that may be late, and the cost of each unit
    is_min_max: bool = False  # the cost is the length of the longest route

    @property
    def stops(self) -> range:
        return range(self.depots, len(self.positions))


def distances_of(
    positions: np.ndarray, scale: int = 1, rounded: Callable[[Any], Any] = np.rint
) -> np.ndarray:
    distances = np.empty((len(positions),) * 2, np.int64)
    for row, position in zip(distances, positions):  # so that no second matrix is held
        row[:] = rounded(scale * np.sqrt(((positions - position) ** 2).sum(axis=1)))
    return distances


def ample_fleet(demands: Sequence[int], capacity: int) -> list[Vehicle]:
    """For a fleet with no limit: 30% more vehicles than the demand fills, and three."""
    return [Vehicle(capacity)] * (-(-13 * sum(demands) // (10 * capacity)) + 3)


def read(path: str | Path) -> Delivery:
    lines = read_lines(path)
    return _solomon(lines) if "CUSTOMER" in lines else _vrplib(lines)


def _solomon(lines: Sequence[str]) -> Delivery:
    """In tenths, cut off."""
    count, capacity = map(int, lines[lines.index("VEHICLE") + 2].split())
    rows = np.array([line.split() for line in lines[lines.index("CUSTOMER") + 2 :]], np.int64)
    positions, (earliest, latest, service) = rows[:, 1:3], (10 * rows[:, 4:].T).tolist()
    return Delivery(
        *(positions, distances_of(positions, 10, np.floor), [Vehicle(capacity)] * count),
        *(rows[:, 3].tolist(), service, earliest, latest),
        scale=10,
    )


# The customary scale and rounding of each type of file.
_UNITS: dict[str, tuple[int, Any]] = {
    **dict.fromkeys(["TSP", "CVRP"], (1, np.rint)),
    **dict.fromkeys(["HFVRP", "MDVRPTW"], (1000, np.rint)),
    "PCVRPTW": (10, np.floor),
}


def _vrplib(lines: Sequence[str]) -> Delivery:
    fields, sections = _fields_and_sections(lines)
    scale, rounded = _UNITS[fields["TYPE"]]
    positions = np.array(sections["NODE_COORD"])[:, 1:]
    size, count = len(positions), int(fields.get("VEHICLES", 1))
    depots = sum(row[0] > 0 for row in sections.get("DEPOT", [[1]]))

    def column(name: str, length: int, factor: int = 1, default: Any = None, at: int = 1) -> Any:
        """From a section, or from a field that holds for all."""
        if name in sections:
            return [round(factor * row[at]) for row in sections[name]]
        return [factor * int(fields[name]) if name in fields else default] * length

    demands = column("DEMAND", 0)
    vehicles = list(
        map(
            Vehicle,
            column("CAPACITY", count),
            [depot - 1 for depot in column("VEHICLES_DEPOT", count, default=1)],
            column("VEHICLES_FIXED_COST", count, scale, 0),
            column("VEHICLES_UNIT_DISTANCE_COST", count, default=1),
            column("VEHICLES_MAX_DURATION", count, scale),
        )
    )
    if demands and "VEHICLES" not in fields:
        vehicles = ample_fleet(demands, int(fields["CAPACITY"]))
    earliest, latest = (column("TIME_WINDOW", 0, scale, at=at) for at in (1, 2))
    service = [0] * depots + column("SERVICE_TIME", size, scale, 0)[depots:] if latest else []
    return Delivery(
        *(positions, distances_of(positions, scale, rounded), vehicles),
        *(demands, service, earliest, latest),
        depots=depots,
        scale=scale,
        prizes=dict(list(enumerate(column("PRIZE", 0, scale)))[depots:]),
    )


def _fields_and_sections(
    lines: Sequence[str],
) -> tuple[dict[str, str], dict[str, list[list[float]]]]:
    fields: dict[str, str] = {}
    sections: dict[str, list[list[float]]] = {}
    for line in lines:
        if ":" in line:
            name, value = line.split(":", 1)
            fields[name.strip()] = value.strip()
        elif line.endswith("_SECTION"):
            rows = sections[line.removesuffix("_SECTION")] = []
        elif line != "EOF":
            rows.append(list(map(float, line.split())))
    return fields, sections
