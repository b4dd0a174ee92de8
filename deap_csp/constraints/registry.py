"""Every kind of native constraint. A new one is a module with a `KIND`, and a line here."""

from __future__ import annotations

from functools import cache
from importlib import import_module

from deap_csp.constraints.kind import Kind

# Modules of this package, each imported and compiled only for a problem that has its kind.
KINDS = (
    "sum",
    "table",
    "edge",
    "alldifferent",
    "matching",
    "nvalues",
    "element",
    "maximum",
    "product",
    "quotient",
    "diagram",
    "order",
    "precedences",
    "boxes",
    "cumulative",
    "energy",
    "peak",
    "circuit",
    "lex",
    "costs",
    "lookup",
    "relaxation",
)


@cache
def find_kind(name: str) -> Kind:
    return import_module(f"{__package__}.{name}").KIND
