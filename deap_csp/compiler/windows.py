"""A release date or a deadline on evenly spaced values, without a look at each value."""

from __future__ import annotations

from deap_csp.compiler.rewriting.times import Rewriting
from deap_csp.model.domain import Domain
from deap_csp.model.expression import Expression
from deap_csp.model.measures import Measure, Steps
from deap_csp.model.nodes import Argument, Call, Node, arguments_of
from deap_csp.model.relations import Relation

_FEW_VALUES = 2**12
# Each comparison as some `sign * (left - right) + strictness <= 0`.
_FORMS = {"le": [(1, 0)], "lt": [(1, 1)], "ge": [(-1, 0)], "gt": [(-1, 1)], "eq": [(1, 0), (-1, 0)]}
_Line = tuple[int, int]  # slope * index + intercept


def window_of(relation: Relation, domain: Domain) -> Domain | None:
    """The values of a long progression that a relation on one variable keeps, if it is a bound."""
    if len(domain) <= _FEW_VALUES or type(relation) is not Expression or not domain.is_even:
        return None
    if (measure := domain.measure) is None and not domain.is_integer:
        return None
    if any(arguments_of(relation.tree)):  # the variable is twice in the scope
        return None
    tree = Rewriting([domain]).tree(relation.tree)
    first, last = 0, len(domain) - 1
    for test in tree.operands if isinstance(tree, Call) and tree.operator == "and" else [tree]:
        if not isinstance(test, Call) or test.operator not in _FORMS or len(test.operands) != 2:
            return None
        if (line := _line(Call("sub", test.operands), domain, measure)) is None:
            return None
        for sign, strictness in _FORMS[test.operator]:
            slope, intercept = sign * line[0], sign * line[1] + strictness
            if slope > 0:
                last = min(last, -intercept // slope)
            elif slope < 0:
                first = max(first, -(intercept // slope))
            elif intercept > 0:
                last = -1
    if last - first + 1 == len(domain):
        return domain
    return domain.sliced(slice(first, last + 1)) if first <= last else Domain(())


def _line(node: Node, domain: Domain, measure: Measure | None) -> _Line | None:
    """An integer tree as a function of the index, if it is linear."""
    if isinstance(node, int):
        return 0, node
    if isinstance(node, Argument):
        return (domain[1] - domain[0], domain[0]) if type(domain[0]) is int else None
    name, operands = node
    if measure and type(name) is Steps and isinstance(operands[0], Argument):
        steps, line = measure.steps, name.line(measure)
        assert isinstance(steps, range)
        return line and (line[0] * steps.step, line[0] * steps.start + line[1])
    lines = [line for it in operands if (line := _line(it, domain, measure))]
    if len(lines) < len(operands):
        return None
    if name == "mul" and len(lines) == 2 and not (lines[0][0] and lines[1][0]):
        (slope, intercept), (other_slope, factor) = lines
        return slope * factor + other_slope * intercept, intercept * factor
    if name not in ("add", "sub", "neg"):
        return None
    signs = {"sub": (1, -1), "neg": (-1,)}.get(name, [1] * len(lines))
    slopes, intercepts = zip(*((sign * it[0], sign * it[1]) for sign, it in zip(signs, lines)))
    return sum(slopes), sum(intercepts)
