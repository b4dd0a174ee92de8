"""Part a network into a typed schedule and the rest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from deap_csp.compiler.nary import AnyNetwork, NaryNetwork, as_nary
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.scheduling.demands import Demands
from deap_csp.compiler.scheduling.linear import Sums
from deap_csp.compiler.scheduling.precedences import Precedences
from deap_csp.compiler.scheduling.schedule import Schedule
from deap_csp.compiler.scheduling.timing import Timing
from deap_csp.compiler.views import View
from deap_csp.pulse import paced


def schedule_of(network: AnyNetwork) -> Schedule:
    """For `network.derived`. It has no tasks if the problem has none that it could keep apart."""
    if network.goal is not None and network.goal.priced is not None:
        return network.goal.priced.derived(schedule_of)
    network = as_nary(network)
    timing, sums = Timing(network.sizes.tolist()), Sums(network)
    demands = Demands(network, timing)
    precedences = Precedences(network, timing, sums)
    covered = precedences.covered | {
        number for number in demands.covered if not _is_total(network.primitives[number])
    }
    primitives = dict(enumerate(network.primitives))
    if network.is_priced and (number := sums.definitions.get(-len(network.intervals))) is not None:
        primitives[number] = _unpriced(primitives[number], timing, sums)
    anchors = {key: it for key, it in timing.anchors.items() if 0 <= key < network.n_variables}
    kept = [it for number, it in primitives.items() if number not in covered and not it.is_implied]
    edges = np.setdiff1d(np.arange(network.core.n_edges), list(precedences.covered_edges))
    core = network.core
    # The evaluator reads only these two arrays of the edges.
    core = replace(core, edges=core.edges[edges], edge_arc=core.edge_arc[edges], _derived={})
    needed = _without_unread(kept, set(core.edges.ravel().tolist()), network)
    rest = NaryNetwork(core, needed, network.intervals, None, is_priced=network.is_priced)
    rest.inputs = frozenset(anchors) | timing.choices
    return Schedule(timing.tasks, demands.resources, precedences.found, anchors, rest)


def _unpriced(cost: Primitive, timing: Timing, sums: Sums) -> Primitive:
    """The sum of the cost, without the terms that become prices of tasks and of modes."""
    owners = {task.choice: number for number, task in enumerate(timing.tasks)}

    def is_taken(view: View) -> bool:
        reading = timing.read(sums.total_of([view]))
        if (
            reading is None
            or len(reading.slopes) > 1
            or min(reading.slopes.values(), default=0) < 0
        ):
            return False
        owner = next(iter([*reading.slopes, *map(owners.get, reading.tables)]), None)
        if owner is None or (prices := timing.by_mode(reading._replace(constant=0), owner)) is None:
            return False
        task = timing.tasks[owner]
        task.price += float(reading.slopes.get(owner, 0))
        for mode, price in zip(task.modes, prices[0]):
            mode.price += float(price)
        return True

    *terms, total, one = cost.operands
    return cost._replace(operands=(*(it for it in paced(terms) if not is_taken(it)), total, one))


def _is_total(primitive: Primitive) -> bool:
    """Whether it only works out a helper, and so rules nothing out."""
    return primitive.defines and primitive.kind in ("sum", "maximum")


def _without_unread(
    primitives: list[Primitive], read: set[int], network: NaryNetwork
) -> list[Primitive]:
    """Without those that work out a helper that nothing else needs."""
    kept = []
    for primitive in paced(reversed(primitives)):
        variables = [view.variable for view in primitive.operands if not view.is_constant]
        is_cost = network.is_priced and variables[-1:] == [-len(network.intervals)]
        if not _is_total(primitive) or (len(variables) > 1 if is_cost else variables[-1] in read):
            kept.append(primitive)
            read.update(variables)
    return kept[::-1]
