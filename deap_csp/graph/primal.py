"""The constraint graph in arrays, for problems far larger than networkx handles quickly."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from deap_csp.compiler.network import Floats, Longs
from deap_csp.compiler.rewriting.trees import summands_of
from deap_csp.model.derived import variables_in
from deap_csp.model.limits import limits
from deap_csp.model.nodes import arguments_of
from deap_csp.model.problem import Problem, checked_problem
from deap_csp.pulse import paced

Weights: TypeAlias = Sequence[float] | Mapping[str, float] | Floats
_BYTES_OF_A_PAIR = 100
_WIDEST_ADDEND = 3  # one on all variables, such as a maximum, would hide the graph


class Primal:
    """Vertices are the positions of the user's variables. An n-ary constraint makes a clique.

    Wishes and the narrow addends of the objective make edges too, which have no `origins`.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = checked_problem(problem)
        self.n = len(problem.domains)
        constraint, first, second = _pairs(problem).T
        keys = np.minimum(first, second) * self.n + np.maximum(first, second)
        distinct, edge = np.unique(keys, return_inverse=True)
        self.edges: Longs = np.column_stack(np.divmod(distinct, self.n))  # rows (x, y), x < y
        origins, n_hard = np.column_stack([constraint, edge]), len(problem.constraints)
        self.origins: Longs = origins[constraint < n_hard]  # the constraints of each edge
        is_wish = (constraint >= n_hard) & (constraint < n_hard + len(problem.wishes))
        self.wishes: Longs = origins[is_wish] - [n_hard, 0]  # and its wishes

    @property
    def degrees(self) -> Longs:
        return np.bincount(self.edges.ravel(), minlength=self.n)

    def adjacency(self) -> Any:
        """As a symmetric scipy matrix."""
        from scipy.sparse import csr_array

        ends = np.concatenate([self.edges, self.edges[:, ::-1]]).astype(np.int32)
        return csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(self.n, self.n))

    def edge_weights(self, weights: Weights) -> Floats:
        """For each edge, the weight of its heaviest constraint."""
        given = self.problem.refresh().core.given_weights(weights)
        constraint, edge = self.origins.T
        by_edge = np.zeros(len(self.edges))
        np.maximum.at(by_edge, edge, given[constraint])
        return by_edge


def _scopes(problem: Problem) -> Iterator[Iterable[Hashable]]:
    yield from (constraint.scope for constraint in chain(problem.constraints, problem.wishes))
    for objective in problem._objectives.values():
        for _, addend in paced(summands_of(objective.term.tree)):
            if len(positions := set(arguments_of(addend))) <= _WIDEST_ADDEND:
                yield [objective.scope[position] for position in positions]


def _pairs(problem: Problem) -> Longs:
    """A row (scope, x, y) for every two variables of each scope."""
    position = {name: index for index, name in enumerate(problem.domains)}
    binary: list[int] = []
    nary = []
    for index, names in enumerate(_scopes(problem)):
        scope = {position[name] for name in variables_in(names)}
        if len(scope) == 2:
            binary += index, *scope
        elif len(scope) > 2:
            nary.append((index, list(scope)))
    count = len(binary) // 3 + sum(len(scope) * (len(scope) - 1) // 2 for _, scope in nary)
    size = count * _BYTES_OF_A_PAIR
    limits.check("network_bytes", size, f"a graph of {count:,} edges needs about {size:,} bytes")
    parts = [np.array(binary, dtype=np.int64).reshape(-1, 3)]
    for index, members in nary:
        first, second = np.array(members)[np.array(np.triu_indices(len(members), 1))]
        parts.append(np.column_stack([np.full(len(first), index), first, second]))
    return np.concatenate(parts)
