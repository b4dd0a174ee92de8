"""`auto`: a portfolio that finds a solution, and then one that finds better ones."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from deap_csp.algorithms.default.orders import is_about_order, order_of
from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.horizons import fits_per_value
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.jit.ahead import compiling_ahead
from deap_csp.parameters import Positive
from deap_csp.run.budget import Budget
from deap_csp.run.portfolio import Portfolio
from deap_csp.run.registry import OPTIMISING, SATISFYING, suiting
from deap_csp.search.mac.restarts import Techniques


@dataclass(frozen=True)
class AutoParameters(Techniques):
    """It needs no tuning: these are for measuring what each piece is worth."""

    parts: Literal["both", "tree"] = "both"
    jobs: Positive = 1


def portfolio_of(members: Sequence[str], budget: Budget, parameters: AutoParameters) -> Portfolio:
    kinds = suiting(members, budget)
    if parameters.parts == "tree":
        kinds = (kind for kind in kinds if kind.is_complete)
    elif not fits_per_value(budget.network):
        budget.end_when_stale()
        kinds = (kind for kind in kinds if not kind.lists_values)
    return Portfolio(budget, kinds, parameters)


def run(network: AnyNetwork, parameters: AutoParameters, budget: Budget) -> None:
    def search(members: Sequence[str]) -> None:
        portfolio_of(members, budget, parameters).run(parameters.jobs, parameters.parts == "tree")

    with compiling_ahead(_later_parts(budget)):
        if budget.goal is None:
            search(SATISFYING)
        with budget.incumbent.until_solved():
            search(SATISFYING)
        search(OPTIMISING)


def _later_parts(budget: Budget) -> list[str]:
    """Those of the warm-up that come after the tree. The walks on edges alone compile quickly."""
    network, goal, parts = budget.network, budget.goal, []
    if is_about_order(network):
        subject = "routes" if network.derived(order_of).is_of_stops else "shops"
        parts += [f"the search on {subject}", "the tree search on n-ary constraints"]
    if goal is not None:
        is_tabled = goal.tables is not None and network is network.core
        parts.append("the search on cost tables" if is_tabled else "the annealer")
        parts += ["the search on long ranges"] * bool(network.core.wide)
        network = goal.priced
    if kinds := sorted({primitive.kind for primitive in getattr(network, "primitives", ())}):
        parts += ["the local search on n-ary constraints", "the search that learns clauses"]
    return parts + [f"the constraint '{kind}'" for kind in kinds]


AUTO = Algorithm(
    summary="The default: restarting MAC and memetic search, helping each other",
    source="this project",
    parameters=AutoParameters,
    run=run,
    complete=True,
    optimises=True,
    has_generations=True,
    takes_specialists=True,
)
