"""Weighted min-conflicts on n-ary constraints: repair a violated one by a new value or a swap.

As in Morris's breakout method, a constraint that no move repairs at a gain gains in weight.
Other walks leave the weights alone and now and then make a worse move, as WalkSAT does.
"""

from __future__ import annotations

import random
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.nary import NaryNetwork
from deap_csp.compiler.network import Ints, Longs
from deap_csp.evaluation.evaluators import new_evaluator
from deap_csp.evaluation.moves import (
    LEAP,
    NO_VARIABLE,
    any_violated,
    free_culprit,
    is_candidate,
    keep_move,
    make_move,
    other_index,
    settle,
    start_from,
    take_back,
)
from deap_csp.jit.addresses import NO_ADDRESS, invoke
from deap_csp.jit.bits import at
from deap_csp.jit.chance import new_seed, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.pulse import paced
from deap_csp.search.local.move_tables import move_tables_of
from deap_csp.search.local.mover import (
    NO_PLACE,
    Mover,
    any_place,
    differing_place,
    draw,
    index_for,
    new_mover,
    symbol_held,
)
from deap_csp.search.local.tuning import Tuning
from deap_csp.search.local.walk import Walk, begin, goes_on, new_walk, note_move, save_if_best
from deap_csp.state.domains import WIDE
from deap_csp.state.evaluator import NO_LEADER, Evaluator, any_position, violation_of
from deap_csp.state.trail import read

_CULPRITS, _VALUES, _SWAPS = Tuning.CULPRITS, Tuning.VALUES, Tuning.SWAPS
_NARY_TENURE, _MOST_STUCK = Tuning.NARY_TENURE, Tuning.MOST_STUCK
_SWEPT_AT_ONCE = 256
_NO_MOVE = 1e300
_TIE = 1e-9


class NaryWalk(NamedTuple):
    walk: Walk
    evaluator: Evaluator
    free_from: Longs  # by variable: the step at which it may move again
    best: Any  # the best move of this step so far
    settings: Any
    """The chances of a worsening move and of trying more than swaps, and how long it is `stuck`."""


def new_nary_walk(network: NaryNetwork) -> NaryWalk:
    evaluator = new_evaluator(network, users_follow=True)
    evaluator.generator[0] = new_seed()
    return NaryWalk(
        walk=new_walk(network, 0),
        evaluator=evaluator,
        free_from=np.zeros(network.n_variables, dtype=np.int64),
        best=record(change=0.0, ties=0, variable=0, index=0, other=0, others_index=0),
        settings=record(noise=0.0, new_values=1.0, stuck=0),
    )


def mover_for(search: NaryWalk, network: NaryNetwork) -> Mover:
    return new_mover(search.evaluator, network.derived(move_tables_of))


def vary_settings(search: NaryWalk) -> None:
    """Weights suit many small constraints, and noise a few n-ary ones that pull apart."""
    is_noisy = not search.settings.noise and random.random() < Tuning.NOISY
    search.settings.noise = random.choice(Tuning.NOISES) if is_noisy else 0.0
    search.settings.new_values = random.choice(Tuning.NEW_VALUES) if is_noisy else 1.0


def swept_values(network: NaryNetwork, order: Ints) -> Ints:
    """From random values, each variable in this order moves to the best that it tries."""
    search = new_nary_walk(network)
    for start in paced(range(0, len(order), _SWEPT_AT_ONCE)):
        _sweep(search, order[start : start + _SWEPT_AT_ONCE])
    network.checks += int(search.evaluator.state.checks)
    return search.walk.values


@kernel
def _sweep(given: NaryWalk, order: Ints) -> None:
    search = by_reference(given)
    walk, best = search.walk, search.best
    if walk.state.is_new:
        for variable in range(len(walk.values)):
            walk.values[variable] = any_position(search.evaluator, walk.sizes[variable])
        _start(search)
    for variable in order:
        if search.evaluator.leader[variable] == NO_LEADER:
            best.change, best.ties = _NO_MOVE, 0
            _try_values(search, np.int64(variable))  # type: ignore[arg-type]
            if best.change < -_TIE:
                _make_best(search)


@kernel
def walk_nary(given: NaryWalk, moving: Mover, steps: int, work: int) -> None:
    """Walk for at most this many steps and about this much work. `moving` shares the evaluator."""
    search, mover = by_reference(given), by_reference(moving)
    walk, evaluator, settings = search.walk, search.evaluator, search.settings
    state = walk.state
    if state.is_new:
        _start(search)
    last_step, work_limit = state.steps + steps, state.work + work
    _book(search)
    while goes_on(walk, last_step, work_limit):
        state.steps += 1
        violated = any_violated(evaluator)
        if _leaps(search, violated):
            _book(search)
            continue
        best = search.best
        best.change, best.ties, former = _NO_MOVE, 0, NO_VARIABLE
        for _ in range(_CULPRITS):
            variable = free_culprit(evaluator, violated)
            if variable in (NO_VARIABLE, former) or search.free_from[variable] > state.steps:
                continue
            former = variable
            if uniform(evaluator.generator) < settings.new_values:
                _try_values(search, variable)
            if walk.first_word[at(variable)] == WIDE:
                _try_jumps(search, variable, violated)
            _try_swaps(search, mover, variable)
            if best.change < -_TIE:
                break
        settings.stuck = settings.stuck + 1 if evaluator.state.n_violated == 1 else 0
        if settings.stuck > _MOST_STUCK and former != NO_VARIABLE:
            _kick(search, former)
        elif _accepts(search, best.change):
            _make_best(search)
        elif settings.noise == 0:
            evaluator.weights[at(violated)] += 1.0 / evaluator.units[at(violated)]
            if former != NO_VARIABLE:
                search.walk.picks[at(former)] += 1
        _book(search)


