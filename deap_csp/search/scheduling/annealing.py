"""Simulated annealing on a plan, which is decoded whole after each move.

Under capacities each trial is first justified: Valls, Ballestín and Quintanilla, "Justification
and RCPSP: a technique that pays". The temperature follows a falling rate of acceptance.
"""

from __future__ import annotations

import math
from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.chance import uniform
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.search.scheduling.decoder import copy_cells, decode, excess_and_price, turn_round
from deap_csp.search.scheduling.moves import REPAIR, change, keep_ties
from deap_csp.search.scheduling.pricing import violation_and_cost
from deap_csp.search.scheduling.tables import FAR
from deap_csp.search.scheduling.tuning import Tuning
from deap_csp.search.scheduling.walker import Walker, draw, keep_if_best, new_stamp

GAIN, WORK = range(2)
_ADAPTATION, _COMPOUND = Tuning.ADAPTATION, Tuning.COMPOUND


@inline
def _spent(walker: Walker) -> int:
    return walker.lines.state.work + walker.evaluator.state.work


@subroutine
def _judge_trial(walker: Walker, justifies: bool) -> None:
    tables, lines, trial, state = walker.tables, walker.lines, walker.trial, walker.state
    for turn in range(3 if justifies else 1):
        own, plan = (walker.backward, walker.mirrored) if turn == 1 else (tables, trial)
        decode(own, lines, plan)
        if justifies and turn < 2:
            _prepare_return(walker, turn == 0)
    excess, price = excess_and_price(tables, trial)
    violation, cost = violation_and_cost(walker.inputs, walker.evaluator, trial)
    state.trial_violation, state.trial_cost = excess + violation, price + cost
    lines.state.work += 50 + len(trial.cells) // 3


@inline
def _prepare_return(walker: Walker, goes_back: bool) -> None:
    """Backward, what has a cost stays where it is, and all else closes up to it."""
    trial, mirrored, first, end = (
        walker.trial,
        walker.mirrored,
        walker.targets.first,
        walker.targets.end,
    )
    tables, source, target = walker.backward, mirrored, trial
    if goes_back:
        tables, source, target = walker.tables, trial, mirrored
        first, end = len(trial.order) - end, len(trial.order) - first
        copy_cells(trial.values, mirrored.choices, len(trial.values))
        for task in walker.targets.dear:
            mirrored.waits[at(task)] = -trial.starts[at(task)]
    walker.lines.state.work += turn_round(tables, source, target, first, end)


@inline
def _adopt_trial(walker: Walker) -> None:
    state, size = walker.state, len(walker.trial.cells)
    copy_cells(walker.trial.cells, walker.current.cells, size)
    state.violation, state.cost = state.trial_violation, state.trial_cost
    keep_if_best(walker, state.violation, state.cost)


@inline
def _propose(walker: Walker) -> None:
    trial, state = walker.trial, walker.state
    genes = len(trial.order) + len(trial.waits) + len(trial.choices)
    copy_cells(walker.current.cells, trial.cells, genes)
    state.kind = REPAIR if state.violation and draw(walker, 2) else _any_kind(walker)
    for _ in range(1 + draw(walker, state.most_changes)):
        change(walker, state.kind)
    # Some plans are only reached by several moves at once, as each alone breaks a rule.
    while not draw(walker, _COMPOUND):
        change(walker, _any_kind(walker))


@inline
def _any_kind(walker: Walker) -> int:
    share, kind = uniform(walker.generator), 0
    while walker.shares[at(kind)] <= share:
        kind += 1
    return kind


@inline
def accepts(walker: Walker) -> bool:
    """A solution gives way only to another, and until there is one the cost is ignored."""
    state = walker.state
    if state.trial_violation and not state.violation:
        return False
    if state.violation and not state.trial_violation:
        state.temperature = 0.0
        return True
    loss = state.trial_cost - state.cost
    loss = float(state.trial_violation - state.violation) if state.violation else loss
    if loss <= 0:
        walker.gains[state.kind, GAIN] += math.sqrt(-loss)
        return True
    if not loss < math.inf:
        return False
    state.temperature = state.temperature or loss * _ADAPTATION
    is_accepted = loss < -state.temperature * math.log(1 - uniform(walker.generator))
    state.temperature *= 1 + _ADAPTATION * (state.acceptance - is_accepted)
    return is_accepted


@kernel
def anneal(given: Walker, work: int, trials: int) -> int:
    """Gives the number of trials. With none, the trial plan as it stands begins a new walk.

    Where only Python knows the cost, it returns at each solution with `state.is_pending`.
    """
    walker, state = by_reference(given), given.state
    end, done = _spent(walker) + work, 0
    if trials == 0:
        state.violation = state.best_violation = FAR
    while True:
        if not state.is_pending:
            before = _spent(walker)
            if trials:
                _propose(walker)
            _judge_trial(walker, state.justifies and trials > 0)
            walker.gains[state.kind, WORK] += _spent(walker) - before
            if state.asks and state.trial_violation == 0:
                state.is_pending = True
                return done
        state.is_pending = False
        if state.violation == FAR or accepts(walker):
            _adopt_trial(walker)
        done += 1
        is_solved = state.stops_at_solution and state.best_violation == 0
        if done >= trials or _spent(walker) >= end or is_solved:
            return done


@kernel
def mutate(given: Walker, kind: int, variables: Any) -> None:
    """Make one move in the trial plan, unless `kind` is below 0, and keep the variables' ties."""
    walker = by_reference(given)
    if kind >= 0:
        change(walker, kind)
    for variable in variables:
        keep_ties(walker, variable)


@kernel
def put_in_order(given: Walker, leaders: Any) -> None:
    """Give the trial plan the blocks in this order, each after those that it must follow."""
    walker = by_reference(given)
    tables, marks, stack, stamp = walker.tables, walker.marks, walker.scratch, new_stamp(walker)
    place = 0
    for leader in leaders:
        height = 0
        while True:
            if marks[at(leader)] != stamp:
                marks[at(leader)] = stamp
                stack[at(height)], stack[at(height + 1)] = (
                    leader,
                    tables.tasks[at(leader)].first_arc,
                )
                height += 2
            if height == 0:
                break
            top, arc = stack[at(height - 2)], stack[at(height - 1)]
            if arc < tables.tasks[at(tables.tasks[at(top)].block_end)].first_arc:
                stack[at(height - 1)] += 1
                leader = tables.tasks[at(tables.arcs[at(arc)].before)].leader
            else:
                walker.trial.order[at(place)] = top
                place, height = place + 1, height - 2
