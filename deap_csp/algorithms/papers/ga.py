"""The plain generational GA on value vectors."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from deap import tools
from deap.base import Toolbox

from deap_csp.algorithms.evolution import Evolution
from deap_csp.algorithms.papers.generational import run_elitist
from deap_csp.algorithms.registry import Algorithm
from deap_csp.algorithms.toolboxes import value_toolbox
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.operators.selection import selSquareRoulette
from deap_csp.parameters import Count, Positive, Probability
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance


@dataclass(frozen=True)
class GaParameters:
    """Sizes and rates are those of Kanoh et al., 4.2 and 4.3, whose selection is "roulette"."""

    population_size: Positive = 1000
    crossover_rate: Probability = 1.0
    mutation_rate: Probability = 1.0  # for each child
    gene_mutation_rate: Probability | None = None  # None: 0.5 / n, the paper's 1% at its n = 50
    selection: Literal["tournament", "roulette"] = "tournament"
    tournament_size: Positive = 2
    elites: Count = 1


def make_toolbox(network: AnyNetwork, parameters: GaParameters) -> Toolbox:
    rate = parameters.gene_mutation_rate
    if rate is None:
        rate = 0.5 / max(1, network.n_variables)
    toolbox = value_toolbox(network, rate, parameters.tournament_size)
    if network.goal is not None:
        _aim_at_objective(toolbox, network)
    if parameters.selection == "roulette":
        toolbox.register("select", selSquareRoulette, network=network)
    return toolbox


def _aim_at_objective(toolbox: Toolbox, network: AnyNetwork) -> None:
    """A black box is called only on solutions, which blind operators would seldom make."""
    from deap_csp.operators.objectives import evalObjective, initWithObjective

    assert network.goal is not None
    if network.goal.priced is None:
        from deap_csp.algorithms.default import black_box

        vars(toolbox).update(vars(black_box.make_toolbox(network)), select=toolbox.select)
        return
    toolbox.register("individual", initWithObjective, toolbox.individual, network)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("evaluate", evalObjective, network=network)


def run(network: AnyNetwork, parameters: GaParameters, budget: Budget, toolbox: Toolbox) -> None:
    kind = Evolution
    if budget.incumbent.is_black_box:
        from deap_csp.algorithms.default.black_box import find_a_solution
        from deap_csp.algorithms.default.trials import Trials

        kind = Trials
        find_a_solution(budget)
    run_elitist(kind(budget, toolbox, make_toolbox(network, parameters)), parameters)


GA = Algorithm(
    summary="generational elitist GA on value vectors",
    source="Kanoh, Matsumoto and Nishihara",
    parameters=GaParameters,
    run=run,
    make_toolbox=make_toolbox,
    optimises=True,
    has_generations=True,
    default_allowance=Allowance(max_generations=200),
)
