"""What both walks on the disjunctive graph do: begin at a plan, move a task, and make a plan."""

from __future__ import annotations

from deap_csp.jit.bits import at
from deap_csp.jit.decorators import inline, subroutine
from deap_csp.search.scheduling.decoder import excess_and_price
from deap_csp.search.scheduling.graph import (
    Graph,
    machine_of,
    nobody,
    put_on,
    retime,
    set_mode,
    take_off,
)
from deap_csp.search.scheduling.pricing import violation_and_cost
from deap_csp.search.scheduling.tables import FAR, NOBODY
from deap_csp.search.scheduling.walker import Walker, draw, keep_if_best


@subroutine
def begin_at_trial(walker: Walker, graph: Graph) -> None:
    """With its order, modes and waits."""
    tables, trial = walker.tables, walker.trial
    graph.state.target = FAR
    for machine in range(len(graph.last)):
        first = tables.timelines[at(machine)].first
        graph.sequences[at(first)] = graph.sequences[at(first + 1)] = nobody(graph)
        graph.last[at(machine)] = first + 1
    for task in range(nobody(graph)):
        graph.modes[at(task)] = tables.tasks[at(task)].first_mode + trial.modes[at(task)]
        graph.waits[at(task)] = trial.waits[at(task)]
    for place in range(nobody(graph)):
        task = graph.order[at(place)] = trial.order[at(place)]
        graph.places[at(task)] = place
        set_mode(tables, graph, task)
        machine = machine_of(graph, task)
        if machine != NOBODY:
            put_on(tables, graph, task, graph.sequences[at(graph.last[at(machine)] - 1)])
    for side in range(2):
        retime(graph, side, side * (nobody(graph) - 1))


@inline
def start_of(graph: Graph, task: int) -> int:
    return graph.ends[at(2 * task)] - graph.nodes[at(2 * task)].length


@inline
def critical_path(walker: Walker, graph: Graph, task: int, side: int) -> int:
    """List those on it that have a machine, from the task back, and count them. Ties are random."""
    length = 0
    while task != nobody(graph):
        graph.path[at(length)] = task
        length += machine_of(graph, task) != NOBODY
        node, ready = graph.nodes[at(2 * task + side)], graph.readies[at(2 * task + side)]
        freed = graph.ends[at(node.link)] + node.setup
        task, ties = (node.link >> 1, 1) if freed >= ready else (nobody(graph), 0)
        for number in range(node.first_arc, node.end_arc):
            arc = graph.arcs[at(number)]
            if graph.ends[at(arc.source)] + arc.delay >= max(freed, ready):
                ties += 1
                task = task if ties > 1 and draw(walker, ties) else arc.source >> 1
    graph.state.work += 40 + 10 * length
    return length


@subroutine
def relocate(walker: Walker, graph: Graph, task: int, mode: int, after: int) -> None:
    take_off(walker.tables, graph, task)
    if mode != graph.modes[at(task)]:
        graph.modes[at(task)] = mode
        set_mode(walker.tables, graph, task)
    put_on(walker.tables, graph, task, after)
    graph.state.work += 50


@inline
def retime_after(graph: Graph, side: int, task: int, former: int) -> None:
    """All that the task's move can have changed. `former` used to follow it on that side."""
    place, other = graph.places[at(task)], graph.places[at(former)]
    is_other_first = former != nobody(graph) and (other > place if side else other < place)
    retime(graph, side, other if is_other_first else place)


@subroutine
def offer_plan(walker: Walker, graph: Graph) -> float:
    """Make it the trial plan, and keep that if it is the best. Gives the price of its tasks."""
    tables, trial = walker.tables, walker.trial
    for task in range(nobody(graph)):
        own = tables.tasks[at(task)]
        trial.starts[at(task)], trial.waits[at(task)] = start_of(graph, task), graph.waits[at(task)]
        trial.modes[at(task)] = graph.modes[at(task)] - own.first_mode
        if own.choice != NOBODY:
            trial.values[at(own.choice)] = trial.modes[at(task)]
    excess, price = excess_and_price(tables, trial)
    violation, cost = violation_and_cost(walker.inputs, walker.evaluator, trial)
    walker.state.rest_violation, walker.state.rest_cost = violation, cost
    keep_if_best(walker, excess + violation, price + cost)
    graph.state.work += 4 * nobody(graph)
    return price
