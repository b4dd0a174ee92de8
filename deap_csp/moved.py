"""Where things have gone that a pickle made with an earlier release may name."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MODULES = {
    "algorithms.enumeration": "algorithms.calls.enumeration",
    "algorithms.explanation": "algorithms.calls.explanation",
    "algorithms.learners": "algorithms.papers.learners",
    "algorithms.learners.base": "algorithms.papers.learners.base",
    "algorithms.learners.coevolved": "algorithms.papers.learners.coevolved",
    "algorithms.learners.probing": "algorithms.papers.learners.probing",
    "algorithms.learners.sampling": "algorithms.papers.learners.sampling",
    "algorithms.solving": "algorithms.calls.solving",
    "compiler.wide": "compiler.nary",
    "model.network": "compiler.network",
    "search.costs": "evaluation.costs",
}
_NAMES = {"WideNetwork": "NaryNetwork"}
_PREFIX = f"{__package__}."


class _OldNames:
    """An importer whose modules pass each question on to their new homes."""

    def find_spec(self, name: str, *_: Any) -> Any:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in _MODULES:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(_PREFIX + _MODULES[module.__name__.removeprefix(_PREFIX)])
        vars(module)["__getattr__"] = lambda name: getattr(home, str(_NAMES.get(name, name)))


def keep_old_names() -> None:
    sys.meta_path.insert(0, _OldNames())
