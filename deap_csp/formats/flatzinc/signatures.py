"""The types of a predicate's arguments, as a letter for each. A capital is an array of those."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.syntax import Array
from deap_csp.formats.flatzinc.variables import Boolean, Variable
from deap_csp.wording import counted

_TYPES: dict[str, tuple[str, set[type]]] = {
    "i": ("var int", {int, Variable, Boolean}),
    "b": ("var bool", {int, Boolean}),
    "c": ("int", {int}),
    "s": ("set of int", {range, frozenset}),
}


def has_type(value: Any, letter: str) -> bool:
    if letter in _TYPES:
        is_number = letter == "b" and type(value) is int and not 0 <= value <= 1
        return type(value) in _TYPES[letter][1] and not is_number
    if type(value) is not Array or not value.kinds <= _TYPES[letter.lower()][1]:
        return False
    return letter != "B" or int not in value.kinds or all(has_type(it, "b") for it in value)


def type_name(letter: str) -> str:
    return ("" if letter in _TYPES else "array of ") + _TYPES[letter.lower()][0]


def check_arguments(arguments: Sequence[Any], signature: str) -> None:
    if len(arguments) != len(signature):
        raise InputError(f"it takes {counted(len(signature), 'argument')}, not {len(arguments)}")
    if not all(map(has_type, arguments, signature)):
        place = list(map(has_type, arguments, signature)).index(False)
        raise InputError(f"argument {place + 1} must have the type {type_name(signature[place])}")


def check_lengths(*arrays: Array) -> None:
    if len(set(map(len, arrays))) > 1:
        lengths = ", ".join(str(len(array)) for array in arrays)
        raise InputError(f"its arrays must be equally long, but have {lengths} items")
