"""Call a compiled function, or read an array, by its address.

A kernel that named every propagator would compile them all. Through a table of addresses, each is
compiled and cached apart, and only if a problem has its kind.
"""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from typing import Any

import numba
from numba import types
from numba.core import cgutils

from deap_csp.jit.decorators import primitive, standalone

NO_ADDRESS = 0
_uncompiled: list[Any] = [None]  # under NUMBA_DISABLE_JIT=1, an address is a place in this list


def address_of(function: Callable[..., Any] | None, arguments: tuple[Any, ...]) -> int:
    """Compile a `subroutine` for these numba types, to return an integer."""
    if function is None:
        return NO_ADDRESS
    if numba.config.DISABLE_JIT:
        if function not in _uncompiled:
            _uncompiled.append(function)
        return _uncompiled.index(function)
    dispatcher = standalone(function)
    if arguments not in dispatcher.overloads:
        dispatcher.compile(types.int64(*arguments))
    compiled = dispatcher.overloads[arguments]
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


def _invoke(_: Any, address: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        convention, kinds = context.call_conv, tuple(arguments)
        pointer = convention.get_function_type(types.int64, kinds).as_pointer()
        values = cgutils.unpack_tuple(builder, given[1])
        callee = builder.inttoptr(given[0], pointer)
        status, result = convention.call_function(builder, callee, types.int64, kinds, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return types.int64(types.int64, arguments), emit


@primitive(_invoke)
def invoke(address: int, arguments: tuple[Any, ...]) -> int:
    """Call the function at `address`. The arguments must have the types that it was made for."""
    return int(_uncompiled[address](*arguments))


def _long_at(_: Any, address: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        first = builder.inttoptr(given[0], context.get_value_type(types.int64).as_pointer())
        return builder.load(builder.gep(first, [given[1]]))

    return types.int64(types.int64, types.int64), emit


@primitive(_long_at)
def long_at(address: int, index: int) -> int:
    """An item of the array of int64 that lies at `address`. It must be alive."""
    return ctypes.c_int64.from_address(int(address) + 8 * int(index)).value
