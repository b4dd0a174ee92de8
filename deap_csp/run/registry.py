"""Every engine, as "module:class". A module is imported only when the run gets as far as it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import Any

from deap_csp.run.budget import Budget

SATISFYING = (
    "algorithms.default.order_members:LargeOrderSearch",
    "search.mac.engines:TreeSearch",
    "search.mac.dives:RelaxedDives",
    "search.learning.engine:LearningSearch",
    "algorithms.default.order_members:OrderSearch",
    "algorithms.default.memetic:MemeticSearch",
    "search.annealing.nary.cold_starts:ColdStarts",
    "search.counting.engine:CountingProof",
)
"""The members of `auto`'s portfolio until there is a solution. The first has a head start."""
OPTIMISING = (
    "algorithms.default.order_members:LargeOrderSearch",
    "search.mac.bounding:BranchAndBound",
    "search.learning.engine:LearningSearch",
    "algorithms.default.order_members:OrderSearch",
    "algorithms.default.memetic_costs:MemeticOptimiser",
)
"""Its members from then on."""
IMPROVERS = (
    "search.lns.switches:SwitchAnnealer",
    "search.annealing.tables.engines:TableAnnealer",
    "search.annealing.nary.engines:NaryAnnealer",
    "search.annealing.tables.engines:RegionAnnealer",
    "search.annealing.tables.engines:MessagePassing",
    "search.lns.engine:NeighbourhoodSearch",
)
SPECIALISTS = (
    "algorithms.default.specialists:FewestColours",
    "algorithms.default.specialists:BlackBox",
    "algorithms.default.specialists:Priorities",
)


def suiting(engines: Sequence[str], budget: Budget) -> Iterator[Any]:
    """The classes of those that suit the run, in order."""
    for entry in engines:
        module, name = entry.split(":")
        engine = getattr(import_module(f"deap_csp.{module}"), name)
        if engine.suits(budget):
            yield engine
