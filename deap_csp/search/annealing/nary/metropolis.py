"""Moves at one temperature. A hard constraint may be broken, at a price that rises while it is."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Floats, Ints
from deap_csp.evaluation.moves import NO_VARIABLE, free_culprit, keep_move, settle, take_back
from deap_csp.jit.bits import at, highest_bit
from deap_csp.jit.chance import uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.records import record
from deap_csp.jit.references import by_reference
from deap_csp.search.annealing.nary.ejection_chains import go_on
from deap_csp.search.annealing.nary.move_kinds import Ways
from deap_csp.search.annealing.nary.mover import Mover, cancel, draw, energy_of, symbol_held
from deap_csp.search.annealing.nary.moves import RELABEL, RERANK, open_move
from deap_csp.state.evaluator import cost_of
from deap_csp.state.trail import read

WORK_OF_A_MOVE = 40  # besides what it changes
_HEAVIEST, _MANY_FAULTS = 1e6, 5


class Annealing(NamedTuple):
    mover: Mover
    ways: Any
    wheel: Ints  # ways, each as often as it is to be tried
    changes: Floats  # by power of two: how many moves would have changed the cost by so much
    best: Ints
    state: Any  # the best has the `fewest` violations, and of those is the `cheapest`
    climate: Any


def new_annealing(mover: Mover, ways: Ways) -> Annealing:
    climate = record(
        temperature=1.0,
        beat=max(16, len(mover.terrain.free) // 4),  # moves between changes of the weights
        rise=0.0,  # the share by which the weight of each fault then grows
        swell=0.0,  # and by which the pressure does, for each fault beyond
        faults=0.0,  # so many
        least=0.0,  # the bounds of the pressure
        most=0.0,
        squeezes=False,  # whether the floor follows the best cost down
    )
    best = np.zeros(len(mover.terrain.sizes), dtype=np.int32)
    state = record(fewest=0, cheapest=0, countdown=0, beats=0)
    return Annealing(mover, ways.records, ways.wheel, np.zeros(64), best, state, climate)


@kernel
def anneal(search: Annealing, moves: int, work: int) -> int:
    """Try at most this many moves, for about this much work. Says how many it tried."""
    annealing = by_reference(search)
    mover, state, spent = annealing.mover, annealing.state, annealing.mover.evaluator.state
    _save_if_best(annealing)
    for tried in range(moves):
        if spent.work >= work:
            return tried
        way = annealing.ways[at(annealing.wheel[at(draw(mover, len(annealing.wheel)))])]
        started = spent.work
        _attempt(annealing, way)
        spent.work += WORK_OF_A_MOVE
        way.tries += 1
        way.work += spent.work - started
        state.countdown -= 1
        if state.countdown <= 0:
            state.countdown, state.beats = annealing.climate.beat, state.beats + 1
            _reweigh(annealing)
    return moves


@inline
def _attempt(annealing: Annealing, way: Any) -> None:
    mover, evaluator, move = annealing.mover, annealing.mover.evaluator, annealing.mover.move
    move.variable, move.other = _any_variable(mover), NO_VARIABLE
    move.before, move.reach, move.way = symbol_held(mover, move.variable), 0, 2 * draw(mover, 2) - 1
    if not open_move(mover, way.opening, way.direction):
        cancel(mover)
        return
    move.cost, temperature = cost_of(evaluator), annealing.climate.temperature
    allowed = -temperature * math.log(1 - uniform(evaluator.generator))
    move.penalty = settle(evaluator)
    if cost_of(evaluator) != move.cost:
        annealing.changes[at(highest_bit(abs(cost_of(evaluator) - move.cost)))] += 1
    for step in range(way.steps + 1):
        change = energy_of(mover)
        if change <= allowed:
            keep_move(evaluator)
            # To rename values that are interchangeable only dodges the weights.
            if cost_of(evaluator) != move.cost or not RERANK <= way.opening <= RELABEL:
                way.gain += 1 + int(10 * min(abs(change) / temperature, 3))
            _save_if_best(annealing)
            return
        if step == way.steps or not go_on(mover, way.sequel, way.along):
            break
    cancel(mover)
    take_back(evaluator)


@inline
def _any_variable(mover: Mover) -> int:
    """Half of the time one that is to blame for a fault."""
    evaluator = mover.evaluator
    if evaluator.state.faults and draw(mover, 2):
        variable = free_culprit(
            evaluator, evaluator.faults[at(draw(mover, evaluator.state.faults))]
        )
        if variable != NO_VARIABLE:
            return variable
    return mover.terrain.free[at(draw(mover, len(mover.terrain.free)))]


@subroutine
def _save_if_best(annealing: Annealing) -> None:
    evaluator, state = annealing.mover.evaluator, annealing.state
    total, cost = evaluator.state.total, cost_of(evaluator)
    if total < state.fewest or (total == state.fewest and cost < state.cheapest):
        state.fewest, state.cheapest = total, cost
        if annealing.climate.squeezes and total == 0:
            annealing.mover.move.floor = cost - 1
        for variable in range(len(annealing.best)):
            annealing.best[variable] = read(evaluator.trail, variable)
        evaluator.state.work += len(annealing.best) // 4


@subroutine
def _reweigh(annealing: Annealing) -> None:
    evaluator, move, climate = annealing.mover.evaluator, annealing.mover.move, annealing.climate
    for fault in evaluator.faults[: evaluator.state.faults]:
        heaviest = _HEAVIEST / evaluator.units[at(fault)]
        evaluator.weights[at(fault)] = min(
            evaluator.weights[at(fault)] * (1 + climate.rise), heaviest
        )
    evaluator.state.work += evaluator.state.faults
    excess = min(evaluator.state.faults, _MANY_FAULTS) - climate.faults
    pressure = move.pressure * (1 + climate.swell * excess)
    move.pressure = min(max(pressure, climate.least), climate.most)
