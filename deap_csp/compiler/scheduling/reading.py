"""Part a network into a typed schedule and the rest."""

from __future__ import annotations

from deap_csp.compiler.nary import AnyNetwork, as_nary
from deap_csp.compiler.primitives import Primitive
from deap_csp.compiler.rest import is_total, rest_of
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
        number for number in demands.covered if not is_total(network.primitives[number])
    }
    primitives = dict(enumerate(network.primitives))
    if network.is_priced and (number := sums.definitions.get(-len(network.intervals))) is not None:
        primitives[number] = _unpriced(primitives[number], timing, sums)
    anchors = {key: it for key, it in timing.anchors.items() if 0 <= key < network.n_variables}
    kept = [it for number, it in primitives.items() if number not in covered]
    rest = rest_of(network, kept, precedences.covered_edges)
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
