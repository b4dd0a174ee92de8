"""From primitives to the arrays of a `System`."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Longs
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.views import Scale
from deap_csp.constraints.kind import Layout
from deap_csp.constraints.registry import KINDS, find_kind
from deap_csp.jit.records import records
from deap_csp.pulse import paced
from deap_csp.state.system import (
    NO_TABLE,
    ON_BOUNDS,
    ON_FIXING,
    ON_REMOVAL,
    OPERAND_FIELDS,
    POSTED_FIELDS,
    System,
)

_NUMBER_OF = {name: number for number, name in enumerate(KINDS)}


class Assembly(NamedTuple):
    system: System
    layouts: list[Layout]  # by constraint
    kinds: list[int]  # those that occur, as places in `KINDS`

    def new_scratch(self) -> Longs:
        return np.zeros(max((each.scratch for each in self.layouts), default=0) + 1, np.int64)


def assemble(
    primitives: Sequence[Primitive], listed: int, intervals: int, is_active: Flags | None = None
) -> Assembly:
    """The system of `listed` variables with bitsets, and the intervals that come after them.

    It is left to the caller to give each constraint its `cell`. Only an active one is woken.
    """
    data, layouts = _Data(), []
    known: dict[Any, tuple[Layout, int]] = {}
    scale_numbers: dict[Scale, int] = {}
    posted, variables, scales = array("q"), array("q"), array("q")
    for number, primitive in enumerate(paced(primitives)):
        kind = find_kind(primitive.kind)
        own_variables, own_scales = zip(*primitive.operands)
        key = primitive.kind, own_scales, primitive.parameters
        if key not in known:
            layout = kind.lay_out(own_scales, primitive.parameters)
            known[key] = layout, data.add(layout.data)
        layout, start = known[key]
        layouts.append(layout)
        posted.extend((number, _NUMBER_OF[primitive.kind], len(variables), len(own_scales), start))
        posted.extend((0, kind.is_costly, primitive.is_implied, -1))
        variables.extend(own_variables)
        scales.extend([scale_numbers.setdefault(scale, len(scale_numbers)) for scale in own_scales])

    constraints = records(POSTED_FIELDS, posted)
    is_active = np.ones(len(constraints), np.bool_) if is_active is None else is_active
    kinds = np.unique(constraints.kind[is_active]).tolist()
    shapes = [_shape(scale, data) for scale in paced(scale_numbers)]
    shape = np.array(shapes, dtype=np.int64).reshape(-1, 6)[np.asarray(scales)]
    owner = np.repeat(constraints.number, constraints.count)
    wanted = np.zeros(len(KINDS), dtype=np.int64)
    wanted[kinds] = [find_kind(KINDS[kind]).event for kind in kinds]
    shape[:, -1] = np.minimum(shape[:, -1], wanted[constraints.kind[owner]])
    variable = np.asarray(variables)
    variable = np.where(variable < 0, listed + ~variable, variable)
    position = np.arange(len(owner)) - constraints.first[owner]
    operands = records(OPERAND_FIELDS, np.column_stack([variable, shape, owner, position]))

    watching = np.flatnonzero((operands.extent > 1) & is_active[owner])
    watches = operands[watching[np.argsort(variable[watching], kind="stable")]]
    first_watch = np.searchsorted(watches.variable, np.arange(listed + intervals + 1))
    masks = np.ascontiguousarray(watches.mask)
    system = System(
        constraints, operands, first_watch.astype(np.int32), watches, masks, data.joined()
    )
    return Assembly(system, layouts, kinds)


def _shape(scale: Scale, data: _Data) -> tuple[int, ...]:
    """An operand's fields from `table` to `event`, which is the last that it can wait for."""
    if scale.table is None:
        return NO_TABLE, scale.offset, scale.step, scale.mask, scale.size, ON_FIXING
    event = ON_REMOVAL if scale.step == 0 else ON_FIXING if scale.is_injective else ON_BOUNDS
    return data.add(scale.table), scale.offset, scale.step, scale.mask, scale.size, event


class _Data:
    def __init__(self) -> None:
        self._parts: list[Longs] = [np.zeros(0, dtype=np.int64)]
        self._length = 0

    def add(self, numbers: Any) -> int:
        self._parts.append(np.asarray(numbers, dtype=np.int64))
        self._length += len(numbers)
        return self._length - len(numbers)

    def joined(self) -> Longs:
        return np.concatenate(self._parts)
