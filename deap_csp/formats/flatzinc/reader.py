"""From a FlatZinc file to a `Problem` on the variables that no term has replaced."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from deap_csp.errors import InputError
from deap_csp.formats.flatzinc.definitions import Substitution
from deap_csp.formats.flatzinc.globals import Global
from deap_csp.formats.flatzinc.model import Model, Statement
from deap_csp.formats.flatzinc.parser import parse
from deap_csp.formats.flatzinc.variables import Tree, Variable
from deap_csp.formats.instance import Instance, at_line
from deap_csp.formats.source import with_plain_newlines
from deap_csp.model.annotations import Annotations, Branching, Output
from deap_csp.model.constraint import Constraint
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call, Node, is_condition
from deap_csp.model.objective import Objective
from deap_csp.model.problem import Problem
from deap_csp.model.relations import Relation
from deap_csp.model.scoped import OnTerms
from deap_csp.pulse import paced
from deap_csp.wording import some_of


def read_flatzinc(data: bytes) -> Instance:
    model = parse(with_plain_newlines(data).decode())
    substitution = Substitution(model)
    substitution.run()
    problem, scoper = Problem(), _Scoper()
    constraints = list(map(scoper.constraint, paced(model.statements)))
    variables = [variable for variable in model.variables if variable.term is None]
    _declare(problem, variables)
    problem._add_checked(constraints)
    objective = None
    if model.sense is not None:
        scope, [tree] = scoper.scoped([model.objective])
        problem._set_objective(objective := Objective(model.sense, scope, Expression(tree)))
    hidden = {it for it in variables if not it.is_output and it.size > 1} - substitution.determined
    problem._annotations = Annotations(
        {it.name: value for it, value in model.start.items() if it.term is None},
        tuple(_branchings(model)),
        tuple(Output(*shown[:3], *scoper.scoped(shown.cells)) for shown in model.outputs),
        has_auxiliaries=bool(model.outputs and hidden),
        unbounded=tuple(variable.name for variable in substitution.unbounded),
        capped=objective if substitution.is_only_capped else None,
    )
    return Instance(problem, list(_doubts(substitution)))


def _declare(problem: Problem, variables: list[Variable]) -> None:
    for variable in paced(variables):
        try:
            problem._declare([variable.name], variable.values)
        except InputError as error:
            raise at_line(variable.line, error) from None


def _branchings(model: Model) -> Iterator[Branching]:
    for variables, *choices in model.searches:
        if names := tuple(dict.fromkeys(it.name for it in variables if it.term is None)):
            yield Branching(names, *choices)


def _doubts(substitution: Substitution) -> Iterator[str]:
    if unbounded := substitution.unbounded:
        spans = [f"{it.name} in {it.low}..{it.high}" for it in unbounded]
        proved = "only an optimum" if substitution.is_only_capped else "nothing"
        yield (
            f"line {unbounded[0].line}: for want of bounds, the search keeps {some_of(spans)}; "
            f"so {proved} is proved, and a count holds only within these"
        )


class _Scoper:
    """Writes trees over a scope of their own. Equal ones share a relation."""

    def __init__(self) -> None:
        self._arguments: list[Argument] = []
        self._relations: dict[Hashable, Relation] = {}
        self._places: dict[str, Argument] = {}

    def constraint(self, statement: Statement) -> Constraint:
        scope, trees = self.scoped(statement.trees)
        relation: Relation
        if type(statement.body) is not Global:
            [tree] = trees
            relation = Expression(tree if is_condition(tree) else Call("ne", (tree, 0)))
        elif len(scope) == len(trees) and all(type(tree) is Argument for tree in trees):
            relation = statement.body.relation
        else:
            relation = OnTerms(statement.body.relation, trees)
        relation = self._relations.setdefault(relation.key(), relation)
        return Constraint(f"line {statement.line}: {statement.predicate}", scope, relation)

    def scoped(self, trees: Iterable[Tree]) -> tuple[tuple[str, ...], tuple[Node, ...]]:
        self._places = {}
        nodes = tuple(map(self._node, trees))
        return tuple(self._places), nodes

    def _node(self, tree: Tree) -> Any:
        if type(tree) is Call:
            return Call(tree.operator, tuple(map(self._node, tree.operands)))
        if type(tree) is int:
            return tree
        if tree.term is not None:
            return self._node(tree.term)
        if (argument := self._places.get(tree.name)) is None:
            if len(self._places) == len(self._arguments):
                self._arguments.append(Argument(len(self._arguments)))
            argument = self._places[tree.name] = self._arguments[len(self._places)]
        return argument
