"""One task runs at a time, and a set-up lies between two that directly follow each other.

The operands are, task by task: start and length. No length is negative, and a task of length 0 is
not there. The parameter is a `Changeovers`, or None.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from deap_csp.compiler.primitives import Changeovers
from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.sorting import sort_pairs
from deap_csp.state.evaluator import Evaluator, any_position, held, violation_of
from deap_csp.state.store import Store, bounds, drop, keep, spend
from deap_csp.state.system import Operand, Posted, System, datum, operand_of
from deap_csp.state.trail import read, write, write_untrailed

IS_COSTLY = True

_START, _LENGTH, _TASK = range(3)
_NONE = -1
# Data: the number of families; by task, its family and its least length above 0; the set-ups
# between families; and the least gaps between them.
# Cells: by task, whether it has changed. Tallies: the value of each operand, as last counted.
# The tree's scratch, by task:
_FIRST, _LAST, _SHORTEST, _IS_THERE, _KNOWN = range(5)


def lay_out(scales: Sequence[Scale], changeovers: Changeovers | None) -> Layout:
    tasks, zero = len(scales) // _TASK, np.zeros((1, 1), dtype=np.int64)
    changeovers = changeovers or Changeovers(np.zeros(tasks, dtype=np.int32), zero, zero)
    shortest = list(map(least_positive, scales[_LENGTH::_TASK]))
    by_task = np.column_stack([changeovers.families, shortest])
    parts: Any = [len(changeovers.setups)], by_task, changeovers.setups, changeovers.least_gaps
    data = np.concatenate(parts, axis=None)
    unit = max(1, sorted(shortest)[tasks // 2] // 2)
    return Layout(data, [1] * tasks, len(scales), (_KNOWN + 2) * tasks, unit)


def least_positive(scale: Scale) -> int:
    return (
        scale.low if scale.low > 0 else int(scale.values[scale.values > 0].min(initial=scale.high))
    )


@inline
def _between(system: System, constraint: Posted, first: int, second: int, is_direct: bool) -> int:
    """The set-up between two tasks, or else the least gap whatever lies between them."""
    families = datum(system, constraint, 0)
    row = datum(system, constraint, 1 + 2 * first) + (0 if is_direct else families)
    column = datum(system, constraint, 1 + 2 * second)
    return datum(system, constraint, 1 + constraint.count + families * row + column)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    write_untrailed(store.trail, constraint.cell + operand.position // _TASK, 1)
    return True


@inline
def _known(store: Store, task: int, item: int) -> int:
    return store.scratch[at(_KNOWN * task + item)]


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    """A task that is surely not there has 0 as its shortest length in the scratch."""
    system, known, tasks, is_fixed = store.system, store.scratch, constraint.count // _TASK, True
    for task in range(tasks):
        first, last = bounds(store, operand_of(system, constraint, _TASK * task + _START))
        least, most = bounds(store, operand_of(system, constraint, _TASK * task + _LENGTH))
        shortest = min(most, max(least, datum(system, constraint, 2 + 2 * task)))
        own = _KNOWN * task
        known[at(own + _FIRST)], known[at(own + _LAST)] = first, last
        known[at(own + _SHORTEST)], known[at(own + _IS_THERE)] = shortest, least > 0
        is_fixed = is_fixed and least == most and (first == last or most == 0)
    spend(store, 8 * tasks)
    if is_fixed:
        return _is_sound(store, constraint)
    for task in range(tasks):
        if read(store.trail, constraint.cell + task):
            write_untrailed(store.trail, constraint.cell + task, 0)
            spend(store, 6 * tasks)
            for other in range(tasks if _known(store, task, _SHORTEST) else 0):
                is_rival = other != task and _known(store, other, _SHORTEST) > 0
                if is_rival and not _separate(store, constraint, task, other):
                    return False
    return True


@inline
def _is_sound(store: Store, constraint: Posted) -> bool:
    """Whether the tasks, which are all fixed, leave each other room."""
    known, tasks, count = store.scratch, constraint.count // _TASK, 0
    order = _KNOWN * tasks
    for task in range(tasks):
        if _known(store, task, _IS_THERE):
            known[at(order + 2 * count)] = _known(store, task, _FIRST)
            known[at(order + 2 * count + 1)] = task
            count += 1
    sort_pairs(known, order, count)
    spend(store, 20 * count)
    for place in range(order + 2, order + 2 * count, 2):
        task, later = known[at(place - 1)], known[at(place + 1)]
        setup = _between(store.system, constraint, task, later, True)
        if known[at(place - 2)] + _known(store, task, _SHORTEST) + setup > known[at(place)]:
            return False
    return True


@inline
def _separate(store: Store, constraint: Posted, task: int, other: int) -> bool:
    if not (_known(store, task, _IS_THERE) or _known(store, other, _IS_THERE)):
        return True
    system = store.system
    ahead = _known(store, task, _SHORTEST) + _between(system, constraint, task, other, False)
    behind = _known(store, other, _SHORTEST) + _between(system, constraint, other, task, False)
    may_lead = _known(store, task, _FIRST) + ahead <= _known(store, other, _LAST)
    may_follow = _known(store, other, _FIRST) + behind <= _known(store, task, _LAST)
    if not (_known(store, task, _IS_THERE) and _known(store, other, _IS_THERE)):
        guest = other if _known(store, task, _IS_THERE) else task
        length = operand_of(system, constraint, _TASK * guest + _LENGTH)
        return may_lead or may_follow or keep(store, length, 0, 0)
    if may_lead and may_follow:
        return _avoid(store, constraint, task, other, ahead, behind) and _avoid(
            store, constraint, other, task, behind, ahead
        )
    if may_lead:
        return _put_before(store, constraint, task, other)
    return may_follow and _put_before(store, constraint, other, task)


@inline
def _avoid(
    store: Store, constraint: Posted, task: int, other: int, ahead: int, behind: int
) -> bool:
    too_late = _known(store, other, _LAST) - ahead + 1
    too_early = _known(store, other, _FIRST) + behind - 1
    start = operand_of(store.system, constraint, _TASK * task + _START)
    return too_late > too_early or drop(store, start, too_late, too_early)


@subroutine
def _put_before(store: Store, constraint: Posted, earlier: int, later: int) -> bool:
    """The whole set-up is due once no other task can come between the two."""
    system, length = store.system, _known(store, earlier, _SHORTEST)
    first_end, last_start = _known(store, earlier, _FIRST) + length, _known(store, later, _LAST)
    gap = _between(system, constraint, earlier, later, True)
    least = _between(system, constraint, earlier, later, False)
    is_tight = _known(store, earlier, _LAST) + length + gap > last_start
    if least < gap and (is_tight or first_end + gap > _known(store, later, _FIRST)):
        for other in range(constraint.count // _TASK):
            spend(store, 2)
            latest = min(_known(store, other, _LAST), last_start - _known(store, other, _SHORTEST))
            fits = max(first_end, _known(store, other, _FIRST)) <= latest
            if fits and other != earlier and other != later and _known(store, other, _SHORTEST):
                gap = least
                break
    if first_end + gap > _known(store, later, _FIRST):
        start = operand_of(system, constraint, _TASK * later + _START)
        if not keep(store, start, first_end + gap, LARGEST):
            return False
    if _known(store, earlier, _LAST) + length + gap <= last_start:
        return True
    start = operand_of(system, constraint, _TASK * earlier + _START)
    return keep(store, start, -LARGEST, last_start - gap - length)


@inline
def _tally(evaluator: Evaluator, constraint: Posted, task: int, item: int) -> int:
    return read(evaluator.trail, constraint.cell + _TASK * task + item)


@inline
def _haste(evaluator: Evaluator, constraint: Posted, first: int, second: int) -> int:
    """How much too soon one task follows another. It is capped, so no total can overflow."""
    if first == _NONE or second == _NONE:
        return 0
    end = _tally(evaluator, constraint, first, _START) + _tally(
        evaluator, constraint, first, _LENGTH
    )
    ready = end + _between(evaluator.system, constraint, first, second, True)
    return min(max(0, ready - _tally(evaluator, constraint, second, _START)), 2**31)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """In the order of their starts, how much too soon each task follows the one before."""
    order, count, total = evaluator.scratch, 0, 0
    for position in range(constraint.count):
        value = held(evaluator, constraint, position)
        write_untrailed(evaluator.trail, constraint.cell + position, value)
        if position % _TASK == _LENGTH and value > 0:
            order[at(2 * count)] = _tally(evaluator, constraint, position // _TASK, _START)
            order[at(2 * count + 1)] = position // _TASK
            count += 1
    sort_pairs(order, 0, count)
    for place in range(3, 2 * count, 2):
        total += _haste(evaluator, constraint, order[at(place - 2)], order[at(place)])
    evaluator.state.work += 10 * constraint.count
    return total


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    task, violation = operand.position // _TASK, violation_of(evaluator, constraint.number)
    violation -= _share(evaluator, constraint, task)
    write(evaluator.trail, constraint.cell + operand.position, new)
    return violation + _share(evaluator, constraint, task)


@subroutine
def _share(evaluator: Evaluator, constraint: Posted, task: int) -> int:
    """What the violation would lose if the task were not there."""
    if _tally(evaluator, constraint, task, _LENGTH) == 0:
        return 0
    before, after = _neighbours(evaluator, constraint, task)
    both = _haste(evaluator, constraint, before, task) + _haste(evaluator, constraint, task, after)
    return both - _haste(evaluator, constraint, before, after)


@subroutine
def _neighbours(evaluator: Evaluator, constraint: Posted, task: int) -> tuple[int, int]:
    """Of two tasks that start together, the first operand is the earlier."""
    start = _tally(evaluator, constraint, task, _START)
    before, after, latest, earliest = _NONE, _NONE, -LARGEST, LARGEST
    for other in range(constraint.count // _TASK):
        time = _tally(evaluator, constraint, other, _START)
        if other != task and _tally(evaluator, constraint, other, _LENGTH):
            if time < start or (time == start and other < task):
                if time >= latest:
                    before, latest = other, time
            elif time < earliest:
                after, earliest = other, time
    evaluator.state.work += constraint.count
    return before, after


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """The start or the length of one of two tasks that are too close."""
    tasks = constraint.count // _TASK
    first = any_position(evaluator, tasks)
    for offset in range(min(tasks, 200)):
        task = (first + offset) % tasks
        if _tally(evaluator, constraint, task, _LENGTH):
            after = _neighbours(evaluator, constraint, task)[1]
            if _haste(evaluator, constraint, task, after):
                task = after if any_position(evaluator, 2) else task
                return _TASK * task + any_position(evaluator, _TASK)
    return any_position(evaluator, constraint.count)
