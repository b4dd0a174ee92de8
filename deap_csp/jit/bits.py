"""Sets of values as int64 words. Signed, since numba turns uint64 with int64 into float64."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from deap_csp.compiler.network import Arcs, Longs
from deap_csp.jit.decorators import inline, primitive


def _popcount(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


def _lowest_bit(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), emit


def _highest_bit(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sub(ir.IntType(64)(63), builder.ctlz(arguments[0], ir.IntType(1)(0)))

    return types.int64(types.int64), emit


def _bit(_: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        return builder.shl(word(1), builder.and_(arguments[0], word(63)))

    return types.int64(types.int64), emit


def _unsigned(_: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return arguments[0]

    return types.uint64(types.int64), emit


@primitive(_popcount)
def popcount(word: Any) -> int:
    """How many bits are set."""
    return (int(word) % 2**64).bit_count()


@primitive(_lowest_bit)
def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit, or 64 if there is none."""
    return (int(word) & -int(word)).bit_length() - 1 if word else 64


@primitive(_highest_bit)
def highest_bit(word: Any) -> int:
    """The position of the highest set bit, or -1 if there is none."""
    return (int(word) % 2**64).bit_length() - 1


@primitive(_bit)
def bit(index: Any) -> Any:
    """The word in which only bit `index` modulo 64 is set."""
    return np.int64(1) << (int(index) & 63)


@primitive(_unsigned)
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
