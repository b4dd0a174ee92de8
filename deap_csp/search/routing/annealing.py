"""Simulated annealing on ruin and recreate. A rule may be broken at a price that adapts."""

from __future__ import annotations

import math

from deap_csp.compiler.network import Longs
from deap_csp.evaluation.moves import other_index
from deap_csp.jit.bits import at
from deap_csp.jit.chance import uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.search.routing.measuring import bring_up_to_date, tell_if_left_out
from deap_csp.search.routing.plan import clear, count_stops, start_of
from deap_csp.search.routing.recreate import recreate
from deap_csp.search.routing.ruin import any_seed, exchange, remove_strings
from deap_csp.search.routing.tables import FORBIDDEN, NOBODY
from deap_csp.search.routing.tuning import Tuning
from deap_csp.search.routing.walker import (
    Walker,
    begin_trial,
    draw,
    happens,
    make_pending,
    put_after,
    refresh_touched,
    undo_trial,
    unmeasure,
)
from deap_csp.state.evaluator import want
from deap_csp.state.trail import read

_SWAP_VEHICLES, _EXCHANGE, _CHOICE = Tuning.SWAP_VEHICLES, Tuning.EXCHANGE, Tuning.CHOICE
_QUANTILE, _TRACKING, _EAGER = Tuning.QUANTILE, Tuning.TRACKING, Tuning.EAGER
_RISE, _FALL, _PENALTY_RANGE = Tuning.RISE, Tuning.FALL, Tuning.PENALTY_RANGE
LOAD, FILL, MUTATE = range(3)


@kernel
def load(given: Walker, genes: Longs, choices: Longs, way: int) -> None:
    """Begin a walk at the routes of a genome. The stops that cannot stay as they are, are put in.

    With FILL, so are those that may be left out, if that pays. MUTATE makes one blind move.
    """
    walker, tables, plan, state = by_reference(given), given.tables, given.plan, given.state
    stops, last, state.n_unmeasured = count_stops(walker.tables), NOBODY, 0
    clear(walker.tables, walker.plan)
    begin_trial(walker)
    for gene in genes:
        if gene >= stops:
            last = start_of(walker.tables, gene - stops)
            walker.slow_prices[at(gene - stops)] = 0
            unmeasure(walker, gene - stops)
        elif last != NOBODY and tables.allowed[gene, plan.vehicles[at(last)]]:
            put_after(walker, gene, last)
            last = gene
    refresh_touched(walker)
    begin_trial(walker)
    if way == MUTATE:
        exchange(walker, draw(walker, stops), False)
    for stop in range(stops):
        tell_if_left_out(walker, stop)
        is_free = tables.allowed[stop, len(plan.routes)] and way != FILL
        if plan.vehicles[at(stop)] == NOBODY and not is_free:
            make_pending(walker, stop)
    for place in range(len(choices)):
        want(walker.evaluator, walker.targets.choices[at(place)], choices[at(place)])
    state.eagerness = state.thrift = 1.0
    recreate(walker, True)
    _judge(walker)
    state.best_violation, state.is_pending = 2**62, False
    _adopt(walker)


@subroutine
def _judge(walker: Walker) -> None:
    state, plan = walker.state, walker.plan
    if state.has_rest:
        bring_up_to_date(walker)
    state.trial_cost, state.trial_violation = plan.state.price + state.rest_cost, 0
    for total in plan.totals:
        state.trial_violation += min(total, 2**56)


@inline
def _adopt(walker: Walker) -> None:
    state, plan = walker.state, walker.plan
    state.cost, state.distance = state.trial_cost, plan.state.distance
    for kind in range(len(plan.totals)):
        walker.kept_totals[at(kind)] = plan.totals[at(kind)]
    if (state.trial_violation, state.cost) < (state.best_violation, state.best_cost):
        state.best_violation, state.best_cost = state.trial_violation, state.cost
        for node in range(len(plan.nexts)):
            walker.best[at(node)] = plan.nexts[at(node)]
        for place, variable in enumerate(walker.targets.choices):
            walker.best[at(len(plan.nexts) + place)] = read(walker.evaluator.trail, variable)
        plan.state.work += len(plan.nexts) >> 2


