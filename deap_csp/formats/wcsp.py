"""Cost function networks in toulbar2's .wcsp format, whose functions are given as tables."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.errors import InputError
from deap_csp.formats.instance import Instance
from deap_csp.formats.values import quoted
from deap_csp.formats.words import Words
from deap_csp.model.constraint import Constraint
from deap_csp.model.cost_function import CostFunction
from deap_csp.model.expression import Expression
from deap_csp.model.limits import limits
from deap_csp.model.nodes import Argument, Call, Node
from deap_csp.model.objective import Objective
from deap_csp.model.problem import Problem
from deap_csp.model.relations import Table

_NAME = re.compile(rb"\s*\S+")
_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*#[^\r\n]*")
_INT64_SAFE = 2**62
_FULL_ARITY = 3  # up to this arity toulbar2 stores all cells of a table, and then only rows


class _Given(NamedTuple):
    """A function's table, as the file has it."""

    default: int
    rows: NDArray[Any]  # each ends in its cost
    contents: Hashable  # tells the rows from others
    is_reused: bool = False


class _Parts(NamedTuple):
    """What a function forbids, and what it costs elsewhere."""

    hard: Table | None
    soft: CostFunction
    greatest: int


def read_wcsp(data: bytes) -> Instance:
    """Variables are x0, x1, ... with values from 0. Functions are numbered from 1."""
    if b"#" in data:
        data = _COMMENT.sub(b" ", data)
    name = _NAME.match(data)
    words = Words(data, name.end() if name else 0)
    header = words.take(4, "the header").tolist()
    n_variables, _, n_functions, upper_bound = header
    if min(header) < 0:
        raise words.error("no number of the header can be negative", header.index(min(header)) - 4)
    network = _Network(words, _domain_sizes(words, n_variables), upper_bound)
    for number in range(1, n_functions + 1):
        network.read_function(f"function {number}")
    if not words.is_spent:
        raise words.error(
            f"the header declares {n_functions} functions, but {quoted(words.peek())} follows them"
        )
    return Instance(network.finish())


def _domain_sizes(words: Words, n_variables: int) -> list[int]:
    try:
        limits.check("variables", n_variables, f"{n_variables:,} variables")
    except InputError as error:
        raise words.error(error, -4) from None
    sizes: list[int] = words.take(n_variables, "the sizes of the domains").tolist()
    for variable, size in enumerate(sizes):
        try:
            if size < 0:
                raise InputError(f"x{variable} is an interval variable, which is not supported")
            limits.check("domain_size", size, f"a domain of {size:,} values")
        except InputError as error:
            raise words.error(error, variable - n_variables) from None
    return sizes


