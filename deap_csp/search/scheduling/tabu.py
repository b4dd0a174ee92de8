"""Tabu search on critical blocks, for a latest end or for deadlines.

Nowicki and Smutnicki, "A fast taboo search algorithm for the job shop problem". It minimises the
greatest lateness, and a makespan is a deadline just before the best one of the walk. Any other
rule or cost only decides which of its plans is kept.
"""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, kernel, subroutine
from deap_csp.jit.references import by_reference
from deap_csp.search.scheduling.graph import Graph, nobody, reorder, retime, set_window
from deap_csp.search.scheduling.graph_moves import (
    begin_at_trial,
    offer_plan,
    relocate,
    retime_after,
    start_of,
)
from deap_csp.search.scheduling.neighbourhood import choose_move, mode_cell, tabu_cell
from deap_csp.search.scheduling.tables import FAR, NOBODY
from deap_csp.search.scheduling.tuning import Tuning
from deap_csp.search.scheduling.walker import Walker, draw, new_stamp

_TENURE, _TENURE_SPREAD = Tuning.TENURE, Tuning.TENURE_SPREAD


@kernel
def walk_tabu(given: Walker, shop: Graph, work: int, iterations: int, is_new: bool) -> int:
    """Gives the number of iterations. A new walk begins at the order and the modes of the trial."""
    walker, graph, state = by_reference(given), by_reference(shop), shop.state
    if is_new:
        begin_at_trial(walker, graph)
        state.iteration += _TENURE + _TENURE_SPREAD + 3 * len(graph.ways)
        state.record, state.is_stuck = FAR, False
    end = state.work + work
    for done in range(iterations):
        latest = _take_stock(walker, graph)
        if state.work >= end or (
            walker.state.stops_at_solution and not walker.state.best_violation
        ):
            return done
        if latest == NOBODY or not choose_move(walker, graph, latest):
            state.is_stuck = True
            return done
        state.iteration += 1
        _make_move(walker, graph)
    _take_stock(walker, graph)
    return iterations


@subroutine
def _take_stock(walker: Walker, graph: Graph) -> int:
    """Keep the plan if it is good. Gives a task that is the most late, or NOBODY if none is."""
    state, most, latest, ties = graph.state, 0, NOBODY, 0
    for task in graph.bounded:
        lateness = graph.ends[at(2 * task)] + graph.nodes[at(2 * task + 1)].floor
        if lateness >= max(most, 1):
            ties, most = ties + 1 if lateness == most else 1, lateness
            latest = latest if ties > 1 and draw(walker, ties) else task
    state.work += len(graph.bounded)
    has_goal = state.goal != NOBODY
    is_promising = has_goal and walker.state.is_timed and start_of(graph, state.goal) < state.bar
    if most < state.record or is_promising:
        price = offer_plan(walker, graph)
        if has_goal:
            room = float(FAR) if walker.state.best_violation else walker.state.best_cost - price
            state.bar = start_of(graph, state.goal) + room / walker.tables.prices[at(state.goal)]
    if most < state.record:
        state.record, state.gained_at = most, state.iteration
    if most == 0 and has_goal:
        latest, state.target, state.record = state.goal, start_of(graph, state.goal) - 1, 1
        set_window(walker.tables, graph, latest)
        retime(graph, 1, nobody(graph) - 1)
    return latest


@inline
def _make_move(walker: Walker, graph: Graph) -> None:
    state, task = graph.state, graph.state.task
    mode = graph.modes[at(task)]
    before, after = graph.nodes[at(2 * task)].link >> 1, graph.nodes[at(2 * task + 1)].link >> 1
    _relocate_for_good(walker, graph, task, state.mode, state.after)
    # Only a lag that is shorter than its task can hide a cycle from the estimates.
    state.aspires = reorder(graph, task, walker.marks, new_stamp(walker))
    if state.aspires:
        retime_after(graph, 0, task, after)
        retime_after(graph, 1, task, before)
    else:
        _relocate_for_good(walker, graph, task, mode, before)


@subroutine
def _relocate_for_good(walker: Walker, graph: Graph, task: int, mode: int, after: int) -> None:
    """To undo it is tabu for a while."""
    now, former, source = graph.state.iteration, graph.modes[at(task)], graph.slots[at(task)]
    relocate(walker, graph, task, mode, after)
    if mode != former:
        tenure = (
            walker.tables.tasks[at(task + 1)].first_mode - walker.tables.tasks[at(task)].first_mode
        )
        graph.tabu[mode_cell(graph, former)] = now + tenure + draw(walker, 2 * tenure)
        return
    goal, until = graph.slots[at(task)], now + _TENURE + draw(walker, _TENURE_SPREAD)
    side = int(goal < source)
    for slot in range(source, goal, 1 - 2 * side):
        moved, passed = 2 * task + side, 2 * graph.sequences[at(slot)] + side
        graph.tabu[tabu_cell(graph, passed, moved)] = until
        graph.tabu[tabu_cell(graph, moved ^ 1, passed ^ 1)] = until
