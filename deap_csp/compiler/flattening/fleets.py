"""From the terms of routes to helpers. One primitive works out all that share their figures."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from deap_csp.compiler.flattening.posting import Poster
from deap_csp.compiler.primitives import Depots, Dimension, Output
from deap_csp.compiler.rewriting.trees import ROUTES
from deap_csp.compiler.views import BeyondKernels, Scale, View
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.quantity import Quantity
from deap_csp.model.routes.timing import Timing
from deap_csp.pulse import paced

_OUTPUTS = {
    **dict.fromkeys(["position", "at"], Output.LEVEL),
    **dict.fromkeys(["total", "distance", "back"], Output.END),
    **{"used": Output.USED, "peak": Output.PEAK, "duration": Output.DURATION},
}


class ReadsStops(BeyondKernels):
    """No other way of stating it would do better."""


@dataclass
class _Growing:
    """A primitive that has its place before its readers, and gains outputs until it is finished."""

    place: int
    dimension: Dimension
    low: int  # of any level
    high: int
    outputs: dict[tuple[Output, int], View] = field(default_factory=dict)
    total: View | None = None


class Fleets:
    def __init__(self, poster: Poster) -> None:
        self._poster = poster
        self.operands: dict[Fleet, tuple[View, ...]] = {}
        """The successor of each stop, and then its vehicle."""
        self._depots: dict[Fleet, Depots] = {}
        self._growing: dict[tuple[Fleet, Any], _Growing] = {}
        self.placeholder = len(poster.builder.domains)
        """The variable that stands for routes in a scope. No primitive is on it."""
        poster.builder.domains.append(ROUTES)

    def add(self, fleet: Fleet, numbers: Mapping[Hashable, int]) -> None:
        """Post that its variables form routes."""
        poster, stops, views = self._poster, len(fleet.stops), []
        known: dict[Any, Scale] = {}
        for place, variable in paced(enumerate(map(numbers.__getitem__, fleet.variables))):
            domain = poster.builder.domains[variable]
            if (key := (domain, place < stops)) not in known:
                codes = fleet.stop_numbers if place < stops else fleet.vehicle_numbers
                known[key] = poster.scales.of(np.array([*map(codes.__getitem__, domain)]))
            views.append(View(variable, known[key]))
        self.operands[fleet] = tuple(views)
        ends = np.array([fleet.starts, fleet.ends], dtype=np.int64)
        self._depots[fleet] = Depots(stops, len(fleet.places), *ends)
        if stops:
            poster.add("paths", views, self._depots[fleet])

    def view(self, quantity: Quantity) -> View:
        """Its steps."""
        if quantity.name == "stops":
            raise ReadsStops(f"only a Python function can read {quantity}")
        if not quantity.fleet.stops:
            return self._poster.scales.constant(int(quantity.idle))
        growing = self._growing_for(quantity.fleet, quantity.source)
        if quantity.subject is None:
            return self._total(quantity, growing)
        output = _OUTPUTS[quantity.name]
        if output is Output.PEAK and growing.low == 0:
            output = Output.END
        if (key := (output, quantity.subject)) not in growing.outputs:
            low = growing.low if output is Output.END else 0
            high = {"used": 1, "position": growing.high - 1}.get(quantity.name, growing.high)
            if low == high:
                return self._poster.scales.constant(low)
            growing.outputs[key] = self._poster.new_helper(low, high, output is Output.USED)
        return growing.outputs[key]

    def _total(self, distance: Quantity, growing: _Growing) -> View:
        """A sum, whose range is far less than that of its terms together."""
        poster, dimension = self._poster, growing.dimension
        if growing.total is None and growing.high:
            vehicles = range(len(distance.fleet.vehicles))
            parts = [self.view(replace(distance, subject=it)) for it in paced(vehicles)]
            departures = distance.source.row_maxima[dimension.depots.starts]
            total = growing.total = poster.new_helper(
                0, growing.high + sum(departures.tolist()), False
            )
            terms = *parts, poster.scales.scaled(total, -1), poster.scales.constant(1)
            poster.add("sum", terms, (0, 0), defines=True)
            poster.add(
                "mileage", [*self.operands[distance.fleet], total], dimension, is_implied=True
            )
        return growing.total or poster.scales.constant(0)

    def _growing_for(self, fleet: Fleet, source: Any) -> _Growing:
        if (key := (fleet, source)) not in self._growing:
            dimension, low, high = _dimension_of(self._depots[fleet], source)
            self._growing[key] = _Growing(len(self._poster.primitives), dimension, low, high)
            kind = "loads" if dimension.matrix is None else "travel"
            self._poster.add(kind, self.operands[fleet], dimension, defines=True)
        return self._growing[key]

    def finish(self) -> None:
        primitives = self._poster.primitives
        for (fleet, _), growing in self._growing.items():
            primitives[growing.place] = primitives[growing.place]._replace(
                operands=(*self.operands[fleet], *growing.outputs.values()),
                parameters=replace(growing.dimension, outputs=tuple(growing.outputs)),
            )


def _dimension_of(depots: Depots, source: Any) -> tuple[Dimension, int, int]:
    """With the least and the most that a level can be. Without a source, it counts the stops."""
    if isinstance(source, Timing):
        windows = source.earliest, source.latest
        high = source.earliest.max() + source.service.sum() + source.travel.row_maxima.sum()
        return Dimension(depots, source.service, source.travel.steps, windows), 0, int(high)
    amounts = np.zeros(depots.places, dtype=np.int64)
    if source is not None and source.steps.ndim == 2:
        longest = source.row_maxima
        high = longest[: depots.stops].sum() + longest[depots.starts].max()
        return Dimension(depots, amounts, source.steps), 0, int(high)
    amounts[: depots.stops] = 1 if source is None else source.steps
    return Dimension(depots, amounts), int(amounts.clip(None, 0).sum()), int(amounts.clip(0).sum())
