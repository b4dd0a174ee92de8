"""Relations on the starts of tasks, whose sizes are constants or terms."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.domain import Domain
from deap_csp.model.nodes import Node, constant
from deap_csp.model.relations import Relation
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.terms.checks import checked_operand
from deap_csp.model.terms.sorts import sort_over
from deap_csp.model.terms.term import Term, operands_in
from deap_csp.model.terms.written import brief, sort_of
from deap_csp.model.values import exact, exactly, unpacked


class OnTasks(Decomposed):
    """Stands for `general`, on the starts and then the `sizes`."""

    lengths: tuple[Any, ...]

    @property
    @abstractmethod
    def general(self) -> Relation: ...

    @property
    @abstractmethod
    def sizes(self) -> tuple[Any, ...]:
        """The operands of `general` that follow the starts."""

    def holds(self, values: Sequence[Any]) -> bool:
        return self.general.holds([*values, *self._constant_sizes()])

    def pieces(self, operands: Sequence[Node]) -> Iterable[Piece]:
        return [OnTerms(self.general, [*operands, *map(constant, self._constant_sizes())])]

    def _constant_sizes(self) -> tuple[Any, ...]:
        if any(isinstance(size, Term) for size in self.sizes):
            raise InputError("a relation whose sizes are terms must go through add_constraint")
        return self.sizes

    def check_scope(self, domains: Sequence[Domain]) -> None:
        if len(domains) != len(self.lengths):
            raise InputError(
                f"it has {len(self.lengths)} lengths, but its scope has {len(domains)} starts"
            )
        _check_axis(domains, self.lengths)


@dataclass(frozen=True, eq=False)
class NoOverlap(OnTasks):
    """No two tasks run at once. The scope holds their starts; one may start as another ends.

    With a pair (width, height) for each length, no two rectangles overlap. The scope then holds
    their lowest corners, as pairs (x, y) or as x, y, x, y and so on. Boxes take triples.
    """

    lengths: tuple[Any, ...]

    def __init__(self, lengths: Iterable[Any]) -> None:
        object.__setattr__(self, "lengths", _sides(lengths))

    @property
    def general(self) -> Boxes:
        is_nested = self.lengths and type(self.lengths[0]) is tuple
        return Boxes(len(self.lengths[0]) if is_nested else 1)

    @property
    def sizes(self) -> tuple[Any, ...]:
        return self.lengths if self.general.dimensions == 1 else tuple(chain(*self.lengths))

    def coordinates_in(self, scope: Any, items: tuple[Any, ...]) -> tuple[Any, ...]:
        """A scope's `items`, with any corners opened. A name can be a tuple too, but there are
        then more items than rectangles.
        """
        if len(items) != len(self.lengths):
            return items
        dimensions = self.general.dimensions
        corners = scope.values() if isinstance(scope, Mapping) else items
        for corner in corners:
            if not _is_row(corner) or len(corner) != dimensions:
                raise InputError(f"a corner has {dimensions} coordinates, unlike {brief(corner)}")
        return tuple(chain(*map(unpacked, corners)))

    def check_scope(self, domains: Sequence[Domain]) -> None:
        dimensions, sizes = self.general.dimensions, self.sizes
        if dimensions == 1:
            return super().check_scope(domains)
        if len(domains) != len(sizes):
            raise InputError(
                f"it has {len(self.lengths)} sizes in {dimensions} dimensions, "
                f"but its scope has {len(domains)} coordinates"
            )
        for axis in range(dimensions):
            _check_axis(domains[axis::dimensions], sizes[axis::dimensions])

    def __repr__(self) -> str:
        return f"NoOverlap({list(self.lengths)})"


@dataclass(frozen=True, eq=False)
class Cumulative(OnTasks):
    """The heights of the tasks that run at any one time add up to `capacity` at most.

    The scope holds the starts. A task runs from its start until just before its end.
    """

    lengths: tuple[Any, ...]
    heights: tuple[Any, ...]
    capacity: Any

    def __init__(self, lengths: Iterable[Any], heights: Iterable[Any], capacity: Any) -> None:
        object.__setattr__(self, "lengths", _amounts(lengths, "lengths"))
        object.__setattr__(self, "heights", _amounts(heights, "heights"))
        if isinstance(capacity, (list, tuple)):
            raise InputError(f"Cumulative takes one capacity for all times, not {brief(capacity)}")
        object.__setattr__(self, "capacity", _amount(checked_operand(capacity), "capacity"))
        if len(self.lengths) != len(self.heights):
            raise InputError(
                f"Cumulative has {len(self.lengths)} lengths, but {len(self.heights)} heights"
            )

    @property
    def general(self) -> Load:
        return Load()

    @property
    def sizes(self) -> tuple[Any, ...]:
        return *self.lengths, *self.heights, self.capacity

    def __repr__(self) -> str:
        return f"Cumulative({list(self.lengths)}, {list(self.heights)}, {self.capacity!r})"


def _is_row(item: Any) -> bool:
    return isinstance(item, (tuple, list)) or getattr(item, "ndim", 0) == 1


def _sides(given: Any) -> tuple[Any, ...]:
    """A length for each task, or a tuple of two or more for each box."""
    if hasattr(given, "columns"):
        given = given.itertuples(index=False)
    if isinstance(given, (Mapping, set, frozenset, str)) or not isinstance(given, Iterable):
        return _amounts(given, "lengths")
    if not any(map(_is_row, rows := list(unpacked(given)))):
        return _amounts(rows, "lengths")
    for row in rows:
        if not (_is_row(row) and _is_row(rows[0]) and 0 < len(row) == len(rows[0])):
            raise InputError(
                "the sizes of NoOverlap are all lengths, or all (width, height), or all triples, "
                f"but {brief(rows[0])} and {brief(row)} are among them"
            )
    sides = tuple(_amounts(row, "lengths") for row in rows)
    return sides if len(sides[0]) > 1 else tuple(chain(*sides))


def _amounts(given: Any, what: str) -> tuple[Any, ...]:
    if isinstance(given, (Mapping, set, frozenset)):
        raise InputError(
            f"list the {what} of tasks in the order of the scope, not as a {type(given).__name__}"
        )
    return tuple(_amount(amount, what) for amount in operands_in(given, f"the argument {what}"))


def _amount(amount: Any, what: str) -> Any:
    sort = sort_of(amount)
    if sort.samples and not (sort.is_number or (sort.is_span and what == "lengths")):
        kinds = "numbers or timedeltas" if what == "lengths" else "numbers"
        raise InputError(
            f"the {what} of tasks must be {kinds}, or terms such as problem[name], "
            f"not {brief(amount)}"
        )
    for value in _least_values(sort.domain) if isinstance(amount, Term) else [amount]:
        if (value < value * 0) if sort.is_span else (exact(value) < 0):
            raise InputError(f"the {what} of tasks cannot be negative, but one is {value!r}")
    return amount


def _least_values(domain: Domain | None) -> Iterable[Any]:
    """Some values among which the least is."""
    if domain and domain.measure and isinstance(domain.measure.steps, range):
        return domain[0], domain[-1]
    return domain or ()


def _check_axis(domains: Sequence[Domain], lengths: Sequence[Any]) -> None:
    starts = list(map(sort_over, domains))
    for start, length in zip(starts, map(sort_of, lengths)):
        if start.samples and length.samples and not (start.is_number and length.is_number):
            _check_task(start.samples, length.samples[0], length.is_span)
    if len({start.is_number for start in starts if start.samples}) > 1:
        raise InputError("some of its starts are numbers, and some are not")


def _check_task(starts: Sequence[Any], length: Any, is_span: bool) -> None:
    length = exactly(length)
    for start in map(exactly, starts):
        try:
            fits = is_span and not sort_of(start).is_number and start + abs(length) >= start
        except TypeError:
            fits = False
        if not fits:
            raise InputError(
                f"a task cannot start at {start!r} and last {length!r}: "
                "use numbers for both, or dates with timedeltas"
            )
