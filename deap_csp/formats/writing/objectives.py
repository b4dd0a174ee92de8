"""An objective and the wishes of one priority as one objective of an XCSP3 file.

With wishes it is a sum: the objective's own terms, and then for each wish the condition that it is
broken. `formats/restoring.py` takes that apart again.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from deap_csp.errors import InputError
from deap_csp.formats.storing import stored
from deap_csp.formats.writing.coded import Coded, as_number
from deap_csp.formats.writing.coding import LARGEST, Coding
from deap_csp.formats.writing.conditions import linear
from deap_csp.formats.writing.decomposition import condition_of
from deap_csp.formats.writing.draft import Draft, Written, element
from deap_csp.formats.writing.integer_trees import conjunction, folded
from deap_csp.formats.writing.lowering import Lowering
from deap_csp.formats.xcsp3.objectives import OPERATORS
from deap_csp.model.domain import Domain
from deap_csp.model.nodes import Argument, Call, Node, nodes_of, substituted
from deap_csp.model.objective import Rational, Valuation
from deap_csp.model.problem import Problem
from deap_csp.model.values import exact

_KINDS = {OPERATORS[kind]: kind for kind in ("minimum", "maximum", "nValues")}


class WrittenObjective(NamedTuple):
    written: Written  # on all variables of the problem, in order
    note: dict[str, Any]  # for the legend; empty if the file says it all
    is_portable: bool  # whether its numbers fit in 32 bits


def objective_of(problem: Problem, level: Valuation, coding: Coding) -> WrittenObjective:
    objective = level.objective
    if objective.function is not None:
        raise InputError("the objective is a Python function, which no file can hold")
    arguments = {name: Argument(place) for place, name in enumerate(problem.domains)}
    domains = [domain or Domain(range(1)) for domain in problem.domains.values()]
    draft = Draft(Lowering(domains, coding), takes_helpers=True)
    wishes: list[tuple[Rational, Node]] = []
    for wish in level.wishes:
        with _blaming(f"the wish {wish}"):
            scope = [arguments[name] for name in wish.scope]
            condition = condition_of(wish.relation, scope, draft.lowering)
            broken = draft.flat(folded("not", condition))
            wishes.append((exact(wish.weight) * (1 if objective.sense == "min" else -1), broken))
    with _blaming("the objective"):
        tree = substituted(objective.term.tree, [arguments[name] for name in objective.scope])
        own = as_number(draft.lowering.coded(tree))
        if own is None:
            raise InputError("not all of its values are finite numbers")
        scale = math.lcm(own.scale, *(weight.denominator for weight, _ in wishes))
        tag = f"{objective.sense}imize"
        note = _note(level, scale, bool(own.guards))
        if not note and isinstance(own.tree, Call) and own.tree.operator in _KINDS:
            opening = f'{tag} type="{_KINDS[own.tree.operator]}"'
            statement = element(opening, ("list", draft.terms(own.tree.operands)))
            return WrittenObjective(draft.written([statement]), note, _are_small([own.tree]))
        terms = _own_terms(own, scale, draft) + [(int(by * scale), it) for by, it in wishes]
        factors, trees = zip(*terms or [(1, 0)])
        coefficients = None if set(factors) == {1} else " ".join(map(str, factors))
        children = ("list", draft.terms(trees)), ("coeffs", coefficients)
        written = draft.written([element(f'{tag} type="sum"', *children)])
        return WrittenObjective(written, note, _are_small([*factors, *trees]))


def _own_terms(own: Coded, scale: int, draft: Draft) -> list[tuple[int, Node]]:
    """The first, of no weight, is a helper that must be 1 if the objective can lack a value."""
    factors, offset = linear(draft.flat(own.tree), 0)
    terms = [(0, draft.certain(conjunction(own.guards)))] if own.guards else []
    terms += [(factor * (scale // own.scale), tree) for tree, factor in factors.items()]
    return [*terms, (offset * (scale // own.scale), 1)] if offset else terms


def _note(level: Valuation, scale: int, is_partial: bool) -> dict[str, Any]:
    note: dict[str, Any] = {}
    if scale > 1:
        note["scale"] = scale
    if is_partial:
        note["partial"] = True
    if level.wishes:
        note["wishes"] = [[str(wish.name), _stored_weight(wish.weight)] for wish in level.wishes]
    return note


def _stored_weight(weight: Any) -> Any:
    try:
        return stored(weight)
    except TypeError:
        return stored(exact(weight))


def _are_small(trees: list[Node]) -> bool:
    return all(abs(it) < LARGEST for tree in trees for it in nodes_of(tree) if isinstance(it, int))


@contextmanager
def _blaming(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place} cannot be saved: {error}") from error.__cause__
    except RecursionError:
        raise InputError(f"{place} cannot be saved: it is nested too deeply") from None
