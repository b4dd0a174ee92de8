"""A constraint satisfaction problem, in the user's own names and values."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from operator import attrgetter
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from deap_csp.collector import resting_collector
from deap_csp.errors import InputError, UnknownVariable, minding_memory
from deap_csp.model import edits
from deap_csp.model.annotations import Annotations
from deap_csp.model.assignment import name_of
from deap_csp.model.closures import LoopWatch
from deap_csp.model.constraint import Constraint, broken_by, checked_priority
from deap_csp.model.domain import Domain
from deap_csp.model.levels import Levels
from deap_csp.model.objective import WISHES_ALONE, Number, Objective, Sense, Valuation
from deap_csp.model.relations import Relation
from deap_csp.model.routes.constraint import RoutesConstraint, with_values
from deap_csp.model.routes.fleet import Fleet
from deap_csp.model.routes.routes import Routes, blaming, declared
from deap_csp.model.routes.starting import with_stops_spelt_out
from deap_csp.model.schedules.resource import Resource
from deap_csp.model.schedules.schedule import Schedule, check_name
from deap_csp.model.schedules.task import Task
from deap_csp.model.snapshot import Snapshot
from deap_csp.model.statements import check_again, stated, stated_objective
from deap_csp.model.terms.slips import raise_swallowed
from deap_csp.model.terms.term import Compound, Term, Variable
from deap_csp.model.values import exact
from deap_csp.model.variables import Variables
from deap_csp.pulse import paced
from deap_csp.wording import counted, shortened

if TYPE_CHECKING:
    from deap_csp.compiler.nary import AnyNetwork
    from deap_csp.model.breakdown import Breakdown, Breakdowns


def checked_problem(problem: Any) -> Problem:
    """Refuse anything but a `Problem`, such as the path of a file."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r}; read a file with deap_csp.load")
    return problem


