"""Job shops and flexible shops as plain data, and the readers of their files."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeAlias

from .texts import read_lines

Step: TypeAlias = tuple[int, int]  # a job, and a place in it
Plan: TypeAlias = Sequence[Sequence[tuple[int, int]] | None]  # each job's (machine, start)s, if any


class Job(NamedTuple):
    steps: list[dict[int, int]]  # in order; each has a length on each machine that can do it
    family: int = 0
    due: int = 0
    weight: int = 0  # the cost of each unit of time that it is late
    early_weight: int = 0
    penalty: int | None = None  # the cost of leaving it out, if that is allowed


class Shop(NamedTuple):
    """The cost is the sum of the jobs' own if they have due dates, and else the latest end."""

    jobs: list[Job]
    horizon: int  # every step starts before it
    setups: Sequence[Sequence[int]] = ()  # by the families of two steps in a row on a machine
    breaks: Mapping[int, Sequence[tuple[int, int]]] = {}  # by machine
    pairs: Sequence[tuple[Step, Step]] = ()  # both are done on one machine
    no_wait: bool = False  # a step starts as the one before it ends

    @property
    def steps(self) -> dict[Step, dict[int, int]]:
        return {
            (number, place): lengths
            for number, job in enumerate(self.jobs)
            for place, lengths in enumerate(job.steps)
        }

    @property
    def machines(self) -> list[int]:
        return sorted({machine for lengths in self.steps.values() for machine in lengths})

    @property
    def has_due_dates(self) -> bool:
        return any(job.weight for job in self.jobs)


def shop_of(jobs: list[Job]) -> Shop:
    """With time enough for one step after another."""
    return Shop(jobs, sum(max(step.values()) for job in jobs for step in job.steps))


def read(path: str | Path) -> Shop:
    """A job shop (.txt), a flexible shop (.fjs) or a factory (.json)."""
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        return _factory(path)
    header, *lines = read_lines(path)
    if len(lines) != int(header.split()[0]):
        raise ValueError(f"{path} announces {header.split()[0]} jobs, and has {len(lines)}")
    steps_of = _flexible_steps if suffix == ".fjs" else _fixed_steps
    return shop_of([Job(steps_of(map(int, line.split()))) for line in lines])


def _fixed_steps(numbers: Iterator[int]) -> list[dict[int, int]]:
    return [{machine: length} for machine, length in zip(numbers, numbers, strict=True)]


def _flexible_steps(numbers: Iterator[int]) -> list[dict[int, int]]:
    pairs = ((machine - 1, length) for machine, length in zip(numbers, numbers))
    return [dict(islice(pairs, next(numbers))) for _ in range(next(numbers))]


def _factory(path: str | Path) -> Shop:
    data = json.loads(Path(path).read_bytes())
    jobs = [
        Job([dict(step) for step in job["steps"]], job["family"], job["due"], job["weight"])
        for job in data["jobs"]
    ]
    shop = Shop(jobs, data["horizon"], data["setups"])
    breaks = [(start, end) for start, end in data["breaks"]]
    return shop._replace(breaks=dict.fromkeys(shop.machines, breaks))
