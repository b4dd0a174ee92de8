"""Reading and writing problem files: XCSP 2, XCSP3, FlatZinc, .wcsp, Model RB and DIMACS."""

from __future__ import annotations

import os

from deap_csp.formats.loading import load
from deap_csp.model.problem import Problem

__all__ = ["load", "save"]


def save(problem: Problem, path: str | os.PathLike[str], format: str = "xcsp3") -> None:
    """Write `problem` as "xcsp3" or "xcsp2", whole or not at all; "-" is standard output.

    A path that ends in .gz, .bz2, .xz or .lzma is compressed. Predicates become tables. Names and
    values that XCSP cannot hold are replaced, and noted so that `load` gives them back. XCSP3
    also keeps the objective, unless that is a Python function, and the wishes.
    """
    from deap_csp.formats.writing.saving import write_problem  # which reading never needs

    write_problem(problem, path, format)
