"""Simulated annealing on the disjunctive graph, for sums of lateness and other costs of a shop.

Van Laarhoven, Aarts and Lenstra, "Job shop scheduling by simulated annealing". A move is on the
critical path of a late task, and only the heads after it are worked out again.
"""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.search.scheduling.annealing import accepts
from deap_csp.search.scheduling.decoder import copy_cells
from deap_csp.search.scheduling.graph import (
    Graph,
    last_ended,
    machine_of,
    nobody,
    reorder,
    retime,
    set_window,
)
from deap_csp.search.scheduling.graph_moves import (
    begin_at_trial,
    critical_path,
    offer_plan,
    relocate,
    retime_after,
    start_of,
)
from deap_csp.search.scheduling.moves import other_wait
from deap_csp.search.scheduling.pricing import violation_and_cost
from deap_csp.search.scheduling.tables import NOBODY
from deap_csp.search.scheduling.tuning import Tuning
from deap_csp.search.scheduling.walker import Walker, any_of, draw, new_stamp

_ANYWHERE, _WAITS, _FURTHER = Tuning.ANYWHERE, Tuning.WAITS, Tuning.FURTHER


@kernel
def anneal_graph(given: Walker, shop: Graph, work: int, trials: int, is_new: bool) -> int:
    """Gives the number of trials. A new walk begins at the trial plan."""
    walker, graph, state = by_reference(given), by_reference(shop), given.state
    if is_new:
        begin_at_trial(walker, graph)
        shop.state.base_price = 0.0
        shop.state.base_price = offer_plan(walker, graph) - _judge(walker, graph)
        _judge(walker, graph)
        _adopt(walker, graph)
    end = shop.state.work + walker.evaluator.state.work + work
    for done in range(trials):
        is_solved = state.stops_at_solution and state.best_violation == 0
        if is_solved or shop.state.work + walker.evaluator.state.work >= end:
            return done
        if len(walker.targets.waiting) and not draw(walker, _WAITS):
            _try_wait(walker, graph, any_of(walker, walker.targets.waiting))
        else:
            _try_move(walker, graph)
    return trials


@subroutine
def _judge(walker: Walker, graph: Graph) -> float:
    """By the few tasks that have a deadline or a cost. Gives their price."""
    trial, state, excess, price = walker.trial, walker.state, 0, graph.state.base_price
    for task in graph.judged:
        start = trial.starts[at(task)] = start_of(graph, task)
        excess += max(0, graph.ends[at(2 * task)] + graph.nodes[at(2 * task + 1)].floor)
        price += walker.tables.prices[at(task)] * start
        trial.modes[at(task)] = graph.modes[at(task)] - walker.tables.tasks[at(task)].first_mode
    graph.state.work += 2 * len(graph.judged)
    if state.is_timed:
        state.rest_violation, state.rest_cost = violation_and_cost(
            walker.inputs, walker.evaluator, trial
        )
    state.trial_violation, state.trial_cost = excess + state.rest_violation, price + state.rest_cost
    return price


@inline
def _adopt(walker: Walker, graph: Graph) -> None:
    state = walker.state
    state.violation, state.cost = state.trial_violation, state.trial_cost
    copy_cells(graph.times, graph.kept_times, len(graph.times))
    if (state.violation, state.cost) < (state.best_violation, state.best_cost):
        offer_plan(walker, graph)


@subroutine
def _is_kept(walker: Walker, graph: Graph) -> bool:
    _judge(walker, graph)
    graph.state.work += 20 + len(graph.times) // 12
    if accepts(walker):
        _adopt(walker, graph)
        return True
    copy_cells(graph.kept_times, graph.times, len(graph.times))
    return False


@inline
def _try_wait(walker: Walker, graph: Graph, task: int) -> None:
    former = graph.waits[at(task)]
    graph.waits[at(task)] = other_wait(walker, task, graph.modes[at(task)], start_of(graph, task))
    set_window(walker.tables, graph, task)
    retime(graph, 0, graph.places[at(task)])
    if not _is_kept(walker, graph):
        graph.waits[at(task)] = former
        set_window(walker.tables, graph, task)


@inline
def _try_move(walker: Walker, graph: Graph) -> None:
    graph.state.work += 20
    task, mode, slot = _draw_move(walker, graph)
    if task == NOBODY:
        return
    former = graph.modes[at(task)]
    before, after = graph.nodes[at(2 * task)].link >> 1, graph.nodes[at(2 * task + 1)].link >> 1
    relocate(walker, graph, task, mode, graph.sequences[at(slot)])
    if reorder(graph, task, walker.marks, new_stamp(walker)):
        retime_after(graph, 0, task, after)
        if _is_kept(walker, graph):
            return
    relocate(walker, graph, task, former, before)
    reorder(graph, task, walker.marks, new_stamp(walker))


@inline
def _draw_move(walker: Walker, graph: Graph) -> tuple[int, int, int]:
    """A task or NOBODY, its mode, and the slot after which it goes."""
    task, length = draw(walker, nobody(graph)), 0
    if draw(walker, _ANYWHERE):
        length = critical_path(walker, graph, _late_task(walker, graph), 0)
    for _ in range(8 * (length > 0)):
        place = draw(walker, length)
        task = graph.path[at(place)]
        if graph.is_flexible[at(task)] and draw(walker, 2):
            return _to_other_machine(walker, graph, task)
        if place + 1 < length and graph.nodes[at(2 * task)].link == 2 * graph.path[at(place + 1)]:
            break
    machine = machine_of(graph, task)
    if machine == NOBODY:
        return NOBODY, 0, 0
    if length == 0 and graph.is_flexible[at(task)] and draw(walker, 2):
        return _to_other_machine(walker, graph, task)
    slot, first, further = graph.slots[at(task)], walker.tables.timelines[at(machine)].first, 0
    if slot == first + 1:
        return NOBODY, 0, 0
    while draw(walker, 100) < _FURTHER:
        further += 1
    if draw(walker, 2):
        return task, graph.modes[at(task)], max(first, slot - 2 - further)
    task = graph.sequences[at(slot - 1)]
    return task, graph.modes[at(task)], min(graph.last[at(machine)] - 1, slot + further)


@inline
def _late_task(walker: Walker, graph: Graph) -> int:
    task = 0
    for _ in range(16):
        task = any_of(walker, graph.judged)
        if start_of(graph, task) > graph.dues[at(task)]:
            break
    return task


@inline
def _to_other_machine(walker: Walker, graph: Graph, task: int) -> tuple[int, int, int]:
    """At some time from when it is ready until it now ends."""
    first, end = (
        walker.tables.tasks[at(task)].first_mode,
        walker.tables.tasks[at(task + 1)].first_mode,
    )
    mode, other = first + draw(walker, end - first), first + draw(walker, end - first)
    mode = other if graph.ways[at(other)].length < graph.ways[at(mode)].length else mode
    machine, ready = graph.ways[at(mode)].machine, graph.readies[at(2 * task)]
    if machine in (NOBODY, machine_of(graph, task)):
        return NOBODY, 0, 0
    time = ready + (graph.ends[at(2 * task)] - ready) * draw(walker, 9) // 8
    return task, mode, last_ended(walker.tables, graph, machine, time)
