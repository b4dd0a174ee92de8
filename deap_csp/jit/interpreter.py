"""Call Python from a kernel."""

from __future__ import annotations

import ctypes
from typing import Any

from numba import types
from numba.core import cgutils

from deap_csp.compiler.network import Longs
from deap_csp.jit.decorators import primitive


def _ask(_: Any, address: Any, numbers: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        python = context.get_python_api(builder)
        first = context.make_array(numbers)(context, builder, given[1]).data
        lock = python.gil_ensure()

        def check(pointer: Any) -> Any:
            """Python has set an exception, which passes through every kernel above."""
            with cgutils.if_unlikely(builder, cgutils.is_null(builder, pointer)):
                python.gil_release(lock)
                context.call_conv.return_exc(builder)
            return pointer

        arguments = check(python.list_new(given[2]))
        with cgutils.for_range(builder, given[2]) as loop:
            number = builder.load(builder.gep(first, [loop.index]))
            python.list_setitem(arguments, loop.index, check(python.long_from_longlong(number)))
        function = builder.inttoptr(given[0], python.pyobj)
        answer = python.call_function_objargs(function, [arguments])
        python.decref(arguments)
        result = python.long_as_longlong(check(answer))
        python.decref(answer)
        python.gil_release(lock)
        return result

    return types.int64(types.int64, numbers, types.int64), emit


@primitive(_ask)
def ask(address: int, numbers: Longs, count: int) -> int:
    """Call the object whose `id` is `address` on a list of the first `count` numbers.

    It must be alive, and give an `int` or a `bool`. What it raises, the kernel raises.
    """
    return int(ctypes.cast(int(address), ctypes.py_object).value(numbers[:count].tolist()))
