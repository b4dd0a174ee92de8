"""Tell a file's format from its content, and hand it to its reader."""

from __future__ import annotations

import numbers
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from deap_csp.collector import resting_collector
from deap_csp.errors import InputError, InputWarning, OutOfMemory, minding_memory
from deap_csp.formats.instance import Colors, Instance, LineError, at_line
from deap_csp.formats.source import read_utf8, source_name
from deap_csp.formats.values import quoted
from deap_csp.model.limits import limits
from deap_csp.model.problem import Problem

_FIRST_STATEMENT = re.compile(rb"(?:\A|[\r\n])[ \t]*([^\scC#%/][^\r\n]*)")
_WCSP_HEADER = re.compile(rb"(?:\s*#[^\r\n]*[\r\n])*\s*[^\s<]\S*(?:\s+[+-]?[0-9]+){4}(?!\S)")
_OTHER_START = re.compile(rb"<|[pP]\s+[a-zA-Z]|[0-9]+\s+[0-9]+\s*:")
_FLATZINC_START = re.compile(
    rb"(?:\s|%[^\r\n]*[\r\n]|/\*(?:[^*]|\*(?!/))*\*/)*"
    rb"(?:(?:predicate|var|constraint|solve|set\s+of)\b(?!\s+[0-9]+\s+[0-9])"
    rb"|array\s*\[|(?:int|bool|float)\s*:)"
)
_EXTENSIONS = re.compile(r"(\.(xml|xcsp3?|w?csp|col|fzn))?(\.(gz|bz2|xz|lzma))?$", re.IGNORECASE)


def load(path: str | os.PathLike[str], colors: Colors = None) -> Problem:
    """Read an XCSP 2, XCSP3, FlatZinc, .wcsp, Model RB or DIMACS file, compressed or not.

    "-" is standard input. `colors` is the number of colours for a DIMACS graph, or "min" to make
    that the objective. The other formats ignore it.
    """
    return original_problem(read_instance(path, colors), path)


def read_instance(path: str | os.PathLike[str], colors: Colors = None) -> Instance:
    """The file in its own identifiers and values, which is what other solvers see."""
    if colors is not None and not (isinstance(colors, str) and colors == "min"):
        if isinstance(colors, bool) or not isinstance(colors, numbers.Integral) or colors < 1:
            raise InputError(
                f"colors must be a whole number of at least 1 or 'min', not {colors!r}"
            )
        limits.check("domain_size", colors, f"{colors:,} colours")
    doubts: list[str] = []
    with reading(path):
        instance = _parse(read_utf8(path, doubts), colors)
    instance.problem.name = _EXTENSIONS.sub("", PurePath(source_name(path)).name)
    for doubt in doubts + instance.warnings:
        warnings.warn(f"{source_name(path)}: {doubt}", InputWarning, stacklevel=3)
    return instance


def original_problem(instance: Instance, path: str | os.PathLike[str]) -> Problem:
    """The problem with the names and values that it had when `save` wrote it."""
    if instance.legend is None:
        return instance.problem
    from deap_csp.formats.legend import restored

    doubts: list[str] = []
    with reading(path):
        problem = restored(instance, doubts)
    for doubt in doubts:
        warnings.warn(f"{source_name(path)}: {doubt}", InputWarning, stacklevel=3)
    return problem


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[None]:
    """Name the file in any error."""
    name = source_name(path)
    try:
        with minding_memory(), resting_collector():
            yield
    except InputError as error:
        kind = OutOfMemory if isinstance(error, MemoryError) else InputError
        raise kind(f"{name}{',' if isinstance(error, LineError) else ':'} {error}") from None
    except RecursionError:
        raise InputError(f"{name}: it is nested too deeply for Python's recursion limit") from None


def _parse(data: bytes, colors: Colors) -> Instance:
    if _FLATZINC_START.match(data):
        from deap_csp.formats.flatzinc.reader import read_flatzinc

        return read_flatzinc(data)
    first = _FIRST_STATEMENT.search(data)
    # The name that starts a .wcsp file can look like a comment of another format, and conversely.
    if _WCSP_HEADER.match(data) and not (first and _OTHER_START.match(first[1])):
        from deap_csp.formats.wcsp import read_wcsp

        return read_wcsp(data)
    if first is None:
        raise InputError("the file is empty apart from comments")
    statement = first[1][:200]
    if statement.startswith(b"<"):
        return _parse_xml(data)
    if re.match(rb"[pen]\s", statement, re.IGNORECASE):
        from deap_csp.formats.dimacs import read_dimacs

        return read_dimacs(data, colors)
    if re.match(rb"[0-9]+\s+[0-9]+\s*:", statement):
        from deap_csp.formats.model_rb import read_model_rb

        return read_model_rb(data)
    raise at_line(
        len(data[: first.start(1) + 1].splitlines()),
        f"unknown format: {quoted(statement.decode(errors='replace'))} "
        "starts no XCSP, FlatZinc, .wcsp, Model RB (.csp) or DIMACS (.col) file",
    )


def _parse_xml(data: bytes) -> Instance:
    from deap_csp.formats.markup import Document

    document = Document(data)
    root = document.root
    if root.tag != "instance":
        raise at_line(root.line, f"an XCSP file starts with <instance>, not <{root.tag}>")
    version = root.attributes.get("format", "").upper().replace(" ", "")
    if version.startswith("XCSP3") or "type" in root.attributes:
        from deap_csp.formats.xcsp3.reader import read_xcsp3

        instance = read_xcsp3(document)
    else:
        from deap_csp.formats.xcsp2 import read_xcsp2

        instance = read_xcsp2(document)
    document.finish()
    instance.legend = document.legend
    if '"schedule":' in (instance.legend or ""):
        from deap_csp.formats.schedules import fingerprint

        instance.fingerprint = fingerprint(data)
    return instance
