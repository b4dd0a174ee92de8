"""Which variables give way to the terms that define them.

A term needs no gene and no listed domain, but it is written out wherever it is used. So one that
is used often takes a variable's place only if it is short, or if the variable is too wide to keep.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from deap_csp.formats.flatzinc.bounds import (
    bounds_of,
    difference_of,
    entries_of,
    tighten,
)
from deap_csp.formats.flatzinc.builtins import member, weighted_sum
from deap_csp.formats.flatzinc.model import Model, Statement
from deap_csp.formats.flatzinc.unbounded import REACH, assume_bounds, span_of
from deap_csp.formats.flatzinc.variables import Boolean, Tree, Variable, is_too_wide, variables_in
from deap_csp.model.functions import Lookup
from deap_csp.model.nodes import Call, call, is_condition
from deap_csp.pulse import paced

_NARROW = 2**12  # values of a variable that costs little
_DEEPEST = 32
_SHORT_VIEW = 12  # nodes of a term on one variable, which is free however often it is used
# Nodes that the further uses of one term may add; and those of all that replace wide variables.
_SPARE_FOR_CONDITION, _SPARE_FOR_WIDE, _SPARE_IN_ALL = 64, 256, 2_000_000
_ASSOCIATIVE = ("add", "and", "or", "min", "max")


class _Definition(NamedTuple):
    statement: Statement
    tree: Tree


class _Extent(NamedTuple):
    nodes: int
    depth: int
    leaves: frozenset[Variable]  # all, or else two of them
    has_wide: bool = False  # whether any leaf is above the limit


class Substitution:
    """Sets the `term` of some variables, and leaves the statements that must still be posted."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.unbounded: list[Variable] = []
        """Those that were given bounds which nothing implies."""
        self.is_only_capped = False
        """Whether that is just the objective, on its worse side."""
        self.determined: set[Variable] = set()
        """Those that stay, though they are functions of others."""
        self._extents: dict[Variable, _Extent] = {}
        self._spare = _SPARE_IN_ALL
        self._dropped: set[Statement] = set()
        self._added: list[Statement] = []
        self._uses = Counter(variables_in(_all_trees(model)))
        self._wanted = {it for search in model.searches for it in search.variables}
        self._wanted |= {*model.start, *(it for it in model.variables if it.is_output)}

    def run(self) -> None:
        model = self._model
        undeclared = [it for it in model.variables if it.size == math.inf]
        if any(map(is_too_wide, model.variables)):
            tighten(model.statements)
        if any(it.size == math.inf for it in undeclared):
            tighten(model.statements)  # the signs that are now known bound the factors of products
        definitions = self._definitions()
        order = _inputs_first(model.variables, definitions)
        trees = {it: definitions[it].tree for it in paced(order) if it in definitions}
        self.unbounded, self.is_only_capped = assume_bounds(model, trees, undeclared)
        for variable in paced(order):
            if variable in definitions:
                self._define(variable, definitions[variable])
            if variable.term is None and variable.size == math.inf:  # such as a high power
                variable.bound(*span_of(variable, REACH))
                self.unbounded.append(variable)
                self.is_only_capped = False
        model.statements = [it for it in model.statements if it not in self._dropped] + self._added

    def _definitions(self) -> dict[Variable, _Definition]:
        """Those that the file marks, and then any for a variable that is better gone."""
        found: dict[Variable, _Definition] = {}
        unmarked = []
        for statement in paced(self._model.statements):
            body, variable = statement.body, statement.defines
            if type(body) is not Call or body.operator not in ("eq", "iff"):
                continue
            if variable and variable not in found and (tree := _solved(body, variable)) is not None:
                found[variable] = _Definition(statement, tree)
            else:
                unmarked.append((statement, body))
        for statement, body in paced(unmarked):
            free = [
                tree
                for by, tree in difference_of(body)
                if abs(by) == 1 and isinstance(tree, Variable) and tree not in found
                if self._is_better_gone(tree, is_result=tree is body.operands[0])
            ]
            objective = self._model.objective
            variable = max(free, key=lambda it: (it is objective, it.size, it.line), default=None)
            if variable and (tree := _solved(body, variable)) is not None:
                found[variable] = _Definition(statement, tree)
        return found

    def _is_better_gone(self, variable: Variable, is_result: bool) -> bool:
        is_auxiliary = is_result and variable.is_introduced
        return is_auxiliary or variable is self._model.objective or is_too_wide(variable)

    def _define(self, variable: Variable, definition: _Definition) -> None:
        low, high = bounds_of(definition.tree)
        checks = list(_domain_checks(variable, definition.tree, low, high))
        variable.bound(low, high)
        term, extent = self._expanded(definition.tree)
        if not self._gives_way(variable, term, extent, len(checks)):
            self.determined.add(variable)
            return
        variable.term, self._extents[variable] = term, extent
        self._dropped.add(definition.statement)
        name = f"the domain of {variable.name}"
        self._added += [Statement(variable.line, name, check) for check in checks]

    def _gives_way(self, variable: Variable, term: Tree, extent: _Extent, checks: int) -> bool:
        is_objective, is_narrow = variable is self._model.objective, variable.size <= _NARROW
        if extent.depth > _DEEPEST or not variable.size:
            return False
        if variable in self._wanted and is_narrow and not is_objective:
            return False
        is_only_objective = is_objective and self._uses[variable] <= 2
        if extent.has_wide and not (
            is_only_objective or is_too_wide(variable) or is_condition(term)
        ):
            return False  # its values can be listed, as those of an index must, and the term's not
        further_uses = self._uses[variable] - 2 + (0 if is_objective else checks)
        growth = further_uses * extent.nodes
        if growth <= 0 or (len(extent.leaves) < 2 and extent.nodes <= _SHORT_VIEW):
            return True
        if is_narrow:
            return is_condition(term) and not checks and growth <= _SPARE_FOR_CONDITION
        if growth > (self._spare if is_too_wide(variable) else _SPARE_FOR_WIDE):
            return False
        self._spare -= growth
        return True

    def _expanded(self, tree: Tree) -> tuple[Tree, _Extent]:
        if type(tree) is int:
            return tree, _Extent(1, 0, frozenset())
        if type(tree) is not Call:
            if tree.term is None:
                return tree, _Extent(1, 0, frozenset([tree]), is_too_wide(tree))
            return tree.term, self._extents[tree]
        operands: list[Tree] = []
        name, nodes, depth, leaves = tree.operator, 1, 0, frozenset[Variable]()
        has_wide = False
        for term, extent in map(self._expanded, tree.operands):
            has_wide |= extent.has_wide
            is_joined = type(term) is Call and name in _ASSOCIATIVE and term.operator == name
            operands += term.operands if is_joined else [term]
            nodes, depth = nodes + extent.nodes, max(depth, extent.depth + (not is_joined))
            if len(leaves) < 2:
                leaves |= extent.leaves
        return Call(name, tuple(operands)), _Extent(nodes, depth, leaves, has_wide)


