"""The disjunctive graph of a shop: an order on each machine, and the heads and tails it gives.

A task has two nodes, `2 * task` and `2 * task + 1`. The second lives in negated time, where every
arc is reversed, so that one piece of code serves both directions and a tail is just a head.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from deap_csp.compiler.network import Flags, Longs
from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.jit.records import record, records
from deap_csp.search.scheduling.decoder import lag_of
from deap_csp.search.scheduling.tables import BREAKS, FAR, MACHINE, NOBODY, Tables
from deap_csp.search.scheduling.timelines import past_breaks

_NODE_FIELDS = (
    "floor",  # the least start that its window allows
    "length",
    "link",  # the node before it on its machine
    "setup",  # after that
    "first_arc",  # of one at least
    "end_arc",
    "breaks",  # a place in the calendars
    "n_breaks",
    "family",
)
_ARC_FIELDS = ("source", "delay", "twin", "number")  # the last is its place in the tables
_WAY_FIELDS = ("machine", "family", "length", "breaks", "mirrored_breaks", "n_breaks")
_TABU_CELLS = 2**14


class Graph(NamedTuple):
    """One more task stands for none. It begins and ends each machine's sequence."""

    ways: Any  # by mode
    calendars: Longs  # empty without breaks
    bounded: Longs  # the tasks whose latest start no successor implies
    judged: Longs  # those, and the tasks whose start has a cost or is read
    dues: Longs  # by task
    is_flexible: Flags  # by task: whether its mode may change
    nodes: Any
    arcs: Any
    times: Longs  # the next two, end to end
    ends: Longs  # by node
    readies: Longs  # by node: the least start that its window and its precedences allow
    kept_times: Longs
    waits: Longs  # by task
    modes: Longs  # by task, as the tables number them
    order: Longs  # a topological one
    places: Longs  # by task, in that
    sequences: Longs  # by slot: a task
    slots: Longs  # by task
    last: Longs  # by machine: its last slot
    tabu: Longs  # by a hash of two nodes: until when the first may not pass the second
    path: Longs
    scratch: Longs
    state: Any


def is_shop(tables: Tables) -> bool:
    """Whether each task needs one machine at most, from its start on, and no lag is a maximum."""
    demands, first = tables.demands, tables.modes.first_demand
    counts = [np.cumsum([0, *(demands.kind == kind)])[first] for kind in (MACHINE, BREAKS)]
    is_plain = np.isin(demands.kind, (MACHINE, BREAKS)).all() and not demands.offset.any()
    machines, calendars = np.diff(counts)
    is_single = (calendars <= machines) & (machines <= 1)
    return bool(is_plain and not len(tables.returns) and is_single.all())


def new_graph(
    tables: Tables, backward: Tables, is_flexible: Flags, read: Longs, dues: Longs
) -> Graph:
    """`read` are the tasks whose start has a cost, or is read by another rule."""
    count = len(tables.prices)
    nodes = records(_NODE_FIELDS, np.zeros((2 * count + 2, len(_NODE_FIELDS))))
    arcs = _arcs(tables, nodes)
    has_breaks = (tables.demands.kind == BREAKS).any()
    slots = tables.timelines[-1].first + 2
    by_task = {
        name: np.zeros(count + 1, np.int64)
        for name in ("modes", "places", "slots", "path", "waits")
    }
    times, dear = np.full(2 * len(nodes), -FAR), np.flatnonzero(tables.prices)
    bounded = np.union1d(_with_deadlines(tables), dear)
    return Graph(
        ways=_ways(tables, backward),
        calendars=np.concatenate([tables.data, backward.data])[: None if has_breaks else 0],
        bounded=bounded,
        judged=np.union1d(bounded, read),
        dues=dues,
        is_flexible=is_flexible,
        nodes=nodes,
        arcs=arcs,
        times=times,
        ends=times[: len(nodes)],
        readies=times[len(nodes) :],
        kept_times=times.copy(),
        order=np.zeros(count, dtype=np.int64),
        sequences=np.zeros(slots, dtype=np.int64),
        last=np.zeros(tables.timelines[-1].extent, dtype=np.int64),
        tabu=np.zeros(_TABU_CELLS, dtype=np.int64),
        scratch=np.zeros(max(slots, count), dtype=np.int64),
        state=record(
            goal=int(dear[0]) if len(dear) else NOBODY,  # for tabu search
            base_price=0.0,  # of the modes
            target=FAR,  # for the start of the goal
            record=FAR,  # the least lateness of this walk
            bar=np.inf,  # a goal that starts before this may be part of a better plan
            iteration=0,
            gained_at=0,
            length_weight=0.0,  # of a change in a task's length, beside the estimate of a move
            aspires=True,
            is_stuck=False,
            score=0.0,  # of the best move so far, which the next four describe
            ties=0,
            task=0,
            mode=0,
            after=0,
            work=0,
        ),
        **by_task,
    )


