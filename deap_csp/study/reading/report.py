"""The files that sum a study up: three of CSV, and one page that needs no other file."""

from __future__ import annotations

import base64
import io
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import deap_csp
from deap_csp.study.folder import replace_file
from deap_csp.study.reading.measures import COSTS
from deap_csp.study.reading.plots import plot_convergence, plot_measure, plot_objective, plot_solved
from deap_csp.study.reading.results import Pooling, Results
from deap_csp.study.reading.tables import Grid, as_csv, definitions, summary_table, tests_table
from deap_csp.study.reading.verdict import deciding_cost, verdict
from deap_csp.study.records import ignored_in_words, unoptimised_in_words

_TEST_COLUMNS = ("instance", "measure", "first", "second", "A", "U", "p", "p_holm")
_MOST_ROWS = 2000


def write_report(study: Results, folder: Path) -> None:
    """Write the files into `folder`, each whole or not at all."""
    replace_file(folder / "summary.csv", as_csv(study.summary()))
    replace_file(folder / "overall.csv", as_csv(study.summary(None)))
    on_objective, tests = study.tests("objective"), _all_tests(study, "instance")
    replace_file(folder / "tests.csv", as_csv(on_objective + tests, _TEST_COLUMNS))
    replace_file(folder / "report.html", _page(study, on_objective, tests))


def budget_in_words(study: Results) -> str:
    """The limits of each run."""
    phrases = {"time_limit": "{:,g} s", "gap": "a gap of {:g}"}
    return ", ".join(
        phrases.get(limit, f"{{:,}} {limit.removeprefix('max_')}").format(amount)
        for limit, amount in study.budget.items()
        if amount is not None
    )


def cautions(study: Results) -> list[str]:
    """What a reader must know before trusting the pooled figures."""
    found = [ignored_in_words(*ignored) for ignored in study.ignored_parameters]
    if study.failures:
        found.append(
            f"{len(study.failures):,} of the runs failed and are in no measure: see "
            "failures.jsonl. The same command tries them again."
        )
    if len(sizes := study.run_counts()) > 1:
        found.append(
            f"The algorithms have from {min(sizes):,} to {max(sizes):,} runs on an instance, "
            "so compare them by instance, not overall."
        )
    if unseen := [entry for entry in study.entries if study.sample(entry).checks_incomplete]:
        found.append(
            f"The checks of {', '.join(unseen)} are incomplete: of those that a user's own "
            "operator makes, only the ones that pass through deap-csp are counted."
        )
    return found


def _all_tests(study: Results, by: Pooling) -> list[dict[str, Any]]:
    costs = dict.fromkeys([deciding_cost(study), *COSTS])
    return [row for cost in costs for row in study.tests(cost, by)]  # type: ignore[arg-type]


def _distinct_poolings(study: Results) -> list[Pooling]:
    """Those that part the instances in a way that no other table does."""
    first_with: dict[frozenset[frozenset[str]], Pooling] = {}
    for by in (None, "instance", "parameter", "group"):
        first_with.setdefault(frozenset(frozenset(names) for _, names in study.pools(by)), by)
    return [by for parts, by in reversed(first_with.items()) if parts and by is not None]


def _page(study: Results, on_objective: list[dict[str, Any]], tests: list[dict[str, Any]]) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    loader = PackageLoader("deap_csp.study.reading", "")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    overall, poolings = summary_table(study, None, intervals=True), _distinct_poolings(study)
    errors = Counter((record["entry"], record["error"]) for record in study.failures)
    return environment.get_template("report.html.jinja").render(
        study=study,
        title=study.folder.absolute().name,
        version=deap_csp.__version__,
        budget=budget_in_words(study),
        cautions=[*map(unoptimised_in_words, sorted(study.unoptimising)), *cautions(study)],
        verdict=verdict(study),
        overall=overall,
        definitions=definitions(study, overall),
        tables={by: summary_table(study, by, intervals=True) for by in poolings},
        objective_tests=tests_table(study.tests("objective", None), None),
        instance_objective_tests=tests_table(on_objective * ("instance" in poolings), "instance"),
        pooled_tests=tests_table(_all_tests(study, None), None),
        instance_tests=tests_table(tests if "instance" in poolings else [], "instance"),
        pictures=[(caption, _picture(study, plot)) for caption, plot in _plots(study)],
        entries=Grid(["name", "algorithm", "parameters"], list(_entry_rows(study)), 3),
        failures=Grid(["algorithm", "error", "runs"], [[*e, str(n)] for e, n in errors.items()], 2),
        most_rows=_MOST_ROWS,
    )


def _entry_rows(study: Results) -> Iterator[list[str]]:
    for name, entry in study.entries.items():
        settings = [f"{key}={value}" for key, value in entry["parameters"].items()]
        if entry["max_generations"] is not None:
            settings.append(f"max_generations={entry['max_generations']}")
        toolbox = ", with the user's toolbox" if entry["toolbox"] else ""
        yield [name, entry["algorithm"] + toolbox, ", ".join(settings)]


def _plots(study: Results) -> Iterator[tuple[str, Callable[..., Any]]]:
    """The plots that have something to show."""
    has_objectives = any(span.best is not None for span in study.spans.values())
    if has_objectives:
        yield "Objective against time", plot_objective
    if any(study.sample(entry).decided.any() for entry in study.entries):
        yield f"{'Proved' if study.spans else 'Solved'} against time", plot_solved
    if len(study.pools("parameter")) > 1:
        rows = study.summary("parameter")
        if has_objectives:
            yield f"Gap against {study.parameter_name}", partial(plot_measure, measure="gap")
        if any(row["solved"] for row in rows):
            yield f"Success against {study.parameter_name}", plot_measure
        elif any(row["ME"] for row in rows):
            yield f"Error against {study.parameter_name}", partial(plot_measure, measure="ME")
    histories = (record["history"] for record in study.records() if record["status"] != "UNSAT")
    if any(step["violations"] for history in histories for step in history):
        cost = deciding_cost(study)
        yield f"Convergence, by {cost}", partial(plot_convergence, x=cost)


def _picture(study: Results, plot: Callable[..., Any]) -> str:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    image = io.BytesIO()
    # As text, not outlines, so that the browser's fonts draw names in any script.
    with rc_context({"svg.fonttype": "none", "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        figure = Figure(figsize=(5.6, 3.8), layout="constrained")
        plot(study, figure.subplots())
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
