"""What a run reports, while it goes and when it ends."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple

from deap_csp.errors import InputError
from deap_csp.model.evaluating import value_in
from deap_csp.model.schedules.task import variables_of
from deap_csp.model.terms.written import brief
from deap_csp.wording import counted, standing, summary

if TYPE_CHECKING:
    from deap.tools import Logbook
    from matplotlib.axes import Axes

    from deap_csp.display.itineraries import Itinerary
    from deap_csp.display.palette import Grouping
    from deap_csp.model.objective import Number
    from deap_csp.model.problem import Problem
    from deap_csp.model.schedules.timetable import Timetable


class Status(str, Enum):
    """The verdict of a run. Each member equals, and prints as, its name."""

    SAT = "SAT"
    UNSAT = "UNSAT"
    UNKNOWN = "UNKNOWN"

    def __str__(self) -> str:
        return self.value


class _Standing:
    """Attributes beside a named tuple's fields, whose number is fixed."""

    objective: Number | None = None
    """That of the best solution so far."""
    bound: Number | None = None
    """No solution has a better objective than this."""
    optimal = False

    def _shown(self, fields: str) -> str:
        """The named tuple's text, with the objective and the bound where there are any."""
        known = [name for name in ("objective", "bound") if getattr(self, name) is not None]
        return fields[:-1] + "".join(f", {name}={getattr(self, name)!r}" for name in known) + ")"


class _Moment(NamedTuple):
    evaluations: int
    seconds: float
    violations: int


class Improvement(_Moment, _Standing):
    """A moment at which a run found a better assignment than any before."""

    def __repr__(self) -> str:
        return self._shown(super().__repr__())


class _Counters(NamedTuple):
    seconds: float
    evaluations: int
    checks: int
    nodes: int
    generations: int
    violations: int | None


class Progress(_Counters, _Standing):
    """What a callback gets: a named tuple of the search's counters, and further attributes.

    `violations` is None before the first assignment, and the rest are 0 before the search.
    """

    phase = "search"
    """building, waiting (for a run on another thread) or search."""
    elapsed = 0.0
    """Seconds since the call began."""
    _values: Any = None  # of the best assignment, as the network's indices

    def __repr__(self) -> str:
        return self._shown(super().__repr__())


