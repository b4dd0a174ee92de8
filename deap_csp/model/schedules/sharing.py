"""The relation of one resource: its capacity, its set-ups and its breaks."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, pairwise
from operator import attrgetter, itemgetter
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeVar

from deap_csp.errors import InputError
from deap_csp.model.functions import Lookup
from deap_csp.model.limits import pairs_of
from deap_csp.model.measures import Amount, Steps
from deap_csp.model.nodes import Call, Node, call
from deap_csp.model.schedules.grid import Grid
from deap_csp.model.schedules.resource import (
    Resource,
    break_on,
    pauses_of,
    setup_amount,
    setups_among,
)
from deap_csp.model.schedules.task import Mode, Task, mode_at, starts_of
from deap_csp.model.schedules.times import calendar_of, moment_on
from deap_csp.model.scheduling import Boxes, Load
from deap_csp.model.scoped import Decomposed, OnTerms, Piece
from deap_csp.model.values import Identity, exact
from deap_csp.pulse import paced, paced_if_many
from deap_csp.wording import shortened

Item = TypeVar("Item")
_MOST_NAMED = 6  # tasks in one message


class Run(NamedTuple):
    """A task that takes some of a resource for some time."""

    begins: Amount
    ends: Amount
    height: Amount
    name: Hashable
    start: Any  # as the user spells it


@dataclass(frozen=True, eq=False, repr=False)
class Sharing(Decomposed):
    """The operands are, task by task, the start and then the choice if it has one."""

    resource: Resource
    tasks: tuple[Task, ...]

    def split(self, operands: Sequence[Item]) -> Iterator[tuple[Task, Item, Item | None]]:
        """Each task, with its start and its choice."""
        items = iter(operands)
        for task in paced_if_many(self.tasks):
            yield task, next(items), None if task._choice is None else next(items)

    @property
    def _calendar(self) -> Hashable:
        return calendar_of(starts_of(self.tasks[0])[0]) if self.tasks else None

    def runs(self, values: Sequence[Any]) -> list[Run]:
        """By their starts."""
        runs, name, calendar = [], self.resource.name, self._calendar
        for task, start, choice in self.split(values):
            if name in (mode := mode_at(task, choice)).uses:
                begins: Any = start if type(start) is int else moment_on(calendar, start)
                runs.append(
                    Run(begins, begins + mode.span, exact(mode.uses[name]), task.name, start)
                )
        return sorted(runs, key=attrgetter("begins"))

    def holds(self, values: Sequence[Any]) -> bool:
        return next(self.faults(values), None) is None

    def faults(self, values: Sequence[Any]) -> Iterator[str]:
        """What is wrong, in the user's words."""
        if runs := self.runs(values):
            yield from chain(self._overloads(runs), self._hurries(runs), self._trespasses(runs))

    def _overloads(self, runs: Sequence[Run]) -> Iterator[str]:
        resource, capacity = self.resource, exact(self.resource.capacity)
        by_end = iter(sorted(runs, key=attrgetter("ends")))
        running: dict[Hashable, None] = {}
        ending, load = next(by_end), 0
        for run in paced_if_many(runs):
            while ending.ends <= run.begins:
                del running[ending.name]
                load, ending = load - ending.height, next(by_end)  # type: ignore[assignment]
            earlier, running[run.name] = next(iter(running), None) if load else None, None
            if (load := load + run.height) <= capacity:  # type: ignore[assignment]
                continue
            if capacity == 1 == run.height and load == len(running):
                yield f"{earlier} and {run.name} overlap on {resource.name}"
            else:
                need = f"need{'s' * (len(running) == 1)} {load if load % 1 == 0 else float(load)}"
                yield (
                    f"{_listed(running, len(running))} {need} of {resource.name} at {run.start}, "
                    f"above its capacity of {resource.capacity}"
                )

    def _hurries(self, runs: Sequence[Run]) -> Iterator[str]:
        resource, calendar = self.resource, self._calendar
        for first, second in paced(pairwise(runs if resource.setup is not None else ())):
            span = resource.setup_between(first.name, second.name)
            if (
                0
                <= second.begins - first.ends
                < setup_amount(calendar, span, first.name, second.name)
            ):
                yield (
                    f"{second.name} follows {first.name} too soon on {resource.name}, "
                    f"where the set-up between them takes {span}"
                )

    def _trespasses(self, runs: Sequence[Run]) -> Iterator[str]:
        resource, calendar = self.resource, self._calendar
        pauses = pauses_of(resource, calendar)
        for run in paced_if_many(runs if pauses else ()):
            place = bisect_right(pauses, run.begins, key=itemgetter(1))
            if place < len(pauses) and pauses[place][0] < run.ends:
                for pause in resource.breaks:
                    begins, ends = break_on(calendar, pause)
                    if max(begins, run.begins) < min(ends, run.ends):
                        during = f"from {pause[0]} to {pause[1]}"
                        yield f"{run.name} runs on {resource.name} in its break {during}"
                        break

    def pieces(self, operands: Sequence[Node]) -> Iterable[Piece]:
        """On whole numbers. For the binary algorithms, for a wish, and for other solvers."""
        yield 1
        if not self.tasks:
            return
        grid, starts, lengths, heights = Grid(self.resource, self.tasks), [], [], []
        for task, start, choice in self.split(operands):
            is_whole = grid.steps == Steps(0, 1) and starts_of(task).is_integer
            starts.append(start if is_whole else Call(grid.steps, (start,)))
            lengths.append(_by_mode(task, choice, grid.length))
            heights.append(_by_mode(task, choice, grid.height))
            if max(map(grid.height, task._modes.values())) > grid.capacity:
                yield call("le", heights[-1], grid.capacity)
            for begins, ends in paced_if_many(grid.breaks):
                is_before = call("le", call("add", starts[-1], lengths[-1]), begins)
                yield call("or", is_before, call("ge", starts[-1], ends), *_idle(lengths[-1]))
        if len(starts) > 1 and grid.is_unary:
            yield OnTerms(Boxes(), [*starts, *lengths])
        elif len(starts) > 1:
            yield OnTerms(Load(), [*starts, *lengths, *heights, grid.capacity])
        if grid.has_setups:
            yield from _setup_conditions(grid, starts, lengths)

    def functions(self) -> Iterable[Callable[..., Any]]:
        return [self.resource.setup] if callable(self.resource.setup) else []

    def contents(self) -> Iterable[Any]:
        return Identity(self.resource), Identity(self.tasks), *self.functions()

    @property
    def _as_stated(self) -> SimpleNamespace:
        """For a study's digest. A function may read anything, so it is its answers that count."""
        resource, setups = self.resource, None
        with suppress(InputError):  # left for the runs to report
            if resource.setup is not None:
                setups = setups_among(resource, [task.name for task in self.tasks])
        modes = [
            [(key, mode.length, mode.uses.get(resource.name, 0)) for key, mode in it._modes.items()]
            for it in self.tasks
        ]
        return SimpleNamespace(
            capacity=resource.capacity, breaks=resource.breaks, setups=setups, modes=modes
        )

    def __repr__(self) -> str:
        return f"Sharing({shortened(repr(self.resource.name))}, {len(self.tasks)} tasks)"


