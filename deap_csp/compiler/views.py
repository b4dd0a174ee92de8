"""Integers that one variable decides, such as 2 * x + 1, x == "night" or minutes[x].

A view costs no variable and no constraint, and every native constraint is stated on views.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from operator import sub
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from deap_csp.compiler.network import Longs
from deap_csp.errors import InputError
from deap_csp.model.limits import limits
from deap_csp.pulse import pulse

LARGEST = 2**61
"""No value, sum or bound in a kernel is further from 0, so that two can be added."""
FEW_ENTRIES = 32


class BeyondKernels(InputError):
    """What a constraint needs does not fit the native constraints."""


def check_magnitude(magnitude: int) -> None:
    if magnitude >= LARGEST:
        raise BeyondKernels("its numbers could overflow 64 bits")


@dataclass(eq=False, slots=True)
class Scale:
    """The integer for each index of a domain: `table[index]`, or else `offset + step * index`."""

    size: int
    low: int
    high: int
    offset: int  # with a table: its commonest entry
    step: int  # with a table: 1 if it never falls, -1 if it never rises, else 0
    table: Longs | None = None
    mask: int = -1  # a bit, modulo 64, for each index whose entry is not `offset`

    @property
    def values(self) -> Longs:
        return self.offset + self.step * np.arange(self.size) if self.table is None else self.table

    @property
    def is_injective(self) -> bool:
        return self.table is None or len(np.unique(self.table)) == self.size


class View(NamedTuple):
    """A variable below 0 is an interval: only its bounds are kept, and it is never branched on."""

    variable: int
    scale: Scale

    @property
    def is_constant(self) -> bool:
        return self.scale.low == self.scale.high


class Scales:
    """Hands out one `Scale` for each distinct one, so that they compare by identity."""

    def __init__(self) -> None:
        self._known: dict[Any, Scale] = {}
        self._bytes = 0

    def constant(self, value: int) -> View:
        return View(0, self.linear(1, value, 0))

    def linear(self, size: int, offset: int = 0, step: int = 1) -> Scale:
        key = (size, offset, step) if step and size > 1 else (1, offset, 0)
        scale = self._known.get(key)
        if scale is None:
            low, high = sorted((offset, offset + step * (size - 1)))
            check_magnitude(max(-low, high))
            scale = self._known[key] = Scale(key[0], low, high, offset, key[2])
        return scale

    def of(self, values: NDArray[Any]) -> Scale:
        """The scale with these integers."""
        pulse()
        if len(values) <= FEW_ENTRIES:
            return self.of_few(tuple(map(int, values.tolist())))
        low, high = int(values.min()), int(values.max())
        check_magnitude(max(-low, high))
        table = values.astype(np.int64, order="C")
        steps = np.diff(table)
        if not len(steps) or (steps == steps[0]).all():
            return self.linear(len(table), int(table[0]), int(steps[0]) if len(steps) else 0)
        scale = self._known.get(key := hashlib.sha256(table.data).digest())
        if scale is None:
            self._bytes += 2 * table.nbytes  # kernels get a copy
            what = f"the tables of its terms would take {self._bytes:,} bytes or more"
            limits.check("network_bytes", self._bytes, what)
            entries, counts = np.unique(table, return_counts=True)
            commonest = int(entries[counts.argmax()])
            mask = np.bitwise_or.reduce(np.int64(1) << (np.flatnonzero(table != commonest) & 63))
            step = int((steps >= 0).all()) - int((steps <= 0).all())
            scale = Scale(len(table), low, high, commonest, step, table, int(mask))
            self._known[key] = scale
        return scale

    def of_few(self, entries: tuple[int, ...]) -> Scale:
        """As `of`, for up to `FEW_ENTRIES`, on which numpy's calls would cost the most."""
        if (scale := self._known.get(key := ("few", entries))) is None:
            low, high, steps = min(entries), max(entries), {*map(sub, entries[1:], entries)}
            check_magnitude(max(-low, high))
            if len(steps) < 2:
                return self.linear(len(entries), entries[0], max(steps, default=0))
            commonest = max(sorted({*entries}), key=entries.count)
            mask = sum(1 << place for place, it in enumerate(entries) if it != commonest)
            step, table = (min(steps) >= 0) - (max(steps) <= 0), np.array(entries, dtype=np.int64)
            scale = self._known[key] = Scale(len(entries), low, high, commonest, step, table, mask)
        return scale

    def scaled(self, view: View, factor: int, shift: int = 0) -> View:
        """`factor * view + shift`."""
        if factor == 1 and shift == 0:
            return view
        variable, scale = view
        if scale.table is None:
            offset = factor * scale.offset + shift
            return View(variable, self.linear(scale.size, offset, factor * scale.step))
        if (key := (scale, factor, shift)) not in self._known:
            check_magnitude(abs(factor) * max(-scale.low, scale.high) + abs(shift))
            self._known[key] = self.of(scale.table * factor + shift)
        return View(variable, self._known[key])

    def summed(self, views: Iterable[View]) -> tuple[tuple[View, ...], int]:
        """Their total, as one view for each variable that matters, and a constant."""
        by_variable: dict[int, Scale] = {}
        constant = 0
        for variable, scale in views:
            if scale.size > 1 and variable in by_variable:
                scale = self._added(by_variable.pop(variable), scale)
            if scale.size > 1:
                by_variable[variable] = scale
            else:
                constant += scale.low
        return tuple(map(View._make, by_variable.items())), constant

    def _added(self, one: Scale, other: Scale) -> Scale:
        """The sum of two scales of one variable, neither of which is constant."""
        if one.table is None and other.table is None:
            return self.linear(one.size, one.offset + other.offset, one.step + other.step)
        if (one, other) not in self._known:
            self._known[one, other] = self.of(one.values + other.values)
        return self._known[one, other]
