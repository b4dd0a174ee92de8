"""The operator of a tree that is a table of costs, as in a cost function network."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

CELLS_A_ROW = 32  # up to which an array of all cells is kept


class CostFunction:
    """The cost of the row that its operands spell, or else `default`. It never changes.

    Operand i is a whole number from 0 and below `shape[i]`. The rows are distinct. `costs` is
    int64, or holds Python's integers where any cost needs them, the default included.
    """

    _as_stated: CostFunction
    """What a study's digest sees, where this has other costs for the forbidden rows."""

    def __init__(
        self, shape: tuple[int, ...], default: int, rows: NDArray[Any], costs: NDArray[Any]
    ) -> None:
        self.shape, self.default, self.rows, self.costs = shape, default, rows, costs

    @property
    def greatest(self) -> int:
        has_default = len(self.rows) < math.prod(self.shape)
        return max(int(self.costs.max(initial=0)), self.default * has_default)

    @cached_property
    def _entries(self) -> NDArray[Any] | dict[tuple[int, ...], int]:
        if math.prod(self.shape) <= CELLS_A_ROW * len(self.rows) and len(self.shape) < 32:
            array = np.full(self.shape, self.default, dtype=self.costs.dtype)
            array[tuple(self.rows.T)] = self.costs
            return array
        return dict(zip(map(tuple, self.rows.tolist()), self.costs.tolist()))

    def __call__(self, *values: int) -> int:
        entries = self._entries
        return entries.get(values, self.default) if type(entries) is dict else int(entries[values])

    def on_arrays(self, *values: NDArray[Any]) -> NDArray[Any] | None:
        """The costs for arrays that broadcast together; None if its arity is too high."""
        if math.prod(self.shape) >= 2**62 or len(self.shape) >= 32:
            return None
        if isinstance(entries := self._entries, np.ndarray):
            return entries[values]
        cells = np.ravel_multi_index(values, self.shape)
        listed, costs = self._by_cell
        places = listed.searchsorted(cells)
        return costs[np.where(listed[places] == cells, places, -1)]

    @cached_property
    def _by_cell(self) -> tuple[NDArray[np.int64], NDArray[Any]]:
        """The rows' cells in order, and their costs. Last comes one past all, with the default."""
        cells = np.ravel_multi_index(tuple(self.rows.T), self.shape)
        order, default = cells.argsort(), np.array([self.default], dtype=self.costs.dtype)
        return np.append(cells[order], math.prod(self.shape)), np.append(self.costs[order], default)

    def __repr__(self) -> str:
        return "cost"
