"""Projects with renewable resources as plain data, and the reader of PSPLIB's files."""

from __future__ import annotations

from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from .texts import read_lines


class Activity(NamedTuple):
    length: int
    demands: list[int]  # of each resource
    successors: list[int]


class Project(NamedTuple):
    """The cost is the latest end."""

    activities: list[Activity]
    capacities: list[int]

    @property
    def horizon(self) -> int:
        """Every activity starts before it."""
        return sum(activity.length for activity in self.activities) + 1


def read(path: str | Path) -> Project:
    """A single-mode file (.sm), with its first and last activities, which take no time."""
    lines = read_lines(path)

    def rows(title: str) -> list[list[int]]:
        block = takewhile(lambda line: line[0] != "*", lines[lines.index(title) :])
        return [list(map(int, line.split())) for line in block if line[0].isdigit()]

    activities = [
        Activity(length, demands, [number - 1 for number in successors])
        for (_, _, length, *demands), (_, _, _, *successors) in zip(
            rows("REQUESTS/DURATIONS:"), rows("PRECEDENCE RELATIONS:"), strict=True
        )
    ]
    return Project(activities, rows("RESOURCEAVAILABILITIES:")[0])
