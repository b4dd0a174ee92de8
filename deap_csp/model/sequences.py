"""Relations on the order of things: words of an automaton, vectors, and tours."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from deap_csp.errors import InputError, warn
from deap_csp.model.domain import Domain
from deap_csp.model.relations import ANY, Relation
from deap_csp.model.terms.written import Written
from deap_csp.model.values import plain, unpacked
from deap_csp.pulse import paced_if_many


class Regular(Relation):
    """The scope's values spell a word that leads from `start` to one of the states `accept`.

    A transition is (state, value, next state). A state may have several for one value.
    """

    def __init__(
        self,
        transitions: Iterable[tuple[Hashable, Any, Hashable]],
        start: Hashable,
        accept: Iterable[Hashable],
    ) -> None:
        self.transitions: Any = transitions
        self.start = start
        self.accept: Any = accept

    def _checked(self, field: str, value: Any) -> Any:
        if field == "transitions":
            return _transitions(value)
        if field == "accept":
            is_one = isinstance(value, str) or not isinstance(value, Iterable)
            value = (value,) if is_one else tuple(value)
        try:
            hash(value)
        except TypeError:
            raise InputError(f"the states of Regular must be hashable, not {value!r}") from None
        return value

    def check_scope(self, domains: Sequence[Domain]) -> None:
        sources, values, targets = (
            map(set, zip(*self.transitions)) if self.transitions else [set()] * 3
        )
        if not domains:
            return
        if self.start not in sources:
            warn(f"no transition of Regular leaves its start {self.start!r}")
        for state in self.accept:
            if state != self.start and state not in targets:
                warn(f"no transition of Regular leads to its accepting state {state!r}")
        for value in values:
            if isinstance(value, str) and not any(value in domain for domain in domains):
                warn(f"no variable takes {value!r}; a transition is (state, value, next state)")

    def holds(self, values: Sequence[Any]) -> bool:
        following: dict[tuple[Hashable, Any], list[Hashable]] = {}
        for state, value, target in paced_if_many(self.transitions):
            following.setdefault((state, value), []).append(target)
        states = {self.start}
        for value in map(plain, paced_if_many(values)):
            states = {target for state in states for target in following.get((state, value), ())}
        return not states.isdisjoint(self.accept)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self.transitions)} transitions)"


def _transitions(given: Any) -> tuple[tuple[Any, ...], ...]:
    try:
        if isinstance(given, Mapping):
            given = [(*key, target) for key, target in given.items()]
        rows = tuple(map(tuple, unpacked(given)))
        hash(rows)
    except TypeError as error:
        raise InputError(f"Regular takes a list of (state, value, next state) ({error})") from None
    for row in paced_if_many(rows):
        if len(row) != 3:
            raise InputError(f"a transition of Regular is (state, value, next state), not {row!r}")
        if any(item is ANY or isinstance(item, Written) for item in row):
            raise InputError(
                f"the transition {row!r} needs a plain value: list one for each value, "
                "and put the terms in the scope"
            )
    return tuple((state, plain(value), target) for state, value, target in paced_if_many(rows))


@dataclass(frozen=True)
class Lex(Relation):
    """The first half of the operands comes before the second, as words do in a dictionary."""

    strict: bool = False

    def holds(self, values: Sequence[Any]) -> bool:
        half = len(values) // 2
        first, second = tuple(values[:half]), tuple(values[half:])
        return first < second if self.strict else first <= second


@dataclass(frozen=True)
class Circuit(Relation):
    """Each value is the place, from 0, that follows its own, in one tour of all places."""

    def __init__(self, *scope: Any) -> None:
        if scope:
            raise InputError("the successors are the scope: write add_constraint(Circuit(), terms)")

    def holds(self, values: Sequence[Any]) -> bool:
        return _tour_length(values, 0) == len(values)

    def check_scope(self, domains: Sequence[Domain]) -> None:
        if not all(domain.is_integer for domain in domains):
            raise InputError(
                "Circuit takes the number of each next place, from 0; write term.map(numbers)"
            )
        last = len(domains)
        if not any(0 in it for it in domains) and any(last in it for it in domains if len(it) > 1):
            warn(f"Circuit counts places from 0, but these go up to {last}; write term - 1")


@dataclass(frozen=True)
class Subcircuit(Relation):
    """One tour of two places or more. A place that follows itself is left out of it."""

    def holds(self, values: Sequence[Any]) -> bool:
        visited = [place for place, successor in enumerate(values) if successor != place]
        return bool(visited) and _tour_length(values, visited[0]) == len(visited)


def _tour_length(successors: Sequence[Any], start: int) -> int:
    """The steps from `start` back to it, or 0 if they never return."""
    places, place = range(len(successors)), start
    for steps in places:
        if successors[place] not in places:
            break
        place = int(successors[place])
        if place == start:
            return steps + 1
    return 0
