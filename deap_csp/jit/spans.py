"""Sixteen neighbouring counts of an array at once. As int16 they fill one AVX2 register."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from deap_csp.jit.decorators import primitive
from deap_csp.jit.strips import everywhere, vector_at

SPAN = 16
_WORD, _FLAGS = ir.IntType(64), ir.VectorType(ir.IntType(1), SPAN)


def _masked(context: Any, builder: Any, kind: Any, arguments: Any) -> Any:
    span = builder.load(
        vector_at(context, builder, kind, arguments[0], arguments[1], SPAN), align=2
    )
    return builder.and_(span, everywhere(builder, arguments[2], span.type))


def _least(_: Any, counts: Any, start: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        span = _masked(context, builder, counts, arguments)
        name = f"llvm.vector.reduce.umin.v{SPAN}i{counts.dtype.bitwidth}"
        shape = ir.FunctionType(span.type.element, [span.type])
        reduce = cgutils.get_or_insert_function(builder.module, shape, name)
        return builder.zext(builder.call(reduce, [span]), _WORD)

    return types.int64(counts, types.int64, types.int64), emit


def _lanes_with(_: Any, counts: Any, start: Any, mask: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        span = _masked(context, builder, counts, arguments)
        flags = builder.icmp_signed("==", span, everywhere(builder, arguments[3], span.type))
        return builder.zext(builder.bitcast(flags, ir.IntType(SPAN)), _WORD)

    return types.int64(counts, types.int64, types.int64, types.int64), emit


def _transfer(_: Any, counts: Any, source: Any, target: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.bitcast(builder.trunc(arguments[3], ir.IntType(SPAN)), _FLAGS)
        for start, change in zip(arguments[1:3], (builder.add, builder.sub)):
            place = vector_at(context, builder, counts, arguments[0], start, SPAN)
            span = builder.load(place, align=2)
            builder.store(change(span, builder.sext(flags, span.type)), place, align=2)
        return context.get_dummy_value()

    return types.none(counts, types.int64, types.int64, types.int64), emit


@primitive(_least)
def least(counts: Any, start: Any, mask: Any) -> int:
    """The least count of a span, by the bits in `mask`. None may be negative."""
    return int((counts[start : start + SPAN] & int(mask)).min())


@primitive(_lanes_with)
def lanes_with(counts: Any, start: Any, mask: Any, count: Any) -> int:
    """A bit for each place of a span whose bits in `mask` make `count`."""
    flags = counts[start : start + SPAN] & int(mask) == count
    return int(flags @ (1 << np.arange(SPAN)))


@primitive(_transfer)
def transfer(counts: Any, source: Any, target: Any, lanes: Any) -> None:
    """Move 1 from one span to another, at each place that has a bit in `lanes`."""
    ones = (int(lanes) >> np.arange(SPAN) & 1).astype(counts.dtype)
    counts[source : source + SPAN] -= ones
    counts[target : target + SPAN] += ones
