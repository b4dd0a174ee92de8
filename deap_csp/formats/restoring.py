"""The objective of a saved file, taken apart into the user's own objective and the wishes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from deap_csp.compiler.rewriting.trees import narrowed
from deap_csp.formats.storing import revived
from deap_csp.model.constraint import Constraint, checked_priority
from deap_csp.model.expression import Expression
from deap_csp.model.nodes import Argument, Call, Node, call, constant
from deap_csp.model.objective import Objective, Sense
from deap_csp.model.values import exact


def levels_of(
    objectives: Sequence[Objective], legend: Mapping[str, Any]
) -> tuple[list[Constraint], dict[int, Sense]]:
    """The parts of a file's objectives, with all wishes first, and the sense of each priority."""
    notes = legend.get("levels")
    if notes is None:
        own = legend.get("objective", {})
        notes = [{"priority": 0, **own}] if own else []
        notes = notes or [{"priority": it} for it in reversed(range(len(objectives)))]
    if objectives and len(objectives) != len(notes):  # with none, they were deleted by hand
        raise ValueError("the number of objectives has changed")
    parts: list[Constraint] = []
    senses: dict[int, Sense] = {}
    for objective, note in zip(objectives, map(dict, notes)):
        priority = checked_priority(note.pop("priority"), "an objective")
        if senses and priority >= min(senses):
            raise ValueError("its priorities do not fall from the first objective to the last")
        senses[priority] = objective.sense
        for part in _parts_of(objective, note):
            parts.append(Constraint(part.name, part.scope, part.relation, part.weight, priority))
    return sorted(parts, key=lambda part: part.weight is None), senses


def _parts_of(objective: Objective, note: Mapping[str, Any]) -> list[Constraint]:
    """The wishes, and last, if there is more, the objective's own tree as if it were a constraint.

    That way they lose their helpers and get their values back as constraints do.
    """
    tree, scope = objective.term.tree, objective.scope
    if not note:
        return [_part("", tree, scope)]
    wishes, scale = note.get("wishes", []), note.get("scale", 1)
    if type(scale) is not int or scale < 1:
        raise ValueError(f"the scale of the objective is a whole number from 1, not {scale!r}")
    if not (
        isinstance(tree, Call) and tree.operator == "add" and len(tree.operands) >= len(wishes)
    ):
        raise ValueError("the objective has changed")
    first_wish = len(tree.operands) - len(wishes)
    parts, factor = [], scale if objective.sense == "min" else -scale
    for (name, stored_weight), term in zip(wishes, tree.operands[first_wish:]):
        weight = revived(stored_weight)
        parts.append(_part(name, _granted(term, factor * exact(weight)), scope, weight))
    terms = tree.operands[:first_wish]
    if not terms and objective.sense == "min":
        return parts
    own: Node = call("add", *terms[bool(note.get("partial")) :] or [0])
    if scale != 1:
        own = call("mul", constant(Fraction(1, scale)), own)
    if note.get("partial"):
        own = call("element", call("not", _unweighted(terms[0], 0)), own)
    return [*parts, _part("", own, scope)]


def _unweighted(term: Node, factor: Any) -> Node:
    match term:
        case _ if factor == 1:
            return term
        case Call("mul", (int(found), tree)) if found == factor:
            return tree
    raise ValueError("a coefficient of the objective has changed")


def _granted(term: Node, factor: Any) -> Node:
    match _unweighted(term, factor):
        case Call("not", (condition,)):
            return condition
        case Argument() as helper:
            return call("not", helper)
    raise ValueError("the term of a wish has changed")


def _part(name: str, tree: Node, scope: Sequence[Hashable], weight: Any = None) -> Constraint:
    """On only the variables that `tree` has."""
    tree, used = narrowed(tree)
    return Constraint(str(name), [scope[at] for at in used], Expression(tree), weight)
