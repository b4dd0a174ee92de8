"""--assume, and the names and values of a problem as they are typed."""

from __future__ import annotations

import operator
import re
from collections.abc import Hashable, Iterable
from contextlib import suppress
from datetime import datetime
from typing import Any

import click

from deap_csp.errors import InputError
from deap_csp.model.problem import Problem

_COMPARISONS = {
    **{"==": operator.eq, "=": operator.eq, "!=": operator.ne},
    **{"<=": operator.le, ">=": operator.ge, "<": operator.lt, ">": operator.gt},
}
_SIGN = re.compile("|".join(_COMPARISONS))

assume_option = click.option(
    "--assume",
    metavar="NAME=VALUE",
    multiple=True,
    help="Only solutions with this value; also with !=, <, <=, > or >=. Can be repeated.",
)


def names_in(problem: Problem, texts: Iterable[str], flag: str) -> list[Hashable]:
    names = _by_text(problem)
    if unknown := [text for text in texts if text not in names]:
        raise InputError(f"{flag}: unknown variable {unknown[0]!r}")
    return [names[text] for text in texts]


def conditions_in(problem: Problem, texts: tuple[str, ...]) -> list[Any] | None:
    """For `assume=`."""
    if not texts:
        return None
    names = _by_text(problem)
    return [_condition(problem, names, text) for text in texts]


def _by_text(problem: Problem) -> dict[str, Hashable]:
    """As they are printed. Where two look alike, each has its `repr`."""
    return {show(name): name for show in (str, repr) for name in problem.domains}


def _condition(problem: Problem, names: dict[str, Hashable], text: str) -> Any:
    signs = list(_SIGN.finditer(text))
    for sign in signs:  # a name may hold one too
        if (before := text[: sign.start()].strip()) in names:
            name, word = names[before], text[sign.end() :].strip()
            compare, value = _COMPARISONS[sign[0]], _value(problem, name, word)
            return {name: value} if compare is operator.eq else compare(problem[name], value)
    if not signs:
        raise InputError(f"--assume takes NAME=VALUE, not {text!r}")
    raise InputError(f"--assume: unknown variable {text[: signs[0].start()].strip()!r}")


def _iso(value: Any) -> str | None:
    """A date and its time in one word, which needs no quotes in a shell."""
    return value.isoformat() if isinstance(value, datetime) else None


def _value(problem: Problem, name: Hashable, word: str) -> Any:
    """A number need not be in the domain, since it may be a bound."""
    domain = problem.domains[name]
    for show in () if domain.is_even and domain.is_integer else (repr, str, _iso):
        for value in domain:
            if show(value) == word:
                return value
    for kind in (int, float):
        with suppress(ValueError):
            return kind(word)
    raise InputError(f"--assume: {word!r} is not in the domain of variable {name}")
