"""`deap-csp possible`."""

from __future__ import annotations

import json
from typing import Any

import click

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.assumptions import assume_option, conditions_in, names_in
from deap_csp.cli.console import Exit
from deap_csp.cli.deadline import Deadline
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.progress import progress_line
from deap_csp.formats.assignments import as_json
from deap_csp.result import Status
from deap_csp.wording import printable


@click.command()
@assume_option
@click.option("--variable", metavar="NAME", multiple=True, help="Only this one. Can be repeated.")
@options.seed_option
@options.time_limit_option
@options.wall_limit_option
@options.problem_file
@options.format_option("text", "json")
def possible(
    file: str,
    colors: options.Colors,
    assume: tuple[str, ...],
    variable: tuple[str, ...],
    wall_limit: float | None,
    output_format: str,
    **settings: Any,
) -> Exit:
    """List the values that each variable of FILE has in some solution."""
    deadline = Deadline(wall_limit)
    if (problem := deadline.load(file, colors)) is None:
        found = deap_csp.Possibilities({})
    else:
        settings["assume"] = conditions_in(problem, assume)
        settings["variables"] = names_in(problem, variable, "--variable") if variable else None
        announce_compilation()
        with progress_line("asking") as callback:
            found = deap_csp.possible(
                problem, wall_limit=deadline.seconds_left, callback=callback, **settings
            )
    if output_format == "json":
        values = as_json({name: tuple(own) for name, own in found.items()})
        keys = dict(zip(found, values))
        summary = {"status": found.status, "complete": found.complete, "values": values}
        print(json.dumps({**summary, "undecided": [keys[name] for name in found.undecided]}))
    else:
        print(found.status)
        undecided = set(found.undecided)
        for name, own in found.items() if found.status is Status.SAT else ():
            doubt = " (and perhaps more)" * (name in undecided)
            print(printable(f"{name}: {', '.join(map(str, own))}{doubt}"))
    if found.interrupted:
        return Exit.INTERRUPTED
    return Exit.DECIDED if found.complete else Exit.UNDECIDED
