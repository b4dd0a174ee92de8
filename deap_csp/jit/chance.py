"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood), seeded from `random`.

A generator is anything whose item 0 is its int64 state: `local_generator(seed)` within one
call, or `new_generator()` for a search that runs in slices.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from deap_csp.compiler.network import Longs
from deap_csp.jit.decorators import emitted, inline
from deap_csp.randomness import source

_INCREMENT = 0x9E3779B97F4A7C15
_ROUNDS = ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB))


def new_seed() -> int:
    """A seed for a kernel, drawn from Python's `random`."""
    return source().getrandbits(63)


def new_generator() -> Longs:
    """A generator that lasts across kernel calls, seeded from Python's `random`."""
    return np.array([new_seed()], dtype=np.int64)


def _step(builder: Any, state: Any) -> Any:
    word = state.type
    mixed = advanced = builder.add(state, word(_INCREMENT))
    for shift, factor in _ROUNDS:
        mixed = builder.mul(builder.xor(mixed, builder.lshr(mixed, word(shift))), word(factor))
    return cgutils.pack_array(builder, [advanced, builder.lshr(mixed, word(32))])


@emitted(types.CPointer(types.int64), lambda b, seed: cgutils.alloca_once_value(b, seed))
def local_generator(seed: int) -> Any:
    """A generator on the calling kernel's stack. Pass it to helpers, but do not return it."""
    return [seed]


@emitted(types.UniTuple(types.int64, 2), _step)
def _advance(state: int) -> tuple[int, int]:
    mixed = advanced = (int(state) + _INCREMENT) % 2**64
    for shift, factor in _ROUNDS:
        mixed = (mixed ^ mixed >> shift) * factor % 2**64
    return (advanced + 2**63) % 2**64 - 2**63, mixed >> 32


@inline
def below(generator: Any, bound: int) -> int:
    """A random integer from 0 to `bound` - 1, and one of 2**32 if there are more."""
    generator[0], draw = _advance(generator[0])
    high, low = np.int64(bound) >> 31, np.int64(bound) & (2**31 - 1)
    return ((draw * high) >> 1) + ((draw * low) >> 32)  # type: ignore[return-value]


@inline
def uniform(generator: Any) -> float:
    """A random number in [0, 1)."""
    generator[0], draw = _advance(generator[0])
    return draw / 4294967296.0
