"""Spelling out XCSP 2.1."""

from __future__ import annotations

from collections.abc import Iterator

from deap_csp.formats.values import intervals, size_of
from deap_csp.formats.writing.outline import Group, Outline, rows_of
from deap_csp.formats.writing.trees import in_xcsp2_operators
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import OPERATORS, to_text
from deap_csp.model.relations import Linear, Table


def xcsp2_lines(outline: Outline) -> Iterator[str]:
    """The lines of the file."""
    arity = max((group.width for group in outline.groups), default=0)
    yield from outline.prolog()
    yield "<instance>"
    yield f'  <presentation name="?" maxConstraintArity="{arity}" format="XCSP 2.1" type="CSP"/>'
    yield from _variables(outline)
    yield from _relations(outline.groups)
    yield from _predicates(outline.groups)
    total = sum(len(group.scopes) for group in outline.groups)
    yield f'  <constraints nbConstraints="{total}">'
    for number, group in enumerate(outline.groups):
        yield from _constraints(number, group)
    yield "  </constraints>"
    yield "</instance>"


def _variables(outline: Outline) -> Iterator[str]:
    numbers = {text: number for number, text in enumerate(dict.fromkeys(outline.domains.values()))}
    yield f'  <domains nbDomains="{len(numbers)}">'
    for text, number in numbers.items():
        yield f'    <domain name="D{number}" nbValues="{size_of(intervals(text))}">{text}</domain>'
    yield "  </domains>"
    yield f'  <variables nbVariables="{len(outline.domains)}">'
    for name, text in outline.domains.items():
        yield f'    <variable name="{name}" domain="D{numbers[text]}"/>'
    yield "  </variables>"


def _relations(groups: list[Group]) -> Iterator[str]:
    if not (total := sum(isinstance(group.relation, Table) for group in groups)):
        return
    yield f'  <relations nbRelations="{total}">'
    for number, (table, width, _, _) in enumerate(groups):
        if isinstance(table, Table):
            yield (
                f'    <relation name="R{number}" arity="{width}" '
                f'nbTuples="{len(table.codes)}" '
                f'semantics="{"supports" if table.allowed else "conflicts"}">'
                f"{'|'.join(rows_of(table, ' '))}</relation>"
            )
    yield "  </relations>"


def _predicates(groups: list[Group]) -> Iterator[str]:
    if not (total := sum(isinstance(group.relation, Expression) for group in groups)):
        return
    yield f'  <predicates nbPredicates="{total}">'
    for number, (expression, width, _, _) in enumerate(groups):
        if isinstance(expression, Expression):
            names = [f"X{position}" for position in range(width)]
            text = to_text(in_xcsp2_operators(expression.tree), names)
            yield f'    <predicate name="P{number}">'
            yield f"      <parameters>{' '.join(f'int {name}' for name in names)}</parameters>"
            yield f"      <expression><functional>{text}</functional></expression>"
            yield "    </predicate>"
    yield "  </predicates>"


def _constraints(number: int, group: Group) -> Iterator[str]:
    relation = group.relation
    for position, scope in zip(group.positions, group.scopes):
        listed = " ".join(scope)
        opening = f'    <constraint name="c{position}" arity="{len(scope)}" scope="{listed}"'
        if isinstance(relation, Table):
            yield f'{opening} reference="R{number}"/>'
            continue
        if isinstance(relation, Expression):
            reference, parameters = f"P{number}", listed
        elif isinstance(relation, Linear):
            products = " ".join(f"{{ {by} {it} }}" for by, it in zip(relation.coefficients, scope))
            reference = "global:weightedSum"
            parameters = f"[ {products} ] <{OPERATORS[relation.operator]}/> {relation.bound}"
        else:
            reference, parameters = "global:allDifferent", f"[ {listed} ]"
        yield f'{opening} reference="{reference}">'
        yield f"      <parameters>{parameters}</parameters>"
        yield "    </constraint>"
