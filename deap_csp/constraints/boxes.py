"""No two boxes overlap. The operands are, box by box and side by side: start, end and length.

The parameters are the number of dimensions, and whether a box with a side of 0 may lie anywhere.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, held, violation_of
from deap_csp.state.store import Store, bounds, drop, keep, meets, spend
from deap_csp.state.system import Operand, Posted, datum, operand_of
from deap_csp.state.trail import read, write, write_untrailed

_START, _END, _LENGTH, _SIDE = range(4)
_WIDTH, _ZERO_IGNORED = range(2)  # data; a box has _WIDTH operands
# Cells: by box, whether it has changed. Tallies: the value of each operand, as last counted.


def lay_out(scales: Sequence[Scale], parameters: tuple[int, bool]) -> Layout:
    dimensions, zero_ignored = parameters
    lengths = sorted(scale.high for scale in scales[_LENGTH::_SIDE])
    width, unit = _SIDE * dimensions, max(1, lengths[len(lengths) // 2] // 2)
    changed = [1] * (len(scales) // width)
    return Layout([width, zero_ignored], changed, len(scales), 2 * len(scales), unit)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    box = operand.position // datum(store.system, constraint, _WIDTH)
    write_untrailed(store.trail, constraint.cell + box, 1)
    return True


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    """The scratch holds each operand's bounds, or for a length whether the box may be absent."""
    system, known, width = store.system, store.scratch, datum(store.system, constraint, _WIDTH)
    for position in range(constraint.count):
        operand = operand_of(system, constraint, position)
        known[2 * position], known[2 * position + 1] = bounds(store, operand)
        if position % _SIDE == _LENGTH:
            may_vanish = datum(system, constraint, _ZERO_IGNORED) and meets(store, operand, 0, 0)
            known[2 * position + 1] = may_vanish
    spend(store, 4 * constraint.count)
    for box in range(0, constraint.count, width):
        if read(store.trail, constraint.cell + box // width):
            write_untrailed(store.trail, constraint.cell + box // width, 0)
            spend(store, 2 * constraint.count)
            for other in range(0, constraint.count, width):
                if other != box and not _separate(store, constraint, box, other):
                    return False
    return True


@inline
def _separate(store: Store, constraint: Posted, box: int, other: int) -> bool:
    """If two boxes can be apart in only one dimension, see to it that they are."""
    known, dimensions, open_side, ways = store.scratch, 0, 0, 0
    for side in range(0, datum(store.system, constraint, _WIDTH), _SIDE):
        own, theirs = 2 * (box + side), 2 * (other + side)
        if known[own + 2 * _LENGTH + 1] or known[theirs + 2 * _LENGTH + 1]:
            return True
        before = known[own + 2 * _END] <= known[theirs + 2 * _START + 1]
        after = known[theirs + 2 * _END] <= known[own + 2 * _START + 1]
        if before or after:
            dimensions, open_side, ways = dimensions + 1, side, before + 2 * after
    if dimensions != 1:
        return dimensions > 1
    box, other = box + open_side, other + open_side
    if ways == 3:
        return _avoid(store, constraint, box, other) and _avoid(store, constraint, other, box)
    earlier, later = (box, other) if ways == 1 else (other, box)
    start = operand_of(store.system, constraint, later + _START)
    end = operand_of(store.system, constraint, earlier + _END)
    return keep(store, start, known[2 * (earlier + _END)], LARGEST) and keep(
        store, end, -LARGEST, known[2 * (later + _START) + 1]
    )


@inline
def _avoid(store: Store, constraint: Posted, side: int, obstacle: int) -> bool:
    """It must end by the obstacle's last start, or start from its first end."""
    known, start = store.scratch, operand_of(store.system, constraint, side + _START)
    too_late = known[2 * (obstacle + _START) + 1] - known[2 * (side + _LENGTH)] + 1
    too_early = known[2 * (obstacle + _END)] - 1
    return too_late > too_early or drop(store, start, too_late, too_early)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """Over all pairs, how far one box must move to clear the other."""
    for position in range(constraint.count):
        write_untrailed(
            evaluator.trail, constraint.cell + position, held(evaluator, constraint, position)
        )
    total = 0
    for box in range(0, constraint.count, datum(evaluator.system, constraint, _WIDTH)):
        total += _overlaps(evaluator, constraint, box)
    return total // 2


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    width = datum(evaluator.system, constraint, _WIDTH)
    box = operand.position - operand.position % width
    violation = violation_of(evaluator, constraint.number)
    if read(evaluator.trail, constraint.cell + operand.position) == new:
        return violation  # it came with another operand of the box
    violation -= _overlaps(evaluator, constraint, box)
    for position in range(box, box + width):
        write(evaluator.trail, constraint.cell + position, held(evaluator, constraint, position))
    return violation + _overlaps(evaluator, constraint, box)


@subroutine
def _overlaps(evaluator: Evaluator, constraint: Posted, box: int) -> int:
    trail, width, total = evaluator.trail, datum(evaluator.system, constraint, _WIDTH), 0
    zero_ignored = datum(evaluator.system, constraint, _ZERO_IGNORED)
    for other in range(0, constraint.count, width):
        depth = 0 if other == box else 2**31  # capped, so that the total cannot overflow
        for side in range(constraint.cell, constraint.cell + width, _SIDE):
            own, theirs = side + box, side + other
            depth = min(depth, read(trail, own + _END) - read(trail, theirs + _START))
            depth = min(depth, read(trail, theirs + _END) - read(trail, own + _START))
            if zero_ignored and not (read(trail, own + _LENGTH) and read(trail, theirs + _LENGTH)):
                depth = 0
        total += max(depth, 0)
    evaluator.state.work += constraint.count
    return total


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    width, box = datum(evaluator.system, constraint, _WIDTH), 0
    for _ in range(constraint.count):
        box = width * any_position(evaluator, constraint.count // width)
        if _overlaps(evaluator, constraint, box):
            break
    return box + any_position(evaluator, width)
