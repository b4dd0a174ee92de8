"""The walk for n-ary constraints: mend a random violated one, by a new value or by a swap.

As in Morris's breakout method, a constraint that no move mends at a gain weighs more from then on.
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
    free_culprit,
    keep_move,
    make_move,
    settle,
    start_from,
    take_back,
)
from deap_csp.jit.addresses import NO_ADDRESS, invoke
from deap_csp.jit.bits import at, bit, has_bit
from deap_csp.jit.chance import below, new_seed, uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.pulse import paced
from deap_csp.search.local.walk import Walk, begin, goes_on, new_walk, note_move, save_if_best
from deap_csp.state.domains import all_values, word_starts
from deap_csp.state.evaluator import NO_LEADER, Evaluator, any_position, violation_of
from deap_csp.state.system import operand_of
from deap_csp.state.trail import read

_FEW_VALUES = 40  # of a variable with more, only so many are tried
_CULPRITS, _SWAPS = 3, 12  # tried in one step, at most
_TENURE = 2
_MOST_STUCK = 50  # steps on end with just one fault, after which a variable takes any value
_NOISES, _NEW_VALUES = (0.02, 0.15, 0.4), (0.05, 0.3, 1.0)
_SWEPT_AT_ONCE = 256
_NO_MOVE = 1e300
_TIE = 1e-9


class Mending(NamedTuple):
    walk: Walk
    evaluator: Evaluator
    sizes: Ints  # by variable of the user's
    families: Ints  # by variable: the same for those with one domain, which can swap values
    candidates: Longs  # a bitset of the values that a move may choose
    first_word: Ints
    picks: Longs  # by variable: how often it was blamed where the walk was stuck
    free_from: Longs  # by variable: the step at which it may move again
    best: Any  # the best move of this step so far
    manner: Any
    """The chances of a worsening move and of trying more than swaps, and how long it is `stuck`."""


def new_mending(network: NaryNetwork) -> Mending:
    core, evaluator = network.core, new_evaluator(network, users_follow=True)
    evaluator.generator[0] = new_seed()
    return Mending(
        walk=new_walk(network.n_variables, 0),
        evaluator=evaluator,
        sizes=network.sizes,
        families=network.derived(_families),
        candidates=core.derived(all_values).copy(),
        first_word=core.derived(word_starts),
        picks=np.zeros(core.n_variables, dtype=np.int64),
        free_from=np.zeros(network.n_variables, dtype=np.int64),
        best=record(change=0.0, ties=0, variable=0, index=0, other=0),
        manner=record(noise=0.0, new_values=1.0, stuck=0),
    )


def vary_manner(mending: Mending) -> None:
    """Weights suit many small constraints, and noise a few n-ary ones that pull apart."""
    is_noisy = not mending.manner.noise and random.random() < 0.6
    mending.manner.noise = random.choice(_NOISES) if is_noisy else 0.0
    mending.manner.new_values = random.choice(_NEW_VALUES) if is_noisy else 1.0


def _families(network: NaryNetwork) -> Ints:
    number_of = {domain: number for number, domain in enumerate(dict.fromkeys(network.domains))}
    return np.array([number_of[domain] for domain in network.domains], dtype=np.int32)


def swept_values(network: NaryNetwork, order: Ints) -> Ints:
    """From random values, each variable in this order moves to the best that it tries."""
    mending = new_mending(network)
    for start in paced(range(0, len(order), _SWEPT_AT_ONCE)):
        _sweep(mending, order[start : start + _SWEPT_AT_ONCE])
    network.checks += int(mending.evaluator.state.checks)
    return mending.walk.values


@kernel
def _sweep(search: Mending, order: Ints) -> None:
    mending = by_reference(search)
    walk, best = mending.walk, mending.best
    if walk.state.is_new:
        for variable in range(len(walk.values)):
            walk.values[variable] = any_position(mending.evaluator, mending.sizes[variable])
        _start(mending)
    for variable in order:
        if mending.evaluator.leader[variable] == NO_LEADER:
            best.change, best.ties = _NO_MOVE, 0
            _try_values(mending, np.int64(variable))  # type: ignore[arg-type]
            if best.change < -_TIE:
                _make_best(mending)


@kernel
def walk_mending(search: Mending, steps: int, work: int) -> None:
    """Walk for at most this many steps and about this much work."""
    mending = by_reference(search)
    walk, evaluator, state, manner = (
        mending.walk,
        mending.evaluator,
        mending.walk.state,
        mending.manner,
    )
    if state.is_new:
        _start(mending)
    last_step, work_limit = state.steps + steps, state.work + work
    _book(mending)
    while goes_on(walk, last_step, work_limit):
        state.steps += 1
        fault = evaluator.faults[at(any_position(evaluator, evaluator.state.faults))]
        if _leaps(mending, fault):
            _book(mending)
            continue
        best = mending.best
        best.change, best.ties, former = _NO_MOVE, 0, NO_VARIABLE
        for _ in range(_CULPRITS):
            variable = free_culprit(evaluator, fault)
            if variable in (NO_VARIABLE, former) or mending.free_from[variable] > state.steps:
                continue
            former = variable
            if uniform(evaluator.generator) < manner.new_values:
                _try_values(mending, variable)
            _try_swaps(mending, variable)
            if best.change < -_TIE:
                break
        manner.stuck = manner.stuck + 1 if evaluator.state.faults == 1 else 0
        if manner.stuck > _MOST_STUCK and former != NO_VARIABLE:
            _kick(mending, former)
        elif _accepts(mending, best.change):
            _make_best(mending)
        elif manner.noise == 0:
            evaluator.weights[at(fault)] += 1.0 / evaluator.units[at(fault)]
            if former != NO_VARIABLE:
                mending.picks[at(former)] += 1
        _book(mending)


@inline
def _kick(mending: Mending, variable: int) -> None:
    """More weight is no way out where each move takes the last fault further off."""
    best, mending.manner.stuck = mending.best, 0
    best.index = any_position(mending.evaluator, mending.sizes[at(variable)])
    best.variable, best.other = variable, NO_VARIABLE
    if _is_candidate(mending, variable, best.index):
        _make_best(mending)


@inline
def _accepts(mending: Mending, change: float) -> bool:
    chance = mending.manner.noise
    if change < _TIE:
        chance = 1.0 if change < -_TIE or chance else 0.5
    return change < _NO_MOVE and uniform(mending.evaluator.generator) < chance


@subroutine
def _start(mending: Mending) -> None:
    walk, evaluator = mending.walk, mending.evaluator
    total = start_from(evaluator, walk.values)
    for variable in range(len(walk.values)):
        walk.values[variable], mending.free_from[variable] = read(evaluator.trail, variable), 0
    for number in range(len(evaluator.weights)):
        evaluator.weights[number] = _first_weight(evaluator, number)
    begin(walk, total)


@inline
def _first_weight(evaluator: Evaluator, number: int) -> float:
    """What may only break a symmetry weighs nothing, until a leap fails to mend it for free."""
    leap = evaluator.hooks[evaluator.system.constraints[at(number)].kind, LEAP]
    return (leap == NO_ADDRESS) / evaluator.units[at(number)]


@inline
def _leaps(mending: Mending, fault: int) -> bool:
    evaluator = mending.evaluator
    constraint = evaluator.system.constraints[at(fault)]
    if evaluator.hooks[constraint.kind, LEAP] == NO_ADDRESS:
        return False
    invoke(evaluator.hooks[constraint.kind, LEAP], (evaluator, constraint))
    if settle(evaluator) < _TIE and violation_of(evaluator, fault) == 0:
        _keep(mending)
        return True
    take_back(evaluator)
    return False


@inline
def _book(mending: Mending) -> None:
    state, spent = mending.walk.state, mending.evaluator.state
    state.work += 20 + spent.work
    state.checks += spent.checks
    spent.work = spent.checks = 0


@subroutine
def _try_values(mending: Mending, variable: int) -> None:
    """All of a few values. Of many, some at random and some at each distance."""
    evaluator, size = mending.evaluator, mending.sizes[at(variable)]
    current = read(evaluator.trail, variable)
    for trial in range(min(size, _FEW_VALUES)):
        index = trial
        if size > _FEW_VALUES:
            reach = max(1, size >> (trial >> 1))
            index = current + (1 + below(evaluator.generator, reach)) * (1 if trial & 1 else -1)
            if (reach == 1 and size >> (trial >> 1) == 0) or not 0 <= index < size:
                index = below(evaluator.generator, size)
        if index != current and _is_candidate(mending, variable, index):
            _try(mending, variable, index, NO_VARIABLE)


@inline
def _try_swaps(mending: Mending, variable: int) -> None:
    """With a variable of a constraint that a new value would disturb, and a swap may not."""
    evaluator, system = mending.evaluator, mending.evaluator.system
    first, current = system.first_watch[at(variable)], read(evaluator.trail, variable)
    watches, swaps = system.first_watch[at(variable + 1)] - first, _SWAPS
    for _ in range(4 * swaps):
        watch = first + any_position(evaluator, watches)
        constraint = system.constraints[at(system.watches[at(watch)].constraint)]
        other = operand_of(system, constraint, any_position(evaluator, constraint.count)).variable
        evaluator.state.work += 4
        if other >= len(mending.sizes) or mending.families[other] != mending.families[variable]:
            continue
        index = read(evaluator.trail, other)
        if (
            index != current
            and system.masks[at(watch)] & (bit(current) | bit(index)) != 0
            and evaluator.leader[at(other)] == NO_LEADER
            and mending.free_from[at(other)] <= mending.walk.state.steps
            and _is_candidate(mending, variable, index)
            and _is_candidate(mending, other, current)
        ):
            _try(mending, variable, index, other)
            swaps -= 1
            if swaps == 0:
                break


@inline
def _is_candidate(mending: Mending, variable: int, index: int) -> bool:
    return has_bit(mending.candidates, mending.first_word[at(variable)], index)


@subroutine
def _try(mending: Mending, variable: int, index: int, other: int) -> None:
    evaluator, best = mending.evaluator, mending.best
    change = make_move(evaluator, variable, index, other, read(evaluator.trail, variable))
    take_back(evaluator)
    if change < best.change + _TIE:
        best.ties = 1 if change < best.change - _TIE else best.ties + 1
        if any_position(evaluator, best.ties) == 0:
            best.change, best.variable, best.index, best.other = change, variable, index, other


@subroutine
def _make_best(mending: Mending) -> None:
    evaluator, best = mending.evaluator, mending.best
    make_move(
        evaluator, best.variable, best.index, best.other, read(evaluator.trail, best.variable)
    )
    _keep(mending)


@subroutine
def _keep(mending: Mending) -> None:
    walk, evaluator, trail = mending.walk, mending.evaluator, mending.evaluator.trail
    for entry in range(0, trail.state.top, 2):
        variable = trail.journal[at(entry)]
        if variable < len(walk.values):
            walk.values[at(variable)] = read(trail, variable)
            tenure = any_position(evaluator, _TENURE + 1)
            mending.free_from[at(variable)] = walk.state.steps + 1 + tenure
            note_move(walk, variable)
    keep_move(evaluator)
    walk.state.violations = evaluator.state.total
    save_if_best(walk)
