"""An assignment as a table, in which a name such as (nurse, day) is a row and a column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

from deap_csp.display.markup import table

_MOST_COLUMNS = 14


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas: pip install pandas") from None
    return pandas


class Pivot:
    """The names that are tuples of the commonest length have cells; the last part is the column.

    Rows and columns keep the problem's order.
    """

    def __init__(self, assignment: Mapping[Any, Any]) -> None:
        lengths = Counter(len(it) for it in assignment if isinstance(it, tuple) and len(it) > 1)
        length = max(lengths, key=lengths.__getitem__, default=None)
        self.rows: dict[Any, dict[Any, Any]] = {}
        self.others: dict[Any, Any] = {}
        columns = []
        for name, value in assignment.items():
            if isinstance(name, tuple) and len(name) == length:
                self.rows.setdefault(name[0] if length == 2 else name[:-1], {})[name[-1]] = value
                columns.append(name[-1])
            else:
                self.others[name] = value
        self.columns = list(dict.fromkeys(columns))

    def as_frame(self) -> Any:
        """The cells; or, if there are none, a row for each variable."""
        pd = import_pandas()
        if not self.rows:
            return pd.DataFrame({"value": list(self.others.values())}, index=list(self.others))
        cells = [[row.get(column) for column in self.columns] for row in self.rows.values()]
        return pd.DataFrame(cells, index=pd.Index(list(self.rows)), columns=pd.Index(self.columns))

    def as_html(self) -> str:
        """The top left corner, and the first of the other variables."""
        shown, rest = self.columns[:_MOST_COLUMNS], self.columns[_MOST_COLUMNS:]
        header = ["", *shown] + [f"and {len(rest):,} more"] * bool(rest)
        lines = (
            [label, *(row.get(column, "") for column in shown)] + ["…"] * bool(rest)
            for label, row in self.rows.items()
        )
        others = table(["variable", "value"], self.others.items(), len(self.others))
        return table(header, lines, len(self.rows)) + others
