"""Choose the writer, and hand its lines to the file."""

from __future__ import annotations

import os
import warnings
from pathlib import PurePath

from deap_csp.errors import InputError, InputWarning, minding_memory
from deap_csp.formats.destination import write_lines
from deap_csp.formats.schedules import fingerprint, seal_of
from deap_csp.formats.writing.outline import outline_of
from deap_csp.formats.writing.xcsp2 import xcsp2_lines
from deap_csp.formats.writing.xcsp3 import xcsp3_lines
from deap_csp.model.problem import Problem

_WRITERS = {"xcsp3": xcsp3_lines, "xcsp2": xcsp2_lines}


def write_problem(problem: Problem, path: str | os.PathLike[str], format: str) -> None:
    """See `deap_csp.save`."""
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem and then a path, not {problem!r}")
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected the path of a file, not {path!r}")
    if format == "wcsp" or ".wcsp" in PurePath(path).suffixes[-2:]:
        raise InputError("writing .wcsp is not supported; XCSP3 (.xml) keeps objectives and wishes")
    if format not in _WRITERS:
        raise InputError(f"unknown format {format!r}; choose from {', '.join(_WRITERS)}")
    with minding_memory():
        outline = outline_of(problem, is_xcsp3=format == "xcsp3")
        if schedule := outline.legend.get("schedule"):
            text = "\n".join(_WRITERS[format](outline))
            schedule["seal"] = seal_of(schedule, fingerprint(text.encode()))
        write_lines(_WRITERS[format](outline), path)
    for doubt in outline.warnings:
        warnings.warn(f"{os.fspath(path)}: {doubt}", InputWarning, stacklevel=3)
