"""Random changes to the trial plan, which begins as the current one. Its order stays feasible."""

from __future__ import annotations

from deap_csp.evaluation.moves import NO_VARIABLE, any_violated, free_culprit
from deap_csp.jit.bits import allows, at, highest_bit
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.scheduling.decoder import OPEN, blocker_of
from deap_csp.search.scheduling.tables import FAR, NOBODY
from deap_csp.search.scheduling.walker import Walker, any_of, draw, new_stamp

KINDS = SHIFT, JOB, CHOICE, WAIT, CRITICAL, REPAIR = range(6)


@subroutine
def change(walker: Walker, kind: int) -> None:
    targets, task = walker.targets, NOBODY
    variable = any_of(walker, targets.choices) if kind == CHOICE else NO_VARIABLE
    if kind == REPAIR:
        kind, task, variable = _aim_at_violation(walker)
    elif kind == WAIT:
        task = any_of(walker, targets.waiting)
    elif kind == CRITICAL:
        task = any_of(walker, targets.dear)
    elif targets.first < targets.end:
        task = walker.trial.order[at(targets.first + draw(walker, targets.end - targets.first))]
    other = NOBODY
    if kind == CRITICAL:
        task, other = _critical_pair(walker, task)
        variable = walker.tables.tasks[at(task)].choice
        kind = CHOICE if variable != NOBODY and not draw(walker, 3) else SHIFT
    if kind == CHOICE:
        _choose_anew(walker, variable)
    elif kind == WAIT:
        mode = walker.tables.tasks[at(task)].first_mode + walker.current.modes[at(task)]
        walker.trial.waits[at(task)] = other_wait(
            walker, task, mode, walker.current.starts[at(task)]
        )
    elif kind == JOB:
        _shift_job(walker, task)
    elif task != NOBODY:
        place = _place_of(walker, task)
        goal = place + _leap(walker, len(walker.trial.order))
        goal = goal if other == NOBODY else _place_of(walker, other)
        if targets.first <= place < targets.end:
            _shift(walker, place, min(max(goal, targets.first), targets.end - 1))


@inline
def _leap(walker: Walker, most: int) -> int:
    """Up or down, with each power of two about as likely."""
    size = 1 << draw(walker, min(30, highest_bit(most) + 1))
    return (size + draw(walker, size)) * (2 * draw(walker, 2) - 1)


@inline
def _place_of(walker: Walker, task: int) -> int:
    place, leader = 0, walker.tables.tasks[at(task)].leader
    while walker.trial.order[at(place)] != leader:
        place += 1
    return place


@inline
def _aim_at_violation(walker: Walker) -> tuple[int, int, int]:
    """A kind of move, with its task or variable, for a broken rule or a missed deadline."""
    tables, plan, targets, evaluator = (
        walker.tables,
        walker.current,
        walker.targets,
        walker.evaluator,
    )
    task, late = NOBODY, 0
    for each in range(len(plan.starts)):
        mode = tables.modes[at(tables.tasks[at(each)].first_mode + plan.modes[at(each)])]
        if plan.starts[at(each)] > mode.latest:
            late += 1
            task = task if draw(walker, late) else each
    if evaluator.state.n_violated and not (late and draw(walker, 2)):
        variable = free_culprit(evaluator, any_violated(evaluator))
        if 0 <= variable < len(targets.owners):
            if targets.is_choice[at(variable)]:
                return CHOICE, NOBODY, variable
            task = targets.owners[at(variable)]
            if task != NOBODY and targets.cheapest[at(task)] < FAR and draw(walker, 2):
                return WAIT, task, NO_VARIABLE
    return SHIFT if task == NOBODY else CRITICAL, task, NO_VARIABLE


@inline
def _critical_pair(walker: Walker, task: int) -> tuple[int, int]:
    """On the chain that holds up the task: one to move, and a rival to pass if it has one."""
    causes, chosen, seen = walker.current.causes, task, 0
    while task != NOBODY:
        cause = causes[at(task)]
        weight = 1 if cause >= NOBODY else 4
        seen += weight
        chosen = task if draw(walker, seen) < weight else chosen
        task = cause if cause >= NOBODY else blocker_of(cause)
    if causes[at(chosen)] >= NOBODY:
        return chosen, NOBODY
    rival = blocker_of(causes[at(chosen)])
    if draw(walker, 2):
        return rival, chosen
    while causes[at(rival)] < NOBODY and draw(walker, 2):
        rival = blocker_of(causes[at(rival)])
    return chosen, rival


