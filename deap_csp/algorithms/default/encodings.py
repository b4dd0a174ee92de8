"""What the genes of `order-ga` are an order of, with the operators and the walk for that."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from deap_csp.algorithms.default.orders import order_of
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.run.budget import Budget
from deap_csp.run.spans import Walks


class Encoding(NamedTuple):
    individual: Callable[..., Any]
    express: Callable[..., Any]
    evaluate: Callable[..., Any]
    mate: Callable[..., Any]
    mutate: Callable[..., Any]
    improve: Callable[..., Any]
    search: Callable[[Budget], Walks]
    genome_of: Callable[..., Any]  # an individual, in the form that the search takes
    with_genome: Callable[[Any, Any], Any]
    distance: Callable[[Any, Any], float]  # between genomes


def encoding_for(network: AnyNetwork) -> Encoding:
    return _of_stops() if network.derived(order_of).is_of_stops else _of_tasks()


def _of_stops() -> Encoding:
    from deap_csp.operators import routes
    from deap_csp.search.routing.genomes import distance

    return Encoding(
        routes.initRoutes,
        routes.expressRoutes,
        routes.evalRoutes,
        routes.cxRoutes,
        routes.mutRoutes,
        routes.mutImproveRoutes,
        routes.RouteSearch,
        routes.genome_of,
        routes.with_genome,
        distance,
    )


def _of_tasks() -> Encoding:
    from deap_csp.operators import schedules
    from deap_csp.search.scheduling.genomes import distance

    return Encoding(
        schedules.initSchedule,
        schedules.expressSchedule,
        schedules.evalSchedule,
        schedules.cxSchedule,
        schedules.mutSchedule,
        schedules.mutImproveSchedule,
        schedules.ScheduleSearch,
        schedules.genome_of,
        schedules.with_genome,
        distance,
    )
