"""Spelling out XCSP3."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from deap_csp.formats.writing.draft import Written, element, extension, named
from deap_csp.formats.writing.outline import Outline, rows_of
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import OPERATORS, to_text
from deap_csp.model.relations import Linear, Relation, Table


def xcsp3_lines(outline: Outline) -> Iterator[str]:
    """The lines of the file."""
    yield from outline.prolog()
    yield f'<instance format="XCSP3" type="{"COP" if outline.objectives else "CSP"}">'
    yield "  <variables>"
    for name, run in groupby(outline.domains, lambda identifier: identifier.partition("[")[0]):
        if name in outline.shapes:
            yield from _array(name, list(run), outline)
        else:
            yield f'    <var id="{name}"> {outline.domains[name]} </var>'
    yield "  </variables>"
    yield "  <constraints>"
    for definition in outline.definitions:
        yield from (f"    {line}" for line in definition.split("\n"))
    for relation, width, scopes, _ in outline.groups:
        if len(scopes) == 1 or (isinstance(relation, Written) and not relation.suits_group(width)):
            yield from (f"    {line}" for it in scopes for line in _constraint(relation, it))
            continue
        parameters = [f"%{position}" for position in range(width)]
        yield "    <group>"
        yield from (f"      {line}" for line in _constraint(relation, parameters))
        yield from (f"      <args> {' '.join(scope)} </args>" for scope in scopes)
        yield "    </group>"
    yield "  </constraints>"
    if outline.objectives:
        yield '  <objectives combination="lexico">' if outline.objectives[1:] else "  <objectives>"
        yield from (f"    {line}" for it in outline.objectives for line in it.split("\n"))
        yield "  </objectives>"
    yield "</instance>"


def _array(name: str, cells: list[str], outline: Outline) -> Iterator[str]:
    shape = outline.shapes[name]
    opening = f'    <array id="{name}" size="{"".join(f"[{length}]" for length in shape)}">'
    by_domain: dict[str, list[str]] = {}
    for cell in cells:
        by_domain.setdefault(outline.domains[cell], []).append(cell)
    if len(by_domain) == 1 and len(cells) == math.prod(shape):
        yield f"{opening} {outline.domains[cells[0]]} </array>"
        return
    yield opening
    for domain, members in by_domain.items():
        yield f'      <domain for="{" ".join(members)}"> {domain} </domain>'
    yield "    </array>"


def _constraint(relation: Relation | Written, scope: Sequence[str]) -> list[str]:
    listed = "list", " ".join(scope)
    if isinstance(relation, Written):
        text = named("\n".join(relation.statements), scope)
    elif isinstance(relation, Table):
        text = extension(listed, rows_of(relation, ","), len(scope), relation.allowed)
    elif isinstance(relation, Linear):
        coefficients = "coeffs", " ".join(map(str, relation.coefficients))
        condition = "condition", f"({OPERATORS[relation.operator]},{relation.bound})"
        text = element("sum", listed, coefficients, condition)
    elif isinstance(relation, Expression):
        text = f"<intension> {to_text(relation.tree, scope)} </intension>"
    else:
        text = f"<allDifferent> {listed[1]} </allDifferent>"
    return text.split("\n")
