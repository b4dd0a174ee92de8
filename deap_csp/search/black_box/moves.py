"""Small changes to an assignment, made without a look at the constraints."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.analysis.structure import symbols_of
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.compiler.network import Floats, Ints, Longs
from deap_csp.jit.chance import below, local_generator, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.state.domains import WIDE, unless_wide

MOVES = range(10)
CHANGE, NUDGE, TRANSFER, SHAKE, SWAP, REVERSE, ROTATE = MOVES[:7]
# The last three again, on values in the place of variables: all who have a value move together.
SWAP_VALUES, REVERSE_VALUES, ROTATE_VALUES = MOVES[7:]
_TRIES = 8  # to find a move that changes something


class Space(NamedTuple):
    sizes: Ints
    movable: Ints  # the variables that have a choice
    first_code: Longs  # by variable; those of one domain share theirs, and a wide one's are indices
    codes: Ints  # a number for each value, which is the same in all domains


def space_of(network: AnyNetwork) -> Space:
    kind, first, codes = network.core.derived(symbols_of)
    movable = np.flatnonzero(network.sizes > 1).astype(np.int32)
    return Space(
        network.sizes, movable, unless_wide(first[kind[: network.n_variables]], network.core), codes
    )


@kernel
def propose(
    space: Space, parent: Ints, move: int, strides: Floats, children: Ints, seed: int
) -> None:
    """Fill each row of `children`. `strides` has the signed step that suits each variable."""
    generator = local_generator(seed)
    for row in range(len(children)):
        child = children[row]
        for variable in range(len(parent)):
            child[variable] = parent[variable]
        for _ in range(_TRIES):
            if _make(space, parent, child, move, strides, generator):
                break


@inline
def code_of(space: Space, values: Ints, variable: int) -> int:
    first = space.first_code[variable]
    return values[variable] if first == WIDE else space.codes[first + values[variable]]


@subroutine
def _make(
    space: Space, parent: Ints, child: Ints, move: int, strides: Floats, generator: Any
) -> bool:
    """Says whether the child now differs."""
    one, other = _any_variable(space, generator), _any_variable(space, generator)
    if move == CHANGE:
        size = space.sizes[one]
        child[one] = (parent[one] + 1 + below(generator, size - 1)) % size
    elif move == NUDGE:
        _nudge(space, child, one, _stride(space, strides, one, generator))
    elif move == TRANSFER:
        moved = _nudge(space, child, one, _stride(space, strides, one, generator))
        _nudge(space, child, other, -moved)
    elif move == SHAKE:
        for _ in range(2 + below(generator, 3)):
            one = _any_variable(space, generator)
            _nudge(space, child, one, _stride(space, strides, one, generator))
    elif move == SWAP:
        _give(space, child, one, code_of(space, parent, other))
        _give(space, child, other, code_of(space, parent, one))
    elif move in (REVERSE, ROTATE):
        turn = 1 + below(generator, 3) * below(generator, 2)
        for variable in range(min(one, other), max(one, other) + 1):
            source = _image(move, variable, one, other, turn)
            _give(space, child, variable, code_of(space, parent, source))
    else:
        ours, theirs = code_of(space, parent, one), code_of(space, parent, other)
        turn = 1 + below(generator, 3) * below(generator, 2)
        for variable in space.movable:
            code = code_of(space, parent, variable)
            if min(ours, theirs) <= code <= max(ours, theirs):
                _give(space, child, variable, _image(move - 3, code, ours, theirs, turn))
    differs = False
    for variable in range(len(parent)):
        differs |= child[variable] != parent[variable]
    return differs


@inline
def _image(move: int, place: int, one: int, other: int, turn: int) -> int:
    """Where a place goes when the stretch from `one` to `other` is rearranged."""
    if move == ROTATE:
        first, length = min(one, other), abs(one - other) + 1
        return first + (place - first + (turn if one < other else -turn)) % length
    is_moved = (move == REVERSE) | (place == one) | (place == other)
    return one + other - place if is_moved else place


@inline
def _any_variable(space: Space, generator: Any) -> int:
    return space.movable[below(generator, len(space.movable))]


@inline
def _stride(space: Space, strides: Floats, variable: int, generator: Any) -> int:
    """Mostly about the learned one, and else of any order of magnitude."""
    if strides[variable] != 0 and below(generator, 4) > 0:
        stride = strides[variable] * (0.5 + uniform(generator))
    else:
        stride = (space.sizes[variable] / 2) ** uniform(generator) * (2 * below(generator, 2) - 1)
    return max(1, int(stride)) if stride > 0 else min(-1, int(stride))


@inline
def _nudge(space: Space, child: Ints, variable: int, stride: int) -> int:
    """Move along the domain, up to its end; from there, the other way. Says how far."""
    before, last = child[variable], space.sizes[variable] - 1
    if before == (last if stride > 0 else 0):
        stride = -stride
    child[variable] = max(0, min(last, before + stride))
    return child[variable] - before


@subroutine
def _give(space: Space, child: Ints, variable: int, code: int) -> None:
    """The variable takes the value with this code, if it has one."""
    first, size = space.first_code[variable], space.sizes[variable]
    if first == WIDE:
        child[variable] = code if code < size else child[variable]
        return
    guess = code - space.codes[first]
    if 0 <= guess < size and space.codes[first + guess] == code:
        child[variable] = guess
        return
    for index in range(size):
        if space.codes[first + index] == code:
            child[variable] = index
