"""From a decoded plan to values, and to what the rest of the problem makes of those."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Ints, Longs
from deap_csp.compiler.scheduling.schedule import Schedule
from deap_csp.evaluation.moves import keep_move, settle
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import records
from deap_csp.jit.references import by_reference
from deap_csp.pulse import paced
from deap_csp.search.scheduling.decoder import Plan
from deap_csp.search.scheduling.tables import NOBODY, Layout
from deap_csp.search.scheduling.timelines import first_above
from deap_csp.state.evaluator import NO_LEADER, Evaluator, cost_of, want
from deap_csp.state.trail import read

_INPUT_FIELDS = (
    "variable",
    "task",  # that settles it; NOBODY for a choice
    "stride",  # 0 if the data list its starts and then their indices
    "bases",  # a place in the data
    "extent",
)


class Inputs(NamedTuple):
    """The variables of the user's that the rest does not work out from others."""

    all: Any
    watched: Any  # those that the rest reads
    data: Longs
    unit_cost: int  # 1 if the rest has a cost


def inputs_of(schedule: Schedule, layout: Layout, evaluator: Evaluator) -> Inputs:
    rest, rows, parts, length = schedule.rest, [], [], 0
    places: dict[Any, int] = {}
    for variable, size in enumerate(paced(rest.sizes.tolist())):
        if (anchor := schedule.anchors.get(variable)) is None:
            if evaluator.leader[variable] == NO_LEADER:
                rows.append((variable, NOBODY, 0, 0, size))
            continue
        task, stride, bases, indices = anchor
        if (key := tuple(bases) if indices is None else id(indices)) not in places:
            starts: Any = schedule.tasks[task].starts
            parts.append(bases if indices is None else np.concatenate([starts, indices]))
            places[key], length = length, length + len(parts[-1])
        rows.append((variable, layout.numbers[task], stride, places[key], size))
    inputs = records(_INPUT_FIELDS, rows)
    is_watched = np.diff(evaluator.system.first_watch)[inputs.variable] > 0
    data = np.concatenate([*parts, [0]], dtype=np.int64)
    return Inputs(inputs, inputs[is_watched], data, int(rest.is_priced))


@inline
def _index_at(inputs: Inputs, each: Any, start: int, mode: int) -> int:
    """The nearest, for a task that is too late."""
    if each.stride == 0:
        place = first_above(inputs.data, each.bases, each.extent, start - 1)
        return inputs.data[at(place + each.extent)]
    return min(max(inputs.data[at(each.bases + mode)] + each.stride * start, 0), each.extent - 1)


@inline
def _index_of(inputs: Inputs, each: Any, plan: Plan) -> int:
    if each.task == NOBODY:
        return plan.values[at(each.variable)]
    return _index_at(inputs, each, plan.starts[at(each.task)], plan.modes[at(each.task)])


@subroutine
def _settled_cost(inputs: Inputs, evaluator: Evaluator) -> int:
    settle(evaluator)
    keep_move(evaluator)
    return inputs.unit_cost * cost_of(evaluator) if inputs.unit_cost else 0


@inline
def violation_and_cost(inputs: Inputs, evaluator: Evaluator, plan: Plan) -> tuple[int, int]:
    """Of the rest. Only the constraints on what has changed since the last plan hear of it."""
    for each in inputs.watched:
        want(evaluator, each.variable, _index_of(inputs, each, plan))
    evaluator.state.work += 2 * len(inputs.watched)
    cost = _settled_cost(inputs, evaluator)
    return evaluator.state.total, cost


@kernel
def express(inputs: Inputs, state: Evaluator, plan: Plan, values: Ints) -> None:
    """Fill in the user's variables."""
    own, evaluator, decoded = by_reference(inputs), by_reference(state), by_reference(plan)
    violation_and_cost(own, evaluator, decoded)
    for variable in range(len(values)):
        values[variable] = read(evaluator.trail, variable)
    for each in inputs.all:
        values[each.variable] = _index_of(own, each, decoded)


@inline
def _cost_at(inputs: Inputs, evaluator: Evaluator, each: Any, start: int) -> int:
    want(evaluator, each.variable, _index_at(inputs, each, start, 0))
    return _settled_cost(inputs, evaluator)


@kernel
def probe(given: Inputs, state: Evaluator, windows: Longs, slopes: Any) -> None:
    """Narrow each watched task's window to the starts at which the rest is cheapest.

    That is exact for a cost that falls and then rises. `slopes` gets the cost of going further.
    """
    inputs, evaluator = by_reference(given), by_reference(state)
    for each in given.watched:
        if each.task == NOBODY:
            continue
        before = read(evaluator.trail, each.variable)
        low, latest = windows[each.task, 0], windows[each.task, 1]
        least = 0
        for side in range(2):
            high = latest
            while low < high:
                middle = (low + high) >> 1
                next_cost = _cost_at(inputs, evaluator, each, middle + 1)
                cost = least if side else _cost_at(inputs, evaluator, each, middle) - 1
                low, high = (middle + 1, high) if next_cost <= cost else (low, middle)
            windows[each.task, side] = low
            dearer = _cost_at(inputs, evaluator, each, min(low + side, latest))
            slopes[each.task] += side * (dearer - least)
            least = dearer
        want(evaluator, each.variable, before)
        _settled_cost(inputs, evaluator)
