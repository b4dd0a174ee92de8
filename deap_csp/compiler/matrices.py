"""Binary relations as rows of bits, each distinct one stored once."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.network import Flags, Longs
from deap_csp.model.limits import limits
from deap_csp.pulse import pulse

_CELLS_AT_ONCE = 2**22


def words_for(size: Any) -> Any:
    """How many 64-bit words hold `size` bits."""
    return (size + 63) >> 6


class Matrices:
    """A store of bit matrices, known by number. It holds the transpose of each as well."""

    def __init__(self) -> None:
        self.rows: list[Longs] = []
        self.transpose: list[int] = []
        self.bytes = 0
        self._by_content: dict[tuple[int, int, int], list[int]] = {}
        self._intersections: dict[tuple[int, int], int] = {}

    def check_room(self, more_bytes: int) -> None:
        """Refuse to go on if `more_bytes` would take the network past its limit."""
        pulse()  # every large step asks here first
        total = self.bytes + more_bytes
        if total > limits.network_bytes:
            limits.check("network_bytes", total, f"the network would take {total:,} bytes or more")

    def from_grid(self, height: int, width: int, grid_of: Callable[[int, int], Flags]) -> int:
        """Store the matrix whose rows from `start` to `stop` are `grid_of(start, stop)`."""
        forward, backward = self._blank(height, width)
        step = max(1, _CELLS_AT_ONCE // max(width, 1) // 8) * 8
        for start in range(0, height, step):
            pulse()
            stop = min(height, start + step)
            grid = grid_of(start, stop)
            across = np.packbits(grid, axis=1, bitorder="little")
            down = np.packbits(np.ascontiguousarray(grid.T), axis=1, bitorder="little")
            forward.view(np.uint8)[start:stop, : across.shape[1]] = across
            backward.view(np.uint8)[:, start // 8 : start // 8 + down.shape[1]] = down
        return self._store(forward, backward)

    def from_pairs(
        self,
        height: int,
        width: int,
        down: NDArray[Any],
        across: NDArray[Any],
        allowed: bool = True,
    ) -> int:
        """Store the matrix that allows, or else forbids, just the pairs (down[i], across[i])."""
        forward, backward = self._blank(height, width)
        for matrix, rows, columns in ((forward, down, across), (backward, across, down)):
            bits = np.int64(1) << (columns & 63).astype(np.int64)
            np.bitwise_or.at(matrix, (rows, columns >> 6), bits)
        if not allowed:
            for matrix, size in ((forward, width), (backward, height)):
                np.invert(matrix, out=matrix)
                matrix.view(np.uint64)[:, -1] &= np.uint64(2**64 - 1 >> -size % 64)
        return self._store(forward, backward)

    def intersection(self, first: int, second: int) -> int:
        """The matrix that allows what both allow."""
        if (first, second) not in self._intersections:
            transposes = self.rows[self.transpose[first]], self.rows[self.transpose[second]]
            self.check_room(self.rows[first].nbytes + transposes[0].nbytes)
            self._intersections[first, second] = self._store(
                self.rows[first] & self.rows[second], transposes[0] & transposes[1]
            )
        return self._intersections[first, second]

    def _blank(self, height: int, width: int) -> tuple[Longs, Longs]:
        self.check_room(8 * (height * words_for(width) + width * words_for(height)))
        return (
            np.zeros((height, words_for(width)), dtype=np.int64),
            np.zeros((width, words_for(height)), dtype=np.int64),
        )

    def _store(self, forward: Longs, backward: Longs) -> int:
        number = self._number(forward, len(backward))
        if self.transpose[number] < 0:
            other = self._number(backward, len(forward))
            self.transpose[number], self.transpose[other] = other, number
        return number

    def _number(self, rows: Longs, width: int) -> int:
        alike = self._by_content.setdefault((len(rows), width, zlib.crc32(rows.data)), [])
        for number in alike:
            if (self.rows[number] == rows).all():
                return number
        alike.append(len(self.rows))
        self.rows.append(rows)
        self.transpose.append(-1)
        self.bytes += rows.nbytes
        return alike[-1]
