"""Expression trees, with the operators of XCSP's functional notation."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from deap_csp.model.values import is_integer_type, likeness
from deap_csp.pulse import paced_if_many

ARITIES: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(["neg", "abs", "sqr", "not"], (1, 1)),
    **dict.fromkeys(["sub", "div", "mod", "pow", "dist", "lt", "le", "ge", "gt", "imp"], (2, 2)),
    **dict.fromkeys(["add", "mul", "min", "max", "and", "or", "xor"], (1, None)),
    **dict.fromkeys(["eq", "ne", "iff"], (2, None)),
    **dict.fromkeys(["in", "notin"], (1, None)),  # in(x,set(1,2)) is Call("in", (x, 1, 2))
    "if": (3, 3),
}
"""The least and the most operands of each operator; None means any number."""


OPERATORS = {"<": "lt", "<=": "le", "==": "eq", "!=": "ne", ">=": "ge", ">": "gt"}
"""The operator of a tree, for each comparison of a `Linear`."""
COMPARISONS = {name: sign for sign, name in OPERATORS.items()}
CONDITIONS = frozenset([*COMPARISONS, "not", "and", "or", "xor", "iff", "imp", "in", "notin"])


@dataclass(frozen=True, slots=True)
class Argument:
    """The variable at this position of the scope."""

    position: int


class Call(NamedTuple):
    """An operator applied to operands.

    It is a name from `ARITIES`, or one that only terms have: `floordiv`, `floormod`, `distinct`,
    and `element` (the index, from 0, and then the items). Or else it is a hashable object that is
    called on the operands' values: a `Constant`, or one of those in `functions.py`.
    """

    operator: Any
    operands: tuple[Node, ...]


Node: TypeAlias = int | Argument | Call


class Constant(NamedTuple):
    """The operator, with no operands, of a value that is not an integer."""

    value: Any
    likeness: Hashable

    def __call__(self) -> Any:
        return self.value

    def __str__(self) -> str:
        return repr(self.value)


def constant(value: Any) -> Node:
    """The tree whose value is `value`."""
    kind: type = type(value)
    if kind is int or (is_integer_type(kind) and kind.__module__ in ("builtins", "numpy")):
        return int(value)
    return Call(Constant(value, likeness(value)), ())


def call(operator: str, *operands: Node) -> Call:
    return Call(operator, operands)


def is_constant(node: Node) -> bool:
    return isinstance(node, int) or (isinstance(node, Call) and not node.operands)


def is_condition(node: Node) -> bool:
    return isinstance(node, Call) and node.operator in CONDITIONS


def substituted(tree: Node, operands: Sequence[Node] | Mapping[int, Node]) -> Node:
    """`tree` with `operands[i]` in place of `Argument(i)`."""
    if isinstance(tree, Call):
        inner = [substituted(operand, operands) for operand in paced_if_many(tree.operands)]
        return Call(tree.operator, tuple(inner))
    return operands[tree.position] if isinstance(tree, Argument) else tree


def nodes_of(*trees: Node) -> Iterator[Node]:
    pending = list(trees)
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Call):
            pending += node.operands


def arguments_of(node: Node) -> Iterator[int]:
    """The scope position of every variable in `node`, with repeats."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, Call):
            pending.extend(reversed(node.operands))
        elif isinstance(node, Argument):
            yield node.position


def foreign_operators(trees: Iterable[Node]) -> list[Any]:
    """The operators in some trees that are objects rather than names."""
    calls = (node for node in nodes_of(*trees) if isinstance(node, Call))
    return [node.operator for node in calls if not isinstance(node.operator, str)]


def to_text(node: Node, names: Sequence[str] | None = None) -> str:
    """`node` in XCSP3's notation, with %0, %1, ... where no names are given."""
    if isinstance(node, Argument):
        return f"%{node.position}" if names is None else names[node.position]
    if not isinstance(node, Call):
        return str(node)
    if isinstance(node.operator, Constant):
        return str(node.operator)
    operands = [to_text(operand, names) for operand in node.operands]
    if node.operator in ("in", "notin"):
        operands[1:] = [f"set({','.join(operands[1:])})"]
    return f"{node.operator}({','.join(operands)})"