def _arcs(tables: Tables, nodes: Any) -> Any:
    before, after, numbers = tables.arcs.before, tables.arcs.after, np.arange(len(tables.arcs))
    targets = np.concatenate([2 * after, 2 * before + 1])
    lonely = np.setdiff1d(np.arange(len(nodes)), targets)
    targets = np.concatenate([targets, lonely])
    order = np.argsort(targets, kind="stable")
    sources = np.concatenate([2 * before, 2 * after + 1, np.full(len(lonely), len(nodes) - 2)])
    padding = np.full(len(lonely), NOBODY)
    twins = np.argsort(order)[np.concatenate([numbers + len(numbers), numbers, padding])]
    columns = sources, 0 * sources, twins, np.concatenate([numbers, numbers, padding])
    firsts = np.searchsorted(targets[order], np.arange(len(nodes) + 1))
    nodes.first_arc, nodes.end_arc = firsts[:-1], firsts[1:]
    return records(_ARC_FIELDS, np.column_stack(columns)[order])


def _ways(tables: Tables, backward: Tables) -> Any:
    demands, count = tables.demands, len(tables.modes) - 1
    owners = np.repeat(np.arange(count), np.diff(tables.modes.first_demand))
    ways = records(_WAY_FIELDS, np.zeros((count, len(_WAY_FIELDS))))
    ways.machine, ways.length = NOBODY, tables.modes.length[:-1]
    own = demands.kind == MACHINE
    ways.machine[owners[own]], ways.family[owners[own]] = demands.timeline[own], demands.amount[own]
    modes, calendars = owners[~own], demands.timeline[~own]
    ways.breaks[modes] = tables.timelines.first[calendars]
    ways.mirrored_breaks[modes] = len(tables.data) + backward.timelines.first[calendars]
    ways.n_breaks[modes] = tables.timelines.extent[calendars]
    return ways


def _with_deadlines(tables: Tables) -> Longs:
    firsts, latest, arcs = tables.tasks.first_mode[:-1], tables.modes.latest[:-1], tables.arcs
    least, most = (end.reduceat(latest, firsts) for end in (np.minimum, np.maximum))
    is_implied = most[arcs.after] - tables.least_lags <= least[arcs.before]
    return np.setdiff1d(np.arange(len(firsts)), arcs.before[is_implied])


@inline
def nobody(graph: Graph) -> int:
    return len(graph.order)


@inline
def finish(graph: Graph, node: Any, time: int) -> int:
    """When it ends, if it may start at this time."""
    if node.n_breaks:
        time = past_breaks(graph.calendars, node.breaks, node.n_breaks, time, node.length)
    return time + node.length


@inline
def setup_between(tables: Tables, machine: Any, side: int, first: int, second: int) -> int:
    """By families, in the direction of the side."""
    if machine.extent == 0:
        return 0
    row, column = (second, first) if side else (first, second)
    return tables.data[at(machine.setups + row * machine.extent + column)]


@subroutine
def retime(graph: Graph, side: int, first: int) -> None:
    """Work out the heads from a place in the order on, or the tails from it back."""
    nodes, arcs, ends, order = graph.nodes, graph.arcs, graph.ends, graph.order
    step, count = 1 - 2 * side, first + 1 if side else len(order) - first
    for done in range(count):
        number = 2 * order[at(first + step * done)] + side
        node = nodes[at(number)]
        arc, ready = node.first_arc, node.floor
        while True:
            ready = max(ready, ends[at(arcs[at(arc)].source)] + arcs[at(arc)].delay)
            arc += 1
            if arc == node.end_arc:
                break
        graph.readies[at(number)] = ready
        ends[at(number)] = finish(graph, node, max(ready, ends[at(node.link)] + node.setup))
    graph.state.work += 2 * count


@inline
def set_window(tables: Tables, graph: Graph, task: int) -> None:
    mode = tables.modes[at(graph.modes[at(task)])]
    latest = min(mode.latest, graph.state.target) if task == graph.state.goal else mode.latest
    graph.nodes[at(2 * task)].floor = max(mode.earliest, graph.waits[at(task)])
    graph.nodes[at(2 * task + 1)].floor = -latest - mode.length


