"""`local-search`: one long walk, with no population."""

from __future__ import annotations

from dataclasses import dataclass

from deap_csp.algorithms.registry import Algorithm
from deap_csp.analysis.structure import is_colouring
from deap_csp.compiler.network import Network
from deap_csp.compiler.objective.colouring import greedy_colours
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.search.local.engine import LocalSearch


@dataclass(frozen=True)
class LocalSearchParameters:
    """It chooses its moves and its tenure from the problem."""


def run(network: Network, parameters: LocalSearchParameters, budget: Budget) -> None:
    if budget.goal is None:
        LocalSearch(budget).wander()
    with budget.incumbent.until_solved():
        if network.derived(is_colouring):
            # A timetable has periods to spare, yet tabu search can circle in its densest part.
            colours = greedy_colours(network.n_variables, network.edges)
            LocalSearch(budget).improve(colours % network.sizes)
        LocalSearch(budget).wander()
    from deap_csp.run.improvers import Improvers  # only an objective leads here

    improvers, values = Improvers(budget), budget.incumbent.values
    improvers.keep_to("annealing")
    budget.end_when_stale()
    while True:
        values = improvers.improve(values)


LOCAL_SEARCH = Algorithm(
    summary="ULSA, constraint weighting or tabu search, as suits the problem",
    source="Rosin; Morris; Hertz and de Werra",
    parameters=LocalSearchParameters,
    run=run,
    optimises=True,
    takes_specialists=True,
    default_allowance=Allowance(max_evaluations=200_000_000),
)
