"""What a FlatZinc file says beside its constraints: where to begin, how to search, what to show."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

from deap_csp.model.arithmetic import value_of
from deap_csp.model.nodes import Argument, Node
from deap_csp.model.objective import Objective


class Branching(NamedTuple):
    """One `int_search` or `bool_search`, in MiniZinc's words."""

    variables: tuple[Hashable, ...]
    variable_choice: str  # such as first_fail
    value_choice: str  # such as indomain_min


class Output(NamedTuple):
    """A variable or an array that a solver prints. Each cell is a tree over `scope`."""

    name: str
    index_sets: tuple[range, ...] | None  # None unless it is an array
    is_boolean: bool
    scope: tuple[Hashable, ...]
    cells: tuple[Node, ...]

    def values_in(self, assignment: Mapping[Any, Any]) -> tuple[int, ...]:
        values = [assignment[name] for name in self.scope]
        return tuple(int(value_of(cell, values)) for cell in self.cells)


@dataclass(frozen=True)
class Annotations:
    start: Mapping[Hashable, int] = field(default_factory=dict)
    search: tuple[Branching, ...] = ()
    """In the order in which they are to be followed."""
    outputs: tuple[Output, ...] = ()
    has_auxiliaries: bool = False
    """Whether two solutions may agree on all outputs. They then count as one."""
    unbounded: tuple[Hashable, ...] = ()
    """Variables whose bounds the reader chose. No proof holds beyond those."""
    capped: Objective | None = None
    """The objective, if those bounds only say how bad it may be. They then cut off no optimum."""

    @property
    def shows_all_it_reads(self) -> bool:
        """Whether each variable that an output reads is itself an output."""
        read, plain = set[Hashable](), set[Hashable]()
        for _, _, _, scope, cells in self.outputs:
            read.update(scope)
            plain.update(scope[it.position] for it in cells if isinstance(it, Argument))
        return read == plain

    def search_on(self, names: Sequence[Hashable]) -> list[Branching]:
        """With each variable as its place among the names."""
        places = dict(zip(names, count())) if self.search else {}
        return [
            it._replace(variables=tuple(places[name] for name in it.variables if name in places))
            for it in self.search
        ]

    def shown(self, assignment: Mapping[Any, Any]) -> tuple[tuple[int, ...], ...]:
        return tuple(output.values_in(assignment) for output in self.outputs)
