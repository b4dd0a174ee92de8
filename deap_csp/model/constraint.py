"""A relation on named variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model import edits
from deap_csp.model.derived import WithDerived, values_in
from deap_csp.model.predicate import as_relation
from deap_csp.model.relations import Relation
from deap_csp.model.tally import this_thread
from deap_csp.model.terms.term import Variable
from deap_csp.model.values import exactly
from deap_csp.wording import shortened

_MOST_FAULTS = 3


class Wording(str):
    """The name of a constraint on terms that was given none: what it says."""

    __slots__ = ()


@dataclass(eq=False, slots=True, init=False, repr=False)
class Constraint:
    """A relation on named variables. Each field can be assigned to."""

    name: str
    scope: tuple[Hashable, ...]
    relation: Relation
    weight: Any
    """What breaking it costs; None if it must hold."""
    priority: int
    """The level of the objective to which a wish adds."""

    def __init__(
        self,
        name: str,
        scope: Iterable[Hashable],
        relation: Relation,
        weight: Any = None,
        priority: int = 0,
    ) -> None:
        _set_priority(self, priority)
        _set_weight(self, weight if weight is None else _checked_weight(weight, name))
        _set_name(self, name)
        _set_scope(self, tuple(scope))
        _set_relation(self, relation)

    def __setattr__(self, field: str, value: Any) -> None:
        if field == "relation":
            value = as_relation(value, self.name)
        elif field == "weight" and value is not None:
            value = _checked_weight(value, self.name)
        elif field == "priority":
            value = checked_priority(value, f"constraint {self.name}")
        elif field == "scope":
            value = tuple(item.name if isinstance(item, Variable) else item for item in value)
        object.__setattr__(self, field, value)
        edits.note()

    def __reduce__(self) -> tuple[Any, ...]:
        return Constraint, (self.name, self.scope, self.relation, self.weight, self.priority)

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        """Only the first release's pickles have a state: the slots, without a weight."""
        Constraint.__init__(self, **state[1])

    def holds(self, assignment: Mapping[Any, Any]) -> bool:
        """Whether `assignment`, which gives a value to each variable of the scope, meets it."""
        this_thread.tally.checks += 1
        try:
            return self.relation.holds(values_in(assignment, self.scope))
        except InputError as error:
            raise self.blamed(error) from error.__cause__

    def explained(self, assignment: Mapping[Any, Any]) -> Constraint:
        """An equal constraint whose text says how `assignment` breaks it, if it can say that."""
        return self

    def blamed(self, error: InputError) -> InputError:
        """`error`, with this constraint named as its place."""
        return type(error)(f"constraint {self}: {error}")

    def __repr__(self) -> str:
        return f"<Constraint {shortened(str(self), 120)}{self._price()}>"

    def _price(self) -> str:
        priority = f", priority {self.priority}" if self.priority else ""
        return "" if self.weight is None else f", weight {self.weight}{priority}"

    def __str__(self) -> str:
        if isinstance(self.name, Wording):
            return self.name[:]
        shown = [str(variable) for variable in self.scope[:8]]
        if len(self.scope) > len(shown):
            shown.append(f"and {len(self.scope) - len(shown)} more")
        return f"{self.name} ({', '.join(shown)})"


class Breach(Constraint):
    """Equals the constraint that is broken, and reads as what is wrong."""

    __slots__ = ("_broken", "_faults")
    _broken: Constraint
    _faults: str

    def __init__(self, broken: Constraint, faults: str) -> None:
        super().__init__(broken.name, broken.scope, broken.relation, broken.weight, broken.priority)
        object.__setattr__(self, "_broken", broken)
        object.__setattr__(self, "_faults", faults)

    @classmethod
    def of(cls, broken: Constraint, faults: Iterable[str]) -> Breach:
        first = list(islice(faults, _MOST_FAULTS + 1))
        first[_MOST_FAULTS:] = ["and more"] * (len(first) > _MOST_FAULTS)
        return cls(broken, "; ".join(first))

    def __setattr__(self, field: str, value: Any) -> None:
        setattr(self._broken, field, value)
        super().__setattr__(field, value)

    def __eq__(self, other: object) -> bool:
        return self._broken is getattr(other, "_broken", other)

    def __hash__(self) -> int:
        return hash(self._broken)

    def __reduce__(self) -> tuple[Any, ...]:
        return Breach, (self._broken, self._faults)

    def __str__(self) -> str:
        return self._faults

    def __repr__(self) -> str:
        return f"<Constraint {self.name}: {self._faults}{self._price()}>"


# Making a constraint is no edit, and a graph has millions.
_set_name, _set_scope, _set_relation, _set_weight, _set_priority = (
    vars(Constraint)[field].__set__ for field in ("name", "scope", "relation", "weight", "priority")
)


def checked_priority(priority: Any, owner: str) -> int:
    if isinstance(priority, bool) or not isinstance(priority, (int, np.integer)):
        raise InputError(f"{owner}: a priority is a whole number, not {priority!r}")
    return int(priority)


def _checked_weight(weight: Any, name: str) -> Any:
    if isinstance(weight, (bool, np.bool_)) or type(exactly(weight)) not in (int, Fraction):
        raise InputError(
            f"constraint {name}: a weight is a finite number, not {weight!r}; "
            "leave it out for a constraint that must hold"
        )
    return weight


def broken_by(assignment: Mapping[Any, Any], constraints: Sequence[Constraint]) -> list[Constraint]:
    """The constraints that do not hold, in order. Those on one relation are checked together."""
    assignment = WithDerived(assignment)
    groups: dict[int, list[Constraint]] = defaultdict(list)
    for constraint in constraints:
        groups[id(constraint.relation)].append(constraint)
    broken: set[Constraint] = set()
    try:
        for group in groups.values():
            truths = group[0].relation.holds_on([each.scope for each in group], assignment)
            broken.update(each for each, holds in zip(group, truths) if not holds)
    except InputError:  # one by one, to find the constraint to blame
        return [constraint for constraint in constraints if not constraint.holds(assignment)]
    this_thread.tally.checks += len(constraints)
    return [constraint for constraint in constraints if constraint in broken] if broken else []
