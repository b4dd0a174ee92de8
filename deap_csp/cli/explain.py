"""`deap-csp explain`."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import click

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.assumptions import assume_option, conditions_in
from deap_csp.cli.console import Exit, as_records, print_constraints
from deap_csp.cli.deadline import Deadline
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.progress import progress_line
from deap_csp.model.problem import Problem
from deap_csp.result import Status

if TYPE_CHECKING:
    from deap_csp import Explanation


@click.command()
@assume_option
@options.seed_option
@options.time_limit_option
@options.wall_limit_option
@options.problem_file
@options.format_option("text", "json")
def explain(
    file: str, colors: options.Colors, wall_limit: float | None, output_format: str, **settings: Any
) -> Exit:
    """Name constraints of FILE that conflict, and from which none can be dropped."""
    deadline = Deadline(wall_limit)
    if (problem := deadline.load(file, colors)) is None:
        problem, conflict = Problem(), deap_csp.Explanation((), Status.UNKNOWN)
    else:
        settings["assume"] = conditions_in(problem, settings["assume"])
        announce_compilation()
        with progress_line("explaining") as callback:
            conflict = deap_csp.explain(
                problem, wall_limit=deadline.seconds_left, callback=callback, **settings
            )
    if output_format == "json":
        listed = as_records(conflict)
        summary = {"status": conflict.status, "minimal": conflict.minimal, "constraints": listed}
        print(json.dumps(summary))
    else:
        print(conflict.status)
        print(_verdict(conflict, problem))
        print_constraints(conflict)
    if conflict.interrupted:
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if conflict.status is Status.UNKNOWN else Exit.DECIDED


def _verdict(conflict: Explanation, problem: Problem) -> str:
    if conflict:
        return conflict.verdict().removesuffix(".") + ":"
    if conflict.status is Status.UNSAT:
        empty = [name for name, domain in problem.domains.items() if not domain]
        return f"No constraint is at fault: these variables have empty domains: {empty}"
    return conflict.verdict()
