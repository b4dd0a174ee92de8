"""What commands say of an objective and of wishes."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from itertools import groupby
from operator import attrgetter
from typing import Any

import click

from deap_csp.cli.console import print_constraints
from deap_csp.cli.options import Command, number_option
from deap_csp.errors import InputError
from deap_csp.model.levels import by_level
from deap_csp.model.objective import Number
from deap_csp.model.problem import Problem
from deap_csp.model.reporting import as_reported
from deap_csp.parameters import Gap


def exact_option(flag: str, help: str, metavar: str = "X") -> Any:
    """An option for a number of any size, or for a tuple of them with commas between."""

    def read(_context: click.Context, _option: click.Parameter, text: str | None) -> Any:
        if text is None:
            return None
        try:
            numbers = tuple(map(_number, text.split(",")))
        except (ValueError, ZeroDivisionError):
            raise InputError(f"{flag} takes {metavar} in numbers, not {text!r}") from None
        return numbers if numbers[1:] else numbers[0]

    return click.option(flag, metavar=metavar, callback=read, help=help)


def _number(text: str) -> Number:
    if "e" in text.lower() or text in ("inf", "-inf"):  # a fraction would work out any power of ten
        return float(text)
    return Fraction(text) if "/" in text else as_reported(Fraction(text))


gap_option = number_option("--gap", Gap, "Stop once the bound is within this share.", "SHARE")


def sufficiency_options(command: Command) -> Command:
    """Give a command --gap and --target."""
    help = "Stop at an objective this good; with priorities, a number for each."
    return gap_option(exact_option("--target", help, "X[,X...]")(command))


def print_wishes_not_granted(
    problem: Problem, assignment: Mapping[Any, Any], most: int | None = None
) -> None:
    if broken := problem.violated(assignment, soft=True):
        print(f"Wishes not granted, {len(broken):,} of {len(problem.wishes):,}, costliest first:")
        if len(problem.priorities) == 1:
            print_constraints(broken, most)
            return
        for priority, own in groupby(broken, attrgetter("priority")):
            print(f"Priority {priority}:")
            print_constraints(list(own), most)
    elif problem.wishes:
        print("Every wish is granted.")


class ObjectiveLines:
    """The competitions' `o` lines: one for each better solution, at once."""

    def __init__(self) -> None:
        self._latest: Number | None = None

    def tell(self, objective: Number | None) -> None:
        if objective is not None and objective != self._latest:
            self._latest = objective
            print("o", *by_level(objective), flush=True)
