"""The last operand is the greatest of the others. A minimum is this on negated views."""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.views import LARGEST, Scale
from deap_csp.constraints.kind import RESULT, Layout, last_is_output, note_result
from deap_csp.jit.decorators import subroutine
from deap_csp.state.evaluator import Evaluator, any_position, held
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import Operand, Posted, operand_of
from deap_csp.state.trail import read

outputs = last_is_output


def lay_out(scales: Sequence[Scale], _: None) -> Layout:
    return Layout(tallies=1)


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, items = store.system, constraint.count - 1
    result = operand_of(system, constraint, items)
    low, high = bounds(store, result)
    least, most, reaching, last_reaching = -LARGEST, -LARGEST, 0, 0
    for position in range(items):
        item = operand_of(system, constraint, position)
        first, last = bounds(store, item)
        if last > high and not keep(store, item, first, high):
            return False
        least, most = max(least, first), max(most, last)
        if last >= low:
            reaching, last_reaching = reaching + 1, position
    spend(store, 4 * items)
    if reaching == 1 and not keep(store, operand_of(system, constraint, last_reaching), low, high):
        return False
    return keep(store, result, least, most)


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    greatest = -LARGEST
    for position in range(constraint.count - 1):
        greatest = max(greatest, held(evaluator, constraint, position))
    evaluator.state.work += constraint.count
    return note_result(evaluator, constraint, greatest)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    greatest = read(evaluator.trail, constraint.cell + RESULT)
    if operand.position == constraint.count - 1:
        return note_result(evaluator, constraint, greatest)
    if old >= greatest > new:
        return recount(evaluator, constraint)
    return note_result(evaluator, constraint, max(greatest, new))


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    """The greatest item half of the time, since only it can bring the maximum down."""
    if any_position(evaluator, 2):
        start = any_position(evaluator, constraint.count)
        greatest = read(evaluator.trail, constraint.cell + RESULT)
        for offset in range(constraint.count - 1):
            position = (start + offset) % (constraint.count - 1)
            if held(evaluator, constraint, position) == greatest:
                return position
    return any_position(evaluator, constraint.count)
