"""Exact evaluation of expression trees: on one tuple, and on whole domains with numpy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.model.domain import Domain
from deap_csp.model.nodes import Argument, Call, Constant, Node
from deap_csp.model.operations import (
    COMPARING,
    DIVISIONS,
    LOGICAL,
    NO_VALUE,
    NUMERIC,
    all_of,
    any_of,
    magnitude_of,
    result_of,
)
from deap_csp.pulse import paced, paced_if_many

_INT64_SAFE = 2**62


def truth_of(node: Node, values: Sequence[Any]) -> bool:
    """Whether `node` holds for one tuple of values."""
    return bool(value_of(node, values))


def value_of(node: Node, values: Sequence[Any]) -> Any:
    """The value of `node` for one tuple of values, or `NO_VALUE`."""
    if isinstance(node, Argument):
        return values[node.position]
    if not isinstance(node, Call):
        return node
    name, operands = node
    if type(name) is Constant:
        return name.value
    return result_of(name, [value_of(operand, values) for operand in paced_if_many(operands)])


class Column(NamedTuple):
    """The values of an expression over a grid, as arrays that broadcast together.

    `values` is bool or int64 where that holds them, and otherwise an array of objects.
    """

    values: NDArray[Any]
    magnitude: int  # no integer among the values is further from 0
    defined: Any = True

    @classmethod
    def of(cls, values: NDArray[Any], defined: Any = True) -> Column:
        if values.dtype != object:
            return cls(values, int(abs(values).max(initial=0)), defined)
        integers = (abs(value) for value in paced(values.flat) if isinstance(value, int))
        return cls(values, int(max(integers, default=0)), defined)

    @classmethod
    def over(cls, domain: Domain) -> Column:
        """The values of a domain, along one axis."""
        if {*map(type, domain.samples)} == {int}:
            return cls.of(domain.integers)
        return _narrowed(np.fromiter(domain, dtype=object, count=len(domain)))

    def along(self, axis: int, dimensions: int) -> Column:
        """A column of one axis, shaped to run along this one of a grid."""
        shape = (1,) * axis + (len(self.values),) + (1,) * (dimensions - axis - 1)
        defined = self.defined is True or self.defined.reshape(shape)
        return Column(self.values.reshape(shape), self.magnitude, defined)

    @property
    def truth(self) -> Any:
        truth = self.values.astype(np.bool_, copy=False)
        return truth if self.defined is True else truth & self.defined


def evaluate(node: Node, columns: Mapping[int, Column]) -> Column:
    """The values of `node`, given those of each argument. Leaves int64 before it overflows."""
    if isinstance(node, Argument):
        return columns[node.position]
    if not isinstance(node, Call):
        dtype = np.int64 if abs(node) < _INT64_SAFE else object
        return Column(np.array([node], dtype=dtype), abs(node))
    name = node.operator
    operands = [evaluate(operand, columns) for operand in paced_if_many(node.operands)]
    if not isinstance(name, str):
        return _at_once(name, operands) or _cell_by_cell(name, operands)
    if name in LOGICAL:
        return Column(LOGICAL[name](*(operand.truth for operand in operands)), 1)
    if any(operand.values.dtype == object for operand in operands):
        return _cell_by_cell(name, operands)
    if name == "in":
        sought, *members = operands
        if len(members) > 8 and all(it.values.size == 1 and it.defined is True for it in members):
            found = np.isin(sought.values, [it.values.item() for it in members])
            return Column(found & sought.defined, 1)
        found = any_of((sought.values == member.values) & member.defined for member in members)
        return Column(np.atleast_1d(found & sought.defined), 1)
    if name == "if":
        chosen = operands[0].truth
        return _selected([chosen, ~chosen], operands[1:])
    if name == "element":
        index, *items = operands
        if all(item.values.size == 1 and item.defined is True for item in items):
            return _looked_up(index, items)
        return _selected([(index.values == at) & index.defined for at in range(len(items))], items)
    defined = all_of(operand.defined for operand in operands)
    if name in COMPARING:
        truth = COMPARING[name](*(operand.values for operand in operands))
        return Column(np.atleast_1d(truth if defined is True else truth & defined), 1)
    if name == "distinct":
        ranked = np.sort(np.broadcast_arrays(*(operand.values for operand in operands)), axis=0)
        return Column(1 + (ranked[1:] != ranked[:-1]).sum(axis=0), len(operands), defined)
    if name in ("min", "max"):
        extreme = np.minimum if name == "min" else np.maximum
        magnitude = max(operand.magnitude for operand in operands)
        return Column(reduce(extreme, (it.values for it in operands)), magnitude, defined)
    return _on_integers(name, operands, defined)


def _on_integers(name: str, operands: list[Column], defined: Any) -> Column:
    magnitudes = [operand.magnitude for operand in operands]
    if name == "pow":
        magnitudes[1] = int(operands[1].values.max(initial=0))
    magnitude = magnitude_of(name, magnitudes)
    dtype = np.int64 if max(magnitude, *magnitudes) < _INT64_SAFE else object
    values = [it.values.astype(np.int64, copy=False).astype(dtype, copy=False) for it in operands]
    if name == "pow" or name in DIVISIONS:
        missing = (values[0] == 0) & (values[1] < 0) if name == "pow" else values[1] == 0
        if missing.any():
            values[1], defined = np.where(missing, 1, values[1]), defined & ~missing
    return Column(NUMERIC[name](*values), magnitude, defined)


def _looked_up(index: Column, constants: list[Column]) -> Column:
    """An element in one pass over the cells, and not in one for each item."""
    table = np.concatenate([constant.values.ravel() for constant in constants])
    places = index.values.astype(np.int64, copy=False)
    defined = (places >= 0) & (places < len(table)) & index.defined
    return Column(table[places * defined], max(it.magnitude for it in constants), defined)


def _selected(conditions: list[Any], items: list[Column]) -> Column:
    """In each cell, the item whose condition holds. Where none does, there is no value."""
    values: Any = False
    for condition, item in paced(zip(conditions, items)):
        values = np.where(condition, item.values, values)
    defined = any_of(condition & item.defined for condition, item in zip(conditions, items))
    return Column(values, max(item.magnitude for item in items), defined)


def _at_once(operator: Any, operands: list[Column]) -> Column | None:
    """For an operator that has `on_arrays`, which may decline by giving None."""
    if not hasattr(operator, "on_arrays") or any(
        operand.defined is not True or operand.values.dtype != np.int64 for operand in operands
    ):
        return None
    values = operator.on_arrays(*(operand.values for operand in operands))
    return None if values is None else Column.of(values)


def _cell_by_cell(name: Any, operands: list[Column]) -> Column:
    """For the user's own values and functions, which numpy knows nothing about."""
    grids = [operand.values.astype(object, copy=False) for operand in operands]
    for place, operand in enumerate(operands):
        if operand.defined is not True:
            grids[place] = np.where(operand.defined, grids[place], np.array(NO_VALUE))
    shape = np.broadcast_shapes((1,), *{grid.shape for grid in grids})
    cells = zip(*(np.broadcast_to(grid, shape).flat for grid in grids)) if grids else [()]
    results = np.fromiter((result_of(name, cell) for cell in paced(cells)), dtype=object)
    defined = np.array(
        [result is not NO_VALUE for result in paced_if_many(results.tolist())], dtype=np.bool_
    )
    if defined.all():
        return _narrowed(results.reshape(shape))
    # Any value will do where there is none, and one of the others keeps the array of one kind.
    results[~defined] = results[defined][:1] if defined.any() else 0
    return _narrowed(results.reshape(shape), defined.reshape(shape))


def _narrowed(objects: NDArray[Any], defined: Any = True) -> Column:
    kinds = {*map(type, objects.flat)}
    if kinds and kinds <= {bool, np.bool_}:
        return Column(objects.astype(np.bool_), 1, defined)
    if all(kind is int or _is_numpy_integer(kind) for kind in kinds):
        magnitude = max(map(abs, map(int, objects.flat)), default=0)
        if magnitude < _INT64_SAFE:
            return Column(objects.astype(np.int64), magnitude, defined)
    return Column.of(objects, defined)


def _is_numpy_integer(kind: type) -> bool:
    return issubclass(kind, np.integer) and kind is not np.timedelta64