def _listed(names: Iterable[Hashable], count: int) -> str:
    words = [str(name) for name, _ in zip(names, range(_MOST_NAMED))]
    words += [f"{count - len(words)} more"] if count > len(words) else []
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _by_mode(task: Task, choice: Node | None, number: Callable[[Mode], int]) -> Node:
    entries = {value: number(mode) for value, mode in task._modes.items()}
    if choice is None or len({*entries.values()}) == 1:
        return max(entries.values())
    return Call(Lookup(entries), (choice,))


def _idle(*lengths: Node) -> list[Node]:
    return [call("eq", length, 0) for length in lengths if not isinstance(length, int)]


def _setup_conditions(grid: Grid, starts: list[Node], lengths: list[Node]) -> Iterator[Node]:
    """A task keeps its distance from each later one, unless a third between them excuses it."""
    places = range(len(starts))
    has_detours = bool((grid.setups > grid.least_gaps).any())
    for pair in paced(pairs_of(places, len(places) if has_detours else 1)):
        for first, second in pair, pair[::-1]:
            families = grid.families[first], grid.families[second]
            setup, least = grid.setups[families], int(grid.least_gaps[families])
            end, start = call("add", starts[first], lengths[first]), starts[second]
            unbound = [call("le", start, starts[first]), *_idle(lengths[first], lengths[second])]
            for other in places if setup > least else ():
                if other not in pair:
                    order = (
                        call("lt", starts[first], starts[other]),
                        call("lt", starts[other], start),
                    )
                    unbound.append(call("and", *order, call("gt", lengths[other], 0)))
            if setup:
                yield call("or", call("le", call("add", end, setup), start), *unbound)
