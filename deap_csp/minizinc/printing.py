"""Solutions, closing lines and statistics, in the form of FlatZinc's specification."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from deap_csp.model.annotations import Output

SOLUTION = "----------"
COMPLETE = "=========="
UNSATISFIABLE = "=====UNSATISFIABLE====="
UNKNOWN = "=====UNKNOWN====="


def solution_text(outputs: tuple[Output, ...], assignment: Mapping[Any, Any]) -> str:
    return "\n".join([*(_line(output, assignment) for output in outputs), SOLUTION])


def _line(output: Output, assignment: Mapping[Any, Any]) -> str:
    spell: Any = ("false", "true").__getitem__ if output.is_boolean else str
    text = ", ".join(map(spell, output.values_in(assignment)))
    if output.index_sets is not None:
        spans = "".join(f"{span.start}..{span.stop - 1}, " for span in output.index_sets)
        text = f"array{len(output.index_sets)}d({spans}[{text}])"
    return f"{output.name} = {text};"


def statistics_text(figures: Mapping[str, Any]) -> str:
    lines = (f"%%%mzn-stat: {name}={it}" for name, it in figures.items() if it is not None)
    return "\n".join([*lines, "%%%mzn-stat-end"])