@inline
def _propose(walker: Walker) -> None:
    state, targets, seed = walker.state, walker.targets, any_seed(walker)
    begin_trial(walker)
    state.variable = NOBODY
    if len(targets.choices) and happens(walker, 2 * _CHOICE):
        place = draw(walker, len(targets.choices))
        state.variable, size = targets.choices[at(place)], targets.sizes[at(place)]
        state.former = read(walker.evaluator.trail, state.variable)
        index = other_index(walker.evaluator, size, state.former, size > 16)
        want(walker.evaluator, state.variable, min(max(index, 0), size - 1))
        if draw(walker, 2):
            return
    swaps_vehicles = state.has_kinds and happens(walker, _SWAP_VEHICLES)
    is_moved_only = happens(walker, 90) if state.is_blind else False
    if swaps_vehicles or is_moved_only or happens(walker, _EXCHANGE):
        exchange(walker, seed, swaps_vehicles)
    if not is_moved_only:
        remove_strings(walker, seed)
    state.thrift = uniform(walker.generator) ** 2 if happens(walker, _EAGER) else 1.0
    state.eagerness = 1 / (0.01 + uniform(walker.generator)) if happens(walker, 3 * _EAGER) else 1.0
    recreate(walker, False)


@inline
def _accepts(walker: Walker) -> bool:
    state, totals, kept = walker.state, walker.plan.totals, walker.kept_totals
    loss = (
        state.trial_cost
        - state.cost
        + state.guidance * (walker.plan.state.distance - state.distance)
    )
    is_even = True
    for kind in range(len(totals)):
        loss += walker.weights[at(kind)] * (totals[at(kind)] - kept[at(kind)])
        is_even &= totals[at(kind)] == kept[at(kind)]
    if state.asks and state.trial_violation:
        return state.best_violation > 0 and state.trial_violation <= kept.sum()
    if (state.trial_violation, state.trial_cost) < (state.best_violation, state.best_cost):
        return True
    if totals[FORBIDDEN] > kept[FORBIDDEN] or not loss < math.inf:
        return False
    if loss > 1e-9 * state.scale and is_even:
        step = max(_TRACKING, 1 / (1 + state.losses))
        state.scale *= math.exp(step * (_QUANTILE - (loss < state.scale))) if state.losses else 0.0
        state.scale, state.losses = state.scale or loss, state.losses + 1
    return loss <= -state.temperature * state.scale * math.log(1 - uniform(walker.generator))


@inline
def _adapt_penalties(walker: Walker) -> None:
    for kind in range(FORBIDDEN + 1, len(walker.weights)):
        factor = 1 + _RISE if walker.kept_totals[at(kind)] else 1 - _FALL
        weight, first = walker.weights[at(kind)] * factor, walker.first_weights[at(kind)]
        walker.weights[at(kind)] = min(
            max(weight, first * _PENALTY_RANGE**2), first / _PENALTY_RANGE
        )


@kernel
def anneal(given: Walker, work: int, trials: int) -> int:
    """Gives the number of trials.

    Where only Python knows the cost, it returns at each solution with `state.is_pending`.
    """
    walker, state = by_reference(given), given.state
    end = walker.plan.state.work + walker.evaluator.state.work + work
    for done in range(trials):
        if not state.is_pending:
            _propose(walker)
            _judge(walker)
            if state.asks and state.trial_violation == 0:
                state.is_pending = True
                return done
        state.is_pending = False
        if _accepts(walker):
            _adopt(walker)
        else:
            undo_trial(walker)
            if state.variable != NOBODY:
                want(walker.evaluator, state.variable, state.former)
            if state.has_rest:
                bring_up_to_date(walker)
        _adapt_penalties(walker)
        walker.plan.state.work += 150
        is_solved = state.stops_at_solution and state.best_violation == 0
        if is_solved or walker.plan.state.work + walker.evaluator.state.work >= end:
            return done + 1
    return trials


@kernel
def write_genes(nexts: Longs, stops: int, genes: Longs) -> None:
    place = 0
    for stop in range(stops):
        genes[at(place)] = stop
        place += nexts[at(stop)] == stop
    for vehicle in range(len(genes) - stops):
        genes[at(place)], node = stops + vehicle, nexts[at(stops + 2 * vehicle)]
        place += 1
        while node < stops:
            genes[at(place)], place, node = node, place + 1, nexts[at(node)]
