"""A disk cache of kernels, keyed by content, so that any checkouts and machines can share it."""

from __future__ import annotations

import hashlib
import os
import pickle
import uuid
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.misc.appdirs import AppDirs

from deap_csp.jit.claims import claimed
from deap_csp.jit.clock import compiling
from deap_csp.jit.stamps import variant_stamp

MISSING_KERNEL = "deap_csp:missing_kernel"
"""The kind of numba event that lasts until a function that was not in the cache is compiled."""
_MOST_BYTES = 2**29  # many versions' worth of kernels
_HEADER = b"deap-csp kernel 2\n"


def cached(dispatcher: Any) -> Any:
    """Cache `dispatcher` on disk. Where that cannot be done, it compiles in each process."""
    if numba.config.DISABLE_JIT:
        return dispatcher
    kernels = dispatcher._cache = _KernelCache(dispatcher.py_func)
    load_or_compile = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        with compiling(), kernels.while_compiling:
            return load_or_compile(signature)

    dispatcher.compile = compile_once
    return dispatcher


def cache_folder() -> Path:
    """Never in the package's folder: files there outlive an uninstall and shadow the next."""
    if numba.config.CACHE_DIR:
        return Path(numba.config.CACHE_DIR, "deap-csp")
    return Path(AppDirs(appname="deap-csp", appauthor=False).user_cache_dir, "kernels")


class _KernelCache:
    """One file for each variant of a kernel, written whole or not at all. A fault is a miss."""

    cache_path = None

    def __init__(self, function: Any) -> None:
        self._function = function
        self.while_compiling = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (compiled := self._load(signature, context)) is not None:
            return compiled
        self.while_compiling.enter_context(event.trigger_event(MISSING_KERNEL, self._function))
        with suppress(Exception):
            self.while_compiling.enter_context(claimed(self._file(signature, context.codegen())))
        return self._load(signature, context)

    def _load(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            stored = pickle.loads(_read(self._file(signature, context.codegen())))
            # Numba's own load first imports its whole compiler and scipy.linalg, which takes
            # longer than most of our runs. Finished code needs only the memory runtime.
            rtsys.initialize(context)
            return CompileResult._rebuild(context, *stored)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # addresses in this process
                file = self._file(signature, compiled.codegen)
                file.parent.mkdir(parents=True, exist_ok=True)
                _trim(file.parent)
                _write(file, dumps(compiled._reduce()))

    def flush(self) -> None:
        """Nothing is held in memory."""

    def _file(self, signature: Any, codegen: Any) -> Path:
        stamp = variant_stamp(self._function, getattr(signature, "args", signature), codegen)
        return cache_folder() / f"{self._function.__name__}.{stamp}.nbc"


def _seal(file: Path, content: bytes) -> bytes:
    """Damaged machine code would load, and crash the process. So would another kernel's."""
    return _HEADER + hashlib.sha256(file.name.encode() + content).digest()


def _read(file: Path) -> bytes:
    stored, length = file.read_bytes(), len(_seal(file, b""))
    seal, content = stored[:length], stored[length:]
    if seal != _seal(file, content):
        raise OSError(f"{file} is damaged")
    return content


def _write(file: Path, content: bytes) -> None:
    draft = file.with_suffix(f".{uuid.uuid4().hex}.nbc")
    try:
        draft.write_bytes(_seal(file, content) + content)
        os.replace(draft, file)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _trim(folder: Path) -> None:
    """Once in a process, delete the files longest unused until the rest fit."""
    with suppress(OSError):  # another process may be trimming too
        files = [(file.stat(), file) for file in folder.glob("*.nbc")]
        files.sort(key=lambda pair: max(pair[0].st_atime, pair[0].st_mtime))
        excess = sum(facts.st_size for facts, _ in files) - _MOST_BYTES
        for facts, file in files:
            if excess <= 0:
                break
            file.unlink()
            excess -= facts.st_size
