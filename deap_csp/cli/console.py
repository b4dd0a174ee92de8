"""Exit statuses, and what commands say beside their results."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from contextlib import suppress
from enum import IntEnum

from deap_csp.model.constraint import Constraint
from deap_csp.wording import printable


class Exit(IntEnum):
    """The status that a command returns."""

    DECIDED = 0
    FAILED = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141  # as a shell reports a program that SIGPIPE ended


def notify(message: str) -> None:
    """Print one line on standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            print("deap-csp:", printable(" ".join(message.split())), file=sys.stderr, flush=True)


def print_constraints(constraints: Sequence[Constraint], most: int | None = None) -> None:
    """Print a constraint a line, a wish after its weight, and how many there are beyond `most`."""
    shown = constraints[:most]
    for constraint in shown:
        weight = "" if constraint.weight is None else f"{constraint.weight}  "
        print(f"  {weight}{printable(str(constraint))}")
    if len(shown) < len(constraints):
        print(f"  and {len(constraints) - len(shown):,} more")


def as_records(constraints: Sequence[Constraint]) -> list[dict[str, object]]:
    """For JSON."""
    return [{"name": str(it.name), "scope": list(map(str, it.scope))} for it in constraints]
