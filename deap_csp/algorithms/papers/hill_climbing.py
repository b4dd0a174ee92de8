"""Min-conflicts hill climbing from random starts: one climb (MCHC), or many (IHC)."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count

from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.network import Network
from deap_csp.operators.fitness import evalViolations
from deap_csp.operators.individual import Individual
from deap_csp.operators.variation import initGenes
from deap_csp.parameters import Positive
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.search.local.engine import new_climber

# N_i · N_h of Kanoh et al., section 4.5. A step counts as an evaluation.
_STEPS = Allowance(max_evaluations=500 * 200)


@dataclass(frozen=True)
class MchcParameters:
    """With no patience the climb lasts as long as the budget, as in Minton et al."""

    patience: Positive | None = None  # steps without a gain, after which the climb ends


@dataclass(frozen=True)
class IhcParameters:
    """Kanoh et al., section 2.2."""

    patience: Positive = 50  # steps without a gain, after which the next climb starts
    climbs: Positive | None = None  # N_i


def run(network: Network, parameters: MchcParameters | IhcParameters, budget: Budget) -> None:
    climber, climbs = new_climber(network), getattr(parameters, "climbs", 1)
    for _ in count() if climbs is None else range(climbs):
        budget.evaluations_left()
        given = budget.hints.take_first()
        start = initGenes(network.sizes) if given is None else Individual(given.tobytes())
        (violations,) = evalViolations(start, network)
        budget.evaluations += 1
        budget.offer(start, int(violations))
        budget.check()
        climber.climb(start, parameters.patience, budget)


MCHC = Algorithm(
    summary="one min-conflicts hill climb",
    source="Minton et al., in Kanoh, Matsumoto and Nishihara",
    parameters=MchcParameters,
    run=run,
    default_allowance=_STEPS,
)
IHC = Algorithm(
    summary="min-conflicts hill climbing, restarted at each local optimum",
    source="Kanoh, Matsumoto and Nishihara",
    parameters=IhcParameters,
    run=run,
    default_allowance=_STEPS,
)
