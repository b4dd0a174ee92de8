"""Where the cost of an assignment comes from: each term of the objective, and each wish's name."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from deap_csp.model.arithmetic import value_of
from deap_csp.model.constraint import broken_by
from deap_csp.model.derived import values_in
from deap_csp.model.functions import name_of
from deap_csp.model.objective import WISHES_ALONE, Objective, Valuation
from deap_csp.model.reporting import Number, Rational, as_reported, widest
from deap_csp.model.terms.naming import Naming
from deap_csp.model.values import exact, exactly
from deap_csp.pulse import paced
from deap_csp.wording import shortened

_MOST_ROWS = 30


class Breakdown(Mapping[Hashable, Number]):
    """The parts of an objective by name, the largest first. They add up to `total`."""

    def __init__(self, parts: Iterable[tuple[Hashable, Any]], kind: type = int) -> None:
        """The parts are exact, and those of one name are joined. `kind` is the type to report."""
        sums: dict[Hashable, Any] = {}
        for name, amount in parts:
            sums[name] = sums.get(name, 0) + amount
        ranked = sorted(sums, key=lambda name: -abs(sums[name]))
        self._parts = {name: _reported(sums[name], kind) for name in ranked}
        self.total: Number = _reported(sum(sums.values()), kind)

    def __getitem__(self, name: Hashable) -> Number:
        return self._parts[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._parts)

    def __len__(self) -> int:
        return len(self._parts)

    def table(self, most: int | None = None) -> str:
        """A line for each part that is not 0, or for the `most` largest; then the total."""
        rows = [(str(amount), shortened(name, 300)) for name, amount in self._rows(most)]
        width = max(len(amount) for amount, _ in rows)
        return "\n".join(f"{amount:>{width}}  {name}" for amount, name in rows)

    def _rows(self, most: int | None) -> list[tuple[str, Number]]:
        rows = [(str(name), amount) for name, amount in self.items() if amount][:most]
        if rest := list(self.values())[len(rows) :]:
            rows.append((f"{len(rest):,} more", _sum_of(rest)))
        return [*rows, ("total", self.total)]

    def __repr__(self) -> str:
        return self.table(_MOST_ROWS)

    def _repr_html_(self) -> str:
        return self._as_html("Breakdown")

    def _as_html(self, title: str) -> str:
        from deap_csp.display.markup import panel, table

        rows = self._rows(_MOST_ROWS)
        return panel(title, table(["part", "amount"], rows, len(rows), 1, len(rows)))


class Breakdowns(dict[int, Breakdown]):
    """One for each priority, from the highest down."""

    @property
    def total(self) -> tuple[Number, ...]:
        return tuple(level.total for level in self.values())

    def table(self, most: int | None = None) -> str:
        """The table of each priority, under its number."""
        return "\n".join(f"priority {at}\n{level.table(most)}" for at, level in self.items())

    def __repr__(self) -> str:
        return self.table(_MOST_ROWS)

    def _repr_html_(self) -> str:
        return "".join(level._as_html(f"Priority {at}") for at, level in self.items())


def breakdown(problem: Any, assignment: Mapping[Any, Any]) -> Breakdown | Breakdowns:
    """The objective of a complete assignment, part by part, found without the network.

    A wish that is not granted counts against the objective, so it is negative under `maximize`.
    """
    assignment = problem._complete(assignment)
    levels = problem._levels() or {0: Valuation(WISHES_ALONE, ())}
    parts = Breakdowns({at: _of_level(problem, level, assignment) for at, level in levels.items()})
    return parts if len(parts) > 1 else parts.popitem()[1]


def _of_level(problem: Any, valuation: Valuation, assignment: Mapping[Any, Any]) -> Breakdown:
    objective, kind = valuation.objective, valuation.kind
    value = objective.value_at(assignment)  # which refuses a term without a value
    parts: list[tuple[Hashable, Any]] = []
    if objective.function is not None:
        parts, kind = [(name_of(objective.function), exactly(value))], widest([kind, type(value)])
    elif objective is not WISHES_ALONE:
        parts += _terms(problem, objective, assignment)
    broken = set(broken_by(assignment, valuation.wishes))
    for wish in paced(valuation.wishes):
        parts.append((wish.name, valuation.sign * exact(wish.weight) if wish in broken else 0))
    return Breakdown(parts, kind)


def _terms(
    problem: Any, objective: Objective, assignment: Mapping[Any, Any]
) -> Iterator[tuple[str, Rational]]:
    naming, values = Naming(problem, objective.scope), values_in(assignment, objective.scope)
    for tree in paced(naming.summands(objective.term.tree)):
        yield naming.text(tree), exact(value_of(tree, values))


class _Rounded(float):
    """A float that keeps the number it was rounded from, so that `sum` gives the objective."""

    unrounded: Rational

    def __add__(self, other: Any) -> Any:
        if type(other) not in (int, _Rounded):
            return super().__add__(other)
        return _reported(self.unrounded + getattr(other, "unrounded", other), float)

    __radd__ = __add__


def _reported(amount: Any, kind: type) -> Number:
    if amount in (math.inf, -math.inf):
        return amount
    if type(number := as_reported(amount, kind)) is float:
        number = _Rounded(number)
        number.unrounded = amount
    return number


def _sum_of(numbers: list[Number]) -> Number:
    """Exactly, as a sum of long Decimals is not."""
    amount = sum(it.unrounded if type(it) is _Rounded else exactly(it) for it in numbers)
    return _reported(amount, widest(map(type, numbers)))
