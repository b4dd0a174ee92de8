"""Sets of values as int64 words. Signed, since numba turns uint64 with int64 into float64."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from deap_csp.compiler.network import Arcs, Longs
from deap_csp.jit.decorators import emitted, inline

_WORD, _ZERO_IS_DEFINED = ir.IntType(64), ir.IntType(1)(0)


@emitted(types.int64, lambda b, word: b.ctpop(word))
def popcount(word: Any) -> int:
    """How many bits are set."""
    return (int(word) % 2**64).bit_count()


@emitted(types.int64, lambda b, word: b.cttz(word, _ZERO_IS_DEFINED))
def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit, or 64 if there is none."""
    return (int(word) & -int(word)).bit_length() - 1 if word else 64


@emitted(types.int64, lambda b, word: b.sub(_WORD(63), b.ctlz(word, _ZERO_IS_DEFINED)))
def highest_bit(word: Any) -> int:
    """The position of the highest set bit, or -1 if there is none."""
    return (int(word) % 2**64).bit_length() - 1


@emitted(types.int64, lambda b, index: b.shl(_WORD(1), b.and_(index, _WORD(63))))
def bit(index: Any) -> Any:
    """The word in which only bit `index` modulo 64 is set."""
    return np.int64(1) << (int(index) & 63)


@emitted(types.uint64, lambda b, index: index)
def at(index: Any) -> int:
    """`array[at(index)]` spares a hot loop numba's test for a negative index."""
    return int(index)


@inline
def has_bit(words: Longs, start: int, index: int) -> bool:
    """Whether the set whose words begin at `start` holds `index`."""
    return words[at(start + (index >> 6))] & bit(index) != 0


@inline
def row_start(arcs: Arcs, arc: int, value: int) -> int:
    """Where in `arcs.rows` the target's values that go with `value` of the source begin."""
    return arcs.first_row[at(arc)] + value * arcs.words[at(arcs.target[at(arc)])]


@inline
def allows(arcs: Arcs, arc: int, value: int, target_value: int) -> bool:
    """One constraint check: whether `value` at the arc's source goes with `target_value`."""
    return has_bit(arcs.rows, row_start(arcs, arc, value), target_value)
