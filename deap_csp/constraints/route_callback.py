"""As `callback`, for a Python function that also reads the stops of some vehicles.

The operands of `chains` come first. The parameter is a `RouteCallback`, which gets the values of
the other operands, and then each of those routes with the number of stops after it.
"""

from __future__ import annotations

from collections.abc import Sequence

from deap_csp.compiler.network import Longs
from deap_csp.compiler.routing.callbacks import RouteCallback
from deap_csp.compiler.views import Scale
from deap_csp.constraints.chains import (
    FIRST_STOP,
    LINK,
    NEXT,
    OWNER,
    can_be,
    fact,
    note,
    scratch_for,
    sizes_of,
    successor_of,
    trace_routes,
    vehicle_of,
)
from deap_csp.constraints.kind import Layout, last_is_output
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.interpreter import ask
from deap_csp.state.evaluator import NO_LEADER, Evaluator, gap_to, held
from deap_csp.state.store import Store, bounds, keep, spend
from deap_csp.state.system import ON_REMOVAL, Operand, Posted, System, datum, operand_of, value_at
from deap_csp.state.trail import read, write, write_untrailed

EVENT = ON_REMOVAL
IS_COSTLY = True
outputs = last_is_output

# Data. The arguments lie in the scratch from the place that _ARGUMENTS gives.
_ADDRESS, _WORK, _ARGUMENTS, _ROUTES, _VEHICLES = range(2, 7)
_TRUTH, _LAST_ARGUMENTS = range(2)  # tallies


def lay_out(scales: Sequence[Scale], callback: RouteCallback) -> Layout:
    sizes, vehicles = callback.sizes, callback.vehicles
    first, most = scratch_for(*sizes), len(scales) - sizes[0] + len(vehicles)
    data = [*sizes, id(callback), callback.work, first, len(vehicles), *vehicles]
    return Layout(data, tallies=_LAST_ARGUMENTS + most, scratch=first + most)


@subroutine
def _add_routes(system: System, constraint: Posted, facts: Longs, end: int) -> int:
    """After the arguments up to `end`. Gives their new end."""
    stops, vehicles = sizes_of(system, constraint)
    trace_routes(facts, stops, vehicles)
    for place in range(datum(system, constraint, _ROUTES)):
        stop = fact(facts, datum(system, constraint, _VEHICLES + place), FIRST_STOP)
        while stop < stops:
            facts[at(end)] = stop
            stop, end = fact(facts, stop, LINK), end + 1
        facts[at(end)] = stops
        end += 1
    return end


@subroutine
def propagate(store: Store, constraint: Posted) -> bool:
    system, facts = store.system, store.scratch
    (stops, vehicles), first = sizes_of(system, constraint), datum(system, constraint, _ARGUMENTS)
    spend(store, 8 * stops)
    for stop in range(stops):
        after, most = bounds(store, successor_of(store, constraint, stop))
        owner, last = bounds(store, vehicle_of(store, constraint, stop))
        for place in range(
            0 if after == most and owner == last else datum(system, constraint, _ROUTES)
        ):
            vehicle = datum(system, constraint, _VEHICLES + place)
            if can_be(store, vehicle_of(store, constraint, stop), vehicle):
                return True
        note(facts, stop, NEXT, after)
        note(facts, stop, OWNER, owner if owner == last else vehicles)
    end = first
    for position in range(2 * stops, constraint.count - 1):
        least, most = bounds(store, operand_of(system, constraint, position))
        if least < most:
            return True
        facts[at(end)] = least
        end += 1
    end = _add_routes(system, constraint, facts, end)
    spend(store, datum(system, constraint, _WORK))
    truth = ask(datum(system, constraint, _ADDRESS), facts[first:], end - first)
    return keep(store, operand_of(system, constraint, constraint.count - 1), truth, truth)


@inline
def _coming(evaluator: Evaluator, constraint: Posted, position: int) -> int:
    """What an operand is once the move is made, so that Python sees no half of a move."""
    operand = operand_of(evaluator.system, constraint, position)
    variable = at(operand.variable)
    if (
        operand.extent > 1
        and evaluator.queued[variable]
        and evaluator.leader[variable] == NO_LEADER
    ):
        return value_at(evaluator.system, operand, evaluator.wanted[variable])
    return held(evaluator, constraint, position)


@subroutine
def _judge(evaluator: Evaluator, constraint: Posted, is_afresh: bool) -> int:
    system, facts, trail = evaluator.system, evaluator.scratch, evaluator.trail
    stops, first = sizes_of(system, constraint)[0], datum(system, constraint, _ARGUMENTS)
    for stop in range(stops):
        note(facts, stop, NEXT, _coming(evaluator, constraint, stop))
        note(facts, stop, OWNER, _coming(evaluator, constraint, stops + stop))
    end, is_new = first, is_afresh
    for position in range(2 * stops, constraint.count - 1):
        facts[at(end)] = _coming(evaluator, constraint, position)
        end += 1
    end = _add_routes(system, constraint, facts, end)
    for place in range(end - first):
        cell, argument = constraint.cell + _LAST_ARGUMENTS + place, facts[at(first + place)]
        if is_afresh:
            write_untrailed(trail, cell, argument)
        elif read(trail, cell) != argument:
            write(trail, cell, argument)
            is_new = True
    evaluator.state.work += 10 * stops + is_new * datum(system, constraint, _WORK)
    if is_new:
        truth = ask(datum(system, constraint, _ADDRESS), facts[first:], end - first)
        write(trail, constraint.cell + _TRUTH, truth)
    return gap_to(
        evaluator, constraint, constraint.count - 1, read(trail, constraint.cell + _TRUTH)
    )


@subroutine
def recount(evaluator: Evaluator, constraint: Posted) -> int:
    return _judge(evaluator, constraint, True)


@subroutine
def shift(evaluator: Evaluator, constraint: Posted, operand: Operand, old: int, new: int) -> int:
    system, position, last = evaluator.system, operand.position, constraint.count - 1
    stops = sizes_of(system, constraint)[0]
    matters = 2 * stops <= position < last
    if position < stops:
        old, new = (
            held(evaluator, constraint, stops + position),
            _coming(evaluator, constraint, stops + position),
        )
    for place in range(datum(system, constraint, _ROUTES) if position < 2 * stops else 0):
        vehicle = datum(system, constraint, _VEHICLES + place)
        matters = matters or vehicle in (old, new)
    if matters:
        return _judge(evaluator, constraint, False)
    return gap_to(evaluator, constraint, last, read(evaluator.trail, constraint.cell + _TRUTH))
