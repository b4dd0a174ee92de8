"""The constraint of a resource, which grows with its tasks and can say how it is broken."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.constraint import Breach, Constraint
from deap_csp.model.schedules.resource import Resource
from deap_csp.model.schedules.sharing import Sharing
from deap_csp.model.schedules.task import Task, variables_of

_DERIVED = ("scope", "relation")


class ResourceConstraint(Constraint):
    """Its scope and its relation are made when they are asked for, so a new task costs little."""

    __slots__ = ("resource", "tasks")
    resource: Resource
    tasks: list[Task]

    def __init__(
        self,
        name: str,
        resource: Resource,
        tasks: list[Task],
        weight: Any = None,
        priority: int = 0,
    ) -> None:
        for field, value in zip(("name", "resource", "tasks"), (name, resource, list(tasks))):
            object.__setattr__(self, field, value)
        object.__setattr__(self, "weight", weight)
        object.__setattr__(self, "priority", priority)

    def add(self, task: Task) -> None:
        self.tasks.append(task)
        with suppress(AttributeError):
            del self.scope, self.relation

    def __getattr__(self, field: str) -> Any:
        if field not in _DERIVED:
            raise AttributeError(f"a constraint has no attribute {field!r}")
        scope = tuple([name for task in self.tasks for name in variables_of(task)])
        object.__setattr__(self, "scope", scope)
        object.__setattr__(self, "relation", Sharing(self.resource, tuple(self.tasks)))
        return getattr(self, field)

    def __setattr__(self, field: str, value: Any) -> None:
        if field in _DERIVED:
            raise InputError(f"the {field} of resource {self.resource.name!r} follows its tasks")
        super().__setattr__(field, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return ResourceConstraint, (
            self.name,
            self.resource,
            self.tasks,
            self.weight,
            self.priority,
        )

    def explained(self, assignment: Mapping[Any, Any]) -> Constraint:
        values = [assignment[name] for name in self.scope]
        return Breach.of(self, Sharing(self.resource, tuple(self.tasks)).faults(values))

    def __str__(self) -> str:
        shown = [str(task.name) for task in self.tasks[:8]]
        shown += [f"and {len(self.tasks) - 8} more"] * (len(self.tasks) > 8)
        return f"{self.name} ({', '.join(shown)})"
