"""The operators of trees that are the user's own: a table or a function of values."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.closures import note_written
from deap_csp.model.measures import Scaling
from deap_csp.model.nodes import Constant
from deap_csp.model.operations import NO_VALUE
from deap_csp.model.values import exactly, likeness, plain


class Lookup:
    """The entry of a table for a value. A value that the table lacks gives no value."""

    def __init__(self, entries: Mapping[Any, Any], is_list: bool = False) -> None:
        self.entries = entries
        self.is_list = is_list  # only for printing
        self._key = tuple(map(likeness, entries)), tuple(map(likeness, entries.values())), is_list
        self._hash = hash(self._key)

    @cached_property
    def _by_exact_key(self) -> dict[Any, Any]:
        return {exactly(plain(key)): entry for key, entry in self.entries.items()}

    def __call__(self, value: Any) -> Any:
        return self._by_exact_key.get(exactly(plain(value)), NO_VALUE)

    def __eq__(self, other: object) -> bool:
        return type(other) is Lookup and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Lookup, (self.entries, self.is_list)  # a hash does not outlive its process

    @cached_property
    def _text(self) -> str:
        return repr(list(self.entries.values()) if self.is_list else self.entries)

    def __repr__(self) -> str:
        return self._text


@dataclass(frozen=True, eq=False)
class Applied:
    """A Python function of values."""

    function: Callable[..., Any]

    def __post_init__(self) -> None:
        note_written(self.function)

    def __call__(self, *values: Any) -> Any:
        try:
            result = self.function(*values)
            hash(result)
        except Exception as error:
            raise failure(f"its function {self}", values, error) from error
        return result

    def __eq__(self, other: object) -> bool:
        return type(other) is Applied and self.function is other.function

    def __hash__(self) -> int:
        return id(self.function)

    def __repr__(self) -> str:
        return name_of(self.function)


def name_of(function: Any) -> str:
    return getattr(function, "__name__", type(function).__name__)


def failure(who: str, values: Any, error: Exception) -> InputError:
    """The error to raise when the user's code fails on `values`."""
    arguments = ", ".join(map(repr, values))
    return InputError(f"{who} raised {type(error).__name__} on the values ({arguments}): {error}")


def held_by(operator: Any) -> Any:
    """The user's own objects within an operator."""
    if isinstance(operator, Lookup):
        return operator.entries
    if isinstance(operator, Applied):
        return operator.function
    if isinstance(operator, Scaling) or hasattr(operator, "reads_routes"):
        return None  # they have copies, which never change
    return operator.value if isinstance(operator, Constant) else operator
