"""Eight neighbouring integers of an array at once, for loops too short for numba to vectorise."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from deap_csp.jit.decorators import primitive

STRIP = 8
_LANE = ir.IntType(32)


def vector_at(
    context: Any, builder: Any, kind: Any, array: Any, start: Any, lanes: int = STRIP
) -> Any:
    """Emit the address of some neighbouring items of an array."""
    first = builder.gep(context.make_array(kind)(context, builder, array).data, [start])
    return builder.bitcast(first, ir.VectorType(first.type.pointee, lanes).as_pointer())


def everywhere(builder: Any, number: Any, strip: Any) -> Any:
    """Emit a vector of the type `strip` with `number` in each lane."""
    number = builder.trunc(number, strip.element)
    first = builder.insert_element(strip(None), number, _LANE(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_LANE, strip.count)(None))


def _add_difference(
    _: Any, target: Any, start: Any, source: Any, plus: Any, minus: Any, factor: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = vector_at(context, builder, target, *arguments[:2])
        added, taken = (
            builder.load(vector_at(context, builder, source, arguments[2], first), align=4)
            for first in arguments[3:5]
        )
        factors = everywhere(builder, arguments[5], added.type)
        change = builder.mul(builder.sub(added, taken), factors)
        builder.store(builder.add(builder.load(place, align=4), change), place, align=4)
        return context.get_dummy_value()

    word = types.int64
    return types.none(target, word, source, word, word, word), emit


def _lanes_up_to(_: Any, numbers: Any, start: Any, bound: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        strip = builder.load(vector_at(context, builder, numbers, *arguments[:2]), align=4)
        flags = builder.icmp_signed("<=", strip, everywhere(builder, arguments[2], strip.type))
        return builder.zext(builder.bitcast(flags, ir.IntType(STRIP)), ir.IntType(64))

    return types.int64(numbers, types.int64, types.int64), emit


def _shared_lanes(_: Any, words: Any, start: Any, others: Any, other_start: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one = builder.load(vector_at(context, builder, words, *arguments[:2]), align=4)
        other = builder.load(vector_at(context, builder, others, *arguments[2:]), align=4)
        flags = builder.icmp_unsigned("!=", builder.and_(one, other), one.type(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(STRIP)), ir.IntType(64))

    return types.int64(words, types.int64, others, types.int64), emit


def _lower_to(
    _: Any, target: Any, start: Any, source: Any, first: Any, factor: Any, shift: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = vector_at(context, builder, target, *arguments[:2])
        present = builder.load(place, align=4)
        numbers = builder.load(vector_at(context, builder, source, *arguments[2:4]), align=4)
        factors, shifts = (everywhere(builder, it, numbers.type) for it in arguments[4:])
        offered = builder.add(builder.mul(numbers, factors), shifts)
        lower = builder.select(builder.icmp_signed("<", offered, present), offered, present)
        builder.store(lower, place, align=4)
        return context.get_dummy_value()

    word = types.int64
    return types.none(target, word, source, word, word, word), emit


def _word_of(flags: Any) -> int:
    return int(np.packbits(flags, bitorder="little")[0])


@primitive(_add_difference)
def add_difference(
    target: Any, start: Any, source: Any, plus: Any, minus: Any, factor: Any
) -> None:
    """Add `factor` times the strip of `source` at `plus`, less the one at `minus`."""
    difference = source[plus : plus + STRIP] - source[minus : minus + STRIP]
    target[start : start + STRIP] += int(factor) * difference


@primitive(_lower_to)
def lower_to(target: Any, start: Any, source: Any, first: Any, factor: Any, shift: Any) -> None:
    """Lower each number of a strip to `factor` times that of `source` plus `shift`, if less."""
    offered = int(factor) * source[first : first + STRIP] + int(shift)
    target[start : start + STRIP] = np.minimum(target[start : start + STRIP], offered)


@primitive(_lanes_up_to)
def lanes_up_to(numbers: Any, start: Any, bound: Any) -> int:
    """A bit for each number of the strip that is at most `bound`, which must fit their type."""
    return _word_of(numbers[start : start + STRIP] <= bound)


@primitive(_shared_lanes)
def shared_lanes(words: Any, start: Any, others: Any, other_start: Any) -> int:
    """A bit for each place at which the words of two strips have a bit in common."""
    return _word_of(words[start : start + STRIP] & others[other_start : other_start + STRIP] != 0)
