"""A digest of all that goes into a kernel's machine code. It names the file and the symbols."""

from __future__ import annotations

import hashlib
import sys
import time
from collections.abc import Callable, Sequence
from enum import Enum
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic
from numba.core.serialize import dumps

_IMPORTED_AT = time.time()
_COMPILER = ("deap_csp.jit.decorators", "deap_csp.jit.pipelines")
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")


def variant_stamp(function: Callable[..., Any], arguments: Sequence[Any], codegen: Any) -> str:
    """For `function` on these numba types. Raises an exception if its source is in doubt."""
    key = (
        _source_stamp(function.__module__),
        (function.__module__, function.__qualname__, function.__code__.co_firstlineno),
        [dumps(cell.cell_contents) for cell in function.__closure__ or ()],
        [_described(argument) for argument in arguments],
        codegen.magic_tuple(),  # the triple, and the processor's name and features
        (numba.__version__, sys.implementation.cache_tag, getattr(sys, "abiflags", "")),
        [getattr(numba.config, setting, None) for setting in _SETTINGS],
    )
    return _digest(repr(key).encode())


@cache
def _described(kind: Any) -> Any:
    """Numba's name for a named tuple leaves out its home and its fields."""
    if hasattr(kind, "target"):
        return "reference", _described(kind.target)
    if not isinstance(kind, numba.types.BaseTuple):
        return str(kind)
    layout = getattr(kind, "instance_class", tuple)
    fields = getattr(layout, "_fields", ())
    return layout.__module__, layout.__qualname__, fields, list(map(_described, kind.types))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


@cache
def _source_stamp(module: str) -> str:
    """Covers a module, and each of ours from which it takes compiled code or a layout."""
    seen, pending = {module, *_COMPILER}, [module]
    while pending:
        homes = _own_part(pending.pop())[1] - seen
        seen |= homes
        pending += homes
    return _digest("".join(_own_part(name)[0] for name in sorted(seen)).encode())


@cache
def _own_part(module: str) -> tuple[str, set[str]]:
    """A digest of a module's text and constants, and the modules that it compiles in."""
    members = vars(sys.modules[module])
    file = Path(members["__file__"])
    if _IMPORTED_AT < file.stat().st_mtime <= time.time():
        raise OSError(f"{file} may no longer be the code that runs")
    # Numba freezes constants into the code. They count by value, wherever they came from.
    constants = [
        (name, value.tolist() if isinstance(value, np.ndarray) else value)
        for name, value in members.items()
        if not name.startswith("__") and _is_constant(value)
    ]
    homes = {home for home in map(_home, members.values()) if home.startswith("deap_csp.")}
    return _digest(file.read_bytes() + repr(constants).encode()), homes


def _is_constant(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_constant, value))
    return isinstance(value, (int, float, str, bytes, np.generic, np.ndarray, np.dtype))


def _home(member: Any) -> str:
    if isinstance(member, ModuleType):
        return "" if hasattr(member, "__path__") else member.__name__
    is_layout = isinstance(member, type) and issubclass(member, (tuple, Enum))
    return member.__module__ if is_layout or isinstance(member, (Dispatcher, _Intrinsic)) else ""