@dataclass(frozen=True, repr=False)
class Result:
    """The outcome of one run."""

    status: Status
    assignment: dict[Any, Any] | None
    """A solution, or the best assignment seen; None where there is none."""
    violations: int | None
    """How many of the problem's constraints `assignment` breaks."""
    algorithm: str
    seed: int
    seconds: float
    evaluations: int
    checks: int
    nodes: int
    generations: int
    stop_reason: str
    """solved, optimal, unsatisfiable, gap, target, time_limit, wall_limit, max_evaluations,
    max_generations, max_nodes, callback, interrupted, finished (the algorithm gave up) or
    empty_domain."""
    phases: dict[str, dict[str, float]] = field(default_factory=dict)
    """Seconds, evaluations, checks and nodes of building, checking, and any phase of the search."""
    history: list[Improvement] = field(default_factory=list)
    """The champion's error over time, in violated edges of the network."""
    logbook: Logbook | None = None
    objective: Number | None = None
    """That of `assignment`, if it is a solution and the problem has an objective or wishes.
    With several priorities it is a tuple, from the highest down, and so is `bound`."""
    bound: Number | None = None
    """No solution has a better objective than this."""
    optimal: bool = False
    """Whether it is proved that no solution is better."""
    changes: int | None = None
    """How many changes `assignment` makes to the start, if they have a `change_cost`."""

    # No fields, so that `asdict` and `==` see none of them.
    _owner: ClassVar[bytes | None] = None  # the mark on the terms of its problem
    _timetable: ClassVar[Timetable | None] = None  # of `assignment`, if the problem has tasks
    _jobs: ClassVar[dict[Any, Any]] = {}  # by task
    _task_variables: ClassVar[frozenset[Any]] = frozenset()
    _itineraries: ClassVar[tuple[Itinerary, ...]] = ()  # one for each `add_routes`

    @classmethod
    def unstarted(
        cls, algorithm: str, seed: int, stop_reason: str, phases: dict[str, dict[str, float]]
    ) -> Result:
        """The outcome of a run that was stopped before its search began."""
        return cls(
            Status.UNKNOWN, None, None, algorithm, seed, 0.0, 0, 0, 0, 0, stop_reason, phases
        )

    def _of(self, problem: Problem) -> Result:
        """Itself, with what it must know of its problem."""
        vars(self)["_owner"] = problem._variables._mark
        if problem.tasks and self.assignment is not None:
            from deap_csp.display.jobs import jobs_of

            vars(self).update(
                _timetable=problem._schedule.timetable(self.assignment),
                _jobs=jobs_of(problem),
                _task_variables=frozenset().union(*map(variables_of, problem.tasks.values())),
            )
        if problem.routes and self.assignment is not None:
            from deap_csp.display.itineraries import itinerary_of

            itineraries = (itinerary_of(it, self.assignment) for it in problem.routes.values())
            vars(self)["_itineraries"] = tuple(itineraries)
        return self

    def _assigned(self) -> dict[Any, Any]:
        if self.assignment is None:
            raise InputError(f"the result has no assignment: its status is {self.status}")
        return self.assignment

    def value(self, term: Any) -> Any:
        """The value of a term of the problem in `assignment`. That of a condition is a bool."""
        return value_in(self._assigned(), term, self._owner)

    def to_frame(self, rows: Literal["tasks", "visits"] | None = None) -> Any:
        """The assignment as a pandas table, with a row for each task, or for each visit of routes.

        `rows` chooses where a problem has both. With neither, a name such as (nurse, day) is a row
        and a column.
        """
        from deap_csp.display import assignments, timetables, visits

        assignment = self._assigned()
        if self._timetable is not None and rows in (None, "tasks"):
            return timetables.as_frame(self._timetable, self._jobs)
        if self._itineraries and rows in (None, "visits"):
            return visits.as_frame(self._itineraries)
        if rows in ("tasks", "visits"):
            raise InputError(f"the result has no {rows}")
        if rows is not None:
            raise InputError(f'rows must be "tasks" or "visits", not {brief(rows)}')
        return assignments.Pivot(assignment).as_frame()

    def draw(
        self, positions: Any = None, ax: Axes | None = None, *, color: Grouping | None = None
    ) -> Axes:
        """Draw routes as a map, or tasks as a Gantt chart, on matplotlib axes, and return those.

        A map needs the (x, y) of each place in `positions`. Without those, `ax` can come first.
        Each vehicle has a colour, and so have tasks that precedences connect. `color`, a function
        of a vehicle or of a task's name, or a mapping by it, gives another group or a colour.
        """
        from matplotlib.axes import Axes

        self._assigned()
        if self._timetable is None and not self._itineraries:
            raise InputError(
                "draw shows tasks or routes, and the result has none: see Problem.add_task and "
                "Problem.add_routes. For the course of the search, call plot"
            )
        if positions is not None and (isinstance(positions, Axes) or not self._itineraries):
            positions, ax = None, positions
        if not (ax is None or isinstance(ax, Axes)):
            raise InputError(
                f"ax must be matplotlib axes, not {brief(ax)}; "
                "for a file, call .figure.savefig(path) on what draw returns"
            )
        if positions is None and self._timetable is not None:
            from deap_csp.display.gantt.chart import draw_gantt

            return draw_gantt(self._timetable, self._jobs, ax, color, self._outcome())
        from deap_csp.display.maps.chart import draw_map

        return draw_map(self._itineraries, positions, ax, color, self._outcome())

    def plot(
        self, ax: Axes | None = None, *, x: Literal["seconds", "evaluations"] = "seconds"
    ) -> Axes:
        """Draw the `history` on matplotlib axes, or on new ones, and return them."""
        from deap_csp.display.history import plot_history

        return plot_history(self, ax, x)

    def _outcome(self) -> str:
        if self.assignment is None:
            return "there is no solution" if self.status == Status.UNSAT else "no assignment"
        if self.violations:
            return f"the best assignment breaks {counted(self.violations, 'constraint')}"
        if self.objective is not None:
            return f"objective {standing(self)}"
        if self._timetable is not None:
            return f"a schedule of {counted(len(self._timetable.tasks), 'task')}"
        if self._itineraries:
            used = [it for each in self._itineraries for it in each.journeys if it.stops]
            visits = sum(len(journey.stops) for journey in used)
            return f"{counted(visits, 'visit')} on {counted(len(used), 'route')}"
        return f"a solution of {counted(len(self.assignment), 'variable')}"

    def __repr__(self) -> str:
        return f"<Result {self.status}: {self._outcome()} ({summary(self)})>"

    def _repr_html_(self) -> str:
        from deap_csp.display import assignments, timetables, visits
        from deap_csp.display.markup import panel

        tasks = "" if self._timetable is None else timetables.as_html(self._timetable)
        routes = "".join(map(visits.as_html, self._itineraries))
        shown = self._task_variables.union(*(it.variables for it in self._itineraries))
        others = {name: it for name, it in (self.assignment or {}).items() if name not in shown}
        values = assignments.Pivot(others).as_html()
        return panel(f"{self.status}: {self._outcome()}", tasks, routes, values, note=summary(self))