def _all_trees(model: Model) -> Iterator[Tree]:
    yield model.objective
    for statement in paced(model.statements):
        yield from statement.trees


def _solved(equation: Call, variable: Variable) -> Tree | None:
    """The tree to which the equation makes the variable equal, if there is a plain one."""
    left, right = equation.operands
    if left is variable or right is variable:
        return right if left is variable else left
    terms = difference_of(equation)
    own = [by for by, tree in terms if tree is variable]
    if equation.operator == "iff" or own not in ([1], [-1]):
        return None
    constant = -own[0] * sum(by * tree for by, tree in terms if type(tree) is int)
    others = [(-own[0] * by, it) for by, it in terms if it is not variable and type(it) is not int]
    return weighted_sum([*others, (bool(constant), constant)])


def _domain_checks(variable: Tree, tree: Tree, low: int, high: int) -> Iterator[Tree]:
    """What the domain says that the tree's own bounds do not."""
    if type(variable) is Boolean and is_condition(tree) and variable.size == 2:
        return
    if variable.members is not None and type(values := variable.values) is list:
        is_lookup = type(tree) is Call and type(tree.operator) is Lookup
        if not (is_lookup and set(values).issuperset(entries_of(tree))):
            yield member(variable, frozenset(values))
        return
    if low < variable.low:
        yield call("ge", variable, variable.low)
    if high > variable.high:
        yield call("le", variable, variable.high)


def _inputs_first(
    variables: list[Variable], definitions: dict[Variable, _Definition]
) -> list[Variable]:
    """All variables, each after those that define it. A definition that closes a cycle is cut."""
    order: list[Variable] = []
    is_done: dict[Variable, bool] = {}
    pending = [(variable, False) for variable in reversed(variables)]
    for _ in paced(iter(pending.__len__, 0)):
        variable, is_leaving = pending.pop()
        if is_leaving:
            is_done[variable] = True
            order.append(variable)
        elif variable not in is_done:
            is_done[variable] = False
            pending.append((variable, True))
            inputs = variables_in([definitions[variable].tree]) if variable in definitions else []
            if all(is_done.get(it, True) for it in inputs):
                pending += [(it, False) for it in inputs if it not in is_done]
            else:
                del definitions[variable]
    return order
