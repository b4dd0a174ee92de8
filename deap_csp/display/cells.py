"""Names and times in a table: as a column for pandas, or as text."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from deap_csp.display.assignments import import_pandas
from deap_csp.model.schedules.times import as_python


def column_of_names(names: list[Any]) -> Any:
    """Left to itself, pandas would make floats of the numbers beside a None."""
    return import_pandas().Series(names, dtype=object if None in names else None)


def column_with_gaps(values: Sequence[Any], are_present: Sequence[bool]) -> Any:
    """Numbers or times in pandas' own types. Whole numbers stay whole."""
    pd, values = import_pandas(), list(map(as_python, values))
    column = pd.Series(values)
    if values and isinstance(values[0], date) and column.dtype == object:
        column = pd.to_datetime(column)
    if all(are_present):
        return column
    return (column.astype("Int64") if column.dtype == "int64" else column).where(are_present)


def time_as_text(moment: Any) -> str:
    moment = as_python(moment)
    if isinstance(moment, datetime) and not (moment.second or moment.microsecond):
        return f"{moment:%Y-%m-%d %H:%M}"
    return str(moment)
