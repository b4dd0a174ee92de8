"""Numba's compiler, less the work that it would do twice.

Numba optimises each helper and makes machine code of it, and does both again in every helper and
kernel that it is copied into. Here a kernel is optimised once, with its helpers in place.
"""

from __future__ import annotations

import itertools
import os
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from numba import _dynfunc
from numba.core.bytecode import FunctionIdentity
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.funcdesc import default_mangler
from numba.core.runtime import rtsys
from numba.core.typed_passes import NopythonRewrites
from numba.core.types.functions import BaseFunction
from numba.core.untyped_passes import InlineClosureLikes

from deap_csp.collector import resting_collector
from deap_csp.jit.stamps import variant_stamp

# A longer one unpacks the many arrays of a long search: slow to optimise, and seldom called.
_MOST_BLOCKS_IN_A_WRAPPER = 150
_NEEDLESS_PASSES = InlineClosureLikes, NopythonRewrites
_resolve_call = BaseFunction.get_call_type
_resolved_calls: dict[str, dict[tuple[Any, ...], Any]] = defaultdict(dict)  # by compiler options


class _WholeCode(JITCodeLibrary):
    """Optimised in one go, when all of it is there."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions if module.name == "wrapper" else ():
            if len(function.blocks) > _MOST_BLOCKS_IN_A_WRAPPER:
                function.attributes.add("noinline")
                function.attributes.add("optnone")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _UncountedCode(_WholeCode):
    """Without the first round of passes, which serves reference counts and makes slower code."""

    def _optimize_final_module(self) -> None:
        passes = self._codegen._module_pass_manager()
        manager, *builder = passes if isinstance(passes, tuple) else (passes,)  # as in numba 0.61
        manager.run(self._final_module, *builder)


class _Fragment(_WholeCode):
    """Only ever copied into other code."""

    def add_linking_library(self, library: Any) -> None:
        if library is not rtsys.library:  # the kernel brings it
            super().add_linking_library(library)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        for function in self._final_module.functions:  # else numba does this on a copy
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"
        self._finalized = True


def _with_deep_stack(function: Callable[..., Any]) -> Callable[..., Any]:
    """Python maps and unmaps memory whenever calls cross the end of a 16 kB piece of its stack.

    The compiler's recursion does that all the time. A frame this large gets a piece with room.
    """
    function.__code__ = function.__code__.replace(co_stacksize=2**15)
    return function


class KernelCompiler(Compiler):
    """For a function that gets machine code of its own."""

    _suffix = ""  # of its symbol

    @_with_deep_stack
    def compile_extra(self, function: Any) -> Any:
        with resting_collector(), _remembering_calls(self.state.flags.get_mangle_string()):
            return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        state = self.state
        codegen, identity = state.targetctx.codegen(), state.func_id
        with suppress(Exception):  # then it is not cached either
            identity.unique_id = variant_stamp(identity.func, state.args, codegen) + self._suffix
        state.targetctx = state.targetctx.subtarget(mangler=_symbol)
        state.library = self._new_library(codegen, identity.func_qualname)
        state.library.enable_object_caching()
        pipelines = super().define_pipelines()
        if not state.flags.nrt:  # it has no array expression, and no closure
            for pipeline in pipelines:
                pipeline.passes = [it for it in pipeline.passes if it[0] not in _NEEDLESS_PASSES]
        return pipelines

    def _new_library(self, codegen: Any, name: str) -> Any:
        return (_WholeCode if self.state.flags.nrt else _UncountedCode)(codegen, name)


class HelperCompiler(KernelCompiler):
    """For a function that is copied into each caller, and that nothing calls by itself."""

    _suffix = "h"  # its `standalone` twin returns another type, and so must not serve for it

    def _new_library(self, codegen: Any, name: str) -> Any:
        self.state.targetctx = self.state.targetctx.subtarget(get_executable=_entry_without_code)
        return _Fragment(codegen, name)


def _symbol(name: str, _: Any, *, abi_tags: Any = (), uid: Any = None) -> str:
    """Of two functions with one symbol, the first to be loaded serves both.

    Numba tells them apart by a counter and by names of types, which differ between processes.
    """
    return default_mangler(name, (), abi_tags=abi_tags, uid=uid)


def _count_apart() -> None:
    """Numba's own helpers, which have no stamp, get numbers that no other process gives out."""
    FunctionIdentity._unique_ids = itertools.count(secrets.randbits(62))


_count_apart()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_count_apart)


def _entry_without_code(library: Any, description: Any, environment: Any) -> Any:
    """Numba files each compiled function under a built-in function object."""
    library.finalize()
    module, name = description.lookup_module(), description.qualname
    return _dynfunc.make_function(module, name, "", 0, environment, (library,))


@contextmanager
def _remembering_calls(options: str) -> Iterator[None]:
    """Numba works out the type of each `a[i]` and `i + 1` afresh, several times over.

    The compiler's lock is held meanwhile, so no other code is compiled with this in place.
    """
    known = _resolved_calls[options]

    def resolve(function: Any, context: Any, given: Any, named: Any) -> Any:
        if named:
            return _resolve_call(function, context, given, named)
        key = id(function), *given  # the entry keeps the function alive
        if key not in known:
            signature = _resolve_call(function, context, given, named)
            known[key] = function, signature, function.get_impl_key(signature)
        _, signature, implementation = known[key]
        function._impl_keys[signature.args] = implementation
        return signature

    outer, BaseFunction.get_call_type = BaseFunction.get_call_type, resolve
    try:
        yield
    finally:
        BaseFunction.get_call_type = outer
