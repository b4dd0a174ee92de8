"""A file as it was read: its variables, its constraints as trees, and what it asks for."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from deap_csp.formats.flatzinc.globals import Global
from deap_csp.formats.flatzinc.variables import Tree, Variable
from deap_csp.model.objective import Sense


@dataclass(eq=False, slots=True)
class Statement:
    line: int
    predicate: str
    body: Global | Tree
    defines: Variable | None = None

    @property
    def trees(self) -> list[Tree]:
        return list(self.body.operands) if type(self.body) is Global else [self.body]


class Shown(NamedTuple):
    name: str
    index_sets: tuple[range, ...] | None
    is_boolean: bool
    cells: tuple[Tree, ...]


class Search(NamedTuple):
    variables: list[Variable]
    variable_choice: str
    value_choice: str


@dataclass
class Model:
    variables: list[Variable] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)
    outputs: list[Shown] = field(default_factory=list)
    sense: Sense | None = None
    objective: Tree = 0
    searches: list[Search] = field(default_factory=list)
    start: dict[Variable, int] = field(default_factory=dict)