@inline
def _shift(walker: Walker, place: int, goal: int) -> None:
    """Move a block past another. Those in between that must stay on its far side go along."""
    tables, order, marks, moved = walker.tables, walker.trial.order, walker.marks, walker.scratch
    stamp, step, count = new_stamp(walker), 1 if goal > place else -1, 0
    marks[at(order[at(place)])] = stamp
    for source in range(place, goal + step, step):
        leader = order[at(source)]
        own, is_moved = tables.tasks[at(leader)], marks[at(leader)] == stamp
        for arc in range(own.first_arc, tables.tasks[at(own.block_end)].first_arc):
            before = at(tables.tasks[at(tables.arcs[at(arc)].before)].leader)
            if step > 0:
                is_moved |= marks[before] == stamp
            elif is_moved:
                marks[before] = stamp
        if is_moved:
            marks[at(leader)], moved[at(count)] = stamp, leader
            count += 1
        else:
            order[at(source - step * count)] = leader
    for each in range(count):
        order[at(goal - step * (count - 1 - each))] = moved[at(each)]


@inline
def _shift_job(walker: Walker, task: int) -> None:
    """Move all of a job equally far, or to one place. It may choose its resources again."""
    targets, plan, moved = walker.targets, walker.trial, walker.scratch
    count, job = 0, targets.jobs[at(task)]
    for place in range(targets.first, targets.end):
        leader = plan.order[at(place)]
        if targets.jobs[at(leader)] == job:
            moved[at(2 * count)], moved[at(2 * count + 1)] = leader, place - count
            count += 1
        else:
            plan.order[at(place - count)] = leader
    leap = _leap(walker, (targets.end - targets.first) // count) * count
    is_whole = walker.state.keeps_jobs_whole
    is_gathered, reopens = is_whole or draw(walker, 2) > 0, is_whole or draw(walker, 2) > 0
    middle, source = moved[at(2 * (count // 2) + 1)], targets.end - count
    while is_whole and targets.first < leap + middle < source:
        around = plan.order[at(leap + middle - 1)], plan.order[at(leap + middle)]
        if targets.jobs[at(around[0])] != targets.jobs[at(around[1])]:
            break
        middle += 1
    for each in range(count - 1, -1, -1):
        goal = max(leap + (middle if is_gathered else moved[at(2 * each + 1)]), targets.first)
        while source > goal:
            source -= 1
            plan.order[at(source + each + 1)] = plan.order[at(source)]
        leader = plan.order[at(source + each)] = moved[at(2 * each)]
        for member in range(leader, walker.tables.tasks[at(leader)].block_end):
            variable = walker.tables.tasks[at(member)].choice
            if reopens and variable != NOBODY and targets.may_be_open[at(variable)]:
                plan.choices[at(variable)] = OPEN


@inline
def _choose_anew(walker: Walker, variable: int) -> None:
    size, choices = walker.targets.ties.sizes[at(variable)], walker.trial.choices
    old = walker.current.values[at(variable)]
    index = old + 1 + draw(walker, size - 1)
    if size > 64 and draw(walker, 2):
        index = min(max(old + _leap(walker, size), 0), size - 1)
    is_left_open = walker.targets.may_be_open[at(variable)] and choices[at(variable)] != OPEN
    choices[at(variable)] = OPEN if is_left_open and not draw(walker, size) else index % size
    keep_ties(walker, variable)


@subroutine
def keep_ties(walker: Walker, variable: int) -> None:
    """Change the choices that clash with this one, and so on, each once at most."""
    ties, choices, marks, pending = (
        walker.targets.ties,
        walker.trial.choices,
        walker.marks,
        walker.scratch,
    )
    stamp, count = new_stamp(walker), 1
    marks[at(variable)], pending[0] = stamp, variable
    while count:
        count -= 1
        variable = pending[at(count)]
        for arc in range(ties.first_arc[at(variable)], ties.first_arc[at(variable + 1)]):
            other, index = ties.target[at(arc)], choices[at(variable)]
            if index == OPEN or other >= len(choices) or not walker.targets.is_choice[at(other)]:
                continue
            if marks[at(other)] != stamp and not allows(ties, arc, index, choices[at(other)]):
                fitting = 0
                for value in range(ties.sizes[at(other)]):
                    if allows(ties, arc, index, value):
                        fitting += 1
                        choices[at(other)] = choices[at(other)] if draw(walker, fitting) else value
                marks[at(other)], pending[at(count)] = stamp, other
                count += 1


@inline
def other_wait(walker: Walker, task: int, mode: int, start: int) -> int:
    """Until its cheapest start, a little more or less than now, or not at all."""
    window, way = walker.tables.modes[at(mode)], draw(walker, 6)
    wait = start + _leap(
        walker, max(1, min(window.latest - window.earliest, 8 * window.length + 8))
    )
    if way < 2:
        wait = walker.targets.cheapest[at(task)] if way else -FAR
    elif way == 2:
        wait = start + _leap(walker, max(1, window.latest - window.earliest))
    return min(wait, window.latest)
