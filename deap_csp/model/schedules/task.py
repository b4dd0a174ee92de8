"""Something to be scheduled, and its terms."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, NoReturn

from deap_csp.errors import TermError
from deap_csp.model.domain import Domain
from deap_csp.model.measures import Amount
from deap_csp.model.terms.sorts import TRUTH, sort_over
from deap_csp.model.terms.term import Term, Variable, named


class Mode(NamedTuple):
    """One way in which a task can run, or its absence."""

    resource: Hashable
    length: Any
    span: Amount  # the length, exactly
    uses: Mapping[Hashable, Any]  # by resource; empty if it is absent or has no length
    present: bool


@dataclass(frozen=True, eq=False, repr=False)
class Task:
    """What `add_task` returns. `start`, `end`, `length`, `resource` and `present` are terms."""

    name: Hashable
    start: Variable
    _label: str  # the name in the text of its terms
    _choice: Variable | None
    _modes: Mapping[Any, Mode]  # by the value of the choice, or by None if there is none
    _as_operand = "write its .start, .end, .length, .resource or .present"

    def _refuse(self, _: object) -> NoReturn:
        raise TermError(f"{self!r} is not a term; {self._as_operand}")

    __lt__ = __le__ = __gt__ = __ge__ = __add__ = __radd__ = __sub__ = __rsub__ = _refuse

    @cached_property
    def end(self) -> Term:
        """The start plus the length."""
        length = self.length if self._choice is not None else self._modes[None].length
        return named(f"{self._label}.end", self.start + length)

    @cached_property
    def length(self) -> Term:
        """How long it runs; 0 if it is absent."""
        return self._term("length")

    @cached_property
    def resource(self) -> Term:
        """The resource that it chose or, with one length, the first it uses. None if absent."""
        return self._term("resource")

    @cached_property
    def present(self) -> Term:
        """The condition that it is not absent."""
        return self._term("present")

    def _term(self, field: str) -> Term:
        values = {choice: getattr(mode, field) for choice, mode in self._modes.items()}
        label, distinct = f"{self._label}.{field}", tuple(dict.fromkeys(values.values()))
        if self._choice is not None and all(choice is it for choice, it in values.items()):
            return self._choice
        if self._choice is None or len(distinct) == 1:
            sort = TRUTH if field == "present" else sort_over(Domain(distinct))
            return named(label, distinct[0], sort)
        return named(label, self._choice.map(values))

    def __repr__(self) -> str:
        return f"<Task {self.name!r}>"


def variables_of(task: Task) -> tuple[Hashable, ...]:
    """The names of its start and, if it has one, of its choice."""
    return (task.start.name,) if task._choice is None else (task.start.name, task._choice.name)


def starts_of(task: Task) -> Domain:
    assert task.start.sort.domain is not None
    return task.start.sort.domain


def mode_in(task: Task, assignment: Mapping[Any, Any]) -> Mode:
    return mode_at(task, None if task._choice is None else assignment[task._choice.name])


def mode_at(task: Task, choice: Any) -> Mode:
    """A value may be spelt in another way than in the domain, as numpy does."""
    if task._choice is None or choice in task._modes:
        return task._modes[choice]
    domain = task._choice.sort.domain
    assert domain is not None
    return task._modes[domain[domain.positions[choice]]]
