"""`deap-csp algorithms`."""

from __future__ import annotations

from dataclasses import fields
from typing import get_type_hints

import click

from deap_csp.parameters import describe


@click.command()
@click.argument("name", required=False)
def algorithms(name: str | None) -> None:
    """List the algorithms or, with a NAME, its source and parameters."""
    from deap_csp.algorithms.registry import ALGORITHMS, find_algorithm

    if name is None:
        _print_columns([(each, find_algorithm(each).summary) for each in ALGORITHMS])
        return
    algorithm = find_algorithm(name)
    print(f"{name}: {algorithm.summary}")
    print(f"Source: {algorithm.source}")
    print(f"It {'can' if algorithm.complete else 'cannot'} prove that there is no solution.")
    allowance = vars(algorithm.default_allowance)
    if stops := [f"{limit}={value}" for limit, value in allowance.items() if value]:
        print(f"Without a limit of yours it stops at {', '.join(stops)}.")
    defaults, hints = algorithm.parameters(), get_type_hints(algorithm.parameters, None, None, True)
    rows = [
        (f"  {field.name}={getattr(defaults, field.name)}", describe(hints[field.name]))
        for field in fields(algorithm.parameters)
    ]
    print("Parameters for --set, with their defaults:" if rows else "It has no parameters.")
    _print_columns(rows)


def _print_columns(rows: list[tuple[str, str]]) -> None:
    width = max((len(left) for left, _ in rows), default=0)
    for left, right in rows:
        print(f"{left:{width}}  {right}")
