"""The problem of using few colours: how many are enough, how to state it, and how to know it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Ints, Network
from deap_csp.compiler.rewriting.trees import summands_of
from deap_csp.model.constraint import Constraint
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call
from deap_csp.model.objective import Objective, Rational, Valuation
from deap_csp.model.relations import AllDifferent
from deap_csp.pulse import paced

_MANY_CHOICES = 2**13  # of a colour for a vertex
_DIFFERS = Call("ne", (Argument(0), Argument(1)))


def greedy_colours(count: int, edges: NDArray[Any]) -> Ints:
    """Each vertex, from the greatest degree down, takes the first colour that is free, from 0.

    Welsh and Powell, "An upper bound for the chromatic number of a graph and its application to
    timetabling problems".
    """
    sources, targets = np.concatenate([edges, edges[:, ::-1]]).T
    degrees = np.bincount(sources, minlength=count)
    neighbours, starts = targets[np.argsort(sources)], [0, *np.cumsum(degrees).tolist()]
    colours = np.where(degrees, -1, 0).astype(np.int32)
    for vertex in paced(np.argsort(-degrees, kind="stable")[: np.count_nonzero(degrees)].tolist()):
        taken = set(colours[neighbours[starts[vertex] : starts[vertex + 1]]].tolist())
        colours[vertex] = next(it for it in range(len(taken) + 1) if it not in taken)
    return colours


def enough_colours(count: int, edges: NDArray[Any]) -> int:
    return int(greedy_colours(count, edges).max(initial=0)) + 1


def fewest_colours(vertices: Iterable[Hashable]) -> Objective:
    scope = tuple(vertices)
    tree = Call("distinct", tuple(map(Argument, range(len(scope))))) if scope else 0
    return Objective("min", scope, Expression(tree, ()))


def is_large_graph(network: AnyNetwork, constraints: Iterable[Constraint]) -> bool:
    """Whether all are differences, and kernels would take long to learn to count the colours."""
    if (
        not isinstance(network, Network)
        or not network.n_edges
        or network.sizes.sum() < _MANY_CHOICES
    ):
        return False
    return all(
        getattr(relation, "tree", None) == _DIFFERS
        or (type(relation) is AllDifferent and not relation.exempt)
        for relation in {constraint.relation for constraint in constraints}
    )


def objectives_by_colours(network: AnyNetwork, valuation: Valuation) -> list[Rational] | None:
    """The objective with the first 1, 2, ... values in use, if no other choice of them is better.

    That is so where all variables have one domain, and the objective grows with the number of their
    values or with the greatest, and with nothing else.
    """
    objective, domains = valuation.objective, network.core.domains
    if valuation.wishes or len(objective.scope) < len(domains) or len(set(domains)) != 1:
        return None
    parts = list(paced(summands_of(objective.term.tree)))
    varying = [(factor, tree) for factor, tree in parts if not isinstance(tree, int)]
    match varying:
        case [(factor, Call("distinct" | "max" as name, operands))] if factor * valuation.sign > 0:
            counted = {objective.scope[it.position] for it in operands if isinstance(it, Argument)}
        case _:
            return None
    is_plain = all(isinstance(it, Argument) for it in operands) and not network.core.wide
    if len(counted) < len(domains) or not is_plain:
        return None
    levels: Sequence[int] = range(1, len(domains[0]) + 1)
    if name == "max":
        if not domains[0].is_integer or (np.diff(domains[0].integers) < 0).any():
            return None
        levels = domains[0].integers.tolist()
    constant = sum(by * tree for by, tree in parts if isinstance(tree, int))
    return [constant + factor * level for level in levels]
