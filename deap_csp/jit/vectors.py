"""SIMD vectors that stay in registers. LLVM fits them to the processor's own instructions.

Numba's loop vectoriser gives up on loops this short, and on those that walk the bits of a word.
Each primitive is stated twice: as the code that it emits, and as plain numpy.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, register_model

from deap_csp.jit.decorators import emitted

LANES = 16
"""How many integers a block holds."""
HALF_LANES = 8
"""And a half block, which wastes less on the short rows of cost tables."""
SATURATED = 255
"""Where a tally stops counting."""

_WORD, _INDEX = ir.IntType(64), ir.IntType(32)
_TALLIES = ir.VectorType(ir.IntType(8), 64)


class _Vector(types.Type):
    def __init__(self, bits: int, lanes: int) -> None:
        self.bits, self.lanes = bits, lanes
        super().__init__(name=f"vector_{lanes}x{bits}")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(kind.bits), kind.lanes))


def _load(builder: Any, items: Any, start: Any, lanes: int = LANES) -> Any:
    kind = ir.VectorType(items.type.pointee, lanes)
    address = builder.bitcast(builder.gep(items, [start]), kind.as_pointer())
    return builder.load(address, align=kind.element.width // 8)


def _store(builder: Any, items: Any, start: Any, vector: Any) -> None:
    address = builder.bitcast(builder.gep(items, [start]), vector.type.as_pointer())
    builder.store(vector, address, align=vector.type.element.width // 8)


def _splat(builder: Any, number: Any, like: Any) -> Any:
    first = builder.trunc(number, like.type.element)
    first = builder.insert_element(like.type(None), first, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, like.type.count)(None))


def _flags(builder: Any, word: Any, lanes: int = 64) -> Any:
    bits = builder.trunc(word, ir.IntType(lanes))
    return builder.bitcast(bits, ir.VectorType(ir.IntType(1), lanes))


def _lanes_where(builder: Any, vector: Any, operator: str, number: Any) -> Any:
    flags = builder.icmp_signed(operator, vector, _splat(builder, number, vector))
    return builder.zext(builder.bitcast(flags, ir.IntType(vector.type.count)), _WORD)


def _call(builder: Any, name: str, result: Any, *vectors: Any) -> Any:
    kinds = [vector.type for vector in vectors]
    name = f"llvm.{name}.v{kinds[0].count}{kinds[0].element}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(result, kinds), name)
    return builder.call(function, vectors)


def _least(builder: Any, vector: Any) -> Any:
    return builder.zext(_call(builder, "vector.reduce.umin", vector.type.element, vector), _WORD)


def _bits_of(word: Any) -> Any:
    return np.int64(word) >> np.arange(64) & 1


def _word_of(flags: Any) -> Any:
    return np.bitwise_or.reduce(flags.astype(np.int64) << np.arange(len(flags)))


def aligned(count: int, dtype: Any, fill: int = 0) -> Any:
    """An array that starts on a cache line, so that no block straddles more lines than it must."""
    storage = np.full(count + 64, fill, dtype=dtype)
    return storage[-storage.ctypes.data % 64 // storage.itemsize :][:count]


@emitted(lambda words: _Vector(words.dtype.bitwidth, LANES), lambda b, it, at: _load(b, it, at))
def load_block(words: Any, start: Any) -> Any:
    """`LANES` words of an integer array, from `start`."""
    return words[start : start + LANES].copy()


@emitted(types.none, _store)
def store_block(words: Any, start: Any, block: Any) -> None:
    """Write a block to an array of its kind, from `start`."""
    words[start : start + LANES] = block


@emitted(lambda block: block, lambda b, x, y: b.and_(x, y))
def common(block: Any, other: Any) -> Any:
    """The bits that are in both blocks."""
    return block & other


@emitted(lambda block: block, lambda b, x, y: b.xor(x, y))
def differing(block: Any, other: Any) -> Any:
    """The bits that are in just one of the blocks."""
    return block ^ other


@emitted(lambda block: block, lambda b, x, y: b.and_(x, b.not_(y)))
def without(block: Any, other: Any) -> Any:
    """The bits of `block` that are not in `other`."""
    return block & ~other


@emitted(types.int64, lambda b, block: _lanes_where(b, block, "!=", _WORD(0)))
def nonzero_lanes(block: Any) -> Any:
    """A word with a bit for each lane of `block` that is not 0."""
    return _word_of(block != 0)


@emitted(lambda block: block, lambda b, block, mask: b.and_(block, _splat(b, mask, block)))
def masked(block: Any, mask: Any) -> Any:
    """The bits of each lane that are in `mask`."""
    return block & int(mask)


@emitted(types.int64, _least)
def least_lane(vector: Any) -> int:
    """The lowest count of a block or of tallies. None may be negative."""
    return int(vector.min())


@emitted(types.int64, lambda b, vector, count: _lanes_where(b, vector, "==", count))
def lanes_at(vector: Any, count: Any) -> Any:
    """A word with a bit for each lane that equals `count`."""
    return _word_of(vector == count)


def _transfer(builder: Any, counts: Any, source: Any, target: Any, lanes: Any) -> None:
    for start, change in (source, builder.add), (target, builder.sub):
        block = _load(builder, counts, start)
        minus_ones = builder.sext(_flags(builder, lanes, LANES), block.type)
        _store(builder, counts, start, change(block, minus_ones))


@emitted(types.none, _transfer)
def transfer(counts: Any, source: Any, target: Any, lanes: Any) -> None:
    """Move 1 from one block to another, at each place that has a bit in `lanes`."""
    ones = _bits_of(lanes)[:LANES].astype(counts.dtype)
    counts[source : source + LANES] -= ones
    counts[target : target + LANES] += ones


@emitted(_Vector(8, 64), lambda b, word: b.sext(_flags(b, b.not_(word)), _TALLIES))
def open_tallies(candidates: Any) -> Any:
    """A counter for each bit of a word: 0 where it is set, and saturated elsewhere."""
    return SATURATED * (1 - _bits_of(candidates))


def _tally_missing(builder: Any, tallies: Any, word: Any) -> Any:
    raised = _call(builder, "uadd.sat", _TALLIES, tallies, _TALLIES([1] * 64))
    return builder.select(_flags(builder, word), tallies, raised)


@emitted(_Vector(8, 64), _tally_missing)
def tally_missing(tallies: Any, word: Any) -> Any:
    """Count one more for each bit that `word` lacks."""
    return np.minimum(SATURATED, tallies + 1 - _bits_of(word))


def _add_difference(
    builder: Any, target: Any, start: Any, source: Any, plus: Any, minus: Any, factor: Any
) -> None:
    added, taken = (_load(builder, source, first, HALF_LANES) for first in (plus, minus))
    change = builder.mul(builder.sub(added, taken), _splat(builder, factor, added))
    _store(builder, target, start, builder.add(_load(builder, target, start, HALF_LANES), change))


@emitted(types.none, _add_difference)
def add_difference(
    target: Any, start: Any, source: Any, plus: Any, minus: Any, factor: Any
) -> None:
    """Add `factor` times the half block of `source` at `plus`, less the one at `minus`."""
    difference = source[plus : plus + HALF_LANES] - source[minus : minus + HALF_LANES]
    target[start : start + HALF_LANES] += int(factor) * difference


def _lower_to(
    builder: Any, target: Any, start: Any, source: Any, first: Any, factor: Any, shift: Any
) -> None:
    present = _load(builder, target, start, HALF_LANES)
    offer = builder.mul(_load(builder, source, first, HALF_LANES), _splat(builder, factor, present))
    offer = builder.add(offer, _splat(builder, shift, present))
    _store(builder, target, start, _call(builder, "smin", present.type, offer, present))


@emitted(types.none, _lower_to)
def lower_to(target: Any, start: Any, source: Any, first: Any, factor: Any, shift: Any) -> None:
    """Lower each number of a half block to `factor` times that of `source` plus `shift`."""
    offered = int(factor) * source[first : first + HALF_LANES] + int(shift)
    target[start : start + HALF_LANES] = np.minimum(target[start : start + HALF_LANES], offered)


@emitted(types.int64, lambda b, it, at, k: _lanes_where(b, _load(b, it, at, HALF_LANES), "<=", k))
def lanes_up_to(numbers: Any, start: Any, bound: Any) -> int:
    """A bit for each number of a half block that is at most `bound`, which must fit their type."""
    return int(_word_of(numbers[start : start + HALF_LANES] <= bound))


def _shared_lanes(builder: Any, words: Any, others: Any, start: Any) -> Any:
    both = builder.and_(*(_load(builder, it, start, HALF_LANES) for it in (words, others)))
    return _lanes_where(builder, both, "!=", _WORD(0))


@emitted(types.int64, _shared_lanes)
def shared_lanes(words: Any, others: Any, start: Any) -> int:
    """A bit for each place at which the words of two half blocks have a bit in common."""
    return int(_word_of((words & others)[start : start + HALF_LANES] != 0))