class _Network:
    def __init__(self, words: Words, sizes: list[int], upper_bound: int) -> None:
        self._words, self._sizes, self._upper_bound = words, sizes, upper_bound
        self._names = [f"x{variable}" for variable in range(len(sizes))]
        self._arguments = list(map(Argument, range(len(sizes))))
        self._shared: list[_Given] = []
        self._known: dict[Hashable, _Parts] = {}
        self._constraints: list[Constraint] = []
        self._addends: list[Node] = []
        self._greatest = 0

    def read_function(self, name: str) -> None:
        words = self._words
        [arity] = words.take(1, name).tolist()
        scope = self._scope(abs(arity), name)
        [default] = words.take(1, name).tolist()
        if default == -1:
            keyword = quoted(words.peek())
            raise words.error(f"{name} is given by the keyword {keyword}, which is not supported")
        if default < 0:
            raise words.error(f"{name} has the negative cost {default}", -1)
        default, table, contents, is_reused = given = self._table(len(scope), default, name)
        # What toulbar2 does not store gets no number.
        if arity < 0 and (not is_reused if len(scope) <= _FULL_ARITY else default or len(table)):
            self._shared.append(given._replace(is_reused=True))
        shape = tuple(self._sizes[variable] for variable in scope)
        if (key := (shape, default, contents)) not in self._known:
            self._check(table, scope, name, is_reused)
            if not scope:
                self._add_constant(int(table[-1, 0]) if len(table) else default)
                return
            self._known[key] = _split(shape, default, table, self._upper_bound)
        hard, soft, greatest = self._known[key]
        if hard is not None:
            self._constraints.append(Constraint(name, [self._names[it] for it in scope], hard))
        if greatest:
            self._addends.append(Call(soft, tuple(self._arguments[it] for it in scope)))
            self._greatest += greatest

    def _add_constant(self, cost: int) -> None:
        self._addends.append(cost)
        self._greatest += cost

    def _scope(self, arity: int, name: str) -> list[int]:
        scope: list[int] = self._words.take(arity, name).tolist()
        for place, variable in enumerate(scope):
            if not 0 <= variable < len(self._sizes):
                cause = f"{name} is on variable {variable}, but they are numbered from 0 to "
                raise self._words.error(f"{cause}{len(self._sizes) - 1}", place - arity)
        return scope

    def _table(self, arity: int, default: int, name: str) -> _Given:
        words = self._words
        [count] = words.take(1, name).tolist()
        if count >= 0:
            table = words.take(count * (arity + 1), name).reshape(count, arity + 1)
            contents = tuple(table.flat) if table.dtype == object else table.tobytes()
            return _Given(default, table, contents)
        if -count > len(self._shared):
            cause = f"{name} uses shared table {-count}, but {len(self._shared)} come before it"
            raise words.error(cause, -1)
        shared = self._shared[-count - 1]
        if (width := shared.rows.shape[1] - 1) != arity:
            cause = f"{name} is on {arity} variables, but shared table {-count} is on "
            raise words.error(f"{cause}{width}", -1)
        return shared if arity <= _FULL_ARITY else shared._replace(default=default)

    def _check(self, table: NDArray[Any], scope: list[int], name: str, is_reused: bool) -> None:
        faults = table < 0
        faults[:, :-1] |= table[:, :-1] >= np.array([self._sizes[it] for it in scope], dtype=int)
        if not faults.any():
            return
        place = int(faults.argmax())
        number, column = table.flat[place], place % table.shape[1]
        cause = f"{name} has the negative cost {number}"
        if column < len(scope):
            variable = scope[column]
            cause = f"{name} gives x{variable} the value {number}, but its values are 0 to "
            cause += str(self._sizes[variable] - 1)
        raise self._words.error(cause, -1 if is_reused else place - table.size)

    def finish(self) -> Problem:
        problem, scope = Problem(), tuple(self._names)
        for size, run in groupby(zip(self._sizes, scope), lambda pair: pair[0]):
            problem._declare([name for _, name in run], range(size))
        total = Call("add", tuple(self._addends) or (0,))
        operators = [addend.operator for addend in self._addends if isinstance(addend, Call)]
        if self._greatest >= self._upper_bound:
            below = Expression(Call("le", (total, self._upper_bound - 1)), operators)
            self._constraints.append(Constraint("the upper bound", scope, below))
        problem._add_checked(self._constraints)
        problem._set_objective(Objective("min", scope, Expression(total, operators)))
        return problem


def _split(shape: tuple[int, ...], default: int, table: NDArray[Any], upper_bound: int) -> _Parts:
    """A cost that reaches the upper bound forbids its row, and counts as the least other."""
    rows, costs = _distinct(table[:, :-1].astype(np.int64), table[:, -1], shape)
    is_allowed, hard = costs < upper_bound, None
    if default >= upper_bound:
        hard = Table(rows[is_allowed])
    elif not is_allowed.all():
        hard = Table(rows[~is_allowed], allowed=False)

    def costing(forbidden: int) -> CostFunction:
        usual, listed = forbidden if default >= upper_bound else default, costs.copy()
        listed[~is_allowed] = forbidden
        is_small = max(usual, listed.max(initial=0)) < _INT64_SAFE
        return CostFunction(shape, usual, rows, listed.astype(np.int64 if is_small else object))

    soft = costing(0)
    least = min([default, *costs[is_allowed].tolist()]) if hard is not None else 0
    if 0 < least < upper_bound:  # 0 would hold the bound down
        soft, stated = costing(least), soft
        soft._as_stated = stated
    return _Parts(hard, soft, soft.greatest)


def _distinct(
    rows: NDArray[np.int64], costs: NDArray[Any], shape: tuple[int, ...]
) -> tuple[NDArray[np.int64], NDArray[Any]]:
    """A row that is given twice has its last cost."""
    if len(rows) < 2:
        return rows, costs
    if math.prod(shape) < _INT64_SAFE and len(shape) < 32:
        cells = np.ravel_multi_index(tuple(rows.T), shape)
        if (cells[1:] > cells[:-1]).all():
            return rows, costs
    lasts = len(rows) - 1 - np.unique(rows[::-1], axis=0, return_index=True)[1]
    return rows[lasts], costs[lasts]
