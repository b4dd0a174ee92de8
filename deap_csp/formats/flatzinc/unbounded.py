"""Bounds for the integers that have none: as wide as the arithmetic on them allows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

from deap_csp.formats.flatzinc.bounds import bounds_of, tighten
from deap_csp.formats.flatzinc.globals import Global
from deap_csp.formats.flatzinc.model import Model
from deap_csp.formats.flatzinc.variables import Bound, Tree, Variable, is_too_wide, variables_in
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import CONDITIONS, Call
from deap_csp.pulse import paced

REACH = 2**31 - 1
"""How far an integer without bounds goes from 0, unless the file calls for more or for less."""
_LEAST_REACH = 8
_BEYOND_CONSTANTS = 4  # times the largest number in the file
_LARGEST = 2**58  # of any term, which leaves the compiler room for its own sums
_CAPS = 6  # that are tried, each half the last
_LARGEST_BASE = 2**8  # of a power that is tabulated


def span_of(variable: Variable, reach: int) -> tuple[int, int]:
    """Its bounds, but no more than `reach` beyond its value that is nearest to 0."""
    low, high = variable.low, variable.high
    return max(low, min(high, 0) - reach), min(high, max(low, 0) + reach)


def assume_bounds(
    model: Model, definitions: Mapping[Variable, Tree], undeclared: list[Variable]
) -> tuple[list[Variable], bool]:
    """Of those that had no bounds, narrow any that still has none or overflows, and list them.

    Also says whether it only had to cap the objective. Each definition follows its inputs'.
    """
    free = [it for it in undeclared if it not in definitions and is_too_wide(it)]
    reaches = _reaches(model, definitions, free) if free else {}
    narrowed = [it for it in free if span_of(it, reaches[it]) != (it.low, it.high)]
    if narrowed and _cap_objective(model, definitions, reaches):
        return [model.objective], True
    for variable in narrowed:
        variable.bound(*span_of(variable, reaches[variable]))
    return narrowed, False


def _cap_objective(
    model: Model, definitions: Mapping[Variable, Tree], reaches: Mapping[Variable, int]
) -> bool:
    """Do so only if that implies all other bounds. It then cuts off no better solution."""
    objective, is_min = model.objective, model.sense == "min"
    if not is_too_wide(objective) or (objective.high if is_min else -objective.low) < math.inf:
        return False
    worst = _Magnitudes(model, definitions, reaches).of(objective)
    before = [(it, it.low, it.high) for it in paced(model.variables)]
    for cap in (worst >> halvings for halvings in range(_CAPS)):
        objective.bound(*((-math.inf, cap) if is_min else (-cap, math.inf)))
        tighten(model.statements)
        is_bounded = all(0 < it.size < math.inf for it in reaches)
        if is_bounded and not _Magnitudes(model, definitions, {}).too_large:
            return True
        for variable, low, high in paced(before):
            variable.low, variable.high = low, high
        if not is_bounded:
            break
    return False


def _reaches(
    model: Model, definitions: Mapping[Variable, Tree], free: list[Variable]
) -> dict[Variable, int]:
    """The widest of those that make some term too large are halved, until none does."""
    widest = min(_LARGEST, max(REACH, _BEYOND_CONSTANTS * _largest_number(model)))
    reaches = {it: widest if it.size == math.inf else _own_reach(it) for it in free}
    while True:
        blamed = _inputs_of(_Magnitudes(model, definitions, reaches).too_large, definitions)
        widest = max((reaches[it] for it in blamed if it in reaches), default=0)
        if widest <= _LEAST_REACH:
            return reaches
        half = 1 << (widest - 1).bit_length() - 1
        reaches.update({it: half for it in blamed if reaches.get(it, 0) > half})


def _own_reach(variable: Variable) -> int:
    return min(_LARGEST, max(-variable.low, variable.high))


def _largest_number(model: Model) -> int:
    numbers = [end for it in paced(model.variables) for end in (it.low, it.high)]
    pending = [tree for statement in paced(model.statements) for tree in statement.trees]
    for _ in paced(iter(pending.__len__, 0)):
        if type(tree := pending.pop()) is Call:
            pending += tree.operands
        elif type(tree) is int:
            numbers.append(tree)
    return max((abs(it) for it in paced(numbers) if type(it) is int), default=0)


def _inputs_of(trees: Iterable[Tree], definitions: Mapping[Variable, Tree]) -> set[Variable]:
    """Also through the definitions of wide variables, which may take their places."""
    found: set[Variable] = set()
    pending = variables_in(trees)
    for _ in paced(iter(pending.__len__, 0)):
        if (variable := pending.pop()) not in found:
            found.add(variable)
            if variable in definitions and is_too_wide(variable):
                pending += variables_in([definitions[variable]])
    return found


class _Magnitudes:
    """How far from 0 each term can be, as the compiler judges that: by the domains alone."""

    def __init__(
        self, model: Model, definitions: Mapping[Variable, Tree], reaches: Mapping[Variable, int]
    ) -> None:
        self.too_large: list[Tree] = []
        """The operands of the innermost terms that are too large; of a sum, only the larger."""
        self._known = {it: max(map(abs, span_of(it, reach))) for it, reach in reaches.items()}
        for variable, tree in paced(definitions.items()):
            if is_too_wide(variable):
                self._known[variable] = self.of(tree)
        for statement in paced(model.statements):
            body = statement.body
            self.of(Call("add", tuple(body.operands)) if type(body) is Global else body)

    def of(self, tree: Tree) -> Bound:
        """A term that is too large counts as 0, so that those around it are not blamed."""
        if type(tree) is not Call or type(tree.operator) is Lookup:
            known = self._known.get(tree) if isinstance(tree, Variable) else None
            return max(map(abs, bounds_of(tree))) if known is None else known
        name, parts = tree.operator, list(map(self.of, tree.operands))
        result = needed = max(parts, default=0)
        if is_sum := name in ("add", "sub") or name in CONDITIONS:
            needed = sum(parts)
            result = 1 if name in CONDITIONS else needed
        elif name == "mul":
            result = needed = math.prod(parts)
        elif name in ("div", "mod"):  # the quotient is multiplied by the divisor
            is_plain = type(tree.operands[1]) is int
            needed = sum(parts) if is_plain else math.prod(parts) + parts[0]
            result = parts[0] if name == "div" else needed
        elif name == "pow":
            result = needed = min(parts[0], _LARGEST + 1) ** min(parts[1], 64)
            is_product = type(tree.operands[1]) is int and 0 < tree.operands[1] < 64
            needed = needed if is_product or parts[0] <= _LARGEST_BASE else math.inf
            needed = needed if parts[1] <= _LARGEST_BASE else math.inf
        if needed <= _LARGEST:
            return result
        least = needed // len(parts) if is_sum and needed < math.inf else 0
        self.too_large += [it for it, part in zip(tree.operands, parts) if part >= least]
        return 0
