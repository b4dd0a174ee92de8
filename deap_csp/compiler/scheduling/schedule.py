"""A network as tasks, resources and precedences. Times are whole numbers on one axis."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Longs

NO_CHOICE = -1
FURTHEST = 2**40
"""No time, length or lag is further from 0, so that those of all tasks can be added."""


class Renewable(NamedTuple):
    capacity: int
    setups: Longs | None  # by the families of two tasks that directly follow each other
    breaks: Sequence[tuple[int, int]]


class Demand(NamedTuple):
    """From `offset` after its start and for `length`, a task takes `height` of a resource."""

    resource: int
    offset: int
    length: int
    height: int
    family: int


@dataclass(eq=False, slots=True)
class Mode:
    """One way to do a task. It is impossible if its latest start is before its earliest."""

    earliest: int
    latest: int
    demands: list[Demand] = field(default_factory=list)
    price: float = 0.0

    @property
    def length(self) -> int:
        """From its start until its last demand ends."""
        return max([0, *(demand.offset + demand.length for demand in self.demands)])


@dataclass(eq=False, slots=True)
class Task:
    """One that demands nothing is a milestone, such as a makespan or a job's lateness."""

    modes: list[Mode]
    choice: int = NO_CHOICE  # the variable whose index is its mode
    starts: Longs | None = None  # in order, if not every time in a mode's window is one
    price: float = 0.0  # of starting one unit later
    is_maximum: bool = False  # if so, nothing but its operands may delay it


class Precedence(NamedTuple):
    """`after` starts at least `lags[mode of before] + leads[mode of after]` later than `before`."""

    before: int
    after: int
    lags: Sequence[int]
    leads: Sequence[int]


class Anchor(NamedTuple):
    """A variable that a task settles: its index is `bases[mode] + stride * start`.

    With `indices`, it is that at the start's place in the task's `starts`.
    """

    task: int
    stride: int
    bases: Sequence[int]
    indices: Longs | None = None


@dataclass(eq=False)
class Schedule:
    tasks: list[Task]
    resources: list[Renewable]
    precedences: list[Precedence]
    anchors: dict[int, Anchor]  # by variable of the user's
    rest: NaryNetwork
    """Every other rule and cost, on the same variables."""
