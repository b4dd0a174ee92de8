"""A term on the user's values as a tree on integers, and how several come to compare alike."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

import numpy as np

from deap_csp.errors import InputError
from deap_csp.formats.writing.integer_trees import affine, looked_up
from deap_csp.model.nodes import Node
from deap_csp.model.values import coarsened, whole_numbers


class Coded(NamedTuple):
    """Where all `guards` hold, the term is `values[tree]`, or without those `tree / scale`.

    Elsewhere it has no value, but the tree still does.
    """

    tree: Node
    guards: tuple[Node, ...] = ()
    scale: int = 1
    values: dict[int, Any] | None = None

    def mapped(self, function: Callable[[Any], int]) -> Node:
        """The tree of a function of the listed values."""
        return looked_up(self.tree, {key: function(it) for key, it in (self.values or {}).items()})


def as_number(term: Coded) -> Coded | None:
    """The term without a list of values, if all are numbers."""
    if term.values is None:
        return term
    try:
        [numbers], scale = whole_numbers(term.values.values())
    except InputError:
        return None
    return Coded(looked_up(term.tree, dict(zip(term.values, numbers))), term.guards, scale)


def on_one_scale(terms: Sequence[Coded]) -> tuple[list[Node], int] | None:
    """The trees of numbers, and the scale that they share. None unless all are numbers."""
    numbers = []
    for term in terms:
        if (number := as_number(term)) is None:
            return None
        numbers.append(number)
    scale = math.lcm(*(number.scale for number in numbers))
    return [affine(number.tree, scale // number.scale) for number in numbers], scale


def in_ticks(spans: Sequence[Coded]) -> tuple[list[Node], int]:
    """The trees of spans of time, in the longest tick that divides all, and its nanoseconds."""
    tick = math.gcd(*(_nanoseconds(it) for span in spans for it in _listed(span))) or 1000
    return [span.mapped(lambda it: _nanoseconds(it) // tick) for span in spans], tick


def task_times(starts: Sequence[Coded], lengths: Sequence[Coded]) -> tuple[list[Node], list[Node]]:
    """The starts and the lengths of tasks, in one unit."""
    if numbers := on_one_scale([*starts, *lengths]):
        trees = numbers[0]
    else:
        origin = min(_listed(starts[0]))
        for start, length in zip(starts, lengths):
            for moment in _listed(start):
                if any(moment + it - origin != moment - origin + it for it in _listed(length)):
                    raise InputError(f"a task from {moment} does not end after just its length")
        since = [
            it._replace(
                values={key: coarsened(at) - origin for key, at in (it.values or {}).items()}
            )
            for it in starts
        ]
        trees = in_ticks([*since, *lengths])[0]
    return trees[: len(starts)], trees[len(starts) :]


def _listed(term: Coded) -> list[Any]:
    if term.values is None:
        raise InputError("it mixes numbers with times")
    return list(map(coarsened, term.values.values()))


def _nanoseconds(span: Any) -> int:
    if isinstance(span, timedelta):  # pandas' are finer
        whole = (span.days * 86_400 + span.seconds) * 10**6 + span.microseconds
        return 1000 * whole + getattr(span, "nanoseconds", 0)
    if isinstance(span, np.timedelta64):
        unit = np.timedelta64(1, np.datetime_data(span.dtype))  # type: ignore[arg-type]
        return int(span.astype(np.int64)) * int(unit.astype("m8[ns]").astype(np.int64))
    raise InputError(f"{span!r} is no span of time")
