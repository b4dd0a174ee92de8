"""Solutions that differ in the shown variables: the tree decides those first, and the rest once."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from deap_csp.compiler.network import Ints
from deap_csp.run.budget import Budget
from deap_csp.search.mac import descent
from deap_csp.search.mac.ordering import by_component
from deap_csp.search.mac.tree import Mac


def split_components(search: Mac, shown: Ints) -> set[int]:
    """Cut in two each that has a free variable of the user's outside `shown`.

    Gives the new numbers of the parts with the shown variables. The rest of each has the next.
    """
    labels, is_rest = search.component_of, np.ones(len(search.component_of), dtype=np.bool_)
    is_rest[shown] = False
    hidden = labels[np.flatnonzero(is_rest[: search.whole.n_variables])]
    mixed = np.unique(hidden[hidden >= 0])
    parts = labels + mixed.searchsorted(labels) + (is_rest & np.isin(labels, mixed))
    search.tree = search.tree._replace(scores=by_component(search.tree.scores, parts))
    return set((mixed + np.arange(len(mixed))).tolist())


def projected(search: Mac, budget: Budget, part: int) -> Iterator[list[int]]:
    """One solution of a split component for each combination of its shown variables that has any.

    Only the values of that component mean anything.
    """
    state = search.tree.branch.state
    state.goal, state.component = descent.EACH_SOLUTION, part
    while _finds_solution(search, budget):
        state.component, state.floor, state.must_backtrack = part + 1, state.depth, False
        if _finds_solution(search, budget):
            yield search.tree.scores.fixed.tolist()
        # Refuting the last decision on a shown variable also undoes all that came after it.
        state.component, state.depth, state.floor = part, state.floor, 0


def _finds_solution(search: Mac, budget: Budget) -> bool:
    while (outcome := search.step(budget)) not in (descent.SOLVED, descent.EXHAUSTED):
        pass
    return outcome == descent.SOLVED
