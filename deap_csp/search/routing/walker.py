"""All that the kernels of one search on routes share, and a trial that can be taken back."""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.compiler.network import Flags, Floats, Ints, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.chance import below
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.routing.plan import Plan, link, refresh, unlink
from deap_csp.search.routing.tables import NOBODY, Slow, Tables
from deap_csp.state.evaluator import Evaluator


class Targets(NamedTuple):
    """What moves choose among."""

    neighbours: Ints  # [stop, rank], the stop itself first
    first_partner: Longs  # by stop
    partners: Longs  # the stops with which it shares a rule of the rest
    is_guided: Flags  # by stop: whether a slow quantity depends on where it goes
    owners: Longs  # by variable of the evaluator: the node whose quantity it is, or NOBODY
    first_of_kind: Longs
    fleet: Longs  # the vehicles, by kind
    sort_keys: Longs  # [way, stop]: orders in which to put stops back
    choices: Longs  # the other variables that are searched
    sizes: Longs  # by choice


class Walker(NamedTuple):
    tables: Tables
    slow: Slow
    targets: Targets
    plan: Plan
    evaluator: Evaluator
    journal: Longs  # pairs: a stop, and the node that it came after or NOBODY if it was put in
    touched: Longs  # the vehicles whose routes the trial has changed
    unmeasured: Longs  # those that have changed since the rest heard of them
    pending: Longs  # the stops that the trial has yet to put back
    marks: Longs  # by stop and then by vehicle: a stamp
    positions: Longs  # at which the present stop could go
    losses: Floats  # [by position, its fast cost or what it is expected to cost in all]
    slow_prices: Floats  # by vehicle
    weights: Floats  # by kind of excess: its penalty
    first_weights: Floats
    kept_totals: Longs  # by kind of excess, before the trial
    best: Longs  # the nexts, and then the choices
    generator: Longs
    state: Any


@inline
def draw(walker: Walker, bound: int) -> int:
    return below(walker.generator, bound)


@inline
def happens(walker: Walker, per_cent: int) -> bool:
    return below(walker.generator, 100) < per_cent


@inline
def begin_trial(walker: Walker) -> None:
    state = walker.state
    state.trial = state.stamp = state.stamp + 1
    state.journalled = state.n_touched = state.n_pending = 0


@inline
def is_touched(walker: Walker, vehicle: int) -> bool:
    return walker.plan.routes[at(vehicle)].stamp == walker.state.trial


@inline
def is_pending(walker: Walker, stop: int) -> bool:
    return walker.marks[at(stop)] == walker.state.trial


@inline
def unmeasure(walker: Walker, vehicle: int) -> None:
    route = walker.plan.routes[at(vehicle)]
    if len(walker.slow.families) and not route.is_unmeasured:
        route.is_unmeasured, walker.unmeasured[at(walker.state.n_unmeasured)] = True, vehicle
        walker.state.n_unmeasured += 1


@inline
def _note(walker: Walker, stop: int, former: int, vehicle: int) -> None:
    state = walker.state
    walker.journal[at(state.journalled)], walker.journal[at(state.journalled + 1)] = stop, former
    state.journalled += 2
    unmeasure(walker, vehicle)
    if not is_touched(walker, vehicle):
        walker.plan.routes[at(vehicle)].stamp = state.trial
        walker.touched[at(state.n_touched)] = vehicle
        state.n_touched += 1


@subroutine
def put_after(walker: Walker, stop: int, node: int) -> None:
    _note(walker, stop, NOBODY, walker.plan.vehicles[at(node)])
    link(walker.tables, walker.plan, stop, node)


@subroutine
def take_out(walker: Walker, stop: int) -> None:
    _note(walker, stop, walker.plan.previous[at(stop)], walker.plan.vehicles[at(stop)])
    unlink(walker.tables, walker.plan, stop)


@inline
def make_pending(walker: Walker, stop: int) -> None:
    """Whether it is on a route or left out."""
    if not is_pending(walker, stop):
        if walker.plan.vehicles[at(stop)] != NOBODY:
            take_out(walker, stop)
        walker.marks[at(stop)] = walker.state.trial
        walker.pending[at(walker.state.n_pending)] = stop
        walker.state.n_pending += 1


@inline
def refresh_touched(walker: Walker) -> None:
    for place in range(walker.state.n_touched):
        vehicle = walker.touched[at(place)]
        if walker.plan.routes[at(vehicle)].is_stale:
            refresh(walker.tables, walker.plan, vehicle)


@inline
def undo_trial(walker: Walker) -> None:
    for entry in range(walker.state.journalled - 2, -2, -2):
        stop, former = walker.journal[at(entry)], walker.journal[at(entry + 1)]
        if former == NOBODY:
            unlink(walker.tables, walker.plan, stop)
        else:
            link(walker.tables, walker.plan, stop, former)
    for place in range(walker.state.n_touched):
        unmeasure(walker, walker.touched[at(place)])
    refresh_touched(walker)
