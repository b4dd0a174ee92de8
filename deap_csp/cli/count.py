"""`deap-csp count`."""

from __future__ import annotations

from decimal import Decimal

import click

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.assumptions import assume_option, conditions_in
from deap_csp.cli.console import Exit, notify
from deap_csp.cli.deadline import Deadline, OutOfTime
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.progress import progress_line


@click.command()
@assume_option
@options.time_limit_option
@options.wall_limit_option
@options.problem_file
@options.format_option("text", "json")
def count(
    file: str,
    colors: options.Colors,
    assume: tuple[str, ...],
    time_limit: float | None,
    wall_limit: float | None,
    output_format: str,
) -> Exit:
    """Count the solutions of the problem in FILE."""
    deadline = Deadline(wall_limit)
    try:
        with deadline.enforced():
            problem = deap_csp.load(file, colors)
        assumed = conditions_in(problem, assume)
        announce_compilation()
        with progress_line("counting") as callback:
            number = deap_csp.count(
                problem,
                time_limit,
                assume=assumed,
                wall_limit=deadline.seconds_left,
                callback=callback,
            )
    except (TimeoutError, OutOfTime) as error:
        notify(str(error) or "the wall limit came before the file was read")
        print('{"solutions": null}' if output_format == "json" else "UNKNOWN")
        return Exit.UNDECIDED
    digits = str(Decimal(number))  # `str` refuses an int of over 4,300 digits
    print(f'{{"solutions": {digits}}}' if output_format == "json" else digits)
    return Exit.DECIDED
