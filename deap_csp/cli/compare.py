"""`deap-csp compare`."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import PurePath
from typing import Any

import click

from deap_csp import study
from deap_csp.cli import options
from deap_csp.cli.console import Exit, notify
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.objectives import gap_option
from deap_csp.errors import InputError
from deap_csp.parameters import Positive, checked
from deap_csp.study.reading.report import budget_in_words, cautions
from deap_csp.study.reading.tables import as_text, definitions, objective_table, summary_table
from deap_csp.study.running.entries import parse_entry
from deap_csp.wording import counted, printable

_MOST_INSTANCES_SHOWN = 12


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--algorithms",
    "-a",
    metavar="A,B",
    multiple=True,
    required=True,
    help="Names from 'deap-csp algorithms'. One with parameters: ga:population_size=50:name=small.",
)
@options.number_option(
    "--runs", Positive, "Runs of each on each file.  [default: 10]", default="10"
)
@click.option("--out", metavar="DIR", required=True, help="The folder of the study.")
@options.number_option(
    "--seed", int, "Every run's seed follows from it.  [default: 0]", default="0"
)
@options.time_limit_option
@options.max_evaluations_option
@options.max_generations_option
@options.max_nodes_option
@gap_option
@options.set_option("A parameter for each of the algorithms that has it.")
@click.option(
    "--parameter",
    metavar="NAME=REGEX",
    help="Plot success against the number that REGEX finds in each file's name: 'n=frb(\\d+)'.",
)
@options.number_option("--jobs", Positive, "The number of local processes.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
@options.colors_option
@options.limit_option
def compare(
    files: tuple[str, ...],
    algorithms: tuple[str, ...],
    parameters: dict[str, str],
    parameter: str | None,
    **settings: Any,
) -> Exit:
    """Run algorithms on files many times, under equal budgets, and report.

    They are compared by objective where the files have one, and otherwise by what it takes to
    decide. With no limit, each run gets 100,000 evaluations. The same command resumes a study, and
    more runs, files or algorithms extend it. The exit status is 3 if a run failed with an error.
    """
    entries = _entries(",".join(algorithms).split(","), parameters)
    instances: Any = files
    if parameter is not None:
        settings["parameter_name"], instances = _with_parameter(files, parameter)
    announce_compilation()
    try:
        with _warnings_shown():
            done = study.compare(instances, entries, report=False, **settings)
    except KeyboardInterrupt:
        notify("interrupted; the finished runs are saved, and the same command does the rest")
        return Exit.INTERRUPTED
    done.write_report()
    table = summary_table(done, None, intervals=False)
    print(f"{printable(done.verdict())}\n\n{as_text(table)}\n")
    if done.spans and 1 < len(done.instances) <= _MOST_INSTANCES_SHOWN:
        print(f"{as_text(objective_table(done))}\n")
    for column, meaning in definitions(done, table).items():
        print(f"{column}: {meaning}")
    sizes = f"{counted(len(done), 'run')} on {counted(len(done.instances), 'instance')}"
    print(f"\n{sizes}, each limited to {budget_in_words(done)}.")
    print(printable(f"Intervals, tests and plots: {done.folder / 'report.html'}"))
    for caution in cautions(done):
        notify(f"warning: {caution}")
    return Exit.UNDECIDED if done.failures else Exit.DECIDED


def _entries(texts: list[str], shared: dict[str, str]) -> list[study.Entry]:
    from deap_csp.algorithms.registry import find_algorithm

    entries, unused = [], set(shared)
    for algorithm, own in map(parse_entry, texts):
        known = {field.name for field in fields(find_algorithm(algorithm).parameters)}
        unused -= known
        keywords: dict[str, Any] = {name: shared[name] for name in known & shared.keys()} | own
        entries.append(study.Entry(algorithm, **keywords))
    if unused:
        raise InputError(f"--set: none of the algorithms has a parameter {min(unused)!r}")
    return entries


def _with_parameter(files: tuple[str, ...], text: str) -> tuple[str, list[study.Instance]]:
    name, _, expression = text.partition("=")
    if not name or not expression:
        raise InputError(f"--parameter takes NAME=REGEX, not {text!r}")
    try:
        pattern = re.compile(expression)
    except re.error as error:
        raise InputError(f"--parameter: {expression!r} is no regular expression: {error}") from None
    instances = []
    for file in files:
        if not (found := pattern.search(PurePath(file).name)):
            raise InputError(f"--parameter: {expression!r} does not match the name of {file}")
        value = checked(f"{name} of {file}", found[min(1, pattern.groups)], int | float)
        instances.append(study.Instance(file, parameter=value))
    return name, instances


class _Notifier(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        notify(f"warning: {record.getMessage()}")


@contextmanager
def _warnings_shown() -> Iterator[None]:
    log, handler = logging.getLogger("deap_csp.study"), _Notifier()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
