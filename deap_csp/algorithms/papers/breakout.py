"""The breakout method (Morris, The Breakout Method for Escaping from Local Minima)."""

from __future__ import annotations

from dataclasses import dataclass

from deap_csp.algorithms.registry import Algorithm
from deap_csp.compiler.network import Network
from deap_csp.run.budget import Budget
from deap_csp.run.limits import Allowance
from deap_csp.search.local.climbing import Breakout


@dataclass(frozen=True)
class BreakoutParameters:
    """The method has none."""


def run(network: Network, parameters: BreakoutParameters, budget: Budget) -> None:
    breakout = Breakout(network, budget)
    breakout.restart()
    breakout.search()


BREAKOUT = Algorithm(
    summary="hill climbing that raises the weights of violated constraints at each local minimum",
    source="Morris, in Karim and Mouhoub",
    parameters=BreakoutParameters,
    run=run,
    default_allowance=Allowance(max_evaluations=1_000_000),
)
