"""From the text of a file to statements, and from the text of an expression to its value."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.instance import at_line
from deap_csp.formats.values import quoted
from deap_csp.pulse import paced

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_STRING_OR_COMMENT = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|%[^\n]*|/\*[\s\S]*?(?:\*/|\Z)')
_INTEGER = re.compile(r"[-+]?(?:([0-9]+)|0x[0-9A-Fa-f]+|0o[0-7]+)")
_FLOAT = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?")
_CELL = re.compile(rf"({NAME})\s*\[([^\[\]]*)\]")
_PLAIN_ITEM = re.compile(r"(?:\A|,)(\s*\[[^\[\]]*\]\s*|[^,\[\]]*)")
_MARK = re.compile(r"[\[\](){},]|::")
_LARGEST = 2**63


class Array(tuple[Any, ...]):
    """Many constraints may name one long array, so it is examined only once."""

    @cached_property
    def kinds(self) -> set[type]:
        return set(map(type, self))

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


def statements_of(text: str) -> Iterator[tuple[int, str]]:
    """Each with its line, and without comments or the contents of strings."""
    if '"' in text or "%" in text or "/*" in text:
        text = _STRING_OR_COMMENT.sub(_blanked, text)
    *pieces, rest = text.split(";")
    line = 1
    for piece in paced(pieces):
        statement = piece.lstrip()
        line += piece.count("\n")
        if statement:
            yield line - statement.count("\n"), statement.rstrip()
    if statement := rest.lstrip():
        line += rest.count("\n") - statement.count("\n")
        raise at_line(
            line, f"{quoted(statement.rstrip())} lacks its ';'; the file may be truncated"
        )


def _blanked(match: re.Match[str]) -> str:
    return '""' if match[0][0] == '"' else " " + "\n" * match[0].count("\n")


def split(text: str, separator: str = ",") -> list[str]:
    """The parts between those separators that are within no brackets. The last may be blank."""
    if separator == "," and "{" not in text and "(" not in text:
        parts = _PLAIN_ITEM.findall(text) if "[" in text else text.split(",")
        if sum(map(len, parts)) + len(parts) == len(text) + 1:
            return parts if parts[-1].strip() else parts[:-1]
    parts, start, depth = [], 0, 0
    for mark in _MARK.finditer(text):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if depth < 0:
            break
        if depth == 0 and mark[0] == separator:
            parts.append(text[start : mark.start()])
            start = mark.end()
    if depth:
        raise InputError(f"the brackets of {quoted(text.strip())} do not match")
    return [*parts, text[start:]] if text[start:].strip() else parts


class Symbols(dict[str, Any]):
    """The value of any expression, by its text: an integer, a float, a variable, a set or an
    `Array`. A Boolean is 0 or 1. Names are entered as they are declared.
    """

    def __init__(self) -> None:
        super().__init__({"false": 0, "true": 1})

    def __missing__(self, text: str) -> Any:
        word = text.strip()
        if word[:1] == "[" and word[-1] == "]":
            array = Array(map(self.__getitem__, split(word[1:-1])))
            if Array in array.kinds:
                raise InputError("an array cannot hold arrays")
            return array
        value = self[text] = self[word] if word in self else self._parsed(word)
        return value

    def _parsed(self, word: str) -> Any:
        if match := _INTEGER.fullmatch(word):
            number = int(word, 10 if match[1] else 0) if len(word) < 100 else _LARGEST + 1
            if abs(number) > _LARGEST:
                raise InputError(f"the integer {quoted(word)} does not fit in 64 bits")
            return number
        if _FLOAT.fullmatch(word):
            return float(word)
        if word[:1] == "{" and word[-1] == "}":
            return self._set(word, [self[item] for item in split(word[1:-1])], is_range=False)
        if word.count("..") == 1:
            return self._set(word, [self[end] for end in word.split("..")], is_range=True)
        if match := _CELL.fullmatch(word):
            array, index = self[match[1]], self[match[2]]
            if type(array) is Array and type(index) is int and 1 <= index <= len(array):
                return array[index - 1]
            raise InputError(f"{quoted(word)} is no cell of an array")
        if re.fullmatch(NAME, word):
            raise InputError(f"{quoted(word)} is not declared")
        raise InputError(f"expected a name, a number, a set or an array, not {quoted(word)}")

    def _set(self, word: str, items: list[Any], is_range: bool) -> Any:
        kinds = set(map(type, items))
        if float in kinds and kinds <= {int, float}:
            return items[0] + 0.0  # whatever uses it is refused as a float
        if not kinds <= {int}:
            raise InputError(f"a set holds integers, unlike {quoted(word)}")
        return range(items[0], items[1] + 1) if is_range else frozenset(items)
