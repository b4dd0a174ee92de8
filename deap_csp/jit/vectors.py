"""Short vectors that stay in registers. LLVM fits them to the processor's own instructions.

Numba's loop vectoriser gives up on loops this short, and on those that walk the bits of a word.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from deap_csp.jit.decorators import primitive

LANES = 16
"""How many words a block holds."""
SATURATED = 255
"""Where a tally stops counting."""

_WORD, _BYTE, _INDEX = ir.IntType(64), ir.IntType(8), ir.IntType(32)
_TALLIES = ir.VectorType(_BYTE, 64)


class _Vector(types.Type):
    def __init__(self, bits: int, lanes: int) -> None:
        self.bits, self.lanes = bits, lanes
        super().__init__(name=f"vector_{lanes}x{bits}")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(kind.bits), kind.lanes))


_tallies = _Vector(8, 64)


def _typed(signature: Any, emit: Callable[..., Any]) -> Any:
    return signature, lambda context, builder, _, arguments: emit(builder, *arguments)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _as_flags(builder: Any, word: Any) -> Any:
    return builder.bitcast(word, ir.VectorType(ir.IntType(1), 64))


def _block_at(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(
        first, ir.VectorType(ir.IntType(kind.dtype.bitwidth), LANES).as_pointer()
    )


def _load_block(_: Any, words: Any, start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_block_at(context, builder, words, *arguments), align=4)

    return _Vector(words.dtype.bitwidth, LANES)(words, types.int64), emit


def _store_block(_: Any, words: Any, start: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _block_at(context, builder, words, *arguments[:2]), align=4)
        return context.get_dummy_value()

    return types.none(words, types.int64, block), emit


def _without(_: Any, block: Any, other: Any) -> Any:
    return _typed(block(block, block), lambda builder, x, y: builder.and_(x, builder.not_(y)))


def _common(_: Any, block: Any, other: Any) -> Any:
    return _typed(block(block, block), lambda builder, x, y: builder.and_(x, y))


def _differing(_: Any, block: Any, other: Any) -> Any:
    return _typed(block(block, block), lambda builder, x, y: builder.xor(x, y))


def _nonzero_lanes(_: Any, block: Any) -> Any:
    def emit(builder: Any, block: Any) -> Any:
        flags = builder.icmp_unsigned("!=", block, block.type(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _WORD)

    return _typed(types.int64(block), emit)


def _open_tallies(_: Any, candidates: Any) -> Any:
    def emit(builder: Any, word: Any) -> Any:
        return builder.sext(_as_flags(builder, builder.not_(word)), _TALLIES)

    return _typed(_tallies(types.int64), emit)


def _tally_missing(_: Any, tallies: Any, word: Any) -> Any:
    def emit(builder: Any, tallies: Any, word: Any) -> Any:
        raised = _call(builder, "llvm.uadd.sat.v64i8", _TALLIES, tallies, _TALLIES([1] * 64))
        return builder.select(_as_flags(builder, word), tallies, raised)

    return _typed(_tallies(_tallies, types.int64), emit)


def _least_tally(_: Any, tallies: Any) -> Any:
    def emit(builder: Any, tallies: Any) -> Any:
        return builder.zext(_call(builder, "llvm.vector.reduce.umin.v64i8", _BYTE, tallies), _WORD)

    return _typed(types.int64(_tallies), emit)


def _lanes_at(_: Any, tallies: Any, count: Any) -> Any:
    def emit(builder: Any, tallies: Any, count: Any) -> Any:
        first = builder.insert_element(_TALLIES(None), builder.trunc(count, _BYTE), _INDEX(0))
        everywhere = builder.shuffle_vector(first, first, ir.VectorType(_INDEX, 64)(None))
        return builder.bitcast(builder.icmp_unsigned("==", tallies, everywhere), _WORD)

    return _typed(types.int64(_tallies, types.int64), emit)


def _bits_of(word: Any) -> Any:
    return np.int64(word) >> np.arange(64) & 1


def _word_of(flags: Any) -> Any:
    return np.bitwise_or.reduce(flags.astype(np.int64) << np.arange(len(flags)))


@primitive(_load_block)
def load_block(words: Any, start: Any) -> Any:
    """`LANES` words of an integer array, from `start`."""
    return words[start : start + LANES].copy()


@primitive(_store_block)
def store_block(words: Any, start: Any, block: Any) -> None:
    """Write a block to an array of its kind, from `start`."""
    words[start : start + LANES] = block


@primitive(_common)
def common(block: Any, other: Any) -> Any:
    """The bits that are in both blocks."""
    return block & other


@primitive(_differing)
def differing(block: Any, other: Any) -> Any:
    """The bits that are in just one of the blocks."""
    return block ^ other


@primitive(_without)
def without(block: Any, other: Any) -> Any:
    """The bits of `block` that are not in `other`."""
    return block & ~other


@primitive(_nonzero_lanes)
def nonzero_lanes(block: Any) -> Any:
    """A word with a bit for each lane of `block` that is not 0."""
    return _word_of(block != 0)


@primitive(_open_tallies)
def open_tallies(candidates: Any) -> Any:
    """A counter for each bit of a word: 0 where it is set, and saturated elsewhere."""
    return SATURATED * (1 - _bits_of(candidates))


@primitive(_tally_missing)
def tally_missing(tallies: Any, word: Any) -> Any:
    """Count one more for each bit that `word` lacks."""
    return np.minimum(SATURATED, tallies + 1 - _bits_of(word))


@primitive(_least_tally)
def least_tally(tallies: Any) -> int:
    """The lowest count."""
    return int(tallies.min())


@primitive(_lanes_at)
def lanes_at(tallies: Any, count: Any) -> Any:
    """A word with a bit for each counter that equals `count`."""
    return _word_of(tallies == count)


def aligned(count: int, dtype: Any, fill: int = 0) -> Any:
    """An array that starts on a cache line, so that no block straddles more lines than it must."""
    storage = np.full(count + 64, fill, dtype=dtype)
    return storage[-storage.ctypes.data % 64 // storage.itemsize :][:count]
