"""No task runs in a break.

The operands are, task by task: start and length. No length is negative, and a task of length 0 may
lie anywhere. The parameters are the breaks: in order, apart, and each without its end.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, held, violation_of
from deap_csp.state.store import Store, bounds, keep, meets, spend
from deap_csp.state.system import Operand, Posted, System, count_up_to, datum, operand_of
from deap_csp.state.trail import read, write, write_untrailed

_START, _LENGTH, _TASK = range(3)
# Data: the number of gaps around the breaks, the beginning of each gap, and the end of each.
# Cells: by task, whether it has changed. Tallies: by task, its share of the violation.


def lay_out(scales: Sequence[Scale], breaks: Sequence[tuple[int, int]]) -> Layout:
    begins, ends = zip(*breaks)
    lengths = sorted(scale.high for scale in scales[_LENGTH::_TASK])
    data = [len(breaks) + 1, -2 * LARGEST, *ends, *begins, 2 * LARGEST]
    return Layout(
        data, [1] * len(lengths), len(lengths), 0, max(1, lengths[len(lengths) // 2] // 2)
    )


@inline
def _gap_at(system: System, constraint: Posted, time: int) -> int:
    """The last gap that begins by this time."""
    return count_up_to(system, constraint.constants + 1, datum(system, constraint, 0), 1, time) - 1


@inline
def _ends_of(system: System, constraint: Posted, gap: int) -> tuple[int, int]:
    gaps = datum(system, constraint, 0)
    return datum(system, constraint, 1 + gap), datum(system, constraint, 1 + gaps + gap)


@subroutine
def notice(store: Store, constraint: Posted, operand: Operand) -> bool:
    write_untrailed(store.trail, constraint.cell + operand.position // _TASK, 1)
    return True


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    spend(store, constraint.count // _TASK)
    for task in range(constraint.count // _TASK):
        if read(store.trail, constraint.cell + task):
            write_untrailed(store.trail, constraint.cell + task, 0)
            if not _fit(store, constraint, task):
                return False
    return True


@inline
def _fit(store: Store, constraint: Posted, task: int) -> bool:
    """The first and the last start must have room, and some start for the greatest length."""
    system = store.system
    start = operand_of(system, constraint, _TASK * task + _START)
    length = operand_of(system, constraint, _TASK * task + _LENGTH)
    (first, last), (least, most) = bounds(store, start), bounds(store, length)
    first_gap, last_gap = _gap_at(system, constraint, first), _gap_at(system, constraint, last)
    earliest, latest, room = LARGEST, -LARGEST, 0
    for gap in range(first_gap, last_gap + 1):
        begins, ends = _ends_of(system, constraint, gap)
        begins = max(begins, first)
        spend(store, 10)
        if meets(store, start, begins, min(last, ends - max(least, 1))):
            earliest, room = min(earliest, begins), max(room, ends - begins)
            if room >= most:
                break
    if not keep(store, length, 0, min(room, most)):
        return False
    for gap in range(last_gap, first_gap - 1, -1):
        begins, ends = _ends_of(system, constraint, gap)
        latest = min(last, ends - least)
        if least == 0 or meets(store, start, max(begins, first), latest):
            break
    return least == 0 or keep(store, start, earliest, latest)


@subroutine
def _trespass(evaluator: Evaluator, constraint: Posted, task: int) -> int:
    """How far the task must move to clear the first break that it meets."""
    start = held(evaluator, constraint, _TASK * task + _START)
    length = held(evaluator, constraint, _TASK * task + _LENGTH)
    gap = _gap_at(evaluator.system, constraint, start)
    overrun = start + length - _ends_of(evaluator.system, constraint, gap)[1]
    evaluator.state.work += 10
    if length == 0 or overrun <= 0:
        return 0
    return min(overrun, _ends_of(evaluator.system, constraint, gap + 1)[0] - start, 2**31)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    total = 0
    for task in range(constraint.count // _TASK):
        share = _trespass(evaluator, constraint, task)
        write_untrailed(evaluator.trail, constraint.cell + task, share)
        total += share
    return total


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    task = operand.position // _TASK
    others = violation_of(evaluator, constraint.number) - read(
        evaluator.trail, constraint.cell + task
    )
    share = _trespass(evaluator, constraint, task)
    write(evaluator.trail, constraint.cell + task, share)
    return others + share


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    tasks = constraint.count // _TASK
    task = any_position(evaluator, tasks)
    for _ in range(tasks):
        if read(evaluator.trail, constraint.cell + task):
            break
        task = (task + 1) % tasks
    return _TASK * task + any_position(evaluator, _TASK)
