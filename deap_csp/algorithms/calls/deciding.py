"""Whether a network has a solution, as one step of a call that asks of many."""

from __future__ import annotations

from typing import Any, NamedTuple

from deap_csp.algorithms.default.auto import AutoParameters, portfolio_of
from deap_csp.compiler.nary import AnyNetwork
from deap_csp.run.budget import Budget
from deap_csp.run.engines import Member
from deap_csp.run.limits import Stop
from deap_csp.run.registry import SATISFYING


class Decision(NamedTuple):
    values: Any  # the indices of a solution; None if there is none
    work: int = 0
    members: tuple[Member, ...] = ()  # of the portfolio, if it took one


def decide(network: AnyNetwork, budget: Budget) -> Decision:
    """By all of `auto`, on the clock of `budget`, which may be that of another network."""
    budget.check()
    if network.has_empty_domain:
        return Decision(None)
    if network.n_constraints == 0:
        return Decision([0] * network.n_variables)
    part = Budget(network)
    part.clock = budget.clock
    portfolio = portfolio_of(SATISFYING, part, AutoParameters())
    try:
        portfolio.run()
    except Stop as stop:
        if stop.reason not in ("solved", "unsatisfiable"):
            raise
        values: Any = part.incumbent.values
        solution = values.tolist() if stop.reason == "solved" else None
    finally:
        budget.nodes += part.nodes
        budget.evaluations += part.evaluations
    return Decision(solution, portfolio.work, tuple(portfolio.members))
