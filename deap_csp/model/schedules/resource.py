"""Something that tasks share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.functions import failure, name_of
from deap_csp.model.measures import Amount
from deap_csp.model.schedules.times import calendar_of, moment_on, quantity, span_on
from deap_csp.model.terms.written import brief
from deap_csp.pulse import paced


@dataclass(frozen=True, eq=False, repr=False)
class Resource:
    """What `add_resource` was told."""

    name: Hashable
    capacity: Any
    setup: Callable[[Any, Any], Any] | dict[tuple[Any, Any], Any] | None
    breaks: tuple[tuple[Any, Any], ...]
    _pauses: dict[Hashable, list[tuple[Amount, Amount]]] = field(default_factory=dict)
    _as_operand = "a task's resource is compared with its .name"

    def setup_between(self, first: Hashable, second: Hashable) -> Any:
        """The set-up when one task, by its name, directly follows another."""
        if not callable(self.setup):
            return self.setup.get((first, second), 0) if self.setup else 0
        try:
            return self.setup(first, second)
        except Exception as error:
            who = f"its set-up function {name_of(self.setup)}"
            raise failure(who, (first, second), error) from error

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_pauses": {}}

    def __repr__(self) -> str:
        return f"<Resource {self.name!r}: capacity {self.capacity}>"


def checked_resource(name: Hashable, capacity: Any, setup: Any, breaks: Any) -> Resource:
    if quantity(capacity, "its capacity") != 1 and setup is not None:
        raise InputError(f"a set-up needs a capacity of 1, and its capacity is {capacity}")
    if hasattr(setup, "keys"):
        setup = _checked_setups(setup)
    elif not (setup is None or callable(setup)):
        raise InputError(
            f"its setup is a function of two names or a mapping by pairs, not {brief(setup)}; "
            f"for one set-up between all tasks, write lambda first, second: {brief(setup)}"
        )
    return Resource(name, capacity, setup, _checked_breaks(breaks))


def setups_among(resource: Resource, names: Sequence[Hashable]) -> list[list[Any]]:
    """A row for each task. None follows itself, so the diagonal is 0."""
    between, others = resource.setup_between, list(enumerate(names))
    return [
        [0 if place == own else between(first, second) for place, second in paced(others)]
        for own, first in others
    ]


def setup_amount(calendar: Hashable | None, span: Any, first: Hashable, second: Hashable) -> Amount:
    try:
        return span_on(calendar, span, "")
    except InputError as error:
        raise InputError(f"the set-up from {first!r} to {second!r}{error}") from None


def pauses_of(resource: Resource, calendar: Hashable) -> list[tuple[Amount, Amount]]:
    """The breaks as amounts: in order, apart, and each without its end."""
    if calendar not in resource._pauses:
        pauses: list[tuple[Amount, Amount]] = []
        for begins, ends in sorted(break_on(calendar, it) for it in resource.breaks):
            if pauses and begins <= pauses[-1][1]:
                pauses[-1] = pauses[-1][0], max(ends, pauses[-1][1])
            elif begins < ends:
                pauses.append((begins, ends))
        resource._pauses[calendar] = pauses
    return resource._pauses[calendar]


def break_on(calendar: Hashable, pause: tuple[Any, Any]) -> tuple[Amount, Amount]:
    begins, ends = (moment_on(calendar, it) for it in pause)
    if begins is None or ends is None:
        raise InputError(
            f"the break {pause!r} cannot be compared with the other times; "
            "use numbers for all, or dates for all, with a time zone on all or on none"
        )
    return begins, ends


def _checked_setups(given: Any) -> dict[tuple[Any, Any], Any]:
    setups = dict(given.items())
    for pair, span in setups.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InputError(f"the keys of its setup are pairs of tasks' names, not {brief(pair)}")
        if type(span) is not int or span < 0:
            setup_amount(None, span, *pair)
    return setups


def _checked_breaks(given: Any) -> tuple[tuple[Any, Any], ...]:
    if hasattr(given, "itertuples"):
        given = given.itertuples(index=False)
    if given is not None and not isinstance(given, Iterable):
        raise InputError(f"its breaks are a list of pairs (start, end), not {brief(given)}")
    breaks: list[tuple[Any, Any]] = []
    for pause in () if given is None else given:
        is_listed = isinstance(pause, Iterable) and not isinstance(pause, (str, range))
        ends = tuple(pause) if is_listed else ()
        if len(ends) != 2 or None in map(calendar_of, ends):
            raise InputError(
                f"its breaks are a list of pairs (start, end) of numbers or dates, "
                f"but one is {brief(pause)}"
            )
        breaks.append((ends[0], ends[1]))
        begins, finishes = break_on(calendar_of(breaks[0][0]), breaks[-1])
        if finishes < begins:
            raise InputError(f"its break from {ends[0]} to {ends[1]} ends before it starts")
    return tuple(breaks)
