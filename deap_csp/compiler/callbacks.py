"""In a schedule, a Python function with too many combinations is called during the search."""

from __future__ import annotations

import math
import pickle
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from operator import getitem
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.functions import Applied
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Call, Node, arguments_of, nodes_of
from deap_csp.model.predicate import Predicate
from deap_csp.model.relations import Relation
from deap_csp.model.scoped import OnTerms

_FEW_CALLS = 2**12  # of one function: always tabulated
_ALL_CALLS = 2**21  # of the other functions together, which take about a second
_SHORT_SUM = 2**16  # values of the integer variables in one operand that a helper can list
_WORK_OF_A_CALL, _WORK_OF_A_TREE = 1000, 5000


@dataclass(eq=False)
class Callback:
    """Whether a relation holds, by the index of each value of its scope."""

    relation: Relation
    domains: Sequence[Domain]
    label: str  # of the constraint, for an error

    @property
    def work(self) -> int:
        return _WORK_OF_A_CALL if type(self.relation) is Predicate else _WORK_OF_A_TREE

    def __call__(self, indices: list[int]) -> bool:
        try:
            return bool(self.relation.holds([*map(getitem, self.domains, indices)]))
        except InputError as error:
            raise type(error)(f"constraint {self.label}: {error}") from error.__cause__

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle  # plain pickle refuses a lambda

        return _revived, (cloudpickle.dumps(self.relation), self.domains, self.label)


def _revived(relation: bytes, domains: Sequence[Domain], label: str) -> Callback:
    return Callback(pickle.loads(relation), domains, label)


def calls_python(relation: Relation) -> bool:
    return isinstance(relation, (Predicate, Expression, OnTerms)) and bool([*relation.functions()])


class CallBudget:
    """A table prunes and a callback does not, so functions are tabulated while that is quick."""

    def __init__(self) -> None:
        self._left = _ALL_CALLS
        self._verdicts: dict[Hashable, bool] = {}

    def admits(self, relation: Relation, domains: Sequence[Domain]) -> bool:
        """Whether to tabulate the functions of a relation whose scope has these domains."""
        if not calls_python(relation):
            return True
        if (key := (relation.key(), *domains)) not in self._verdicts:
            calls = sum(_calls_on(operands, domains) for operands in _uses(relation, len(domains)))
            most = min(max(_FEW_CALLS, self._left), limits.predicate_calls)
            self._verdicts[key] = calls <= most
            self._left -= calls if _FEW_CALLS < calls <= most else 0
        return self._verdicts[key]


def _uses(relation: Any, width: int) -> Iterator[Sequence[Node]]:
    """The operands of each function in it."""
    if isinstance(relation, Predicate):
        yield list(map(Argument, range(width)))
        return
    trees = relation.operands if isinstance(relation, OnTerms) else [relation.tree]
    if isinstance(getattr(relation, "relation", None), Predicate):
        yield trees
    for node in nodes_of(*trees):
        if isinstance(node, Call) and type(node.operator) is Applied:
            yield node.operands


def _calls_on(operands: Sequence[Node], domains: Sequence[Domain]) -> int:
    """About how many a table takes; 0 if it grows only as one domain does."""
    scopes = [scope for it in operands if (scope := {*arguments_of(it)})]
    used = [domains[position] for position in set().union(*scopes)]
    is_sum = len(scopes) == 1 and all(it.is_integer for it in used)
    if len(used) < 2 or (is_sum and sum(map(len, used)) <= _SHORT_SUM):
        return 0
    return math.prod(map(len, used))
