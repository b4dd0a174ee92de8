"""The moves along one critical path, each judged by an estimate from heads and tails.

Within a critical block: Balas and Vazacopoulos, "Guided local search with shifting bottleneck for
job shop scheduling", and their inverses. To another machine: Mastrolilli and Gambardella,
"Effective neighbourhood functions for the flexible job shop problem".
"""

from __future__ import annotations

from typing import Any

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.scheduling.graph import Graph, finish, last_ended, machine_of, setup_between
from deap_csp.search.scheduling.graph_moves import critical_path
from deap_csp.search.scheduling.tables import FAR, NOBODY
from deap_csp.search.scheduling.timelines import past_breaks
from deap_csp.search.scheduling.tuning import Tuning
from deap_csp.search.scheduling.walker import Walker, draw

_REACH = Tuning.REACH


@inline
def tabu_cell(graph: Graph, node: int, other: int) -> int:
    return at((node * 1237 + other) & (len(graph.tabu) - 1))


@inline
def mode_cell(graph: Graph, mode: int) -> int:
    return tabu_cell(graph, len(graph.nodes), mode)


@subroutine
def choose_move(walker: Walker, graph: Graph, latest: int) -> bool:
    """Leave the best move for the path to the task `latest` in the state. False if it has none."""
    graph.state.score, graph.state.ties = 4.0 * FAR, 0
    length, first, side = critical_path(walker, graph, latest, 0), 0, 0
    if length and len(graph.calendars) and draw(walker, 2):  # a break parts the two directions
        length, side = critical_path(walker, graph, graph.path[at(length - 1)], 1), 1
    for place in range(length):
        task = graph.path[at(place)]
        if graph.is_flexible[at(task)]:
            _try_machines(walker, graph, task)
        if (
            place + 1 == length
            or graph.nodes[at(2 * task + side)].link >> 1 != graph.path[at(place + 1)]
        ):
            if first < place:
                slot = graph.slots[at(task)] - side * (place - first)
                ends = place + 1 == length, first == 0
                _try_block(walker, graph, slot, slot + place - first, ends[side], ends[1 - side])
            first = place + 1
    return graph.state.ties > 0


@inline
def _try_block(
    walker: Walker, graph: Graph, first: int, last: int, opens: bool, closes: bool
) -> None:
    """At an end of the path, only a task that could start sooner is worth bringing there."""
    sequences, nodes = graph.sequences, graph.nodes
    machine = walker.tables.timelines[at(machine_of(graph, sequences[at(first)]))]
    is_even = machine.extent == 0 and nodes[at(2 * sequences[at(first)])].n_breaks == 0
    for side in range(2):
        end, step = (last, -1) if side else (first, 1)
        is_free = not (is_even and (closes if side else opens))
        ready = graph.readies[at(2 * sequences[at(end)] + side)]
        gains = is_free or graph.readies[at(2 * sequences[at(end + step)] + side)] < ready
        for distance in range(1, min(last - first, _REACH) + 1):
            slot = end + step * distance
            if is_free or graph.readies[at(2 * sequences[at(slot)] + side)] < ready:
                _try_shift(walker, graph, machine, slot, end)
            if gains and 1 < distance < last - first:
                _try_shift(walker, graph, machine, end, slot)
    for slot in range(first + 1, first if is_even else last):
        low, high = max(first, slot - _REACH), min(last, slot + _REACH)
        goal = low + draw(walker, high - low)
        _try_shift(walker, graph, machine, slot, goal + (goal >= slot))


@inline
def _may_pass(graph: Graph, moved: int, passed: int) -> bool:
    """Whether none of its successors can lead to the other node."""
    nodes, ends, mirrored = graph.nodes, graph.ends, graph.nodes[at(moved ^ 1)]
    step, length = 1 - 2 * (moved & 1), nodes[at(passed)].length
    for arc in range(mirrored.first_arc, mirrored.end_arc):
        source = graph.arcs[at(arc)].source
        if source ^ 1 == passed or (
            ends[at(source ^ 1)] + length <= ends[at(passed)]
            and ends[at(passed ^ 1)] + nodes[at(source)].length <= ends[at(source)]
            and step * (graph.places[at(passed >> 1)] - graph.places[at(source >> 1)]) > 0
        ):
            return False
    return True


