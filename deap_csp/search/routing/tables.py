"""Routes as kernels see them. Each vehicle has a node for its start and one for its end.

One matrix, one clock and every load with a limit are *fast*: an insertion is priced in constant
time. Any other quantity that has a limit, a price or a reader is *slow*, and takes a whole route.
"""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Floats, Longs
from deap_csp.compiler.routing.routing import UNBOUNDED, Clock, Input, Measure, Quantity, Routing
from deap_csp.jit.records import records
from deap_csp.pulse import paced

NOBODY = -1
# The kinds of excess, each with a penalty of its own. One for each load follows them.
FORBIDDEN, WARP, RANGE, SLOW, REST, LOADS = range(6)

SEGMENT_FIELDS = "duration", "warp", "early", "late"
# The most distance and the most duration. Vehicles that are alike share a kind.
_VEHICLE_FIELDS = "range", "shift", "kind"
_SLOW_FIELDS = "most", "variable", "low", "indices", "extent"  # the last four are of its input
_FAMILY_FIELDS = "measure", "source", "first"  # the slow quantities of all stops, or all vehicles


class Tables(NamedTuple):
    places: Longs  # by node
    distances: Longs  # flat, by two places
    reversed_distances: Longs
    times: Longs  # empty if they are the distances
    width: int  # of a matrix
    windows: Any  # by node, as a segment; empty without a fast clock
    vehicles: Any
    rates: Floats  # [vehicle, the price of using it, of its distance or of its duration]
    amounts: Longs  # [stop, load]
    capacities: Longs  # [vehicle, load]
    first_peak: int  # the loads from this on are limited all along a route
    allowed: Flags
    penalties: Floats  # by stop: of leaving it out


class Slow(NamedTuple):
    families: Any
    quantities: Any  # for each family, by stop or by vehicle
    prices: Floats  # by quantity
    data: Longs  # amounts, matrices, clocks and the indices of inputs
    has_cost: bool  # whether the rest has one


FIXED, FOR_DISTANCE, FOR_DURATION = range(3)
OF_STOPS = Measure.AT  # the last such measure


