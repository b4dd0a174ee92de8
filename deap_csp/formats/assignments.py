"""Assignments as our JSON and as the solver competitions' `v` lines, written and read back."""

from __future__ import annotations

import json
import math
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.formats.instance import Instance, at_line
from deap_csp.formats.loading import original_problem, reading
from deap_csp.formats.source import read_utf8, with_plain_newlines
from deap_csp.formats.values import is_integer, quoted, repeated
from deap_csp.model.levels import by_level
from deap_csp.model.problem import Problem

_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def as_json(assignment: Mapping[Hashable, Any]) -> dict[str, Any]:
    """`assignment` with keys and values that JSON can hold."""
    return {key: _plain(assignment[name]) for key, name in _keys(assignment).items()}


def as_v_line(
    assignment: Mapping[Hashable, Any], cost: Any = None, is_optimal: bool = False
) -> str:
    """A solution as the XCSP3 competitions print it."""
    from html import escape

    names = escape(" ".join(map(str, assignment)), quote=False)
    values = escape(" ".join(map(str, assignment.values())), quote=False)
    listed = f"<list> {names} </list> <values> {values} </values>"
    kind = "optimum" if is_optimal else "solution"
    priced = "" if cost is None else f' cost="{" ".join(map(str, by_level(cost)))}"'
    return f'v <instantiation type="{kind}"{priced}> {listed} </instantiation>'


def read_assignment(
    path: str | os.PathLike[str],
    instance: Instance,
    instance_path: str | os.PathLike[str],
    is_strict: bool = True,
) -> tuple[Problem, dict[Hashable, Any]]:
    """The assignment in a file, and the problem in whose names and values it is written."""
    with reading(path):
        text = with_plain_newlines(read_utf8(path, [])).decode()
    is_json = text.lstrip().startswith("{")
    problem = original_problem(instance, instance_path) if is_json else instance.problem
    with reading(path):
        assignment = _from_json(text, problem) if is_json else _from_v_lines(text, instance)
        unknown = [name for name in assignment if name not in problem]
        if unknown and is_strict:
            raise InputError(f"unknown variable {quoted(str(unknown[0]))}")
    return problem, assignment


def read_start(
    path: str | os.PathLike[str],
    instance: Instance,
    instance_path: str | os.PathLike[str],
    problem: Problem,
) -> dict[Hashable, Any]:
    """An assignment in the terms of `problem`: the instance's own, or its original."""
    source, assignment = read_assignment(path, instance, instance_path, is_strict=False)
    to_file = problem is instance.problem
    if instance.legend is None or (source is instance.problem) == to_file:
        return assignment
    from deap_csp.formats.legend import translated

    return translated(assignment, instance.legend, to_file)


def _keys(names: Iterable[Hashable]) -> dict[str, Hashable]:
    names = list(names)
    keys = {str(name): name for name in names}
    return keys if len(keys) == len(names) else {repr(name): name for name in names}


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, (int, str)):
        return value
    return value if isinstance(value, float) and math.isfinite(value) else repr(value)


def _once_each(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for name, value in pairs:
        if name in found:
            raise InputError(f"{quoted(name)} is given twice")
        found[name] = value
    return found


def _from_json(text: str, problem: Problem) -> dict[Hashable, Any]:
    try:
        given = json.loads(text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise at_line(error.lineno, f"the JSON is malformed: {error.msg}") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    names = _keys(problem.variables)
    if "assignment" in given and ("assignment" not in names or not given.keys() <= names.keys()):
        given = given["assignment"]
    if not isinstance(given, dict):
        raise InputError("it holds no assignment")
    assignment = {}
    for key, value in given.items():
        name = names.get(key, key)
        domain = problem.domains.get(name, ())
        if value not in domain:
            value = next((member for member in domain if _plain(member) == value), value)
        assignment[name] = value
    return assignment


def _from_v_lines(text: str, instance: Instance) -> dict[Hashable, Any]:
    lines = [line.strip() for line in _TERMINAL_COLOUR.sub("", text).split("\n")]
    listed = [line[1:] for line in lines if line[:2] in ("v", "v ", "v\t")]
    if not listed and "<instantiation" not in text:
        raise InputError("it holds no assignment: expected JSON, 'v' lines or an <instantiation>")
    text = " ".join(listed or lines)
    domains = instance.problem.domains
    if "<instantiation" in text:
        from html import unescape

        last = text[text.rindex("<instantiation") :]  # a solver may print several
        names: list[Any] = []
        for word in unescape(_between("list", last)).split():
            is_one = word in domains or not ("[]" in word or ".." in word)
            names += [word] if is_one else instance.arrays.cells(word)
        text = unescape(_between("values", last))
    else:
        names = list(domains)
    words = [value for word in text.split() for value in repeated(word)]
    if len(words) != len(names):
        raise InputError(f"it has {len(words)} values for {len(names)} variables")
    assignment: dict[Hashable, Any] = {}
    for name, word in _once_each(zip(names, words)).items():
        if word != "*":
            assignment[name] = int(word) if is_integer(word) else word
        elif domains.get(name):  # solvers print * for a variable that no constraint mentions
            assignment[name] = domains[name][0]
    return assignment


def _between(tag: str, text: str) -> str:
    match = re.search(f"<{tag}>([^<]*)</{tag}>", text)
    if match is None:
        raise InputError(f"its <instantiation> lacks <{tag}>, or is cut short")
    return match[1]
