"""What a reader returns, and how it says where a file is wrong."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from deap_csp.errors import InputError
from deap_csp.formats.arrays import Arrays
from deap_csp.model.problem import Problem

Colors: TypeAlias = int | Literal["min"] | None


@dataclass
class Instance:
    """A problem in the file's own identifiers and values."""

    problem: Problem
    warnings: list[str] = field(default_factory=list)
    arrays: Arrays = field(default_factory=Arrays)
    legend: str | None = None
    """What `save` noted of the names and values that XCSP cannot hold."""
    fingerprint: str | None = None
    """Of the rest of the file, if the legend has a schedule."""


class LineError(InputError):
    """An error whose message starts with its line."""


def at_line(line: int, cause: InputError | str) -> LineError:
    """`cause` placed at `line`, unless it already has a more exact place."""
    return cause if isinstance(cause, LineError) else LineError(f"line {line}: {cause}")
