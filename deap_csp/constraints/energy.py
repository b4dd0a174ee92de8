"""What `cumulative`, whose operands it has, implies: the tasks that must lie within a window of
time take no more than its area.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.cumulative import (
    END,
    HEIGHT,
    LENGTH,
    START,
    TASK,
    least_of,
    most_of,
    note_bounds,
)
from deap_csp.constraints.kind import Kind, Layout
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.store import Store, keep, spend
from deap_csp.state.system import Posted, operand_of
from deap_csp.state.trail import read, write_untrailed


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    """The cells hold the tasks in the order of their last ends."""
    return Layout(cells=range(len(scales) // TASK), scratch=2 * len(scales))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    tasks = constraint.count // TASK
    note_bounds(store, constraint)
    _sort_by_end(store, constraint)
    capacity, needed = most_of(store, tasks, 0), 0
    spend(store, 2 * tasks * tasks)
    for first in range(tasks):
        opens, area = least_of(store, first, START), 0
        for place in range(tasks):
            task = read(store.trail, constraint.cell + place)
            width = most_of(store, task, END) - opens
            if least_of(store, task, START) >= opens and least_of(store, task, LENGTH) > 0:
                area += least_of(store, task, LENGTH) * least_of(store, task, HEIGHT)
                if width > 0 and area > needed * width:
                    needed = -(-area // width)
        if needed > capacity:
            return False
    return keep(store, operand_of(store.system, constraint, TASK * tasks), needed, LARGEST)


@inline
def _sort_by_end(store: Store, constraint: Posted) -> None:
    trail, order = store.trail, constraint.cell
    for place in range(1, constraint.count // TASK):
        task, hole = read(trail, order + place), place
        end = most_of(store, task, END)
        while hole > 0 and most_of(store, read(trail, order + hole - 1), END) > end:
            write_untrailed(trail, order + hole, read(trail, order + hole - 1))
            hole -= 1
        write_untrailed(trail, order + hole, task)


KIND = Kind(propagate, is_costly=True, lay_out=lay_out)
