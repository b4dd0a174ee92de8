"""A network as vehicles and stops. All numbers are whole, and a route's add up to less than 2**50.

The places are the stops, from 0, and then the depots. An open route ends at a further place,
which is at 0 from every other.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Flags, Ints, Longs

UNBOUNDED = 2**50


class Measure(IntEnum):
    # Of a stop. One that is left out has the number of vehicles, itself as the next, and else 0.
    VEHICLE = 0
    POSITION = 1
    NEXT = 2  # a place
    AT = 3
    # Of a vehicle. One that is not used has 0 for all but BACK, which is when it could leave.
    USED = 4
    TOTAL = 5
    PEAK = 6  # never below 0
    DISTANCE = 7
    BACK = 8
    DURATION = 9


class Clock(NamedTuple):
    """A vehicle leaves at the `earliest` of its start, and waits where it is early."""

    matrix: int
    service: Longs  # by place, as the next two
    earliest: Longs
    latest: Longs  # or UNBOUNDED. They say how late a vehicle may leave, for DURATION alone


@dataclass(eq=False, slots=True)
class Quantity:
    """What one of the user's terms measures, with the rules and the cost that are on it alone."""

    measure: Measure
    source: int  # which amounts, matrix or clock; else 0
    subject: int  # a stop or a vehicle
    most: int = UNBOUNDED  # a hard limit: a capacity, a deadline, a longest shift
    price: float = 0.0  # of one more, in the units of the cost; never below 0


class Input(NamedTuple):
    """A variable that the rest reads: its index is `value - low`, or else `indices[value]`."""

    variable: int  # as a view names it, so an interval is below 0
    quantity: int
    low: int
    indices: Ints | None = None  # any valid index for a value that `allowed` rules out


@dataclass(eq=False)
class Routing:
    starts: Longs  # by vehicle: a place
    ends: Longs
    allowed: Flags  # [stop, vehicle]; the last column says whether it may be left out
    penalties: Sequence[float]  # by stop: the cost of leaving it out
    matrices: list[Longs]  # [place, place]
    amounts: list[Longs]  # by stop
    clocks: list[Clock]
    quantities: list[Quantity]
    """Each once. On a stop that is left out, `most` holds and `price` adds nothing."""
    rest: NaryNetwork
    """Every other rule and cost, on the same variables. It reads the routes only by `inputs`."""
    inputs: list[Input]
    variables: Longs
    """Those of the user's that the routes settle."""
    values_of: Callable[[Sequence[Sequence[int]]], Ints]
    """From each vehicle's stops to the indices of `variables`."""
    stops_of: Callable[[Ints], list[list[int]]]
    """From any indices of all the user's variables to routes, which have no stop twice.

    An index may be -1, for unknown. A stop whose vehicle is unknown is on no route.
    """
