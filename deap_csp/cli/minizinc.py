"""`deap-csp minizinc`."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any

import click

from deap_csp.cli import options
from deap_csp.cli.deadline import Deadline
from deap_csp.cli.notices import announce_compilation
from deap_csp.formats.loading import load
from deap_csp.minizinc import configuration
from deap_csp.minizinc.protocol import Flags, Run
from deap_csp.parameters import Count, Positive

# Milliseconds of -t that go on starting Python and on printing. MiniZinc kills a solver that is
# about a second late, and its answer is then lost.
_RESERVE = 500


@click.command()
@click.argument("file", required=False)
@click.option("--install", is_flag=True, help="Put the configuration where MiniZinc always looks.")
@click.option("-a", "all_solutions", is_flag=True, help="Print all solutions, or all better ones.")
@options.number_option("-n", Count, "Stop after N solutions.")
@click.option("-i", "intermediate", is_flag=True, help="Print each better solution.")
@click.option("-f", is_flag=True, expose_value=False, help="Search freely, as it always does.")
@click.option("-s", "statistics", is_flag=True, help="Print statistics.")
@options.number_option("-p", Positive, "The number of cores to use.", default="1")
@options.number_option("-r", int, "The seed.")
@options.number_option("-t", Count, "Stop after MS milliseconds in all.", "MS")
@options.limit_option
def minizinc(
    file: str | None, install: bool, n: int | None, p: int, r: Any, t: int | None, **switches: bool
) -> None:
    """Print the folder for MZN_SOLVER_PATH, in which MiniZinc finds this solver.

    MiniZinc then calls this command with a FlatZinc FILE and the standard flags, and it answers
    by MiniZinc's protocol.
    """
    if file is not None and install:
        raise click.UsageError("--install takes no FILE")
    if file is not None:
        flags = Flags(most_solutions=n, jobs=p, seed=r, **switches)
        _answer(file, flags, Deadline((t - min(_RESERVE, t / 10)) / 1000 if t else None))
    elif install:
        print(f"Wrote {configuration.write_configuration(configuration.user_folder())}")
        print("Run 'deap-csp compile' once, so that no time limit is spent on compiling kernels.")
    else:
        print(configuration.write_configuration(configuration.own_folder()).parent)


def _answer(file: str, flags: Flags, deadline: Deadline) -> None:
    """MiniZinc takes any exit status but 0 for a failure, which a limit or a signal is not."""
    run, notice = Run(flags, _say), None
    with suppress(KeyboardInterrupt):
        with deadline.enforced():
            problem = load(file)
        notice = announce_compilation()
        run.search(problem, deadline.seconds_left)
    if notice is not None and notice.was_needed and deadline.seconds_left == 0:
        _excuse_compiling()
    run.finish()


def _excuse_compiling() -> None:
    """A kernel that takes longer than the limit would otherwise be cut off in every run."""
    from deap_csp.jit.ahead import compile_the_rest

    _say("% deap-csp spent some of the time limit on compiling kernels, which is needed once.")
    if compile_the_rest():
        _say("% That goes on in the background. In a minute or two, runs have all their time.")
    else:
        _say("% Run 'deap-csp compile' to finish that.")


def _say(text: str) -> None:
    sys.stdout.write(f"{text}\n")
    sys.stdout.flush()
