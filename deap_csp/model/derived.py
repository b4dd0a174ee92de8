"""A name in a scope that stands for many variables at once, as that of routes does.

Each of thousands of rules on routes would otherwise list every stop.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any


class Derived(ABC):
    """No assignment holds it: its value follows from those of its `variables`."""

    variables: tuple[Hashable, ...]

    @abstractmethod
    def value_in(self, assignment: Mapping[Any, Any]) -> Any: ...


class WithDerived(dict[Any, Any]):
    """A copy of an assignment, which works out each derived value once."""

    def __missing__(self, name: Any) -> Any:
        if not isinstance(name, Derived):
            raise KeyError(name)
        return self.setdefault(name, name.value_in(self))


def values_in(assignment: Mapping[Any, Any], scope: Iterable[Hashable]) -> list[Any]:
    try:
        return [assignment[name] for name in scope]
    except KeyError:
        return [
            name.value_in(assignment) if isinstance(name, Derived) else assignment[name]
            for name in scope
        ]


def variables_in(scope: Iterable[Hashable]) -> Iterator[Hashable]:
    """With its variables in the place of each derived name."""
    for name in scope:
        yield from name.variables if isinstance(name, Derived) else (name,)
