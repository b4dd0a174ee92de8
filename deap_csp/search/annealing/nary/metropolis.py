"""Moves at one temperature. A hard constraint may be violated, at a rising penalty."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Ints
from deap_csp.evaluation.moves import (
    NO_VARIABLE,
    any_violated,
    free_culprit,
    keep_move,
    settle,
    take_back,
)
from deap_csp.jit.bits import at, highest_bit
from deap_csp.jit.chance import uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.search.annealing.nary.ejection_chains import extend_chain
from deap_csp.search.annealing.nary.move_kinds import MoveKinds
from deap_csp.search.annealing.nary.moves import RELABEL, RERANK, start_move
from deap_csp.search.annealing.nary.tuning import Tuning
from deap_csp.search.local.mover import Mover, cancel, draw, energy_of, symbol_held
from deap_csp.state.evaluator import cost_of
from deap_csp.state.trail import read

WORK_OF_A_MOVE = 40  # besides what it changes
_HEAVIEST, _MANY_VIOLATED = Tuning.HEAVIEST, Tuning.MANY_VIOLATED


class Annealing(NamedTuple):
    mover: Mover
    kinds: Any
    wheel: Ints  # kinds, each as often as it is to be tried
    changes: Floats  # by power of two: how many moves would have changed the cost by so much
    best: Ints
    state: Any  # the best has the `fewest` violations, and of those is the `cheapest`
    schedule: Any


def new_annealing(mover: Mover, kinds: MoveKinds) -> Annealing:
    schedule = record(
        temperature=1.0,
        period=max(Tuning.SHORTEST_PERIOD, len(mover.tables.free) // 4),
        weight_growth=0.0,  # the share by which the weight of each violated constraint then grows
        penalty_growth=0.0,  # and by which the penalty does, for each one beyond
        tolerated=0.0,  # so many
        least=0.0,  # the bounds of the penalty
        most=0.0,
        tightens=False,  # whether the target follows the best cost down
    )
    best = np.zeros_like(mover.tables.sizes)
    state = record(fewest=0, cheapest=0, countdown=0, periods=0)
    return Annealing(mover, kinds.records, kinds.wheel, np.zeros(64), best, state, schedule)


@kernel
def anneal(search: Annealing, moves: int, work: int) -> int:
    """Try at most this many moves, for about this much work. Says how many it tried."""
    annealing = by_reference(search)
    mover, state, spent = annealing.mover, annealing.state, annealing.mover.evaluator.state
    _save_if_best(annealing)
    for tried in range(moves):
        if spent.work >= work:
            return tried
        kind = annealing.kinds[at(annealing.wheel[at(draw(mover, len(annealing.wheel)))])]
        started = spent.work
        _attempt(annealing, kind)
        spent.work += WORK_OF_A_MOVE
        kind.tries += 1
        kind.work += spent.work - started
        state.countdown -= 1
        if state.countdown <= 0:
            state.countdown, state.periods = annealing.schedule.period, state.periods + 1
            _reweigh(annealing)
    return moves


@inline
def _attempt(annealing: Annealing, kind: Any) -> None:
    mover, evaluator, move = annealing.mover, annealing.mover.evaluator, annealing.mover.move
    move.variable, move.other = _any_variable(mover), NO_VARIABLE
    move.before, move.reach = symbol_held(mover, move.variable), 0
    move.sign = 2 * draw(mover, 2) - 1
    if not start_move(mover, kind.basic, kind.direction):
        cancel(mover)
        return
    move.cost, temperature = cost_of(evaluator), annealing.schedule.temperature
    allowed = -temperature * math.log(1 - uniform(evaluator.generator))
    move.violation = settle(evaluator)
    if cost_of(evaluator) != move.cost:
        annealing.changes[at(highest_bit(abs(cost_of(evaluator) - move.cost)))] += 1
    for step in range(kind.steps + 1):
        change = energy_of(mover)
        if change <= allowed:
            keep_move(evaluator)
            # To rename values that are interchangeable only dodges the weights.
            if cost_of(evaluator) != move.cost or not RERANK <= kind.basic <= RELABEL:
                kind.gain += 1 + int(10 * min(abs(change) / temperature, 3))
            _save_if_best(annealing)
            return
        if step == kind.steps or not extend_chain(mover, kind.chain, kind.along):
            break
    cancel(mover)
    take_back(evaluator)


@inline
def _any_variable(mover: Mover) -> int:
    """Half of the time one that is to blame for a violated constraint."""
    evaluator = mover.evaluator
    if evaluator.state.n_violated and draw(mover, 2):
        variable = free_culprit(evaluator, any_violated(evaluator))
        if variable != NO_VARIABLE:
            return variable
    return mover.tables.free[at(draw(mover, len(mover.tables.free)))]


@subroutine
def _save_if_best(annealing: Annealing) -> None:
    evaluator, state = annealing.mover.evaluator, annealing.state
    total, cost = evaluator.state.total, cost_of(evaluator)
    if total < state.fewest or (total == state.fewest and cost < state.cheapest):
        state.fewest, state.cheapest = total, cost
        if annealing.schedule.tightens and total == 0:
            annealing.mover.move.target = cost - 1
        for variable in range(len(annealing.best)):
            annealing.best[variable] = read(evaluator.trail, variable)
        evaluator.state.work += len(annealing.best) // 4


@subroutine
def _reweigh(annealing: Annealing) -> None:
    evaluator, move, schedule = annealing.mover.evaluator, annealing.mover.move, annealing.schedule
    for number in evaluator.violated[: evaluator.state.n_violated]:
        grown = evaluator.weights[at(number)] * (1 + schedule.weight_growth)
        evaluator.weights[at(number)] = min(grown, _HEAVIEST / evaluator.units[at(number)])
    evaluator.state.work += evaluator.state.n_violated
    excess = min(evaluator.state.n_violated, _MANY_VIOLATED) - schedule.tolerated
    penalty = move.penalty * (1 + schedule.penalty_growth * excess)
    move.penalty = min(max(penalty, schedule.least), schedule.most)
