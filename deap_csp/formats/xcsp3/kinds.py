"""The kinds of XCSP3 constraint. A new one is a function, and a line in `KINDS`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module

from deap_csp.formats.builder import Builder
from deap_csp.formats.instance import at_line
from deap_csp.formats.markup import Element
from deap_csp.formats.xcsp3.operands import Parts

# Its module, which is imported on first use, and its function.
KINDS = {
    "extension": ("generic", "read_extension"),
    "intension": ("generic", "read_intension"),
    "clause": ("generic", "read_clause"),
    "sum": ("generic", "read_sum"),
    "instantiation": ("generic", "read_instantiation"),
    "regular": ("languages", "read_regular"),
    "mdd": ("languages", "read_mdd"),
    "allDifferent": ("comparing", "read_all_different"),
    "allEqual": ("comparing", "read_all_equal"),
    "ordered": ("comparing", "read_ordered"),
    "lex": ("comparing", "read_lex"),
    "precedence": ("comparing", "read_precedence"),
    "count": ("counting", "read_count"),
    "nValues": ("counting", "read_n_values"),
    "cardinality": ("counting", "read_cardinality"),
    "minimum": ("counting", "read_extreme"),
    "maximum": ("counting", "read_extreme"),
    "minimumArg": ("connecting", "read_extreme_index"),
    "maximumArg": ("connecting", "read_extreme_index"),
    "element": ("connecting", "read_element"),
    "channel": ("connecting", "read_channel"),
    "circuit": ("connecting", "read_circuit"),
    "noOverlap": ("packing", "read_no_overlap"),
    "cumulative": ("packing", "read_cumulative"),
    "binPacking": ("packing", "read_bin_packing"),
    "knapsack": ("packing", "read_knapsack"),
}


def add_constraint(builder: Builder, element: Element, name: str) -> None:
    """Add what `element` says, or refuse it by name."""
    if element.tag not in KINDS:
        raise at_line(element.line, f"the constraint <{element.tag}> is not supported")
    if element.children:
        element.expect_no_text()
    for suffix, applied in _reader(element.tag)(builder, element):
        builder.add(name + suffix, *applied)


@cache
def _reader(tag: str) -> Callable[[Builder, Element], Parts]:
    module, function = KINDS[tag]
    return getattr(import_module(f"{__package__}.{module}"), function)
