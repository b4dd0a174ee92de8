"""The tasks and resources of a problem, and the checks on a new one."""

from __future__ import annotations

import copy
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from operator import itemgetter
from typing import Any

import numpy as np

from deap_csp.errors import InputError, warn
from deap_csp.model.domain import Domain
from deap_csp.model.limits import limits
from deap_csp.model.measures import Amount, Measure
from deap_csp.model.schedules.constraint import ResourceConstraint
from deap_csp.model.schedules.horizon import Horizon
from deap_csp.model.schedules.resource import Resource, checked_resource, pauses_of
from deap_csp.model.schedules.task import Mode, Task, starts_of
from deap_csp.model.schedules.times import as_python, calendar_of, no_time, quantity, span_on
from deap_csp.model.schedules.timetable import Timetable, timetable_of
from deap_csp.model.terms.term import Term
from deap_csp.model.terms.written import brief
from deap_csp.model.values import exact, is_missing
from deap_csp.model.variables import Variables
from deap_csp.pulse import paced


class Schedule:
    """A task or a resource that is refused leaves no trace."""

    def __init__(self) -> None:
        self.tasks: dict[Hashable, Task] = {}
        self.resources: dict[Hashable, Resource] = {}
        self.constraints: dict[Hashable, ResourceConstraint] = {}  # by resource
        self._horizon = Horizon()

    def __copy__(self) -> Schedule:
        other = Schedule()
        other.tasks, other.resources = dict(self.tasks), dict(self.resources)
        other.constraints = {name: copy.copy(it) for name, it in self.constraints.items()}
        return other

    def timetable(self, assignment: Mapping[Any, Any]) -> Timetable:
        return timetable_of(self.tasks.values(), self.constraints.values(), assignment)

    def on_variables(self, given: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
        """Of a start. A task's `resource` or `present` gives way to the choice that it means."""
        parts = {
            id(vars(task)[field]): (task, field)
            for task in paced(self.tasks.values())
            for field in ("resource", "present")
            if field in vars(task) and vars(task)[field] is not task._choice
        }
        for key, value in given:
            task, field = parts.get(id(key), (None, ""))
            modes = task._modes.items() if task else ()
            choices = [choice for choice, mode in modes if getattr(mode, field) == value]
            if task is None or not choices:
                yield key, value
            elif len(choices) == 1 and task._choice is not None:
                yield task._choice, choices[0]

    def warn_of_idle_setups(self) -> None:
        """A missing pair has no set-up, so keys of another kind would pass unnoticed."""
        for name, constraint in paced(self.constraints.items()):
            setup = constraint.resource.setup
            if not (isinstance(setup, dict) and setup and len(constraint.tasks) > 1):
                continue
            if not any(one in self.tasks and other in self.tasks for one, other in paced(setup)):
                warn(
                    f"resource {name!r}: no key of its setup, such as {next(iter(setup))!r}, names "
                    "two tasks; for families of tasks, pass a function of two tasks' names"
                )

    def add_resource(self, name: Hashable, capacity: Any, setup: Any, breaks: Any) -> Resource:
        check_name("resource", name, self.resources)
        if name is None or is_missing(name):
            raise InputError(f"a resource cannot be named {name!r}, which stands for no resource")
        with _blaming("resource", name):
            resource = checked_resource(name, capacity, setup, breaks)
        self.resources[name] = resource
        self.constraints[name] = ResourceConstraint(str(name), resource, [])
        return resource

    def add_task(
        self,
        variables: Variables,
        name: Hashable,
        starts: Any,
        length: Any,
        uses: Any,
        optional: Any,
    ) -> Task:
        check_name("task", name, self.tasks)
        with _blaming("task", name):
            if not isinstance(optional, (bool, np.bool_)):
                raise InputError(f"optional is True or False, not {brief(optional)}")
            domain = self._starts(variables, starts)
            calendar = calendar_of(domain[0])
            modes = self._modes(calendar, length, self._amounts(uses))
            obstacles = [self._obstacle(domain, calendar, mode) for mode in modes]
            if all(obstacles) and not optional:
                raise InputError(f"it fits nowhere: {'; '.join(map(str, obstacles[:4]))}")
            total = len(variables.domains) + 1 + (len(modes) + bool(optional) > 1)
            limits.check("variables", total, f"{total:,} variables or more")
        modes += [Mode(None, no_time(calendar), 0, {}, False)] * bool(optional)
        field = "resource" if hasattr(length, "keys") else "present"
        stem = label = f"task {len(self.tasks)}" if " at 0x" in str(name) else str(name)
        copies = 1
        while f"{label}.start" in variables or f"{label}.{field}" in variables:
            label = f"{stem} #{(copies := copies + 1)}"
        variables.declare([f"{label}.start"], domain)
        if len(modes) > 1:
            variables.declare([f"{label}.{field}"], tuple(getattr(it, field) for it in modes))
        return self._entered(variables, name, label, field if len(modes) > 1 else None, modes)

    def adopt_task(
        self,
        variables: Variables,
        name: Hashable,
        label: str,
        field: str | None,
        ways: Iterable[tuple[Hashable, Any, Iterable[Any], bool]],
    ) -> None:
        """For a reader, which has the variables. A way is a resource, length, uses and presence."""
        check_name("task", name, self.tasks)
        with _blaming("task", name):
            calendar = calendar_of(self._starts(variables, variables.domains[f"{label}.start"])[0])
            modes = [
                Mode(
                    on,
                    span,
                    span_on(calendar, span, "its length"),
                    self._amounts(dict(uses)),
                    is_in,
                )
                for on, span, uses, is_in in ways
            ]
        self._entered(variables, name, label, field, modes)

    def _entered(
        self, variables: Variables, name: Hashable, label: str, field: str | None, modes: list[Mode]
    ) -> Task:
        """`field` is that of a mode by which the task's second variable chooses it."""
        choice = None if field is None else variables.term(f"{label}.{field}")
        by_choice = {field and getattr(mode, field): mode for mode in modes}
        task = self.tasks[name] = Task(
            name, variables.term(f"{label}.start"), label, choice, by_choice
        )
        for resource in dict.fromkeys(it for mode in modes for it in mode.uses):
            self.constraints[resource].add(task)
        return task

    def _starts(self, variables: Variables, given: Any) -> Domain:
        domain = self._horizon.domain_of(variables, given)
        if (first := next(iter(self.tasks.values()), None)) is not None:
            example = starts_of(first)
            if example is not domain and calendar_of(example[0]) != calendar_of(domain[0]):
                raise InputError(
                    f"it can start at {domain[0]!r} and task {first.name!r} at {example[0]!r}; "
                    "use numbers for all starts, or dates of one kind in one time zone"
                )
        return domain

    def _resource(self, name: Any) -> Resource:
        if isinstance(name, Resource):
            name = name.name
        if isinstance(name, Hashable) and not isinstance(name, Term) and name in self.resources:
            return self.resources[name]
        known = {str(it): it for it in self.resources}
        near = [repr(known[it]) for it in get_close_matches(str(name), known)]
        advice = f"did you mean {' or '.join(near)}?" if near else "add it first, with add_resource"
        raise InputError(f"unknown resource {name!r}; {advice}")

    def _amounts(self, uses: Any) -> dict[Hashable, Any]:
        if hasattr(uses, "keys"):
            pairs = uses.items()
        elif uses is None or isinstance(uses, (list, set, frozenset, Iterator)):
            pairs = (
                (it, 1)
                for it in (
                    sorted(uses, key=str) if isinstance(uses, (set, frozenset)) else uses or ()
                )
            )
        elif isinstance(uses, (str, Resource)) or not isinstance(uses, Iterable):
            pairs = [(uses, 1)]
        else:  # a tuple may be one name
            is_name = isinstance(uses, tuple) and all(isinstance(it, Hashable) for it in uses)
            pairs = [(it, 1) for it in ([uses] if is_name and uses in self.resources else uses)]
        amounts: dict[Hashable, Any] = {}
        for key, amount in pairs:
            name = self._resource(key).name
            if name in amounts:
                raise InputError(f"it lists {name!r} twice; for an amount, write {{{name!r}: 2}}")
            quantity(amount, f"its use of {name!r}")
            amounts[name] = amount
        return {name: amount for name, amount in amounts.items() if amount}

    def _modes(self, calendar: Hashable, length: Any, uses: dict[Hashable, Any]) -> list[Mode]:
        def mode(resource: Hashable, length: Any, uses: dict[Hashable, Any], what: str) -> Mode:
            if span := span_on(calendar, length, what):
                return Mode(resource, as_python(length), span, uses, True)
            return Mode(resource, no_time(calendar), 0, {}, True)

        if not hasattr(length, "keys"):
            return [mode(next(iter(uses), None), length, uses, "its length")]
        lengths = {self._resource(key).name: own for key, own in length.items()}
        if not lengths:
            raise InputError("it fits nowhere: its length names no resource")
        return [
            mode(name, own, {**uses, name: uses.get(name, 0) + 1}, f"its length on {name!r}")
            for name, own in lengths.items()
        ]

    def _obstacle(self, starts: Domain, calendar: Hashable, mode: Mode) -> str | None:
        """Why a task cannot run in this way, even if it is the only one."""
        paused: dict[Hashable, list[tuple[Amount, Amount]]] = {}
        too_much = None
        for name, amount in mode.uses.items():
            resource = self.resources[name]
            if resource.setup is not None and exact(amount) < 1:
                raise InputError(f"{name!r} has set-ups, so a task uses 1 of it, not {amount}")
            if exact(amount) > exact(resource.capacity):
                too_much = f"it needs {amount} of {name!r}, whose capacity is {resource.capacity}"
            if resource.breaks:
                with _blaming("resource", name):
                    paused[name] = pauses_of(resource, calendar)
        assert starts.measure is not None
        if too_much or not paused or _has_room(starts.measure, mode.span, [*paused.values()]):
            return too_much
        names = " and ".join(map(repr, paused))
        return f"from none of its starts can it run for {mode.length} outside the breaks of {names}"


def _has_room(starts: Measure, span: Amount, breaks: list[list[tuple[Amount, Amount]]]) -> bool:
    """Whether some start keeps a task of this span out of all the breaks."""
    origin, grain, given, _ = starts
    if isinstance(given, range):
        steps: Sequence[int] = given if given.step > 0 else given[::-1]
    else:
        steps = np.sort(given).tolist()
    place = 0
    while place < len(steps):
        earliest = start = origin + grain * steps[place]
        for pauses in breaks:
            ahead = bisect_right(pauses, start, key=itemgetter(1))
            if ahead < len(pauses) and pauses[ahead][0] < start + span:
                earliest = max(earliest, pauses[ahead][1])
        if earliest == start:
            return True
        place = bisect_left(steps, -((origin - earliest) // grain))
    return False


def check_name(what: str, name: Any, known: Mapping[Hashable, Any]) -> None:
    if isinstance(name, Term):
        raise InputError(f"the term {name!r} cannot be the name of a {what}")
    try:
        is_repeated = name in known
    except TypeError:
        raise InputError(f"a {what}'s name must be hashable, not {name!r}") from None
    if is_repeated:
        raise InputError(f"{what} {name!r} is declared twice")


@contextmanager
def _blaming(what: str, name: Hashable) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{what} {name!r}: {error}") from None
