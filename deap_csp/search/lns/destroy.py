"""Destroy operators, which choose related variables. Each marks about `wanted` of the `units`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.roles import Graph, Roles
from deap_csp.compiler.network import Flags, Ints
from deap_csp.jit.chance import below, local_generator
from deap_csp.jit.decorators import inline, kernel

_UNIT, _REACHED = 1, 2


class Request(NamedTuple):
    roles: Roles
    units: Ints
    values: Ints
    wanted: int
    chance: np.random.Generator


def scattered(request: Request) -> Flags:
    return _least(request.chance.random(len(request.units)), request)


def in_runs(request: Request) -> Flags:
    """One to three stretches in the order of declaration, such as rows of an array."""
    count, chance = len(request.units), request.chance
    centres = chance.integers(count, size=(chance.integers(1, 4), 1))
    return _least(abs(np.arange(count) - centres).min(axis=0), request)


def with_near_values(request: Request) -> Flags:
    """Such as the tasks in a window of time."""
    numbers = request.roles.numbers(request.units, request.values)
    distances = abs(numbers - numbers[request.chance.integers(len(numbers))])
    return _least(distances + request.chance.random(len(numbers)) / 2, request)


def with_equal_values(request: Request) -> Flags:
    """Such as all that is in a few bins."""
    numbers = request.roles.numbers(request.units, request.values)
    distinct, groups = np.unique(numbers, return_inverse=True)
    ranks = request.chance.permutation(len(distinct))[groups]
    return _least(ranks + 1.5 * request.chance.random(len(numbers)), request)


def with_the_commonest(request: Request) -> Flags:
    """Some of those that are chosen, and all that are not, as in a packing or a covering."""
    numbers = request.roles.numbers(request.units, request.values)
    distinct, counts = np.unique(numbers, return_counts=True)
    freed = numbers == distinct[counts.argmax()]
    others = np.flatnonzero(~freed)
    freed[request.chance.permutation(others)[: 1 + request.wanted * len(others) // len(freed)]] = 1
    return freed


def linked(request: Request) -> Flags:
    """Those that constraints tie to one, and to each other."""
    return _marked(_spread, request)


def in_scopes(request: Request) -> Flags:
    """All the variables of a few constraints that are alike, such as rows or columns."""
    return _marked(_take_scopes, request)


OPERATORS: tuple[Callable[[Request], Flags], ...] = (
    scattered,
    linked,
    in_scopes,
    in_runs,
    with_equal_values,
    with_near_values,
    with_the_commonest,
)


def _least(keys: Any, request: Request) -> Flags:
    freed = np.zeros(len(keys), dtype=np.bool_)
    freed[np.argpartition(keys, request.wanted - 1)[: request.wanted]] = True
    return freed


def _marked(mark: Callable[..., None], request: Request) -> Flags:
    graph = request.roles.graph
    marks = np.zeros(len(graph.first_use), dtype=np.int32)
    marks[request.units] = _UNIT
    seed = int(request.chance.integers(2**62))
    mark(graph, request.units, request.wanted, marks, np.empty_like(marks), seed)
    return marks[request.units] >= _REACHED


@inline
def any_of(first: Ints, items: Ints, owner: int, generator: Any) -> int:
    count = first[owner + 1] - first[owner]
    return items[first[owner] + below(generator, count)] if count else -1


@kernel
def _spread(graph: Graph, units: Ints, wanted: int, marks: Ints, reached: Ints, seed: int) -> None:
    generator, count, in_vain = local_generator(seed), 0, 0
    reach = 1 + below(generator, 2 * wanted)  # of those reached first, from which it spreads
    while wanted > 0:
        if count == 0 or in_vain > 100:
            variable = units[below(generator, len(units))]
        else:
            source = reached[below(generator, min(count, reach + count // 4 + in_vain))]
            constraint = any_of(graph.first_use, graph.uses, source, generator)
            variable = source
            if constraint >= 0:
                variable = any_of(graph.first_member, graph.members, constraint, generator)
        in_vain += 1
        if marks[variable] < _REACHED:
            wanted, in_vain = wanted - marks[variable], 0
            marks[variable] += _REACHED
            reached[count], count = variable, count + 1


@kernel
def _take_scopes(graph: Graph, units: Ints, wanted: int, marks: Ints, _: Ints, seed: int) -> None:
    generator, first = local_generator(seed), graph.first_member
    constraints, constraint, size = len(first) - 1, -1, 0
    for _trial in range(8):  # n-ary constraints are the rows and columns, if they fit
        unit = units[below(generator, len(units))]
        other = any_of(graph.first_use, graph.uses, unit, generator)
        if other >= 0 and (size == 0 or size < first[other + 1] - first[other] <= wanted):
            constraint, size = other, first[other + 1] - first[other]
    is_next = below(generator, 2)
    for _trial in range(20 * wanted + 200 if size else 0):
        if first[constraint + 1] - first[constraint] == size:
            start = below(generator, size)
            for place in range(size):
                variable = graph.members[first[constraint] + (start + place) % size]
                if marks[variable] == _UNIT:
                    marks[variable], wanted = _UNIT + _REACHED, wanted - 1
                    if wanted == 0:
                        return
        constraint = (constraint + 1) % constraints
        if not is_next:
            unit = units[below(generator, len(units))]
            constraint = max(0, any_of(graph.first_use, graph.uses, unit, generator))
