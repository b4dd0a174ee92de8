"""What `cumulative`, whose operands it has, implies: the tasks that must lie within a window of
time take no more than its area.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints import cumulative
from deap_csp.constraints.cumulative import END, HEIGHT, LENGTH, START, TASK, least_of, most_of
from deap_csp.constraints.kind import Layout
from deap_csp.jit.decorators import subroutine
from deap_csp.state.store import Store, keep, spend
from deap_csp.state.system import Posted, operand_of
from deap_csp.state.trail import read

IS_COSTLY = True


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    """The cells hold the tasks' last ends in order, as places in the scratch."""
    return Layout(cells=range(2 * END + 1, 2 * len(scales), 2 * TASK), scratch=2 * len(scales))


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    tasks = constraint.count // TASK
    cumulative.note_bounds(store, constraint)
    cumulative.sort_by_bound(store, constraint, tasks)
    capacity, needed = most_of(store, tasks, 0), 0
    spend(store, 2 * tasks * tasks)
    for first in range(tasks):
        opens, area = least_of(store, first, START), 0
        for place in range(tasks):
            task = read(store.trail, constraint.cell + place) // (2 * TASK)
            width = most_of(store, task, END) - opens
            if least_of(store, task, START) >= opens and least_of(store, task, LENGTH) > 0:
                area += least_of(store, task, LENGTH) * least_of(store, task, HEIGHT)
                if width > 0 and area > needed * width:
                    needed = -(-area // width)
        if needed > capacity:
            return False
    return keep(store, operand_of(store.system, constraint, TASK * tasks), needed, LARGEST)
