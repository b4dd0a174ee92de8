"""The digest that the first release gave a `Problem`. Folders hold it, so it must not change."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from deap_csp.errors import InputError
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import ARITIES, Call, nodes_of, to_text
from deap_csp.model.predicate import Predicate
from deap_csp.model.problem import Problem
from deap_csp.model.relations import AllDifferent, Linear, Table
from deap_csp.study.running.identity import DIGITS, plain

_WIDEST_CHEAP_ALL_DIFFERENT = 200


def first_digest(problem: Problem) -> str | None:
    """None for a problem that that release could not state, or could not compile."""
    if problem.sense or not all(_was_known(it.relation) for it in problem.constraints):
        return None
    content = hashlib.sha256()
    try:
        for part in _parts(problem):
            is_array = isinstance(part, np.ndarray)
            content.update(part.tobytes() if is_array else json.dumps(plain(part)).encode())
    except InputError:
        return None
    return content.hexdigest()[:DIGITS]


def is_cheap(problem: Problem) -> bool:
    """Whether `first_digest` needs no encoding of n-ary constraints or terms into binary ones."""

    def is_binary(relation: Any, width: int) -> bool:
        if isinstance(relation, AllDifferent):
            return width <= _WIDEST_CHEAP_ALL_DIFFERENT
        return width <= 2 and not isinstance(relation, Expression)

    constraints = problem.constraints
    return not _has_code(problem) or all(is_binary(c.relation, len(c.scope)) for c in constraints)


def _was_known(relation: Any) -> bool:
    if type(relation) is AllDifferent:
        return not relation.exempt
    if not isinstance(relation, Expression):
        return type(relation) in (Table, Linear, Predicate)
    return all(it.operator in ARITIES for it in nodes_of(relation.tree) if isinstance(it, Call))


def _has_code(problem: Problem) -> bool:
    return any(isinstance(constraint.relation, Predicate) for constraint in problem.constraints)


def _parts(problem: Problem) -> Iterator[Any]:
    yield [(name, domain.values) for name, domain in problem.domains.items()]
    for constraint in problem.constraints:
        relation = constraint.relation
        yield constraint.scope
        if isinstance(relation, Table):
            yield relation.allowed, relation.symbols
            yield relation.codes
        elif isinstance(relation, AllDifferent):
            yield "AllDifferent()"
        elif isinstance(relation, Linear):
            yield f"Linear({list(relation.coefficients)}, {relation.operator!r}, {relation.bound})"
        elif isinstance(relation, Expression):
            yield f"Expression({to_text(relation.tree)})"
    if _has_code(problem):
        # A function may read anything, so only its answers tell whether it has changed.
        network = problem.refresh().binary
        yield [domain.values for domain in network.domains[: len(network.names)]]
        yield from (network.edges, network.arcs.first_row, network.arcs.rows)
