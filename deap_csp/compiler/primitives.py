"""What the compiler hands to the kernels for all that is not an edge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Ints, Longs
from deap_csp.compiler.views import Scale, View


class Primitive(NamedTuple):
    """A native constraint. The module of its kind says what the operands and parameters mean."""

    kind: str
    operands: tuple[View, ...]
    parameters: Any = None  # hashable
    origin: int = 0  # the number of the user's constraint that first needed it
    defines: bool = False  # whether it is there to work out a helper, from operands made before
    is_implied: bool = False


@dataclass(eq=False)
class Rows:
    """The allowed rows of a table, at least one. -1 stands for any index."""

    indices: Ints
    sum: tuple[tuple[Scale, ...], int, int] | None = None
    """If they are those of a `sum`: the scales of its operands, and the ends of its range."""


@dataclass(eq=False)
class Entries:
    """Distinct rows of indices that each end in a result, and the result of all other cells."""

    rows: Ints
    default: int


@dataclass(eq=False)
class Changeovers:
    """The family of each task; by two families, the set-up and the least gap through others."""

    families: Ints
    setups: Longs
    least_gaps: Longs


@dataclass(eq=False)
class Depots:
    """By vehicle, its first and its last place. The places are the stops, and then the depots."""

    stops: int
    places: int
    starts: Longs
    ends: Longs


class Output(IntEnum):
    LEVEL = 0  # at a stop, before its own amount; 0 if it is on no route
    USED = 1  # of a vehicle, as the rest
    END = 2  # its last level
    PEAK = 3  # its highest, or 0
    DURATION = 4  # from its first to its last, if it leaves as late as the windows allow


@dataclass(eq=False)
class Dimension:
    """A level along each route, such as a load, a distance or a time.

    From one place to the next it rises by the first's amount and by the matrix's entry. It begins
    at the earliest of the start, or at 0, and is never below the earliest of a place.
    """

    depots: Depots
    amounts: Longs  # by place
    matrix: Longs | None = None
    windows: tuple[Longs, Longs] | None = None  # the earliest and the latest, by place
    outputs: Sequence[tuple[Output, int]] = ()  # each with its stop or its vehicle


@dataclass(eq=False)
class Layers:
    """A diagram that starts in state 0: `tables[layer][state, index]` is the next state, or -1."""

    tables: Sequence[Longs]
    viable: Sequence[Flags]  # before each layer and after the last: the states that can accept

    @classmethod
    def of(cls, tables: Sequence[Longs], accepting: Flags | None = None) -> Layers:
        """By default every state after the last layer accepts."""
        if accepting is None:
            accepting = np.ones(tables[-1].max(initial=0) + 1, dtype=np.bool_)
        viable = [accepting]
        for table in reversed(tables):
            viable.append(np.asarray(np.append(viable[-1], False)[table].any(axis=1)))
        return cls(tables, viable[::-1])
