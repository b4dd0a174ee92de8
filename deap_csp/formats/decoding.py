"""A saved file's constraints, back on the user's own variables and values."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

from deap_csp.model.constraint import Constraint
from deap_csp.model.domain import Domain, EvenDomain
from deap_csp.model.expression import Expression
from deap_csp.model.functions import Lookup
from deap_csp.model.limits import limits
from deap_csp.model.measures import Steps
from deap_csp.model.nodes import Argument, Call, Node, arguments_of, call, constant, substituted
from deap_csp.model.progressions import Progression
from deap_csp.model.relations import ANY, AllDifferent, Relation, Table
from deap_csp.model.scoped import OnTerms, unwrapped
from deap_csp.model.sequences import Regular

Column = Mapping[int, Any] | None
"""The value of each code of a variable, or None if its values are themselves."""

_BYTES_A_NODE = 1000


class Counted(Mapping[int, Any]):
    """Evenly spaced values by their positions. Equal values may have other codes elsewhere."""

    def __init__(self, progression: Progression) -> None:
        self.domain: Domain = EvenDomain(progression)
        origin, grain, steps, _ = progression.measure()
        self.code = Steps(origin, grain * steps[1])
        if type(first := progression[0]) is int:
            step = progression[1] - first
            self.domain = Domain(range(first, progression[-1] + step, step))

    def code_of(self, argument: Argument) -> Node:
        if isinstance(span := self.domain.values if self.domain.is_integer else None, range):
            return call("floordiv", call("sub", argument, span.start), span.step)
        return Call(self.code, (argument,))

    def __len__(self) -> int:
        return len(self.domain)

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __getitem__(self, code: int) -> Any:
        if not (isinstance(code, int) and 0 <= code < len(self)):
            raise KeyError(code)
        return self.domain[code]


def without_helpers(constraints: Sequence[Constraint], helpers: Sequence[str]) -> list[Constraint]:
    """The constraints after the helpers' definitions, with each helper replaced by its term."""
    terms: dict[Hashable, tuple[Node, tuple[Hashable, ...]]] = {}
    sizes: dict[Hashable, int] = {}
    for number, helper in enumerate(helpers):
        scope = constraints[number].scope
        match getattr(constraints[number].relation, "tree", None):
            case Call("eq", (term, Argument(at))) if scope[at] == helper:
                pass
            case _:
                raise ValueError(f"constraint {number + 1} does not define {helper}")
        used = [scope[position] for position in arguments_of(term)]
        # A few definitions that each use the last one twice would stand for a vast tree.
        size = sizes[helper] = 1 + sum(sizes.get(name, 1) for name in used)
        limits.check("network_bytes", size * _BYTES_A_NODE, f"{helper} stands for {size:,} terms")
        operands, inputs = _substituted([it if it in used else None for it in scope], terms)
        terms[helper] = substituted(term, operands), inputs
    kept = []
    for constraint in constraints[len(helpers) :]:
        if not terms.keys().isdisjoint(constraint.scope):
            operands, scope = _substituted(constraint.scope, terms)
            relation = _on(constraint.relation, operands)
            constraint = Constraint(
                constraint.name, scope, relation, constraint.weight, constraint.priority
            )
        kept.append(constraint)
    return kept


def _substituted(
    scope: Sequence[Hashable], terms: Mapping[Hashable, tuple[Node, tuple[Hashable, ...]]]
) -> tuple[list[Node], tuple[Hashable, ...]]:
    """A tree for each variable of `scope`, and the scope of those trees. None is not needed."""
    arguments: dict[Hashable, Argument] = {}
    operands = []
    for name in scope:
        tree, inputs = (0, ()) if name is None else terms.get(name, (Argument(0), (name,)))
        own = [arguments.setdefault(it, Argument(len(arguments))) for it in inputs]
        operands.append(substituted(tree, own))
    return operands, tuple(arguments)


def _on(relation: Relation, operands: Sequence[Node]) -> Relation:
    if isinstance(relation, Expression):
        return Expression(_direct(substituted(relation.tree, operands)))
    relation, operands = unwrapped(relation, operands)
    return OnTerms(relation, map(_direct, operands))


def decoded(relation: Relation, columns: Sequence[Column]) -> Relation:
    """A relation on codes, as one on the values that they stand for."""
    if isinstance(relation, Table) and len(columns) == 1 and isinstance(columns[0], Counted):
        codes = [code for (code,) in relation.tuples]
        if all(type(code) is int for code in codes):  # a bound, as a rule, with very many
            test = Call("in", (columns[0].code_of(Argument(0)), *codes))
            return Expression(test if relation.allowed else Call("not", (test,)))
    if isinstance(relation, Table):
        return _decoded_table(relation, columns)
    distinct = {id(column): column for column in columns if column is not None}
    are_shared = not any(isinstance(column, Counted) for column in distinct.values())
    if isinstance(relation, (AllDifferent, Regular)) and are_shared:  # a value has one code
        values = {code: value for column in distinct.values() for code, value in column.items()}
        if isinstance(relation, AllDifferent):
            return AllDifferent(values.get(code, code) for code in relation.exempt)
        steps = [(state, values.get(it, it), to) for state, it, to in relation.transitions]
        return type(relation)(steps, relation.start, relation.accept)
    lookups = {
        key: Lookup(dict(zip(it.values(), it)))
        for key, it in distinct.items()
        if not isinstance(it, Counted)
    }

    def code_of(argument: Argument, column: Column) -> Node:
        if isinstance(column, Counted):
            return column.code_of(argument)
        return argument if column is None else Call(lookups[id(column)], (argument,))

    operands = [code_of(Argument(at), column) for at, column in enumerate(columns)]
    return _on(relation, operands)


def _direct(tree: Node) -> Node:
    """`tree`, with eq(code of x, 2) and its like as tests of x itself."""
    if not isinstance(tree, Call):
        return tree
    match tree:
        case Call("eq" | "ne" | "in" | "notin", (Call(Lookup() as lookup, (variable,)), *codes)):
            values = {code: value for value, code in lookup.entries.items()}
            if all(isinstance(code, int) and code in values for code in codes):
                return Call(tree.operator, (variable, *(constant(values[it]) for it in codes)))
    return _uncounted(Call(tree.operator, tuple(map(_direct, tree.operands))))


def _uncounted(tree: Call) -> Node:
    """A range's value from its code, as that value. No file has a `floordiv` of its own."""
    match tree:
        case Call("mul", (Call("floordiv", (Call("sub", (x, first)) as gap, step)), by)):
            return tree if by != step else gap if first else x
        case Call("add" | "sub", (Call("sub", (Argument() as x, int(first))), int(offset))):
            return x if offset == (first if tree.operator == "add" else -first) else tree
    return tree


def _decoded_table(table: Table, columns: Sequence[Column]) -> Table:
    rows = [
        [code if column is None else column.get(code, ANY) for code, column in zip(row, columns)]
        for row in table.tuples
        if all(
            column is None or code is ANY or code in column for code, column in zip(row, columns)
        )
    ]
    return Table(rows, table.allowed)