@inline
def _kick(search: NaryWalk, variable: int) -> None:
    """More weight is no way out where each move takes the last violation further off."""
    best, search.settings.stuck = search.best, 0
    best.index = any_position(search.evaluator, search.walk.sizes[at(variable)])
    best.variable, best.other = variable, NO_VARIABLE
    if is_candidate(search.walk, variable, best.index):
        _make_best(search)


@inline
def _accepts(search: NaryWalk, change: float) -> bool:
    chance = search.settings.noise
    if change < _TIE:
        chance = 1.0 if change < -_TIE or chance else 0.5
    return change < _NO_MOVE and uniform(search.evaluator.generator) < chance


@subroutine
def _start(search: NaryWalk) -> None:
    walk, evaluator = search.walk, search.evaluator
    total = start_from(evaluator, walk.values)
    for variable in range(len(walk.values)):
        walk.values[variable], search.free_from[variable] = read(evaluator.trail, variable), 0
    for number in range(len(evaluator.weights)):
        evaluator.weights[number] = _first_weight(evaluator, number)
    begin(walk, total)


@inline
def _first_weight(evaluator: Evaluator, number: int) -> float:
    """What may only break a symmetry weighs nothing, until a leap fails to repair it for free."""
    leap = evaluator.hooks[evaluator.system.constraints[at(number)].kind, LEAP]
    return (leap == NO_ADDRESS) / evaluator.units[at(number)]


@inline
def _leaps(search: NaryWalk, violated: int) -> bool:
    evaluator = search.evaluator
    constraint = evaluator.system.constraints[at(violated)]
    if evaluator.hooks[constraint.kind, LEAP] == NO_ADDRESS:
        return False
    invoke(evaluator.hooks[constraint.kind, LEAP], (evaluator, constraint))
    if settle(evaluator) < _TIE and violation_of(evaluator, violated) == 0:
        _keep(search)
        return True
    take_back(evaluator)
    return False


@inline
def _book(search: NaryWalk) -> None:
    state, spent = search.walk.state, search.evaluator.state
    state.work += 20 + spent.work
    state.checks += spent.checks
    spent.work = spent.checks = 0


@subroutine
def _try_values(search: NaryWalk, variable: int) -> None:
    """All of a few values. Of many, some at random and some near."""
    evaluator, size = search.evaluator, search.walk.sizes[at(variable)]
    current = read(evaluator.trail, variable)
    for trial in range(min(size, _VALUES)):
        index = other_index(evaluator, size, current, size > _VALUES) if size > _VALUES else trial
        if index != current and is_candidate(search.walk, variable, index):
            _try(search, variable, index, NO_VARIABLE, 0)


@subroutine
def _try_jumps(search: NaryWalk, variable: int, violated: int) -> None:
    """As far as would repair the constraint, if each step helped as much as the first."""
    evaluator, last = search.evaluator, search.walk.sizes[at(variable)] - 1
    current, violation = read(evaluator.trail, variable), violation_of(evaluator, violated)
    for sign in (-1, 1):
        if 0 <= current + sign <= last:
            make_move(evaluator, variable, current + sign, NO_VARIABLE, 0)
            slope = violation - violation_of(evaluator, violated)
            take_back(evaluator)
            if slope > 0:
                index = min(max(current - sign * (-violation // slope), 0), last)
                _try(search, variable, index, NO_VARIABLE, 0)


@inline
def _try_swaps(search: NaryWalk, mover: Mover, variable: int) -> None:
    """With a variable on one of its lines, which a new value would disturb and a swap may not."""
    walk, tables, swaps = search.walk, mover.tables, _SWAPS
    mover.move.before = symbol_held(mover, variable)
    for _ in range(4 * swaps):
        place = differing_place(mover, any_place(mover, draw(mover, len(tables.strides)), variable))
        if place == NO_PLACE:
            continue
        other = tables.members[at(place)]
        index = index_for(mover, variable, symbol_held(mover, other))
        others_index = index_for(mover, other, mover.move.before)
        is_free = search.free_from[at(other)] <= walk.state.steps
        if (
            is_free
            and is_candidate(walk, variable, index)
            and is_candidate(walk, other, others_index)
        ):
            _try(search, variable, index, other, others_index)
            swaps -= 1
            if swaps == 0:
                break


@subroutine
def _try(search: NaryWalk, variable: int, index: int, other: int, others_index: int) -> None:
    evaluator, best = search.evaluator, search.best
    change = make_move(evaluator, variable, index, other, others_index)
    take_back(evaluator)
    if change < best.change + _TIE:
        best.ties = 1 if change < best.change - _TIE else best.ties + 1
        if any_position(evaluator, best.ties) == 0:
            best.change, best.variable, best.index = change, variable, index
            best.other, best.others_index = other, others_index


@subroutine
def _make_best(search: NaryWalk) -> None:
    best = search.best
    make_move(search.evaluator, best.variable, best.index, best.other, best.others_index)
    _keep(search)


@subroutine
def _keep(search: NaryWalk) -> None:
    walk, evaluator, trail = search.walk, search.evaluator, search.evaluator.trail
    for entry in range(0, trail.state.top, 2):
        variable = trail.journal[at(entry)]
        if variable < len(walk.values):
            walk.values[at(variable)] = read(trail, variable)
            tenure = any_position(evaluator, _NARY_TENURE + 1)
            search.free_from[at(variable)] = walk.state.steps + 1 + tenure
            note_move(walk, variable)
    keep_move(evaluator)
    walk.state.violations = evaluator.state.total
    save_if_best(walk)
