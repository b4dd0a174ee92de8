"""A user's toolbox factory: which code it is, and what a record may say of its toolbox."""

from __future__ import annotations

import importlib
import inspect
import sys
from contextlib import suppress
from dataclasses import asdict, fields
from functools import lru_cache, partial
from types import FunctionType, MethodType, ModuleType
from typing import Any

from deap_csp.model.problem import Problem
from deap_csp.parameters import build_parameters
from deap_csp.study.running.identity import code_parts, digest_of, plain
from deap_csp.study.running.pickling import Parcel

_TRUSTED_PACKAGES = ("deap_csp", "deap", "builtins", "copy", "random", "operator", "_operator")


class Factory:
    """A factory on its way to a worker. One from a module travels as its name alone."""

    def __init__(self, function: Any, source: str) -> None:
        self.parcel, self._source = Parcel(function), source
        self._loaded_code = _loaded_code(function)

    def open(self, study: str) -> Any:
        """The function, with the code that the records name. A worker may hold an older module."""
        function = self.parcel.open()
        home = _home(function)
        if home is None or self._loaded_code in (None, _loaded_code(function)):
            return function
        _reload_once(home, study)
        function = self.parcel.open()
        if source_digest(function) != self._source:
            raise RuntimeError(
                f"the worker has another version of the module {home.__name__} than the client: "
                "install or upload it again"
            )
        return function


def source_digest(factory: Any) -> str:
    """A digest of the factory's own source, or of its name where it has none."""
    function = getattr(factory, "func", factory)
    try:
        return digest_of(inspect.getsource(function))
    except (OSError, TypeError):
        return digest_of(getattr(function, "__qualname__", type(function).__name__))


def parameters_in_effect(
    problem: Problem, algorithm: str, given: dict[str, Any], toolbox: Any
) -> tuple[dict[str, Any], list[str]]:
    """The parameters known to govern a run on `toolbox`, and the given ones that do not."""
    from deap_csp.algorithms.calls.given_toolbox import (
        carried_parameters,
        parameters_without_effect,
    )
    from deap_csp.algorithms.registry import find_algorithm

    def idle(parameters: dict[str, Any]) -> list[str]:
        return parameters_without_effect(problem.network, algorithm, parameters, toolbox)

    kind = find_algorithm(algorithm).parameters
    given = {field.name: given[field.name] for field in fields(kind) if field.name in given}
    ignored = idle(given)
    taken = carried_parameters(toolbox, algorithm)
    taken |= {name: value for name, value in given.items() if name not in ignored}
    settings = asdict(build_parameters(kind, taken, algorithm))
    for name in idle(settings):  # the factory has replaced the operator that it would set up
        del settings[name]
    return settings, ignored


def has_own_operators(toolbox: Any) -> bool:
    """Whether it holds code other than ours and DEAP's, which may check constraints unseen."""
    pending, seen = list(vars(toolbox).values()), set()
    while pending:
        item = pending.pop()
        if not callable(item) or isinstance(item, type) or id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, partial):
            pending += [item.func, *item.args, *item.keywords.values()]
        elif isinstance(item, MethodType):
            pending += [item.__func__, item.__self__]
        elif _package(item) not in _TRUSTED_PACKAGES:
            return True
        else:  # a decorator of ours or DEAP's may hold a function of the user's
            pending += getattr(item, "__dict__", {}).values()
            for cell in getattr(item, "__closure__", None) or ():
                with suppress(ValueError):  # not filled
                    pending.append(cell.cell_contents)
    return False


def _package(function: Any) -> str:
    # Not `__module__` first: a decorator copies that from the function that it wraps.
    module = getattr(function, "__globals__", {}).get("__name__")
    return str(module or getattr(function, "__module__", "builtins")).partition(".")[0]


def _home(factory: Any) -> ModuleType | None:
    """The module in which a worker looks the factory up, unless it travels whole."""
    function = getattr(factory, "func", factory)
    module = sys.modules.get(getattr(function, "__module__", ""))
    is_found = getattr(module, getattr(function, "__name__", ""), None) is function
    return module if is_found and function.__module__ != "__main__" else None


def _loaded_code(factory: Any) -> str | None:
    """A digest of the functions of its module as they are in memory, whatever the file now says."""
    if (home := _home(factory)) is None:
        return None
    functions = [item for item in list(vars(home).values()) if isinstance(item, FunctionType)]
    own = (function.__code__ for function in functions if function.__globals__ is vars(home))
    return digest_of(plain([code_parts(code) for code in own]))


@lru_cache(maxsize=64)
def _reload_once(module: ModuleType, study: str) -> None:
    importlib.invalidate_caches()
    importlib.reload(module)
