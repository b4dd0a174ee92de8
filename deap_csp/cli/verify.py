"""`deap-csp verify`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import click

from deap_csp.cli import options
from deap_csp.cli.console import Exit, print_constraints
from deap_csp.cli.objectives import print_wishes_not_granted
from deap_csp.errors import InputError
from deap_csp.formats.assignments import read_assignment
from deap_csp.formats.loading import read_instance
from deap_csp.model.objective import NoValue
from deap_csp.model.problem import Problem
from deap_csp.wording import counted, figures, printable


@click.command()
@options.problem_file
@click.argument("solution")
@click.option("--breakdown", is_flag=True, help="Print what each term and each wish's name costs.")
def verify(file: str, solution: str, breakdown: bool, colors: options.Colors) -> Exit:
    """Check that SOLUTION solves the problem in FILE.

    SOLUTION holds the JSON that 'solve' prints, or any solver's 'v' lines; - is standard input.
    """
    if file == solution == "-":
        raise InputError("only one of FILE and SOLUTION can come from standard input")
    problem, assignment = read_assignment(solution, read_instance(file, colors), file)
    if fault := _outside_domains(problem, assignment):
        print(f"INVALID: {printable(fault)}")
        return Exit.FAILED
    if broken := problem.violated(assignment):
        print(f"INVALID: the assignment breaks {counted(len(broken), 'constraint')}:")
        print_constraints(broken)
        return Exit.FAILED
    try:
        objective = problem.objective_of(assignment)
    except NoValue as error:
        print(f"INVALID: {error}")
        return Exit.FAILED
    print(f"OK: the assignment satisfies {counted(len(problem.constraints), 'constraint')}")
    if objective is not None:
        if breakdown:
            print(problem.breakdown(assignment).table())
        else:
            print_wishes_not_granted(problem, assignment)
        print(f"Objective: {figures(objective)}")
    return Exit.DECIDED


def _outside_domains(problem: Problem, assignment: dict[Hashable, Any]) -> str | None:
    for name, domain in problem.domains.items():
        if name not in assignment:
            return f"variable {name} has no value"
        if assignment[name] not in domain:
            return f"{assignment[name]!r} is not in the domain of variable {name}"
    return None
