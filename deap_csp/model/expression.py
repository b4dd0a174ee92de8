"""An expression tree as a relation."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from deap_csp.errors import InputError
from deap_csp.model.arithmetic import truth_of
from deap_csp.model.functions import Applied, held_by
from deap_csp.model.nodes import Argument as Argument  # the first release's pickles look here
from deap_csp.model.nodes import Call as Call
from deap_csp.model.nodes import Node, arguments_of, foreign_operators, to_text
from deap_csp.model.relations import Relation
from deap_csp.model.values import Identity


class OnTrees(Relation):
    """A relation that holds trees. They never change, but the user's objects in them can."""

    _known: tuple[tuple[Node, ...], tuple[Any, ...]] | None = None

    def __init__(self, foreign: Iterable[Any] | None) -> None:
        """`foreign` spares a search of the trees for their `foreign_operators`."""
        self._known = (self._trees(), tuple(foreign)) if foreign is not None else None

    @abstractmethod
    def _trees(self) -> tuple[Node, ...]: ...

    def _foreign(self) -> tuple[Any, ...]:
        trees = self._trees()
        if self._known is None or self._known[0] != trees:
            vars(self)["_known"] = trees, tuple(foreign_operators(trees))
        return vars(self)["_known"][1]

    def functions(self) -> Iterable[Callable[..., Any]]:
        return [it.function for it in self._foreign() if type(it) is Applied]

    def check_width(self, width: int) -> None:
        """Refuse a scope that an edit has made too short."""
        needed = 1 + max((at for tree in self._trees() for at in arguments_of(tree)), default=-1)
        if width < needed:
            raise InputError(f"it is on {needed} variables, but its scope has {width}")


class Expression(OnTrees):
    """Holds where the tree evaluates to something other than 0."""

    def __init__(self, tree: Node, foreign: Iterable[Any] | None = None) -> None:
        self.tree = tree
        super().__init__(foreign)

    def _trees(self) -> tuple[Node, ...]:
        return (self.tree,)

    def contents(self) -> Iterable[Any]:
        return Identity(self.tree), *map(held_by, self._foreign())

    def holds(self, values: Sequence[Any]) -> bool:
        return truth_of(self.tree, values)

    def key(self) -> Hashable:
        return Expression, self.tree

    def __repr__(self) -> str:
        return f"Expression({to_text(self.tree)})"
