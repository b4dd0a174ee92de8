"""What a function reads from outside, and the warning for a loop's variable that it reads late."""

from __future__ import annotations

import dis
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from types import CodeType, FunctionType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from deap_csp.errors import warn
from deap_csp.model.values import likeness


class Names(NamedTuple):
    """What some code and the code within it refer to."""

    globals: tuple[str, ...]
    all: frozenset[str]  # attributes too
    imports: bool


@lru_cache(maxsize=1024)
def names_in(code: CodeType) -> Names:
    inner = [names_in(it) for it in code.co_consts if isinstance(it, CodeType)]
    steps = list(dis.get_instructions(code))
    read = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    return Names(
        tuple(dict.fromkeys([*read, *(name for it in inner for name in it.globals)])),
        frozenset(code.co_names).union(*(it.all for it in inner)),
        any(step.opname == "IMPORT_NAME" for step in steps) or any(it.imports for it in inner),
    )


def outer_variables(function: FunctionType) -> dict[str, tuple[Any, Any]]:
    """For each variable that `function` reads from outside: where it lives, and its value now."""
    code, module = function.__code__, function.__globals__
    found: dict[str, tuple[Any, Any]] = {
        name: (module, module[name]) for name in names_in(code).globals if name in module
    }
    for name, cell in zip(code.co_freevars, function.__closure__ or ()):
        with suppress(ValueError):  # a cell that is not filled yet
            found[name] = cell, cell.cell_contents
    return found


_when_written: WeakKeyDictionary[Any, dict[str, tuple[Any, Any]]] = WeakKeyDictionary()


def note_written(function: Callable[..., Any]) -> None:
    """The function has been put in a term. A loop in a `sum` is over before a problem sees it."""
    if isinstance(function, FunctionType) and function.__name__ == "<lambda>":
        _when_written[function] = outer_variables(function)


class LoopWatch:
    """Notices a variable that changes between two terms or constraints that read it."""

    def __init__(self) -> None:
        self._latest: dict[CodeType, tuple[str, dict[str, tuple[Any, Any]]]] = {}
        self._changed: dict[CodeType, tuple[str, dict[str, None]]] = {}

    def add(self, function: Callable[..., Any], place: str) -> None:
        while isinstance(function, partial):
            function = function.func
        if not isinstance(function, FunctionType):
            return
        code = function.__code__
        now = _when_written.pop(function, None) or outer_variables(function)
        earlier, before = self._latest.get(code, ("", {}))
        for name, (home, value) in now.items():
            old_home, old = before.get(name, (None, None))
            if old_home is home and old is not value and likeness(old) != likeness(value):
                self._changed.setdefault(code, (earlier, {}))[1][name] = None
        self._latest[code] = place, now

    def warn(self) -> None:
        """Warn once of each such function. A change after this is an edit, and is meant."""
        changed, self._changed, self._latest = self._changed, {}, {}
        for code, (place, names) in changed.items():
            warn(
                f"{place}: its function ({code.co_name}, line "
                f"{code.co_firstlineno}) reads {' and '.join(map(repr, names))}, which changed "
                "while constraints were added, so they all see the last value. Bind the value "
                f"with a default argument: lambda ..., {', '.join(f'{it}={it}' for it in names)}: "
                "..., or write the condition with terms"
            )
