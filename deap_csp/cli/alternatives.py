"""`deap-csp alternatives`."""

from __future__ import annotations

import json
from typing import Any

import click

from deap_csp.cli import options
from deap_csp.cli.console import Exit
from deap_csp.cli.deadline import Deadline
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.progress import progress_line
from deap_csp.cli.solve import as_record, json_number, print_text
from deap_csp.model.problem import Problem
from deap_csp.parameters import Positive
from deap_csp.result import Status


@click.command()
@options.number_option("--count", Positive, "How many to find.  [default: 5]", default="5")
@options.number_option(
    "--differ", Positive, "In how many variables any two differ.  [default: 1]", default="1"
)
@options.seed_option
@options.time_limit_option
@options.wall_limit_option
@options.problem_file
@options.format_option("text", "json")
def alternatives(
    file: str, colors: options.Colors, wall_limit: float | None, output_format: str, **settings: Any
) -> Exit:
    """Find several good solutions of FILE that differ from each other, the best first."""
    from deap_csp.algorithms.calls import diversity

    deadline = Deadline(wall_limit)
    if (problem := deadline.load(file, colors)) is None:
        problem, found = Problem(), diversity.Alternatives(stop_reason="wall_limit")
    else:
        announce_compilation()
        with progress_line("searching") as callback:
            settings |= {"wall_limit": deadline.seconds_left, "callback": callback}
            found = diversity.alternatives(problem, **settings)
    if output_format == "json":
        summary = {"status": found.status, "proved": found.proved, "stop_reason": found.stop_reason}
        print(json.dumps(summary | {"results": [*map(as_record, found)]}, default=json_number))
    else:
        print(found.verdict())
        for number, result in enumerate(found, 1):
            print(f"\nAlternative {number}: ", end="")
            print_text(result, problem)
    if found.status is not Status.UNKNOWN:
        return Exit.DECIDED
    return Exit.INTERRUPTED if found.stop_reason == "interrupted" else Exit.UNDECIDED