class Problem:
    """Variables with finite domains, and constraints on them. Names and values are hashable."""

    _annotations = Annotations()  # only a FlatZinc file has any

    def __init__(self, name: str = "") -> None:
        self.name = name
        self._variables = Variables()
        self._schedule = Schedule()
        self._routes: dict[Hashable, Routes] = {}
        self._constraints: list[Constraint] = []
        self._wishes: list[Constraint] = []
        self._objectives: dict[int, Objective] = {}  # by priority
        self._added = 0  # constraints, the removed ones too, so that no default name comes twice
        self._sorted_at = edits.count
        self._loops = LoopWatch()
        self._network: AnyNetwork | None = None
        self._snapshot: Snapshot | None = None  # of what the network was compiled from
        self._seen = edits.count, 0  # edits and constraints, when all were last known to be sound

    @property
    def variables(self) -> list[Hashable]:
        """The names of the variables, in the order in which they were added."""
        return list(self._variables.domains)

    @property
    def domains(self) -> Mapping[Hashable, Domain]:
        """The values of each variable."""
        return MappingProxyType(self._variables.domains)

    @property
    def constraints(self) -> Sequence[Constraint]:
        """The hard constraints, in the order in which they were added."""
        self._sort_edited()
        return self._constraints

    @property
    def wishes(self) -> Sequence[Constraint]:
        """The constraints that have a weight, in the order in which they were added."""
        self._sort_edited()
        return self._wishes

    @property
    def tasks(self) -> Mapping[Hashable, Task]:
        """The tasks by their names, in the order in which they were added."""
        return MappingProxyType(self._schedule.tasks)

    @property
    def resources(self) -> Mapping[Hashable, Resource]:
        """The resources by their names, in the order in which they were added."""
        return MappingProxyType(self._schedule.resources)

    @property
    def routes(self) -> Mapping[Hashable, Routes]:
        """What each `add_routes` returned, by its name."""
        return MappingProxyType(self._routes)

    @property
    def sense(self) -> Sense | None:
        """ "min" or "max", of the highest priority; None without an objective or a wish."""
        if not (priorities := self.priorities):
            return None
        return self._objectives.get(priorities[0], WISHES_ALONE).sense

    @property
    def priorities(self) -> tuple[int, ...]:
        """Those of the objectives and the wishes, from the highest down."""
        used = {*self._objectives, *map(attrgetter("priority"), self.wishes)}
        return tuple(sorted(used, reverse=True))

    def __getitem__(self, name: Hashable) -> Variable:
        """The term of a variable."""
        if name not in self._variables:
            raise UnknownVariable(f"unknown variable {name!r}")
        return self._variables.term(name_of(name))

    def __contains__(self, name: object) -> bool:
        return name in self._variables

    __iter__ = None  # or Python would try problem[0], problem[1], ...

    def add_variable(self, name: Hashable, domain: Iterable[Any]) -> Variable:
        """Add a variable that takes one of the values of `domain`, and return its term."""
        self._declare([name], domain)
        return self._variables.term(name)

    def add_variables(self, names: Iterable[Any], domain: Iterable[Any]) -> dict[Any, Variable]:
        """Add several variables with the same domain, and return the term of each by its name."""
        return {name: self._variables.term(name) for name in self._declare(names, domain)}

    def _declare(self, names: Iterable[Hashable], domain: Iterable[Any]) -> Iterable[Hashable]:
        """For a reader, which has no use for terms."""
        added = self._variables.declare(names, domain)
        if added:
            self._network = None
        return added

    def add_resource(
        self, name: Hashable, capacity: Any = 1, setup: Any = None, breaks: Iterable[Any] = ()
    ) -> Resource:
        """Add something that tasks share, with a constraint of the same name.

        `setup(first, second)` is the time due between two tasks, by their names, that directly
        follow each other; it can also be a mapping by pairs. `breaks` lists pairs (start, end).
        """
        resource = self._schedule.add_resource(name, capacity, setup, breaks)
        if callable(resource.setup):
            self._loops.add(resource.setup, f"resource {name}")
        self._add_checked([self._schedule.constraints[name]])
        return resource

    def add_task(
        self,
        name: Hashable,
        starts: Iterable[Any],
        length: Any,
        uses: Any = (),
        optional: bool = False,
    ) -> Task:
        """Add a task that begins at one of `starts`, which are numbers or dates, and return it.

        `length` is a number or a timedelta, or a mapping from the resources on one of which it
        runs to its length there. `uses` maps further resources to amounts, or lists them.
        """
        task = self._schedule.add_task(self._variables, name, starts, length, uses, optional)
        self._network = None
        return task

    def add_routes(
        self,
        name: Hashable,
        stops: Iterable[Any],
        vehicles: Iterable[Any] | int,
        start: Any,
        end: Any = ...,
        optional: Iterable[Any] | bool = (),
    ) -> Routes:
        """Add vehicles that share out some stops and each serve theirs in an order.

        `start` and `end` are places, or mappings by vehicle. A vehicle returns to its start unless
        there is an `end`, and None leaves its route open. Each stop that is not among the
        `optional` gets a constraint that it is visited.
        """
        check_name("set of routes", name, self._routes)
        with blaming(name):
            fleet = Fleet(name, stops, vehicles, start, start if end is ... else end)
            self._add_checked(declared(fleet, self._variables, optional))
        routes = self._routes[name] = Routes(fleet, self._variables, self.add_constraint)
        return routes

    def add_constraint(
        self,
        relation: Term | bool | Iterable[Term] | Relation | Callable[..., Any],
        scope: Iterable[Any] | Term | None = None,
        name: str | None = None,
        *,
        weight: Any = None,
        priority: int = 0,
    ) -> Constraint:
        """Add a condition on terms, or a relation on a scope, and return the constraint.

        A relation is a `Table`, `AllDifferent` and so on, or a function of the scope's values. The
        scope lists names, terms and constants; without one, it is all variables so far. With a
        `weight` the constraint is a wish, and breaking it costs that much, at its `priority`.
        """
        constraint = stated(self._variables, relation, scope, name, self._added)
        priority = checked_priority(priority, f"constraint {constraint.name}")
        if priority and weight is None:
            raise InputError(
                f"constraint {constraint.name}: only a wish has a priority; add weight="
            )
        for function in constraint.relation.functions():
            self._loops.add(function, f"constraint {constraint.name}")
        if weight is not None:
            constraint = Constraint(
                constraint.name, constraint.scope, constraint.relation, weight, priority
            )
        (self._constraints if weight is None else self._wishes).append(constraint)
        self._note_added(1)
        return constraint

    def minimize(self, objective: Any, *, priority: int = 0) -> None:
        """Seek the least of a term, or of a function of the assignment, plus the broken wishes.

        It replaces the objective of the same `priority`. A higher priority decides first.
        """
        self._set_objective(stated_objective(self._variables, "min", objective), priority)

    def maximize(self, objective: Any, *, priority: int = 0) -> None:
        """Seek the most of a term, or of a function of the assignment, less the broken wishes."""
        self._set_objective(stated_objective(self._variables, "max", objective), priority)

    def _set_objective(self, objective: Objective, priority: int = 0) -> None:
        self._objectives[checked_priority(priority, "the objective")] = objective
        self._network = None
        for function in objective.term.functions():
            self._loops.add(function, "the objective")

    def _levels(self, wishes: Iterable[Constraint] | None = None) -> dict[int, Valuation]:
        """By priority, from the highest down. `wishes` stand in for the problem's own."""
        levels: dict[int, list[Constraint]] = {priority: [] for priority in self.priorities}
        for wish in paced(self.wishes if wishes is None else wishes):
            levels[wish.priority].append(wish)
        return {
            priority: Valuation(self._objectives.get(priority, WISHES_ALONE), tuple(own))
            for priority, own in levels.items()
        }

    def _valuation(self, wishes: Iterable[Constraint] | None = None) -> Valuation | Levels | None:
        levels = tuple(self._levels(wishes).values())
        return Levels(levels) if len(levels) > 1 else next(iter(levels), None)

    def _add_checked(self, constraints: Iterable[Constraint]) -> None:
        """For a reader that has checked many constraints at once."""
        before = len(self._constraints)
        self._constraints.extend(constraints)
        self._note_added(len(self._constraints) - before)

    def _note_added(self, count: int) -> None:
        self._added += count
        self._seen = self._seen[0], self._seen[1] + count
        self._network = None

    def remove_constraint(self, constraint: Constraint | str) -> Constraint:
        """Take out a constraint, or the one of that name, and return it."""
        if isinstance(constraint, Term):
            raise InputError("remove_constraint takes what add_constraint returned, or its name")
        everything = [*self.constraints, *self.wishes]
        found = [it for it in everything if it == constraint or it.name == constraint]
        if not found:
            raise InputError(f"the problem has no constraint {str(constraint)!r}")
        if len(set(found)) > 1:
            raise InputError(
                f"{len(found)} constraints are named {constraint!r}; pass the one to remove"
            )
        if isinstance(found[0], RoutesConstraint):
            raise InputError(f"constraint {found[0]} makes them routes, and cannot be removed")
        (self._constraints if found[0].weight is None else self._wishes).remove(found[0])
        self._seen = self._seen[0], self._seen[1] - 1
        self._network = None
        return found[0]

    @property
    def network(self) -> AnyNetwork:
        """The compiled form. It is quick to ask for, and follows assignments and added or removed
        constraints. Only `refresh` sees a change within a list, or in what a function reads.
        """
        if self._network is None or self._seen != self._now():
            return self.refresh()
        return self._network

    @minding_memory()
    @resting_collector()
    def refresh(self) -> AnyNetwork:
        """The network of the problem as it is now: the same object as before, if that is right.

        `solve`, `count` and the like begin with this.
        """
        try:
            network = self._network = self._renewed_network()
        except BaseException:  # and only then: another thread may be asking for it
            self._network = None
            raise
        return network

    def _renewed_network(self) -> AnyNetwork:
        from deap_csp.compiler.native import NativeCompiler
        from deap_csp.compiler.sameness import renewed

        raise_swallowed(self._variables._mark)
        self._check_edits()
        self._loops.warn()
        self._schedule.warn_of_idle_setups()
        domains, constraints = self._variables.domains, self.constraints
        snapshot = Snapshot(domains, [*constraints, *self.wishes], self._objectives)
        if self._network is not None and snapshot.is_surely(self._snapshot):
            return self._network
        if (valuation := self._valuation(map(copy.copy, self.wishes))) is None:
            network = NativeCompiler(domains).compile(constraints)
        else:
            from deap_csp.compiler.objective.compiling import compile_with_goal

            network = compile_with_goal(domains, constraints, valuation)
        self._snapshot = snapshot
        return renewed(self._network, network)  # which another thread may have made meanwhile

    def _check_edits(self) -> None:
        if self._now() != self._seen:
            for constraint in [*self.constraints, *self.wishes]:
                check_again(self._variables, constraint)
            self._seen = self._now()

    def _now(self) -> tuple[int, int]:
        return edits.count, len(self._constraints) + len(self._wishes)

    def _sort_edited(self) -> None:
        """A weight that is assigned makes a constraint a wish, and None makes it hard again."""
        if self._sorted_at != edits.count:
            self._sorted_at, everything = edits.count, self._constraints + self._wishes
            self._wishes[:] = [it for it in everything if getattr(it, "weight", None) is not None]
            self._constraints[:] = [it for it in everything if getattr(it, "weight", None) is None]

    def violated(self, assignment: Mapping[Any, Any], soft: bool = False) -> list[Constraint]:
        """The hard constraints that a complete assignment breaks, found without the network.

        With `soft`, the wishes that it does not grant, by priority and then the costliest first.
        """
        assignment = self._complete(assignment)
        broken = broken_by(assignment, self.wishes if soft else self.constraints)
        broken = [constraint.explained(assignment) for constraint in broken]
        broken = with_values(broken, assignment) if self._routes else broken
        return sorted(broken, key=lambda it: (-it.priority, -exact(it.weight))) if soft else broken

    def objective_of(self, assignment: Mapping[Any, Any]) -> Number | None:
        """The objective of a complete assignment, wishes included, found without the network.

        With several priorities it is a tuple, from the highest down.
        """
        assignment, valuation = self._complete(assignment), self._valuation()
        return None if valuation is None else valuation.reported(assignment)

    def breakdown(self, assignment: Mapping[Any, Any]) -> Breakdown | Breakdowns:
        """What each term and each name of wishes adds to the objective; by priority, if several."""
        from deap_csp.model.breakdown import breakdown

        return breakdown(self, assignment)

    def _complete(self, assignment: Mapping[Any, Any]) -> Mapping[Any, Any]:
        """Checked, and by names where it was by terms."""
        if isinstance(assignment, Mapping) and Compound in map(type, assignment):
            for routes in self._routes.values():
                assignment = with_stops_spelt_out(routes._fleet, assignment)
        if isinstance(assignment, Mapping) and Variable in map(type, assignment):
            assignment = {name_of(key): value for key, value in assignment.items()}
        self._variables.check_complete(assignment)
        return assignment

    def __getstate__(self) -> dict[str, Any]:
        # The network is larger than the problem, and a copy must not share what can grow.
        schedule = copy.copy(self._schedule)
        own = dict(zip(map(id, self._schedule.constraints.values()), schedule.constraints.values()))
        return {
            **self.__dict__,
            "_schedule": schedule,
            "_objectives": dict(self._objectives),
            "_routes": {name: it._parts() for name, it in self._routes.items()},
            "_variables": copy.copy(self._variables),
            "_constraints": [own.get(id(it), it) for it in self._constraints],
            "_wishes": [own.get(id(it), it) for it in self._wishes],
            "_sorted_at": -1,
            "_loops": LoopWatch(),
            "_network": None,
            "_snapshot": None,
            "_seen": self._seen == self._now(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_domains" in state:  # from the first release
            Problem.__init__(self)
            self._variables.domains = state.pop("_domains")
            self._variables._pool = state.pop("_pool")
            self._added = len(state["_constraints"])
        only = state.pop("_objective", None)  # from a release without priorities
        objectives = {} if only is None else {0: only}
        self.__dict__.update({"_schedule": Schedule(), "_objectives": objectives, **state})
        self._routes = {
            name: Routes(fleet, self._variables, self.add_constraint, *others)
            for name, (fleet, *others) in state.get("_routes", {}).items()
        }
        self._seen = edits.count if state.get("_seen") else -1, self._now()[1]

    def __repr__(self) -> str:
        name = f" {shortened(repr(self.name))}" if self.name else ""
        return f"<Problem{name}: {self._size()}>"

    def _repr_html_(self) -> str:
        from deap_csp.display.problems import problem_html

        title = f"Problem {self.name}"
        return problem_html(title, self._size(), self.domains, self.constraints, self.wishes)

    def _size(self) -> str:
        parts = [
            counted(len(self.domains), "variable"),
            counted(len(self.constraints), "constraint"),
        ]
        if self.tasks or self.resources:
            parts[:0] = counted(len(self.tasks), "task"), counted(len(self.resources), "resource")
        for fleet in reversed([routes._fleet for routes in self._routes.values()]):
            parts[:0] = counted(len(fleet.stops), "stop"), counted(len(fleet.vehicles), "vehicle")
        parts += [counted(len(self.wishes), "wish")] if self.wishes else []
        if len(self.priorities) > 1:
            parts.append(f"an objective of {len(self.priorities)} priorities")
        elif self._objectives:
            parts.append(f"an objective to {self.sense}imize")
        return ", ".join(parts)
