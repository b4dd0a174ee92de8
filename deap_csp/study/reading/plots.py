"""Plots. Each draws on the matplotlib axes given, or on new ones, and returns them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from deap_csp.errors import InputError
from deap_csp.parameters import checked
from deap_csp.study.reading.measures import COSTS
from deap_csp.study.reading.results import Cost, Results
from deap_csp.study.records import Record
from deap_csp.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Steps = list[tuple[float, float]]  # moments, and the value from each on
_MOST_POINTS = 400
_MARKERS = "osD^vPX"
_DASHES = ("-", "--", "-.", ":")
_MEASURES = {
    "SR": "success rate (%)",
    "AES": "evaluations to a solution (AES)",
    "ME": "mean error of failed runs (ME)",
    "ACE": "champion error, halfway (ACE)",
    "PAR2": "PAR2 (seconds)",
    "gap": "mean gap to the best seen (%)",
    "seconds_to_decide": "seconds of decided runs",
    **{cost: f"mean {cost}" for cost in COSTS},
}


def plot_solved(study: Results, ax: Axes | None = None, *, x: Cost = "seconds") -> Axes:
    """The share of each algorithm's runs that were decided within a time, or another cost."""
    ax, x, lines = _axes(ax), checked("x", x, Cost), {}
    samples = {entry: study.sample(entry) for entry in study.entries_that_count(x)}
    spent = np.concatenate([np.empty(0), *(sample[x] for sample in samples.values())])
    first, last = (spent[spent > 0].min() / 2, spent.max() * 1.2) if spent.size else (1, 10)
    for entry, sample in samples.items():
        costs = np.sort(sample[x][sample.decided]).clip(min=first)
        steps = np.unique(np.linspace(0, len(costs), _MOST_POINTS).round().astype(int))
        shares = 100 * np.append(steps, len(costs)) / len(sample)
        moments = np.append(np.append(first, costs)[steps], last)
        (lines[entry],) = ax.step(moments, shares, where="post", **_style(study, entry))
    decided = "proved optimal or unsolvable" if study.spans else "solved or proved unsolvable"
    ax.set(xscale="log", xlabel=x, ylabel=f"runs {decided} (%)", ylim=(-3, 103))
    ax.set_xlim(first, max(last, 100 * first))  # with under two decades, the labels would collide
    return _finish(ax, lines)


def plot_convergence(
    study: Results,
    ax: Axes | None = None,
    *,
    x: Literal["evaluations", "seconds"] = "evaluations",
    failed_only: bool = False,
    instances: Iterable[str] | None = None,
) -> Axes:
    """The mean error of the best assignment so far. With `failed_only` it is ACE.

    A curve starts where most of its runs have an assignment; the rest count with their first.
    """
    ax, x = _axes(ax), checked("x", x, Literal["evaluations", "seconds"])
    statuses = ("UNKNOWN",) if failed_only else ("UNKNOWN", "SAT")

    def errors(record: Record) -> Steps:
        history = record["history"] if record["status"] in statuses else []
        return [(step[x], step["violations"]) for step in history]

    lines = _draw_means(
        study, ax, x, list(study.instances if instances is None else instances), errors
    )
    ax.set(xscale="log", xlabel=x, ylabel=f"champion error{' of failed runs' * failed_only}")
    if lines and not failed_only:
        ax.set_yscale("symlog", linthresh=1, linscale=0.5)
        ax.yaxis.set_major_formatter("{x:g}")
    ax.set_ylim(bottom=-0.05)  # a curve at 0 must not hide behind the axis
    return _finish(ax, lines)


def plot_objective(
    study: Results,
    ax: Axes | None = None,
    *,
    x: Literal["seconds", "evaluations"] = "seconds",
    instances: Iterable[str] | None = None,
) -> Axes:
    """The mean gap of the best solution so far to the best seen, over the runs that found one.

    A curve starts where most of its runs have a solution; the rest count with their first.
    """
    x = checked("x", x, Literal["seconds", "evaluations"])
    names = [
        name for name in (study.spans if instances is None else instances) if name in study.spans
    ]
    if not names:
        raise InputError("there is no instance with an objective to plot")
    ax = _axes(ax)
    lines = _draw_means(
        study,
        ax,
        x,
        names,
        lambda record: study.spans[record["instance"]].gaps_over_time(record, x),
    )
    ax.set(xscale="log", xlabel=x, ylabel="gap to the best seen (%)")
    gaps = np.concatenate([[1.0], *(line.get_ydata() for line in lines.values())])
    least = 10 ** math.floor(math.log10(max(gaps[gaps > 0].min(), 1e-3)))
    ax.set_yscale("symlog", linthresh=least, linscale=0.5)
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set_ylim(-least / 10, 1.5 * np.nanmax(gaps))  # a curve at 0 must not hide behind the axis
    return _finish(ax, lines)


