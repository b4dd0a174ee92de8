"""`deap-csp solve`."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import fields
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import click

import deap_csp
from deap_csp.cli import options
from deap_csp.cli.assumptions import assume_option, conditions_in
from deap_csp.cli.console import Exit, print_constraints
from deap_csp.cli.deadline import Deadline, OutOfTime
from deap_csp.cli.notices import announce_compilation
from deap_csp.cli.objectives import (
    ObjectiveLines,
    exact_option,
    print_wishes_not_granted,
    sufficiency_options,
)
from deap_csp.cli.progress import progress_line
from deap_csp.errors import InputError
from deap_csp.formats.assignments import as_json, as_v_line, read_start
from deap_csp.formats.loading import original_problem, read_instance
from deap_csp.model.problem import Problem
from deap_csp.parameters import Positive, build_parameters
from deap_csp.randomness import draw_seed
from deap_csp.result import Progress, Result, Status
from deap_csp.wording import counted, printable, standing, summary

_MOST_BROKEN_SHOWN = 50
# What the readers, the limits and the compiler say of all that they know and do not take.
_REFUSAL = re.compile(" not supported|, above the limit of |^constraint ")
_S_LINES = {Status.SAT: "SATISFIABLE", Status.UNSAT: "UNSATISFIABLE", Status.UNKNOWN: "UNKNOWN"}


@click.command()
@click.option(
    "--algorithm",
    "-a",
    metavar="NAME",
    default="auto",
    show_default=True,
    help="One of 'deap-csp algorithms'.",
)
@options.set_option("A parameter of the algorithm; see 'deap-csp algorithms NAME'.")
@click.option(
    "--start", metavar="FILE", help="Begin at this assignment, in a form that 'verify' reads."
)
@exact_option("--change-cost", "What each change to the start adds to the objective.")
@sufficiency_options
@assume_option
@options.seed_option
@options.time_limit_option
@options.wall_limit_option
@options.max_evaluations_option
@options.max_generations_option
@options.max_nodes_option
@options.number_option("--jobs", Positive, "The number of cores to use.", default="1")
@options.problem_file
@options.format_option("text", "json", "xcsp")
def solve(
    file: str,
    colors: options.Colors,
    algorithm: str,
    parameters: dict[str, Any],
    output_format: str,
    start: str | None,
    seed: int | None,
    wall_limit: float | None,
    **settings: Any,
) -> Exit:
    """Find a solution of the problem in FILE, or prove that there is none.

    With an objective or wishes, it goes on to better solutions until one is proved the best.
    At a limit, on Ctrl-C or on SIGTERM, it prints the best assignment so far.
    """
    deadline, is_xcsp = Deadline(wall_limit), output_format == "xcsp"
    seed = draw_seed() if seed is None else seed
    lines = ObjectiveLines()
    try:
        with _owning_up(file) if is_xcsp else nullcontext():
            if file == start == "-":
                raise InputError("only one of FILE and the start can come from standard input")
            if is_xcsp and settings["change_cost"] is not None:
                raise InputError("--format xcsp reports the file's own objective: no --change-cost")
            with deadline.enforced():
                # Other tools check `v` lines against the file, so those use its own ids and values.
                instance = read_instance(file, colors)
                problem = instance.problem if is_xcsp else original_problem(instance, file)
            if start is not None:
                settings["start"] = read_start(start, instance, file, problem)
            settings["assume"] = conditions_in(problem, settings["assume"])
            del instance  # with a legend, it holds a second copy of the problem
            announce_compilation()
            _check_parameters(algorithm, parameters)
            with progress_line(algorithm) as show:
                callback = partial(_tell, lines, show) if is_xcsp and problem.sense else show
                settings |= {"wall_limit": deadline.seconds_left, "callback": callback}
                result = deap_csp.solve(problem, algorithm, seed=seed, **(settings | parameters))
    except KeyboardInterrupt as stop:
        reason = "wall_limit" if isinstance(stop, OutOfTime) else "interrupted"
        problem, result = Problem(), Result.unstarted(algorithm, seed, reason, {})
    if output_format == "json":
        print(json.dumps(as_record(result), default=json_number))
    elif output_format == "xcsp":
        lines.tell(result.objective)
        _print_xcsp(result)
    else:
        print_text(result, problem)
    if result.stop_reason == "interrupted" and result.objective is None:
        return Exit.INTERRUPTED
    return Exit.UNDECIDED if result.status is Status.UNKNOWN else Exit.DECIDED


def _tell(
    lines: ObjectiveLines, show: Callable[[Progress], None] | None, progress: Progress
) -> None:
    lines.tell(progress.objective)
    if show is not None:
        show(progress)


@contextmanager
def _owning_up(file: str) -> Iterator[None]:
    """The competitions want an `s` line however a run ends, and a word for a refused sound file."""
    try:
        yield
    except Exception as error:
        is_refusal = isinstance(error, InputError) and _REFUSAL.search(
            str(error).removeprefix(file)
        )
        print("s", "UNSUPPORTED" if is_refusal else "UNKNOWN")
        raise


def _check_parameters(algorithm: str, parameters: dict[str, str]) -> None:
    """`solve` would take a name such as `toolbox` for one of its own arguments."""
    from deap_csp.algorithms.registry import find_algorithm

    build_parameters(find_algorithm(algorithm).parameters, parameters, algorithm)


def print_text(result: Result, problem: Problem) -> None:
    print(result.status)
    if result.assignment:
        lines = (printable(f"{name} = {value}") for name, value in result.assignment.items())
        print("\n".join(lines))
    if result.assignment is not None and result.violations:
        print(f"This is the best assignment found. It breaks {_broken(result)}:")
        print_constraints(problem.violated(result.assignment), _MOST_BROKEN_SHOWN)
    if result.assignment is not None and result.objective is not None:
        print_wishes_not_granted(problem, result.assignment, _MOST_BROKEN_SHOWN)
        print(f"Objective: {standing(result)}")
    if result.changes is not None:
        print(f"Changes to the start: {result.changes:,}")
    print(f"({summary(result)})")


def _broken(result: Result) -> str:
    return counted(result.violations or 0, "constraint")


def as_record(result: Result) -> dict[str, Any]:
    record = {field.name: getattr(result, field.name) for field in fields(result)}
    del record["logbook"]
    record["assignment"] = None if result.assignment is None else as_json(result.assignment)
    record["history"] = [improvement._asdict() for improvement in result.history]
    for entry, improvement in zip(record["history"], result.history):
        if improvement.objective is not None:
            entry |= {"objective": improvement.objective, "bound": improvement.bound}
    return record


def json_number(number: Any) -> Any:
    """One of numpy's scalars, or a fraction that no float holds, which becomes "1/3"."""
    return str(number) if isinstance(number, (Fraction, Decimal)) else number.item()


def _print_xcsp(result: Result) -> None:
    print("s", "OPTIMUM FOUND" if result.optimal else _S_LINES[result.status])
    if result.assignment is not None and result.status is Status.SAT:
        print(as_v_line(result.assignment, result.objective, result.optimal))
        if result.objective is not None:
            print(f"c objective {standing(result)}")
    elif result.assignment is not None:
        # Only a solution may stand on a `v` line.
        values = " ".join(map(str, result.assignment.values()))
        print(f"c the best assignment found breaks {_broken(result)}: {values}")
    print(f"c {summary(result)}")
