"""Routes as tables: a row for each visit in pandas, and one for each vehicle in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from deap_csp.display.assignments import import_pandas
from deap_csp.display.cells import column_of_names, column_with_gaps, time_as_text
from deap_csp.display.itineraries import Column, Itinerary
from deap_csp.display.markup import table
from deap_csp.model.reporting import as_reported


def as_frame(itineraries: Sequence[Itinerary]) -> Any:
    """Several sets of routes follow each other, and a first column tells them apart."""
    frames = list(map(_frame, itineraries))
    if len(frames) == 1:
        return frames[0]
    for frame, itinerary in zip(frames, itineraries):
        frame.insert(0, "routes", column_of_names([itinerary.name] * len(frame)))
    return import_pandas().concat([it for it in frames if len(it)] or frames, ignore_index=True)


def _frame(itinerary: Itinerary) -> Any:
    visits = [(it.vehicle, *visit) for it in itinerary.journeys for visit in enumerate(it.stops)]
    rows = visits + [(None, 0, stop) for stop in itinerary.left_out]
    gaps = [0] * len(itinerary.left_out)
    visited = [True] * len(visits) + [False] * len(gaps)
    vehicles, positions, stops = ([row[at] for row in rows] for at in range(3))
    columns = {
        "vehicle": column_of_names(vehicles),
        "position": column_with_gaps(positions, visited),
        "stop": column_of_names(stops),
        "visited": visited,
    }
    for column in itinerary.columns:
        values = [_value(column, steps) for steps in column.steps + gaps]
        columns[column.name] = column_with_gaps(values, visited)
    return import_pandas().DataFrame(columns)


def _value(column: Column, steps: int) -> Any:
    value, kind = column.scaling(steps), column.scaling.kind
    return value if kind is timedelta else as_reported(value, kind)


def as_html(itinerary: Itinerary) -> str:
    """The first of the vehicles that are used, and of the stops that are left out."""
    used = [each for each in enumerate(itinerary.journeys) if each[1].stops]
    finals = [column for column in itinerary.columns if column.final_name]
    header = ["vehicle", "route", "stops", *(column.final_name for column in finals)]
    lines = (
        [it.vehicle, " → ".join(map(str, it.path)), f"{len(it.stops):,}"]
        + [_as_text(_value(column, column.final_steps[number])) for column in finals]
        for number, it in used
    )
    left_out = [[stop] for stop in itinerary.left_out]
    return table(header, lines, len(used), labels=2) + table(["left out"], left_out, len(left_out))


def _as_text(value: Any) -> str:
    return f"{value:.7g}" if isinstance(value, float) and abs(value) < 1e7 else time_as_text(value)