def _draw_means(
    study: Results, ax: Axes, x: str, names: list[str], steps_of: Callable[[Record], Steps]
) -> dict[str, Any]:
    """For each entry, the mean of its runs' step functions on the named instances."""
    entries, wanted = study.entries_that_count(x), set(names)
    last = max((study.sample(entry, names)[x].max(initial=0) for entry in entries), default=0)
    first = 1 if x == "evaluations" else 1e-5
    moments = np.geomspace(first, max(last, 10 * first), _MOST_POINTS)
    totals, counts = {entry: np.zeros(len(moments)) for entry in entries}, dict.fromkeys(entries, 0)
    started = {entry: np.zeros(len(moments)) for entry in entries}
    for record in study.records():
        entry = record["entry"]
        if entry in totals and record["instance"] in wanted and (steps := steps_of(record)):
            times, values = np.array(steps, dtype=np.float64).T
            passed = np.searchsorted(times, moments, side="right")
            started[entry] += passed > 0
            totals[entry] += values[np.maximum(passed - 1, 0)]
            counts[entry] += 1
    lines = {}
    for entry in filter(counts.get, entries):
        totals[entry][2 * started[entry] <= counts[entry]] = math.nan
        (lines[entry],) = ax.plot(moments, totals[entry] / counts[entry], **_style(study, entry))
    return lines


def plot_measure(study: Results, ax: Axes | None = None, *, measure: str = "SR") -> Axes:
    """Success, or another measure, against the instances' parameter, with 95% intervals."""
    if measure not in _MEASURES:
        raise InputError(f"measure must be one of {', '.join(_MEASURES)}, not {measure!r}")
    rows, lines = study.summary("parameter"), {}
    if not rows:
        raise InputError("no instance of the study has a parameter; see Instance(parameter=)")
    ax = _axes(ax)
    for index, entry in enumerate(study.entries):
        own = [row for row in rows if row["algorithm"] == entry]
        places, means, lows, highs = (
            [math.nan if row.get(column) is None else row[column] for row in own]
            for column in ("parameter", measure, f"{measure}_low", f"{measure}_high")
        )
        style, marker = _style(study, entry), _MARKERS[index % len(_MARKERS)]
        if not np.isnan(means).all():
            (lines[entry],) = ax.plot(places, means, marker=marker, markersize=4, **style)
            ax.fill_between(places, lows, highs, color=style["color"], alpha=0.12, linewidth=0)
    ax.set_xlabel(printable(study.parameter_name), parse_math=False)
    ax.set_ylabel(_MEASURES[measure])
    if all(isinstance(row["parameter"], int) for row in rows):
        from matplotlib.ticker import MaxNLocator

        if isinstance(ticks := ax.xaxis.get_major_locator(), MaxNLocator):
            ticks.set_params(integer=True)
    if measure == "SR":
        ax.set_ylim(-3, 103)
    return _finish(ax, lines)


def plot_logbook(logbook: Any, ax: Axes | None = None) -> Axes:
    """Each statistic of a DEAP `Logbook`, or of a `Result`'s, against the generation."""
    logbook = getattr(logbook, "logbook", logbook)
    if not logbook:
        raise InputError("there is no logbook to plot: the run had no generations")
    ax, lines = _axes(ax), {}
    chapters = {f"{name} ": chapter for name, chapter in getattr(logbook, "chapters", {}).items()}
    for prefix, rows in {"": logbook, **chapters}.items():
        generations = [row.get("gen", index) for index, row in enumerate(rows)]
        for column in dict.fromkeys(key for row in rows for key in row):
            values = [np.ravel(row.get(column, math.nan)) for row in rows]
            is_number = all(value.size == 1 and value.dtype.kind in "iuf" for value in values)
            if is_number and column not in ("gen", "nevals", "evals"):
                (lines[f"{prefix}{column}"],) = ax.plot(generations, np.concatenate(values))
    ax.set(xlabel="generation", ylabel="fitness")
    return _finish(ax, lines)


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _style(study: Results, entry: str) -> dict[str, Any]:
    """The same in every plot of a study, and told apart without colour too."""
    index = list(study.entries).index(entry)
    return {"color": f"C{index % 10}", "linestyle": _DASHES[index % len(_DASHES)]}


def _finish(ax: Axes, lines: dict[str, Any]) -> Axes:
    ax.grid(alpha=0.25)
    if not lines:
        ax.text(0.5, 0.5, "no data", ha="center", transform=ax.transAxes)
        return ax
    # Names are set afterwards: matplotlib hides one that starts with _, and reads $...$ as maths.
    legend = ax.legend(list(lines.values()), ["-"] * len(lines), fontsize="small")
    for text, (name, line) in zip(legend.get_texts(), lines.items()):
        line.set_label(name)
        text.set(text=printable(name), parse_math=False)
    return ax
