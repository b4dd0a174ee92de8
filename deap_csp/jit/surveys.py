"""Kernels that look a network over once. Python is done with a toy sooner than the compiler."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

from deap_csp.compiler.network import Arcs

_MOST_STEPS = 4000  # for each kernel in one process: some hundredths of a second
_steps_taken: dict[Any, int] = {}


def survey(kernel: Callable[..., Any], arcs: Arcs, *arguments: Any) -> Any:
    """`kernel(arcs, *arguments)`, which may take a few steps for each value on each arc."""
    if getattr(kernel, "overloads", None) == {}:
        steps = len(arcs.sizes) + len(arcs.target) * int(arcs.sizes.max(initial=0))
        _steps_taken[kernel] = _steps_taken.get(kernel, 0) + steps
        if _steps_taken[kernel] <= _MOST_STEPS:
            kernel = interpreted(kernel)
    return kernel(arcs, *arguments)


@cache
def interpreted(kernel: Any) -> Callable[..., Any]:
    """A kernel as plain Python, with all that it calls."""
    function = kernel.py_func
    used = {name: function.__globals__.get(name) for name in function.__code__.co_names}
    plain = {name: interpreted(it) for name, it in used.items() if hasattr(it, "py_func")}
    return FunctionType(function.__code__, function.__globals__ | plain)
