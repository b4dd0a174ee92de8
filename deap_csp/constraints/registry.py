"""Every kind of native constraint. A new one is a module, as `Kind` says, and a line here."""

from __future__ import annotations

from dataclasses import fields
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
    "machine",
    "breaks",
    "callback",
    "paths",
    "loads",
    "travel",
    "mileage",
    "route_callback",
    "cardinality",
)


@cache
def find_kind(name: str) -> Kind:
    members = vars(import_module(f"{__package__}.{name}"))
    names = {own for field in fields(Kind) for own in (field.name, field.name.upper())}
    return Kind(**{own.lower(): members[own] for own in names & members.keys()})