@subroutine
def _try_shift(walker: Walker, graph: Graph, machine: Any, source: int, goal: int) -> None:
    """The task in one slot passes all up to that in another."""
    tables, nodes, sequences, state = walker.tables, graph.nodes, graph.sequences, graph.state
    side, count = int(goal < source), abs(goal - source)
    step, moved = 1 - 2 * side, 2 * sequences[at(source)] + side
    passed, mover = 2 * sequences[at(goal)] + side, nodes[at(moved)]
    state.work += 6
    if not _may_pass(graph, moved, passed):
        return
    time, family, until = graph.ends[at(mover.link)], nodes[at(mover.link)].family, 0
    for done in range(count):
        number = 2 * sequences[at(source + step * (done + 1))] + side
        node = nodes[at(number)]
        time += setup_between(tables, machine, side, family, node.family)
        time = graph.scratch[at(done)] = finish(graph, node, max(time, graph.readies[at(number)]))
        family, until = node.family, max(until, graph.tabu[tabu_cell(graph, moved, number)])
    time += setup_between(tables, machine, side, family, mover.family)
    time = finish(graph, mover, max(time, graph.readies[at(moved)]))

    number, following = moved ^ 1, nodes[at(passed ^ 1)].link
    tail, family, estimate = graph.ends[at(following)], nodes[at(following)].family, -FAR
    state.work += 8 + 3 * count
    for done in range(count, -1, -1):
        if done < count:
            number = 2 * sequences[at(source + step * (done + 1))] + 1 - side
            time = graph.scratch[at(done)]
        node = nodes[at(number)]
        tail += setup_between(tables, machine, side, node.family, family)
        tail = max(tail, graph.readies[at(number)])
        estimate = max(estimate, time + tail)
        if estimate > state.score:
            return
        tail, family = finish(graph, node, tail), node.family
    task = moved >> 1
    _consider(walker, graph, estimate, 0.0, until, task, graph.modes[at(task)], goal - side)


@subroutine
def _try_machines(walker: Walker, graph: Graph, task: int) -> None:
    """On each, after all that end before it is ready, and then after each with a longer tail."""
    tables, nodes, ends, sequences = walker.tables, graph.nodes, graph.ends, graph.sequences
    length, own = nodes[at(2 * task)].length, machine_of(graph, task)
    for mode in range(tables.tasks[at(task)].first_mode, tables.tasks[at(task + 1)].first_mode):
        way, window = graph.ways[at(mode)], tables.modes[at(mode)]
        ready = max(graph.readies[at(2 * task)], window.earliest)
        due = max(graph.readies[at(2 * task + 1)], -window.latest - way.length)
        bias = graph.state.length_weight * (way.length - length)
        graph.state.work += 3
        if way.machine in (own, NOBODY) or ready + way.length + due + bias > graph.state.score:
            continue
        machine = tables.timelines[at(way.machine)]
        first = best = slot = last_ended(tables, graph, way.machine, ready)
        least = FAR
        while True:
            before, after = 2 * sequences[at(slot)], 2 * sequences[at(slot + 1)] + 1
            setup = setup_between(tables, machine, 0, nodes[at(before)].family, way.family)
            time = max(ready, ends[at(before)] + setup)
            if way.n_breaks:
                time = past_breaks(graph.calendars, way.breaks, way.n_breaks, time, way.length)
            setup = setup_between(tables, machine, 0, way.family, nodes[at(after)].family)
            estimate = time + way.length + max(due, ends[at(after)] + setup)
            least, best = min(least, estimate), slot if estimate < least else best
            if ends[at(after)] <= due:
                break
            slot += 1
        graph.state.work += 18 + 3 * (slot - first)
        until = graph.tabu[mode_cell(graph, mode)]
        _consider(walker, graph, least, bias, until, task, mode, best)


@inline
def _consider(
    walker: Walker,
    graph: Graph,
    estimate: int,
    bias: float,
    until: int,
    task: int,
    mode: int,
    slot: int,
) -> None:
    """A move to after a slot. One that is tabu must promise a record, or be the last resort."""
    state, score = graph.state, estimate + bias
    if until > state.iteration and not (state.aspires and estimate < state.record):
        score = 2.0 * FAR
    if score <= state.score:
        state.ties = state.ties + 1 if score == state.score else 1
        if state.ties == 1 or not draw(walker, state.ties):
            state.score, state.task, state.mode = score, task, mode
            state.after = graph.sequences[at(slot)]
