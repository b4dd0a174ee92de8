"""What `loads` and `travel` share: a level that changes along each route, and its outputs.

After the operands of `chains` come the outputs, which the parameter, a `Dimension`, lists. They are
functions of the others, whether or not those form routes. The propagators lean on `paths`.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from deap_csp.compiler.network import Longs
from deap_csp.compiler.primitives import Dimension, Output
from deap_csp.compiler.views import Scale
from deap_csp.constraints.chains import (
    FIRST_STOP,
    LINK,
    OWN,
    fact,
    note,
    read_held,
    scratch_for,
    sizes_of,
    trace_routes,
)
from deap_csp.constraints.kind import Layout
from deap_csp.jit.addresses import long_at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.state.evaluator import Evaluator, any_position, gap_to
from deap_csp.state.store import Store, bounds, keep
from deap_csp.state.system import Operand, Posted, System, datum, operand_of
from deap_csp.state.trail import write_untrailed

FAR = 2**56
LEVEL, USED, END, PEAK, DURATION = map(int, Output)
# The data have a header, and then rows as the scratch has: the position of each output or 0,
AMOUNT, EARLIEST, LATEST = range(5, 8)  # these of a place,
START, FINISH, BASE = range(8, 11)  # and these of a vehicle.
_PLACES, _MATRIX, _HEADER, _COLUMNS = 2, 3, 4, 11
_OUTPUTS = len(Output)  # in the scratch they come first among a kind's own facts
SPARE = OWN + _OUTPUTS


def lay_out(scales: Sequence[Scale], dimension: Dimension) -> Layout:
    """A layout never leaves its process, so it has the matrix by its address and not a copy."""
    depots, matrix, places = dimension.depots, dimension.matrix, len(dimension.amounts)
    stops, vehicles = depots.stops, len(depots.starts)
    rows = np.zeros((max(places, vehicles), _COLUMNS), dtype=np.int64)
    for position, (output, subject) in enumerate(dimension.outputs, 2 * stops):
        rows[subject, output] = position
    rows[:places, AMOUNT] = dimension.amounts
    rows[:places, EARLIEST], rows[:places, LATEST] = dimension.windows or (-FAR, FAR)
    rows[:vehicles, START], rows[:vehicles, FINISH] = depots.starts, depots.ends
    rows[:vehicles, BASE] = rows[depots.starts, EARLIEST].clip(0)
    assert matrix is None or (matrix.flags.c_contiguous and matrix.dtype == np.int64)
    header = stops, vehicles, places, 0 if matrix is None else matrix.ctypes.data
    data = np.concatenate([header, rows.ravel()])
    return Layout(data, cells=[0], scratch=scratch_for(stops, vehicles))


@inline
def given(system: System, constraint: Posted, row: int, column: int) -> int:
    return datum(system, constraint, _HEADER + _COLUMNS * row + column)


@inline
def transit(system: System, constraint: Posted, first: int, second: int) -> int:
    """How much the level rises from one place to the next, without any wait."""
    address, amount = datum(system, constraint, _MATRIX), given(system, constraint, first, AMOUNT)
    if address == 0:
        return amount
    return amount + long_at(address, first * datum(system, constraint, _PLACES) + second)


@inline
def output_bounds(store: Store, constraint: Posted, row: int, output: int) -> tuple[int, int]:
    position = given(store.system, constraint, row, output)
    if position == 0:
        return -FAR, FAR
    return bounds(store, operand_of(store.system, constraint, position))


@inline
def keep_output(
    store: Store, constraint: Posted, row: int, output: int, low: int, high: int
) -> bool:
    position = given(store.system, constraint, row, output)
    return position == 0 or keep(store, operand_of(store.system, constraint, position), low, high)


@subroutine
def _measure(system: System, constraint: Posted, facts: Longs) -> None:
    """From NEXT and OWNER to every output."""
    stops, vehicles = sizes_of(system, constraint)
    trace_routes(facts, stops, vehicles)
    for stop in range(stops):
        note(facts, stop, OWN + LEVEL, 0)
    for vehicle in range(vehicles):
        place, stop = given(system, constraint, vehicle, START), fact(facts, vehicle, FIRST_STOP)
        base = level = given(system, constraint, vehicle, BASE)
        peak, waited, delay = 0, 0, given(system, constraint, place, LATEST) - base
        note(facts, vehicle, OWN + USED, stop < stops)
        while stop < stops or place < stops:
            following = stop if stop < stops else given(system, constraint, vehicle, FINISH)
            arrival = level + transit(system, constraint, place, following)
            level = max(arrival, given(system, constraint, following, EARLIEST))
            peak, waited, place = max(peak, level), waited + level - arrival, following
            delay = min(delay, waited + max(0, given(system, constraint, place, LATEST) - level))
            if stop < stops:
                note(facts, stop, OWN + LEVEL, level)
                stop = fact(facts, stop, LINK)
        note(facts, vehicle, OWN + END, level)
        note(facts, vehicle, OWN + PEAK, peak)
        note(facts, vehicle, OWN + DURATION, level - base - min(delay, waited))


@subroutine
def keep_measured(store: Store, constraint: Posted) -> bool:
    """Once `read_chains` has found all fixed."""
    stops, vehicles = sizes_of(store.system, constraint)
    _measure(store.system, constraint, store.scratch)
    for row in range(max(stops, vehicles)):
        for output in range(_OUTPUTS):
            value = fact(store.scratch, row, OWN + output)
            if not keep_output(store, constraint, row, output, value, value):
                return False
    return True


@subroutine
def _lead(evaluator: Evaluator, constraint: Posted, is_afresh: bool) -> int:
    system = evaluator.system
    stops, vehicles = sizes_of(system, constraint)
    read_held(evaluator, constraint)
    _measure(system, constraint, evaluator.scratch)
    for row in range(max(stops, vehicles)):
        for output in range(_OUTPUTS):
            position = given(system, constraint, row, output)
            value = fact(evaluator.scratch, row, OWN + output)
            if position and is_afresh:
                operand = operand_of(system, constraint, position)
                write_untrailed(evaluator.trail, operand.variable, value - operand.offset)
            elif position:
                gap_to(evaluator, constraint, position, value)
    evaluator.state.work += 10 * (stops + vehicles)
    return 0


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    """It leads its outputs, so it always holds. No reader of them has been counted yet."""
    return _lead(evaluator, constraint, True)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    is_input = operand.position < 2 * datum(evaluator.system, constraint, 0)
    return _lead(evaluator, constraint, False) if is_input else 0


@subroutine
def culprit(evaluator: Evaluator, constraint: Posted) -> int:
    return any_position(evaluator, 2 * datum(evaluator.system, constraint, 0))
