"""Times as positions on the horizontal axis, and its ticks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import partial
from typing import Any

from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, MaxNLocator

from deap_csp.model.schedules.times import as_python

_UNITS = "days", "hours", "minutes", "seconds"


class _Ticks(dates.AutoDateLocator):
    """Weeks begin on Mondays, where matplotlib would count them from the first of each month."""

    def __init__(self, zone: tzinfo | None, most: int) -> None:
        super().__init__(zone, minticks=max(2, 2 * most // 5), maxticks=most + 2)
        self.maxticks[dates.HOURLY] = 3 * most // 2  # times are shorter than dates
        self.most = most

    def __call__(self) -> Any:
        return sorted(set(super().__call__()))  # an hour that the clocks skip falls on the next

    def get_locator(self, dmin: Any, dmax: Any) -> Any:
        weeks = abs(dmax - dmin) / timedelta(weeks=1)
        if not 3 <= weeks <= 2 * self.most:
            return super().get_locator(dmin, dmax)
        mondays = dates.WeekdayLocator(dates.MO, 1 + (weeks > self.most), self.tz)
        mondays.set_axis(self.axis)
        return mondays


class _Calendar(Formatter):
    """Times over their day, or days over their year. The lower line shows where it changes."""

    def __init__(self, zone: tzinfo | None) -> None:
        self.zone = zone

    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{dates.num2date(x, self.zone):%a %d %b %Y %H:%M}"

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        moments = [dates.num2date(value, self.zone) for value in values]
        if all(moment.time() == time() for moment in moments):
            upper, lower = "%a %d %b", "%Y"
        else:
            upper, lower = "%H:%M" + ":%S" * any(it.second for it in moments), "%a %d %b %Y"
        formats = [lower, "%Z"] if self.zone is not None and "%H" in upper else [lower]
        below = [[moment.strftime(it) for it in formats] for moment in moments]
        news = (
            " ".join(part for part in parts if part not in before)
            for parts, before in zip(below, [[], *below])
        )
        return [f"{moment.strftime(upper)}\n{new}".strip() for moment, new in zip(moments, news)]


def set_up_time_axis(ax: Axes, times: Sequence[Any]) -> Callable[[Any], float]:
    """Make `ax` span `times`, and return the function from a time to its position."""
    first, last = as_python(min(times, default=0)), as_python(max(times, default=1))
    position: Callable[[Any], float] = float
    ticks = max(4, int(ax.bbox.width / ax.figure.dpi))  # one an inch
    if isinstance(first, date):
        zone = first.tzinfo if isinstance(first, datetime) else None
        position = dates.date2num
        ax.xaxis_date(zone)
        ax.xaxis.set_major_locator(_Ticks(zone, ticks))
        ax.xaxis.set_major_formatter(_Calendar(zone))
    elif isinstance(first, timedelta):
        name = next((it for it in _UNITS if last - first >= timedelta(**{it: 3})), _UNITS[-1])
        position = partial(_in_units, timedelta(**{name: 1}))
        ax.set_xlabel(name)
    else:
        ax.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True))
        ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    margin = (position(last) - position(first)) / 100 or 1
    ax.set_xlim(position(first) - margin, position(last) + margin)
    return position


def _in_units(unit: timedelta, moment: timedelta) -> float:
    return as_python(moment) / unit
