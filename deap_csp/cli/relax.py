"""`deap-csp relax`."""

from __future__ import annotations

import json
from fnmatch import fnmatchcase
from typing import Any

import click

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.assumptions import assume_option, conditions_in
from deap_csp.cli.console import Exit, as_records, print_constraints
from deap_csp.cli.deadline import Deadline
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.progress import progress_line
from deap_csp.errors import InputError
from deap_csp.formats.assignments import as_json
from deap_csp.model.constraint import Constraint
from deap_csp.model.problem import Problem
from deap_csp.result import Status


@click.command()
@click.option(
    "--among",
    metavar="NAME",
    multiple=True,
    help="Only constraints of this name may go; * matches any text. Can be repeated.",
)
@assume_option
@options.seed_option
@options.time_limit_option
@options.wall_limit_option
@options.problem_file
@options.format_option("text", "json")
def relax(
    file: str,
    colors: options.Colors,
    among: tuple[str, ...],
    assume: tuple[str, ...],
    wall_limit: float | None,
    output_format: str,
    **settings: Any,
) -> Exit:
    """Name as few constraints of FILE as must go for it to have a solution."""
    deadline = Deadline(wall_limit)
    if (problem := deadline.load(file, colors)) is None:
        dropped = deap_csp.Relaxation()
    else:
        settings["assume"] = conditions_in(problem, assume)
        settings["among"] = [it for text in among for it in _named(problem, text)] or None
        announce_compilation()
        with progress_line("relaxing") as callback:
            dropped = deap_csp.relax(
                problem, wall_limit=deadline.seconds_left, callback=callback, **settings
            )
    if output_format == "json":
        summary = {"status": dropped.status, "optimal": dropped.optimal, "bound": dropped.bound}
        assignment = dropped.assignment and as_json(dropped.assignment)
        print(json.dumps({**summary, "constraints": as_records(dropped), "assignment": assignment}))
    else:
        print(dropped.status)
        print(dropped.verdict())
        print_constraints(dropped)
    if dropped.status is not Status.UNKNOWN:
        return Exit.DECIDED
    return Exit.INTERRUPTED if dropped.interrupted else Exit.UNDECIDED


def _named(problem: Problem, text: str) -> list[Constraint]:
    pattern = text.replace("[", "[[]")  # as in x[0], which is no set of characters
    found = [it for it in problem.constraints if fnmatchcase(str(it.name), pattern)]
    if not found:
        raise InputError(f"--among: the problem has no hard constraint {text!r}")
    return found
