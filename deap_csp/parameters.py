"""Typed, range-checked parameters. Text from the command line is converted on the way."""

from __future__ import annotations

import math
import numbers
import types
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cache
from typing import (
    Annotated,
    Any,
    Literal,
    TypeVar,
    Union,
    cast,
    get_args,
    get_origin,
    get_type_hints,
)

from deap_csp.errors import InputError

Parameters = TypeVar("Parameters")
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Between:
    """Marks a number as lying from `low` to `high`, both included."""

    low: float
    high: float = math.inf

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"of at least {self.low}"
        return f"from {self.low} to {self.high}"


Probability = Annotated[float, Between(0, 1)]
Seconds = Annotated[float, Between(0)]
Gap = Annotated[float, Between(0, 1)]
Count = Annotated[int, Between(0)]
Positive = Annotated[int, Between(1)]


def build_parameters(kind: type[Parameters], given: Mapping[str, Any], owner: str) -> Parameters:
    """An instance of the dataclass `kind` with the `given` fields, each checked by its type."""
    hints = _hints(cast(Any, kind))
    for name in given:
        if name not in hints:
            known = f"its parameters are {', '.join(hints)}" if hints else "it takes none"
            raise InputError(f"{owner} has no parameter {name!r}; {known}")
    return kind(**{name: checked(name, value, hints[name]) for name, value in given.items()})


def checked(name: str, value: Any, hint: Any) -> Any:
    """`value` as the type `hint`, or an `InputError` that says what `name` must be."""
    try:
        return _convert(value, hint)
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be {describe(hint)}, not {value!r}") from None


def describe(hint: Any) -> str:
    """The values of a type, in words."""
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        return f"{describe(arguments[0])} {arguments[1]}"
    if origin is Literal:
        return "one of " + ", ".join(map(str, arguments))
    if origin in (Union, types.UnionType):
        return " or ".join(map(describe, arguments))
    words = {int: "a whole number", float: "a number", bool: "true or false", type(None): "None"}
    return words.get(hint, "a value")


@cache
def _hints(kind: Any) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    return {field.name: hints[field.name] for field in fields(kind)}


def _convert(value: Any, hint: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin is Annotated:
        number = _convert(value, arguments[0])
        if arguments[1].low <= number <= arguments[1].high:
            return number
    elif origin is Literal:
        for choice in arguments:
            if str(choice) == str(value):
                return choice
    elif origin in (Union, types.UnionType):
        for option in arguments:
            with suppress(ValueError):
                return _convert(value, option)
    elif hint is type(None):
        if str(value).lower() == "none":
            return None
    elif hint is bool:
        if str(value).lower() in _TRUTHS:
            return _TRUTHS[str(value).lower()]
    elif hint in (int, float):
        return _number(value, hint)
    else:
        return value
    raise ValueError(value)


def _number(value: Any, kind: Any) -> Any:
    if isinstance(value, str):
        value = int(value) if value.strip().lstrip("+-").isdigit() else float(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or value != value:
        raise ValueError(value)
    if kind is int and value % 1 != 0:
        raise ValueError(value)
    return kind(value)
