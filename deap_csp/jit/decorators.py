"""Decorators that compile a function on first use."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.extending import intrinsic

from deap_csp.jit.cache import cached
from deap_csp.jit.pipelines import HelperCompiler, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": KernelCompiler}
_SCALARS = types.Number, types.Boolean
_HELPER_OPTIONS = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. It may not allocate or return arrays.

    That lets numba drop reference counting, which otherwise dominates short helpers.
    """
    return cached(numba.njit(function, nogil=True, _nrt=False, **_OPTIONS))


def allocating_kernel(function: Function) -> Function:
    """As `kernel`, for a function that makes arrays."""
    return cached(numba.njit(function, nogil=True, _nrt=True, **_OPTIONS))


def inline(function: Function) -> Function:
    """Compile a helper into the kernels that call it. It may not allocate or return arrays."""
    return _helper(function, forceinline=True)


def subroutine(function: Function) -> Function:
    """As `inline`, for a helper too long to copy into each caller, or called by its address."""
    return _helper(function)


@cache
def standalone(helper: Any) -> Any:
    """A `subroutine` with machine code of its own, which is cached on its own."""
    return cached(numba.njit(helper.py_func, **_HELPER_OPTIONS))


def primitive(typer: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a plain Python function a body in LLVM, for what numba's compiler cannot say.

    `typer` is written as for `numba.extending.intrinsic`. The Python body states what it does,
    and runs in its place under NUMBA_DISABLE_JIT=1.
    """

    def decorate(function: Function) -> Function:
        if numba.config.DISABLE_JIT:
            return function
        compiled = intrinsic(typer)
        compiled.py_func, compiled.__module__ = function, function.__module__  # for the stamp
        return cast(Function, compiled)

    return decorate


def emitted(result: Any, emit: Callable[..., Any]) -> Callable[[Function], Function]:
    """A `primitive` whose `emit` gets a builder, integers as int64, and arrays as addresses.

    `result` is a type, or gives one from that of the first argument.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        plain = (
            context.make_array(kind)(context, builder, it).data if hasattr(kind, "ndim") else it
            for kind, it in zip(signature.args, arguments)
        )
        value = emit(builder, *plain)
        return context.get_dummy_value() if result is types.none else value

    def typer(_: Any, *given: Any) -> Any:
        kinds = [types.int64 if isinstance(it, _SCALARS) else it for it in given]
        return (result if isinstance(result, types.Type) else result(kinds[0]))(*kinds), generate

    typer.__signature__ = inspect.signature(emit)  # type: ignore[attr-defined]
    return primitive(typer)


def _helper(function: Any, **options: Any) -> Any:
    """Numba would compile a helper again for each constant, and each width, that it is given."""
    dispatcher = numba.njit(
        function, **_HELPER_OPTIONS | options | {"pipeline_class": HelperCompiler}
    )
    if not numba.config.DISABLE_JIT:
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda given, named: resolve([*map(_widened, given)], named)
    return dispatcher


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return numba.int64 if isinstance(kind, types.Integer) and kind.signed else kind