class Layout:
    def __init__(self, routing: Routing) -> None:
        self.routing, (self.stops, columns) = routing, routing.allowed.shape
        self.fleet = columns - 1
        ends = np.column_stack([routing.starts, routing.ends]).ravel()
        self.places = np.concatenate([np.arange(self.stops), ends])
        self.width = int(self.places.max()) + 1
        self._groups: dict[tuple[Measure, int], list[Quantity]] = defaultdict(list)
        for each in paced(routing.quantities):
            self._groups[each.measure, each.source].append(each)
        self._fast: set[tuple[Measure, int, str]] = set()
        self.tables = self._tables()

    def _column(self, measure: Measure, source: int, field: str, is_taken: bool = True) -> Any:
        """The `most` or the `price` of a family, which is then left to the fast path."""
        size = self.stops if measure <= OF_STOPS else self.fleet
        column = np.full(size, UNBOUNDED if field == "most" else 0.0)
        for each in paced(self._groups.get((measure, source), ())):
            column[each.subject] = getattr(each, field)
        if is_taken:
            self._fast.add((measure, source, field))
        return column

    def _limited(self, *measures: Measure) -> list[int]:
        return sorted(
            {
                source
                for (measure, source), members in self._groups.items()
                if measure in measures and any(each.most < UNBOUNDED for each in members)
            }
        )

    def _tables(self) -> Tables:
        routing = self.routing
        rates, vehicles = np.zeros((self.fleet, 3)), np.full((self.fleet, 3), UNBOUNDED)
        windows: Any = np.zeros((0, len(SEGMENT_FIELDS)))
        rates[:, FIXED] = self._column(Measure.USED, 0, "price")
        matrix = times = np.zeros((self.width, self.width), dtype=np.int64)
        if routing.matrices:
            prices = [
                (
                    self._column(Measure.DISTANCE, it, "price", False).sum(),
                    (Measure.DISTANCE, it) in self._groups,
                )
                for it in range(len(routing.matrices))
            ]
            matrix = times = routing.matrices[main := prices.index(max(prices))]
            rates[:, FOR_DISTANCE] = self._column(Measure.DISTANCE, main, "price")
            vehicles[:, 0] = self._column(Measure.DISTANCE, main, "most")
        self.width = len(matrix)
        if routing.clocks:
            [source, *_] = [*self._limited(Measure.AT, Measure.BACK, Measure.DURATION), 0]
            times, windows = routing.matrices[routing.clocks[source].matrix], self._windows(source)
            # A duration is by the clock's own windows, and a segment knows only the deadlines.
            if np.array_equal(windows[:, 3], routing.clocks[source].latest[self.places]):
                vehicles[:, 1] = self._column(Measure.DURATION, source, "most")
                rates[:, FOR_DURATION] = self._column(Measure.DURATION, source, "price")
            is_free = min(windows[:, 3].min(), vehicles[:, 1].min()) >= UNBOUNDED
            windows = windows[:0] if is_free and not rates[:, FOR_DURATION].any() else windows
        totals, peaks = self._limited(Measure.TOTAL), self._limited(Measure.PEAK)
        loads = [(Measure.TOTAL, it) for it in totals] + [(Measure.PEAK, it) for it in peaks]
        amounts = np.array([routing.amounts[it] for _, it in loads], np.int64)
        capacities = np.array([self._column(*it, "most") for it in loads], np.int64)
        amounts = amounts.reshape(-1, self.stops).T
        capacities = capacities.reshape(-1, self.fleet).T
        ends = self.places[self.stops :].reshape(-1, 2)
        traits = [ends, rates, vehicles, capacities, routing.allowed[:, :-1].T]
        if len(windows):
            traits.append(windows[self.stops + 1 :: 2])
        kinds: dict[bytes, int] = {}
        for vehicle in paced(range(self.fleet)):
            key = b"".join(trait[vehicle].tobytes() for trait in traits)
            vehicles[vehicle, 2] = kinds.setdefault(key, len(kinds))
        self.matrix, distances = matrix, _flat(matrix)
        return Tables(
            places=self.places,
            distances=distances,
            reversed_distances=distances if np.array_equal(matrix, matrix.T) else _flat(matrix.T),
            times=distances[:0] if times is matrix else _flat(times),
            width=self.width,
            windows=records(SEGMENT_FIELDS, windows),
            vehicles=records(_VEHICLE_FIELDS, vehicles),
            rates=rates,
            amounts=_own(amounts),
            capacities=_own(capacities),
            first_peak=len(totals),
            allowed=_own(routing.allowed),
            penalties=np.array(routing.penalties, dtype=np.float64),
        )

    def _windows(self, source: int) -> Longs:
        clock: Clock = self.routing.clocks[source]
        latest = np.full(len(self.places), UNBOUNDED)
        latest[: self.stops] = self._column(Measure.AT, source, "most")
        latest[self.stops :: 2] = clock.latest[self.routing.starts]
        # An unused vehicle is back when it could leave, which a segment does not check.
        backs = latest[self.stops + 1 :: 2] = self._column(Measure.BACK, source, "most")
        if (backs < clock.earliest[self.routing.starts]).any():
            self._fast.discard((Measure.BACK, source, "most"))
        service, earliest = clock.service[self.places], clock.earliest[self.places]
        service[self.stops + 1 :: 2] = 0
        early_by = np.maximum(earliest - latest, 0)
        return np.column_stack([service, early_by, earliest, latest + early_by])

    def slow(self, read: list[Input], sizes: Longs, has_cost: bool) -> Slow:
        """`read` are the inputs that the rest has a use for, and `sizes` are by its variable."""
        routing, data, length = self.routing, list[Longs](), 0
        inputs = defaultdict(list)
        for given in paced(read):
            inputs[routing.quantities[given.quantity]].append(given)

        def stored(*arrays: Any) -> int:
            nonlocal length
            data.extend(arrays)
            length += (added := sum(array.size for array in arrays))
            return length - added

        families, rows, prices = [], list[Longs](), []
        for (measure, source), members in paced(self._groups.items()):
            mosts, costs = (
                self._column(
                    measure,
                    NOBODY if (measure, source, field) in self._fast else source,
                    field,
                    False,
                )
                for field in ("most", "price")
            )
            # A quantity that has several inputs is in as many copies of its family.
            copies = max(len(inputs.get(each, ())) for each in members)
            copies = max(copies, bool(costs.any() or mosts.min() < UNBOUNDED))
            place = stored(*self._sources(measure, source)) if copies else 0
            for copy in range(copies):
                table = np.zeros((len(mosts), len(_SLOW_FIELDS)), dtype=np.int64)
                table[:, 0] = UNBOUNDED if copy else mosts
                for each in paced(members):
                    for variable, _, low, indices in inputs.get(each, [])[copy : copy + 1]:
                        where = NOBODY if indices is None else stored(indices)
                        table[each.subject, 1:] = variable, low, where, sizes[variable]
                families.append((measure, place, sum(map(len, rows))))
                rows.append(table)
                prices.append(costs * (copy == 0))
        return Slow(
            families=records(_FAMILY_FIELDS, families),
            quantities=records(_SLOW_FIELDS, np.vstack([*rows, [0] * len(_SLOW_FIELDS)])),
            prices=np.concatenate([*prices, [0.0]]),
            data=np.concatenate([*map(np.ravel, data), [0]], dtype=np.int64),
            has_cost=has_cost,
        )

    def _sources(self, measure: Measure, source: int) -> list[Longs]:
        """A clock is its service, its earliest and its latest times, and then its matrix."""
        routing = self.routing
        if measure in (Measure.TOTAL, Measure.PEAK):
            return [routing.amounts[source]]
        if measure == Measure.DISTANCE:
            return [routing.matrices[source]]
        if measure in (Measure.AT, Measure.BACK, Measure.DURATION):
            matrix, *by_place = routing.clocks[source]
            return [*by_place, routing.matrices[matrix]]
        return []


def _own(array: Any) -> Any:
    """Kernels are compiled for arrays that are in order and may be written."""
    return np.array(array, order="C")


def _flat(matrix: Longs) -> Longs:
    is_fit = matrix.flags.writeable and matrix.flags.c_contiguous and matrix.dtype == np.int64
    return (matrix if is_fit else np.array(matrix, np.int64, order="C")).ravel()
