"""Whether a problem is about order. Only one that has tasks or routes imports more than this."""

from __future__ import annotations

from typing import NamedTuple

from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.run.tuning import Tuning


class Order(NamedTuple):
    size: int = 0  # the tasks that its typed schedule keeps apart, or the stops
    settled: int = 0  # the variables that those decide
    is_of_stops: bool = False


def order_of(network: AnyNetwork) -> Order:
    """For `network.derived`. Of a problem that has both, the larger."""
    kinds, orders = {each.kind for each in getattr(network, "primitives", ())}, [Order()]
    if getattr(network, "resources", ()):
        from deap_csp.compiler.scheduling.reading import schedule_of

        schedule = network.derived(schedule_of)
        tasks = sum(any(mode.demands for mode in task.modes) for task in schedule.tasks)
        orders.append(Order(tasks, len(schedule.rest.inputs)))
    if kinds & {"paths", "circuit"}:
        from deap_csp.compiler.routing.reading import routing_of

        routing = network.derived(routing_of)
        # Without distances, a circuit is only a constraint, and the other searches do better.
        if routing is not None and ("paths" in kinds or routing.matrices):
            orders.append(Order(len(routing.allowed), len(routing.variables), is_of_stops=True))
    return max(orders, key=lambda order: order.size)


def is_about_order(network: AnyNetwork, share: float = 0.45) -> bool:
    """Whether a long order settles this share of its variables, or its values cannot be listed."""
    if not fits_per_value(network):
        return True
    order = network.derived(order_of)
    many = Tuning.MANY_STOPS if order.is_of_stops else Tuning.MANY_TASKS
    return order.size >= many and order.settled >= share * (network.sizes > 1).sum()