@subroutine
def set_mode(tables: Tables, graph: Graph, task: int) -> None:
    """Bring its nodes and arcs in line with `graph.modes`."""
    way = graph.ways[at(graph.modes[at(task)])]
    set_window(tables, graph, task)
    for side in range(2):
        node = graph.nodes[at(2 * task + side)]
        node.length, node.family, node.n_breaks = way.length, way.family, way.n_breaks
        node.breaks = way.mirrored_breaks if side else way.breaks
        node.link, node.setup = 2 * nobody(graph) + side, 0
        for number in range(node.first_arc, node.end_arc):
            own = graph.arcs[at(number)]
            if own.number != NOBODY:
                arc = tables.arcs[at(own.number)]
                before, after = graph.modes[at(arc.before)], graph.modes[at(arc.after)]
                own.delay = -graph.ways[at(before)].length
                before -= tables.tasks[at(arc.before)].first_mode
                after -= tables.tasks[at(arc.after)].first_mode
                own.delay += lag_of(tables, arc, before, after)
                graph.arcs[at(own.twin)].delay = own.delay


@inline
def machine_of(graph: Graph, task: int) -> int:
    return graph.ways[at(graph.modes[at(task)])].machine


@inline
def last_ended(tables: Tables, graph: Graph, machine: int, time: int) -> int:
    """The machine's last slot whose task has ended by then."""
    slot = tables.timelines[at(machine)].first
    count = graph.last[at(machine)] - slot
    while count > 1:
        half = count >> 1
        slot += half * (graph.ends[at(2 * graph.sequences[at(slot + half)])] <= time)
        count -= half
    return slot


@inline
def _join(tables: Tables, graph: Graph, machine: int, slot: int) -> None:
    """The task in a slot with the one before it."""
    first, second = 2 * graph.sequences[at(slot - 1)], 2 * graph.sequences[at(slot)]
    back, forth = graph.nodes[at(first + 1)], graph.nodes[at(second)]
    back.link, forth.link = second + 1, first
    timeline = tables.timelines[at(machine)]
    back.setup = forth.setup = setup_between(tables, timeline, 0, back.family, forth.family)


@inline
def take_off(tables: Tables, graph: Graph, task: int) -> None:
    machine, own = machine_of(graph, task), graph.slots[at(task)]
    graph.last[at(machine)] -= 1
    for slot in range(own, graph.last[at(machine)] + 1):
        graph.sequences[at(slot)] = graph.sequences[at(slot + 1)]
        graph.slots[at(graph.sequences[at(slot)])] = slot
    _join(tables, graph, machine, own)


@subroutine
def put_on(tables: Tables, graph: Graph, task: int, after: int) -> None:
    """On the machine of its mode, after another task or before all."""
    machine = machine_of(graph, task)
    own = 1 + (
        tables.timelines[at(machine)].first if after == nobody(graph) else graph.slots[at(after)]
    )
    graph.last[at(machine)] += 1
    for slot in range(graph.last[at(machine)], own, -1):
        graph.sequences[at(slot)] = graph.sequences[at(slot - 1)]
        graph.slots[at(graph.sequences[at(slot)])] = slot
    graph.sequences[at(own)], graph.slots[at(task)] = task, own
    _join(tables, graph, machine, own)
    _join(tables, graph, machine, own + 1)


@subroutine
def reorder(graph: Graph, task: int, marks: Longs, stamp: int) -> bool:
    """Mend the topological order after the task has moved. False, with no change, on a cycle."""
    nodes, order, places, first = graph.nodes, graph.order, graph.places, graph.places[at(task)]
    following = nodes[at(2 * task + 1)].link >> 1
    side = int(following != nobody(graph) and places[at(following)] < first)
    passed, step = nodes[at(2 * task + side)].link >> 1, 1 - 2 * side
    count = step * (places[at(passed)] - first)
    if passed == nobody(graph) or count < 0:
        return True
    marks[at(task)] = stamp
    for done in range(1, count + 1):
        other = order[at(first + step * done)]
        node = nodes[at(2 * other + side)]
        is_dragged = marks[at(node.link >> 1)] == stamp
        for arc in range(node.first_arc, node.end_arc):
            is_dragged |= marks[at(graph.arcs[at(arc)].source >> 1)] == stamp
        marks[at(other)] = stamp * is_dragged
    graph.state.work += 4 * count
    if marks[at(passed)] == stamp:
        return False
    dragged, place = 0, first
    for done in range(count + 1):
        other = graph.scratch[at(dragged)] = order[at(first + step * done)]
        order[at(place)], places[at(other)] = other, place
        is_dragged = marks[at(other)] == stamp
        dragged, place = dragged + is_dragged, place + step * (not is_dragged)
    for done in range(dragged):
        other = order[at(place + step * done)] = graph.scratch[at(done)]
        places[at(other)] = place + step * done
    return True
