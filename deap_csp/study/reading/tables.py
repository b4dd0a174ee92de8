"""A study's numbers as tables for people, and as CSV for programs."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from deap_csp.study.reading.measures import COSTS
from deap_csp.study.reading.results import POOLED_BY, Pooling, Results
from deap_csp.wording import figures, printable

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


class Grid(NamedTuple):
    """Cells as text. The first `labels` columns hold names, and the rest numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1


def number(value: float | None) -> str:
    """Three significant digits, or all of the whole ones. No data is blank."""
    if value is None:
        return ""
    if abs(value) >= 1e9:
        return f"{value:.2e}"
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _objective(value: Any) -> str:
    """In full: solutions may differ in the last digit alone."""
    return (
        "" if value is None else f"{value:,}" if isinstance(value, int | float) else figures(value)
    )


def _mean_objective(value: float | None) -> str:
    if not isinstance(value, float):
        return _objective(value)
    return f"{value:,.1f}" if abs(value) >= 1000 else f"{value:.5g}"


def summary_table(study: Results, by: Pooling, intervals: bool) -> Grid:
    """The measures that have data. With `intervals`, a cell has its own on a second line."""
    rows = study.summary(by)
    counting = {cost: study.entries_that_count(cost) for cost in COSTS}
    counting["AES"] = counting["evaluations"]

    def cell(row: dict[str, Any], measure: str) -> str:
        if row["algorithm"] not in counting.get(measure, study.entries):
            return ""
        if measure == "checks" and row["checks_incomplete"]:
            return _incomplete(row[measure])
        shown = {"best": _objective, "mean": _mean_objective}.get(measure, number)
        if intervals and row.get(f"{measure}_low") is not None:
            low, high = shown(row[f"{measure}_low"]), shown(row[f"{measure}_high"])
            return shown(row[measure]) + f"\n{low} – {high}" * (low != high)
        return shown(row[measure])

    counts = ["runs"]
    counts += ["failed"] * any(row["failed"] for row in rows)
    counts += ["decided"] * any(row["decided"] != row.get("optimal", row["solved"]) for row in rows)
    quality = ["best", "mean", "gap", "optimal"] if study.spans else []
    measures = [*counts, "SR", *quality, "AES", "ME", "ACE", "PAR2", *COSTS]
    measures = [name for name in measures if any(cell(row, name) for row in rows)]
    labels = ["algorithm"] if by is None else [by, "algorithm"]
    if by == "instance" and intervals:
        for pooling in ("parameter", "group"):
            if study.pools(pooling):
                labels.insert(1, pooling)
                for row in rows:
                    value = study.instances[row["instance"]][POOLED_BY[pooling]]
                    row[pooling] = "" if value is None else value
    titles = {"SR": "SR %", "gap": "gap %", "parameter": study.parameter_name}
    return Grid(
        [titles.get(name, name) for name in labels + measures],
        [[str(row[n]) for n in labels] + [cell(row, n) for n in measures] for row in rows],
        len(labels),
    )


def objective_table(study: Results) -> Grid:
    """Each algorithm's objective on each instance that has one."""
    grid = summary_table(study, "instance", intervals=False)
    wanted = ("instance", "algorithm", "SR %", "best", "mean", "gap %", "optimal")
    columns = [index for index, title in enumerate(grid.header) if title in wanted]
    rows = [[row[index] for index in columns] for row in grid.rows if row[0] in study.spans]
    return Grid([grid.header[index] for index in columns], rows, grid.labels)


def definitions(study: Results, grid: Grid) -> dict[str, str]:
    """What the columns of a summary table mean, for those that it has."""
    columns = list(grid.header[grid.labels :])
    if "gap %" in columns and "best" not in columns:  # they are in the tables by instance
        columns.insert(columns.index("gap %"), "best")
    samples = map(study.sample, study.entries)
    has_other_unit = any((sample["constraints"] != sample["edges"]).any() for sample in samples)
    meanings = {
        "failed": "runs that ended in an error; they are in no measure",
        "decided": "runs that found a solution or proved that there is none"
        + "; with an objective, the solution must be proved optimal" * bool(study.spans)
        + ", or within the gap" * bool(study.spans and "gap" in study.budget),
        "best": "the best objective of the runs on an instance, beside their mean",
        "gap %": "how far a run's objective is from the best of all runs on its instance: "
        "the mean over the runs that found a solution"
        + "; with priorities, at the highest on which any runs differ"
        * any(span.senses for span in study.spans.values()),
        "optimal": "runs that proved their solution optimal",
        "SR %": "success rate: the percentage of runs that found a solution",
        "AES": f"average evaluations to a {'first ' * bool(study.spans)}solution, "
        "over the runs that found one",
        "ME": "mean error: the constraints left violated by the runs that "
        + ("found no solution" if study.spans else "stayed undecided"),
        "ACE": f"average champion error: the error of those runs after {study.halfway or 0:,} "
        "evaluations"
        + "; unlike ME, it counts all constraints on one pair of variables as one"
        * has_other_unit,
        "PAR2": "mean seconds, an undecided run counting as twice the time limit",
    }
    found = {column: meanings[column] for column in columns if column in meanings}
    if costs := [column for column in columns if column in COSTS]:
        found[", ".join(costs)] = "means over all runs, so one that gives up early looks cheap"
    return found


def tests_table(tests: list[dict[str, Any]], by: Pooling) -> Grid:
    """Rows of `Study.tests`, with the figures that each test used. All-tied rows say nothing."""
    on_objective = bool(tests) and tests[0]["measure"] == "objective"
    titles = ("solved", "median gap %") if on_objective else ("decided", "median")

    def median(test: dict[str, Any], side: str) -> str:
        if (value := test[f"{side}_median"]) is None:
            return "no solution" if on_objective else "undecided"
        return _incomplete(value) if test[f"{side}_incomplete"] else number(value)

    labels = ["measure", "first", "second"] if by is None else ["measure", by, "first", "second"]
    sides = "first", "second"
    rows = [
        [
            *(str(test[name]) for name in labels),
            test["better"] or "neither",
            *(f"{test[f'{side}_decided']:,} of {test[f'{side}_runs']:,}" for side in sides),
            *(median(test, side) for side in sides),
            f"{test['A']:.3f}",
            f"{test['U']:,.1f}",
            *map(number, (test["p"], test["p_holm"])),
        ]
        for test in tests
        if test["first_decided"] or test["second_decided"]
    ]
    figures = [f"{side} {figure}" for figure in titles for side in sides]
    return Grid([*labels, "better", *figures, "A", "U", "p", "p (Holm)"], rows, len(labels) + 1)


def _incomplete(checks: float) -> str:
    return f"{number(checks)}+ (incomplete)"


def as_text(grid: Grid) -> str:
    """Aligned columns that are never cut short, however narrow the terminal."""
    from rich.cells import cell_len

    lines = [[printable(cell) for cell in row] for row in (grid.header, *grid.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])

    def padded(cell: str, column: int) -> str:
        padding = " " * (widths[column] - cell_len(cell))
        return cell + padding if column < grid.labels else padding + cell

    return "\n".join("  ".join(map(padded, row, range(len(row)))).rstrip() for row in lines)


def as_csv(rows: list[dict[str, Any]], columns: Sequence[str] = ()) -> str:
    """Full precision, no data as an empty cell, and no name that a spreadsheet would run."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(rows[0] if rows else columns)
    for row in rows:
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
            for cell in row.values()
        )
    return text.getvalue()
