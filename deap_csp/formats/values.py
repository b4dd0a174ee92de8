"""Numbers, ranges and tuples as the formats spell them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model.domain import check_range, check_size
from deap_csp.model.limits import limits
from deap_csp.model.relations import Table
from deap_csp.pulse import pulse

is_integer = re.compile(r"[+-]?[0-9]{1,1000}").fullmatch
_REPEATED = re.compile(r"([+-]?[0-9]+|\*)x([0-9]+)")
_INT64 = "-?[0-9]{1,18}"
_PUNCTUATION = bytes.maketrans(b"(),|", b"    ")


def quoted(text: str) -> str:
    """A piece of a file, short and on one line, for a message."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def integer(word: str) -> int:
    """The integer that `word` spells in ASCII digits."""
    if not is_integer(word):
        raise InputError(f"expected an integer, not {quoted(word)}")
    return int(word)


def intervals(text: str) -> list[range]:
    """The ranges of a text such as "1 3..7"."""
    found = []
    for word in text.split():
        first, dots, last = word.partition("..")
        low, high = integer(first), integer(last if dots else first)
        if low > high:
            raise InputError(f"the range {quoted(word)} ends before it starts")
        found.append(range(low, high + 1))
    return found


def size_of(ranges: Sequence[range]) -> int:
    """How many values the ranges hold. `len` would overflow."""
    return sum(interval.stop - interval.start for interval in ranges)


def domain_values(text: str) -> Sequence[int]:
    """The values of a text such as "1 3..7". Their number is checked first."""
    ranges = intervals(text)
    if len(ranges) == 1:
        check_range(ranges[0])
        return ranges[0]
    check_size(size_of(ranges))
    return tuple(chain.from_iterable(ranges))


def repeated(word: str) -> list[str]:
    """The values that `word` stands for: XCSP3 writes "7 7 7" as "7x3"."""
    match = _REPEATED.fullmatch(word)
    if match is None:
        return [word]
    times = integer(match[2])
    limits.check("variables", times, f"a list of {times:,} values")
    return [match[1]] * times


@dataclass(frozen=True)
class TupleStyle:
    """How a format writes a list of tuples. Each field is a regular expression."""

    opening: str
    separator: str
    closing: str
    any_tuple: str  # well formed or not, with its values as group 1


_IN_BRACKETS = r"\(([^()]*)\)\s*"
COMMAS = TupleStyle(r"\(\s*", r"\s*,\s*", r"\s*\)\s*", _IN_BRACKETS)
SPACES = TupleStyle(r"\(\s*", r"\s+", r"\s*\)\s*", _IN_BRACKETS)
BARS = TupleStyle("", r"\s+", r"\s*(?:\|\s*|\Z)", r"([^|]*)\|?\s*")


def read_table(
    text: str, style: TupleStyle, arity: int, allowed: bool, value: Callable[[str], Any] = integer
) -> Table:
    """The table of a list of tuples. `value` reads a word that numpy cannot."""
    text = text.strip()
    if text and _is_plain(text, style, arity):
        numbers = np.fromstring(text.encode().translate(_PUNCTUATION), dtype=np.int64, sep=" ")
        return Table(numbers.reshape(-1, arity), allowed)
    return Table([[*map(value, row)] for row in split_tuples(text, style, arity)], allowed)


def split_tuples(text: str, style: TupleStyle, arity: int | None = None) -> Iterator[list[str]]:
    """The words of each tuple. All have `arity` words, or as many as the first."""
    text, position, number = text.strip(), 0, 0
    next_tuple = re.compile(style.any_tuple).match
    while position < len(text):
        pulse()
        match, number = next_tuple(text, position), number + 1
        if match is None:
            raise InputError(f"tuple {number} is malformed or cut short: {quoted(text[position:])}")
        position = match.end()
        row = [word.strip() for word in match[1].split("," if style is COMMAS else None)]
        arity = len(row) if arity is None else arity
        if len(row) != arity:
            raise InputError(
                f"tuple {number}, {quoted(match[1].strip())}, has {len(row)} values, not {arity}"
            )
        yield row


def _is_plain(text: str, style: TupleStyle, arity: int) -> bool:
    """Whether all tuples are well formed and hold only integers that fit int64."""
    if not 0 < arity <= len(text):
        return False
    position, next_run = 0, _plain_run(style, arity).match
    while match := next_run(text, position):
        pulse()
        position = match.end()
    return position == len(text)


@lru_cache(maxsize=64)
def _plain_run(style: TupleStyle, arity: int) -> re.Pattern[str]:
    further = f"{style.separator}{_INT64}"
    rest = further if arity == 2 else f"(?:{further}){{{arity - 1}}}"
    # A bounded run, as the matcher keeps a record of every repetition.
    return re.compile(f"(?:{style.opening}{_INT64}{rest}{style.closing}){{1,200}}", re.ASCII)
